"""Users' text files: their encodings, cells and numbers, as editors and spreadsheets save them."""

import codecs
import locale
import math
import re
import stat
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Self

from lagrange_tui.errors import InputError

MOST_TEXT_BYTES = 20_000_000

_BYTE_ORDER_MARKS = (  # UTF-32's first: one of them starts like UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"PK\x03\x04": ("a workbook or a ZIP archive", "Save it as CSV, or unpack it."),
    b"\xd0\xcf\x11\xe0": ("an Office document", "Save it as CSV or plain text."),
    b"\x1f\x8b": ("compressed with gzip", "Unpack it first."),
    b"{\\rtf": ("rich text (RTF)", "Save it as plain text."),
    b"%PDF-": ("a PDF document", "Copy its numbers into a text file."),
    b"DAF/": ("a SPICE kernel", "Only an SPK can be used, as a spacecraft's path or an ephemeris."),
}
_SNIFFED_BYTES = 4096
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060\x1a"
_PASTED_DECORATION = re.compile(
    r"\x1b\[[\d;]{0,20}m|^```\w*$", re.MULTILINE
)  # colours, code fences
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")

_WIDE_SPACES = "\xa0\u2007\u2009\u202f"
_MINUS_SIGNS = "\u2212\u2010\u2011\u2012\u2013\u2014\uff0d"
_PLAIN_SIGNS = str.maketrans(
    dict.fromkeys(_MINUS_SIGNS, "-") | dict.fromkeys(_WIDE_SPACES, " ") | {"’": "'", "．": "."}
)
_LONGEST_NUMBER = 100
_NUMBER = re.compile(r"([-+]?)([\d.,' ]*[\d.,])(?:[eEdD]([-+]?\d{1,4}))?")
_PLAIN_DIGITS = re.compile(r"\d+\.?\d*|\.\d+")
_GROUPED_DIGITS = re.compile(r"([1-9]\d{0,2}([.,' ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?")
_QUOTED = re.compile(r'"([^"]*)"')
_FIRM_SEPARATOR = re.compile(r"[\t;|]")
_WORD = re.compile(r"[^\s;|\"=]+")
_LINES_SURVEYED = 500


def read_bytes(path: Path, most_bytes: int = MOST_TEXT_BYTES) -> bytes:
    """The whole file. One that is too large is refused without being read."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError("It is a folder.", fix="Name a file inside it.", file=path)
        require_size(status.st_size, most_bytes, path)
        with path.open("rb") as stream:
            # A pipe has no size, and asking for the limit would reserve that much memory.
            data = stream.read() if stat.S_ISREG(status.st_mode) else stream.read(most_bytes + 1)
    except FileNotFoundError as error:
        raise InputError("There is no such file.", fix="Check its name.", file=path) from error
    except OSError as error:
        raise InputError(
            f"Cannot read it: {error.strerror or error}.",
            fix="Check its permissions, and close any program that locks it.",
            file=path,
        ) from error
    require_size(len(data), most_bytes, path)
    return data


def require_size(size: int, most_bytes: int, file: Path | str | None) -> None:
    if size > most_bytes:
        raise InputError(
            f"It holds {size / 1e6:,.1f} MB, and the limit is {most_bytes / 1e6:g} MB.",
            fix="Check that it is the right file, or keep only the part that you need.",
            file=file,
        )


def read_text(path: Path, most_bytes: int = MOST_TEXT_BYTES) -> str:
    return decode(read_bytes(path, most_bytes), path)


def decode(data: bytes, file: Path | str | None = None) -> str:
    """Text with "\\n" line ends, from any Unicode encoding or a code page."""
    for start, (kind, fix) in _NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(f"It is {kind}, not plain text.", fix=fix, file=file)
    encoding = _wide_encoding(data)
    text = tidy(data.decode(encoding, errors="replace") if encoding else decode_narrow(data))
    control = _CONTROL.search(text, 0, _SNIFFED_BYTES)
    position = control.start() if control else text.find("\0")
    if position >= 0:
        raise InputError(
            "It holds binary data, not text.",
            fix="Check that it is the right file, and that it was saved whole.",
            file=file,
            line=line_at(text, position),
        )
    return text


def decode_narrow(data: bytes) -> str:
    """UTF-8 if it mostly is. A code page is not marked: it is this computer's, or Windows-1252."""
    text = data.decode("utf-8", errors="replace")
    bad = text.count("\N{REPLACEMENT CHARACTER}")
    if not bad or data.startswith(codecs.BOM_UTF8):
        return text
    if len(text) - len(text.encode("ascii", errors="ignore")) >= 3 * bad:
        return text
    code_page = locale.getencoding().lower()
    is_usable = code_page.startswith("cp") and code_page != "cp65001"
    return data.decode(code_page if is_usable else "cp1252", errors="replace")


def tidy(text: str) -> str:
    """With "\\n" line ends, and without the invisible marks that pasting and joining leave."""
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    for mark in _INVISIBLE:
        text = text.replace(mark, "")
    if "\x1b" in text or "`" in text:
        text = _PASTED_DECORATION.sub("", text)
    return text


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def excerpt(text: str, most: int = 40) -> str:
    """Users' text, fit to stand in a message."""
    text = text.strip()
    return repr(text if len(text) <= most else text[:most] + "...")


def printable(text: str) -> str:
    """Without control characters, which a terminal would obey."""
    return _UNPRINTABLE.sub(" ", text)


def plain_signs(text: str) -> str:
    """With ASCII for typographic minus signs and spaces."""
    return text if text.isascii() else text.translate(_PLAIN_SIGNS)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:_SNIFFED_BYTES]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 3 and min(even, odd) < len(start) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


@dataclass(frozen=True)
class Notation:
    """How one file writes its numbers. The file as a whole decides what `1,234` means."""

    decimal_comma: bool = False

    @classmethod
    def of(cls, lines: Iterable[str]) -> Self:
        """By the majority of the numbers that can be read in one way only."""
        votes = 0
        for line in islice(lines, _LINES_SURVEYED):
            if "," in line or "." in line:
                votes += sum(map(_vote_for_comma, _WORD.findall(plain_signs(line[:1000]))))
        return cls(decimal_comma=votes > 0)

    def cells(self, line: str) -> list[str]:
        """The numbers and words of a line, whatever separates them."""
        pieces = _QUOTED.split(line)
        is_firm = any(map(_FIRM_SEPARATOR.search, pieces[0::2]))
        fields: list[str] = []
        for index, piece in enumerate(pieces):
            if index % 2:
                fields.append(piece)
            elif is_firm:
                fields += _FIRM_SEPARATOR.split(piece)
            else:
                fields += self._split_at_commas(piece)
        fields = [field for field in (field.strip().strip('"') for field in fields) if field]
        return [cell for field in fields for cell in self._split_field(field, len(fields) == 1)]

    def number(self, cell: str) -> float | None:
        """The cell's value, if it is a finite number."""
        if len(cell) > _LONGEST_NUMBER:
            return None
        cell = plain_signs(cell).strip().removeprefix("'")  # a spreadsheet's mark for text
        if cell.startswith("(") and cell.endswith(")"):  # a spreadsheet's style for negatives
            cell = "-" + cell[1:-1]
        match = _NUMBER.fullmatch(cell)
        digits = self._plain_digits(match[2]) if match else None
        if match is None or digits is None:
            return None
        value = float(f"{match[1]}{digits}e{match[3] or 0}")
        return value if math.isfinite(value) else None

    def numbers(self, line: str) -> list[float] | None:
        """All of a line's cells, if each is a finite number."""
        if not self.decimal_comma and line.isascii() and "_" not in line and "\t" not in line:
            try:
                values = [float(word) for word in line.split()]
            except ValueError:
                pass
            else:
                return values if all(map(math.isfinite, values)) else None
        values = []
        for cell in self.cells(line):
            if (value := self.number(cell)) is None:
                return None
            values.append(value)
        return values

    def _split_at_commas(self, text: str) -> list[str]:
        words = text.split()
        if self.decimal_comma or (len(words) > 1 and all(map(self._is_number, words))):
            return re.split(r"(?<!\d),|,(?!\d)", text)
        return text.split(",")

    def _split_field(self, field: str, is_alone: bool) -> list[str]:
        """Spaces separate numbers, unless they group the digits of one that has its own cell."""
        if not is_alone and self._is_number(field):
            return [field]
        cells = []
        for word in field.replace("\t", " ").split(" "):
            parts = [word] if self._is_number(word) else word.split()
            for part in parts:
                cells += [part] if self._is_number(part) else self._split_at_commas(part)
        return [cell for cell in cells if cell]

    def _is_number(self, cell: str) -> bool:
        return self.number(cell) is not None

    def _plain_digits(self, digits: str) -> str | None:
        is_grouped = _GROUPED_DIGITS.fullmatch(digits)
        decimal_mark = "," if self.decimal_comma else "."
        if is_grouped and not (is_grouped[1] == digits and digits.count(decimal_mark) == 1):
            return f"{is_grouped[1].replace(is_grouped[2], '')}.{is_grouped[3] or 0}"
        digits = digits.replace(",", ".")
        return digits if _PLAIN_DIGITS.fullmatch(digits) else None


def _vote_for_comma(word: str) -> int:
    """1 if the word shows a decimal comma, -1 if a decimal point, and 0 if it could be either."""
    word = word.strip(",")
    if not word or word.strip("0123456789.,'+-eEdD()"):
        return 0
    grouped = _GROUPED_DIGITS.fullmatch(word.lstrip("+-"))
    if grouped and grouped[3] is None:
        return 0
    if grouped:
        return 1 if word.rfind(",") > word.rfind(".") else -1
    return -1 if "." in word else int(word.count(",") == 1)
