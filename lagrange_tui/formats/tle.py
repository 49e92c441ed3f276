"""Reads two-line element sets, with or without a line for the name."""

import re
from pathlib import Path

from sgp4.api import Satrec
from sgp4.io import compute_checksum

from lagrange_tui.errors import InputError
from lagrange_tui.formats.element_sets import ElementSet, catalogue, require_set_count
from lagrange_tui.formats.path_file import PathFile
from lagrange_tui.formats.reading import File
from lagrange_tui.formats.tables.cells import numbered_lines
from lagrange_tui.text import MOST_TEXT_BYTES, excerpt, plain_signs, printable, require_size

# Fields are found by their shapes, since a web page or a mail folds the spaces between them.
_NUMBER, _ANGLE = r"([A-Z\d]?\d{1,4})", r"(\d{1,3}\.\d{4})"
_EXPONENTIAL = r"([-+]?\d{5}[-+ ]\d)"
_FIRST = re.compile(
    rf"1 {_NUMBER}[A-Z]? (?:\S{{1,8}}(?: [A-Z]{{1,3}})? )?(\d\d)( ?\d{{1,3}}\.\d{{8}})"
    rf" ([-+0]?\.\d{{8}}) {_EXPONENTIAL} {_EXPONENTIAL}(?: (\d))?(?: \d{{1,5}})?",
    re.ASCII,
)
_SECOND = re.compile(
    rf"2 {_NUMBER} {_ANGLE} {_ANGLE} (\d{{7}}) {_ANGLE} {_ANGLE} (\d\d?\.\d{{8}}) ?\d{{0,6}}",
    re.ASCII,
)
_LIKE_A_LINE = re.compile(r"[12] [A-Z]?\d{1,5}[A-Z]? .*\d\.\d|[12] [A-Z\d]\d{4}")
_LONGEST_LINE = 200
_FIX = "Copy both lines again, whole."


def parse_tle(text: str, file: File, ephemeris: Path | None) -> PathFile:
    require_size(len(text), MOST_TEXT_BYTES, file)
    sets: list[ElementSet] = []
    name, first = "", None
    for number, written in numbered_lines(text):
        line = " ".join(plain_signs(written[:_LONGEST_LINE]).split()).strip(' ,;"')
        if not line:
            continue
        if first:
            sets.append(_element_set(name, first, (line, number), file))
            require_set_count(len(sets), file, number)
            name, first = "", None
        elif _LIKE_A_LINE.match(line):
            first = (line, number)
        else:
            name = "" if line.startswith("#") else printable(line).removeprefix("0 ")
    if first:
        cause = "The file is cut short. Its last set has one line of two."
        raise InputError(cause, fix=_FIX, file=file, line=first[1])
    return catalogue("TLE", file, sets, ephemeris)


def _element_set(
    name: str, first: tuple[str, int], second: tuple[str, int], file: File
) -> ElementSet:
    def refusal(cause: str, line: int) -> InputError:
        return InputError(cause, fix=_FIX, file=file, line=line)

    one, two = _FIRST.fullmatch(first[0]), _SECOND.fullmatch(second[0])
    if one is None:
        raise refusal(f"{excerpt(first[0])} is not the first line of a TLE.", first[1])
    if two is None:
        raise refusal(f"{excerpt(second[0])} is not the second line of a TLE.", second[1])
    if one[1].lstrip("0") != two[1].lstrip("0"):
        raise refusal(f"Its two lines are of different objects, {one[1]} and {two[1]}.", second[1])
    if one[7] == "4":
        cause, fix = "These elements are for SGP4-XP.", "Get ordinary ones, of type 0."
        raise InputError(cause, fix=fix, file=file, line=first[1])
    if not (1 <= float(one[3]) < 367 and float(two[2]) <= 180 and float(two[7]) > 0):
        raise refusal("No orbit has this day, inclination and mean motion.", first[1])
    epoch = f"{one[2]}{one[3].strip():0>12}"
    satellite = Satrec.twoline2rv(
        f"1 00000U          {epoch} {one[4]:>10} {one[5]:>8} {one[6]:>8} 0    00",
        f"2 00000 {two[2]:>8} {two[3]:>8} {two[4]} {two[5]:>8} {two[6]:>8} {two[7]:>11}    00",
    )
    wrong = [n for line, n in (first, second) if str(compute_checksum(line[:-1])) != line[-1]]
    doubt = f"The checksum of line {wrong[0]} is wrong: a digit may be too." if wrong else ""
    return ElementSet(name, one[1].lstrip("0"), satellite, first[1], doubt)
