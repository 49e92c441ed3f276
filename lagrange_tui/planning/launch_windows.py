"""When to lift off and which way to fly, so that the parking orbit suits a target.

Far from the body, a route hardly cares in which plane it began, so long as that plane holds the
direction in which it leaves. So routes are found from one orbit, each is turned about that
direction until its plane passes through the launch site, and it is then optimised again.
"""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from lagrange_tui.errors import InputError, NoResultError
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.fleet import coast_many
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.frames import cross, norm, unit
from lagrange_tui.physics.landing import Landing
from lagrange_tui.physics.osculating import SURFACE_M, north_pole
from lagrange_tui.physics.placement import with_others_after, with_vessel_at
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.physics.targets import Target
from lagrange_tui.physics.timescales import format_date
from lagrange_tui.planning.optimiser.problem import Nodes
from lagrange_tui.planning.transfers.limits import Limits, default_limits
from lagrange_tui.planning.transfers.nodes import centre_states
from lagrange_tui.planning.transfers.offers import Offers
from lagrange_tui.planning.transfers.problem import Problem
from lagrange_tui.planning.transfers.refining import Found, Refiner
from lagrange_tui.planning.transfers.seeds import Seeder
from lagrange_tui.planning.transfers.survey import survey
from lagrange_tui.progress import Progress, no_progress, part_of
from lagrange_tui.units import DAY_S, format_duration

HEADINGS = ("Lift-off", "In", "Heading", "Inclination", "dV m/s")
USUAL_ALTITUDE_M = {Body.EARTH: 200e3, Body.MOON: 100e3}
USUAL_WINDOW_S = 14 * DAY_S
_ALTITUDES_M = {Body.EARTH: (160e3, 2000e3), Body.MOON: (15e3, 2000e3)}
# How long an ascent takes, and how far round the body it goes. Both are rough, and matter little.
_ASCENTS = {Body.EARTH: (600.0, math.radians(20)), Body.MOON: (400.0, math.radians(10))}
_EARLIEST_S, _LEAST_WAIT_S, _SCAN_STEP_S = 300.0, 2 * 3600.0, 10.0
_CHEAPEST_DAYS = 3
_LEAVING_S = 8 * 3600.0  # after which a route's direction is taken
_MOST_PARKED_S = 1.5 * DAY_S


@dataclass(frozen=True)
class LaunchWindow:
    mjd: float
    """Of lift-off."""
    heading_rad: float
    """Over the ground, from north through east."""
    inclination_rad: float
    total_dv_m_s: float
    """From the parking orbit on."""
    body: Body
    parked: Snapshot
    """The vessel in its parking orbit, just after the ascent."""

    def describe(self, now: Snapshot) -> tuple[str, ...]:
        """One text for each of `HEADINGS`."""
        wait_s = now.seconds_to(self.mjd)
        return (
            format_date(self.mjd),
            format_duration(wait_s) if wait_s >= 0 else "past",
            f"{math.degrees(self.heading_rad):.1f}°",
            f"{math.degrees(self.inclination_rad):.1f}°",
            f"{self.total_dv_m_s:,.1f}",
        )

    def plane_error_rad(self, snapshot: Snapshot) -> float:
        """The angle between the plane of that snapshot's vessel and the parking orbit's."""
        wanted, now = (_normal(each, self.body) for each in (self.parked, snapshot))
        return math.atan2(float(norm(cross(wanted, now))), float(wanted @ now))

    def leftward_m_s(self, snapshot: Snapshot) -> float:
        """That vessel's speed out of the parking orbit's plane, to the left of its course."""
        about = (snapshot.vessel.state - getattr(snapshot, self.body)).array
        return float(about[3:] @ _normal(self.parked, self.body))


def find_windows(
    snapshot: Snapshot,
    target: Target,
    altitude_m: float | None = None,
    window_s: float = USUAL_WINDOW_S,
    forces: Forces | None = None,
    progress: Progress = no_progress,
) -> tuple[LaunchWindow, ...]:
    """For a landed vessel: the soonest, and those of the cheapest days. The best come first."""
    if (landing := snapshot.vessel.landing) is None:
        raise InputError("The vessel is not landed.", fix="Solve for a transfer instead.")
    altitude_m = USUAL_ALTITUDE_M[landing.body] if altitude_m is None else altitude_m
    least_m, most_m = _ALTITUDES_M[landing.body]
    if not least_m <= altitude_m <= most_m:
        raise InputError(
            f"A parking orbit about {landing.body.noun} cannot be {altitude_m / 1e3:,g} km high.",
            fix=f"Give from {least_m / 1e3:,.0f} to {most_m / 1e3:,.0f} km.",
        )
    site = _Site(snapshot, landing, target, SURFACE_M[landing.body] + altitude_m, window_s, forces)
    windows = []
    with np.errstate(all="ignore"):
        trials = list(site.trials(progress))
        for done, trial in enumerate(trials):
            progress(0.6 + 0.4 * done / len(trials), "Trying each lift-off")
            with contextlib.suppress(NoResultError):
                windows.append(site.window(*trial))
    if not windows:
        raise NoResultError(f"No launch within that time reaches {target.title}. Widen the window.")
    return tuple(sorted(windows, key=lambda window: (round(window.total_dv_m_s), window.mjd)))


class _Site:
    def __init__(
        self,
        snapshot: Snapshot,
        landing: Landing,
        target: Target,
        radius_m: float,
        window_s: float,
        forces: Forces | None,
    ) -> None:
        self._snapshot, self._landing, self._body = snapshot, landing, landing.body
        self._target, self._radius_m, self._forces = target, radius_m, forces or Forces()
        self._window_s = Limits(window_s).window_s
        self._dynamics = Dynamics(snapshot, window_s + 2 * DAY_S, forces)
        self._speed_m_s = math.sqrt(self._dynamics.gm_of(self._body) / radius_m)

    def trials(self, progress: Progress) -> Iterator[tuple[float, Floats, Nodes]]:
        """A lift-off time, a plane's normal, and a route from that plane, for each to be tried."""
        normal = self._first_normal()
        up = unit(cross(normal, np.eye(3)[np.abs(normal).argmin()]))
        parked = self._parked(0.0, up, normal)
        longest_s = default_limits(self._target, parked).longest_s
        limits = Limits(min(self._window_s + DAY_S / 2, 365 * DAY_S), longest_s)
        # A round body keeps the first orbit in the plane that suits every day.
        problem = Problem(
            parked, self._target, limits, replace(self._forces, j2=False, drag_m2_kg=0)
        )

        def tick(done: float) -> None:
            progress(0.6 * done, "Finding the way there for each day")

        seeder, refiner = (
            Seeder(problem, problem.destination),
            Refiner(problem, problem.destination),
        )
        seeds = seeder.conics() + seeder.pairs(part_of(tick, 0.0, 0.3))
        days: dict[int, list[tuple[float, Floats, Nodes]]] = {}
        for found in survey(refiner, seeds, part_of(tick, 0.3, 0.7)).values():
            if not days.get(day := int(found.nodes["time_s"][0] // DAY_S)):
                days[day] = list(self._turned_to_site(problem, found.nodes))
        usable = [day for day in days if days[day]]
        for day in dict.fromkeys([*usable[:_CHEAPEST_DAYS], *sorted(usable)[:1]]):
            yield from days[day]

    def window(self, time_s: float, normal: Floats, route: Nodes) -> LaunchWindow:
        mjd = self._snapshot.mjd_after(time_s)
        site, (ascent_s, downrange_rad) = self._landing.from_body(mjd), _ASCENTS[self._body]
        up, ahead = unit(site[:3]), unit(cross(normal, site[:3]))
        there = math.cos(downrange_rad) * up + math.sin(downrange_rad) * ahead
        parked = self._parked(time_s + ascent_s, there, normal)
        longest_s = default_limits(self._target, parked).longest_s
        problem = Problem(parked, self._target, Limits(_MOST_PARKED_S, longest_s), self._forces)
        route = route.copy()
        route["time_s"] -= time_s + ascent_s
        position = route["state"][0, :3]
        angle_rad = math.atan2(cross(there, position) @ normal, there @ position) % math.tau
        route["phase"][0] = (1.0 + angle_rad / math.tau) * problem.origin.period_s
        route["is_relaxed"][0] = True
        refiner = Refiner(problem, problem.destination)
        found = refiner.polish([Found(0.0, route)])
        if not found:
            raise NoResultError("The route does not fit that plane.")
        total_m_s = Offers(refiner).fly(found[0]).total_dv_m_s

        pole = north_pole(self._body, mjd)
        east, course = unit(cross(pole, up)), self._speed_m_s * ahead - site[3:]
        heading_rad = math.atan2(course @ east, course @ cross(up, east)) % math.tau
        inclination_rad = math.acos(min(max(float(normal @ pole), -1.0), 1.0))
        return LaunchWindow(mjd, heading_rad, inclination_rad, total_m_s, self._body, parked)

    def _first_normal(self) -> Floats:
        """The Moon's plane, going with its motion about Earth and against it about the Moon."""
        moon = self._dynamics.track(Body.MOON).state(0.0)
        return unit(cross(moon[:3], moon[3:])) * (1.0 if self._body is Body.EARTH else -1.0)

    def _turned_to_site(
        self, problem: Problem, route: Nodes
    ) -> Iterator[tuple[float, Floats, Nodes]]:
        dynamics, departure_s = problem.dynamics, float(route["time_s"][0])
        state = route["state"][:1] + centre_states(
            dynamics, route["centre"][:1], route["time_s"][:1]
        )
        state[0, 3:] += route["burn"][0]
        later_s = min(departure_s + _LEAVING_S, float(route["time_s"][-1]))
        away = coast_many(dynamics, state, departure_s, later_s).states[0]
        axis = unit((away - dynamics.track(self._body).state(later_s))[:3])
        for time_s, normal in self._lift_offs(axis, departure_s):
            before = unit(cross(route["state"][0, :3], route["state"][0, 3:]))
            before = unit(before - axis * (before @ axis))
            old, new = (np.array([axis, n, cross(axis, n)]) for n in (before, normal))
            turned = route.copy()
            turned["state"][0] = (route["state"][0].reshape(2, 3) @ old.T @ new).ravel()
            turned["burn"][0] = route["burn"][0] @ old.T @ new
            yield time_s, normal, turned

    def _lift_offs(self, axis: Floats, departure_s: float) -> Iterator[tuple[float, Floats]]:
        """On Earth, when the heading is nearest to east. The Moon turns too slowly to wait for."""
        last_s = min(departure_s - _LEAST_WAIT_S, self._window_s)
        if last_s < _EARLIEST_S:
            return
        is_earth = self._body is Body.EARTH
        times_s = np.arange(
            last_s, max(last_s - DAY_S * is_earth, _EARLIEST_S) - 1.0, -_SCAN_STEP_S
        )
        pole, mjd = north_pole(self._body, self._snapshot.mjd), self._snapshot.mjd_after(last_s)
        site = self._landing.from_body(mjd)
        level = site[:3] - pole * (site[:3] @ pole)
        turns_rad = (times_s - last_s)[:, None] * norm(site[3:]) / max(float(norm(level)), 1.0)
        sites = (
            site[:3] + level * (np.cos(turns_rad) - 1.0) + cross(pole, level) * np.sin(turns_rad)
        )
        normals = unit(cross(sites, axis))
        if not is_earth:
            yield from ((last_s, way * normals[0]) for way in (1.0, -1.0))
            return
        eastward = np.abs(normals @ pole)
        for row in (
            np.flatnonzero((eastward[1:-1] > eastward[:-2]) & (eastward[1:-1] >= eastward[2:])) + 1
        ):
            yield float(times_s[row]), normals[row] * np.sign(normals[row] @ pole)

    def _parked(self, time_s: float, up: Floats, normal: Floats) -> Snapshot:
        dynamics = self._dynamics
        about = np.concatenate([self._radius_m * up, self._speed_m_s * cross(normal, up)])
        state = about + dynamics.track(self._body).state(time_s)
        return with_vessel_at(with_others_after(dynamics, time_s), state)


def _normal(snapshot: Snapshot, body: Body) -> Floats:
    about = (snapshot.vessel.state - getattr(snapshot, body)).array
    return unit(cross(about[:3], about[3:]))
