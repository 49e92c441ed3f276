"""An encounter in numbers."""

from collections.abc import Sequence

from textual.content import Content

from lagrange_tui.physics.frames import Offset
from lagrange_tui.physics.timescales import format_date
from lagrange_tui.ui.session import Session
from lagrange_tui.ui.session.numbers import Numbers
from lagrange_tui.ui.widgets.readout import MUTED, Fact, table_line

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
