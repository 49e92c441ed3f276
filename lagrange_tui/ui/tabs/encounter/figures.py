"""An encounter in numbers."""

import math
from collections.abc import Sequence

from textual.content import Content

from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.events import Event, EventKind
from lagrange_tui.physics.frames import Offset
from lagrange_tui.physics.osculating import Orbit, orbit_at
from lagrange_tui.physics.timescales import format_date
from lagrange_tui.planning.destinations.about_body import BodyTarget
from lagrange_tui.planning.destinations.entry import Entry
from lagrange_tui.ui.session import Session
from lagrange_tui.ui.session.numbers import Numbers
from lagrange_tui.ui.widgets.readout import MUTED, Fact, fact_lines, table_line
from lagrange_tui.units import format_angle

_ROWS = ("Prograde", "Outward", "Plane Chg", "TOTAL")


def offset_lines(
    numbers: Numbers, offset: Offset | None, headings: Sequence[str], width: int
) -> list[Content]:
    lines = [table_line("", headings, width, MUTED)]
    for index, name in enumerate(_ROWS):
        cells = ["-", "-"]
        if offset:
            cells = [
                numbers.length((*offset.position_m, offset.distance_m)[index]),
                numbers.speed((*offset.velocity_m_s, offset.speed_m_s)[index]),
            ]
        lines.append(table_line(name, cells, width, "bold" if name == "TOTAL" else ""))
    return lines


def outcome_lines(session: Session, width: int) -> list[Content]:
    """The offset at the encounter or, for a target about a body, the figures to tune by hand."""
    prediction, numbers = session.prediction, session.numbers
    if prediction is None or not isinstance(target := prediction.settings.target, BodyTarget):
        offset = prediction.trajectory.encounter.offset if prediction else None
        return offset_lines(numbers, offset, ("Enc. Pos.", "Enc. Vel."), width)

    def lowest(body: Body) -> Event | None:
        kinds = (EventKind.PERIAPSIS, EventKind.IMPACT)
        passes = [e for e in prediction.events if e.body is body and e.kind in kinds]
        since_s = max(
            [b.cutoff_s for b in prediction.trajectory.burns if body is Body.EARTH], default=0
        )
        return min(
            (e for e in passes if e.time_s >= since_s), key=lambda e: e.altitude_m, default=None
        )

    def height(event: Event | None) -> str:
        is_impact = event and event.kind is EventKind.IMPACT
        return "impact" if is_impact else numbers.length(event.altitude_m) if event else "-"

    if isinstance(target, Entry):
        entry = prediction.entry
        facts: list[Fact] = [
            ("Perilune", height(lowest(Body.MOON))),
            ("Entry angle", format_angle(entry.flight_path_rad) if entry else "misses the air"),
            ("Wanted", format_angle(math.radians(target.angle_deg))),
            ("Entry speed", numbers.speed(entry.speed_m_s) if entry else "-"),
            ("Inclination", format_angle(entry.inclination_rad))
            if entry
            else ("Perigee", height(lowest(Body.EARTH))),
        ]
        return fact_lines(facts, width, width)
    path = prediction.trajectory
    time_s = max([path.encounter.time_s, *(b.cutoff_s for b in path.burns)])
    if path.burns and session.plan.arrival_mjd:
        time_s = path.burns[-1].cutoff_s
    return orbit_lines(
        numbers, orbit_at(path.track, prediction.dynamics, time_s, target.body), width
    )


def orbit_lines(numbers: Numbers, orbit: Orbit, width: int) -> list[Content]:
    is_bound = math.isfinite(orbit.period_s)
    facts: list[Fact] = [
        ("Altitude", numbers.length(orbit.altitude_m)),
        ("Periapsis", numbers.length(orbit.periapsis_altitude_m)),
        ("Apoapsis", numbers.length(orbit.apoapsis_altitude_m) if is_bound else "escapes"),
        ("Inclination", format_angle(orbit.inclination_rad)),
        ("Speed", numbers.speed(orbit.speed_m_s)),
    ]
    return fact_lines(facts, width, width)


def time_facts(session: Session) -> list[Fact]:
    prediction, numbers = session.prediction, session.numbers
    names = ("Enc. MJD", "Enc. Time", "Enc. dTime", "Enc. Type")
    if prediction is None:
        return [(name, "-") for name in names]
    encounter, start_s = prediction.trajectory.encounter, prediction.snapshot.simulation_time_s
    simulation_time = "no simulation clock"
    if start_s is not None:
        simulation_time = numbers.time(start_s + encounter.time_s)
    values = (
        f"{encounter.mjd:.4f} ({format_date(encounter.mjd)[5:]})",
        simulation_time,
        numbers.time(encounter.time_s),
        encounter.type.label,
    )
    return list(zip(names, values, strict=True))
