"""Where the vessel is in its trip: on the pad, climbing, under way or arrived."""

import math
from collections.abc import Iterator

from lagrange_tui.physics.burns import dv_available_m_s
from lagrange_tui.planning.destinations.entry import Entry
from lagrange_tui.planning.record import Ending
from lagrange_tui.ui.session.services import Session
from lagrange_tui.ui.session.state import Notice
from lagrange_tui.units import DAY_S, format_time

_ASCENT_S = 1800.0
_SOON_S = 60.0


def trip_notices(session: Session) -> Iterator[Notice]:
    snapshot, plan, target = session.snapshot, session.plan, session.settings.target
    if snapshot is None:
        return
    window, solve_key = session.launch_window, session.key_of("transfer.solve")
    wait_s = snapshot.seconds_to(window.mjd) if window else 0.0
    if snapshot.vessel.landing and window:
        when = f"in {format_time(wait_s)}" if wait_s >= 0 else f"was {format_time(-wait_s)} ago"
        text = f"Lift-off {when}, heading {math.degrees(window.heading_rad):.1f}°."
        if not session.is_simulating:
            text += f" {session.key_of('autopilot.simulator')} simulates from the parking orbit."
        yield Notice(text, "warning" if wait_s < _SOON_S else "primary")
    elif snapshot.vessel.landing:
        yield Notice(f"Landed {snapshot.vessel.landing}. {solve_key} finds launch windows.")
    elif window and abs(wait_s) < _ASCENT_S and not plan.burns and session.is_simulating:
        yield Notice(f"In the parking orbit. {solve_key} solves for the transfer.")
    elif window and abs(wait_s) < _ASCENT_S and not plan.burns:
        left_m_s, error_deg = (
            window.leftward_m_s(snapshot),
            math.degrees(window.plane_error_rad(snapshot)),
        )
        drift = f"{abs(left_m_s):,.0f} m/s to the {'left' if left_m_s > 0 else 'right'}"
        yield Notice(f"Plane error {error_deg:.2f}°, moving {drift}. In orbit, {solve_key} solves.")
    has_arrived = plan.target == target.name and (plan.arrival_mjd or math.inf) <= snapshot.mjd
    is_burning = any(lit.ending is Ending.LIT for lit in map(session.flown, plan.burns) if lit)
    if has_arrived and not (isinstance(target, Entry) or session.unflown_plan.burns or is_burning):
        yield Notice(
            f"Arrived. {session.key_of('transfer.next')}: hold, go on or go home.", "success"
        )


def has_just_launched(session: Session) -> bool:
    """By a launch window, whose plane suits a departure in the first day or two."""
    window, snapshot = session.launch_window, session.snapshot
    return bool(window and snapshot and abs(snapshot.seconds_to(window.mjd)) < DAY_S)


def spare_fuel(session: Session) -> str:
    """Whether the fuel is enough for the burns still to come. It is empty if that is not known."""
    snapshot = session.snapshot
    if snapshot is None or (engine := snapshot.vessel.propulsion) is None:
        return ""
    needed_m_s = sum(b.total_m_s for b in session.unflown_plan.burns if b.mjd >= snapshot.mjd)
    spare_m_s = dv_available_m_s(engine) - needed_m_s
    return f"fuel {abs(spare_m_s):,.0f} m/s {'SHORT' if spare_m_s < 0 else 'to spare'}"
