"""What the pilot allows a transfer."""

import math
from dataclasses import dataclass

from lagrange_tui.errors import InputError
from lagrange_tui.physics.bodies import RADIUS_M, Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.physics.targets import Target
from lagrange_tui.planning.destinations import destination_for
from lagrange_tui.units import DAY_S, YEAR_S

SAFE_ALTITUDE_M = {Body.EARTH: 150e3, Body.MOON: 50e3}
LONGEST_WINDOW_S = YEAR_S
LONGEST_FLIGHT_S = 10 * YEAR_S
_SLOW_WINDOW_S = 30 * DAY_S


@dataclass(frozen=True)
class Limits:
    """The departure falls within `window_s` of the snapshot, and the flight within `longest_s`."""

    window_s: float = 14 * DAY_S
    longest_s: float = 7 * DAY_S
    safe_altitude_m: float | None = None
    """Above Earth and the Moon. None means 150 and 50 km, or less for a vessel that is lower."""
    flyby: bool = True
    """Whether there may be burns on the way: at a lunar flyby, or in mid-course."""

    def __post_init__(self) -> None:
        for name, value, most in (
            ("The departure window", self.window_s, LONGEST_WINDOW_S),
            ("The longest flight", self.longest_s, LONGEST_FLIGHT_S),
        ):
            if not 60 <= value <= most:
                raise InputError(
                    f"{name} cannot be {value / DAY_S:g} days.",
                    fix=f"Give from a minute to {most / DAY_S:.0f} days.",
                )
        if not 0 <= (self.safe_altitude_m or 0) < math.inf:
            raise InputError("The safe altitude cannot be below zero.")

    def safe_altitudes_m(self, snapshot: Snapshot) -> dict[Body, float]:
        altitudes_m = {}
        for body, centre in ((Body.EARTH, snapshot.earth), (Body.MOON, snapshot.moon)):
            now_m = math.dist(snapshot.vessel.state.position_m, centre.position_m) - RADIUS_M[body]
            usual_m = min(SAFE_ALTITUDE_M[body], 0.8 * now_m)
            altitudes_m[body] = usual_m if self.safe_altitude_m is None else self.safe_altitude_m
        return altitudes_m

    def floors_m(self, snapshot: Snapshot) -> dict[Body, float]:
        """The least distance allowed from the centres of Earth and the Moon."""
        return {body: RADIUS_M[body] + m for body, m in self.safe_altitudes_m(snapshot).items()}


def default_limits(target: Target, snapshot: Snapshot, *, slow: bool = False) -> Limits:
    """Wide enough for the usual routes to this target, or also for the slow cheap ones."""
    spans = destination_for(target, Dynamics(snapshot, 0.0)).spans()
    if slow and spans.slowest_s:
        return Limits(max(spans.window_s, _SLOW_WINDOW_S), spans.slowest_s)
    return Limits(spans.window_s, spans.longest_s)
