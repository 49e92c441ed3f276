"""Reads an Orbit Parameter Message: one state, and perhaps manoeuvres, which become a plan."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from lagrange_tui.errors import InputError
from lagrange_tui.formats.ccsds.entries import Entry, kvn_entries, xml_entries
from lagrange_tui.formats.ccsds.fields import Fields
from lagrange_tui.formats.ccsds.manoeuvres import (
    MOST_MANOEUVRES,
    Manoeuvre,
    plan_of,
    read_manoeuvre,
)
from lagrange_tui.formats.path_file import PathFile
from lagrange_tui.formats.reading import File, require_vessel_count
from lagrange_tui.formats.recorded_path import Fix
from lagrange_tui.formats.tables.cells import require_whole_ending
from lagrange_tui.formats.tables.segments import Rows, Segment
from lagrange_tui.formats.tables.table_path import TablePath
from lagrange_tui.text import MOST_TEXT_BYTES, require_size

_LAST_NUMBERS = {"Z_DOT": "Y_DOT", "MAN_DV_3": "MAN_DV_2"}  # each with one that is written like it


@dataclass
class _Message:
    state: Fields
    manoeuvres: list[Fields] = field(default_factory=list)


class _OpmPath(TablePath):
    def __init__(
        self, segments: list[Segment], manoeuvres: list[Manoeuvre], ephemeris: Path | None
    ) -> None:
        super().__init__(segments, ephemeris)
        self._manoeuvres = manoeuvres

    def fix(self, mjd: float | None) -> Fix:
        fix = super().fix(mjd)
        plan, notes = plan_of(self._manoeuvres, fix, self.ephemeris)
        return replace(fix, plan=plan, notes=(*fix.notes, *notes))


def parse_opm(text: str, file: File, ephemeris: Path | None) -> PathFile:
    require_size(len(text), MOST_TEXT_BYTES, file)
    messages = list(_messages(kvn_entries(text), file))
    for block in (
        fields for last in messages[-1:] for fields in (last.state, *last.manoeuvres[-1:])
    ):
        for key, like in _LAST_NUMBERS.items():
            if key in block and text[text.rfind("\n") :].strip().upper().startswith(key):
                require_whole_ending(text, block.text(key), block.text(like), file)
    return _source(messages, file, ephemeris)


def parse_opm_xml(text: str, file: File, ephemeris: Path | None) -> PathFile:
    require_size(len(text), MOST_TEXT_BYTES, file)
    return _source(_messages(xml_entries(text, "OPM", file), file), file, ephemeris)


def _messages(entries: Iterable[Entry], file: File) -> Iterator[_Message]:
    message = _Message(Fields(file, "message"))
    for entry in entries:
        if entry.key in ("CCSDS_OPM_VERS", "/OPM"):
            if len(message.state):
                yield message
            message = _Message(Fields(file, "message", entry.line))
        elif entry.key.startswith("MAN_"):
            if not message.manoeuvres or entry.key in message.manoeuvres[-1]:
                message.manoeuvres.append(Fields(file, "manoeuvre"))
            message.manoeuvres[-1].add(entry)
        else:
            message.state.add(entry)
    if len(message.state):
        yield message


def _source(messages: Iterable[_Message], file: File, ephemeris: Path | None) -> PathFile:
    """Messages about one object are one path, with all of their manoeuvres."""
    found: dict[str, tuple[list[Segment], dict[float, Manoeuvre]]] = {}
    for count, message in enumerate(messages, 1):
        fields = message.state
        require_vessel_count(count, file, fields.line)
        rows = Rows(fields.name(), fields.basis())
        rows.add(*fields.clock("EPOCH"), fields.state(), fields.line or 0)
        segments, manoeuvres = found.setdefault(rows.name, ([], {}))
        segments += rows.segments(file)
        for block in message.manoeuvres:
            manoeuvre = read_manoeuvre(block, rows.basis)
            manoeuvres[manoeuvre.mjd] = manoeuvre
            if len(manoeuvres) > MOST_MANOEUVRES:
                cause = f"It has more than {MOST_MANOEUVRES:,} manoeuvres, which is the limit."
                raise InputError(cause, fix="Keep the first ones.", file=file, line=block.line)
    if not found:
        raise InputError("The OPM has no state.", fix="Get the file again.", file=file)
    paths = {
        name: _OpmPath(segments, [manoeuvres[mjd] for mjd in sorted(manoeuvres)], ephemeris)
        for name, (segments, manoeuvres) in found.items()
    }
    return PathFile("CCSDS OPM", file, paths, ephemeris)
