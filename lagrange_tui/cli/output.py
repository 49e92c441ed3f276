"""What commands print: results on standard output, everything else on standard error."""

import codecs
import contextlib
import errno
import io
import json
import os
import re
import stat
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Annotated

import typer

from lagrange_tui.progress import Progress, no_progress

JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]

_HANDLER = "lagrange-tui-spelled"
_SPELLINGS = {"ϖ": "varpi", "°": "deg", "×": "x", "±": "+-", "″": '"'}


def spell_out_missing_signs() -> None:
    """On Windows, output to a file or a pipe is in a code page, which has no Greek."""
    codecs.register_error(_HANDLER, _spelled)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _spelled(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    sign = error.object[error.start]
    plain = _SPELLINGS.get(sign) or unicodedata.normalize("NFKD", sign)
    if greek := re.fullmatch(r"GREEK \w+ LETTER (\w+)", unicodedata.name(sign, "")):
        plain = greek[1].title() if sign.isupper() else greek[1].lower()
    return plain.encode("ascii", "ignore").decode() or "?", error.start + 1


def _as_printed(text: str) -> str:
    """A letter that is spelled out takes more room."""
    if text.isascii() or getattr(sys.stdout, "errors", None) != _HANDLER:
        return text
    return text.encode(sys.stdout.encoding, _HANDLER).decode(sys.stdout.encoding)


@contextlib.contextmanager
def quiet_on_a_closed_pipe() -> Iterator[None]:
    """Exits with 1 and no word if the reader has left, as `head` and `more` do."""
    try:
        yield
    except OSError as error:
        # Windows reports it as a bad argument, which Typer does not recognise.
        is_invalid = error.errno == errno.EINVAL and error.filename is None
        if not (error.errno == errno.EPIPE or (is_invalid and _writes_to_a_pipe())):
            raise
        for descriptor in (1, 2):  # or Python's last flush fails too, and says so
            os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
        sys.exit(1)


def _writes_to_a_pipe() -> bool:
    return any(stat.S_ISFIFO(os.fstat(descriptor).st_mode) for descriptor in (1, 2))


def print_json(result: Mapping[str, object]) -> None:
    typer.echo(json.dumps(result, allow_nan=False))


def print_table(rows: Iterable[Sequence[str]], *, align: str = "") -> None:
    """Columns padded to fit. `align` has a "<" or ">" for each; the default is "<"."""
    table = [[_as_printed(cell) for cell in row] for row in rows]
    count = max(map(len, table), default=0)
    widths = [max(len(row[i]) for row in table if i < len(row)) for i in range(count)]
    for row in table:
        cells = zip(row, align.ljust(count, "<"), widths, strict=False)
        typer.echo("  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip())


def print_note(message: str) -> None:
    typer.echo(message, err=True)


@contextlib.contextmanager
def progress_line() -> Iterator[Progress]:
    """A line that rewrites itself on a terminal, and stays silent in a pipe."""
    if not sys.stderr.isatty():
        yield no_progress
        return
    width = 70

    def show(fraction: float, activity: str) -> None:
        typer.echo(f"\r{fraction:4.0%} {activity}"[:width].ljust(width), err=True, nl=False)

    try:
        yield show
    finally:
        typer.echo("\r".ljust(width) + "\r", err=True, nl=False)
