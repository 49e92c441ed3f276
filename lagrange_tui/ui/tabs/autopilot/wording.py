"""The autopilot's state in words, for the status line and the top of its tab."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

from lagrange_tui.bridge.link import Health
from lagrange_tui.bridge.telemetry import Activity, Outcome, Telemetry
from lagrange_tui.flight.arming import cut_short
from lagrange_tui.flight.cockpit import View
from lagrange_tui.flight.states import State, Switch
from lagrange_tui.ui.session import Level, Notice
from lagrange_tui.units import format_time

if TYPE_CHECKING:
    from lagrange_tui.flight.simulator.pacing import LiveSimulator

OUTDATED_QUESTION = (
    "Orbiter runs the scripts of an earlier release. With those, staging can crash Orbiter, and a"
    " jump of time warp can ruin a burn. To update them, run lagrange-tui install-lua and start"
    " the script again. Arm anyway?"
)
_WORTH_MORE_WARP_WALL_S = 120.0
_ACTIVITIES = {
    Activity.READY: "Deciding what comes next, with time warp held down.",
    Activity.TURNING: "Turning to the burn vector.",
    Activity.ALIGNED: "Aligned with the burn vector.",
    Activity.DRIFTING: "Drifting at high warp. It will turn back in time for the burn.",
    Activity.BURNING: "Burning.",
    Activity.TRIMMING: "Pushing with the translation jets.",
    Activity.MOVING: "Moving the vessel to the target.",
}


def countdown(seconds: float) -> str:
    return f"T{'-' if seconds >= 0 else '+'}{format_time(abs(seconds))}"


def countdown_level(seconds: float) -> Level:
    """Lagrange MFD's countdown changes colour at 30 s and at 10 s."""
    return "error" if seconds <= 10 else "warning" if seconds <= 30 else "primary"


def simulator_badge(simulator: "LiveSimulator | None") -> str:
    if simulator is None:
        return ""
    if simulator.problem or simulator.is_paused:
        return f"SIMULATED {'ended' if simulator.problem else 'paused'}"
    return f"SIMULATED {float(f'{simulator.warp:.1g}'):,g}x"


def mode(view: View) -> str:
    """What there is to do, by Lagrange MFD's names."""
    if view.has_burn_ahead or Switch.ALIGN in view.state.switches:
        return "PLAN"
    return "HOLD" if view.state is State.HOLD or view.is_near_target else "OFF"


def switch_position(view: View, switch: Switch) -> Notice:
    """It reads on or off only once the script has confirmed it."""
    is_wanted = switch in view.state.switches or view.state is State.WATCH
    if switch in view.ordered:
        return Notice("ON", "success") if is_wanted else Notice("STOPPING", "error")
    return Notice("ARMING", "warning") if switch in view.state.switches else Notice("off")


def arming_badge(view: View) -> tuple[str, Level]:
    report, state, seconds = view.telemetry, view.state, view.seconds_to_ignition
    if view.is_stopping and (view.ordered or seconds is not None):
        return "AP STOPPING", "error"
    if report is None or state in (State.OFF, State.MOVE):
        return "", "primary"
    if state is State.HOLD:
        return "AH", "success"
    if report.status.is_lit:
        return f"BURN {report.status.dv_left_m_s or 0:,.1f} m/s", "error"
    switches = state.switches or view.ordered
    name = "AB" if Switch.BURN in switches else "AA" if switches else "AP"
    if order := view.progress.order:
        seconds = report.snapshot.seconds_to(order.ignition_mjd)
    if seconds is None:
        return name, "primary"
    return f"{name} {countdown(seconds)}", countdown_level(seconds)


def bridge_notice(view: View, simulator: "LiveSimulator | None") -> Notice:
    if simulator:
        if view.health is Health.ABSENT:
            return Notice("Simulator starting", "warning")
        warp = "manual warp" if simulator.chosen_warp else "automatic warp"
        state = {Health.LIVE: f"live, {warp}", Health.STOPPED: "ended"}.get(view.health, "paused")
        return Notice(f"Simulator {state}", "warning")
    return {
        Health.ABSENT: Notice("No bridge", "primary"),
        Health.LIVE: Notice("Bridge live", "success"),
        Health.PAUSED: Notice("Bridge paused", "warning"),
        Health.SILENT: Notice("Bridge silent", "warning"),
        Health.STOPPED: Notice("Script stopped", "error"),
    }[view.health]


def advice(view: View, simulator: "LiveSimulator | None", key_of: Callable[[str], str]) -> Notice:
    """What the pilot must do, if anything. It shows on every tab."""
    report, state = view.telemetry, view.state
    if view.is_stopping and view.problem:
        return Notice(f"The autopilot cannot be stopped yet. {view.problem}", "error")
    if report is None or view.health is Health.STOPPED:
        return Notice("")
    status, snapshot = report.status, report.snapshot
    if view.health is not Health.LIVE:
        if simulator or not (state.is_armed or (view.is_stopping and view.ordered)):
            return Notice("")
        return Notice("Orbiter is paused or closed. Unpause it to go on.", "warning")
    if status.is_outdated:
        return Notice("The scripts are out of date: run lagrange-tui install-lua.", "warning")
    if not state.is_armed:
        is_too_fast = (snapshot.warp or 0) > (status.safe_warp or math.inf)
        if is_too_fast and snapshot.nonspherical_gravity and view.has_burn_ahead:
            return Notice("At this warp Orbiter drops forces. Lower it, or arm AA.", "warning")
        return Notice("")
    order, progress = view.progress.order, view.progress
    next_mjd = order.ignition_mjd if order else progress.review_mjd
    wait_s = snapshot.seconds_to(next_mjd or snapshot.mjd)
    is_automatic = simulator and not simulator.chosen_warp
    could_rise = status.pilot_warp < min(status.safe_warp or math.inf, 1e5) / 2
    if could_rise and not is_automatic and wait_s > _WORTH_MORE_WARP_WALL_S * status.pilot_warp:
        how = f"with {key_of('autopilot.faster')}" if simulator else "in Orbiter"
        return Notice(f"Raise time warp {how}. The autopilot lowers it in time.", "warning")
    return Notice("")


def situation(view: View, key_of: Callable[[str], str]) -> Notice:
    """One sentence: what is happening, or else what can be done."""
    report, start = view.telemetry, f"{key_of('autopilot.simulator')} for the simulator"
    if view.problem:
        return Notice(view.problem, "error")
    if report is None or view.health is Health.STOPPED:
        return Notice(f"Fly by hand, press {start}, or run('lagrange') in Orbiter.")
    status = report.status
    if view.is_stopping and status.outcome is Outcome.RUNNING:
        return Notice("Stopping. The script hears of it as soon as it runs.", "warning")
    if view.state is State.WATCH:
        return Notice(
            f"The script has an order from elsewhere. {key_of('autopilot.burn')} disarms it.",
            "warning",
        )
    if view.state.is_armed:
        return Notice(_activity(view, report), "success")
    if view.health is Health.SILENT:
        return Notice(f"Orbiter is paused or closed. Unpause it, or press {start}.")
    if status.outcome is Outcome.FAILED:
        ending = "Stopping the spin." if status.activity is Activity.TURNING else "Thrust was cut."
        return Notice(f"{status.reason} {ending}", "error")
    mission = view.mission
    if view.has_burn_ahead and mission and (number := cut_short(mission, view.record)):
        solve = key_of("transfer.solve")
        return Notice(f"Burn {number} was cut short. {solve} solves for a new plan.", "warning")
    if mode(view) == "PLAN":
        return Notice(f"Standing by. {key_of('autopilot.fly')} arms the whole flight at once.")
    if mode(view) == "HOLD":
        return Notice(f"Standing by at the target. {key_of('autopilot.hold')} holds it there.")
    return Notice("Off: no planned burn is ahead, and the target is over 1,000 km away.")


def _activity(view: View, report: Telemetry) -> str:
    status, progress = report.status, view.progress
    if status.activity is not Activity.WAITING:
        words = _ACTIVITIES.get(status.activity, "Arming.")
        if status.most_throttle < 1 and progress.order and progress.order.engine == "main":
            words += f" The engine is off centre, so it gets {status.most_throttle:.0%} throttle."
        return words
    if progress.order:
        return "Coasting to a small burn, which the jets will make."
    wait_s = report.snapshot.seconds_to(progress.review_mjd or report.snapshot.mjd)
    return f"Coasting. The next check of the course is in {format_time(wait_s)}."
