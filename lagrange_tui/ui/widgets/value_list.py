"""A list of values that are selected, stepped and typed by key."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from rich.cells import cell_len
from textual import events
from textual.content import Content
from textual.geometry import Size
from textual.message import Message
from textual.widget import Widget

from lagrange_tui.errors import LagrangeError
from lagrange_tui.ui.widgets.dialogs import EntryDialog
from lagrange_tui.ui.widgets.wording import shortened


@dataclass(frozen=True)
class Step:
    name: str
    size: float


@dataclass(frozen=True)
class Value:
    """One row. It keeps nothing itself. Its functions may raise `InputError` to refuse a change."""

    key: str
    label: str
    text: Callable[[], str]
    adjust: Callable[[float], object] | None = None
    """Given the signed size of the step; without `steps`, that is 1 or -1."""
    enter: Callable[[str], object] | None = None
    """Given what was typed. Without it, the enter key adjusts the value upward."""
    entry_text: Callable[[], str] | None = None
    """What the entry dialog starts with, if not `text`."""
    steps: Sequence[Step] = ()
    """From coarse to fine."""
    first_step: int = 0
    hint: str = ""
    """Shown in the entry dialog."""
    heading: str = ""
    """Starts a group of rows."""
    shortcut: str = ""
    """The key that goes to this row, shown before its label."""
    text_for_step: Callable[[float], str] | None = None
    """In place of `text`: given the size of the row's step, it shows the digits that this moves."""


class ValueList(Widget):
    """Each value remembers its own step. The list scrolls to keep the selection in view."""

    ALLOW_SELECT = False

    @dataclass
    class Changed(Message):
        """A value was adjusted or typed."""

        key: str

    @dataclass
    class Refused(Message):
        error: LagrangeError

    @dataclass
    class Selected(Message):
        """The selection or its step has changed."""

        key: str

    def __init__(
        self,
        rows: Sequence[Value],
        *,
        show_step: bool = True,
        id: str | None = None,
        classes: str | None = None,
    ) -> None:
        super().__init__(id=id, classes=classes)
        self.rows = list(rows)
        self._show_step = show_step
        self._index = 0
        self._steps: dict[str, int] = {}
        self._top = 0

    @property
    def selected(self) -> Value:
        return self.rows[self._index]

    @property
    def step(self) -> Step | None:
        return self._step_of(self.selected)

    def _step_of(self, row: Value) -> Step | None:
        if not row.steps:
            return None
        return row.steps[self._steps.get(row.key, row.first_step) % len(row.steps)]

    def set_rows(self, rows: Sequence[Value]) -> None:
        """Keeps the selection and the steps, by key."""
        key, self.rows = self.selected.key, list(rows)
        self._index = next((i for i, row in enumerate(rows) if row.key == key), 0)
        self.refresh(layout=True)

    def select(self, key: str) -> None:
        self._index = [row.key for row in self.rows].index(key)
        self.refresh()
        self.post_message(self.Selected(key))

    def move(self, rows: int) -> None:
        self.select(self.rows[(self._index + rows) % len(self.rows)].key)

    def change_step(self, finer: int) -> None:
        """Wraps round at either end."""
        row = self.selected
        self._steps[row.key] = self._steps.get(row.key, row.first_step) + finer
        self.select(row.key)

    def adjust(self, sign: int) -> None:
        row, step = self.selected, self.step
        if row.adjust is None:
            return
        try:
            row.adjust(sign * (step.size if step else 1.0))
        except LagrangeError as error:
            self.post_message(self.Refused(error))
        else:
            self._changed(row)

    def enter(self) -> None:
        row = self.selected
        take = row.enter
        if take is None:
            self.adjust(1)
            return

        def accept(text: str) -> None:
            take(text)
            self._changed(row)

        start = (row.entry_text or row.text)()
        self.app.push_screen(EntryDialog(row.label, accept, value=start, hint=row.hint))

    def _changed(self, row: Value) -> None:
        self.refresh()
        self.post_message(self.Changed(row.key))

    def _lines(self) -> list[Value | str]:
        lines: list[Value | str] = []
        for row in self.rows:
            lines += [row.heading, row] if row.heading else [row]
        return lines

    def _has_step_line(self) -> bool:
        return self._show_step and any(row.steps for row in self.rows)

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self._lines()) + self._has_step_line()

    def render(self) -> Content:
        lines, width = self._lines(), self.size.width
        has_last_line = self._has_step_line() or (self._show_step and len(lines) > self.size.height)
        room = max(self.size.height - has_last_line, 1)
        at = next(i for i, line in enumerate(lines) if line is self.selected)
        self._top = max(min(self._top, at - 1, len(lines) - room), at - room + 1, 0)
        shown = [self._line(line, width) for line in lines[self._top : self._top + room]]
        more = "↑" * (self._top > 0) + "↓" * (self._top + room < len(lines))
        if has_last_line:
            left = f"  {more} more" if more else ""
            right = f"step: {self.step.name} " if self.step else ""
            shown.append(Content.styled(left + right.rjust(width - len(left)), "$text-muted"))
        return Content("\n").join(shown)

    def _line(self, line: Value | str, width: int) -> Content:
        if isinstance(line, str):
            return Content.styled(shortened(line, width), "bold $text-primary")
        key_width = max(len(row.shortcut) for row in self.rows)
        key = line.shortcut.ljust(key_width + 1) if key_width else ""
        room = width - 3 - len(key)
        step = self._step_of(line)
        text = line.text_for_step(step.size) if line.text_for_step and step else line.text()
        text = shortened(text, max(room - 1 - min(cell_len(line.label), 8), 1))
        label = shortened(line.label, max(room - 1 - cell_len(text), 1))
        label += " " * (room - cell_len(label + text))
        if line is self.selected:
            return Content.styled(f"> {key}{label}{text} ", "bold $highlight on $panel")
        return Content.assemble("  ", (key, "$text-accent"), (label, "$text-muted"), text)

    def _row_under(self, event: events.MouseEvent) -> Value | None:
        offset, lines = event.get_content_offset(self), self._lines()[self._top :]
        line = lines[offset.y] if offset is not None and offset.y < len(lines) else None
        return line if isinstance(line, Value) else None

    def on_click(self, event: events.Click) -> None:
        row = self._row_under(event)
        if row is self.selected:
            self.enter()
        elif row:
            self.select(row.key)

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self._scroll(event, 1)

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self._scroll(event, -1)

    def _scroll(self, event: events.MouseEvent, sign: int) -> None:
        """Changes the selected value if the pointer is on it, and otherwise nothing."""
        if self._row_under(event) is self.selected:
            self.adjust(sign)
