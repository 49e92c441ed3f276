"""What the pilot should know of, on every tab."""

from lagrange_tui.physics.hazards import Hazard, HazardKind
from lagrange_tui.physics.prediction import ERROR_WARNING_M, Prediction
from lagrange_tui.planning.plan import overlap_warning
from lagrange_tui.ui.session.state import Notice, SharedState
from lagrange_tui.units import format_duration, format_scaled

_URGENCY = ("error", "warning", "primary", "success")


def warnings_of(session: SharedState) -> list[Notice]:
    """The most urgent first."""
    notices = list(session.problems.values())
    if session.prediction:
        notices += _prediction_warnings(session.prediction)
    return sorted(notices, key=lambda notice: _URGENCY.index(notice.level))


def _prediction_warnings(prediction: Prediction) -> list[Notice]:
    trajectory = prediction.trajectory
    notices = [_hazard_notice(hazard) for hazard in trajectory.hazards]
    for flown in trajectory.burns:
        if flown.is_short_of_fuel:
            sizes = f"{flown.delivered_m_s:,.1f} of {flown.burn.total_m_s:,.1f} m/s"
            notices.append(Notice(f"Fuel runs out after {sizes}", "error"))
            break
    burns = (flown.burn for flown in trajectory.burns)
    if overlap := overlap_warning(burns, prediction.snapshot.vessel.propulsion):
        notices.append(Notice(overlap, "warning"))
    if trajectory.error_m is not None and trajectory.error_m > ERROR_WARNING_M:
        error = format_scaled(trajectory.error_m, "m", 0)
        notices.append(Notice(f"Prediction may be {error} off: see S4I", "warning"))
    return notices


def _hazard_notice(hazard: Hazard) -> Notice:
    when = f"in {format_duration(hazard.time_s)}" if hazard.time_s > 0 else "now"
    if hazard.kind is HazardKind.PROXIMITY:
        return Notice(f"{hazard.body.label} proximity {when}", "warning")
    what = "RE-ENTRY" if hazard.kind is HazardKind.REENTRY else "IMPACT"
    return Notice(f"{hazard.body.label} {what} {when}", "error")
