"""An encounter in numbers, with Lagrange MFD's scaling and decimals."""

from collections.abc import Sequence

from textual.content import Content

from lagrange_tui.physics.frames import Offset
from lagrange_tui.physics.prediction import Prediction
from lagrange_tui.physics.timescales import format_date
from lagrange_tui.ui.widgets.readout import MUTED, Fact, table_line
from lagrange_tui.units import format_duration, format_scaled

_ROWS = ("Prograde", "Outward", "Plane Chg", "TOTAL")


def offset_lines(offset: Offset | None, headings: Sequence[str], width: int) -> list[Content]:
    lines = [table_line("", headings, width, MUTED)]
    for index, name in enumerate(_ROWS):
        cells = ["-", "-"]
        if offset:
            cells = [
                format_scaled((*offset.position_m, offset.distance_m)[index], "m"),
                format_scaled((*offset.velocity_m_s, offset.speed_m_s)[index], "m/s"),
            ]
        lines.append(table_line(name, cells, width, "bold" if name == "TOTAL" else ""))
    return lines


def time_facts(prediction: Prediction | None) -> list[Fact]:
    names = ("Enc. MJD", "Enc. Time", "Enc. dTime", "Enc. Type")
    if prediction is None:
        return [(name, "-") for name in names]
    encounter, start_s = prediction.trajectory.encounter, prediction.snapshot.simulation_time_s
    simulation_time = "no simulation clock"
    if start_s is not None:
        simulation_time = format_scaled(start_s + encounter.time_s, "s", 4)
    values = (
        f"{encounter.mjd:.4f} ({format_date(encounter.mjd)[5:]})",
        simulation_time,
        f"{format_scaled(encounter.time_s, 's', 4)} ({format_duration(encounter.time_s)})",
        encounter.type.label,
    )
    return list(zip(names, values, strict=True))
