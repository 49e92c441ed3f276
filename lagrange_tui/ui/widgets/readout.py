"""Lines of figures that change often."""

from collections.abc import Callable, Iterable, Sequence

from rich.cells import cell_len
from textual.content import Content
from textual.geometry import Size
from textual.widget import Widget

from lagrange_tui.ui.widgets.wording import shortened

Fact = tuple[str, str] | tuple[str, str, str]
"""A name, its value, and perhaps the value's style."""
MUTED = "$text-muted"


class Readout(Widget):
    """Asks `lines(width)` for its text. Unlike a Static, it seldom has the screen laid out anew."""

    def __init__(
        self,
        lines: Callable[[int], Sequence[Content]],
        title: str = "",
        *,
        id: str | None = None,
        classes: str | None = "panel padded",
    ) -> None:
        super().__init__(id=id, classes=classes)
        self.border_title = title
        self._lines = lines
        self._shown: Sequence[Content] = ()

    def renew(self) -> None:
        if not self.size.width:  # not on screen
            self.clear_cached_dimensions()
            self.refresh()
        elif looks(lines := self._lines(self.size.width)) != looks(self._shown):
            self.refresh(layout=len(lines) != len(self._shown))

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self._lines(width))

    def render(self) -> Content:
        self._shown = self._lines(self.size.width)
        return Content("\n").join(self._shown)


def retitle(panel: Widget, title: str, subtitle: str = "") -> None:
    """As plain text, and with no repaint unless it is new."""
    for name, text in (("border_title", title), ("border_subtitle", subtitle)):
        wanted = Content(text)
        if (getattr(panel, name) or "") != wanted.markup:
            setattr(panel, name, wanted if text else None)


def looks(lines: Iterable[Content]) -> list[object]:
    """For comparing: two Contents are equal as soon as their plain text is."""
    return [(line.plain, line.spans) for line in lines]


def fact_line(fact: Fact, width: int) -> Content:
    """The name at the left, and the value at the right."""
    name, value, *style = fact
    value = shortened(value, max(width - cell_len(name) - 1, 1))
    return Content.assemble((name.ljust(width - cell_len(value)), MUTED), (value, "".join(style)))


def fact_lines(facts: Sequence[Fact], width: int, column_width: int = 34) -> list[Content]:
    """In as many columns as fit, each filled from the top."""
    gap = 4
    rows = -(-len(facts) // max((width + gap) // (column_width + gap), 1))
    columns = -(-len(facts) // max(rows, 1))
    each = (width + gap) // max(columns, 1) - gap
    return [
        Content(" " * gap).join(fact_line(fact, each) for fact in facts[row::rows])
        for row in range(rows)
    ]


def table_line(name: str, cells: Sequence[str], width: int, style: str = "") -> Content:
    """A name, then cells of one width, aligned right."""
    each = (width - 9) // len(cells)
    text = "".join(cell.rjust(each) for cell in cells)
    return Content.assemble((name.ljust(width - len(text)), MUTED), (text, style))
