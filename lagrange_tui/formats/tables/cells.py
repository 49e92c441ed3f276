"""The lines and cells of a table in text."""

import csv
import re
from collections.abc import Iterator

from lagrange_tui.errors import InputError
from lagrange_tui.formats.reading import File
from lagrange_tui.text import Notation, excerpt

LONGEST_LINE = 5000

_BLOCK_CHARACTERS = 1 << 20
_ENDING = re.compile(r"[-+]?\d*(?:[.,](\d*))?([eEdD][-+]?\d*)?")


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """A block at a time, so that a large table is not held twice."""
    start, number = 0, 1
    while start < len(text):
        end = text.find("\n", start + _BLOCK_CHARACTERS)
        end = len(text) if end < 0 else end
        lines = text[start:end].split("\n")
        yield from enumerate(lines, number)
        start, number = end + 1, number + len(lines)


def split_cells(line: str, separator: str) -> list[str]:
    if '"' not in line:
        return line[:LONGEST_LINE].split(separator)
    return next(csv.reader([line[:LONGEST_LINE]], delimiter=separator, skipinitialspace=True))


def miscounted_row(cells: list[str], headings: list[str], file: File, line: int) -> InputError:
    cause = f"The row has {len(cells)} cells, and the heading has {len(headings)}."
    return InputError(cause, fix="Correct or remove this row.", file=file, line=line)


def cell_values(cells: list[str], file: File, line: int) -> list[float]:
    """Tables group no digits, so a comma in a cell of its own is a decimal mark."""
    try:
        return list(map(float, cells))
    except ValueError:
        values = []
    for cell in cells:
        value = Notation(decimal_comma="." not in cell).number(cell)
        if value is None:
            fix = "Correct or remove this row."
            raise InputError(f"{excerpt(cell)} is not a number.", fix=fix, file=file, line=line)
        values.append(value)
    return values


def require_whole_ending(text: str, last: str, like: str, file: File) -> None:
    """A text with no last line end may stop within its number `last`, which then falls short of
    a number that is written `like` it.
    """
    ours, theirs = _ENDING.fullmatch(last.strip()), _ENDING.match(like.strip())
    if not (ours and theirs and text.endswith(last)):
        return
    decimals, usual = len(ours[1] or ""), len(theirs[1] or "")
    lacks_exponent = len(ours[2] or "") < len(theirs[2] or "") and decimals <= usual
    if lacks_exponent or (usual >= 4 and decimals < min(usual, 8)):
        raise InputError(
            f"The file is cut short. It seems to stop within its last number, {excerpt(last)}.",
            fix="Get it again, or remove this line. If it is whole, press Enter after it and save.",
            file=file,
            line=text.count("\n") + 1,
        )
