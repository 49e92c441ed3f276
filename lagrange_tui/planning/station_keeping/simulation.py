"""A hold flown with impulses and seeded errors, to measure what it costs."""

from dataclasses import dataclass

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import Adaptive
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.placement import with_others_after, with_vessel_at
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.physics.targets import Target
from lagrange_tui.physics.track import Track
from lagrange_tui.planning.station_keeping import plan_hold
from lagrange_tui.units import DAY_S


@dataclass(frozen=True)
class Errors:
    """Standard deviations on each axis."""

    burn_m_s: float = 0.001
    burn_share: float = 0.01
    position_m: float = 0.0
    velocity_m_s: float = 0.0


@dataclass(frozen=True, eq=False)
class SimulatedHold:
    burn_times_s: Floats
    burns_m_s: Floats
    track: Track
    target_track: Track

    @property
    def dv_m_s(self) -> float:
        return float(self.burns_m_s.sum())

    def max_distance_m(self, start_s: float = 0.0) -> float:
        turns = self.track.turning_points(self.target_track, start_s)
        return max(turn.distance_m for turn in turns)


def simulate_hold(
    snapshot: Snapshot,
    target: Target,
    duration_s: float,
    errors: Errors,
    forces: Forces | None = None,
    seed: int = 0,
    planner_forces: Forces | None = None,
) -> SimulatedHold:
    """Flies the snapshot's vessel as `plan_hold` says, which sees it through noisy fixes.

    The planner knows the true `forces`, unless it is given others.
    """
    random = np.random.default_rng(seed)
    dynamics = Dynamics(snapshot, duration_s + DAY_S, forces)
    engine, state = Adaptive(dynamics), dynamics.from_earth(snapshot.vessel.state)
    target_track = target.track(dynamics)
    fix_error = np.repeat([errors.position_m, errors.velocity_m_s], 3)
    time_s, legs, burn_times_s, burns_m_s = 0.0, [], [], []
    while time_s < duration_s:
        fix = state + random.normal(0.0, fix_error)
        seen = with_vessel_at(with_others_after(dynamics, time_s), fix)
        step = plan_hold(seen, target, planner_forces or forces)
        if step.burn:
            burn_s = snapshot.seconds_to(step.burn.mjd)
            leg, state = engine.leg(state, time_s, burn_s)
            spread_m_s = np.hypot(errors.burn_m_s, errors.burn_share * step.burn.total_m_s)
            change = step.inertial_dv_m_s + random.normal(0.0, spread_m_s, 3)
            state[3:] += change
            time_s = burn_s
            legs.append(leg)
            burn_times_s.append(burn_s)
            burns_m_s.append(norm(change))
        review_s = max(min(snapshot.seconds_to(step.review_mjd), duration_s), time_s)
        leg, state = engine.leg(state, time_s, review_s)
        legs.append(leg)
        time_s = review_s
    return SimulatedHold(
        np.array(burn_times_s), np.array(burns_m_s), Track.joined(legs), target_track
    )
