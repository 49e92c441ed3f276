"""The time cursor: moving it, what is under it, and a burn there."""

from lagrange_tui.errors import InputError
from lagrange_tui.formats.event_table import HEADINGS, event_cells, event_names
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.events import Event
from lagrange_tui.planning import editing
from lagrange_tui.ui.places.tab import Tab
from lagrange_tui.ui.plot.orbit_chart import OrbitChart
from lagrange_tui.ui.session import Session
from lagrange_tui.ui.widgets.dialogs import Choice, ChoiceDialog

_STEPS = 100
_SAME_TIME_S = 0.01  # the cursor is kept as an MJD


def named_events(session: Session) -> list[tuple[str, Event]]:
    """The burns have the numbers that the Plan tab gives them."""
    events = session.prediction.events if session.prediction else ()
    numbers = {burn.id: number for number, burn in enumerate(session.plan.burns, 1)}
    first = next((numbers.get(event.burn.burn.id, 1) for event in events if event.burn), 1)
    return list(zip(event_names(events, first), events, strict=True))


def is_under_cursor(session: Session, event: Event) -> bool:
    return abs(event.time_s - session.cursor_s) < _SAME_TIME_S


def step(tab: Tab, sign: int) -> None:
    """It stops at any event on the way."""
    session, chart = tab.session, tab.chart
    step_s = sign * session.require_prediction().trajectory.track.end_s / _STEPS
    step_s = (
        chart.cursor_step_s(step_s) if isinstance(chart, OrbitChart) else step_s / chart.camera.zoom
    )
    stops_s = [session.cursor_s + step_s, *_events_ahead_s(session, sign)]
    session.move_cursor(min(stops_s, key=lambda time_s: sign * time_s))


def jump(session: Session, sign: int) -> None:
    """To the next event that way, or else to the end of the path."""
    end_s = session.require_prediction().trajectory.track.end_s if sign > 0 else 0.0
    session.move_cursor(min([end_s, *_events_ahead_s(session, sign)], key=lambda t: sign * t))


def _events_ahead_s(session: Session, sign: int) -> list[float]:
    times_s = (event.time_s for event in session.require_prediction().events)
    return [time_s for time_s in times_s if sign * (time_s - session.cursor_s) > _SAME_TIME_S]


def add_burn(session: Session) -> None:
    if not session.cursor_s:
        key = session.key_of("cursor.later")
        raise InputError("The cursor is at the present.", fix=f"Move it along the path with {key}")
    mjd = session.require_prediction().snapshot.mjd_after(session.cursor_s)
    burn = Burn(mjd, frame=session.settings.frame)
    ids = [each.id for each in session.plan.burns]
    if burn.id in ids:  # it was added here before
        session.select_burn(ids.index(burn.id))
    else:
        plan, index = editing.with_burn(session.plan, burn, None)
        session.edit_plan(plan, armed=session.is_armed or not ids, selected=index)
    session.go_to("plan")


def choose_event(session: Session) -> None:
    session.require_prediction()
    numbers, events = session.numbers, named_events(session)
    if not events:
        raise InputError("Nothing happens within the range.", fix="Lengthen it on the S4I tab.")
    rows = [event_cells(e, numbers.length, numbers.speed, numbers.time) for _, e in events]
    # Without the MJD, a row fits 80 columns.
    rows = [(row[0], *row[2:]) for row in (HEADINGS[1:], *rows)]
    widths = [max(map(len, column)) + 1 for column in zip(*rows, strict=True)]
    heading, *details = ("".join(map(str.rjust, row, widths)) for row in rows)
    choices = [
        Choice(e.time_s, name, text) for (name, e), text in zip(events, details, strict=True)
    ]
    indent = " " * (max(len(name) for name, _ in events) + 2)
    current = next((e.time_s for _, e in events if is_under_cursor(session, e)), None)
    dialog = ChoiceDialog(
        "Events", choices, session.move_cursor, current=current, heading=indent + heading
    )
    session.open(dialog.add_class("-table"))
