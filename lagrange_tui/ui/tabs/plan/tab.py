"""The Plan tab."""

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.content import Content

from lagrange_tui.errors import InputError
from lagrange_tui.planning import editing
from lagrange_tui.planning.plan import Plan
from lagrange_tui.ui.places.tab import PredictionTab
from lagrange_tui.ui.plot.orbit_chart import OrbitChart
from lagrange_tui.ui.session import Change
from lagrange_tui.ui.session.trip import spare_fuel
from lagrange_tui.ui.tabs.encounter.figures import outcome_lines, time_facts
from lagrange_tui.ui.tabs.plan.burn_list import BurnList, burn_facts
from lagrange_tui.ui.tabs.plan.editor import BurnEditor
from lagrange_tui.ui.tabs.plan.moves import Moves
from lagrange_tui.ui.widgets.readout import Readout, fact_lines, retitle
from lagrange_tui.ui.widgets.value_list import ValueList

_SIDE_BY_SIDE_WIDTH = 74


class PlanTab(PredictionTab):
    def compose(self) -> ComposeResult:
        self._editor = BurnEditor(self.session)
        self._moves = Moves(self.session, self._editor)
        values = ValueList(self.with_shortcuts(self._editor.rows()), classes="panel")
        values.select("prograde")
        with Vertical(classes="sidebar"):
            yield values
            yield Readout(
                lambda width: fact_lines(burn_facts(self.session, self._editor.burn), width),
                id="cost",
            )
            yield Readout(self._encounter_lines, classes="panel padded outcome tall-only")
            yield BurnList(self.session)
        with Vertical(classes="fill"):
            yield OrbitChart(self.session)
            yield Readout(self._encounter_lines, classes="panel padded outcome short-only")

    def session_changed(self, changes: Change) -> None:
        session, prediction = self.session, self.session.prediction
        count = len(session.plan.burns)
        title = f"Burn {session.draft.selected + 1} of {count}" if count else "New burn"
        state = {"FROZEN": "FROZEN", "PLAN": "ARMED", "LIVE": "disarmed"}[session.mode]
        state = (
            "flown" if count and not (session.unflown_plan.burns or session.is_frozen) else state
        )
        retitle(self.values, title, state if count else "")
        total = f"total {session.numbers.speed(session.plan.total_dv_m_s)}"
        retitle(self.query_one(BurnList), "Burns", total if count > 1 else "")
        retitle(self.query_one("#cost"), "Timing and cost", spare_fuel(session))
        path = "plan" if prediction and prediction.planned else "live"
        if changes & (Change.PLAN | Change.VIEW) or not count:
            self.values.refresh()
        for readout in self.every(Readout):
            if readout.has_class("outcome"):
                retitle(readout, f"Encounter ({path})")
            readout.renew()
        self.every(OrbitChart)[0].session_changed(changes)

    def _encounter_lines(self, width: int) -> list[Content]:
        facts = [fact for fact in time_facts(self.session) if fact[0] != "Enc. Time"]
        if width < _SIDE_BY_SIDE_WIDTH:
            return outcome_lines(self.session, width) + fact_lines(facts, width, width)
        half = min((width - 4) // 2, 44)
        times = [Content(), *fact_lines(facts, half, half), Content()]
        pairs = zip(outcome_lines(self.session, half), times, strict=True)
        return [left + "    " + right for left, right in pairs]

    def action_arm(self) -> None:
        session = self.session
        session.require_unfrozen()
        if not session.plan.burns:
            self._editor.put(self._editor.burn)
        elif session.is_armed:
            session.set_armed(False)
        else:
            plan = editing.brought_forward(session.plan, session.require_snapshot().mjd)
            if plan is session.plan:
                session.set_armed(True)
            else:
                session.edit_plan(plan, armed=True)
                self.session.tell("The plan was past, so it now starts in 15 minutes.")

    def action_mjd(self) -> None:
        self.values.select("mjd")

    def action_prograde(self) -> None:
        self.values.select("prograde")

    def action_outward(self) -> None:
        self.values.select("outward")

    def action_plane(self) -> None:
        self.values.select("plane")

    def action_total(self) -> None:
        if self.values.selected.key == "total":
            self._editor.is_total_locked = not self._editor.is_total_locked
            self.values.set_rows(self.with_shortcuts(self._editor.rows()))
        self.values.select("total")

    def action_add(self) -> None:
        selected = self.session.selected_burn
        self._editor.put(self._editor.new_burn(selected.mjd if selected else 0.0))

    def action_delete(self) -> None:
        self._require_burn()
        self.session.edit_plan(editing.without_burn(self.session.plan, self.session.draft.selected))

    def action_clear(self) -> None:
        self.session.edit_plan(Plan(), armed=False)

    def action_next_burn(self) -> None:
        self._select(1)

    def action_previous_burn(self) -> None:
        self._select(-1)

    def _select(self, step: int) -> None:
        self._require_burn()
        self.session.select_burn(
            (self.session.draft.selected + step) % len(self.session.plan.burns)
        )

    def action_orbit_later(self) -> None:
        self._moves.ask(1)

    def action_orbit_earlier(self) -> None:
        self._moves.ask(-1)

    def action_apsis(self) -> None:
        self._moves.ask(None)

    def action_undo(self) -> None:
        if not self.session.undo():
            self.session.tell("There is nothing to undo.")

    def action_redo(self) -> None:
        if not self.session.redo():
            self.session.tell("There is nothing to redo.")

    def _require_burn(self) -> None:
        if not self.session.plan.burns:
            key = self.session.key_of("plan.add")
            raise InputError("The plan has no burns.", fix=f"Press {key} to add one.")


TAB = PlanTab
