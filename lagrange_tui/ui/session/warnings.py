"""What the pilot should know of, on every tab."""

from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.hazards import PROXIMITY_ALTITUDE_M, Hazard, HazardKind
from lagrange_tui.physics.prediction import ERROR_WARNING_M, Prediction
from lagrange_tui.physics.settings import Engine
from lagrange_tui.planning.destinations.entry import Entry
from lagrange_tui.planning.plan import Plan, overlap_warning
from lagrange_tui.ui.session.services import Session
from lagrange_tui.ui.session.state import Notice
from lagrange_tui.ui.session.trip import trip_notices
from lagrange_tui.units import format_angle, format_length, format_time

_PARKED = 5.0  # times the proximity altitude, at apoapsis
_TELLING_ERROR = 0.01  # of the distance at the encounter
_URGENCY = ("error", "warning", "primary", "success")


def warnings_of(session: Session) -> list[Notice]:
    """The most urgent first."""
    notices = [*session.problems.values(), *trip_notices(session)]
    if session.prediction:
        notices += _prediction_warnings(session.prediction, session.plan)
    return sorted(notices, key=lambda notice: _URGENCY.index(notice.level))


def _prediction_warnings(prediction: Prediction, plan: Plan) -> list[Notice]:
    trajectory = prediction.trajectory
    hazards = (each for each in trajectory.hazards if _needs_action(each, prediction, plan))
    if isinstance(prediction.settings.target, Entry) and (entry := prediction.entry):
        words = f"Entry in {format_time(entry.time_s)}, at {format_angle(entry.flight_path_rad)}"
        notices = [Notice(words), *(_hazard_notice(h) for h in hazards if h.body is not Body.EARTH)]
    else:
        notices = list(map(_hazard_notice, hazards))
    for flown in trajectory.burns:
        if flown.is_short_of_fuel:
            sizes = f"{flown.delivered_m_s:,.1f} of {flown.burn.total_m_s:,.1f} m/s"
            notices.append(Notice(f"Fuel runs out after {sizes}", "error"))
            break
    burns = (flown.burn for flown in trajectory.burns)
    if overlap := overlap_warning(burns, prediction.snapshot.vessel.propulsion):
        notices.append(Notice(overlap, "warning"))
    is_s4i = prediction.settings.engine is Engine.S4I  # the other's error is past mending
    least_m = max(ERROR_WARNING_M, _TELLING_ERROR * trajectory.encounter.distance_m)
    if is_s4i and trajectory.error_m is not None and trajectory.error_m > least_m:
        error = format_length(trajectory.error_m)
        notices.append(Notice(f"S4I may be {error} off: switch the engine on its tab", "warning"))
    return notices


def _needs_action(hazard: Hazard, prediction: Prediction, plan: Plan) -> bool:
    """Being low is no news in a low orbit, or on a route whose heights the solver has checked."""
    if hazard.kind is not HazardKind.PROXIMITY:
        return True
    orbit, limit_m = prediction.orbit, PROXIMITY_ALTITUDE_M[hazard.body]
    is_parked = orbit.body is hazard.body and orbit.apoapsis_altitude_m < _PARKED * limit_m
    is_solved = prediction.planned is not None and plan.arrival_mjd is not None
    return hazard.time_s > 0 and not (is_parked or is_solved)


def _hazard_notice(hazard: Hazard) -> Notice:
    when = f"in {format_time(hazard.time_s)}" if hazard.time_s > 0 else "now"
    if hazard.kind is HazardKind.PROXIMITY:
        return Notice(f"{hazard.body.label} proximity {when}", "warning")
    what = "RE-ENTRY" if hazard.kind is HazardKind.REENTRY else "IMPACT"
    return Notice(f"{hazard.body.label} {what} {when}", "error")
