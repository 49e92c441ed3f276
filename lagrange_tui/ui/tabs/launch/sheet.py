"""A table that formats only the rows in view, so that a million scroll as lightly as ten."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.geometry import Size
from textual.scroll_view import ScrollView
from textual.strip import Strip

from lagrange_tui.launch import Trajectory, summary
from lagrange_tui.launch.columns import tabulate
from lagrange_tui.launch.summary import Row
from lagrange_tui.ui.widgets.appearance import resolve_color

_GAP = 2


@dataclass(frozen=True)
class Contents:
    headings: Row = ()
    count: int = 0
    rows: Callable[[slice], Sequence[Row]] = lambda _: ()

    @classmethod
    def of_rows(cls, rows: Sequence[Row]) -> "Contents":
        """The first row is the headings."""
        return cls(rows[0], len(rows) - 1, lambda wanted: rows[1:][wanted])

    @classmethod
    def of_trajectory(cls, trajectory: Trajectory) -> "Contents":
        launch = trajectory.launch

        def rows(wanted: slice) -> list[Row]:
            return summary.table_rows(launch.case, tabulate(launch, trajectory.rows[wanted]))

        return cls(summary.table_headings(launch.case), len(trajectory.rows), rows)


class Sheet(ScrollView, can_focus=False):
    """The headings and the first column stay put. Sideways, it moves by whole columns."""

    ALLOW_SELECT = False

    def __init__(self) -> None:
        super().__init__()
        self._contents = Contents()
        self._skipped_columns = 0
        self._widths: list[int] = []
        self._page: tuple[int, int, Sequence[Row]] | None = None

    def show(self, contents: Contents) -> None:
        if contents.headings != self._contents.headings:
            self._skipped_columns, self._widths = 0, list(map(len, contents.headings))
            self.scroll_to(y=0, animate=False, immediate=True)
        self._contents, self._page = contents, None
        self.virtual_size = Size(1, contents.count + 1)
        self.refresh()

    def move(self, columns: int = 0, rows: int = 0) -> None:
        if columns < 0 or self._columns_in_view()[-1] < len(self._widths) - 1:
            self._skipped_columns = max(self._skipped_columns + columns, 0)
        self.scroll_to(y=self.scroll_y + rows, animate=False, immediate=True)
        self.refresh()

    def turn_page(self, pages: int) -> None:
        self.move(rows=pages * max(self.size.height - 1, 1))

    def go_to_end(self, *, last: bool) -> None:
        self.move(0 if last else -len(self._widths), self._contents.count * (1 if last else -1))

    def on_mouse_scroll_left(self) -> None:
        self.move(-1)

    def on_mouse_scroll_right(self) -> None:
        self.move(1)

    def on_click(self, event: events.Click) -> None:
        """On the headings, towards the side that was clicked."""
        if (offset := event.get_content_offset(self)) is not None and offset.y == 0:
            self.move(1 if offset.x > self.size.width / 2 else -1)

    def _rows_in_view(self) -> Sequence[Row]:
        """Columns only ever widen, so that they keep still as the numbers change."""
        top, height = self.scroll_offset.y, self.size.height
        if self._page is None or self._page[:2] != (top, height):
            rows = self._contents.rows(slice(top, top + height))
            self._page = (top, height, rows)
            self._widths = [
                max([width, *(len(row[column]) for row in rows)])
                for column, width in enumerate(self._widths)
            ]
        return self._page[2]

    def _columns_in_view(self) -> list[int]:
        shown, room = [0], self.scrollable_content_region.width - sum(self._widths[:1]) - _GAP - 1
        for column in range(self._skipped_columns + 1, len(self._widths)):
            room -= self._widths[column] + _GAP
            if room < 0:
                break
            shown.append(column)
        return shown

    def render_line(self, y: int) -> Strip:
        rows, width, style = self._rows_in_view(), self.size.width, self.rich_style
        if not self._widths or y > len(rows):
            return Strip.blank(width, style)
        columns, row = self._columns_in_view(), rows[y - 1] if y else self._contents.headings
        first, *others = (row[column].rjust(self._widths[column]) for column in columns)
        before = after = ""
        if y == 0:
            style += Style(bold=True, color=resolve_color(self.app, "$text-primary").rich_color)
            before = "<" * (self._skipped_columns > 0)
            after = " >" * (columns[-1] < len(self._widths) - 1)
        text = f" {first}{before:>{_GAP}}{(' ' * _GAP).join(others)}{after}"
        return Strip([Segment(text, style)]).adjust_cell_length(width, style)
