"""Reads an Orbit Ephemeris Message: a table of states, in segments."""

import math
from pathlib import Path

from lagrange_tui.errors import InputError
from lagrange_tui.formats.ccsds.entries import PADDING, Entry, xml_entries
from lagrange_tui.formats.ccsds.fields import Fields, read_epoch
from lagrange_tui.formats.path_file import PathFile
from lagrange_tui.formats.reading import File
from lagrange_tui.formats.tables.cells import (
    LONGEST_LINE,
    cell_values,
    numbered_lines,
    require_whole_ending,
)
from lagrange_tui.formats.tables.segments import Rows, Segment, require_segment_count
from lagrange_tui.formats.tables.table_path import table_file
from lagrange_tui.text import Notation, excerpt, plain_signs

_ROW_SIZES = (7, 10)  # the epoch and the state, and perhaps the acceleration


def parse_oem(text: str, file: File, ephemeris: Path | None) -> PathFile:
    reader = _KvnReader(file)
    for number, line in numbered_lines(text):
        if line := line[:LONGEST_LINE].strip(PADDING):
            reader.take(line, number)
    if reader.last_cells[1]:
        require_whole_ending(text, *reader.last_cells, file)
    reader.end_segment()
    return table_file("CCSDS OEM", file, reader.segments, ephemeris)


def parse_oem_xml(text: str, file: File, ephemeris: Path | None) -> PathFile:
    segments: list[Segment] = []
    metadata = fields = Fields(file, "segment")
    rows = None
    for entry in xml_entries(text, "OEM", file):
        if entry.key[0] != "/":
            if entry.key != "COMMENT":
                fields.add(entry)
            continue
        if entry.key == "/METADATA":
            metadata, rows = fields, Rows(fields.name(), fields.basis())
        elif entry.key == "/STATEVECTOR" and rows is not None:
            rows.add(*fields.clock("EPOCH"), fields.state(), entry.line)
        elif entry.key == "/SEGMENT" and rows is not None:
            segments += _useable(rows, metadata)
            require_segment_count(len(segments), file)
            rows = None
        fields = Fields(file, "segment" if rows is None else "state vector")
    return table_file("CCSDS OEM", file, segments, ephemeris)


def _useable(rows: Rows, metadata: Fields) -> list[Segment]:
    """Rows outside the useable times are there to interpolate by."""
    first, last = (
        metadata.mjd(key, rows.basis.scale) if key in metadata else default
        for key, default in (("USEABLE_START_TIME", -math.inf), ("USEABLE_STOP_TIME", math.inf))
    )
    return [part for whole in rows.segments(metadata.file) for part in whole.within(first, last)]


class _KvnReader:
    def __init__(self, file: File) -> None:
        self.file = file
        self.segments: list[Segment] = []
        self.last_cells = ("", "")
        """The last number so far, and the one above it or else before it."""
        self._metadata = Fields(file, "segment")
        self._rows: Rows | None = None
        self._is_skipping = True  # a title, or a covariance

    def take(self, line: str, number: int) -> None:
        if self._rows is not None and not self._is_skipping and line[0].isdigit():
            self._add_row(self._rows, line, number)
            return
        key, is_pair, value = line.partition("=")
        key = key.strip(PADDING).upper()
        if key in ("META_START", "CCSDS_OEM_VERS"):
            self.end_segment()
            self._metadata, self._is_skipping = Fields(self.file, "segment", number), False
        elif key == "META_STOP":
            self.end_segment()
            self._rows = Rows(self._metadata.name(), self._metadata.basis(), length_m=1e3)
        elif key in ("COVARIANCE_START", "COVARIANCE_STOP"):
            self._is_skipping = key == "COVARIANCE_START"
        elif self._is_skipping or key.startswith("COMMENT"):
            return
        elif is_pair and self._rows is None:
            self._metadata.add(Entry(key, value.strip(PADDING), number))
        else:
            fix = "A row is an epoch and six numbers, and rows follow META_STOP."
            raise self._error(f"{excerpt(line)} does not belong here.", fix, number)

    def end_segment(self) -> None:
        rows, self._rows = self._rows, None
        if rows is not None:
            self.segments += _useable(rows, self._metadata)
            require_segment_count(len(self.segments), self.file)

    def _add_row(self, rows: Rows, line: str, number: int) -> None:
        cells = line.split()
        if len(cells) not in _ROW_SIZES or "," in line or ";" in line:
            cells = Notation.of([line]).cells(plain_signs(line))
        if len(cells) not in _ROW_SIZES:
            raise self._error(
                f"The row has {len(cells) - 1} numbers after its epoch, and needs 6 or 9.",
                "Correct it or, if the file is cut short, get it again.",
                number,
            )
        self.last_cells = (cells[-1], self.last_cells[0] if rows else cells[-2])
        epoch = read_epoch(cells[0], self.file, number)
        rows.add(*epoch, cell_values(cells[1:7], self.file, number), number)

    def _error(self, cause: str, fix: str, line: int) -> InputError:
        return InputError(cause, fix=fix, file=self.file, line=line)
