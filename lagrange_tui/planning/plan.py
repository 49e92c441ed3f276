"""A list of burns, with what is needed to replay it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from lagrange_tui.physics.burns import Burn, burn_duration_s, ignition_lead_s
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.snapshot import Propulsion
from lagrange_tui.units import DAY_S, format_duration

SMALLEST_BURN_M_S = 1e-4
_BETWEEN_BURNS_S = 20.0  # to trim one, and order the next


class Waypoint(NamedTuple):
    mjd: float
    state: tuple[float, ...]
    """Six numbers from Earth, before any burn there."""


@dataclass(frozen=True)
class Plan:
    """Burns in time order. A solved plan also records where, when and in which model it arrives."""

    burns: tuple[Burn, ...] = ()
    target: str | None = None
    """A name that `find_target` knows."""
    arrival_mjd: float | None = None
    forces: Forces | None = None
    waypoints: tuple[Waypoint, ...] = field(default=(), compare=False, repr=False)
    """Where the solved path goes, so that a correction can find it again from far off course."""

    def __post_init__(self) -> None:
        by_id: dict[str, Burn] = {}
        for burn in sorted(self.burns, key=lambda burn: burn.mjd):
            name, copies = burn.id, 1
            while name in by_id:  # a copy of a burn is another burn
                copies += 1
                name = f"{burn.id[:32]}-{copies}"
            by_id[name] = burn if name == burn.id else replace(burn, id=name)
        object.__setattr__(self, "burns", tuple(by_id.values()))

    @property
    def total_dv_m_s(self) -> float:
        return sum(burn.total_m_s for burn in self.burns)


def worth_flying(burns: Iterable[Burn]) -> tuple[Burn, ...]:
    return tuple(burn for burn in burns if burn.total_m_s >= SMALLEST_BURN_M_S)


def overlap_warning(burns: Iterable[Burn], engine: Propulsion | None) -> str:
    """Names the first two burns that are too close to be flown one after the other, if any."""
    for first, second in pairwise(worth_flying(burns)):
        needed_s = _BETWEEN_BURNS_S
        if engine:
            needed_s += burn_duration_s(first.total_m_s, engine)
            needed_s += ignition_lead_s(second.total_m_s, engine)
            needed_s -= ignition_lead_s(first.total_m_s, engine)
        if (second.mjd - first.mjd) * DAY_S < needed_s:
            return (
                f"The burns of {first.total_m_s:,.1f} and {second.total_m_s:,.1f} m/s overlap."
                f" Make them one, or set them at least {format_duration(needed_s + 1)} apart."
            )
    return ""
