"""What the script should do next. It may take seconds, so it changes nothing and sends nothing."""

from dataclasses import dataclass, field, replace

from lagrange_tui.bridge.commands import Command, Wait
from lagrange_tui.bridge.telemetry import Activity, Telemetry
from lagrange_tui.errors import NoResultError
from lagrange_tui.flight import corrections
from lagrange_tui.flight.holding import Hold, distance_m, require_within_reach, teleport_to
from lagrange_tui.flight.log import Kind
from lagrange_tui.flight.mission import Mission
from lagrange_tui.flight.orders import (
    Order,
    ignition_mjd,
    miss_after,
    order_for_autopilot,
    order_for_pilot,
)
from lagrange_tui.flight.states import State, Switch
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.snapshot import Propulsion, Snapshot
from lagrange_tui.planning.plan import Plan, overlap_warning, worth_flying
from lagrange_tui.planning.station_keeping import HOLD_RADIUS_M
from lagrange_tui.units import format_duration, format_scaled

FREEZE_S = 2.5
_THINKING_S = 60.0  # allowed for a decision, while the script holds warp at 1x
_HAND_BURN_SLACK_S = 10.0
_ENGINE_CHANGE_SHARE = 0.02
# A sound burn ends within a tenth of these.
_MOST_MISS_M, _MOST_MISS_M_S, _MOST_MISS_SHARE = 1000.0, 0.5, 1e-3


@dataclass(frozen=True)
class Progress:
    """What guidance carries from one decision to the next."""

    order: Order | None = None
    """The burn that the script has been given."""
    basis: Snapshot | None = None
    """The last snapshot by which that order was checked."""
    hold: Hold | None = None
    review_mjd: float | None = None
    """When the plan's course is next looked at."""
    is_reviewed: bool = False
    reviewed_engine: Propulsion | None = None

    def unreviewed(self) -> "Progress":
        return replace(self, review_mjd=None, is_reviewed=False)


@dataclass(frozen=True)
class Situation:
    state: State
    mission: Mission
    """Its plan holds the burns that are past, and `burns`."""
    burns: tuple[Burn, ...]
    """Those that are still to be lit."""
    report: Telemetry
    progress: Progress
    is_ready: bool
    """The script is holding warp at 1x, so the report stays fresh."""
    allows_corrections: bool
    is_order_flown: bool


@dataclass
class Decision:
    progress: Progress
    burns: tuple[Burn, ...]
    """Those that stay armed."""
    command: Command | None = None
    corrected: Plan | None = None
    notes: list[tuple[Kind, str]] = field(default_factory=list)
    is_finished: bool = False
    is_near_target: bool | None = None


def decide(situation: Situation) -> Decision:
    """Raises NoResultError or InputError where the flight cannot go on."""
    return _Guidance(situation).decide()


class _Guidance:
    def __init__(self, situation: Situation) -> None:
        self._situation, self._state = situation, situation.state
        self._snapshot, self._status = situation.report.snapshot, situation.report.status
        mission = situation.mission
        self._target, self._forces, self._plan = mission.target, mission.forces, mission.plan
        self._decision = Decision(situation.progress, situation.burns)

    @property
    def _progress(self) -> Progress:
        return self._decision.progress

    def _remember(self, progress: Progress) -> None:
        self._decision.progress = progress

    def decide(self) -> Decision:
        decision, snapshot = self._decision, self._snapshot
        if self._state is State.MOVE:
            if not self._progress.is_reviewed and self._reaches_review():
                decision.command = teleport_to(snapshot, self._target, self._forces)
                self._remember(Progress(is_reviewed=True))
        elif self._state is State.HOLD:
            self._keep_station()
        elif self._state.is_armed:
            self._fly_plan()
        elif not decision.burns:
            decision.is_near_target = (
                distance_m(snapshot, self._target, self._forces) <= HOLD_RADIUS_M
            )
        return decision

    def _reaches(self, mjd: float) -> bool:
        """Whether that time has come, with warp held down. If not, the script is told to wait."""
        if self._situation.is_ready and mjd <= self._snapshot.mjd:
            return True
        self._remember(replace(self._progress, order=None, review_mjd=mjd))
        self._decision.command = Wait(mjd)
        return False

    def _reaches_review(self) -> bool:
        return self._reaches(self._progress.review_mjd or self._snapshot.mjd)

    def _fly_plan(self) -> None:
        decision, snapshot, order = self._decision, self._snapshot, self._progress.order
        fires = Switch.BURN in self._state.switches
        if order and self._situation.is_order_flown:
            self._judge(order)
        elif order and not fires and snapshot.seconds_to(order.cutoff_mjd) < -_HAND_BURN_SLACK_S:
            decision.burns = tuple(burn for burn in decision.burns if burn.id != order.burn.id)
            self._remember(Progress())
        if not self._decision.burns and not (fires and self._coasts_to_entry()):
            decision.is_finished = True
        if not self._decision.burns:
            return
        order = self._progress.order
        is_frozen = order and snapshot.seconds_to(order.ignition_mjd) <= FREEZE_S
        if order is None or not (is_frozen and order.is_for(self._decision.burns[0])):
            if fires and (self._awaits_review() or not self._decision.burns):
                return
            if self._status.activity is Activity.ALIGNED and fires and self._may_correct():
                self._rematch_arrival()
            newest = self._next_order(fires)
            order = order if order and newest.is_like(order) else newest
            self._remember(replace(self._progress, order=order, basis=snapshot))
        decision.command = order.firing() if fires else order.aligning()

    def _judge(self, order: Order) -> None:
        """By where the burn left the vessel: the right dV at the wrong time is a wrong burn."""
        basis, size_m_s = self._progress.basis or self._snapshot, order.burn.total_m_s
        self._remember(Progress())
        miss_m, miss_m_s = miss_after(basis, order.burn, self._snapshot, self._forces)
        words = (
            f"It left the vessel {format_scaled(miss_m, 'm', 1)} and {miss_m_s:.3f} m/s"
            " from the planned path."
        )
        slack_m_s = _MOST_MISS_SHARE * size_m_s
        is_off = miss_m > _MOST_MISS_M + slack_m_s * order.duration_s
        if not (is_off or miss_m_s > _MOST_MISS_M_S + slack_m_s):
            self._decision.notes.append((Kind.NOTE, words))
        elif self._decision.burns and not self._may_correct():
            raise NoResultError(f"The burn went astray. {words} Correct the later burns.")
        else:
            self._decision.notes.append((Kind.WARNING, f"The burn went astray. {words}"))

    def _next_order(self, fires: bool) -> Order:
        snapshot, status, burn = self._snapshot, self._status, self._decision.burns[0]
        late_s = -snapshot.seconds_to(ignition_mjd(snapshot, burn))
        if late_s > _HAND_BURN_SLACK_S or burn.mjd <= snapshot.mjd:
            raise NoResultError("It is too late to light the next burn.")
        if not fires:
            return order_for_pilot(snapshot, burn, self._forces)
        if warning := overlap_warning(self._decision.burns, snapshot.vessel.propulsion):
            raise NoResultError(warning)
        return order_for_autopilot(
            snapshot, burn, self._forces, status.jets_m_s2, can_throttle=not status.is_on_off
        )

    def _may_correct(self) -> bool:
        is_allowed = self._situation.allows_corrections
        return is_allowed and corrections.can_correct(self._plan, self._target)

    def _correct(self, plan: Plan) -> None:
        if plan is not self._plan:
            self._plan = self._decision.corrected = plan
            self._decision.burns = worth_flying(b for b in plan.burns if b.mjd > self._snapshot.mjd)

    def _rematch_arrival(self) -> None:
        """Unequal jets push a turning vessel, by centimetres a second."""
        if len(self._decision.burns) == 1 and not corrections.hand_back_mjd(
            self._plan, self._target
        ):
            self._correct(
                corrections.rematched(self._snapshot, self._plan, self._target, self._forces)
            )

    def _awaits_review(self) -> bool:
        snapshot, lead_s = self._snapshot, self._status.turn_s + _THINKING_S
        if not self._may_correct() or any(b.mjd <= snapshot.mjd for b in self._decision.burns):
            return False

        def next_review_mjd() -> float | None:
            burns, last_mjd = (
                self._decision.burns,
                corrections.hand_back_mjd(self._plan, self._target),
            )
            lit_mjd = ignition_mjd(snapshot, burns[0]) if burns else last_mjd or snapshot.mjd
            return corrections.next_review_mjd(self._plan, snapshot.mjd, lit_mjd, lead_s)

        engine = snapshot.vessel.propulsion
        if _has_changed(self._progress.reviewed_engine, engine) and next_review_mjd():
            self._remember(replace(self._progress.unreviewed(), reviewed_engine=None))
        if self._progress.is_reviewed:
            return False
        if not self._reaches_review():
            return True
        count = len(self._plan.burns)
        self._correct(corrections.review(snapshot, self._plan, self._target, self._forces, lead_s))
        if len(self._plan.burns) > count:
            size_m_s = self._decision.burns[0].total_m_s
            self._decision.notes.append((Kind.NOTE, f"Added a correction of {size_m_s:.3f} m/s."))
        review_mjd = next_review_mjd()
        self._remember(Progress(is_reviewed=review_mjd is None, reviewed_engine=engine))
        if review_mjd and not self._reaches(review_mjd):
            return True
        if not self._decision.burns and not corrections.hand_back_mjd(self._plan, self._target):
            self._decision.is_finished = True
        return self._decision.is_finished

    def _coasts_to_entry(self) -> bool:
        """Whether it stays armed with no burn ahead, to correct the way down and then hand back."""
        last_mjd = corrections.hand_back_mjd(self._plan, self._target)
        if last_mjd is None or not self._may_correct():
            return False
        if self._snapshot.mjd < last_mjd and (self._awaits_review() or self._decision.burns):
            return True
        if not self._reaches(corrections.hand_back_mjd(self._plan, self._target) or last_mjd):
            return True
        left = format_duration(self._snapshot.seconds_to(self._plan.arrival_mjd or last_mjd))
        self._decision.notes.append((Kind.WARNING, f"Entry in {left}. You have control."))
        return False

    def _keep_station(self) -> None:
        snapshot, target, forces, hold = (
            self._snapshot,
            self._target,
            self._forces,
            self._progress.hold,
        )
        if self._progress.order:
            return
        if hold is None:
            require_within_reach(snapshot, target, forces)
            if not self._reaches_review():
                return
            hold = Hold.starting(snapshot, target, forces, self._status)
            self._decision.notes.append((Kind.NOTE, f"Holding at {target.title}."))
        if self._reaches(hold.review_mjd):
            hold, order = hold.reviewed(snapshot, target, forces, self._status)
            self._remember(Progress(order, hold=hold))
            if order:
                self._decision.command = order.firing(may_miss=True)
            else:
                self._reaches(hold.review_mjd)


def _has_changed(before: Propulsion | None, now: Propulsion | None) -> bool:
    """As by staging, docking or a failed engine."""
    if before is None or now is None:
        return False
    ratios = (
        now.thrust_n / before.thrust_n,
        now.mass_kg / before.mass_kg,
        now.exhaust_speed_m_s / before.exhaust_speed_m_s,
    )
    return any(abs(ratio - 1) > _ENGINE_CHANGE_SHARE for ratio in ratios)
