"""The app: it lays out the tabs and bars, and hands keys to actions."""

import gc
import inspect
from collections import deque
from pathlib import Path
from typing import ClassVar

from textual import events
from textual.app import App, ComposeResult
from textual.containers import Container
from textual.notifications import SeverityLevel
from textual.widgets import Input

from lagrange_tui.errors import InputError, LagrangeError
from lagrange_tui.formats.config import Config, config_path, read_config
from lagrange_tui.ui.chart import Chart
from lagrange_tui.ui.places.action_dialog import ActionDialog
from lagrange_tui.ui.places.actions import DIALOG_TITLES, EVERY_TAB, Action
from lagrange_tui.ui.places.tab import Tab
from lagrange_tui.ui.session import Change, Session, Shown
from lagrange_tui.ui.session.messages import Message, Open, OpenTab, Perform, Report, Tell
from lagrange_tui.ui.session.pens import chosen_colors
from lagrange_tui.ui.session.warnings import warnings_of
from lagrange_tui.ui.shell.action_table import ActionTable, action_modules, key_name, tab_class
from lagrange_tui.ui.shell.allocator import return_large_arrays
from lagrange_tui.ui.shell.bars import KeyBar, Offer, TabBar
from lagrange_tui.ui.shell.frame_hold import FrameHold
from lagrange_tui.ui.shell.help import HelpPage, MessagesPage
from lagrange_tui.ui.shell.palette import ActionProvider
from lagrange_tui.ui.shell.status import NoticeLine, StatusLine
from lagrange_tui.ui.shell.typing_order import caught_up, run_in_order
from lagrange_tui.ui.widgets.appearance import ASCII_CLASS, DARK, LIGHT, text_variables, uses_ascii
from lagrange_tui.ui.widgets.dialogs import Choice, ChoiceDialog, ConfirmDialog
from lagrange_tui.ui.widgets.value_list import ValueList
from lagrange_tui.ui.widgets.wording import printable_lines

_PROGRESS_INTERVAL_S = 0.1
_MESSAGE_SHOWN_S, _ERROR_SHOWN_S = 4.0, 8.0


class ConsoleApp(App[None], inherit_bindings=False):
    CSS_PATH = "console.tcss"
    TITLE = "lagrange-tui"
    AUTO_FOCUS = None
    COMMANDS: ClassVar = {ActionProvider}
    COMMAND_PALETTE_BINDING = "ctrl+@"  # out of the way: the action table has its keys
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (110, "-wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "-short"), (34, "-tall")]  # noqa: RUF012

    def __init__(self, folder: Path, config: Config | None = None) -> None:
        self._config = config = config or read_config(config_path(), folder)
        return_large_arrays()
        super().__init__()
        self.animation_level = "none"
        self.actions = ActionTable(config.keys)
        self.tab_name = EVERY_TAB[0]
        self._messages: deque[Message] = deque()
        self.session = session = Session(
            folder,
            config,
            call_later=self.call_later,
            post=self._post,
            key_of=lambda action_id: self.actions.key_of(action_id, self.tab_name),
            has_color=not self.no_color,
        )
        self._tabs = {self.tab_name: tab_class(self.tab_name)(session, self.tab_name)}
        self._pages = Container(self.tab, id="tabs")
        self._tab_bar = TabBar(session)
        self._bars = [NoticeLine(session), StatusLine(session), KeyBar(session, self._offers)]
        self._unseen = Change(0)
        self._frame_hold = FrameHold(self, session, self._show_changes)
        self._progress_is_due = self._has_frozen = False
        self._apply_config()

    def _apply_config(self) -> None:
        config, session = self._config, self.session
        problems = [*config.problems, *self.actions.problems, *chosen_colors(config)[1]]
        for theme in (DARK, LIGHT):
            self.register_theme(theme)
        if config.theme and config.theme not in self.available_themes:
            names = ", ".join(sorted(self.available_themes))
            problems.append(f"There is no theme {config.theme!r}. Choose from: {names}.")
        wanted = (config.theme, session.preferences.theme, DARK.name)
        self.theme = next(name for name in wanted if name and name in self.available_themes)
        for index, problem in enumerate(problems):
            session.set_problem(f"config {index}", f"Config: {problem}")

    def get_css_variables(self) -> dict[str, str]:
        variables = super().get_css_variables()
        return variables | text_variables(variables, chosen_colors(self._config)[0])

    def compose(self) -> ComposeResult:
        yield self._tab_bar
        yield self._pages
        yield from self._bars

    def on_mount(self) -> None:
        session, markers = self.session, self._config.ascii_markers
        is_plain = session.preferences.ascii_markers if markers is None else markers
        self.set_class(is_plain, ASCII_CLASS)
        session.subscribe(self._session_changed)
        for module in action_modules():
            if hook := getattr(module, "on_start", None):
                hook(session)
        session.start()
        session.announce(Change.STATUS)
        self.set_interval(1.0, self._renew_bars)

    def on_unmount(self) -> None:
        self._frame_hold.end()
        self.session.close()

    # Tabs

    @property
    def tab(self) -> Tab:
        """The one that shows."""
        return self._tabs[self.tab_name]

    @property
    def _action_dialog(self) -> ActionDialog | None:
        return next((each for each in self.screen_stack if isinstance(each, ActionDialog)), None)

    @property
    def place(self) -> str:
        """The tab or the dialog whose actions apply."""
        return dialog.AREA if (dialog := self._action_dialog) else self.tab_name

    async def _built_tab(self, name: str) -> Tab:
        """Builds it, hidden, if it is not there yet."""
        if name not in self._tabs:
            self._tabs[name] = tab = tab_class(name)(self.session, name)
            tab.display = False
            await self._pages.mount(tab)
        return self._tabs[name]

    async def show_tab(self, name: str) -> None:
        shown = await self._built_tab(name)
        self.tab_name = self._tab_bar.current = name
        self._pages.screen.set_focus(None)
        for tab in self._tabs.values():
            tab.display = tab is shown
        shown.session_changed(Change.ALL)
        self._tab_bar.renew()
        self._renew_bars()

    def _session_changed(self, changes: Change) -> None:
        if changes is Change.JOBS:
            self._watch_progress()
            return
        self._frame_hold.begin(changes)
        if not self._unseen:
            self.call_later(self._show_changes)
        self._unseen |= changes
        if changes & Change.PREDICTION:
            self._frame_hold.end()
            if not (self._has_frozen or self.is_headless):  # gc.get_freeze_count takes 20 ms
                self._has_frozen = True
                gc.freeze()  # or each full collection walks all of numba, and stalls a key

    def _show_changes(self) -> None:
        if self._frame_hold.is_holding or not self._unseen:
            return
        changes, self._unseen = self._unseen, Change(0)
        if self.tab.is_attached:
            self.tab.session_changed(changes)
            self._renew_bars()

    def _renew_bars(self) -> None:
        for bar in self._bars if self.is_running else ():
            bar.renew()

    def _watch_progress(self) -> None:
        may_show = any(job.shown is not Shown.NEVER for job in self.session.jobs.running)
        if may_show and not self._progress_is_due:
            self._progress_is_due = True
            self.set_timer(_PROGRESS_INTERVAL_S, self._show_progress)

    def _show_progress(self) -> None:
        self._progress_is_due = False
        self._renew_bars()
        self._watch_progress()

    # Messages

    def _post(self, message: Message) -> None:
        self._messages.append(message)
        self.call_later(self._read_messages)

    async def _read_messages(self) -> None:
        while self._messages:
            match self._messages.popleft():
                case Tell(text):
                    self._show_message(text, "information", _MESSAGE_SHOWN_S)
                case Report(error):
                    is_input = isinstance(error, InputError)
                    self._show_message(
                        str(error), "error" if is_input else "warning", _ERROR_SHOWN_S
                    )
                case Open(dialog):
                    if isinstance(dialog, ActionDialog):
                        dialog.keys = self.actions.hints(dialog.AREA)
                    await self.push_screen(dialog)
                case OpenTab(name, is_shown):
                    await (self.show_tab if is_shown else self._built_tab)(name)
                case Perform(action_id):
                    if action := self.actions.find(action_id, self.place):
                        await self.perform(action)

    def on_value_list_refused(self, event: ValueList.Refused) -> None:
        self.session.report(event.error)

    def _show_message(self, text: str, severity: SeverityLevel, shown_s: float) -> None:
        self.clear_notifications()
        self.notify(printable_lines(text), severity=severity, timeout=shown_s, markup=False)

    def clear_notifications(self) -> None:
        super().clear_notifications()
        for screen in self.screen_stack:  # Textual removes a toast, but leaves its holder for good
            screen.query("ToastHolder").remove()

    # Keys

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Callback | events.Key) and not self.is_running:
            return  # a late result or key would reach widgets that are already gone
        if isinstance(event, events.Key) and not event.is_forwarded and await self._take_key(event):
            return
        await super().on_event(event)

    async def _take_key(self, event: events.Key) -> bool:
        """Whether the key is dealt with. If not, Textual hands it to the widget in focus."""
        await self._read_messages()  # the last key may have asked for a dialog or a tab
        action, focused = self._action_for(key_name(event)), self.focused
        if action and self.allows(action):
            if isinstance(focused, Input) and not action.urgent:  # it may read what was typed
                await caught_up(focused)
            await self.perform(action)
            return True
        has_bindings = isinstance(focused, Input) or len(self.screen_stack) > 1
        return has_bindings and await run_in_order(self, event)

    def _action_for(self, key: str) -> Action | None:
        action = self.actions.for_key(self.tab_name, key)
        if action and (action.urgent or (action.id == "app.quit" and key == "ctrl+q")):
            return action
        if isinstance(self.screen, ActionDialog):
            return self.actions.for_key(self.place, key)
        return None if len(self.screen_stack) > 1 or self._is_for_text_field(key) else action

    def _is_for_text_field(self, key: str) -> bool:
        """Whether a text field of the tab has the focus, and a use for that key."""
        screen = self._pages.screen
        if not isinstance(screen.focused, Input):
            return False
        binding = screen.active_bindings.get(key)
        return len(key) == 1 or key == "space" or bool(binding and binding.node is screen.focused)

    def _offers(self) -> list[Offer]:
        offers, is_typing = [], isinstance(self._pages.screen.focused, Input)
        for row in self.actions.in_place(self.tab_name):
            if row.footer and self.allows(row):
                is_free = row.urgent or not is_typing
                keys = (k for k in row.keys.split() if is_free or not self._is_for_text_field(k))
                offers += [(row, key)] if (key := next(keys, "")) else []
        return offers

    def on_descendant_focus(self) -> None:
        self._renew_bars()

    def on_descendant_blur(self) -> None:
        self._renew_bars()

    def allows(self, action: Action) -> bool:
        return action.when is None or action.when(self.tab)

    async def perform(self, action: Action) -> None:
        """Runs it, on a tab where it works, and reports any of our errors."""
        try:
            if not {self.tab_name, self.place} & set(action.scope):
                await self.show_tab(action.scope[0])
            if action.run:
                action.run(self.session)
            elif action.on_tab:
                action.on_tab(self.tab)
            else:
                result = getattr(await self._owner_of(action), f"action_{action.name}")()
                if inspect.isawaitable(result):
                    await result
        except LagrangeError as error:
            self.session.report(error)
        await self._read_messages()
        self._renew_bars()

    async def _owner_of(self, action: Action) -> object:
        if action.area in DIALOG_TITLES:
            return self._action_dialog
        return self if action.area == "app" else await self._built_tab(action.area)

    # The shell's own actions

    def action_help(self) -> None:
        self.session.open(HelpPage(self.place, self.actions.in_place(self.place)))

    def action_palette(self) -> None:
        self.action_command_palette()

    def action_messages(self) -> None:
        self.session.open(MessagesPage(warnings_of(self.session)))

    def action_theme(self) -> None:
        themes = self.available_themes.values()
        choices = [
            Choice(theme.name, theme.name, "dark" if theme.dark else "light")
            for theme in sorted(themes, key=lambda it: ("lagrange" not in it.name, it.name))
        ]

        def accept(name: str) -> None:
            self.theme = name
            self.session.change_preferences(theme=name)

        self.session.open(ChoiceDialog("Theme", choices, accept, current=self.theme))

    def action_markers(self) -> None:
        self.toggle_class(ASCII_CLASS)
        for chart in self.screen.query(Chart):
            chart.redraw()
        self.session.change_preferences(ascii_markers=uses_ascii(self))

    def action_numbers(self) -> None:
        self.session.change_preferences(mfd_numbers=not self.session.preferences.mfd_numbers)

    def action_cancel(self) -> None:
        self.clear_notifications()
        if isinstance(self.focused, Input):
            self.set_focus(None)
        else:
            self.session.jobs.cancel()

    async def action_quit(self) -> None:
        question = next(filter(None, (ask() for ask in self.session.quit_questions)), "")
        if not question:
            self.exit()
        elif not self.screen.has_class("quit"):
            dialog = ConfirmDialog("Quit", question, self.exit, yes="Disarm and quit")
            self.session.open(dialog.add_class("quit"))
