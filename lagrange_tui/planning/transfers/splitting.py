"""A departure in parts, one at each periapsis, for an engine too weak to make it at once."""

import math

import numpy as np

from lagrange_tui.physics.burns import burn_duration_s
from lagrange_tui.physics.conics import orbit_period_s
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.snapshot import Propulsion
from lagrange_tui.planning.optimiser.problem import Nodes

# A burn over an arc of θ loses about θ² / 24 of its dV (Robbins, 1966).
_WORTH_SPLITTING_RAD, _PART_RAD = 0.5, 0.35
_MOST_PARTS = 8
_LONGEST_ORBIT_S = 2 * 86_400.0


def split_departure(chain: Nodes, engine: Propulsion, gm: float) -> Nodes | None:
    """The same route with its last part at the same time and place. None if that gains little."""
    first = chain[0]
    arc_rad = burn_duration_s(float(norm(first["burn"])), engine) / first["scale_s"]
    if arc_rad < _WORTH_SPLITTING_RAD or not first["is_close"]:
        return None
    count = min(math.ceil(arc_rad / _PART_RAD), _MOST_PARTS)
    parts = np.repeat(chain[:1], count)
    parts["burn"] /= count
    parts["state"][:, 3:] += np.arange(count)[:, None] * parts["burn"]
    periods_s = np.array([orbit_period_s(state, gm) for state in parts["state"][1:]])
    if not (kept := int((periods_s < _LONGEST_ORBIT_S).sum())):
        return None
    parts = parts[: kept + 1]
    parts["burn"][-1] *= count - kept
    parts["time_s"][:-1] -= np.cumsum(periods_s[:kept][::-1])[::-1]
    parts["phase"] = first["time_s"]
    parts["is_relaxed"] = np.arange(len(parts)) == 0
    # Too early a start moves the whole route later, which the optimiser then makes good.
    route = np.concatenate([parts, chain[1:]])
    route["time_s"] += max(first["window_s"][0] - route["time_s"][0], 0.0)
    return route
