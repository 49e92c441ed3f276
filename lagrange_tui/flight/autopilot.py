"""The autopilot's state machine. It is armed for one vessel, one target and one set of burns.

Every method is quick but `update`. The slow thinking is in `guidance`, and the flying in Lua.
"""

from dataclasses import replace

from lagrange_tui.bridge.commands import Abort, Command, Disarm, describe
from lagrange_tui.bridge.link import Link
from lagrange_tui.bridge.telemetry import Activity, Outcome, Status, Telemetry
from lagrange_tui.errors import InputError, LagrangeError
from lagrange_tui.flight import arming, guidance
from lagrange_tui.flight.corrections import can_correct
from lagrange_tui.flight.exchange import Exchange, News
from lagrange_tui.flight.guidance import Decision, Progress, Situation
from lagrange_tui.flight.holding import HOLD_BURN_PREFIX
from lagrange_tui.flight.log import FlightLog, Kind
from lagrange_tui.flight.mission import Mission
from lagrange_tui.flight.orders import Order
from lagrange_tui.flight.states import (
    TRANSITIONS,
    State,
    Switch,
    Trigger,
    is_safer,
    withdraws_the_order,
)
from lagrange_tui.physics.burns import Burn
from lagrange_tui.planning.destinations.about_body import BodyTarget
from lagrange_tui.planning.plan import Plan, worth_flying
from lagrange_tui.planning.record import BurnRecord, Ending, FlightRecord

_ORDERED_SWITCHES = {"align": State.ALIGN.switches, "burn": State.BURN.switches}
_MOST_ORDERS_KEPT = 50


class Autopilot:
    """Call `update` with each report, and again after any other call. It sends only when armed."""

    def __init__(
        self,
        link: Link,
        mission: Mission,
        record: FlightRecord | None = None,
        log: FlightLog | None = None,
    ) -> None:
        self.mission, self.record, self.log = mission, record or FlightRecord(), log or FlightLog()
        self.state, self.progress = State.OFF, Progress()
        self.report: Telemetry | None = None
        self.allows_corrections = False
        self.is_near_target: bool | None = None
        self.ordered: frozenset[Switch] = frozenset()
        """The switches as the script last confirmed them."""
        self.revision = 0
        """Counts the changes that outdate a decision."""
        self._link, self._exchange = link, Exchange(link, self._note_order)
        self._armed_ids: frozenset[str] = frozenset()
        self._orders: dict[int, Order] = {}
        """By the id of the command."""
        self._last_burn: BurnRecord | None = None
        self._is_inherited = False

    @property
    def is_stopping(self) -> bool:
        """Whether a disarm or an abort has still to be acknowledged."""
        return self._exchange.is_stopping

    @property
    def burns_ahead(self) -> tuple[Burn, ...]:
        """Those of the plan that have not been lit, and are still to come or armed."""
        mission, now_mjd = self.mission, self.report.snapshot.mjd if self.report else 0.0
        burns = worth_flying(self.record.unflown(mission.vessel, mission.plan).burns)
        return tuple(burn for burn in burns if burn.mjd > now_mjd or burn.id in self._armed_ids)

    # What the pilot does

    def set_mission(self, mission: Mission) -> None:
        """A change of a burn's values reaches the armed burn. Any other change disarms."""
        before, ids = self.mission, _ids(self.burns_ahead)
        self.mission, self.is_near_target = mission, None
        self._revise(self.progress.unreviewed())
        if mission.vessel != before.vessel:
            reason = "The focus moved to another vessel." * self.state.is_armed
        elif mission.target.name != before.target.name:
            reason = "The target changed."
        elif self.state is State.WATCH:
            reason = "The plan changed." * (mission.plan != before.plan)
        elif _ids(self.burns_ahead) != ids and self.state is not State.MOVE:
            reason = "The plan is no longer the one that was armed."
        else:
            reason = ""
        if reason:
            self.disarm(reason, Kind.WARNING)

    def press(self, key: Trigger) -> None:
        """Raises InputError, and changes nothing, if that cannot be armed."""
        state, burns, mission = self.state, self.burns_ahead, self.mission
        flies_all = key is Trigger.FLY_KEY
        if flies_all and isinstance(mission.target, BodyTarget):  # there is no hold to follow
            if state is State.BURN:
                self.allows_corrections = True
                return
            key = Trigger.BURN_KEY
        elif flies_all and state is State.OFF and not burns:
            if self.is_near_target is False:
                raise arming.refusal(State.HOLD)
            key = Trigger.HOLD_KEY
        if not is_safer(state, key):
            if (after := TRANSITIONS.get((state, key))) is None:
                raise arming.refusal(state)
            if self.report is None:
                raise InputError("No autopilot is listening.", fix="In Orbiter, run('lagrange').")
            snapshot, corrects = self.report.snapshot, self.allows_corrections
            corrects |= flies_all and after is not State.HOLD
            if Switch.BURN not in state.switches or after is State.MOVE:
                arming.require_fit(after, mission, burns, snapshot.vessel, self.is_near_target)
            # With corrections, the first review mends the plan or disarms.
            is_checked = corrects and can_correct(mission.plan, mission.target)
            if Switch.BURN in after.switches - state.switches and not is_checked:
                arming.require_earlier_burns_flown(mission, self.record, snapshot.mjd)
            self.allows_corrections = corrects
        self._go(key, "Switched off by key.")

    def toggle_corrections(self) -> None:
        self.allows_corrections = not self.allows_corrections
        self._revise(self.progress.unreviewed())

    def disarm(self, reason: str, kind: Kind = Kind.DISARM) -> None:
        if self.state is not State.OFF:
            self._go(Trigger.DISARM, reason, kind)

    def abort(self, reason: str = "Aborted from the console.") -> None:
        """In any state, and even before the first report."""
        self._exchange.stop(Abort())
        if self.state is State.OFF:
            self._note(Kind.DISARM, reason)
        self.disarm(reason)

    # What the script reports

    def update(self, report: Telemetry) -> None:
        """Hears, decides and acts."""
        self.hear(report)
        try:
            while (situation := self.situation()) and self.apply(guidance.decide(situation)):
                pass
        except LagrangeError as error:
            self.disarm(str(error), Kind.ERROR)

    def hear(self, report: Telemetry) -> None:
        before, self.report, status = self.report, report, report.status
        if report is before:
            return
        news = self._exchange.hear(status)
        if before is None or news.is_restart:
            self._note(Kind.ORDER, f"Script {status.session}, protocol {status.protocol}.")
        if before is None:
            self._inherit(status)
        elif status.notices > before.status.notices and not news.is_restart:
            self._note(Kind.WARNING, status.notice)
            self._revise(self.progress.unreviewed())
        self._take(news, status)
        if burn := self._exchange.last_burn(report):
            self._record_burn(burn, self._orders.get(status.task_id))
        self._follow_date(before, report)
        is_unknown = self.is_stopping and not self.ordered and status.outcome is Outcome.RUNNING
        if self.state is State.WATCH or is_unknown:
            self.ordered = _ORDERED_SWITCHES.get(status.action, frozenset())
        self._confirm()

    def situation(self) -> Situation | None:
        """What guidance needs. None while there is nothing to decide."""
        report, order = self.report, self.progress.order
        mission, burns = self.mission, self.burns_ahead
        if report is None or self.is_stopping or report.status.is_lit:
            return None
        if mission.vessel != report.snapshot.vessel.name:
            return None
        past = (b for b in mission.plan.burns if b.mjd < report.snapshot.mjd and b not in burns)
        return Situation(
            self.state,
            replace(mission, plan=replace(mission.plan, burns=(*past, *burns))),
            burns,
            report,
            self.progress,
            self._exchange.is_ready,
            self.allows_corrections,
            is_order_flown=bool(order and self.record.find(mission.vessel, order.burn.id)),
        )

    def apply(self, decision: Decision) -> bool:
        """Acts on a decision for this `revision`. Returns whether another is due at once."""
        self.progress, self.is_near_target = decision.progress, decision.is_near_target
        if decision.corrected:
            self._take_correction(decision.corrected)
        if self.state.is_armed:
            self._armed_ids = _ids(decision.burns)
        for kind, text in decision.notes:
            self._note(kind, text)
        if decision.is_finished:
            self._go(Trigger.FINISHED, "The plan is flown.")
        elif decision.command:
            number = self._exchange.order(decision.command)
            if number and decision.progress.order:
                self._orders = dict([*self._orders.items()][-_MOST_ORDERS_KEPT:])
                self._orders[number] = decision.progress.order
        self._confirm()
        return decision.is_finished

    def _take_correction(self, corrected: Plan) -> None:
        """Burns that are behind stay in the plan, for a quicksave may bring them back."""
        replaced = _ids(self.burns_ahead) | _ids(corrected.burns)
        kept = [burn for burn in self.mission.plan.burns if burn.id not in replaced]
        self.mission = replace(
            self.mission, plan=replace(corrected, burns=(*kept, *corrected.burns))
        )

    def _inherit(self, status: Status) -> None:
        """An earlier console's order may be for a plan that has changed since."""
        left = self._link.last_written()
        is_unread = left.number > status.heard_id and left.may_start_a_task
        is_busy = self._exchange.has_other_order or status.activity is Activity.READY
        self._is_inherited = left.is_a_consoles and status.is_lit
        if left.is_a_consoles and not status.is_lit and (is_busy or is_unread):
            reason = "The script still had an order from before this console started."
            self._go(Trigger.DISARM, reason, Kind.WARNING)

    def _take(self, news: News, status: Status) -> None:
        hold, order = self.progress.hold, self.progress.order
        is_late = order and self.report and self.report.snapshot.mjd > order.ignition_mjd
        is_missed = news.refusal or (news.failure and status.activity is Activity.READY)
        if hold and self.report and is_late and is_missed and not news.is_restart:
            self._note(Kind.NOTE, "A hold burn's time went by, so it is planned again.")
            self._revise(Progress(hold=replace(hold, review_mjd=self.report.snapshot.mjd)))
        elif news.failure or news.refusal:
            self.disarm(news.failure or f"Refused: {news.refusal}", Kind.ERROR)
        elif self._exchange.has_other_order:
            if self.state is not State.WATCH:
                self._go(Trigger.OTHER_ORDER, "Another console took over.", Kind.WARNING)
        elif self.state is State.WATCH:
            self._go(Trigger.DISARM if self._is_inherited else Trigger.FINISHED, "Its order ended.")
        elif news.has_moved and self.state is State.MOVE:
            self._go(Trigger.FINISHED, f"Moved to {self.mission.target.title}.")

    def _record_burn(self, burn: BurnRecord, order: Order | None) -> None:
        """`order` is the script's task, which a later one may have failed to replace."""
        before, self._last_burn = self._last_burn, burn
        if before and _stage_of(before) == _stage_of(burn):
            return
        order = order if order and order.burn.id == burn.burn_id else None
        if burn.burn_id.startswith(HOLD_BURN_PREFIX):
            if order and burn.ending is not Ending.LIT:
                hold = self.progress.hold
                self._revise(Progress(hold=hold and hold.after_burn(burn.gained_m_s)))
                self._note(Kind.BURN, f"Hold burn of {burn.gained_m_s:.4f} m/s.")
            return
        if self.record.find(burn.vessel, burn.burn_id) == burn:
            return
        self.record = self.record.with_burn(burn)
        self._note(Kind.WARNING if burn.ending is Ending.CUT else Kind.BURN, _account(burn))
        if Switch.BURN not in self.state.switches:
            self._revise(Progress())
            return
        self._revise(replace(self.progress, order=order or self.progress.order))
        if order and not any(map(order.is_for, self.mission.plan.burns)):
            self.disarm("The burn was lit before its change could be ordered.", Kind.ERROR)
        elif burn.ending is Ending.CUT:
            self.disarm("The later burns no longer fit.", Kind.ERROR)

    def _follow_date(self, before: Telemetry | None, report: Telemetry) -> None:
        now_mjd = report.snapshot.mjd
        if undone := [burn for burn in self.record.burns if burn.lit_mjd > now_mjd]:
            self.record = self.record.until(now_mjd)
            self._note(
                Kind.NOTE, f"The date went back, to before {len(undone)} of the burns flown."
            )
        if before and now_mjd < before.snapshot.mjd:
            self.disarm("The date went back.", Kind.ERROR)
        is_new_run = before is None or before.status.session != report.status.session
        if is_new_run and report.last_burn is None and not report.status.is_lit:
            for burn in self.record.burns:
                if burn.vessel == report.snapshot.vessel.name and now_mjd < burn.end_mjd:
                    self.record = self.record.with_burn(replace(burn, ending=Ending.LIT))
                    self.abort("This flight was saved in mid-burn, so the engine is shut down.")

    def _go(self, trigger: Trigger, reason: str, kind: Kind = Kind.DISARM) -> None:
        before = self.state
        self.state = after = TRANSITIONS[before, trigger]
        self.revision += 1
        if not (after is before or Switch.BURN in before.switches & after.switches):
            self.progress, self._armed_ids = Progress(), frozenset()
        self._armed_ids = _ids(self.burns_ahead) if after.is_armed else frozenset()
        gained, lost = after.switches - before.switches, before.switches - after.switches
        if gained or after is State.MOVE:
            names = ", ".join(sorted(gained)) or "PMT"
            self._note(Kind.ARM, f"Armed {names} for {self.mission.vessel}.")
            self._note(Kind.ORDER, self._circumstances())
        elif after is State.HOLD and lost:
            self._note(Kind.NOTE, reason)
        elif after.is_armed and lost:
            self._note(kind, f"{', '.join(sorted(lost))}: {reason}")
        elif before.is_armed or withdraws_the_order(before, trigger):
            self._note(kind, reason + " The autopilot is off." * (after is State.OFF))
        if withdraws_the_order(before, trigger):
            self._exchange.stop(Disarm(reason))

    def _revise(self, progress: Progress) -> None:
        self.progress = progress
        self.revision += 1

    def _confirm(self) -> None:
        exchange = self._exchange
        if self.state is State.OFF and not self.is_stopping:
            self.ordered = frozenset()
        elif (
            self.state.is_armed
            and not self.is_stopping
            and (exchange.is_running or exchange.is_ready)
        ):
            self.ordered = self.state.switches

    def _note(self, kind: Kind, text: str) -> None:
        self.log.add(self.report.snapshot.mjd if self.report else 0.0, kind, text)

    def _circumstances(self) -> str:
        """What a bug report needs besides the orders."""
        mission, snapshot = self.mission, self.report and self.report.snapshot
        facts = [f"target {mission.target.name}", f"corrections {self.allows_corrections}"]
        if snapshot:
            vessel = snapshot.vessel
            facts += [
                vessel.class_name,
                repr(vessel.propulsion),
                repr(vessel.state - snapshot.earth),
            ]
            facts.append(f"nonspherical gravity {snapshot.nonspherical_gravity}")
        return "; ".join([*facts, *(f"{burn.id} {burn!r}" for burn in self.burns_ahead)])

    def _note_order(self, number: int, command: Command) -> None:
        self._note(Kind.ORDER, f"#{number} {describe(command)}")


def _ids(burns: tuple[Burn, ...]) -> frozenset[str]:
    return frozenset(burn.id for burn in burns)


def _stage_of(burn: BurnRecord) -> tuple[str, float, Ending]:
    return burn.burn_id, burn.lit_mjd, burn.ending


def _account(burn: BurnRecord) -> str:
    if burn.ending is Ending.LIT:
        return "Ignition."
    if burn.ending is Ending.DONE:
        return f"Burn of {burn.gained_m_s:.3f} m/s done, {burn.left_m_s:.4f} m/s off."
    return f"Burn cut short at {burn.gained_m_s:,.3f} m/s, {burn.left_m_s:,.3f} m/s from its order."
