"""The next burn, the hold and the attitude, in numbers."""

import math

from textual.content import Content

from lagrange_tui.bridge.telemetry import Attitude
from lagrange_tui.flight.cockpit import View
from lagrange_tui.flight.holding import fuel_kg
from lagrange_tui.flight.orders import Order, as_predicted
from lagrange_tui.physics.burns import fuel_needed_kg
from lagrange_tui.physics.frames import Offset
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.planning.plan import SMALLEST_BURN_M_S
from lagrange_tui.planning.station_keeping import HOLD_RADIUS_M
from lagrange_tui.ui.session import Session
from lagrange_tui.ui.session.numbers import Numbers
from lagrange_tui.ui.tabs.autopilot.wording import countdown, countdown_level
from lagrange_tui.ui.widgets.readout import MUTED, Fact
from lagrange_tui.units import format_time

_ALIGNED_DEG = 0.05
_COUNTDOWN_STYLES = {"warning": "bold $text-warning", "error": "bold reverse $text-error"}


def next_order(session: Session, view: View) -> Order | None:
    """What the autopilot has been given, or else the plan's next burn as it would go by hand."""
    prediction = session.prediction
    if view.progress.order or prediction is None or prediction.planned is None:
        return view.progress.order
    burns = (f for f in prediction.planned.burns if f.burn.total_m_s >= SMALLEST_BURN_M_S)
    flown = next(burns, None)
    return as_predicted(flown, prediction.dynamics) if flown else None


def burn_facts(order: Order, snapshot: Snapshot, view: View) -> list[Fact]:
    burn, status = order.burn, view.telemetry.status if view.telemetry else None
    seconds = snapshot.seconds_to(order.ignition_mjd)
    left_m_s = burn.total_m_s
    if status and status.is_lit and order is view.progress.order and status.dv_left_m_s is not None:
        left_m_s = status.dv_left_m_s
    x, y, z = order.dv_m_s
    longitude, latitude = math.atan2(y, x) % math.tau, math.atan2(z, math.hypot(x, y))
    outward = math.atan2(burn.outward_m_s, burn.prograde_m_s)
    plane = math.atan2(burn.plane_m_s, math.hypot(burn.outward_m_s, burn.prograde_m_s))
    duration = "thrust unknown"
    if order.duration_s:
        duration = f"{order.duration_s:,.2f} s" + " on jets" * (order.engine == "jets")
    return [
        ("Ignition", countdown(seconds), _COUNTDOWN_STYLES.get(countdown_level(seconds), "bold")),
        ("Ignition MJD", f"{order.ignition_mjd:.6f}"),
        ("Duration", duration),
        ("dV remaining", f"{left_m_s:,.3f} m/s", "bold"),
        _fuel_fact(snapshot, left_m_s),
        ("Ecliptic", f"lon {math.degrees(longitude):.2f}° lat {math.degrees(latitude):z.2f}°"),
        ("Off pro", f"{math.degrees(outward):z.2f}° out {math.degrees(plane):z.2f}° plc"),
        ("", ""),
        (f"TransX, about {burn.frame.label}", ""),
        ("Man. date", f"{burn.mjd:.6f}"),
        ("Prograde", f"{burn.prograde_m_s:z,.3f} m/s"),
        ("Outward", f"{burn.outward_m_s:z,.3f} m/s"),
        ("Plane Chg", f"{burn.plane_m_s:z,.3f} m/s"),
    ]


def _fuel_fact(snapshot: Snapshot, dv_m_s: float) -> Fact:
    engine = snapshot.vessel.propulsion
    if engine is None:
        return ("Fuel", "-")
    needed_kg = fuel_needed_kg(dv_m_s, engine)
    style = "bold $text-error" if needed_kg > engine.fuel_kg else ""
    return ("Fuel", f"needs {needed_kg:,.1f} of {engine.fuel_kg:,.0f} kg", style)


def hold_facts(numbers: Numbers, now: Offset | None, snapshot: Snapshot, view: View) -> list[Fact]:
    """How the vessel stands to the target and, in a hold, what that costs."""
    engine = snapshot.vessel.propulsion
    facts: list[Fact] = [
        ("Distance", numbers.length(now.distance_m) if now else "-", "bold"),
        ("Speed", numbers.speed(now.speed_m_s) if now else "-"),
        ("Fuel", f"{engine.fuel_kg:,.1f} kg" if engine else "-"),
    ]
    hold, report = view.progress.hold, view.telemetry
    if report:
        facts.append(("Jet fuel", f"{report.status.jet_fuel_kg:,.2f} kg"))
    if not (hold and report):
        return facts
    measured = hold.measured_m_s_per_year(snapshot.mjd)
    return [
        *facts,
        ("", ""),
        ("Allowed distance", numbers.length(HOLD_RADIUS_M)),
        ("Held for", format_time(-snapshot.seconds_to(hold.start_mjd))),
        ("Burns", f"{hold.burns:,}"),
        ("dV used", f"{hold.dv_m_s:,.3f} m/s"),
        ("Fuel used", f"{hold.first_fuel_kg - fuel_kg(snapshot, report.status):z,.3f} kg"),
        ("", ""),
        ("Cost a year, expected", f"{hold.expected_m_s_per_year:,.2f} m/s", "bold"),
        ("At the rate so far", "-" if measured is None else f"{measured:,.2f} m/s"),
    ]


def attitude_lines(attitude: Attitude | None, order: Order | None, width: int) -> list[Content]:
    errors_rad = order.errors_rad(attitude) if order and attitude else None
    lines = [_attitude_line("", "To turn", "Rate", width, MUTED)]
    for index, name in enumerate(("Pitch up", "Yaw left", "Bank right")):
        error, style = "-", ""
        if errors_rad:
            error_deg = math.degrees(errors_rad[index])
            error = f"{error_deg:z.3f}°"
            style = "$text-success" if abs(error_deg) < _ALIGNED_DEG else ""
        rate = f"{math.degrees(attitude.rates_rad_s[index]):z.3f}°/s" if attitude else "-"
        lines.append(_attitude_line(name, error, rate, width, style))
    return lines


def _attitude_line(name: str, error: str, rate: str, width: int, style: str) -> Content:
    figures = f"{error:>11}{rate:>13}"
    return Content.assemble((name.ljust(width - len(figures)), MUTED), (figures, style))
