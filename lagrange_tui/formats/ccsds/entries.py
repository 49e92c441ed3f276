"""A message as a stream of keys and values, from either of its two syntaxes."""

from collections.abc import Iterator
from typing import NamedTuple
from xml.parsers import expat

from lagrange_tui.errors import InputError
from lagrange_tui.formats.reading import File
from lagrange_tui.formats.tables.cells import LONGEST_LINE, numbered_lines
from lagrange_tui.text import line_at

PADDING = ' \t,;"\xa0'
DEEPEST_NESTING = 32

_BLOCK_CHARACTERS = 1 << 18


class Entry(NamedTuple):
    key: str
    """In upper case. In XML, the end of an element that holds others comes as "/NAME"."""
    text: str
    """With any unit after it, in square brackets."""
    line: int


def kvn_entries(text: str) -> Iterator[Entry]:
    for number, line in numbered_lines(text):
        key, is_pair, value = line[:LONGEST_LINE].partition("=")
        key = key.strip(PADDING).upper()
        if is_pair and not key.startswith("COMMENT"):
            yield Entry(key, value.strip(PADDING), number)


def xml_entries(text: str, message: str, file: File) -> Iterator[Entry]:
    """Those inside each element named `message`. No tree is built, and no entity is expanded."""
    start = text.index("<")  # a title may stand above it
    reader = _XmlReader(message, file, line_at(text, start) - 1)
    for position in range(start, len(text), _BLOCK_CHARACTERS):
        end = position + _BLOCK_CHARACTERS
        yield from reader.feed(text[position:end], is_last=end >= len(text))


class _XmlReader:
    def __init__(self, message: str, file: File, lines_above: int) -> None:
        self._message, self._file, self._lines_above = message, file, lines_above
        self._parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = self._refuse_doctype
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        self._texts: list[str] = []
        parser.CharacterDataHandler = self._texts.append
        self._entries: list[Entry] = []
        self._depth, self._unit = 0, ""
        self._is_leaf = self._is_inside = self._has_moved = False

    def feed(self, block: str, is_last: bool) -> list[Entry]:
        self._entries, self._has_moved = [], False
        try:
            self._parser.Parse(block.encode(errors="replace").decode(), is_last)
        except expat.ExpatError as error:
            cause = f"Its XML is damaged or cut short: {expat.ErrorString(error.code)}."
            raise self._refusal(cause, "Get the file again.") from error
        if not (self._has_moved or is_last):  # the parser would read it anew with each block
            raise self._refusal("Its XML has a tag or a text that is far too long.")
        return self._entries

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > DEEPEST_NESTING:
            raise self._refusal(f"Its XML is nested more than {DEEPEST_NESTING} deep.")
        self._texts.clear()
        self._is_leaf = self._has_moved = True
        self._unit = attributes.get("units", "")
        if not self._is_inside:
            self._is_inside = _key(name) == self._message

    def _end(self, name: str) -> None:
        self._depth -= 1
        if self._is_inside:
            key, line = _key(name), self._parser.CurrentLineNumber + self._lines_above
            if self._is_leaf:
                value = "".join(self._texts).strip()[:LONGEST_LINE]
                self._entries.append(
                    Entry(key, f"{value} [{self._unit}]" if self._unit else value, line)
                )
            else:
                self._entries.append(Entry(f"/{key}", "", line))
            self._is_inside = key != self._message
        self._is_leaf, self._has_moved = False, True

    def _refuse_doctype(self, *_: object) -> None:
        raise self._refusal("Its XML has a DOCTYPE, which can define entities.")

    def _refusal(
        self, cause: str, fix: str = "No CCSDS message needs that: remove it."
    ) -> InputError:
        line = self._parser.CurrentLineNumber + self._lines_above
        return InputError(cause, fix=fix, file=self._file, line=line)


def _key(name: str) -> str:
    return name.rpartition(":")[2].upper()
