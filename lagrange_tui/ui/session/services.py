"""The session: the state, with the services that keep it up to date."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from lagrange_tui.errors import LagrangeError
from lagrange_tui.formats.config import Config, state_path
from lagrange_tui.physics.settings import Settings
from lagrange_tui.physics.timescales import format_date
from lagrange_tui.ui.session.compiling import CompileWatch
from lagrange_tui.ui.session.jobs import Jobs, Post
from lagrange_tui.ui.session.messages import Message, Open, OpenTab, Perform, Report, Tell
from lagrange_tui.ui.session.pens import pens_for
from lagrange_tui.ui.session.predictor import Predictor
from lagrange_tui.ui.session.sources import Sources
from lagrange_tui.ui.session.state import Change, SharedState
from lagrange_tui.ui.session.state_keeper import StateKeeper
from lagrange_tui.ui.widgets.dialogs import Dialog


class Session(SharedState):
    def __init__(
        self,
        folder: Path,
        config: Config,
        *,
        call_later: Post,
        post: Callable[[Message], None],
        key_of: Callable[[str], str],
        has_color: bool = True,
    ) -> None:
        super().__init__(folder)
        self._config, self._has_compiled = config, False
        self.call_later, self.post = call_later, post
        self.key_of = key_of
        """An action's first key, for a hint. It is empty if there is none."""
        self.pens = pens_for(config, has_color=has_color)
        self.jobs = Jobs(call_later, self.report, partial(self.announce, Change.JOBS))
        self.sources = Sources(
            self,
            call_later,
            poll=config.poll,
            ephemeris=config.ephemeris,
            orbiter=config.orbiter,
            option_keys={"--vessel": key_of("snapshot.vessel"), "--at": key_of("snapshot.time")},
        )
        self._keeper = StateKeeper(state_path(), self, self.jobs)
        self.predictor = Predictor(self, self.jobs)
        self.parting_words = ""
        """What went wrong while closing, for the terminal afterwards."""
        self.quit_questions: list[Callable[[], str]] = []
        """Each gives a reason to ask before quitting, if it has one."""
        self._at_exit: list[Callable[[], object]] = []

    def start(self) -> None:
        self.change_every_vessels_settings(self._as_configured)
        watch = CompileWatch(lambda is_on: self.call_later(partial(self._show_compiling, is_on)))
        for service in (watch, self.sources):
            service.start()
            self.at_exit(service.stop)

    def at_exit(self, callback: Callable[[], object]) -> None:
        """It is called as the console closes, the last one first, and must be prompt."""
        self._at_exit.append(callback)

    def close(self) -> None:
        self.jobs.cancel(quiet_too=True)
        self.parting_words = self._keeper.close()
        while self._at_exit:
            self._at_exit.pop()()

    def tell(self, text: str) -> None:
        """Shows a short message, as plain text, in place of any before it."""
        self.post(Tell(text))

    def report(self, error: LagrangeError) -> None:
        self.post(Report(error))

    def open(self, dialog: Dialog) -> None:
        self.post(Open(dialog))

    def go_to(self, tab: str) -> None:
        self.post(OpenTab(tab))

    def perform(self, action_id: str) -> None:
        self.post(Perform(action_id))

    @property
    def waiting_text(self) -> str:
        """Why there is no prediction to show yet."""
        if errors := [each for each in self.problems.values() if each.level == "error"]:
            return errors[0].text
        if self.snapshot and self.snapshot.vessel.landing and (window := self.launch_window):
            return (
                f"Lift off at {format_date(window.mjd)} TDB (MJD {window.mjd:.5f}).\n"
                f"Fly heading {math.degrees(window.heading_rad):.1f}°, into an orbit inclined"
                f" {math.degrees(window.inclination_rad):.1f}°.\n"
                f"From there it is {window.total_dv_m_s:,.0f} m/s to {self.settings.target.title}."
            )
        if self.snapshot and (landing := self.snapshot.vessel.landing):
            keys = self.key_of("target.choose"), self.key_of("transfer.solve")
            return "Landed {}.\nPress {} for a target, and {} for launch windows.".format(
                landing, *keys
            )
        if self._has_compiled:
            return "Compiling the prediction engine. Only the first start takes this long."
        if self.snapshot:
            return "Predicting…"
        return self.sources.loading_text or "Reading the folder…"

    @property
    def export_folder(self) -> Path:
        """Below the watched folder, where the watcher does not look."""
        return self.folder / "exports"

    def _as_configured(self, saved: Settings) -> Settings:
        """The last run's files are not this one's. The watcher finds the Orbiter."""
        forces = replace(saved.forces, ephemeris=self._config.ephemeris, orbiter=None)
        if self._config.drag_m2_kg is not None:
            forces = replace(forces, drag_m2_kg=self._config.drag_m2_kg)
        return replace(saved, forces=forces)

    def _show_compiling(self, is_compiling: bool) -> None:
        self._has_compiled = True
        self.set_badge("compiling", "COMPILING" * is_compiling)
