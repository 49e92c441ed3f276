"""The Autopilot tab."""

from functools import partial

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.content import Content

from lagrange_tui.bridge.link import Health
from lagrange_tui.bridge.telemetry import Telemetry, read_attitude
from lagrange_tui.flight.log import Kind
from lagrange_tui.flight.orders import Order
from lagrange_tui.flight.simulator.craft import DELTA_GLIDER, TUG, Craft
from lagrange_tui.flight.states import State, Switch, Trigger
from lagrange_tui.formats.config import log_folder
from lagrange_tui.physics.snapshot import Vessel
from lagrange_tui.ui.chart import Chart
from lagrange_tui.ui.places.tab import PredictionTab
from lagrange_tui.ui.plot.orbit_chart import OrbitChart, SecondChart
from lagrange_tui.ui.session import Change, Notice
from lagrange_tui.ui.tabs.autopilot import figures, wording
from lagrange_tui.ui.tabs.autopilot.controls import Controls
from lagrange_tui.ui.tabs.autopilot.fuel_chart import fuel_figure
from lagrange_tui.ui.widgets.dialogs import Choice, ChoiceDialog, ConfirmDialog
from lagrange_tui.ui.widgets.readout import MUTED, Readout, fact_lines, retitle
from lagrange_tui.ui.widgets.wording import shortened

_WATCH_S = 0.5
_LOG_STYLES = {Kind.ERROR: "$text-error", Kind.WARNING: "$text-warning"}


class AutopilotTab(PredictionTab):
    def compose(self) -> ComposeResult:
        self._controls = Controls(self.session)
        yield Readout(self._switch_lines, "Autopilot", id="switches")
        with Horizontal():
            with Vertical(classes="sidebar"):
                yield Readout(self._task_lines, id="task", classes="panel padded fill")
                yield SecondChart(self.session)
                yield Readout(self._attitude_lines, "Attitude", classes="panel padded tall-only")
            with Vertical(classes="fill"):
                yield Readout(self._attitude_lines, "Attitude", classes="panel padded short-only")
                yield OrbitChart(self.session)
                with Horizontal(id="past"):
                    yield Chart(id="fuel")
                    yield Readout(self._log_lines, "Log", id="log", classes="panel padded fill")

    def on_mount(self) -> None:
        # A simulator that ends writes nothing more, so nothing else would notice.
        self._watch = self.set_interval(_WATCH_S, self._controls.show, pause=True)

    def session_changed(self, changes: Change) -> None:
        view = self._controls.view
        title = "Autopilot"
        if view.telemetry:
            name = view.telemetry.snapshot.vessel.name
            title += f": {wording.mode(view)}" + f", {shortened(name, 30)}" * (name != Vessel.name)
        retitle(self.query_one("#switches"), title)
        target = shortened(self._target_title, 26)
        title = (
            f"Holding {target}" if view.progress.hold else "Next burn" if self._order else target
        )
        retitle(self.query_one("#task"), title)
        for readout in self.every(Readout):
            readout.renew()
        hold, snapshot = self.session.hold, self.session.snapshot
        self.set_class(hold is not None, "-holding")
        self.chart.session_changed(changes)
        if hold:
            self.every(SecondChart)[0].session_changed(changes)
        if hold and snapshot and changes & (Change.SNAPSHOT | Change.VIEW):
            self.query_one("#fuel", Chart).show(partial(fuel_figure, hold, snapshot.mjd))

    @property
    def chart(self) -> OrbitChart:
        return self.every(OrbitChart)[0]

    @property
    def _report(self) -> Telemetry | None:
        """The bridge's own while the autopilot works, whatever else is on screen."""
        view = self._controls.view
        return view.telemetry if view.state.is_armed else None

    @property
    def _is_out_of_sight(self) -> bool:
        """Whether the autopilot is flying one vessel while the other tabs show another."""
        return self._report is not None and self._controls.vessel != self.session.vessel

    @property
    def _target_title(self) -> str:
        mission = self._controls.view.mission if self._report else None
        return (mission or self.session.settings).target.title

    @property
    def _order(self) -> Order | None:
        view = self._controls.view
        if view.state is State.HOLD:
            return None
        return (
            view.progress.order if self._is_out_of_sight else figures.next_order(self.session, view)
        )

    def _switches(self) -> dict[str, Content]:
        view, switches = self._controls.view, {}
        positions = {
            switch.name.lower(): (switch.value, wording.switch_position(view, switch))
            for switch in Switch
        }
        allowed = Notice("ON", "success") if view.allows_corrections else Notice("off")
        for name, (label, position) in (positions | {"corrections": ("Correct", allowed)}).items():
            key = (self.session.key_of(f"autopilot.{name}"), "bold $text-accent")
            state = (f" {position.text} ", f"bold reverse $text-{position.level}")
            state = (" off", MUTED) if position.text == "off" else state
            switches[name] = Content.assemble(key, f" {label} ", state, "  ")
        return switches

    def _switch_lines(self, width: int) -> list[Content]:
        view, row = self._controls.view, Content("").join(self._switches().values())
        bridge = wording.bridge_notice(view, self._controls.simulator)
        room = max(width - row.cell_length, 0)
        short = bridge.text.partition(",")[0]
        text = next((t for t in (bridge.text, short, short.split()[-1]) if len(t) <= room), "")
        situation = wording.situation(view, self.session.key_of)
        return [
            row + Content.styled(text.rjust(room), f"bold $text-{bridge.level}"),
            Content.styled(shortened(situation.text, width), f"$text-{situation.level}"),
        ]

    def _task_lines(self, width: int) -> list[Content]:
        view, order = self._controls.view, self._order
        snapshot = self._report.snapshot if self._report else self.session.snapshot
        if snapshot is None:
            return []
        prediction = None if self._is_out_of_sight else self.session.prediction
        facts = figures.hold_facts(
            self.session.numbers, prediction.now if prediction else None, snapshot, view
        )
        if order:  # a short screen has room for the burn alone
            heading = (f"From {shortened(self._target_title, 28)}", "")
            facts = [*figures.burn_facts(order, snapshot, view), ("", ""), heading, *facts[:2]]
        return fact_lines(facts, width, width)

    def _attitude_lines(self, width: int) -> list[Content]:
        reading, order, attitude = self.session.sources.reading, self._order, None
        if self._report:
            attitude = self._report.attitude
        elif reading and reading.snapshot.vessel.name == next(
            iter(reading.source.vessel_names), ""
        ):
            attitude = read_attitude(reading.sections)
        return figures.attitude_lines(
            attitude, order if order and order.engine == "main" else None, width
        )

    def _log_lines(self, width: int) -> list[Content]:
        """The newest first."""
        lines: list[Content] = []
        for event in self._controls.view.events[::-1][:40]:
            text = Content.styled(event.text, _LOG_STYLES.get(event.kind, ""))
            first, *rest = text.wrap(max(width - 11, 10))
            lines.append(Content.assemble((f"{event.mjd:<10.4f} ", MUTED), first))
            lines += [line.pad_left(11) for line in rest]
        return lines or [Content.styled("Nothing has been flown yet.", MUTED)]

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(event.widget) if event.widget else None
        if event.widget is not self.query_one("#switches") or offset is None or offset.y:
            return
        end = 0
        for name, switch in self._switches().items():
            end += switch.cell_length
            if offset.x < end:
                self.session.perform(f"autopilot.{name}")
                break

    def action_align(self) -> None:
        self._controls.press(Trigger.ALIGN_KEY)

    def action_burn(self) -> None:
        self._controls.press(Trigger.BURN_KEY)

    def action_hold(self) -> None:
        self._controls.press(Trigger.HOLD_KEY)

    def action_corrections(self) -> None:
        self._controls.toggle_corrections()

    def action_fly(self) -> None:
        self._controls.press(Trigger.FLY_KEY)
        self.action_automatic_warp()
        self.session.go_to("autopilot")

    def action_log(self) -> None:
        path = self._controls.view.log_path
        is_written = path and path.exists()
        self.session.tell(
            f"This flight's log is {path}" if is_written else f"Flight logs go in {log_folder()}"
        )

    def action_abort(self) -> None:
        self._controls.abort()

    def action_put_me_there(self) -> None:
        controls, title = self._controls, self.session.settings.target.title
        self.session.require_unfrozen()
        view = controls.view
        is_connected = controls.simulator or view.health in (Health.LIVE, Health.PAUSED)
        is_connected, vessel = is_connected or view.state.is_armed, self.session.vessel
        where = "in the simulator" if controls.simulator else "in Orbiter"
        question = f"Move the vessel to {title} {where}, at once and with no fuel used?"
        if not is_connected:
            question = f"No bridge is live. Start the simulator, and move the vessel to {title}?"

        def accept() -> None:
            self.session.require_vessel(vessel)
            if not is_connected:
                self._start()
            controls.press(Trigger.MOVE_KEY)
            self.session.set_armed(False)

        self.session.open(ConfirmDialog("Put me there (PMT)", question, accept, yes="Move"))

    def action_simulator(self) -> None:
        if self._controls.simulator is None:
            self._start()
        elif self._controls.view.state.is_armed and not self._controls.simulator.problem:
            question = "The simulated flight is under way. End it, and go back to the folder?"
            self.session.open(ConfirmDialog("Simulator", question, self._stop, yes="End"))
        else:
            self._stop()

    def action_craft(self) -> None:
        vessel = self.session.require_snapshot().vessel
        self.session.sources.require_no_simulator()
        choices: list[Choice[Craft | None]] = [
            Choice(DELTA_GLIDER, "Delta-glider", "24.5 t, 320 kN; full tanks"),
            Choice(TUG, "Tug", "120 t, 300 kN, and slow to turn; full tanks"),
        ]
        if vessel.propulsion:
            choices.insert(0, Choice(None, vessel.name, "The snapshot's own mass, fuel and engine"))
        self.session.open(ChoiceDialog("Start the simulator with", choices, self._start))

    def action_pause(self) -> None:
        if simulator := self._controls.simulator:
            simulator.toggle_pause()
            self._controls.show()

    def action_slower(self) -> None:
        self._controls.change_warp(-1)

    def action_faster(self) -> None:
        self._controls.change_warp(1)

    def action_automatic_warp(self) -> None:
        if simulator := self._controls.simulator:
            simulator.chosen_warp = None
            self._controls.show()

    def _start(self, craft: Craft | None = None) -> None:
        self._controls.start_simulator(craft)
        self._watch.resume()
        key_of = self.session.key_of
        hint = f"{key_of('autopilot.faster')} speeds up time"
        if self.session.mode == "PLAN":
            hint = f"{key_of('autopilot.fly')} flies the plan"
        ending = f"{key_of('autopilot.simulator')} ends it"
        self.session.tell(f"This is simulated: {hint}, and {ending}.")

    def _stop(self) -> None:
        self._watch.pause()
        self._controls.stop_simulator()


TAB = AutopilotTab
