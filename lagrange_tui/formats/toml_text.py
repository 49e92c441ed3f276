"""TOML as people save it: in any encoding, and after a word processor or a comma locale."""

import re
import tomllib
from pathlib import Path
from typing import Any

from lagrange_tui.errors import InputError, blaming
from lagrange_tui.text import Notation, excerpt, plain_signs, read_text
from lagrange_tui.units import require_unambiguous

MOST_TOML_BYTES = 1_000_000

_MOST_REPAIRS = 200
_PLACE = re.compile(r" \(at (?:line (\d+), column \d+|end of document)\)")
_ASSIGNMENT = re.compile(r"([^=#]+=)([^#]*)(#.*)?")
# A path with a lone backslash, which can be valid TOML by chance: "C:\temp\new.bsp" has a tab.
_WINDOWS_PATH = re.compile(
    r"""(?im)^([ \t]*(?:ephemeris|orbiter|colou?rs_cfg)[ \t]*=[ \t]*)"""
    r""""(?=(?:[^"\\\n]|\\\\)*+\\[tnrbf])([^"'\n]*)"(?=[ \t]*(?:#|$))"""
)
_STRAIGHT_QUOTES = str.maketrans("“”„‘’", '"""\'\'')


def read_toml(path: Path) -> dict[str, Any]:
    return parse_toml(read_text(path, MOST_TOML_BYTES), path)


def parse_toml(text: str, file: Path | str) -> dict[str, Any]:
    """A line that is not valid TOML is mended, if its meaning is plain."""
    lines = _WINDOWS_PATH.sub(r"\1'\2'", text).split("\n")
    repairs = 0
    while True:
        try:
            return tomllib.loads("\n".join(lines))
        except RecursionError as error:
            raise InputError("Its brackets are nested too deeply.", file=file) from error
        except ValueError as error:
            place = _PLACE.search(str(error))
            number = int(place[1]) if place and place[1] else len(lines)
            line = lines[number - 1]
            mended = _mended(line, file, number)
            if mended == line or repairs == _MOST_REPAIRS:
                raise InputError(
                    f"{_PLACE.sub('', str(error))}, in {excerpt(line)}.",
                    fix='Write TOML, such as: step = 1.5 or name = "text".',
                    file=file,
                    line=number,
                ) from error
            lines[number - 1], repairs = mended, repairs + 1


def _mended(line: str, file: Path | str, number: int) -> str:
    plain = plain_signs(line).translate(_STRAIGHT_QUOTES)
    assignment = _ASSIGNMENT.fullmatch(plain)
    if plain != line or assignment is None:
        return plain
    key, value = assignment[1], assignment[2].strip()
    with blaming(file, number):
        require_unambiguous(value, excerpt(value))
    if (amount := Notation.of([value]).number(value)) is not None:
        return f"{key} {amount!r}"
    if value.lower() in ("true", "false"):
        return f"{key} {value.lower()}"
    if re.fullmatch(r'"[^"\']*\\[^"\']*"', value):  # a Windows path, whose \ is no escape
        return f"{key} '{value[1:-1]}'"
    return line
