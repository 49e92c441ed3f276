"""Burns flown exactly as `predict` flies them, finite ones included, and tuned to arrive."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lagrange_tui.errors import NoResultError
from lagrange_tui.physics.arrays import Floats, as_vector
from lagrange_tui.physics.bodies import RADIUS_M, Body
from lagrange_tui.physics.burns import MOST_DV_M_S, Burn, FlownBurn, burn_duration_s
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import Adaptive
from lagrange_tui.physics.flight_path import FlightPath, fly_burns
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.settings import Engine, Settings
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.physics.targets import Target
from lagrange_tui.physics.track import Track
from lagrange_tui.planning.plan import Plan
from lagrange_tui.planning.transfers.optimiser import Outcome, optimise

TOLERANCE_M = 0.1
# What may be called an arrival, should rounding keep the tolerance out of reach.
ARRIVAL_DISTANCE_M, ARRIVAL_SPEED_M_S = 10.0, 1e-3
ROUGH_TOLERANCE_M = 1000.0
"""For tuning in which times move: an MJD's rounding alone shifts an arrival by metres."""
_GAP_WEIGHTS = np.array([1.0] * 3 + [ARRIVAL_DISTANCE_M / ARRIVAL_SPEED_M_S] * 3 + [100.0])


@dataclass(frozen=True)
class Transfer:
    """A plan that has been flown in the full model, and what came of it."""

    plan: Plan
    target: Target
    burns: tuple[FlownBurn, ...]
    """Those still to come."""
    arrival_s: float
    """When the last burn ends."""
    arrival_mjd: float
    distance_m: float
    speed_m_s: float
    lowest_altitude_m: dict[Body, float]

    @property
    def total_dv_m_s(self) -> float:
        return sum(flown.burn.total_m_s for flown in self.burns)

    @property
    def fuel_kg(self) -> float:
        """Zero where the vessel's engine is unknown."""
        return sum(flown.fuel_kg for flown in self.burns)

    def settings_for(self, settings: Settings) -> Settings:
        """The given settings with the target, engine, forces and range that show this plan."""
        return replace(
            settings,
            target=self.target,
            engine=Engine.ADAPTIVE,
            forces=self.plan.forces or settings.forces,
            range_s=self.arrival_s + 0.02 * (self.arrival_s - self.burns[0].time_s) + 600.0,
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

    def fly(self, burns: Sequence[Burn], end_s: float) -> FlightPath:
        """From shortly before the first burn. Starting at a joint changes no digit."""
        first_s = self.snapshot.seconds_to(burns[0].mjd) - self.longest_duration_s(burns[0])
        if self._coast is None:
            start = self.dynamics.from_earth(self.snapshot.vessel.state)
            self._coast = self.engine.leg(start, 0.0, min(max(first_s, 0.0), self.dynamics.end_s))[
                0
            ]
        joint = max(int(np.searchsorted(self._coast.times_s[:-1], min(first_s, end_s))) - 1, 0)
        resume = (float(self._coast.times_s[joint]), self._coast.terms[joint, :2].flatten())
        return fly_burns(self.engine, burns, min(end_s, self.dynamics.end_s), resume)

    def fly_through(self, burns: Sequence[Burn]) -> FlightPath:
        """Until the last burn is over."""
        last_s = self.snapshot.seconds_to(burns[-1].mjd)
        return self.fly(burns, last_s + self.longest_duration_s(burns[-1]))

    def longest_duration_s(self, burn: Burn) -> float:
        engine = self.snapshot.vessel.propulsion
        return burn_duration_s(burn.total_m_s, engine) if engine else 0.0

    def lowest_altitudes_m(self, track: Track) -> dict[Body, float]:
        scans = {body: track.turning_points(self.dynamics.track(body)) for body in self.floors_m}
        return {
            body: min(point.distance_m for point in scan) - RADIUS_M[body]
            for body, scan in scans.items()
        }

    def too_low_over(self, lowest_m: dict[Body, float]) -> Body | None:
        return next((b for b in lowest_m if lowest_m[b] + RADIUS_M[b] < self.floors_m[b]), None)

    def verify(self, plan: Plan, target: Target, goal: Track) -> Transfer:
        """Flies the burns still to come, and raises unless they safely end at rest on the goal."""
        burns = [burn for burn in plan.burns if burn.mjd >= self.snapshot.mjd]
        path = self.fly_through(burns)
        lowest_m = self.lowest_altitudes_m(path.track)
        if low := self.too_low_over(lowest_m):
            raise NoResultError(f"That path passes below the safe altitude over {low.noun}.")
        if len(path.burns) < len(burns):
            raise NoResultError("That path ends before its last burn.")
        arrival_s = path.burns[-1].cutoff_s
        gap = path.track.state(arrival_s) - goal.state(arrival_s)
        distance_m, speed_m_s = float(norm(gap[:3])), float(norm(gap[3:]))
        if not (distance_m <= ARRIVAL_DISTANCE_M and speed_m_s <= ARRIVAL_SPEED_M_S):
            raise NoResultError(f"The burns do not converge: they miss by {distance_m:,.0f} m.")
        return Transfer(
            replace(
                plan, target=target.name, arrival_mjd=burns[-1].mjd, forces=self.dynamics.forces
            ),
            target,
            path.burns,
            arrival_s,
            self.snapshot.mjd_after(arrival_s),
            distance_m,
            speed_m_s,
            lowest_m,
        )


@dataclass(frozen=True)
class Aim:
    """What tuning must achieve.

    With `pass_s`, to pass through the goal then. Without, to end the last burn at the goal's
    velocity and, if `position`, at its place.
    """

    goal: Track
    pass_s: float | None = None
    position: bool = True
    skim_altitude_m: float | None = None
    """The least altitude above Earth to keep to exactly, where a long burn would sag below it."""


@dataclass(frozen=True)
class Freedom:
    """What tuning may change."""

    burns: Sequence[int]
    """The indices of the burns whose components are free."""
    times_s: dict[int, tuple[float, float]] | None = None
    """The earliest and latest time of each burn that may move. Index -1 is `Aim.pass_s`."""


def tune(
    course: Course,
    burns: Sequence[Burn],
    aim: Aim,
    freedom: Freedom,
    tolerance_m: float = TOLERANCE_M,
    descents: int = 0,
) -> tuple[list[Burn], float, float]:
    """The burns changed as little as will meet the aim, the time of passing, and the miss."""
    route = _FlownRoute(course, burns, aim)
    lower, upper = route.seed.copy(), route.seed.copy()
    for index in freedom.burns:
        lower[4 * index + 1 : 4 * index + 4] = -MOST_DV_M_S / 2
        upper[4 * index + 1 : 4 * index + 4] = MOST_DV_M_S / 2
    for index, span_s in (freedom.times_s or {}).items():
        lower[max(4 * index, -1)], upper[max(4 * index, -1)] = span_s
    result = optimise(route, route.seed[None], (lower, upper), tolerance_m, descents)
    miss_m = float(np.nan_to_num(result.miss_m[0], nan=math.inf))
    return route.burns_of(result.variables[0]), float(result.variables[0, -1]), miss_m


class _FlownRoute:
    """Its variables are the time and components of each burn, then the time of passing."""

    difference_step = 2e-6  # well above the 0.6 µs that an MJD resolves

    def __init__(self, course: Course, burns: Sequence[Burn], aim: Aim) -> None:
        self.course, self.burns, self.aim = course, burns, aim
        rows = [(course.snapshot.seconds_to(burn.mjd), *burn.dv_m_s) for burn in burns]
        self.seed = np.append(rows, aim.pass_s or 0.0)
        flight_s = max(rows[-1][0], aim.pass_s or 0.0) - rows[0][0]
        self.scales = np.append([(1000.0, 300.0, 300.0, 300.0)] * len(burns), flight_s / 5 + 1000)
        if aim.pass_s is None:
            self.scales[-5] = self.scales[-1]

    def burns_of(self, row: Floats) -> list[Burn]:
        return [
            Burn(
                burn.mjd if time_s == seed_s else self.course.snapshot.mjd_after(time_s),
                *as_vector(dv_m_s),
                burn.frame,
                burn.id,
            )
            for burn, seed_s, (time_s, *dv_m_s) in zip(
                self.burns, self.seed[:-1:4], row[:-1].reshape(-1, 4).tolist(), strict=True
            )
        ]

    def fly(self, variables: Floats) -> Outcome:
        aim = self.aim
        gaps, clear = zip(*map(self._fly_one, variables), strict=True)
        sought = [aim.position] * 3 + [aim.pass_s is None] * 3 + [aim.skim_altitude_m is not None]
        miss_m = (np.array(gaps) * _GAP_WEIGHTS)[:, sought]
        burns_m_s = variables[:, :-1].reshape(len(variables), -1, 4)[:, :, 1:]
        return Outcome(burns_m_s.copy(), miss_m, np.array(clear))

    def _fly_one(self, row: Floats) -> tuple[Floats, bool]:
        burns, course = self.burns_of(row), self.course
        path = course.fly_through(burns) if self.aim.pass_s is None else course.fly(burns, row[-1])
        if len(path.burns) < len(burns):
            return np.full(7, np.nan), False
        time_s = path.burns[-1].cutoff_s if self.aim.pass_s is None else row[-1]
        if path.track.end_s < time_s - 1e-3:
            return np.full(7, np.nan), False
        gap = path.track.state(time_s) - self.aim.goal.state(time_s)
        lowest_m = course.lowest_altitudes_m(path.track)
        sag_m = lowest_m[Body.EARTH] - (self.aim.skim_altitude_m or 0.0)
        return np.append(gap, sag_m), course.too_low_over(lowest_m) is None
