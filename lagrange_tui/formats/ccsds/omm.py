"""Reads Orbit Mean-Elements Messages for SGP4, also in the JSON and CSV that catalogues serve."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path

from sgp4 import omm
from sgp4.api import Satrec

from lagrange_tui.errors import InputError
from lagrange_tui.formats.ccsds.entries import PADDING, Entry, kvn_entries, xml_entries
from lagrange_tui.formats.ccsds.fields import Fields
from lagrange_tui.formats.element_sets import ElementSet, catalogue, require_set_count
from lagrange_tui.formats.path_file import PathFile
from lagrange_tui.formats.reading import File
from lagrange_tui.formats.tables.cells import (
    miscounted_row,
    numbered_lines,
    split_cells,
)
from lagrange_tui.physics.timescales import datetime_of
from lagrange_tui.text import line_at
from lagrange_tui.units import DAY_S

_DEGREES = {"deg": 1.0}
_ELEMENTS = {"MEAN_MOTION": {"rev/day": 1.0}, "ECCENTRICITY": None, "BSTAR": None}
_ELEMENTS |= dict.fromkeys(
    ("INCLINATION", "RA_OF_ASC_NODE", "ARG_OF_PERICENTER", "MEAN_ANOMALY"), _DEGREES
)
_UNUSED = dict.fromkeys(("EPHEMERIS_TYPE", "ELEMENT_SET_NO", "REV_AT_EPOCH", "NORAD_CAT_ID"), 0)
_UNUSED |= {"MEAN_MOTION_DOT": 0, "MEAN_MOTION_DDOT": 0}
# What SGP4 takes for granted. The short forms leave these keys out.
_PREMISES = {
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "TLE"),
    "CENTER_NAME": ("EARTH",),
    "REF_FRAME": ("TEME",),
    "TIME_SYSTEM": ("UTC",),
    "EPHEMERIS_TYPE": ("0", "2", "3"),
}


def parse_omm(text: str, file: File, ephemeris: Path | None) -> PathFile:
    if text[text.rfind("\n") + 1 :].strip().upper().startswith("BSTAR"):
        cause = "The file is cut short. It stops at BSTAR, which other keys should follow."
        fix = "Get it again. If the number is whole, press Enter after it and save."
        raise InputError(cause, fix=fix, file=file, line=line_at(text, len(text)))
    return _source(_messages(kvn_entries(text), file), file, ephemeris)


def parse_omm_xml(text: str, file: File, ephemeris: Path | None) -> PathFile:
    return _source(_messages(xml_entries(text, "OMM", file), file), file, ephemeris)


def parse_omm_json(text: str, file: File, ephemeris: Path | None) -> PathFile:
    return _source(_json_messages(text, file), file, ephemeris)


def parse_omm_csv(text: str, file: File, ephemeris: Path | None) -> PathFile:
    return _source(_csv_messages(text, file), file, ephemeris)


def _messages(entries: Iterable[Entry], file: File) -> Iterator[Fields]:
    fields = Fields(file, "message")
    for entry in entries:
        if entry.key not in ("CCSDS_OMM_VERS", "/OMM"):
            fields.add(entry)
        elif len(fields):
            yield fields
            fields = Fields(file, "message")
    if len(fields):
        yield fields


def _json_messages(text: str, file: File) -> Iterator[Fields]:
    """An object at a time, so that a whole catalogue is never held as a tree."""
    decoder, line, position = json.JSONDecoder(), 1, 0
    while (start := text.find("{", position)) >= 0:
        line += text.count("\n", position, start)
        try:
            record, position = decoder.raw_decode(text, start)
        except (ValueError, RecursionError) as error:
            cause, fix = "Its JSON is damaged or cut short.", "Get the file again."
            raise InputError(cause, fix=fix, file=file, line=line_at(text, start)) from error
        fields = Fields(file, "message", line)
        for key, value in record.items():
            if isinstance(value, str | float | int):
                fields.add(Entry(key.upper(), str(value).strip(), line))
        yield fields
        line += text.count("\n", start, position)


def _csv_messages(text: str, file: File) -> Iterator[Fields]:
    keys, separator = list[str](), ","
    for number, line in numbered_lines(text):
        if "MEAN_ANOMALY" in line.upper().replace(" ", "_"):
            separator = next((mark for mark in ";\t|" if mark in line), ",")
            keys = ["_".join(key.upper().split()) for key in split_cells(line, separator)]
        elif keys and line.strip(PADDING):
            cells = split_cells(line, separator)
            if "".join([*cells[len(keys) :], *keys[len(cells) :]]).strip():
                raise miscounted_row(cells, keys, file, number)
            fields = Fields(file, "row", number)
            for key, cell in zip(keys, cells, strict=False):
                fields.add(Entry(key, cell.strip(), number))
            yield fields


def _source(messages: Iterable[Fields], file: File, ephemeris: Path | None) -> PathFile:
    sets = []
    for fields in messages:
        sets.append(_element_set(fields))
        require_set_count(len(sets), file, fields.line)
    return catalogue("CCSDS OMM", file, sets, ephemeris)


def _element_set(fields: Fields) -> ElementSet:
    for key, allowed in _PREMISES.items():
        if key in fields and fields.text(key).upper() not in allowed:
            raise fields.refusal(key, f"Only elements for SGP4 are read, with {allowed[0]} here.")
    values = {key: fields.number(key, units) for key, units in _ELEMENTS.items()}
    for key, most in (("MEAN_MOTION", 20.0), ("ECCENTRICITY", 1.0), ("INCLINATION", 180.001)):
        if not 0 <= values[key] < most or values["MEAN_MOTION"] == 0:
            raise fields.refusal(key, "No orbit about Earth has that.")
    day, seconds = fields.clock("EPOCH")
    epoch = datetime_of(day + min(seconds / DAY_S, 1 - 1e-9)).isoformat(timespec="microseconds")
    satellite = Satrec()
    labels = {"CLASSIFICATION_TYPE": "U", "OBJECT_ID": "", "EPOCH": epoch}
    omm.initialize(satellite, {**values, **_UNUSED, **labels})
    name, number = (fields.text(key).strip() for key in ("OBJECT_NAME", "NORAD_CAT_ID"))
    return ElementSet(name, number.lstrip("0"), satellite, fields.line)
