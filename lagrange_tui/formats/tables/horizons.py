"""Reads JPL Horizons vector tables, in the CSV or the plain layout."""

import json
import math
import re
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from lagrange_tui.errors import InputError, blaming
from lagrange_tui.formats.path_file import PathFile
from lagrange_tui.formats.reading import File
from lagrange_tui.formats.tables.cells import (
    LONGEST_LINE,
    cell_values,
    miscounted_row,
    numbered_lines,
    split_cells,
)
from lagrange_tui.formats.tables.horizons_header import Header, read_header
from lagrange_tui.formats.tables.segments import (
    Rows,
    Segment,
    require_segment_count,
    without_light_time,
)
from lagrange_tui.formats.tables.table_path import table_file
from lagrange_tui.physics.timescales import JD_OF_MJD_ZERO, mjd_of
from lagrange_tui.text import excerpt, plain_signs, tidy
from lagrange_tui.units import DAY_S

_Lines = Iterator[tuple[int, str]]

_HEADER_LINES = 60
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_CALENDAR = re.compile(r"(\d{4})-([A-Za-z]{3})-(\d\d) (\d\d):(\d\d)(?::(\d\d(?:[.,]\d+)?))?")
_TIME_LINE = re.compile(r"[\s\"]*(\d+[.,]?\d*)?[\s=]*(?:A\.D\.|B\.C\.)")
_LABEL = re.compile(r"V?[XYZ] ?=|XYZ *:")
_ROUNDED = re.compile(r"\s*-?\d[.,]\d{1,5}E[-+]\d+\s*")
_JD_DECIMALS = 9
_JD_ROUNDING_S = 65e-6  # nine decimals of a day, and a double's own
_LIGHT_TIME_NOTE = "Its rows are light-time corrected, so each is moved back to its true time."


def parse_horizons(text: str, file: File, ephemeris: Path | None) -> PathFile:
    """A file may hold several tables, one after another."""
    lines = numbered_lines(_unwrapped(text))
    segments: list[Segment] = []
    notes, above = [], []
    for number, line in lines:
        if "$$SOE" not in line:
            above.append((number, line[:LONGEST_LINE]))
            del above[:-_HEADER_LINES]
            continue
        header = read_header(above, file, number)
        read_rows = _read_csv_rows if header.separator else _read_plain_rows
        read_rows(_until_end_mark(lines, file, number), header, file)
        found = header.rows.segments(file)
        if header.is_light_time_corrected:
            notes.append(_LIGHT_TIME_NOTE)
            with blaming(file, number):
                found = [without_light_time(segment, ephemeris) for segment in found]
        segments += found
        require_segment_count(len(segments), file)
        above.clear()
    return table_file("Horizons table", file, segments, ephemeris, notes)


def _unwrapped(text: str) -> str:
    """The Horizons API answers in JSON by default, with the table as one string."""
    if not text[:100].lstrip().startswith("{"):
        return text
    try:
        return tidy(str(json.loads(text)["result"]))
    except (ValueError, KeyError, RecursionError):
        return text


def _until_end_mark(lines: _Lines, file: File, number: int) -> _Lines:
    """Each row is held until the next is seen, so that a cut is reported as one."""
    held = None
    for number, line in lines:
        if not line.strip(' \t,;"'):
            continue
        if held:
            yield held
        if "$$EOE" in line:
            return
        held = (number, plain_signs(line[:LONGEST_LINE]))
    raise InputError(
        "The table is cut short. It stops before $$EOE.",
        fix="Download it again.",
        file=file,
        line=number,
    )


def _read_csv_rows(lines: _Lines, header: Header, file: File) -> None:
    columns = header.value_columns
    for number, line in lines:
        cells = split_cells(line, header.separator)
        if len(cells) < len(header.columns) or "".join(cells[len(header.columns) :]).strip():
            raise miscounted_row(cells, header.columns, file, number)
        julian = cells[0] if header.columns[0].startswith("JD") else ""
        _add(header.rows, julian, line, [cells[column] for column in columns], file, number)


def _read_plain_rows(lines: _Lines, header: Header, file: File) -> None:
    """A line with the time, then lines of three values: position, velocity and any others."""
    rows, cells = header.rows, list[str]()
    time_line: tuple[str, str, int] | None = None
    for number, line in lines:
        if match := _TIME_LINE.match(line):
            _require_no_open_record(time_line, file)
            time_line, cells = (match[1] or "", line, number), []
        elif time_line:
            cells += _LABEL.sub(" ", line).strip(' \t,;"').split()
            if len(cells) >= rows.width:
                _add(rows, *time_line[:2], cells[: rows.width], file, time_line[2])
                time_line = None
        elif not rows:
            fix = "Download the table again, and leave its layout as it is."
            raise InputError(f"{excerpt(line)} is no time.", fix=fix, file=file, line=number)
    _require_no_open_record(time_line, file)


def _require_no_open_record(time_line: tuple[str, str, int] | None, file: File) -> None:
    if time_line:
        cause, fix = "This time lacks some of its numbers.", "Correct or remove it."
        raise InputError(cause, fix=fix, file=file, line=time_line[2])


def _add(rows: Rows, julian: str, line: str, cells: list[str], file: File, number: int) -> None:
    values = cell_values(cells, file, number)
    if not rows and all(map(_ROUNDED.fullmatch, cells[:3])):
        raise InputError(
            f"Digits are lost: {excerpt(cells[0])} has a few, and Horizons gives 16.",
            fix="Use the file as it was downloaded: a spreadsheet saves only what it shows.",
            file=file,
            line=number,
        )
    rows.add(*_time(julian.strip(), line, file, number), values, number)


def _time(julian: str, line: str, file: File, number: int) -> tuple[float, float]:
    """The whole MJD and its seconds. The calendar serves where a spreadsheet rounded the JD."""
    is_whole = julian[-_JD_DECIMALS - 1 : -_JD_DECIMALS] == "."
    date = None if is_whole else _CALENDAR.search(line)
    if date and (date[6] or not julian):
        try:
            day = datetime(int(date[1]), _MONTHS.index(date[2].upper()) + 1, int(date[3]))
        except ValueError:
            pass
        else:
            seconds = float((date[6] or "0").replace(",", "."))
            return mjd_of(day), int(date[4]) * 3600 + int(date[5]) * 60 + seconds
    mjd = cell_values([julian], file, number)[0] - JD_OF_MJD_ZERO
    if not math.isfinite(mjd):
        return mjd, 0.0
    # Times asked of Horizons are nearly always whole milliseconds, which a JD cannot quite hold.
    seconds = mjd % 1 * DAY_S
    is_round = abs(round(seconds, 3) - seconds) < _JD_ROUNDING_S
    return mjd // 1, round(seconds, 3) if is_round else seconds
