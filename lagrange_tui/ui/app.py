"""The shell: tabs, bars, and the dispatch of keys to actions."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import ClassVar

from textual import events
from textual.app import App, ComposeResult
from textual.containers import Container
from textual.notifications import SeverityLevel
from textual.widgets import Input

from lagrange_tui.errors import InputError, LagrangeError
from lagrange_tui.formats.config import Config, config_path, read_config, state_path
from lagrange_tui.physics.settings import Settings
from lagrange_tui.ui.action_dialog import ActionDialog
from lagrange_tui.ui.action_table import ActionTable, action_modules, key_name, key_text, tab_class
from lagrange_tui.ui.actions import DIALOG_TITLES, EVERY_TAB, Action
from lagrange_tui.ui.appearance import ASCII_CLASS, DARK, LIGHT, text_variables
from lagrange_tui.ui.bars import Bar, KeyBar, TabBar
from lagrange_tui.ui.chart import Chart
from lagrange_tui.ui.commands.files import ScenarioPlans
from lagrange_tui.ui.compiling import CompileWatch
from lagrange_tui.ui.dialogs import ConfirmDialog
from lagrange_tui.ui.frame_hold import FrameHold
from lagrange_tui.ui.heap import TIDY_INTERVAL_S, Heap
from lagrange_tui.ui.jobs import Jobs
from lagrange_tui.ui.palette import ActionProvider
from lagrange_tui.ui.pens import chosen_colors, pens_for
from lagrange_tui.ui.predictor import Predictor
from lagrange_tui.ui.session import Change, Session
from lagrange_tui.ui.sources import Sources
from lagrange_tui.ui.state_keeper import StateKeeper
from lagrange_tui.ui.status import NoticeLine, StatusLine
from lagrange_tui.ui.tab import Tab
from lagrange_tui.ui.typing_order import caught_up, run_in_order
from lagrange_tui.ui.wording import printable_lines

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
        super().__init__()
        self.animation_level = "none"
        self.heap = Heap()
        self.actions = ActionTable(config.keys)
        self.tab_name = EVERY_TAB[0]
        self.pens = pens_for(config, has_color=not self.no_color)
        self.session = Session(folder)
        self.jobs = Jobs(self.call_later, self.report, self._jobs_changed)
        self.sources = Sources(
            self.session,
            self.call_later,
            ScenarioPlans(self).offer,
            poll=config.poll,
            ephemeris=config.ephemeris,
            orbiter=config.orbiter,
            option_keys={
                "--vessel": self.key_of("snapshot.vessel"),
                "--at": self.key_of("snapshot.time"),
            },
        )
        self._keeper = StateKeeper(state_path(), self.session, self.jobs)
        self.predictor = Predictor(self.session, self.jobs)
        self.parting_words = ""
        """What went wrong while closing, for the terminal afterwards."""
        self.quit_questions: list[Callable[[], str]] = []
        """Each gives a reason to ask before quitting, if it has one."""
        self._tabs: dict[str, Tab] = {}
        self._pages = Container(id="tabs")
        self._bars: list[Bar] = [TabBar(), NoticeLine(), StatusLine(), KeyBar()]
        self._unseen = Change(0)
        self._frame_hold = FrameHold(self, self.session, self._show_changes)
        self._at_exit: list[Callable[[], object]] = []
        self._progress_is_due = False
        self._has_compiled = False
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

    def use_ascii(self, wanted: bool) -> None:
        self.set_class(wanted, ASCII_CLASS)
        for screen in self.screen_stack:
            for chart in screen.query(Chart):
                chart.redraw()

    def compose(self) -> ComposeResult:
        yield self._bars[0]
        yield self._pages
        yield from self._bars[1:]

    async def on_mount(self) -> None:
        config, session = self._config, self.session
        markers = config.ascii_markers
        self.use_ascii(session.preferences.ascii_markers if markers is None else markers)
        session.change_every_vessels_settings(self._as_configured)
        session.subscribe(self._session_changed)
        watch = CompileWatch(partial(self.call_later, self._compiling_changed))
        for service in (watch, self.sources):
            service.start()
            self.at_exit(service.stop)
        await self.show_tab(self.tab_name)
        self.set_interval(1.0, self.renew_bars)
        self.set_interval(TIDY_INTERVAL_S, self.heap.tidy)
        for module in action_modules():
            if hook := getattr(module, "on_start", None):
                self.call_later(hook, self)

    def _as_configured(self, saved: Settings) -> Settings:
        """The last run's files are not this one's. The watcher finds the Orbiter."""
        forces = replace(saved.forces, ephemeris=self._config.ephemeris, orbiter=None)
        if self._config.drag_m2_kg is not None:
            forces = replace(forces, drag_m2_kg=self._config.drag_m2_kg)
        return replace(saved, forces=forces)

    def at_exit(self, callback: Callable[[], object]) -> None:
        """It is called as the console closes, the last one first, and must be prompt."""
        self._at_exit.append(callback)

    async def action_quit(self) -> None:
        question = next(filter(None, (ask() for ask in self.quit_questions)), "")
        if not question:
            self.exit()
        elif not self.screen.has_class("quit"):
            dialog = ConfirmDialog("Quit", question, self.exit, yes="Disarm and quit")
            self.push_screen(dialog.add_class("quit"))

    def on_unmount(self) -> None:
        self.jobs.cancel(quiet_too=True)
        self._frame_hold.end()
        self.parting_words = self._keeper.close()
        while self._at_exit:
            self._at_exit.pop()()

    def _compiling_changed(self, is_compiling: bool) -> None:
        self._has_compiled = True
        self.session.set_badge("compiling", "COMPILING" * is_compiling)

    @property
    def waiting_text(self) -> str:
        """Why there is no prediction to show yet."""
        if errors := [each for each in self.session.problems.values() if each.level == "error"]:
            return errors[0].text
        if self._has_compiled:
            return "Compiling the prediction engine. Only the first start takes this long."
        if self.session.snapshot:
            return "Predicting…"
        return self.sources.loading_text or "Reading the folder…"

    @property
    def export_folder(self) -> Path:
        """Below the watched folder, where the watcher does not look."""
        return self.session.folder / "exports"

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

    async def built_tab(self, name: str) -> Tab:
        """Builds it, hidden, if it is not there yet."""
        if name not in self._tabs:
            self._tabs[name] = tab = tab_class(name)(id=name)
            tab.display = False
            await self._pages.mount(tab)
        return self._tabs[name]

    async def show_tab(self, name: str) -> None:
        shown = await self.built_tab(name)
        self.tab_name = name
        self._pages.screen.set_focus(None)
        for tab in self._tabs.values():
            tab.display = tab is shown
        shown.session_changed(Change.ALL)
        self.renew_bars()

    def _session_changed(self, changes: Change) -> None:
        self._frame_hold.begin(changes)
        if not self._unseen:
            self.call_later(self._show_changes)
        self._unseen |= changes
        if changes & Change.PREDICTION:
            self._frame_hold.end()
            if not self.is_headless:
                self.heap.freeze_once()

    def _show_changes(self) -> None:
        if self._frame_hold.is_holding or not self._unseen:
            return
        changes, self._unseen = self._unseen, Change(0)
        if self.tab_name in self._tabs and self.tab.is_attached:
            self.tab.session_changed(changes)
            self.renew_bars()

    def renew_bars(self) -> None:
        """For when an action's `when` has changed, but the session has not."""
        for bar in self._bars if self.is_running else ():
            bar.renew()

    def _jobs_changed(self) -> None:
        if not self._progress_is_due and any(not job.quiet for job in self.jobs.running):
            self._progress_is_due = True
            self.set_timer(_PROGRESS_INTERVAL_S, self._show_progress)

    def _show_progress(self) -> None:
        self._progress_is_due = False
        self.renew_bars()
        self._jobs_changed()

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Callback | events.Key) and not self.is_running:
            return  # a late result or key would reach widgets that are already gone
        if isinstance(event, events.Key) and not event.is_forwarded and await self._take_key(event):
            return
        await super().on_event(event)

    async def _take_key(self, event: events.Key) -> bool:
        """Whether the key is dealt with. If not, Textual hands it to the widget in focus."""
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
        return None if len(self.screen_stack) > 1 or self.is_for_text_field(key) else action

    def is_for_text_field(self, key: str) -> bool:
        """Whether a text field of the tab has the focus, and a use for that key."""
        screen = self._pages.screen
        if not isinstance(screen.focused, Input):
            return False
        binding = screen.active_bindings.get(key)
        return len(key) == 1 or key == "space" or bool(binding and binding.node is screen.focused)

    def on_descendant_focus(self) -> None:
        self.renew_bars()

    def on_descendant_blur(self) -> None:
        self.renew_bars()

    def allows(self, action: Action) -> bool:
        return action.when is None or action.when(self)

    async def perform(self, action: Action) -> None:
        """Runs it, on a tab where it works, and reports any of our errors."""
        try:
            if not {self.tab_name, self.place} & set(action.scope):
                await self.show_tab(action.scope[0])
            if action.run:
                result = action.run(self)
            else:
                is_dialogs = action.area in DIALOG_TITLES
                owner = self._action_dialog if is_dialogs else await self.built_tab(action.area)
                result = getattr(owner, f"action_{action.name}")()
            if inspect.isawaitable(result):
                await result
        except LagrangeError as error:
            self.report(error)
        self.renew_bars()

    def key_of(self, action_id: str) -> str:
        """The action's first key, for a hint. It is empty if there is none."""
        action = self.actions.find(action_id, self.tab_name)
        return key_text(action.keys.split()[0]) if action and action.keys else ""

    def report(self, error: LagrangeError) -> None:
        """Shows an error's message for a while, in place of any before it."""
        self.clear_notifications()
        severity: SeverityLevel = "error" if isinstance(error, InputError) else "warning"
        self.notify(
            printable_lines(str(error)), severity=severity, timeout=_ERROR_SHOWN_S, markup=False
        )

    def tell(self, message: str) -> None:
        """Shows a short message, as plain text, in place of any before it."""
        self.clear_notifications()
        self.notify(printable_lines(message), timeout=_MESSAGE_SHOWN_S, markup=False)

    def clear_notifications(self) -> None:
        super().clear_notifications()
        for screen in self.screen_stack:  # Textual removes a toast, but leaves its holder for good
            screen.query("ToastHolder").remove()

    def cancel(self) -> None:
        self.clear_notifications()
        if isinstance(self.focused, Input):
            self.set_focus(None)
        else:
            self.jobs.cancel()
