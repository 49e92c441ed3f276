"""Reads any file that holds a vessel's state, recognising its format by content."""

import re
from pathlib import Path

from lagrange_tui.errors import InputError
from lagrange_tui.formats.reading import File, Reading, Source
from lagrange_tui.formats.snapshot_reader import parse_snapshot
from lagrange_tui.text import MOST_TEXT_BYTES, decode, excerpt, read_bytes, require_size, tidy

MOST_TABLE_BYTES = 250_000_000

_SNIFFED_CHARACTERS = 200_000  # mission notes above a Horizons table run to a few thousand
_LINE_START = r"(?im)^[ \t\xa0\"',;]{0,40}"
_SCENARIO = re.compile(_LINE_START + r"BEGIN_(?:SHIPS|ENVIRONMENT|FOCUS|DESC|HYPERDESC)\b")
_OEM = re.compile(_LINE_START + r"CCSDS_OEM_VERS\b")
_EXPORT = re.compile(r"(?i)\bmjd[_ -]tdb\b.{0,200}\bx[_ -]m\b|\bx[_ -]m\b.{0,200}\bmjd[_ -]tdb\b")

# Files that users may take for one of ours, each with what to do about it.
_LOOK_ALIKES = (
    ("lagrange-tui plan", "a plan", "Load it with --plan, or from the Plan tab."),
    ("lagrange-tui dump", "a diagnostic dump", "Of the dumps, only SNAP.csv is a snapshot."),
    ("E - QX", "a diagnostic dump", "Of the dumps, only SNAP.csv is a snapshot."),
    ("<oem", "an OEM in XML", "Use its KVN (plain text) form."),
    ("CCSDS_", "a CCSDS message other than an OEM", "Convert it to an OEM in KVN form."),
    ("mass_ratio", "a list of three-body orbits, with no dates", "See `lagrange-tui halo`."),
    ("oapi.", "a Lua script", "Run it in Orbiter, and use the file that it writes."),
    (
        "Target body name:",
        "Horizons output without a table",
        "Ask for a vector table, and save all of it.",
    ),
)


def read_file(
    path: Path,
    *,
    vessel: str | None = None,
    at_mjd: float | None = None,
    ephemeris: Path | None = None,
    orbiter: Path | None = None,
) -> Reading:
    """A snapshot, an Orbiter scenario, a Horizons vector table, an OEM or an exported CSV.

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
    return _parse(decode(read_bytes(path, MOST_TABLE_BYTES), path), path, ephemeris, orbiter)


def open_data(
    data: bytes | str,
    name: File = "snapshot",
    ephemeris: Path | None = None,
    orbiter: Path | None = None,
) -> Source:
    require_size(len(data), MOST_TABLE_BYTES, name)
    text = tidy(data) if isinstance(data, str) else decode(data, name)
    return _parse(text, name, ephemeris, orbiter)


def _parse(text: str, file: File, ephemeris: Path | None, orbiter: Path | None) -> Source:
    """Readers are imported as they are needed: a live snapshot should not wait for the others."""
    start = text[:_SNIFFED_CHARACTERS]
    if _SCENARIO.search(start):
        from lagrange_tui.formats.scenario import parse_scenario

        require_size(len(text), MOST_TEXT_BYTES, file)
        return parse_scenario(text, file, ephemeris, orbiter)
    if _OEM.search(start):
        from lagrange_tui.formats.tables.oem import parse_oem

        return parse_oem(text, file, ephemeris)
    if "$$SOE" in start:
        from lagrange_tui.formats.tables.horizons import parse_horizons

        return parse_horizons(text, file, ephemeris)
    if "tdb" in start.lower() and _EXPORT.search(start):
        from lagrange_tui.formats.tables.exported_csv import parse_exported_csv

        return parse_exported_csv(text, file, ephemeris)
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
        fix="Give a snapshot, an Orbiter scenario, a Horizons vector table or a CCSDS OEM.",
        file=file,
        line=start.count("\n", 0, blank) + 1,
    )
