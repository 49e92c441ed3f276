"""A prediction as a table to read, and as JSON."""

import math
from collections.abc import Iterator

from lagrange_tui.cli.output import print_table
from lagrange_tui.formats.dates import describe_mjd
from lagrange_tui.formats.event_table import HEADINGS, event_rows, orbit_facts
from lagrange_tui.formats.reading import Reading
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.burns import FlownBurn
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.events import Event, list_events
from lagrange_tui.physics.forces import Bodies, Forces
from lagrange_tui.physics.frames import Offset, norm
from lagrange_tui.physics.hazards import HazardKind
from lagrange_tui.physics.osculating import Orbit
from lagrange_tui.physics.prediction import Prediction
from lagrange_tui.physics.settings import Engine
from lagrange_tui.units import format_length, format_speed, format_time

_HAZARD_WORDS = {
    HazardKind.PROXIMITY: "Close to",
    HazardKind.REENTRY: "Re-entry at",
    HazardKind.IMPACT: "Impact on",
}


def summary(prediction: Prediction, reading: Reading) -> dict[str, object]:
    snapshot, settings, trajectory = prediction.snapshot, prediction.settings, prediction.trajectory
    start, encounter, end = (
        snapshot.vessel.state - snapshot.earth,
        trajectory.encounter,
        trajectory.end,
    )
    return {
        "snapshot_mjd": snapshot.mjd,
        "vessel": snapshot.vessel.name,
        "target": settings.target.name,
        "frame": settings.frame.value,
        "engine": settings.engine.value,
        "range_s": settings.range_s,
        "now": {"position_m": start.position_m, "velocity_m_s": start.velocity_m_s}
        | _offset(prediction.now),
        "burns": [_burn(flown) for flown in trajectory.burns],
        "encounter": {"type": encounter.type.value, "mjd": encounter.mjd}
        | _offset(encounter.offset),
        "end": {
            "mjd": snapshot.mjd_after(trajectory.track.end_s),
            "position_m": end.position_m,
            "velocity_m_s": end.velocity_m_s,
            "impact": trajectory.impact.label if trajectory.impact else None,
            "from_recorded_m": _from_recorded_m(prediction, reading),
        },
        "warnings": [
            {"body": hazard.body.label, "kind": hazard.kind.value, "mjd": hazard.mjd}
            for hazard in trajectory.hazards
        ],
        "orbit": _orbit(prediction.orbit),
        "events": [_event(event) for event in prediction.events],
        "recorded_events": [_event(event) for event in _recorded_events(prediction, reading)],
        "estimated_error_m": trajectory.error_m,
        "model": prediction.dynamics.model.title,
        "notes": tuple(dict.fromkeys(reading.notes + prediction.notes)),
    }


def _offset(offset: Offset) -> dict[str, object]:
    return {
        "distance_m": offset.distance_m,
        "speed_m_s": offset.speed_m_s,
        "offset_m": offset.position_m,
        "offset_velocity_m_s": offset.velocity_m_s,
    }


def _figures(at: Event | Orbit) -> dict[str, object]:
    return {
        "body": at.body.label,
        "altitude_m": at.altitude_m,
        "speed_m_s": at.speed_m_s,
        "flight_path_deg": math.degrees(at.flight_path_rad),
        "inclination_deg": math.degrees(at.inclination_rad),
    }


def _event(event: Event) -> dict[str, object]:
    return {"kind": event.kind.value, "mjd": event.mjd} | _figures(event)


def _orbit(orbit: Orbit) -> dict[str, object]:
    is_closed = math.isfinite(orbit.period_s)
    return _figures(orbit) | {
        "periapsis_altitude_m": orbit.periapsis_altitude_m,
        "apoapsis_altitude_m": orbit.apoapsis_altitude_m if is_closed else None,
        "period_s": orbit.period_s if is_closed else None,
    }


def _recorded_events(prediction: Prediction, reading: Reading) -> tuple[Event, ...]:
    """Those of a table's own path within the range, among the real bodies."""
    snapshot, range_s = prediction.snapshot, prediction.settings.range_s
    track = reading.recorded and reading.recorded.track(snapshot.mjd, 0.0, range_s)
    if not (reading.recorded and track):
        return ()
    end_s = min(range_s, track.end_s)
    real = Forces(bodies=Bodies.JPL, ephemeris=reading.recorded.ephemeris)
    return list_events(track.until(end_s), Dynamics(snapshot, end_s, real))


def _burn(flown: FlownBurn) -> dict[str, object]:
    return {
        "mjd": flown.burn.mjd,
        "dv_m_s": flown.burn.dv_m_s,
        "frame": flown.burn.frame.value,
        "duration_s": flown.duration_s,
        "fuel_kg": float(flown.fuel_kg),
        "delivered_m_s": flown.delivered_m_s,
        "short_of_fuel": bool(flown.is_short_of_fuel),
    }


def _from_recorded_m(prediction: Prediction, reading: Reading) -> float | None:
    """How far the path ends from a table's own, where the table reaches that far."""
    track = prediction.trajectory.track
    end_mjd = prediction.snapshot.mjd_after(track.end_s)
    if reading.recorded is None or not reading.recorded.covers(end_mjd):
        return None
    return float(norm((reading.recorded.states(end_mjd)[0] - track.state(track.end_s))[:3]))


def print_report(prediction: Prediction, reading: Reading) -> None:
    encounter = prediction.trajectory.encounter
    print_table([*_facts(prediction, reading), ()])
    print_table(
        [
            (f"From the target, {prediction.settings.frame.label} axes", *_AXES),
            *_offset_rows("Now", prediction.now),
            *_offset_rows("At the encounter", encounter.offset),
        ],
        align="<>>>>",
    )
    recorded = _recorded_events(prediction, reading)
    for heading, events in (("Event", prediction.events), ("Recorded", recorded)):
        if events:
            print_table([(), (heading, *HEADINGS[1:]), *event_rows(events)], align="<>><>>>>")


_AXES = ("Prograde", "Outward", "Plane", "Total")


def _offset_rows(label: str, offset: Offset) -> Iterator[tuple[str, ...]]:
    yield label, *(format_length(part) for part in (*offset.position_m, offset.distance_m))
    yield "", *(format_speed(part) for part in (*offset.velocity_m_s, offset.speed_m_s))


def _facts(prediction: Prediction, reading: Reading) -> Iterator[tuple[str, str]]:
    snapshot, trajectory = prediction.snapshot, prediction.trajectory

    def moment(time_s: float) -> str:
        return f"{describe_mjd(snapshot.mjd_after(time_s))}, in {format_time(time_s)}"

    name = snapshot.vessel.name
    yield "Start", describe_mjd(snapshot.mjd) + ("" if name == "Vessel" else f", {name}")
    yield "Target", prediction.settings.target.title
    yield "Model", _model(prediction)
    facts = ", ".join(f"{name.lower()} {text}" for name, text in orbit_facts(prediction.orbit))
    yield f"{prediction.orbit.body.label} orbit", facts
    for number, flown in enumerate(trajectory.burns, 1):
        yield f"Burn {number}", moment(flown.time_s)
        yield "", _burn_size(flown)
    yield "Encounter", moment(trajectory.encounter.time_s)
    distance = format_length(trajectory.encounter.distance_m)
    speed = format_speed(trajectory.encounter.speed_m_s)
    yield "", f"{distance} at {speed} ({trajectory.encounter.type.label})"
    yield "End", moment(trajectory.track.end_s)
    if (miss_m := _from_recorded_m(prediction, reading)) is not None:
        yield "", f"{format_length(miss_m)} from the recorded path"
    if trajectory.error_m is not None:
        yield "Error", f"about {format_length(trajectory.error_m)} from the integration"
    for warning in warnings(prediction):
        yield "Warning", warning


def warnings(prediction: Prediction) -> Iterator[str]:
    for hazard in prediction.trajectory.hazards:
        body = hazard.body.noun
        when = f"in {format_time(hazard.time_s)}" if hazard.time_s > 0 else "now"
        yield f"{_HAZARD_WORDS[hazard.kind]} {body} {when} (MJD {hazard.mjd:.6f})"
    for number, flown in enumerate(prediction.trajectory.burns, 1):
        if flown.is_short_of_fuel:
            yield (
                f"Burn {number} runs out of fuel at {flown.delivered_m_s:,.1f}"
                f" of {flown.burn.total_m_s:,.1f} m/s"
            )


def _burn_size(flown: FlownBurn) -> str:
    parts = ", ".join(f"{part:z.3f}" for part in flown.burn.dv_m_s)
    axes = "" if flown.burn.frame is Body.EARTH else f" on {flown.burn.frame.label} axes"
    cost = f", {format_time(flown.duration_s)}, {flown.fuel_kg:,.1f} kg"
    return f"{flown.burn.total_m_s:.3f} m/s ({parts}){axes}{cost if flown.duration_s else ''}"


def _model(prediction: Prediction) -> str:
    settings = prediction.settings
    engine = f"S4I at {settings.step_s:g} s" if settings.engine is Engine.S4I else "Adaptive"
    return f"{engine}; {prediction.dynamics.model.title}"
