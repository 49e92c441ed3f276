"""The orbit, the cursor and the events in numbers, beside a plot or under it."""

from textual.content import Content

from lagrange_tui.formats.event_table import HEADINGS, event_cells, orbit_facts
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.osculating import SURFACE_M, Orbit, orbit_at
from lagrange_tui.physics.timescales import format_date
from lagrange_tui.planning.destinations.about_body import BodyTarget
from lagrange_tui.ui.plot.cursor import is_under_cursor, named_events
from lagrange_tui.ui.plot.paths import aimed_entry
from lagrange_tui.ui.session import Session
from lagrange_tui.ui.widgets.readout import MUTED, Fact, fact_lines
from lagrange_tui.ui.widgets.wording import target_label
from lagrange_tui.units import format_angle

_SHORT_NAMES = ("Pe", "Ap", "Inc", "Period")


def _orbit(session: Session) -> Orbit:
    prediction = session.require_prediction()
    if not session.cursor_s:
        return prediction.orbit
    return orbit_at(prediction.trajectory.track, prediction.dynamics, session.cursor_s)


def _from_target(session: Session, orbit: Orbit) -> tuple[str, str, str]:
    """A name, a distance and a speed. For a target about a body, it is the other of the two."""
    prediction, time_s = session.require_prediction(), session.cursor_s
    name, track = target_label(prediction.settings.target, 8), prediction.target_track
    if isinstance(prediction.settings.target, BodyTarget):
        other = Body.MOON if orbit.body is Body.EARTH else Body.EARTH
        name, track = other.label, prediction.dynamics.track(other)
    offset = prediction.trajectory.track.state(time_s) - track.state(time_s)
    distance_m, speed_m_s = norm(offset.reshape(2, 3)).tolist()
    return name, session.numbers.length(distance_m), session.numbers.speed(speed_m_s)


def outcome_words(session: Session) -> tuple[str, str, str, str]:
    """What the path comes to: its name, the figure that matters, the speed, and how soon."""
    prediction, numbers = session.require_prediction(), session.numbers
    target, encounter = prediction.settings.target, prediction.trajectory.encounter
    if entry := aimed_entry(prediction):
        angle = format_angle(entry.flight_path_rad)
        return "Entry", angle, numbers.speed(entry.speed_m_s), numbers.time(entry.time_s)
    name, distance_m = "Enc.", encounter.distance_m
    if isinstance(target, BodyTarget):
        name, distance_m = "Alt.", distance_m - SURFACE_M[target.body]
    speed, wait = numbers.speed(encounter.speed_m_s), numbers.time(encounter.time_s)
    return name, numbers.length(distance_m), speed, wait


def moment_title(session: Session) -> str:
    if not session.cursor_s:
        return "Now"
    names = (name for name, event in named_events(session) if is_under_cursor(session, event))
    return f"{next(names, 'Cursor')} in {session.numbers.time(session.cursor_s)}"


def moment_lines(session: Session, width: int) -> list[Content]:
    """At the cursor: how the vessel stands, and the orbit that it is on."""
    if (prediction := session.prediction) is None:
        return []
    numbers, orbit = session.numbers, _orbit(session)
    target, distance, speed = _from_target(session, orbit)
    facts: list[Fact] = [
        ("Date (TDB)", format_date(prediction.snapshot.mjd_after(session.cursor_s))),
        (f"From {target}", f"{distance}, {speed}"),
        (
            f"Over {orbit.body.noun}",
            f"{numbers.length(orbit.altitude_m)}, {numbers.speed(orbit.speed_m_s)}",
        ),
        ("Climb", format_angle(orbit.flight_path_rad)),
        *orbit_facts(orbit, numbers.length, numbers.time),
    ]
    return fact_lines(facts, width, width)


def moment_line(session: Session, width: int) -> list[Content]:
    """The same on one line: the orbit while the cursor rests, and else the place."""
    if session.prediction is None:
        return [Content()]
    numbers, orbit = session.numbers, _orbit(session)
    if session.cursor_s:
        line = Content.styled(f" {moment_title(session)}", "bold")
        target, distance, _ = _from_target(session, orbit)
        place = f"{numbers.length(orbit.altitude_m)}, {numbers.speed(orbit.speed_m_s)}"
        facts = [(orbit.body.label, place), (target, distance)]
        facts.append(("Inc", format_angle(orbit.inclination_rad)))
    else:
        line = Content.styled(f" {orbit.body.label} orbit", "bold")
        texts = (text for _, text in orbit_facts(orbit, numbers.length, numbers.time))
        facts = list(zip(_SHORT_NAMES, texts, strict=True))
    for name, text in facts:
        longer = Content.assemble(line, (f"  {name} ", MUTED), text)
        line = longer if longer.cell_length <= width else line
    return [line]


def event_lines(session: Session, width: int, height: int) -> list[Content]:
    """As many columns as fit, and the rows round the cursor."""
    numbers, events = session.numbers, named_events(session)
    if not events:
        return [Content.styled("None within the range.", MUTED)]
    room, cursor_s = height - 1, session.cursor_s
    past = sum(event.time_s < cursor_s for _, event in events)
    first = max(min(past - room // 2, len(events) - room), 0)
    shown = events[first : first + room]
    rows: list[tuple[str, ...]] = [HEADINGS]
    rows += [(n, *event_cells(e, numbers.length, numbers.speed, numbers.time)) for n, e in shown]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    columns = [0]
    for column in (1, 4, 3, 5, 7, 6, 2):  # by their worth
        if sum(widths[each] + 1 for each in columns) + widths[column] > width:
            break
        columns.append(column)
    gap = min((width - sum(widths[each] for each in columns)) // max(len(columns) - 1, 1), 6)
    styles = [MUTED, *("bold $highlight" * is_under_cursor(session, e) for _, e in shown)]
    return [
        Content.styled(
            row[0].ljust(widths[0])
            + "".join(row[c].rjust(widths[c] + gap) for c in sorted(columns[1:])),
            style,
        )
        for row, style in zip(rows, styles, strict=True)
    ]
