"""The autopilot with a thread of its own, so that no decision or file holds up the screen."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from lagrange_tui.bridge.link import Health, Link
from lagrange_tui.bridge.telemetry import Activity, Outcome, Telemetry
from lagrange_tui.errors import LagrangeError
from lagrange_tui.flight import guidance
from lagrange_tui.flight.autopilot import Autopilot
from lagrange_tui.flight.guidance import FREEZE_S, Progress
from lagrange_tui.flight.log import Event, Kind
from lagrange_tui.flight.mission import Mission
from lagrange_tui.flight.states import State, Switch
from lagrange_tui.planning.record import FlightRecord

Request = Callable[[Autopilot], None]
_POLL_S = {Health.LIVE: 0.04, Health.SILENT: 0.25, Health.STOPPED: 0.5}
_USUAL_POLL_S = 0.1
_LONGEST_CLOSING_S = 3.0


@dataclass(frozen=True)
class View:
    """The autopilot and the bridge at one moment."""

    health: Health = Health.ABSENT
    problem: str = ""
    telemetry: Telemetry | None = None
    state: State = State.OFF
    ordered: frozenset[Switch] = frozenset()
    """The switches as the script last confirmed them."""
    is_stopping: bool = False
    allows_corrections: bool = False
    has_burn_ahead: bool = False
    is_near_target: bool = False
    progress: Progress = field(default_factory=Progress)
    mission: Mission | None = None
    """With the corrections made since it was given."""
    record: FlightRecord = field(default_factory=FlightRecord)
    events: tuple[Event, ...] = ()
    log_path: Path | None = None

    @property
    def seconds_to_ignition(self) -> float | None:
        """Of the burn that the script will light, whoever ordered it."""
        report = self.telemetry
        if report is None or report.status.activity is Activity.STOPPED:
            return None
        status = report.status
        if status.action != "burn" or status.outcome is not Outcome.RUNNING:
            return None
        return report.snapshot.seconds_to(status.ignition_mjd or report.snapshot.mjd)

    @property
    def is_frozen(self) -> bool:
        seconds, flies_plan = self.seconds_to_ignition, self.state not in (State.OFF, State.HOLD)
        return seconds is not None and seconds <= FREEZE_S and flies_plan and not self.is_stopping


class Cockpit:
    """A request acts before it returns, and no decision that is under way can overwrite it."""

    def __init__(
        self,
        link: Link,
        autopilot: Autopilot,
        on_view: Callable[[], object],
    ) -> None:
        """`on_view` comes from the cockpit's own thread."""
        self._link, self._autopilot, self._on_view = link, autopilot, on_view
        self._lock, self._wake = threading.Lock(), threading.Event()
        self._decided: object = None
        self._is_closed = False
        self.view = self._present_view()

    def start(self) -> None:
        threading.Thread(target=self._run, name="autopilot", daemon=True).start()

    def ask(self, request: Request) -> None:
        """What the request raises reaches the caller."""
        with self._lock:
            try:
                request(self._autopilot)
            finally:
                self.view = self._present_view()
        self._wake.set()

    def close(self, reason: str) -> str:
        """Disarms what this console has armed. Returns why the script may not hear, if so."""
        link, autopilot = self._link, self._autopilot
        with self._lock:
            self._is_closed = True
            if autopilot.state.is_armed:
                autopilot.disarm(reason)
            deadline_s = time.monotonic() + _LONGEST_CLOSING_S
            # Outdated scripts need several commands, each heard before the next.
            while autopilot.is_stopping and time.monotonic() < deadline_s:
                self._listen()
                is_outdated = autopilot.report and autopilot.report.status.is_outdated
                if not (link.write_problem or (is_outdated and link.health is Health.LIVE)):
                    break
                time.sleep(_POLL_S[Health.LIVE])
        self._wake.set()
        return link.write_problem if autopilot.is_stopping else ""

    def tick(self) -> None:
        """Hears the script, and makes whatever decision is due."""
        try:
            while self._decide():
                pass
        except Exception as error:  # a dead thread would leave the screen saying that it is armed
            reason = f"The autopilot failed: {error!r}"
            self.ask(lambda autopilot: autopilot.disarm(reason, Kind.ERROR))
        self._publish()

    def _run(self) -> None:
        while not self._is_closed:
            self._wake.clear()
            self.tick()
            self._wake.wait(_POLL_S.get(self._link.health, _USUAL_POLL_S))

    def _listen(self) -> None:
        link, autopilot = self._link, self._autopilot
        if report := link.read():
            autopilot.hear(report)
        elif link.is_unusable and autopilot.state.is_armed:
            autopilot.disarm(link.problem, Kind.ERROR)
        link.keep_writing(is_stopping=autopilot.is_stopping)

    def _decide(self) -> bool:
        autopilot = self._autopilot
        with self._lock:
            if self._is_closed:
                return False
            self._listen()
            revision, situation = autopilot.revision, autopilot.situation()
            if situation is None or self._decided == (revision, situation.report):
                return False
            self._decided = (revision, situation.report)
        self._publish()
        try:
            decision, problem = guidance.decide(situation), ""
        except LagrangeError as error:
            decision, problem = None, str(error)
        with self._lock:
            if self._is_closed or autopilot.revision != revision:
                return True
            if decision is None:
                autopilot.disarm(problem, Kind.ERROR)
            return decision is not None and autopilot.apply(decision)

    def _publish(self) -> None:
        with self._lock:
            before, self.view = self.view, self._present_view()
            has_changed = self.view != before and not self._is_closed
        if has_changed:
            self._on_view()

    def _present_view(self) -> View:
        link, autopilot = self._link, self._autopilot
        log = autopilot.log
        return View(
            link.health,
            link.write_problem or link.problem or log.problem,
            autopilot.report,
            autopilot.state,
            autopilot.ordered,
            autopilot.is_stopping,
            autopilot.allows_corrections,
            bool(autopilot.burns_ahead),
            bool(autopilot.is_near_target),
            autopilot.progress,
            autopilot.mission,
            autopilot.record,
            tuple(log.events),
            log.path,
        )
