"""Which of a scenario's vessels are docked or attached to which."""

import re
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence

from lagrange_tui.formats.scenario_blocks import Ship
from lagrange_tui.text import printable

DOCKED, ATTACHED = "DOCKINFO", "ATTACHED"

_MATE = re.compile(r"\d+:\d+,(\S+)")


class Joints:
    """A joint counts even if only one of its two vessels lists it."""

    def __init__(self, ships: Sequence[Ship]) -> None:
        self._ships, by_name = ships, {ship.name: ship for ship in ships}
        self._mates: defaultdict[Ship, list[tuple[str, Ship]]] = defaultdict(list)
        for ship in ships:
            for kind in (DOCKED, ATTACHED):
                for mate in filter(None, map(by_name.get, _names_in(ship, kind))):
                    self._mates[ship].append((kind, mate))
                    self._mates[mate].append((kind, ship))

    def outward_from(
        self, starts: Iterable[Ship], kinds: tuple[str, ...] = (DOCKED, ATTACHED)
    ) -> Iterator[tuple[Ship, Ship]]:
        """Each other vessel that they lead to, the nearest first, with the mate that led to it."""
        waiting = deque(starts)
        seen = set(waiting)
        while waiting:
            ship = waiting.popleft()
            for kind, mate in self._mates[ship]:
                if kind in kinds and mate not in seen:
                    seen.add(mate)
                    waiting.append(mate)
                    yield mate, ship

    def docked_stacks(self) -> Iterator[list[Ship]]:
        """Each vessel is in one."""
        stacked: set[Ship] = set()
        for ship in self._ships:
            if ship not in stacked:
                stack = [ship, *(mate for mate, _ in self.outward_from([ship], (DOCKED,)))]
                stacked.update(stack)
                yield stack


def _names_in(ship: Ship, kind: str) -> list[str]:
    """Only ATTACHED can hold a name with spaces whole."""
    text = printable(ship.entries[kind].text) if kind in ship.entries else ""
    return _MATE.findall(text) + ([text.partition(",")[2]] if " " in text else [])
