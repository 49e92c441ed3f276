"""A transfer as a chain of nodes: the departure, points on the way, and the arrival."""

from collections.abc import Iterable

import numpy as np

from lagrange_tui.physics.arrays import Floats, Rows
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.frames import norm
from lagrange_tui.planning.optimiser.problem import Nodes, firsts

CENTRES = (Body.EARTH, Body.MOON, Body.SUN)
EARTH, MOON, SUN = range(3)
_MOONS_DOMAIN_M, _EARTHS_DOMAIN_M = 90e6, 3e9

NODE = np.dtype(
    [
        ("candidate", np.intp),
        ("time_s", float),
        ("departure_s", float),  # a copy in each node, so that the flight time is the last one's
        ("centre", np.intp),  # of CENTRES
        ("state", float, 6),  # from the centre, before the burn
        ("burn", float, 3),  # on ecliptic axes
        ("phase", float),  # the origin's in the first node, and the destination's in the last
        ("window_s", float, 2),  # the limits on the departure
        ("flight_s", float, 2),  # and on the flight time
        ("may_burn", bool),
        ("is_timed", bool),  # its time is fixed
        ("is_relaxed", bool),  # the departure may fall between two revolutions: see Origin
        ("label", np.intp),  # which burn of a plan it is, from 1
        ("components", float, 3),  # of the burn on Earth-frame axes, once it is flown
        ("misses", float, 6),  # of the destination, likewise
        # The rest comes from meshing.
        ("is_close", bool),  # to its centre
        ("floors_m", float, 2),  # the least distance from the centre, before it and after
        ("ceiling_m", float),  # the greatest periapsis
        ("reach_m", float),  # to the nearest body
        ("scale_s", float),  # how long gravity takes to bend a path there by a radian
        ("leg_scale_s", float),  # the same halfway to the next node
        ("delay_s", float),  # a large change of its time
        ("duration_s", float),  # of the whole flight, roughly
    ],
    align=True,
)


def nodes_at(times_s: Floats, states: Floats, burns: Floats | None = None) -> Nodes:
    """From states about Earth."""
    nodes = np.zeros(len(times_s), NODE)
    nodes["time_s"], nodes["state"] = times_s, states
    if burns is not None:
        nodes["burn"], nodes["may_burn"] = burns, True
    return nodes


def chains_of(nodes: Nodes) -> list[Nodes]:
    edges = [*np.flatnonzero(firsts(nodes)).tolist(), len(nodes)]
    return [nodes[edges[i] : edges[i + 1]] for i in range(len(edges) - 1)]


def batch_of(chains: Iterable[Nodes]) -> Nodes:
    chains = list(chains)
    # As plain bytes: numpy would compare the fields of every pair of arrays.
    nodes = np.frombuffer(bytearray().join(chain.tobytes() for chain in chains), NODE)
    nodes["candidate"] = np.repeat(np.arange(len(chains)), [len(chain) for chain in chains])
    return nodes


def centre_states(dynamics: Dynamics, centres: Rows, times_s: Floats) -> Floats:
    states = np.zeros((len(times_s), 6))
    for centre in (MOON, SUN):
        if (rows := centres == centre).any():
            states[rows] = dynamics.track(CENTRES[centre]).states(times_s[rows])
    return states


def nearest_centres(dynamics: Dynamics, times_s: Floats, states: Floats) -> Rows:
    """The body about which each state moves most simply."""
    from_moon_m = norm((states - dynamics.track(Body.MOON).states(times_s))[:, :3])
    far = np.where(norm(states[:, :3]) > _EARTHS_DOMAIN_M, SUN, EARTH)
    return np.where(from_moon_m < _MOONS_DOMAIN_M, MOON, far)
