"""The lines of an Orbiter scenario that matter here, taken from their blocks."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from lagrange_tui.errors import InputError
from lagrange_tui.formats.reading import File, require_vessel_count
from lagrange_tui.text import printable

_SHIP_KEYS = {"STATUS", "RPOS", "RVEL", "ELEMENTS", "DOCKINFO", "ATTACHED"}
_SHIP_KEYS |= {"POS", "BASE", "PRPLEVEL", "FUEL", "PSNGR", "THLEVEL", "ENGINE_MAIN", "ENGINE_HOVR"}
_FREE_TEXT_BLOCKS = {"DESC", "HYPERDESC", "URLDESC"}
_KEY_AND_VALUE = re.compile(r"(\S+)\s*(.*)")
_LONGEST_LINE = 10_000


class Entry(NamedTuple):
    """What follows a keyword."""

    text: str
    line: int


@dataclass(eq=False)
class Ship:
    name: str
    class_name: str
    line: int
    entries: dict[str, Entry] = field(default_factory=dict)


@dataclass
class Blocks:
    environment: dict[str, Entry] = field(default_factory=dict)
    focus: Entry | None = None
    ships: list[Ship] = field(default_factory=list)
    mfd_target: Entry | None = None
    mfd_plans: dict[str, Entry] = field(default_factory=dict)
    """What Lagrange MFD saved, by the vessel's name."""


def split_blocks(text: str, file: File) -> Blocks:
    splitter = _Splitter(file)
    last_line = 1
    for number, line in enumerate(text.split("\n"), 1):
        if match := _KEY_AND_VALUE.match(line[:_LONGEST_LINE].partition(";")[0].strip()):
            splitter.take(match[1].upper(), Entry(match[2], number), match[0])
            last_line = number
    if splitter.block == "SHIPS" or not splitter.blocks.ships:
        cause = "It stops before END_SHIPS." if splitter.block == "SHIPS" else "It has no vessels."
        raise InputError(
            f"The scenario is cut short or empty. {cause}",
            fix="Save or copy it again.",
            file=file,
            line=last_line,
        )
    return splitter.blocks


class _Splitter:
    def __init__(self, file: File) -> None:
        self.file, self.blocks = file, Blocks()
        self.block = ""
        self._ship: Ship | None = None
        self._is_lagrange_mfd = False
        self._mfd_vessel = ""

    def take(self, key: str, entry: Entry, whole: str) -> None:
        if key == f"END_{self.block}":
            self.block, self._ship = "", None
        elif self.block == "SHIPS":  # an add-on may nest blocks of its own in a vessel
            self._take_ship_line(key, entry, whole)
        elif self.block in _FREE_TEXT_BLOCKS:
            return
        elif key.startswith("BEGIN_"):
            self.block, self._is_lagrange_mfd = key.removeprefix("BEGIN_"), False
        elif self.block == "ENVIRONMENT":
            self.blocks.environment[key] = entry
        elif self.block == "FOCUS" and key == "SHIP":
            self.blocks.focus = Entry(printable(entry.text), entry.line)
        elif self.block.endswith("MFD"):
            self._take_mfd_line(key, entry)

    def _take_ship_line(self, key: str, entry: Entry, whole: str) -> None:
        if self._ship is None:
            name, _, class_name = (part.strip() for part in printable(whole).partition(":"))
            self._ship = Ship(name, class_name or name, entry.line)
            self.blocks.ships.append(self._ship)
            require_vessel_count(len(self.blocks.ships), self.file, entry.line)
        elif whole.upper() == "END":  # the Dragonfly has lines such as "END INTERNAL"
            self._ship = None
        elif key in _SHIP_KEYS:
            if key == "STATUS" and not entry.text.upper().startswith(("ORBITING", "LANDED")):
                return  # some add-ons use the word for their own ends
            self._ship.entries[key] = entry

    def _take_mfd_line(self, key: str, entry: Entry) -> None:
        if key == "LA_MFD" or (key == "MODE" and entry.text.lower().startswith("lagrange")):
            self._is_lagrange_mfd = True
        elif self._is_lagrange_mfd and key == "LP":
            self.blocks.mfd_target = entry
        elif self._is_lagrange_mfd and key == "VESSEL":
            self._mfd_vessel = printable(entry.text)
        elif self._is_lagrange_mfd and key == "PLAN":
            self.blocks.mfd_plans[self._mfd_vessel] = entry
