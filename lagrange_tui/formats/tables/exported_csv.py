"""Reads back the CSV that `export` writes, or a table of the user's own with those columns."""

import re
from pathlib import Path

from lagrange_tui.errors import InputError, blaming, require_known_version
from lagrange_tui.formats.path_file import PathFile
from lagrange_tui.formats.reading import File
from lagrange_tui.formats.tables.basis import Basis
from lagrange_tui.formats.tables.cells import (
    cell_values,
    miscounted_row,
    numbered_lines,
    require_whole_ending,
    split_cells,
)
from lagrange_tui.formats.tables.segments import Rows
from lagrange_tui.formats.tables.table_path import table_file
from lagrange_tui.text import printable
from lagrange_tui.units import DAY_S

VERSION = 1
STATE_COLUMNS = ("x_m", "y_m", "z_m", "vx_m_s", "vy_m_s", "vz_m_s")

_MJD_SLACK_S = 1e-3
_TIME_COLUMN = re.compile(r"\bmjd[_ -]tdb\b", re.IGNORECASE)


def parse_exported_csv(text: str, file: File, ephemeris: Path | None) -> PathFile:
    lines = (pair for pair in numbered_lines(text) if pair[1].strip(' \t,;"'))
    number, heading = next((pair for pair in lines if _TIME_COLUMN.search(pair[1])), (1, ""))
    separator = next((mark for mark in ";\t|" if mark in heading), ",")
    names = [
        re.sub(r"[\s-]+", "_", name.strip().lower()) for name in split_cells(heading, separator)
    ]
    if missing := [name for name in ("mjd_tdb", *STATE_COLUMNS) if name not in names]:
        fix = "Keep the columns that `lagrange-tui export` writes."
        raise InputError(f"It lacks the column {missing[0]}.", fix=fix, file=file, line=number)
    columns = [names.index(name) for name in ("mjd_tdb", *STATE_COLUMNS)]
    clock = names.index("time_s") if "time_s" in names else None
    rows, start_mjd = Rows("Vessel", Basis("Earth")), None
    last_cells = ("", "")
    for number, line in lines:
        cells = split_cells(line, separator)
        if line == heading:
            continue
        if len(cells) <= max(*columns, clock or 0) or "".join(cells[len(names) :]).strip():
            raise miscounted_row(cells, names, file, number)
        mjd, *state = cell_values([cells[column] for column in columns], file, number)
        if not rows:
            _describe(rows, dict(zip(names, cells, strict=False)), file, number)
        if clock is not None:
            since_s = cell_values([cells[clock]], file, number)[0]
            start_mjd = mjd - since_s / DAY_S if start_mjd is None else start_mjd
            if abs((mjd - start_mjd) * DAY_S - since_s) > _MJD_SLACK_S:
                raise InputError(
                    "mjd_tdb and time_s disagree, as when a spreadsheet has dropped digits.",
                    fix="Use the file as it was exported.",
                    file=file,
                    line=number,
                )
        last_cells = (cells[-1], last_cells[0] if rows else cells[-2])
        rows.add(mjd // 1, mjd % 1 * DAY_S, state, number)
    if len(names) - 1 in columns:
        require_whole_ending(text, *last_cells, file)
    return table_file("exported CSV", file, rows.segments(file), ephemeris)


def _describe(rows: Rows, first: dict[str, str], file: File, line: int) -> None:
    rows.name = printable(first.get("vessel", "")).strip().removeprefix("'") or rows.name
    version = cell_values([first.get("format_version", "").strip() or "1"], file, line)[0]
    with blaming(file, line):
        require_known_version(version, VERSION, "an export")
