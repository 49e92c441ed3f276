"""Keeps the session's prediction up to date, off the UI thread."""

import asyncio
import math
import time

from lagrange_tui.errors import LagrangeError
from lagrange_tui.physics.drift import DriftMeter
from lagrange_tui.physics.prediction import Prediction, predict
from lagrange_tui.planning.outline import Outline, target_outline
from lagrange_tui.ui.session.jobs import Jobs, Shown
from lagrange_tui.ui.session.state import Change, SharedState

_JOB = "Prediction"


class Predictor:
    """One prediction runs at a time, and only the newest request waits behind it."""

    def __init__(self, session: SharedState, jobs: Jobs) -> None:
        self._session, self._jobs = session, jobs
        self.is_running = True
        """The MFD's S4I ARM. While it is off, the last prediction stays."""
        self.drift_meter = DriftMeter()
        self._asked: object = None
        self._asked_s = -math.inf
        self._timer: asyncio.TimerHandle | None = None
        session.subscribe(self._session_changed)

    def set_running(self, running: bool) -> None:
        self.is_running = running
        self._session.set_badge("predictor", "" if running else "S4I OFF", "warning")
        self._session.announce(Change.SETTINGS)

    def _session_changed(self, changes: Change) -> None:
        """A new snapshot waits for WT to pass, but the pilot's edits never do."""
        if changes & (Change.PLAN | Change.SETTINGS):
            self._request()
        elif changes & Change.SNAPSHOT and self._timer is None:
            remaining_s = self._asked_s + self._session.preferences.wait_s - time.monotonic()
            if remaining_s > 0:
                self._timer = asyncio.get_running_loop().call_later(remaining_s, self._request)
            else:
                self._request()

    def _request(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None
        session = self._session
        snapshot, settings = session.snapshot, session.settings
        burns = session.unflown_plan.burns if session.mode == "PLAN" else ()
        if snapshot is None or not self.is_running or (snapshot, settings, burns) == self._asked:
            return
        self._asked, self._asked_s = (snapshot, settings, burns), time.monotonic()
        if snapshot.vessel.landing:
            self._jobs.drop(_JOB)
            session.set_problem(_JOB, "")
            session.forget_prediction()
            return

        def work(_: object) -> tuple[Prediction, Outline]:
            last, outline = session.prediction, session.outline
            prediction = predict(snapshot, burns, settings, previous=last)
            _ = prediction.events  # found here, and not while the screen is painted
            if not (last and outline and last.target_track is prediction.target_track):
                outline = target_outline(prediction)
            return prediction, outline

        self._jobs.start(
            _JOB,
            work,
            self._done,
            failed=self._failed,
            shown=Shown.NEVER,
        )

    def _done(self, result: tuple[Prediction, Outline]) -> None:
        prediction, outline = result
        self._session.set_problem(_JOB, "")
        self._session.set_problem("model", " ".join(prediction.notes))
        self.drift_meter.observe(prediction)
        self._session.show_prediction(prediction, outline)

    def _failed(self, error: LagrangeError) -> None:
        self._session.set_problem(_JOB, f"No new prediction: {error}", "error")
