"""What the lines above a Horizons table say of its object, centre, axes, units and columns."""

import re
from dataclasses import dataclass

from lagrange_tui.errors import InputError
from lagrange_tui.formats.reading import File
from lagrange_tui.formats.tables.basis import NAIF_CENTRES, Basis
from lagrange_tui.formats.tables.segments import Rows
from lagrange_tui.physics.reference_frames import Frame
from lagrange_tui.physics.timescales import Scale
from lagrange_tui.text import excerpt, plain_signs, printable
from lagrange_tui.units import AU_M, DAY_S

_UNITS = {"KM-S": (1e3, 1.0), "KM-D": (1e3, DAY_S), "AU-D": (AU_M, DAY_S)}
_SCALES: dict[str, Scale] = {"TDB": "TDB", "CT": "TDB", "TT": "TT", "UT": "UTC", "UTC": "UTC"}
_VALUE_NAMES = ("X", "Y", "Z", "VX", "VY", "VZ")
_FIELD = re.compile(r"[\s\"]*([A-Za-z][A-Za-z -]{0,30}):(.*)")
_TIME_COLUMN = re.compile(r"[\s\"]*(?:JD|CALENDAR DATE ?\()(TDB|CT|TT|UTC?)\b")
_UNPARTED = re.compile(r"(JD[A-Z]+) +(?=CALENDAR)")  # in tables with uncertainties
_BODY = re.compile(r"(.*?)\s*(?:\((-?\d+)\))?\s*(?:\{.*)?")


@dataclass(frozen=True)
class Header:
    rows: Rows
    """Empty, and ready for the table."""
    columns: list[str]
    separator: str
    """Empty for the plain layout."""
    is_light_time_corrected: bool

    @property
    def value_columns(self) -> list[int]:
        return [self.columns.index(name) for name in _VALUE_NAMES[: self.rows.width]]


def read_header(above: list[tuple[int, str]], file: File, start_line: int) -> Header:
    above = [(number, plain_signs(line).strip(' \t,;"')) for number, line in above]
    fields = _Fields(above, file, start_line)
    columns, separator, scale = _columns([line.upper() for _, line in above])
    if scale is None or not set(_VALUE_NAMES[:3]) <= set(columns):
        fields.require("center body name")
        raise InputError(
            "This Horizons table has no positions (X, Y, Z).",
            fix="Ask for the ephemeris type Vector Table, with state vectors (table type 2).",
            file=file,
            line=start_line,
        )
    length_m, time_s = fields.units()
    basis = Basis(fields.centre(), fields.frame(), scale, ephemeris_name=fields.ephemeris_name())
    width = 6 if set(_VALUE_NAMES) <= set(columns) else 3
    rows = Rows(fields.object_name(), basis, width, length_m, time_s)
    return Header(rows, columns, separator, fields.is_light_time_corrected())


def _columns(lines: list[str]) -> tuple[list[str], str, Scale | None]:
    for index in reversed(range(len(lines))):
        if match := _TIME_COLUMN.match(lines[index]):
            separator = next((mark for mark in ";\t|," if mark in lines[index]), "")
            if separator and "X" in lines[index]:
                heading = _UNPARTED.sub(rf"\1{separator}", lines[index])
                names = [name.strip(' "') for name in heading.split(separator)]
                return names, separator, _SCALES[match[1]]
            return re.findall(r"\w+", " ".join(lines[index:])), "", _SCALES[match[1]]
    return [], "", None


class _Fields:
    """The `name : value` lines."""

    def __init__(self, lines: list[tuple[int, str]], file: File, start_line: int) -> None:
        self._file, self._start_line = file, start_line
        self._values = {
            " ".join(match[1].lower().split()): (" ".join(match[2].split())[:200], number)
            for number, line in lines
            if (match := _FIELD.match(line))
        }

    def require(self, name: str) -> str:
        if name not in self._values:
            raise InputError(
                f"The lines above this Horizons table lack '{name.capitalize()}'.",
                fix="Save all of the output: the header gives the centre, the axes and the units.",
                file=self._file,
                line=self._start_line,
            )
        return self._get(name)

    def object_name(self) -> str:
        name, _ = _name_and_number(self._get("target body name"))
        return printable(re.sub(r"(?i) \(spacecraft\)$", "", name)) or "Vessel"

    def centre(self) -> str:
        _, number = _name_and_number(self.require("center body name"))
        if not number or int(number) not in NAIF_CENTRES:
            fix = "Ask for Earth (500@399), the Moon, the Sun, or the barycentre 500@3 or 500@0."
            raise self._unusable("center body name", "centre", fix)
        if self._get("center-site name").upper() not in ("", "BODY CENTER", "GEOCENTRIC"):
            fix = "Ask for the body's centre (site 500), not a place on its surface."
            raise self._unusable("center-site name", "site", fix)
        return NAIF_CENTRES[int(number)]

    def ephemeris_name(self) -> str:
        """That which the centre comes from. A mission's own merged file names none."""
        match = re.search(r"source: ?DE-?0?(\d{3})", self._get("center body name"), re.I)
        return f"DE{match[1]}" if match else ""

    def units(self) -> tuple[float, float]:
        units = _UNITS.get(self.require("output units")[:4].upper())
        if units is None:
            raise self._unusable("output units", "units", f"Ask for {', '.join(_UNITS)}.")
        return units

    def frame(self) -> Frame:
        """Before 2021 the plane had a line of its own, below the frame."""
        frame, plane = (
            self.require("reference frame").lower(),
            self._get("coordinate systm").lower(),
        )
        fix = "Ask for the ICRF, with the ecliptic or the frame's own x-y plane."
        if not re.search("icrf|j2000", frame) or re.search("1950|date|body", frame):
            raise self._unusable("reference frame", "frame", fix)
        if plane and "reference epoch" not in plane:
            raise self._unusable("coordinate systm", "plane", fix)
        return Frame.ECLIPTIC if "ecliptic" in frame + plane else Frame.ICRF

    def is_light_time_corrected(self) -> bool:
        kind = self._get("output type").upper()
        if kind.startswith(("LT CORRECTED", "ASTROMETRIC")):
            return True
        if kind and not kind.startswith("GEOMETRIC"):
            fix = "Ask for geometric states: stellar aberration turns the vectors."
            raise self._unusable("output type", "correction", fix)
        return False

    def _get(self, name: str) -> str:
        return self._values.get(name, ("", 0))[0]

    def _unusable(self, name: str, what: str, fix: str) -> InputError:
        value, line = self._values[name]
        cause = f"A table with the {what} {excerpt(value.partition('{')[0], 60)} cannot be used."
        return InputError(cause, fix=fix, file=self._file, line=line)


def _name_and_number(text: str) -> tuple[str, str]:
    match = _BODY.fullmatch(text)
    return (match[1], match[2] or "") if match else (text, "")
