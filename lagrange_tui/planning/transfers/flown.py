"""Burns flown exactly as `predict` flies them, and judged by where they end."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lagrange_tui.errors import NoResultError
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import RADIUS_M, Body
from lagrange_tui.physics.burns import Burn, FlownBurn, burn_duration_s
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import Adaptive
from lagrange_tui.physics.flight_path import FlightPath, fly_burns
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.settings import Engine, Settings
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.physics.targets import Target
from lagrange_tui.physics.track import Track
from lagrange_tui.planning.destinations import Destination
from lagrange_tui.planning.plan import Plan, overlap_warning

# What may be called an arrival. It is usually a hundred times as near.
ARRIVAL_DISTANCE_M, ARRIVAL_SPEED_M_S = 10.0, 1e-3
MISS_WEIGHTS = np.repeat([1.0, ARRIVAL_DISTANCE_M / ARRIVAL_SPEED_M_S], 3)
"""These make a destination's misses into lengths."""


@dataclass(frozen=True)
class Transfer:
    """A plan that has been flown in the full model, and what came of it."""

    plan: Plan
    target: Target
    burns: tuple[FlownBurn, ...]
    """Those still to come."""
    arrival_s: float
    """When the last burn ends, or the vessel arrives without one."""
    arrival_mjd: float
    distance_m: float
    speed_m_s: float
    lowest_altitude_m: dict[Body, float]
    route: str = ""
    """The way that it goes, in a few words."""
    allowance_m_s: float = 0.0
    """For trims and corrections, which nine flights in ten stay within."""

    @property
    def total_dv_m_s(self) -> float:
        return sum(flown.burn.total_m_s for flown in self.burns)

    @property
    def fuel_kg(self) -> float:
        """Zero where the vessel's engine is unknown."""
        return sum(flown.fuel_kg for flown in self.burns)

    @property
    def departure_s(self) -> float:
        return self.burns[0].time_s if self.burns else 0.0

    @property
    def flight_s(self) -> float:
        return self.arrival_s - self.departure_s

    def settings_for(self, settings: Settings) -> Settings:
        """The given settings with the target, engine, forces and range that show this plan."""
        return replace(
            settings,
            target=self.target,
            engine=Engine.ADAPTIVE,
            forces=self.plan.forces or settings.forces,
            range_s=self.arrival_s + 0.02 * self.flight_s + 600.0,
            collar=(0.0, 1.0),
        )


def with_ample_fuel(snapshot: Snapshot) -> Snapshot:
    """So that a plan can be tuned first, and its fuel judged afterwards."""
    engine = snapshot.vessel.propulsion
    if engine is None:
        return snapshot
    engine = replace(engine, fuel_kg=max(engine.fuel_kg, 0.999 * engine.mass_kg))
    return replace(snapshot, vessel=replace(snapshot.vessel, propulsion=engine))


class Course:
    """The flight of one vessel, to be flown many times with different burns."""

    def __init__(
        self, snapshot: Snapshot, span_s: float, forces: Forces, floors_m: dict[Body, float]
    ) -> None:
        self.dynamics = Dynamics(with_ample_fuel(snapshot), span_s, forces)
        self.snapshot, self.floors_m = snapshot, floors_m
        self.engine = Adaptive(self.dynamics)
        self._coast: Track | None = None

    def fly(self, burns: Sequence[Burn], end_s: float | None = None) -> FlightPath:
        """From shortly before the first burn, until `end_s` or until the last burn is over."""
        if end_s is None:
            end_s = self.snapshot.seconds_to(burns[-1].mjd) + self.longest_duration_s(burns[-1])
        end_s = min(max(end_s, 0.0), self.dynamics.end_s)
        if not burns:
            return fly_burns(self.engine, burns, end_s)
        first_s = self.snapshot.seconds_to(burns[0].mjd) - self.longest_duration_s(burns[0])
        first_s = min(max(first_s, 0.0), end_s)
        if self._coast is None or first_s > self._coast.end_s + 3600.0:
            start = self.dynamics.from_earth(self.snapshot.vessel.state)
            self._coast = self.engine.leg(start, 0.0, first_s)[0]
        # Starting at a joint changes no digit.
        joint = max(int(np.searchsorted(self._coast.times_s[:-1], first_s)) - 1, 0)
        resume = (float(self._coast.times_s[joint]), self._coast.terms[joint, :2].flatten())
        return fly_burns(self.engine, burns, end_s, resume)

    def arrive(
        self, burns: Sequence[Burn], destination: Destination, arrival_s: float
    ) -> tuple[FlightPath, float, Floats]:
        """The path, the time at which it arrives, and its six misses then, or NaN if it cannot.

        A final burn sets the time itself.
        """
        path = self.fly(burns, None if destination.has_final_burn else arrival_s)
        if destination.has_final_burn and path.burns:
            arrival_s = path.burns[-1].cutoff_s
        if len(path.burns) < len(burns) or path.track.end_s < arrival_s - 1e-3:
            return path, arrival_s, np.full(6, np.nan)
        at_s = np.array([arrival_s])
        return path, arrival_s, destination.misses(at_s, path.track.states(at_s), np.zeros(1))[0]

    def longest_duration_s(self, burn: Burn) -> float:
        engine = self.snapshot.vessel.propulsion
        return burn_duration_s(burn.total_m_s, engine) if engine else 0.0

    def lowest_altitudes_m(self, track: Track, until_s: float = np.inf) -> dict[Body, float]:
        """Leaving out a last descent, if the track is taken only `until_s`."""
        lowest_m = {}
        for body in self.floors_m:
            scan = track.turning_points(self.dynamics.track(body), end_s=until_s)
            passed = scan[:-1] if until_s < np.inf else scan
            lowest_m[body] = min(point.distance_m for point in passed) - RADIUS_M[body]
        return lowest_m

    def too_low_over(self, lowest_m: dict[Body, float]) -> Body | None:
        return next((b for b in lowest_m if lowest_m[b] + RADIUS_M[b] < self.floors_m[b]), None)

    def verify(self, plan: Plan, destination: Destination) -> Transfer:
        """Flies the burns still to come, and raises unless they arrive safely."""
        burns = [burn for burn in plan.burns if burn.mjd >= self.snapshot.mjd]
        arrival_mjd = burns[-1].mjd if destination.has_final_burn else plan.arrival_mjd
        assert arrival_mjd is not None
        path, end_s, misses = self.arrive(burns, destination, self.snapshot.seconds_to(arrival_mjd))
        lowest_m = self.lowest_altitudes_m(path.track.until(min(end_s, path.track.end_s)))
        on_the_way_m = lowest_m
        if destination.lowest_m < np.inf and np.isfinite(misses).all():
            until_s = path.burns[-1].ignition_s - 600.0 if destination.has_final_burn else end_s
            on_the_way_m = self.lowest_altitudes_m(path.track, until_s)
        if low := self.too_low_over(on_the_way_m):
            raise NoResultError(f"That path passes below the safe altitude over {low.noun}.")
        if not np.isfinite(misses).all():
            raise NoResultError("That path ends before it arrives.")
        distance_m, speed_m_s = norm(misses.reshape(2, 3)).tolist()
        if not (distance_m <= ARRIVAL_DISTANCE_M and speed_m_s <= ARRIVAL_SPEED_M_S):
            raise NoResultError(f"The burns do not converge: they miss by {distance_m:,.0f} m.")
        engine = self.snapshot.vessel.propulsion
        if fault := destination.fault(path.track) or overlap_warning(burns, engine):
            raise NoResultError(fault)
        target, forces = destination.target, self.dynamics.forces
        return Transfer(
            replace(plan, target=target.name, arrival_mjd=arrival_mjd, forces=forces),
            target,
            path.burns,
            end_s,
            self.snapshot.mjd_after(end_s),
            distance_m,
            speed_m_s,
            lowest_m,
        )
