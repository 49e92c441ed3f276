"""Dialogs that ask one thing. Each calls its `accept` with the answer, and escape cancels it.

If `accept` raises one of our errors, the dialog stays open and shows it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar, Generic, TypeVar

from textual import events
from textual.app import ComposeResult
from textual.await_complete import AwaitComplete
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.screen import ModalScreen
from textual.widget import Widget
from textual.widgets import Button, Input, Label, OptionList, Static
from textual.widgets.option_list import Option

from lagrange_tui.errors import LagrangeError
from lagrange_tui.text import printable
from lagrange_tui.ui.widgets.wording import printable_lines, shortened

T = TypeVar("T")

_MOST_CHOICES_LISTED = 200


class Dialog(ModalScreen[None]):
    """A titled box in the middle of the screen. Subclasses fill it in `compose_body`."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "close", show=False)]

    def __init__(self, title: str, *, keys: str = "enter accept · esc cancel") -> None:
        super().__init__()
        self._title, self.keys = title, keys

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog") as box:
            box.border_title = Content(printable(self._title))
            box.border_subtitle = Content(self.keys)
            yield from self.compose_body()
            yield Static(classes="dialog-error", markup=False)

    def compose_body(self) -> ComposeResult:
        yield from ()

    def action_close(self) -> None:
        if self.is_active:
            self.dismiss()

    def finish(self, accept: Callable[[], object]) -> None:
        """Closes the dialog unless `accept` refuses."""
        if not self.is_active:
            return
        try:
            accept()
        except LagrangeError as error:
            self.show_error(error)
        else:
            self.action_close()

    def show_error(self, error: LagrangeError | None) -> None:
        message = self.query_one(".dialog-error", Static)
        message.update(printable_lines(str(error or "")))
        message.display = error is not None

    def dismiss(self, result: None = None) -> AwaitComplete:
        # Textual's caches keep the painted lines of 1,024 closed widgets. A refresh drops them.
        for widget in self.walk_children(Widget, with_self=True):
            widget.refresh()
        return super().dismiss(result)

    def on_click(self, event: events.Click) -> None:
        if event.widget is self:
            self.action_close()


@dataclass(frozen=True)
class Field:
    label: str
    value: str = ""
    placeholder: str = ""


class FormDialog(Dialog):
    """Several lines of text. Tab and the arrows move among them, and enter accepts them all."""

    AUTO_FOCUS = "Input"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("down", "app.focus_next", show=False),
        Binding("up", "app.focus_previous", show=False),
    ]

    def __init__(
        self,
        title: str,
        fields: Sequence[Field],
        accept: Callable[[list[str]], object],
        *,
        hint: str = "",
    ) -> None:
        moving = "↑↓ field · " if len(fields) > 1 else ""
        super().__init__(title, keys=f"{moving}enter accept · esc cancel")
        self._fields, self._accept, self._hint = fields, accept, hint

    def compose_body(self) -> ComposeResult:
        if self._hint:
            yield Static(printable_lines(self._hint), classes="dialog-hint", markup=False)
        width = max(len(field.label) for field in self._fields)
        for field in self._fields:
            with Horizontal(classes="dialog-field"):
                yield Label(field.label.ljust(width) + "  " if width else "> ", markup=False)
                entry = Input(printable(field.value), field.placeholder, compact=True)
                entry.cursor_blink = False
                yield entry

    def on_input_submitted(self, event: Input.Submitted) -> None:
        event.stop()
        self.finish(lambda: self._accept([entry.value.strip() for entry in self.query(Input)]))


class EntryDialog(FormDialog):
    """One line of text, which starts selected so that typing replaces it."""

    def __init__(
        self, title: str, accept: Callable[[str], object], *, value: str = "", hint: str = ""
    ) -> None:
        super().__init__(title, [Field("", value)], lambda texts: accept(texts[0]), hint=hint)


@dataclass(frozen=True)
class Choice(Generic[T]):
    value: T
    label: str
    detail: str = ""


class ChoiceDialog(Dialog, Generic[T]):
    """A list, which typing narrows."""

    AUTO_FOCUS = "Input"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(key, f"move('{move}')", show=False)
        for key, move in (
            ("up", "cursor_up"),
            ("down", "cursor_down"),
            ("pageup", "page_up"),
            ("pagedown", "page_down"),
        )
    ]

    def __init__(
        self,
        title: str,
        choices: Sequence[Choice[T]],
        accept: Callable[[T], object],
        *,
        current: T | None = None,
        hint: str = "",
        heading: str = "",
    ) -> None:
        super().__init__(title, keys="↑↓ select · enter accept · esc cancel")
        self._choices, self._accept, self._current, self._hint = choices, accept, current, hint
        self._heading = heading
        self._listed: list[Choice[T]] = []

    def compose_body(self) -> ComposeResult:
        if self._hint:
            yield Static(printable_lines(self._hint), classes="dialog-hint", markup=False)
        entry = Input(placeholder="Type to narrow the list", compact=True, classes="dialog-filter")
        entry.cursor_blink = False
        yield entry
        if self._heading:
            yield Static(self._heading, classes="heading", markup=False)
        options = OptionList(compact=True)
        options.can_focus = False
        yield options

    def on_mount(self) -> None:
        self._list("")

    def on_input_changed(self, event: Input.Changed) -> None:
        event.stop()
        self._list(event.value)

    def _list(self, wanted: str) -> None:
        words = wanted.casefold().split()
        found = [
            choice
            for choice in self._choices
            if all(word in f"{choice.label} {choice.detail}".casefold() for word in words)
        ]
        found.sort(key=lambda choice: not choice.label.casefold().startswith(" ".join(words)))
        if self._listed and found[:_MOST_CHOICES_LISTED] == self._listed:
            return
        self._listed = found[:_MOST_CHOICES_LISTED]
        labels = [Content(shortened(choice.label, 40)) for choice in self._listed]
        width = max((label.cell_length for label in labels), default=0) + 2
        rows = [
            Option(label.pad_right(width - label.cell_length) + self._detail(choice))
            for label, choice in zip(labels, self._listed, strict=True)
        ]
        if len(found) != len(rows) or not rows:
            more = f"{len(found) - len(rows):,} more: type to narrow" if rows else "Nothing matches"
            rows.append(Option(more, disabled=True))
        options = self.query_one(OptionList).set_options(rows)
        if self._listed:
            has_current = self._current is not None and not words
            values = [choice.value for choice in self._listed] if has_current else []
            options.highlighted = values.index(self._current) if self._current in values else 0

    async def action_move(self, move: str) -> None:
        await self.query_one(OptionList).run_action(move)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        event.stop()
        self._choose(self.query_one(OptionList).highlighted)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        event.stop()
        self._choose(event.option_index)

    def _choose(self, index: int | None) -> None:
        if index is not None and index < len(self._listed):
            value = self._listed[index].value
            self.finish(lambda: self._accept(value))

    def _detail(self, choice: Choice[T]) -> Content:
        """Under a heading it is the rest of a table's row, and else a remark."""
        return Content.styled(shortened(choice.detail, 200), "" if self._heading else "dim")


class ConfirmDialog(Dialog):
    """y says yes, and so does enter unless it `is_risky`. Escape or n says no."""

    AUTO_FOCUS = "#yes"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("y", "agree", show=False),
        Binding("n", "close", show=False),
        Binding("left,right", "app.focus_next", show=False),
    ]

    def __init__(
        self,
        title: str,
        question: str,
        accept: Callable[[], object],
        *,
        yes: str = "Yes",
        is_risky: bool = False,
    ) -> None:
        super().__init__(title, keys="y yes · n no")
        self._is_risky = is_risky
        self._question, self._accept, self._yes = question, accept, yes

    def compose_body(self) -> ComposeResult:
        yield Static(printable_lines(self._question), markup=False)
        with Horizontal(classes="dialog-buttons"):
            yield Button(Content(self._yes), "primary", id="yes", compact=True)
            yield Button("Cancel", id="no", compact=True)

    def on_mount(self) -> None:
        if self._is_risky:
            self.query_one("#no").focus()

    def action_agree(self) -> None:
        self.finish(self._accept)

    def on_button_pressed(self, event: Button.Pressed) -> None:
        event.stop()
        if event.button.id == "yes":
            self.action_agree()
        else:
            self.action_close()
