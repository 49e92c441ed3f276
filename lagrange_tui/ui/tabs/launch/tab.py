"""The Launch tab: the inputs, beside one view of the flight that follows them."""

import contextlib
from collections.abc import Callable, Sequence
from functools import partial

from textual.app import ComposeResult
from textual.containers import Container, Horizontal, Vertical
from textual.content import Content
from textual.widgets import Static

from lagrange_tui.errors import InputError, LagrangeError
from lagrange_tui.formats.config import state_path
from lagrange_tui.launch import Launch, Pass, Trial, comparison, fly, passes, summary
from lagrange_tui.launch.sightings import require_observer
from lagrange_tui.progress import Progress
from lagrange_tui.ui.chart import Chart, Figure
from lagrange_tui.ui.places.tab import Tab
from lagrange_tui.ui.session import Change, Job, Session, Shown
from lagrange_tui.ui.tabs.launch import figures, prompts, readouts
from lagrange_tui.ui.tabs.launch.editor import PRESET_ROW, Editor, preset_title
from lagrange_tui.ui.tabs.launch.figures import Flown
from lagrange_tui.ui.tabs.launch.memory import Memory
from lagrange_tui.ui.tabs.launch.sheet import Contents, Sheet
from lagrange_tui.ui.tabs.launch.views import (
    SHEET_VIEWS,
    TITLES,
    View,
    ViewStrip,
    first_view,
    views_of,
)
from lagrange_tui.ui.widgets.dialogs import EntryDialog
from lagrange_tui.ui.widgets.readout import retitle
from lagrange_tui.ui.widgets.value_list import ValueList

_FIGURES: dict[View, Callable[[Flown], Figure]] = {
    View.PROFILE: figures.profile,
    View.XY: figures.projection,
    View.MAP: figures.ground_track,
}
_ROOMY_SIZE = (118, 30)  # of the tab; from here the results fit under the view
_STUDYING = "Working"
_NOTE_INTERVAL_S = 0.25
_SAVE_INTERVAL_S = 1.0


class LaunchTab(Tab):
    def __init__(self, session: Session, name: str) -> None:
        super().__init__(session, name)
        self.editor = Editor()
        self._memory = Memory(state_path().with_name("launch.toml"), self.editor)
        try:
            self._memory.restore()
        except InputError as error:
            self.session.report(error)
        self.view = first_view(self.editor.launch.case)
        self.flown: Flown | None = None
        """The newest result. It is of older inputs while a long run is under way."""
        self.sheet = Sheet()
        self._most_steps = comparison.DEFAULT_MOST_STEPS
        self._flight: Job | None = None
        self._study: Job | None = None
        self._is_studying = False
        self._problem = self._study_note = self._note = ""

    def compose(self) -> ComposeResult:
        yield ViewStrip()
        with Container(id="body"):
            with Container(id="inputs", classes="panel") as inputs:
                inputs.border_title = "Inputs"
                yield ValueList(self.editor.rows())
            with Vertical(classes="fill"):
                with Vertical(id="view", classes="panel fill"):
                    yield Static(id="note", classes="padded warning", markup=False)
                    yield Chart()
                    yield self.sheet
                    yield Static(id="overview")
                with Horizontal(id="results"):
                    yield Static(id="outcome", classes="panel padded")
                    yield Static(id="orbit", classes="panel padded")
        yield Static(id="headline", classes="padded")

    def on_mount(self) -> None:
        self.query_one("#orbit").border_title = "Orbit"
        self.values.select("speed_m_s" if self.editor.launch.case == "geo" else "elevation_deg")
        self._arrange()
        self.action_fly()
        self.set_interval(_NOTE_INTERVAL_S, self._show_note)
        self.set_interval(_SAVE_INTERVAL_S, self._save_soon)
        self.session.at_exit(self._save_now)

    def _save_soon(self) -> None:
        if self._memory.notice_changes():
            jobs = self.session.jobs
            jobs.start(
                "Saving the inputs",
                lambda _: self._memory.save(),
                lambda _: None,
                shown=Shown.NEVER,
            )

    def _save_now(self) -> None:
        self._memory.notice_changes()
        with contextlib.suppress(LagrangeError):  # there is no screen left to say so on
            self._memory.save()

    def on_resize(self) -> None:
        self._arrange()

    @property
    def shows_sheet(self) -> bool:
        return self.view in SHEET_VIEWS

    @property
    def _is_roomy(self) -> bool:
        return self.size.width >= _ROOMY_SIZE[0] and self.size.height >= _ROOMY_SIZE[1]

    @property
    def _views(self) -> list[View]:
        return views_of(self.editor.launch.case, with_result=not self._is_roomy)

    def on_value_list_changed(self, event: ValueList.Changed) -> None:
        if event.key == PRESET_ROW:
            self._choose_preset(self.editor.preset)
        else:
            self.action_fly()

    def on_view_strip_chosen(self, event: ViewStrip.Chosen) -> None:
        self._show_view(event.view)

    def action_fly(self) -> None:
        launch = self.editor.launch

        def work(progress: Progress) -> Flown:
            return figures.for_drawing(fly(launch, progress), progress)

        self._problem = ""
        self._flight = self.session.jobs.start(
            "Flying", work, self._take_flight, failed=self._take_problem, shown=Shown.IF_SLOW
        )
        self._start_study()
        self.values.refresh()

    def action_preset(self) -> None:
        prompts.ask_preset(self.session, self.editor.preset, self._choose_preset)

    def action_reset(self) -> None:
        self.editor.reset()
        self.action_fly()
        self.session.tell(f"The {preset_title(self.editor.preset)} preset is restored.")

    def action_next_view(self, by: int = 1) -> None:
        views = self._views
        self._show_view(views[(views.index(self.view) + by) % len(views)])

    def action_view_back(self) -> None:
        self.action_next_view(-1)

    def action_table(self) -> None:
        self._show_view(View.TABLE)

    def action_passes(self) -> None:
        require_observer(self.editor.launch)
        self._show_view(View.PASSES)

    def action_convergence(self) -> None:
        self._show_view(View.CONVERGENCE)

    def action_most_steps(self) -> None:
        def accept(text: str) -> None:
            self._most_steps = comparison.parse_most_steps(text)
            self._show_view(View.CONVERGENCE)

        hint = "The most steps in any one run of the comparison. 1e8 takes a few seconds."
        self.session.open(EntryDialog("Most steps", accept, value=str(self._most_steps), hint=hint))

    def action_aim(self) -> None:
        launch = self.editor.launch

        def accept(shot: Launch) -> None:
            if self.editor.launch != launch:
                raise InputError("The inputs changed while aiming.", fix="Aim again.")
            self.editor.launch = shot
            self.action_fly()
            self.session.tell(f"Aimed: {summary.direction_text(shot)}.")

        prompts.ask_target(self.session, launch, accept, lambda: self.display)

    def action_send(self) -> None:
        prompts.ask_date_and_send(self.session, self.editor.launch)

    def export(self) -> None:
        if self.flown is None or self.flown.trajectory.launch != self.editor.launch:
            raise InputError("These inputs have no result yet.", fix="Let the run finish first.")
        prompts.export_table(self.session, self.flown.trajectory)

    def _choose_preset(self, name: str) -> None:
        self.editor.preset = name
        self.values.set_rows(self.editor.rows())
        if name.endswith("-test"):
            self.view = View.CONVERGENCE
        elif self.view not in self._views or self.view in _FIGURES:
            self.view = first_view(self.editor.launch.case)
        self.flown = None
        self._clear_view()
        self.action_fly()

    def _show_view(self, view: View) -> None:
        self.view = view
        self._clear_view()
        self._start_study()

    def _clear_view(self) -> None:
        self.chart.reset()
        self.chart.show(Figure())
        self.sheet.show(Contents())
        self._arrange()
        self.session.announce(Change.STATUS)

    def _arrange(self) -> None:
        """Shows the widgets that the view and the size call for."""
        if self.view not in self._views:
            self.view = first_view(self.editor.launch.case)
        view, has_results = self.view, self._is_roomy and self.view is not View.CONVERGENCE
        self.set_class(self.size.width < _ROOMY_SIZE[0], "-slim")
        self.set_class(self._is_roomy, "-roomy")
        self.set_class(self.shows_sheet, "-sheet")
        self.set_class(view is View.CONVERGENCE, "-convergence")
        self.query_one(ViewStrip).show(self._views, view)
        self.query_one("#results").display = has_results
        self.query_one("#headline").display = not has_results and view is not View.RESULT
        self.query_one("#overview").display = view is View.RESULT
        self.sheet.display = self.shows_sheet
        self.chart.display = view in _FIGURES or (view is View.CONVERGENCE and self._is_roomy)
        self._show_flight()

    def _take_flight(self, flown: Flown) -> None:
        if flown.trajectory.launch.case == self.editor.launch.case:
            self.flown = flown
            self._show_flight()

    def _take_problem(self, error: LagrangeError) -> None:
        self._problem = str(error)
        self._show_note()

    def _show_flight(self) -> None:
        title, words = TITLES[self.view], "Result"
        self._show_note()
        texts = dict.fromkeys(("outcome", "orbit", "overview", "headline"), Content())
        if self.flown:
            trajectory = self.flown.trajectory
            words = summary.outcome(trajectory)
            texts["outcome"] = readouts.aligned(summary.outcome_rows(trajectory))
            texts["orbit"] = readouts.aligned(summary.orbit_rows(trajectory))
            texts["overview"] = Content("\n\n").join([texts["outcome"], texts["orbit"]])
            texts["headline"] = readouts.headline(trajectory, self.size.width - 2)
            if self.view is View.RESULT:
                title = words
            elif self.view is View.TABLE:
                self.sheet.show(Contents.of_trajectory(trajectory))
            elif self.view in _FIGURES:
                self.chart.show(partial(_FIGURES[self.view], self.flown))
        retitle(self.query_one("#view"), title, self._subtitle())
        retitle(self.query_one("#outcome"), words)
        for name, text in texts.items():
            self.query_one(f"#{name}", Static).update(text, layout=False)

    def _subtitle(self) -> str:
        if not self.shows_sheet:
            return ""
        key_of = self.session.key_of
        words = f"{key_of('view.down')} {key_of('view.right')} scroll"
        if self.view is View.CONVERGENCE:
            words = f"{key_of('launch.most_steps')} most steps: {self._most_steps:,} · {words}"
        elif self.view is View.TABLE and self.flown:
            words = f"{len(self.flown.trajectory.rows):,} rows · {words}"
        return words

    def _start_study(self) -> None:
        """The passes and the comparison are worked out only while they show."""
        launch, view = self.editor.launch, self.view
        self._study_note, self._is_studying = "", view in (View.PASSES, View.CONVERGENCE)

        def finish(contents: Contents, figure: Figure, note: str = "") -> None:
            if self.view is view:
                self._study_note, self._is_studying = note, launch != self.editor.launch
                self.sheet.show(contents)
                self.chart.show(figure)
                self._show_note()

        def take_passes(found: Sequence[Pass]) -> None:
            note = "" if found else "The object never rises for the observer during this run."
            finish(Contents.of_rows(summary.pass_rows(found)), Figure(), note)

        def take_trials(trials: Sequence[Trial]) -> None:
            finish(Contents.of_rows(summary.trial_rows(trials)), figures.error_against_step(trials))

        def failed(error: LagrangeError) -> None:
            finish(Contents(), Figure(), str(error))

        start = self.session.jobs.start
        if view is View.PASSES:
            self._study = start(
                _STUDYING, partial(passes, launch), take_passes, failed=failed, shown=Shown.IF_SLOW
            )
        elif view is View.CONVERGENCE:
            work = partial(comparison.convergence, launch, self._most_steps)
            self._study = start(_STUDYING, work, take_trials, failed=failed, shown=Shown.IF_SLOW)
        else:
            self.session.jobs.drop(_STUDYING)

    def _show_note(self) -> None:
        """Says so whenever what shows is not the result of the present inputs."""
        is_stale = self.flown is None or self.flown.trajectory.launch != self.editor.launch
        waits = [
            job
            for job, is_due in ((self._flight, is_stale), (self._study, self._is_studying))
            if job and is_due
        ]
        earlier = " The result shown is for earlier inputs." * bool(self.flown and is_stale)
        if self._problem:
            note = self._problem + earlier
        elif any(job.is_cancelled for job in waits):
            note = f"Cancelled. Press {self.session.key_of('launch.fly')} to run it.{earlier}"
        elif any(not job.is_quiet for job in waits):
            note = f"Working…{earlier}"
        else:
            note = self._study_note
        label = self.query_one("#note", Static)
        if note != self._note:
            self._note = note
            label.update(note)
        label.display = bool(note)


TAB = LaunchTab
