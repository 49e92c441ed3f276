"""A whole flight in the simulator, through the Lua scripts, as fast as it can be computed."""

import math
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from lagrange_tui.bridge.link import Link
from lagrange_tui.bridge.telemetry import Activity, Telemetry
from lagrange_tui.errors import InputError, NoResultError
from lagrange_tui.flight.autopilot import Autopilot
from lagrange_tui.flight.corrections import can_correct
from lagrange_tui.flight.log import FlightLog, Kind
from lagrange_tui.flight.mission import Mission
from lagrange_tui.flight.orders import Order
from lagrange_tui.flight.simulator.host import Setup, Simulator
from lagrange_tui.flight.simulator.pacing import set_automatic_warp
from lagrange_tui.flight.states import Trigger
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.burns import dv_available_m_s
from lagrange_tui.physics.engines import Adaptive
from lagrange_tui.physics.events import EventKind, list_events
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.snapshot import Snapshot, State
from lagrange_tui.planning.destinations import destination_for
from lagrange_tui.planning.destinations.entry import Entry
from lagrange_tui.planning.plan import worth_flying
from lagrange_tui.planning.station_keeping import HOLD_RADIUS_M
from lagrange_tui.progress import Progress, no_progress
from lagrange_tui.units import DAY_S, format_duration, format_scaled

_LONGEST_SILENCE_S = 10.0  # of the simulator's wall time
_LONGEST_WAY_DOWN_S = 30 * DAY_S


@dataclass(frozen=True)
class NavigationError:
    """The standard deviations, on each axis, of each fix by which the hold steers."""

    position_m: float = 0.0
    velocity_m_s: float = 0.0


@dataclass(frozen=True)
class BurnReport:
    mjd: float
    dv_m_s: float
    """All the thrust since the burn before, the turn to this one included."""
    error_m_s: float
    """Between the ordered vector and what the thrusters truly gave."""


@dataclass(frozen=True)
class Arrival:
    mjd: float
    distance_m: float
    speed_m_s: float
    flight_path_deg: float | None = None
    """At an entry."""


@dataclass(frozen=True)
class HoldReport:
    days: float = 0.0
    dv_m_s: float = 0.0
    max_distance_m: float = 0.0
    burns: int = 0


@dataclass(frozen=True)
class FlightReport:
    """By the simulator's truth, not by what the autopilot believed."""

    burns: tuple[BurnReport, ...]
    arrival: Arrival
    hold: HoldReport
    fuel_kg: float
    planned_dv_m_s: float

    @property
    def total_dv_m_s(self) -> float:
        return sum((burn.dv_m_s for burn in self.burns), 0.0)


def fly(
    snapshot: Snapshot,
    mission: Mission,
    setup: Setup,
    hold_s: float = 0.0,
    *,
    must_hold: bool = True,
    corrections: bool = True,
    error: NavigationError | None = None,
    progress: Progress = no_progress,
    log: FlightLog | None = None,
) -> FlightReport:
    """Flies the plan's burns, then holds. Raises NoResultError, with the reason, if that fails."""
    burns = worth_flying(burn for burn in mission.plan.burns if burn.mjd > snapshot.mjd)
    if mission.plan.burns and max(burn.mjd for burn in mission.plan.burns) <= snapshot.mjd:
        raise InputError(
            f"The plan's burns all lie before the snapshot, at MJD {snapshot.mjd:.5f}.",
            fix="Solve for a new plan, or use the snapshot that this one was made for.",
        )
    planned_m_s = sum((burn.total_m_s for burn in burns), 0.0)
    with Flight(snapshot, mission, setup, progress, log) as flight:
        available_m_s = dv_available_m_s(flight.simulator.body.craft.propulsion)
        if planned_m_s > available_m_s:
            raise NoResultError(
                f"The plan needs {planned_m_s:,.1f} m/s, and the fuel gives {available_m_s:,.1f}."
            )
        flown = flight.fly_plan(corrections=corrections)
        arrival, hold = flight.offset(), HoldReport()
        if hold_s and arrival.distance_m <= HOLD_RADIUS_M:
            hold = flight.hold(hold_s, error)
        elif hold_s and must_hold:
            away = format_scaled(arrival.distance_m, "m", at_least="k")
            title = mission.target.title
            raise NoResultError(f"The flight ended {away} from {title}, too far to hold.")
        return FlightReport(flown, arrival, hold, flight.fuel_kg, planned_m_s)


class Flight:
    """The simulator, the scripts and the autopilot, in step. Use it in a `with`."""

    def __init__(
        self,
        snapshot: Snapshot,
        mission: Mission,
        setup: Setup,
        progress: Progress = no_progress,
        log: FlightLog | None = None,
    ) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="lagrange-", ignore_cleanup_errors=True)
        folder = Path(self._folder.name)
        self.simulator = Simulator(
            snapshot, folder, replace(setup, forces=setup.forces or mission.forces)
        )
        self._link, self._progress = Link(folder), progress
        self.autopilot = Autopilot(self._link, mission, log=log)
        self._first_mass_kg = self.simulator.body.mass_kg
        self._noise = np.zeros(6)
        self._random = np.random.default_rng([setup.seed, 1])
        self._renames = 0
        self._dynamics = self.simulator.world.dynamics
        self._target_track = mission.target.track(self._dynamics)
        self._path: list[tuple[float, Floats]] = []
        self._farthest_m = 0.0

    def __enter__(self) -> "Flight":
        self.simulator.enter("run('lagrange')")
        autopilot, report = self.autopilot, self._next_report()
        autopilot.set_mission(replace(autopilot.mission, vessel=report.snapshot.vessel.name))
        autopilot.update(report)
        return self

    def __exit__(self, *exception: object) -> None:
        self._folder.cleanup()

    @property
    def fuel_kg(self) -> float:
        return self._first_mass_kg - self.simulator.body.mass_kg

    def offset(self) -> Arrival:
        """From the target now or, for an entry, from it where the coast meets the air."""
        world, target = self.simulator.world, self.autopilot.mission.target
        dynamics, time_s, state, angle_deg = (
            world.dynamics,
            world.dynamics_time_s,
            world.vessel,
            None,
        )
        if isinstance(target, Entry):
            dynamics = dynamics.moved(time_s, _LONGEST_WAY_DOWN_S)
            track = Adaptive(dynamics).leg(state, 0.0, _LONGEST_WAY_DOWN_S)[0]
            entry = next(
                (e for e in list_events(track, dynamics) if e.kind is EventKind.ENTRY), None
            )
            if entry is None:
                raise NoResultError("The flight misses Earth's air.")
            time_s, state = entry.time_s, track.state(entry.time_s)
            angle_deg = math.degrees(entry.flight_path_rad)
        destination = destination_for(target, dynamics)
        misses = destination.misses(np.array([time_s]), state[None], np.zeros(1))
        distance_m, speed_m_s = norm(misses.reshape(2, 3)).tolist()
        return Arrival(dynamics.snapshot.mjd_after(time_s), distance_m, speed_m_s, angle_deg)

    def fly_plan(self, *, corrections: bool = True) -> tuple[BurnReport, ...]:
        """Until the last burn is trimmed."""
        autopilot, simulator, reports = self.autopilot, self.simulator, []
        if not autopilot.burns_ahead:
            return ()
        autopilot.allows_corrections, mission = corrections, autopilot.mission
        if not (corrections and can_correct(mission.plan, mission.target)):
            # The snapshot is taken to have the plan's earlier burns behind it.
            ahead = replace(mission.plan, burns=autopilot.burns_ahead)
            autopilot.set_mission(replace(mission, plan=ahead))
        autopilot.press(Trigger.BURN_KEY)
        start_mjd, spent_m_s = simulator.world.mjd, simulator.spent_m_s
        lit: tuple[Order, Floats] | None = None
        while autopilot.state.is_armed:
            report = self._next_report()
            if report.status.is_lit and not lit and autopilot.progress.order:
                lit = autopilot.progress.order, simulator.gained_m_s
            elif lit and not report.status.is_lit:
                error_m_s = float(norm(simulator.gained_m_s - lit[1] - lit[0].dv_m_s))
                reports.append(
                    BurnReport(lit[0].burn.mjd, simulator.spent_m_s - spent_m_s, error_m_s)
                )
                lit, spent_m_s = None, simulator.spent_m_s
            self._update(report)
            self._show(
                start_mjd, max(mission.plan.burns[-1].mjd, mission.plan.arrival_mjd or 0), "Flying"
            )
        return tuple(reports)

    def hold(self, duration_s: float, error: NavigationError | None = None) -> HoldReport:
        simulator, error = self.simulator, error or NavigationError()
        start_mjd, spent_m_s = simulator.world.mjd, simulator.spent_m_s
        end_mjd = start_mjd + duration_s / DAY_S
        self._path, self._farthest_m = [], self.offset().distance_m
        self._noise = np.repeat([error.position_m, error.velocity_m_s], 3)
        self.autopilot.press(Trigger.HOLD_KEY)
        self.autopilot.update(self._link.latest or self._next_report())
        while simulator.world.mjd < end_mjd:
            self._update(self._next_report(end_mjd))
            self._show(start_mjd, end_mjd, "Holding")
        self._measure_path()
        burns = hold.burns if (hold := self.autopilot.progress.hold) else 0
        return HoldReport(
            duration_s / DAY_S, simulator.spent_m_s - spent_m_s, self._farthest_m, burns
        )

    def _update(self, report: Telemetry) -> None:
        if report.status.activity is Activity.READY and self._noise.any():
            snapshot, vessel = report.snapshot, report.snapshot.vessel
            fix = vessel.state + State.from_array(self._random.normal(0.0, self._noise))
            report = replace(report, snapshot=replace(snapshot, vessel=replace(vessel, state=fix)))
        self.autopilot.update(report)
        errors = (event for event in self.autopilot.log.events if event.kind is Kind.ERROR)
        if not self.autopilot.state.is_armed and (event := next(errors, None)):
            raise NoResultError(f"The flight failed at MJD {event.mjd:.5f}. {event.text}")

    def _next_report(self, end_mjd: float = np.inf) -> Telemetry:
        """Runs frames until the script writes, or until `end_mjd`."""
        simulator, world, link = self.simulator, self.simulator.world, self._link
        deadline_s = simulator.wall_time_s + _LONGEST_SILENCE_S
        while simulator.wall_time_s < deadline_s:
            if simulator.disk.renames != self._renames:
                self._renames = simulator.disk.renames
                if not link.problem:
                    deadline_s = simulator.wall_time_s + _LONGEST_SILENCE_S
                if report := link.read(only_news=self.autopilot.progress.hold is not None):
                    return report
            if link.latest:
                if world.mjd >= end_mjd:
                    return link.latest
                set_automatic_warp(simulator, link.latest.status)
            simulator.frame()
            if world.dynamics is not self._dynamics:
                self._measure_path()
                self._dynamics = world.dynamics
                self._target_track = self.autopilot.mission.target.track(world.dynamics)
            self._path.append((world.dynamics_time_s, world.vessel))
        raise NoResultError(f"The scripts stopped reporting. {link.problem or simulator.note}")

    def _measure_path(self) -> None:
        if self._path:
            times_s, states = zip(*self._path, strict=True)
            gaps = np.array(states) - self._target_track.states(times_s)
            self._farthest_m = max(self._farthest_m, float(norm(gaps[:, :3]).max()))
        self._path = []

    def _show(self, start_mjd: float, end_mjd: float, activity: str) -> None:
        flown_d = self.simulator.world.mjd - start_mjd
        share = min(flown_d / max(end_mjd - start_mjd, 1e-9), 1.0)
        self._progress(share, f"{activity}: {format_duration(flown_d * DAY_S)}")
