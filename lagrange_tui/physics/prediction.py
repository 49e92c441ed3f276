"""From a snapshot, burns and settings to everything that the panels show."""

import time
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.burns import Burn, FlownBurn
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.encounters import Encounter, EncounterType, choose_encounter
from lagrange_tui.physics.engines import (
    S4I,
    TOLERANCE_M,
    Adaptive,
    Integrator,
    TooManyStepsError,
)
from lagrange_tui.physics.ephemeris.integrated import IntegratedEphemeris
from lagrange_tui.physics.events import Event, EventKind, list_events
from lagrange_tui.physics.flight_path import FlightPath, fly_burns
from lagrange_tui.physics.frames import Offset, norm
from lagrange_tui.physics.hazards import Hazard, check_clearance
from lagrange_tui.physics.osculating import Orbit, orbit_at
from lagrange_tui.physics.settings import Engine, Settings
from lagrange_tui.physics.snapshot import Snapshot, State
from lagrange_tui.physics.track import Track

ERROR_WARNING_M = 10e3
_ERROR_SAMPLES = 400


@dataclass(frozen=True, eq=False)
class Trajectory:
    """One path of the vessel, and what it meets. It ends at the range, or at an impact."""

    track: Track
    burns: tuple[FlownBurn, ...]
    """Those that fall within it."""
    encounter: Encounter
    hazards: tuple[Hazard, ...]
    impact: Body | None
    errors_m: Floats | None
    """Its distance from a much finer integration, at even times; None if that takes too long."""
    energy_drift: float | None
    """The relative change in the bodies' total energy, where they are integrated."""
    calculation_time_s: float

    @property
    def error_m(self) -> float | None:
        return None if self.errors_m is None else float(self.errors_m.max())

    @property
    def end(self) -> State:
        """From Earth."""
        return State.from_array(self.track.state(self.track.end_s))


@dataclass(frozen=True, eq=False)
class Prediction:
    snapshot: Snapshot
    settings: Settings
    dynamics: Dynamics
    target_track: Track
    live: Trajectory
    """Coasting."""
    planned: Trajectory | None
    """With the burns, if any were given."""

    @property
    def trajectory(self) -> Trajectory:
        """The planned path where there is one, else the live one."""
        return self.planned or self.live

    @property
    def notes(self) -> tuple[str, ...]:
        """Where the model is not the one asked for, and why."""
        return self.dynamics.model.notes

    @cached_property
    def events(self) -> tuple[Event, ...]:
        """Those of `trajectory`."""
        path = self.trajectory
        is_met = path.encounter.type is EncounterType.DURING
        encounter_s = path.encounter.time_s if is_met else None
        return list_events(path.track, self.dynamics, path.burns, encounter_s)

    @property
    def entry(self) -> Event | None:
        return next((event for event in self.events if event.kind is EventKind.ENTRY), None)

    @cached_property
    def orbit(self) -> Orbit:
        """The one that the vessel is on now."""
        return orbit_at(self.live.track, self.dynamics, 0.0)

    @property
    def now(self) -> Offset:
        return _offset(self.live.track, self.target_track, self.dynamics, self.settings.frame, 0.0)


def predict(
    snapshot: Snapshot,
    burns: Iterable[Burn] = (),
    settings: Settings | None = None,
    *,
    previous: Prediction | None = None,
) -> Prediction:
    """Integrates the live path and, given burns, the planned one.

    `previous` is the last prediction shown. Hysteresis holds on to its encounters, and its live
    path is used again if only the burns have changed.
    """
    snapshot.vessel.require_in_flight()
    settings, burns = settings or Settings(), tuple(burns)
    if previous and previous.settings.target != settings.target:
        previous = None
    if previous and previous.snapshot is snapshot and previous.settings == settings:
        dynamics, target, live = previous.dynamics, previous.target_track, previous.live
    else:
        dynamics = Dynamics(snapshot, settings.range_s, settings.forces)
        target = settings.target.track(dynamics)
        live = _trajectory(dynamics, target, (), settings, previous.live if previous else None)
    held = previous.planned if previous else None
    planned = _trajectory(dynamics, target, burns, settings, held) if burns else None
    return Prediction(snapshot, settings, dynamics, target, live, planned)


def integrator_for(dynamics: Dynamics, settings: Settings) -> Integrator:
    if settings.engine is Engine.ADAPTIVE:
        return Adaptive(dynamics)
    return S4I(dynamics, settings.step_s, settings.range_s)


def _trajectory(
    dynamics: Dynamics,
    target: Track,
    burns: tuple[Burn, ...],
    settings: Settings,
    held: Trajectory | None,
) -> Trajectory:
    started_s = time.perf_counter()
    integrator = integrator_for(dynamics, settings)
    path = fly_burns(integrator, burns, settings.range_s)
    clearance = check_clearance(path.track, dynamics)
    track = path.track.until(clearance.end_s) if clearance.impact else path.track
    flown = tuple(burn for burn in path.burns if burn.ignition_s <= track.end_s)

    scan = track.turning_points(target, *(share * settings.range_s for share in settings.collar))
    held_s = dynamics.snapshot.seconds_to(held.encounter.mjd) if held else None
    cutoffs_s = [b.cutoff_s for b in flown if scan[0].time_s <= b.cutoff_s <= scan[-1].time_s]
    cutoffs = {t: float(norm((track.state(t) - target.state(t))[:3])) for t in cutoffs_s}
    kind, time_s = choose_encounter(scan, cutoffs, held_s, settings.hysteresis_m)
    offset = _offset(track, target, dynamics, settings.frame, time_s)

    return Trajectory(
        track,
        flown,
        Encounter(kind, time_s, dynamics.snapshot.mjd_after(time_s), offset),
        clearance.hazards,
        clearance.impact,
        _estimate_errors_m(dynamics, track, burns, settings),
        _energy_drift(integrator, path),
        time.perf_counter() - started_s,
    )


def _energy_drift(integrator: Integrator, path: FlightPath) -> float | None:
    ephemeris = integrator.dynamics.ephemeris
    if not isinstance(ephemeris, IntegratedEphemeris):
        return None
    last = integrator.body_states(path.last_state, path.track.end_s)
    return ephemeris.energy(last) / ephemeris.energy(ephemeris.body_states(0.0)) - 1.0


def _offset(track: Track, target: Track, dynamics: Dynamics, frame: Body, time_s: float) -> Offset:
    return Offset.between(
        track.state(time_s), target.state(time_s), dynamics.track(frame).state(time_s)
    )


def _estimate_errors_m(
    dynamics: Dynamics, track: Track, burns: tuple[Burn, ...], settings: Settings
) -> Floats | None:
    times_s = np.linspace(0.0, track.end_s, _ERROR_SAMPLES)
    tolerance_m = TOLERANCE_M / 30 if settings.engine is Engine.ADAPTIVE else TOLERANCE_M
    try:
        truth = fly_burns(Adaptive(dynamics, tolerance_m, times_s), burns, settings.range_s).track
    except TooManyStepsError:
        return None
    times_s = np.minimum(times_s, truth.end_s)  # it may hit a body a little sooner
    return norm((track.states(times_s) - truth.states(times_s))[:, :3])
