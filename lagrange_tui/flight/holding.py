"""AH and PMT: staying at a target, and being put on it."""

from dataclasses import dataclass, replace

from lagrange_tui.bridge.commands import Teleport
from lagrange_tui.bridge.telemetry import Status
from lagrange_tui.errors import NoResultError
from lagrange_tui.flight.orders import Order, order_for_autopilot
from lagrange_tui.physics.arrays import as_vector
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.frames import norm, unit
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.physics.targets import Target, VesselTarget
from lagrange_tui.planning.station_keeping import (
    HOLD_RADIUS_M,
    estimate_yearly_cost_m_s,
    plan_hold,
)
from lagrange_tui.units import DAY_S, YEAR_S, format_scaled

HOLD_BURN_PREFIX = "hold-"
"""Of the ids of burns that belong to no plan."""

_LEAD_S = 30.0  # for the order to reach the script, which holds warp at 1x meanwhile
_LOST_M = 5 * HOLD_RADIUS_M  # an overshoot is no reason to give up, but being flown away is
_SHORTEST_RECORD_S = 10 * DAY_S
_BESIDE_A_VESSEL_M = 200.0


@dataclass(frozen=True)
class Hold:
    """A hold's record so far, and when it is next looked at."""

    start_mjd: float
    review_mjd: float
    expected_m_s_per_year: float
    first_fuel_kg: float
    burns: int = 0
    dv_m_s: float = 0.0

    @staticmethod
    def starting(snapshot: Snapshot, target: Target, forces: Forces, status: Status) -> "Hold":
        expected_m_s = estimate_yearly_cost_m_s(snapshot, target, forces)
        return Hold(snapshot.mjd, snapshot.mjd, expected_m_s, fuel_kg(snapshot, status))

    def measured_m_s_per_year(self, mjd: float) -> float | None:
        """None while the record is too short to mean anything."""
        held_s = (mjd - self.start_mjd) * DAY_S
        return self.dv_m_s * YEAR_S / held_s if held_s >= _SHORTEST_RECORD_S else None

    def after_burn(self, dv_m_s: float) -> "Hold":
        return replace(self, burns=self.burns + 1, dv_m_s=self.dv_m_s + dv_m_s)

    def reviewed(
        self, snapshot: Snapshot, target: Target, forces: Forces, status: Status
    ) -> tuple["Hold", Order | None]:
        """The hold with its next review, and the burn to make before it, if any."""
        lead_s = _LEAD_S
        for _ in range(3):  # a larger burn needs longer notice, which changes the burn a little
            step = plan_hold(snapshot, target, forces, lead_s=lead_s)
            _require_within(_LOST_M, step.distance_m, target)
            if step.burn is None:
                return replace(self, review_mjd=step.review_mjd), None
            burn = replace(step.burn, id=HOLD_BURN_PREFIX + step.burn.id)
            order = order_for_autopilot(
                snapshot, burn, forces, status.jets_m_s2, can_throttle=not status.is_on_off
            )
            turn_s = status.turn_s if order.engine == "main" else 0.0
            if snapshot.seconds_to(order.ignition_mjd) >= turn_s + _LEAD_S / 2:
                break
            lead_s = _LEAD_S + turn_s + 0.75 * order.duration_s
        return replace(self, review_mjd=step.review_mjd), order


def fuel_kg(snapshot: Snapshot, status: Status) -> float:
    engine = snapshot.vessel.propulsion
    return status.jet_fuel_kg + (engine.fuel_kg if engine else 0.0)


def distance_m(snapshot: Snapshot, target: Target, forces: Forces) -> float:
    dynamics = Dynamics(snapshot, 0.0, forces)
    return float(
        norm((dynamics.from_earth(snapshot.vessel.state) - target.track(dynamics).state(0.0))[:3])
    )


def require_within_reach(snapshot: Snapshot, target: Target, forces: Forces) -> None:
    _require_within(HOLD_RADIUS_M, distance_m(snapshot, target, forces), target)


def _require_within(most_m: float, away_m: float, target: Target) -> None:
    if away_m > most_m:
        away = format_scaled(away_m, "m", at_least="k")
        raise NoResultError(f"The vessel is {away} from {target.title}, too far to hold.")


def teleport_to(snapshot: Snapshot, target: Target, forces: Forces) -> Teleport:
    now, later = target.track(Dynamics(snapshot, 1.0, forces)).states([0.0, 1.0])
    position_m = now[:3]
    if isinstance(target, VesselTarget):
        position_m = position_m - _BESIDE_A_VESSEL_M * unit(now[3:])
    return Teleport(snapshot.mjd, *map(as_vector, (position_m, now[3:], (later - now)[3:])))
