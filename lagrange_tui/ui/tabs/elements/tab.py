"""The tab itself: it sends each query to a worker, and lays out the answer."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.widgets import Input, Label, OptionList, Static
from textual.widgets.option_list import Option

from lagrange_tui.elements import load_data
from lagrange_tui.elements.addin import proper_name
from lagrange_tui.elements.datasets import SHIPPED, Dataset
from lagrange_tui.elements.query import vocabulary
from lagrange_tui.elements.query.answers import Answer, AtInstant, OverInterval, Sampled
from lagrange_tui.elements.query.sampling import sample
from lagrange_tui.elements.query.times import instant_at
from lagrange_tui.errors import InputError, LagrangeError
from lagrange_tui.storage import expand_home
from lagrange_tui.text import printable
from lagrange_tui.ui.commands.files import ask_where_to_write
from lagrange_tui.ui.places.tab import Tab
from lagrange_tui.ui.session import Change, Session, Shown
from lagrange_tui.ui.tabs.elements.figures import Window
from lagrange_tui.ui.tabs.elements.memory import Memory, recall_memory
from lagrange_tui.ui.tabs.elements.query_line import QueryLine, RestingPlace
from lagrange_tui.ui.tabs.elements.sheet import Result, Sheet, work_out
from lagrange_tui.ui.tabs.elements.time_charts import TimeCharts
from lagrange_tui.ui.widgets.dialogs import Choice, ChoiceDialog, EntryDialog
from lagrange_tui.ui.widgets.wording import shortened

_FIRST_QUERY = "elements"
_FOLLOW_SNAPSHOT_EVERY_S = 1.0


class ElementsTab(Tab):
    def __init__(self, session: Session, name: str) -> None:
        super().__init__(session, name)
        try:
            self.memory = recall_memory()
        except InputError as error:
            self.memory = Memory()
            self.session.report(error)
        self.line = QueryLine(self.memory.history)
        self.charts = TimeCharts(self.session.jobs)
        self.result: Result | None = None
        self.degrees = self.memory.degrees
        self._data = SHIPPED
        self._sheet = Sheet()
        self._scroll = RestingPlace(self._sheet, self.line)
        self._hint = Static(id="hint", markup=False)
        self._snapshot_mjd_asked: float | None = None

    def compose(self) -> ComposeResult:
        with Horizontal(id="query-row"):
            yield Label(" > ", id="prompt")
            yield self.line
        yield self._hint
        with Horizontal():
            with Vertical(id="answer", classes="panel padded fill"):
                yield self._scroll
                yield self.charts
            with Vertical(id="examples", classes="panel padded sidebar wide-only") as examples:
                examples.border_title = "Try"
                options = OptionList(*map(_example_option, vocabulary.EXAMPLES), compact=True)
                options.can_focus, options.highlighted = False, None
                yield options

    def on_mount(self) -> None:
        self._ask(_FIRST_QUERY)
        if self.memory.data:
            self._load(self.memory.data, announce=False)
        self.set_interval(_FOLLOW_SNAPSHOT_EVERY_S, self._follow_snapshot)

    # Typing

    def session_changed(self, changes: Change) -> None:
        self._rest_focus()

    def _rest_focus(self) -> None:
        """Off the query line, the digits switch tabs and a spare letter begins a query."""
        if self.display and self.is_attached and self.screen.focused is None:
            self.screen.set_focus(self._scroll)
            self._show_hint()

    def on_descendant_focus(self) -> None:
        self._focus_moved()

    def on_descendant_blur(self) -> None:
        self._rest_focus()
        self._focus_moved()

    def _focus_moved(self) -> None:
        if not self._hint.has_class("error"):
            self._show_hint()
        self.session.announce(Change.STATUS)

    @property
    def is_typing(self) -> bool:
        return self.app.focused is self.line

    def action_type(self) -> None:
        self.screen.set_focus(self.line)
        self.line.select_all()

    def action_complete(self) -> None:
        self.line.complete()

    def action_older(self) -> None:
        self.line.recall(1)

    def action_newer(self) -> None:
        self.line.recall(-1)

    def action_page_up(self) -> None:
        self._scroll.scroll_page_up(animate=False)

    def action_page_down(self) -> None:
        self._scroll.scroll_page_down(animate=False)

    def action_functions(self) -> None:
        choices = [Choice(text, text, meaning) for text, meaning in vocabulary.EXAMPLES]
        choices += [
            Choice(name + ("(" if proper_name(name) else " "), topic.usage, topic.summary)
            for name, topic in vocabulary.TOPICS.items()
        ]
        self.session.open(ChoiceDialog("Examples and functions", choices, self.line.put))

    def on_input_changed(self) -> None:
        self._show_hint()

    def on_input_submitted(self, event: Input.Submitted) -> None:
        self._submit(event.value.strip())

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.line.put(vocabulary.EXAMPLES[event.option_index][0])
        self.line.select_all()
        self._submit(self.line.value)

    def _show_hint(self) -> None:
        key_of, text = self.session.key_of, self.line.value
        begin = f"Press {key_of('elements.type')} to ask, such as: " * (not self.is_typing)
        self.line.placeholder = f"{begin}obliquity 21 ka, or ecc -800k..0"
        is_answered = self.result is not None and self.result.text == text.strip()
        matches = vocabulary.topics_starting_with(text)
        topic = vocabulary.topic_of(text) or (matches[0] if len(matches) == 1 else None)
        if not self.is_typing:
            ask_key, list_key = key_of("elements.type"), key_of("elements.functions")
            hint = Content(f"{ask_key} starts a query; {list_key} lists examples and functions.")
        elif is_answered:
            uses = "pan, zoom, export" if self.has_class("-range") else "export"
            hint = Content(
                f"Type another, or press {key_of('app.cancel')} to {uses} or change tab."
            )
        elif topic:
            hint = Content.assemble((topic.usage, "$text-accent"), f"  {topic.summary}")
        elif matches:
            hint = Content("  ".join(match.name for match in matches))
        else:
            hint = Content("Times: 21 ka, -800k..0, 2026-12-20 12:00, MJD 61394, 500 BC, snapshot")
        self._hint.set_classes("muted")
        self._hint.update(hint.truncate(max(self.size.width - 3, 20), ellipsis=True))

    def on_resize(self) -> None:
        self._focus_moved()

    # Answering

    def _submit(self, text: str) -> None:
        self._ask(text or _FIRST_QUERY)
        if text:
            self.line.remember(text)
            self._remember()

    def _remember(self) -> None:
        try:
            self.memory.save()
        except InputError as error:
            self.session.report(error)

    def _ask(self, text: str, *, again: bool = False) -> None:
        snapshot, data = self.session.snapshot, self._data
        mjd = self._snapshot_mjd_asked = snapshot.mjd if snapshot else None
        self.session.jobs.start(
            "Looking up the elements",
            lambda _: work_out(text, data, mjd),
            partial(self._show, again=again),
            failed=self._refuse,
            shown=Shown.NEVER,
        )

    def _follow_snapshot(self) -> None:
        """Keeps an answer for the snapshot's date, or for no date at all, up to date."""
        snapshot, result = self.session.snapshot, self.result
        if not (self.display and snapshot and result and snapshot.mjd != self._snapshot_mjd_asked):
            return
        follows = result.text == _FIRST_QUERY or "the snapshot" in result.answer.understood
        if follows and not self.has_class("-range") and self.session.jobs.is_idle:
            self._ask(result.text, again=True)

    def _refuse(self, error: LagrangeError) -> None:
        """The last answer stays, and so does the query, to be mended."""
        if self.line.selected_text:
            self.line.cursor_position = len(self.line.value)
        self._hint.set_classes("error")
        self._hint.update(printable(str(error)))

    def _show(self, result: Result, *, again: bool) -> None:
        answer, self.result = result.answer, result
        is_range = isinstance(answer, OverInterval)
        self.set_class(is_range, "-range")
        self.set_class(isinstance(answer, AtInstant), "-instant")
        self.query_one("#answer").border_title = Content(shortened(result.text, 70))
        if not again:
            self.degrees = self.memory.degrees if answer.degrees is None else answer.degrees
            self._scroll.scroll_home(animate=False)
            self._show_hint()
        self._show_in_unit()
        if isinstance(answer, AtInstant | OverInterval):
            self.charts.show(answer, keep_view=again)
        self.call_after_refresh(self.session.announce, Change.STATUS)

    def _show_in_unit(self) -> None:
        if self.result:
            self._sheet.show(self.result, self.degrees)
        self.charts.use_degrees(self.degrees)

    def action_units(self) -> None:
        self.degrees = self.memory.degrees = not self.degrees
        self._show_in_unit()
        self._remember()

    def action_next_chart(self) -> None:
        self.charts.rotate()

    # Files

    def export(self) -> None:
        if self.result is None:
            return
        answer, degrees, session = self.result.answer, self.degrees, self.session
        window = self.charts.window if self.charts.window != self.charts.home else None

        def in_view() -> Answer:
            return (
                _within(answer, window) if window and isinstance(answer, OverInterval) else answer
            )

        def write(path: Path) -> None:
            session.jobs.start(
                "Exporting the elements",
                lambda _: in_view().export(path, degrees),
                lambda _: session.tell(f"Wrote {path}"),
            )

        ask_where_to_write(session, "Export the answer", "elements.csv", write)

    def action_load(self) -> None:
        hint = (
            "A file or folder with Laskar's La93 or La2004 tables, or the printed series. "
            "Leave it empty for the shipped data."
        )
        load = partial(self._load, announce=True)
        self.session.open(EntryDialog("Your own data", load, value=self.memory.data, hint=hint))

    def _load(self, place: str, *, announce: bool) -> None:
        place = place.strip('"')  # Windows copies a path with quotes

        def use(data: Dataset) -> None:
            self._data = data
            self.memory.data = str(expand_home(place).absolute()) if place else ""
            names = ", ".join(file.name for file in data.files)
            subtitle = Content(shortened(f"with {names}", 60)) if names else None
            self.query_one("#answer").border_subtitle = subtitle
            self._ask(self.result.text if self.result else _FIRST_QUERY, again=True)
            if announce:
                self.session.tell(f"Using {names or 'the shipped data'}.")
                self._remember()

        places = [place] if place else []
        self.session.jobs.start("Loading the tables", lambda _: load_data(*places), use)


def _example_option(example: tuple[str, str]) -> Option:
    text, meaning = example
    return Option(Content.assemble((text, "$text-accent"), (f"\n{meaning}\n", "$text-muted")))


def _within(answer: OverInterval, window: Window) -> Sampled:
    """The same query, for the times that the chart now shows."""
    ends = (instant_at(window.first_kyr), instant_at(window.last_kyr))
    interval = replace(answer.interval, first=ends[0], last=ends[1])
    return sample(answer.channels, interval, degrees=answer.degrees)


TAB = ElementsTab
