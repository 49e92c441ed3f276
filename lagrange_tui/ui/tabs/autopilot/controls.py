"""Keeps the session, the autopilot's thread and the simulator in step. UI thread only."""

import math
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from lagrange_tui.bridge.link import LIVE_FILE, Health, Link
from lagrange_tui.errors import InputError, LagrangeError, NoResultError
from lagrange_tui.flight.autopilot import Autopilot
from lagrange_tui.flight.cockpit import Cockpit, Request, View
from lagrange_tui.flight.holding import fuel_kg
from lagrange_tui.flight.log import FlightLog, new_log_path
from lagrange_tui.flight.mission import Mission
from lagrange_tui.flight.states import State, Trigger, is_safer
from lagrange_tui.formats.config import log_folder
from lagrange_tui.planning.drafts import Place, VesselKey
from lagrange_tui.planning.plan import Plan
from lagrange_tui.ui.session import Change, Session
from lagrange_tui.ui.session.hold_trace import HoldTrace, Spent
from lagrange_tui.ui.tabs.autopilot import wording
from lagrange_tui.ui.widgets.dialogs import ConfirmDialog

if TYPE_CHECKING:
    from lagrange_tui.flight.simulator.craft import Craft
    from lagrange_tui.flight.simulator.pacing import LiveSimulator


class Controls:
    def __init__(self, session: Session) -> None:
        self._session = session
        self.simulator: LiveSimulator | None = None
        self.view = View()
        """As last shown. The badge and the tab both read this, so that they agree."""
        self.vessel: VesselKey | None = None
        """The one that would obey."""
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        self._cockpit: Cockpit | None = None
        self._given: Mission | None = None
        self._waiting_key: Trigger | None = None
        """Pressed while the simulator was starting."""
        self._trusted = ""
        """The run of outdated scripts with which the pilot has chosen to fly."""
        self._last_event = 0
        self._trace: HoldTrace | None = None
        self._is_due = self._is_showing = False
        self._session.subscribe(self._session_changed)
        self.connect_to_orbiter()
        session.quit_questions.append(self._quit_question)
        session.at_exit(self._close)

    def press(self, key: Trigger) -> None:
        """A key that only switches off is taken whatever is on screen, and in any pause."""

        def switch_off(autopilot: Autopilot) -> None:
            if is_safer(autopilot.state, key):  # it may have disarmed itself a moment ago
                autopilot.press(key)

        if is_safer(self.view.state, key):
            self._ask(switch_off)
            if self.view.is_stopping and self.view.health is not Health.LIVE:
                self._session.tell("That is sent, and acts the moment that the flight is unpaused.")
            return
        self.connect_to_orbiter()
        self.show()
        if self.simulator and self.view.telemetry is None:
            self._waiting_key = key
        else:
            self._require_flown_vessel_on_screen()
            self._arm(key)

    def toggle_corrections(self) -> None:
        if not (self.view.allows_corrections or self.simulator):
            self._require_flown_vessel_on_screen()
        self._ask(Autopilot.toggle_corrections)

    def abort(self) -> None:
        self.connect_to_orbiter()
        if self._cockpit is None:
            raise InputError("No autopilot is connected, so there is nothing to abort.")
        self._waiting_key = None
        self._ask(Autopilot.abort)
        if self.view.health is not Health.LIVE:
            self._session.tell(
                "The abort is sent, and acts the moment that the flight is unpaused."
            )

    def start_simulator(self, craft: "Craft | None" = None) -> None:
        from lagrange_tui.flight.simulator.host import Setup
        from lagrange_tui.flight.simulator.pacing import LiveSimulator

        snapshot, view = self._session.require_snapshot(), self._latest_view()
        self._session.sources.require_no_simulator()
        if snapshot.vessel.landing:
            if (window := self._session.launch_window) is None:
                solve, start = map(self._session.key_of, ("transfer.solve", "autopilot.simulator"))
                raise InputError(
                    "The vessel is landed, and the simulator flies no ascent.",
                    fix=f"Press {solve} and choose a launch window. Then {start} starts in its"
                    " parking orbit.",
                )
            snapshot = window.parked
        if view.state is not State.OFF or (view.is_stopping and view.problem):
            raise InputError("The autopilot is flying in Orbiter.", fix="Disarm or abort it first.")
        self._disconnect()
        self._folder = tempfile.TemporaryDirectory(prefix="lagrange-", ignore_cleanup_errors=True)
        folder = Path(self._folder.name)
        self.simulator = LiveSimulator(
            snapshot, folder, Setup(craft, self._session.settings.forces)
        )
        self._session.sources.watch_simulator(folder)
        self._connect(folder, Place.SIMULATOR)

    def stop_simulator(self) -> None:
        self._disconnect()
        self._session.sources.leave_simulator()
        self.connect_to_orbiter()
        self.show()

    def change_warp(self, decades: int) -> None:
        report = self.view.telemetry
        if self.simulator:
            automatic = report.status.pilot_warp if report else 1.0
            power = math.log10(self.simulator.chosen_warp or automatic)
            power = math.floor(power + 1e-6) if decades > 0 else math.ceil(power - 1e-6)
            self.simulator.press_warp(10.0 ** min(max(power + decades, 0), 5))
            self.show()

    def connect_to_orbiter(self) -> None:
        folder = self._session.folder
        if self._cockpit is None and self.simulator is None and (folder / LIVE_FILE).exists():
            self._connect(folder, Place.ORBITER)

    def show(self) -> None:
        """Brings the session up to date with the autopilot, and the other way round."""
        self._is_due = False
        if self._is_showing:
            return
        self._is_showing = True
        try:
            self._exchange_plans()
            self.view = self._latest_view()
            self._show_status()
        finally:
            self._is_showing = False
        if self._waiting_key and self.view.telemetry:
            key, self._waiting_key = self._waiting_key, None
            try:
                self.press(key)
            except LagrangeError as error:
                self._session.report(error)

    def _latest_view(self) -> View:
        view = self._cockpit.view if self._cockpit else View()
        if self.simulator and view.telemetry:
            health = Health.PAUSED if self.simulator.is_paused else Health.LIVE
            return replace(view, health=Health.STOPPED if self.simulator.problem else health)
        return view

    def _ask(self, request: Request) -> None:
        if self._cockpit is None:
            raise InputError("No autopilot is connected.", fix=self._how_to_connect())
        self._cockpit.ask(request)
        self.show()

    def _arm(self, key: Trigger) -> None:
        report = self.view.telemetry
        if not report or not report.status.is_outdated or report.status.session == self._trusted:
            self._ask(lambda autopilot: autopilot.press(key))
            return

        def accept() -> None:
            self._trusted = report.status.session
            self.press(key)

        dialog = ConfirmDialog(
            "Outdated scripts", wording.OUTDATED_QUESTION, accept, yes="Arm", is_risky=True
        )
        self._session.open(dialog)

    def _how_to_connect(self) -> str:
        key = self._session.key_of("autopilot.simulator")
        return f"Press {key} for the simulator, or in Orbiter enter run('lagrange')."

    def _require_flown_vessel_on_screen(self) -> None:
        view, shown = self.view, self._session.vessel
        if self.vessel is None or view.problem:
            cause = view.problem or "No autopilot is connected."
            raise InputError(cause, fix="" if view.problem else self._how_to_connect())
        if view.health is Health.STOPPED:
            raise InputError("The script has stopped.", fix=self._how_to_connect())
        if view.health is Health.SILENT:
            raise InputError("Orbiter is paused or closed.", fix="Arm it once the flight runs.")
        if shown is None or shown.place is not self.vessel.place:
            raise InputError("Another file is on screen.", fix=f"Show {LIVE_FILE} first.")
        if shown != self.vessel:
            fix = f"Show {self.vessel.name}, or move the focus in Orbiter."
            raise InputError("The autopilot flies only Orbiter's focus vessel.", fix=fix)

    def _exchange_plans(self) -> None:
        """The autopilot gets the plan of its own vessel alone, whichever is on screen."""
        cockpit, session = self._cockpit, self._session
        if cockpit is None or (report := cockpit.view.telemetry) is None:
            return
        view, name = cockpit.view, report.snapshot.vessel.name
        self.vessel = (self.simulator and session.vessel) or VesselKey(Place.ORBITER, name)
        session.set_record(self.vessel.place, view.record)
        draft = session.draft_of(self.vessel)
        plan = draft.plan if draft.is_armed else Plan()
        mission = Mission(draft.settings.target, plan, draft.settings.forces, name)
        if not _is_same(mission, self._given):
            self._given = mission
            cockpit.ask(lambda autopilot: autopilot.set_mission(mission))
        elif view.mission and not _is_same(view.mission, mission):
            self._given = view.mission
            session.replace_plan(self.vessel, view.mission.plan)

    def _show_status(self) -> None:
        session, simulator, view = self._session, self.simulator, self.view
        session.set_frozen(self.vessel if view.is_frozen else None)
        session.set_badge("simulator", wording.simulator_badge(simulator), "warning")
        session.set_badge("autopilot", *wording.arming_badge(view))
        ending = f"The simulation has ended. {simulator.problem}" if simulator else ""
        session.set_problem("simulator", ending if simulator and simulator.problem else "", "error")
        advice = wording.advice(view, simulator, self._session.key_of)
        session.set_problem("autopilot", advice.text, advice.level)
        troubles = [e.text for e in view.events if e.number > self._last_event and e.is_trouble]
        self._last_event = view.events[-1].number if view.events else 0
        if troubles:
            self._session.report(NoResultError("\n".join(troubles[-3:])))
        self._trace_hold()
        session.announce(Change.STATUS)

    def _trace_hold(self) -> None:
        session, hold, report = self._session, self.view.progress.hold, self.view.telemetry
        if not (hold and report):
            self._trace = None
        else:
            if self._trace is None or self._trace.start_mjd != hold.start_mjd:
                self._trace = HoldTrace(hold.start_mjd)
            burns = self._trace.burns
            if hold.dv_m_s > (burns[-1].dv_m_s if burns else 0.0):
                spent_kg = hold.first_fuel_kg - fuel_kg(report.snapshot, report.status)
                burns.append(Spent(report.snapshot.mjd, hold.dv_m_s, spent_kg))
        shown = self._trace if self.vessel == session.vessel else None
        if shown is not session.hold:
            session.set_hold(shown)

    def _session_changed(self, changes: Change) -> None:
        if changes & Change.SNAPSHOT:
            self.connect_to_orbiter()
        if changes & (Change.PLAN | Change.SETTINGS) and self._cockpit:
            self.show()

    def _connect(self, folder: Path, place: Place) -> None:
        link, log = Link(folder), FlightLog(new_log_path(log_folder(), place))
        blank = Mission(self._session.settings.target, vessel="")
        autopilot = Autopilot(link, blank, self._session.records.get(place), log)
        self._cockpit = Cockpit(link, autopilot, self._heard)
        self._cockpit.start()
        self.show()

    def _heard(self) -> None:
        """On the autopilot's thread. However fast views come, one call waits for the UI."""
        if not self._is_due:
            self._is_due = True
            self._session.call_later(self.show)

    def _quit_question(self) -> str:
        view = self._latest_view()
        if self.simulator or not view.state.is_armed:
            return ""
        is_lit = view.telemetry and view.telemetry.status.is_lit
        return (
            f"The autopilot is {'in mid-burn' if is_lit else 'armed'} in Orbiter. Quitting disarms"
            f" it{' and cuts the engine' if is_lit else ''}, and leaves time warp at 1x."
        )

    def _close(self) -> None:
        if problem := self._disconnect():
            self._session.parting_words += (
                f" The autopilot may still be armed. In Orbiter, enter lagrange.abort(). {problem}"
            )

    def _disconnect(self) -> str:
        problem = self._cockpit.close("The console was closed.") if self._cockpit else ""
        if self.simulator:
            self.simulator.stop()
        if self._folder:
            self._folder.cleanup()
        self._cockpit = self.simulator = self._folder = None
        self._given = self._waiting_key = self.vessel = None
        self._last_event = 0
        return problem


def _is_same(mission: Mission, other: Mission | None) -> bool:
    """Burns compare by their values alone."""
    ids = [[burn.id for burn in each.plan.burns] for each in (mission, other) if each]
    return mission == other and ids[0] == ids[1]
