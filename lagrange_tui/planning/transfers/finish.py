"""From a chain of nodes to burns that arrive when `predict` flies them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lagrange_tui.errors import NoResultError
from lagrange_tui.physics.arrays import Flags, Floats
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.fleet import EXACT
from lagrange_tui.physics.frames import burn_axes, norm
from lagrange_tui.planning.optimiser import Effort, optimise
from lagrange_tui.planning.optimiser.problem import Nodes, Slopes, Values, rows_of
from lagrange_tui.planning.plan import Plan, Waypoint
from lagrange_tui.planning.transfers.flown import MISS_WEIGHTS, Course, Transfer
from lagrange_tui.planning.transfers.nodes import centre_states
from lagrange_tui.planning.transfers.transcription import BURN, STATE, Transcription

_CLOSING = (
    Effort(4, 1e-3, 1e3, 5e-3, reweightings=3, less_damping=1.0),
    Effort(6, 1e-11, 1e6, 1e-3, reweightings=3, less_damping=1.0),
)
_TRIM_NODES = 3  # before the arrival
_NEAR_ENOUGH_M = 0.1
_REPLAYING = Effort(6, 1e-12, 1.0, 1.0, reweightings=1, corrections=0, less_damping=1.0)


def finish(
    transcription: Transcription, course: Course, nodes: Nodes, planned: Sequence[Burn] = ()
) -> tuple[Transfer, Nodes]:
    """Closes the gaps in the true model. Raises `NoResultError` unless the plan then arrives.

    A node whose `label` is n takes the place of the nth `planned` burn, counted from 1.
    """
    true = replace(transcription, dynamics=course.dynamics, accuracy=EXACT, is_true=True)
    for effort in _CLOSING:
        result = optimise(true, nodes, effort)
        nodes = result.nodes
    if not result.widest_gaps[0] < 0.01:
        raise NoResultError("The burns do not converge.")

    # Rounding alone moves the end of a long path by kilometres, so the last burns take that up.
    try:
        return _replayed(true, course, rows_of(nodes), planned, 2)
    except NoResultError:
        is_calm = ~(nodes["is_close"] | nodes["may_burn"])[: 1 - _TRIM_NODES]
        if not is_calm.any():
            raise
        trim = np.flatnonzero(is_calm)[-1]
        nodes["may_burn"][trim] = True
        return _replayed(true, course, nodes, planned, int(nodes["may_burn"][trim:].sum()))


def _replayed(
    true: Transcription, course: Course, nodes: Nodes, planned: Sequence[Burn], free_burns: int
) -> tuple[Transfer, Nodes]:
    is_free = nodes["may_burn"] & (np.cumsum(nodes["may_burn"][::-1])[::-1] <= free_burns)
    replay = _Replay(true, course, is_free, planned)
    nodes = replay.flown(replay.with_components(nodes, nodes["may_burn"]))
    if norm(nodes["misses"][-1] * MISS_WEIGHTS) > _NEAR_ENOUGH_M:
        nodes = optimise(replay, nodes, _REPLAYING).nodes
    mjds = [course.snapshot.mjd_after(time_s) for time_s in nodes["time_s"].tolist()]
    waypoints = tuple(map(Waypoint, mjds, map(tuple, replay.from_earth(nodes).tolist())))
    plan = Plan(tuple(replay.burns(nodes)), arrival_mjd=mjds[-1], waypoints=waypoints)
    return course.verify(plan, true.destination), nodes


@dataclass(frozen=True)
class _Replay:
    """Single shooting: each node lies on the path as it is flown, and only the arrival misses."""

    transcription: Transcription
    course: Course
    is_free: Flags
    planned: Sequence[Burn]

    def from_earth(self, nodes: Nodes) -> Floats:
        centres = centre_states(self.course.dynamics, nodes["centre"], nodes["time_s"])
        return np.asarray(nodes["state"] + centres)

    def with_components(self, nodes: Nodes, which: Flags) -> Nodes:
        components = burn_axes(self.from_earth(nodes)) @ nodes["burn"][:, :, None]
        nodes["components"][which] = components[which, :, 0]
        return nodes

    def burns(self, nodes: Nodes) -> list[Burn]:
        snapshot, ids = self.course.snapshot, ["", *(burn.id for burn in self.planned)]
        burning = nodes[nodes["may_burn"]]
        columns = (burning[name].tolist() for name in ("time_s", "components", "label"))
        return [
            Burn(snapshot.mjd_after(time_s), prograde, outward, plane, id=ids[label])
            for time_s, (prograde, outward, plane), label in zip(*columns, strict=True)
        ]

    def flown(self, nodes: Nodes) -> Nodes:
        if not np.abs(nodes["components"]).max() < 1e5:
            nodes["misses"] = np.nan
            return nodes
        destination, times_s = self.transcription.destination, nodes["time_s"]
        path, _, nodes["misses"] = self.course.arrive(self.burns(nodes), destination, times_s[-1])
        states = path.track.states(times_s)
        for row, flown in zip(np.flatnonzero(nodes["may_burn"]), path.burns, strict=False):
            states[row], nodes["burn"][row] = flown.before.array, flown.inertial_dv_m_s
        nodes["state"] = states - centre_states(self.course.dynamics, nodes["centre"], times_s)
        return nodes

    def values(self, nodes: Nodes) -> Values:
        gaps = np.zeros((len(nodes), 7))
        gaps[-1, :6] = nodes["misses"][-1] / np.repeat([nodes["leg_scale_s"][-1], 1.0], 3)
        return Values.of_gaps(gaps)

    def slopes(self, nodes: Nodes, values: Values) -> Slopes:
        slopes = self.transcription.slopes(nodes, values)
        scales = np.zeros_like(slopes.scales)
        scales[:, STATE], scales[self.is_free, BURN] = slopes.scales[:, STATE], 1.0
        scales[: self.is_free.argmax() + 1, STATE] = 0.0
        return Slopes.of_gaps(slopes.gaps, slopes.earlier_gaps, scales)

    def moved(self, nodes: Nodes, steps: Floats) -> Nodes:
        moved = nodes.copy()
        moved["state"] += steps[:, STATE]
        moved["burn"] += steps[:, BURN]
        return self.flown(self.with_components(moved, self.is_free))
