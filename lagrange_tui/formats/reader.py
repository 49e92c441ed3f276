"""Reads any file that holds a vessel's state, recognising its format by content."""

import re
from collections.abc import Callable
from pathlib import Path

from lagrange_tui.errors import InputError
from lagrange_tui.formats.reading import File, Reading, Source
from lagrange_tui.formats.snapshot_reader import parse_snapshot
from lagrange_tui.text import (
    MOST_TEXT_BYTES,
    decode,
    excerpt,
    plain_signs,
    read_bytes,
    require_size,
    tidy,
)

MOST_TABLE_BYTES = 250_000_000

_SNIFFED_CHARACTERS = 200_000  # mission notes above a Horizons table run to a few thousand
_LINE_START = r"(?aim)^[ \t\xa0\"',;]{0,40}"
_SCENARIO = re.compile(_LINE_START + r"BEGIN_(?:SHIPS|ENVIRONMENT|FOCUS|DESC|HYPERDESC)\b")
_KVN = re.compile(_LINE_START + r"CCSDS_(OEM|OPM|OMM)_VERS\b")
_XML = re.compile(r"(?ai)<(?:\w{1,20}:)?(oem|opm|omm)[\s>]")
_OMM_JSON = re.compile(r'(?i)"MEAN_ANOMALY"\s*:')
_OMM_CSV = re.compile(
    r"(?i)\bMEAN[_ ]ANOMALY\b.{0,300}\bBSTAR\b|\bBSTAR\b.{0,300}\bMEAN[_ ]ANOMALY\b"
)
_TLE = re.compile(_LINE_START + r"1\s+[A-Z\d]?\d{1,4}[A-Z]?\s.{0,20}\d\.\d{8}\s+\S?\.\d")
_EXPORT = re.compile(r"(?i)\bmjd[_ -]tdb\b.{0,200}\bx[_ -]m\b|\bx[_ -]m\b.{0,200}\bmjd[_ -]tdb\b")
_SPK_STARTS = (b"DAF/SPK", b"NAIF/DAF")

# Files that users may take for one of ours, each with what to do about it.
_LOOK_ALIKES = (
    ("lagrange-tui plan", "a plan", "Load it with --plan, or from the Plan tab."),
    ("lagrange-tui dump", "a diagnostic dump", "Of the dumps, only SNAP.csv is a snapshot."),
    ("E - QX", "a diagnostic dump", "Of the dumps, only SNAP.csv is a snapshot."),
    ("CCSDS_", "another kind of CCSDS message", "Give an OEM, an OPM or an OMM."),
    ("<?xml", "XML of another kind", "Give a CCSDS OEM, OPM or OMM."),
    ("DAFETF", "a SPICE kernel in transfer form", "Convert it with NAIF's tobin."),
    ("mass_ratio", "a list of three-body orbits, with no dates", "See `lagrange-tui halo`."),
    ("oapi.", "a Lua script", "Run it in Orbiter, and use the file that it writes."),
    (
        "Target body name:",
        "Horizons output without a table",
        "Ask for a vector table, and save all of it.",
    ),
)

_PathReader = Callable[[str, File, Path | None], Source]


def read_file(
    path: Path,
    *,
    vessel: str | None = None,
    at_mjd: float | None = None,
    ephemeris: Path | None = None,
    orbiter: Path | None = None,
) -> Reading:
    """A snapshot, an Orbiter scenario, a table, a CCSDS message, a TLE or an SPK.

    A scenario takes its bodies from `orbiter`, if that is given.
    """
    return open_file(Path(path), ephemeris, orbiter).reading(vessel, at_mjd)


def read_data(
    data: bytes | str,
    name: File = "snapshot",
    *,
    vessel: str | None = None,
    at_mjd: float | None = None,
    ephemeris: Path | None = None,
) -> Reading:
    """As `read_file`, from a file's content. Messages call it `name`."""
    return open_data(data, name, ephemeris).reading(vessel, at_mjd)


def open_file(path: Path, ephemeris: Path | None = None, orbiter: Path | None = None) -> Source:
    return open_data(read_bytes(path, MOST_TABLE_BYTES), path, ephemeris, orbiter)


def open_data(
    data: bytes | str,
    name: File = "snapshot",
    ephemeris: Path | None = None,
    orbiter: Path | None = None,
) -> Source:
    require_size(len(data), MOST_TABLE_BYTES, name)
    if isinstance(data, bytes) and data.startswith(_SPK_STARTS):
        from lagrange_tui.formats.tables.spk import parse_spk

        return parse_spk(data, name, ephemeris)
    text = tidy(data) if isinstance(data, str) else decode(data, name)
    del data  # a large file need not be held twice
    return _parse(text, name, ephemeris, orbiter)


def _parse(text: str, file: File, ephemeris: Path | None, orbiter: Path | None) -> Source:
    start = text[:_SNIFFED_CHARACTERS]
    if _SCENARIO.search(start):
        from lagrange_tui.formats.scenario import parse_scenario

        require_size(len(text), MOST_TEXT_BYTES, file)
        return parse_scenario(text, file, ephemeris, orbiter)
    if parse := _path_reader(start):
        return parse(text, file, ephemeris)
    require_size(len(text), MOST_TEXT_BYTES, file)
    try:
        source = parse_snapshot(text, file)
    except InputError:
        _refuse_look_alike(start, file)
        raise
    if source is None:
        _refuse_look_alike(start, file)
        raise _unrecognised(start, file)
    return source


def _path_reader(start: str) -> _PathReader | None:
    """Readers are imported as they are needed: a live snapshot should not wait for the others."""
    if message := _KVN.search(start) or _XML.search(start):
        return _message_reader(message[1].upper(), is_xml=message.re is _XML)
    if "$$SOE" in start:
        from lagrange_tui.formats.tables.horizons import parse_horizons

        return parse_horizons
    lower = start.lower()
    if "tdb" in lower and _EXPORT.search(start):
        from lagrange_tui.formats.tables.exported_csv import parse_exported_csv

        return parse_exported_csv
    if "anomaly" in lower and (message := _OMM_JSON.search(start) or _OMM_CSV.search(start)):
        from lagrange_tui.formats.ccsds import omm

        return omm.parse_omm_json if message.re is _OMM_JSON else omm.parse_omm_csv
    if _TLE.search(plain_signs(start)):
        from lagrange_tui.formats.tle import parse_tle

        return parse_tle
    return None


def _message_reader(kind: str, is_xml: bool) -> _PathReader:
    if kind == "OEM":
        from lagrange_tui.formats.ccsds import oem

        return oem.parse_oem_xml if is_xml else oem.parse_oem
    if kind == "OPM":
        from lagrange_tui.formats.ccsds import opm

        return opm.parse_opm_xml if is_xml else opm.parse_opm
    from lagrange_tui.formats.ccsds import omm

    return omm.parse_omm_xml if is_xml else omm.parse_omm


def _refuse_look_alike(start: str, file: File) -> None:
    if "state vectors of" in start.lower() and "oapi." not in start:
        return
    for mark, kind, fix in _LOOK_ALIKES:
        if mark in start:
            raise InputError(f"It is {kind}, not a vessel's state.", fix=fix, file=file)


def _unrecognised(start: str, file: File) -> InputError:
    if not start.strip():
        return InputError("It is empty.", fix="Export or copy it again.", file=file, line=1)
    blank = len(start) - len(start.lstrip())
    return InputError(
        f"It is in no known format: it starts {excerpt(start.lstrip().partition(chr(10))[0])}.",
        fix="Give a snapshot, an Orbiter scenario, a Horizons vector table, a CCSDS OEM, OPM or"
        " OMM, a TLE or a spacecraft's SPK.",
        file=file,
        line=start.count("\n", 0, blank) + 1,
    )
