"""An answer as text: how the time was read, the values, and all the elements side by side."""

import contextlib
import itertools
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

from textual.content import Content
from textual.widget import Widget

from lagrange_tui.elements.datasets import Dataset
from lagrange_tui.elements.query.answers import Answer, AtInstant, Help, OverInterval, Row
from lagrange_tui.elements.query.asking import ask
from lagrange_tui.elements.query.sampling import overview_table
from lagrange_tui.errors import InputError
from lagrange_tui.text import printable
from lagrange_tui.ui.widgets.appearance import uses_ascii

_MOST_ROWS = 300
_KIND_STYLES = {
    "published": "$text-success",
    "derived": "$text-primary",
    "refitted": "$text-warning",
    "user": "$text-accent",
}


@dataclass(frozen=True)
class Result:
    text: str
    answer: Answer
    overviews: dict[bool, list[Row]]
    """In degrees and not, where the answer is for one time that a solution reaches."""


def work_out(text: str, data: Dataset, snapshot_mjd: float | None) -> Result:
    answer, overviews = ask(text, data=data, snapshot_mjd=snapshot_mjd), {}
    if isinstance(answer, AtInstant):
        with contextlib.suppress(InputError):
            t_kyr = answer.instant.t_kyr
            overviews = {unit: overview_table(data, t_kyr, unit) for unit in (True, False)}
    return Result(text, answer, overviews)


class Sheet(Widget):
    _result: Result | None = None
    _degrees = True

    def show(self, result: Result, degrees: bool) -> None:
        self._result, self._degrees = result, degrees
        self.refresh(layout=True)

    def get_content_height(self, container: object, viewport: object, width: int) -> int:
        return self._content(width).get_height({}, max(width, 1))

    def render(self) -> Content:
        return self._content(self.size.width)

    def _content(self, width: int) -> Content:
        if self._result is None:
            return Content()
        answer = self._result.answer
        lines = [Content.styled(answer.understood, "$text-muted")] if answer.understood else []
        if not isinstance(answer, OverInterval) and not getattr(answer, "is_overview", False):
            lines += _table_lines(answer, self._degrees, width)
        lines += [Content.styled(printable(note), "italic $text-muted") for note in answer.notes]
        if overview := self._result.overviews.get(self._degrees):
            lines += _overview_lines(overview, width, uses_ascii(self.app))
        return Content("\n").join(lines)


def _table_lines(answer: Answer, degrees: bool, width: int) -> list[Content]:
    rows = list(itertools.islice(answer.table(degrees), _MOST_ROWS + 1))
    if isinstance(answer, Help):
        return _help_lines(rows, width)
    styles = ("", "bold", "$text-muted")
    cells = [
        [_with_kind(printable(cell), style) for cell, style in zip(row, styles, strict=False)]
        for row in rows[:_MOST_ROWS]
    ]
    lines = _aligned(cells, "<<<", 2)
    if max(line.cell_length for line in lines) > width and len(cells[0]) > 1:
        lines = _folded(cells, width)
    if len(rows) > _MOST_ROWS:
        lines.append(Content.styled("There is more: export it to see all.", "italic $text-muted"))
    return lines


def _help_lines(rows: list[Row], width: int) -> list[Content]:
    indent = max(len(usage) for usage, _ in rows) + 2
    return [
        Content.assemble((("" if index else usage).ljust(indent), "$text-accent"), part)
        for usage, summary in rows
        for index, part in enumerate(textwrap.wrap(summary, max(width - indent, 20)))
    ]


def _folded(cells: list[list[Content]], width: int) -> list[Content]:
    """With the last column on a line of its own where it is too long, and not said twice."""
    heads = _aligned([row[:-1] for row in cells], "<<", 2)
    lines = []
    for head, row, following in zip(heads, cells, [*cells[1:], None], strict=True):
        whole = head + Content("  ") + row[-1]
        if whole.cell_length <= width:
            lines.append(whole)
        elif following and following[-1].plain == row[-1].plain:
            lines.append(head)
        else:
            lines += [head, Content("    ") + row[-1]]
    return lines


def _with_kind(text: str, style: str) -> Content:
    kind, colon, source = text.partition(": ")
    if colon and kind in _KIND_STYLES:
        return Content.assemble((kind, _KIND_STYLES[kind]), (colon + source, style))
    return Content.styled(text, style) if style else Content(text)


def _overview_lines(table: list[Row], width: int, ascii_only: bool) -> list[Content]:
    """With each kind in full where there is room, and otherwise by its initial."""

    def laid_out(kind_length: int | None) -> list[Content]:
        cells = [[Content.styled(cell, "bold") for cell in table[0]]]
        cells[0][0] = Content.styled(table[0][0], "$text-muted")
        for label, symbol, *rest in table[1:]:
            row = [
                Content(label),
                Content.styled("" if ascii_only else symbol, "$text-muted"),
            ]
            for value, kind in zip(rest[0::2], rest[1::2], strict=True):
                mark = kind[:kind_length].upper() if kind_length else kind
                row += [Content(f"  {value}"), Content.styled(mark, _KIND_STYLES.get(kind, ""))]
            cells.append(row)
        return _aligned(cells, "<<" + "><" * 3, 1)

    if (lines := laid_out(None))[0].cell_length <= width:
        return [Content(), *lines]
    used = [kind for kind in _KIND_STYLES if any(kind in row for row in table)]
    key = [Content.assemble((kind[0].upper(), _KIND_STYLES[kind]), f" {kind}") for kind in used]
    lines, legend = laid_out(1), Content("  ").join(key).stylize_before("$text-muted")
    return [legend.pad_left(max(lines[0].cell_length - legend.cell_length, 0)), *lines]


def _aligned(rows: Sequence[Sequence[Content]], sides: str, gap: int) -> list[Content]:
    widths = [max(cell.cell_length for cell in column) for column in zip(*rows, strict=True)]

    def padded(cell: Content, side: str, width: int) -> Content:
        return (cell.pad_left if side == ">" else cell.pad_right)(width - cell.cell_length)

    return [Content(" " * gap).join(map(padded, row, sides, widths)) for row in rows]
