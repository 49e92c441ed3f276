"""How much dV to keep for trims and corrections, when the autopilot flies a route."""

import numpy as np

from lagrange_tui.physics.burns import FlownBurn
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.sensitivity import transitions
from lagrange_tui.planning.optimiser.problem import Nodes
from lagrange_tui.planning.transfers.transcription import Transcription, halves_of

WAYPOINTS_IN_A_REVIEW = 3
"""The autopilot checks its course at least this often."""
_POINTING_RAD = 5e-4  # of the engine, which the jets and the first check take out
_RESERVE_SHARE = (
    0.05  # the throttle's reserve makes a burn longer, and its gravity loss this much more
)
_LEFT_M_S = 0.002  # what a trim or a check leaves


def allowance_m_s(
    transcription: Transcription, nodes: Nodes, burns: tuple[FlownBurn, ...]
) -> float:
    """Each error grows as the transition matrices say, until the next check removes it."""
    centres, before, after = transcription.ends(nodes)
    halves = transitions(
        transcription.dynamics, *halves_of(nodes, centres + before, centres + after)
    )
    forward, backward = np.split(halves.matrices, 2)
    legs = np.linalg.solve(backward, forward)
    sizes_m_s, corrections_m_s = norm(nodes["burn"]), 0.0
    errors = np.zeros((6, 3))
    for leg, matrix in enumerate(legs):
        if not errors.any():
            errors[3:], since = _LEFT_M_S * np.eye(3), 0
        errors, since, node = matrix @ errors, since + 1, nodes[leg + 1]
        is_checked = since >= WAYPOINTS_IN_A_REVIEW and not node["is_close"]
        if is_checked or node["may_burn"] or leg == len(legs) - 1:
            time_scale_s = max(node["scale_s"], nodes["leg_scale_s"][leg])
            corrections_m_s += np.linalg.norm(errors[:3]) / time_scale_s
            corrections_m_s += 0.0 if node["is_close"] else np.linalg.norm(errors[3:])
            errors = np.zeros((6, 3))
    arcs_rad = np.array([flown.duration_s for flown in burns]) / nodes["scale_s"][nodes["may_burn"]]
    shares = _POINTING_RAD + _RESERVE_SHARE * arcs_rad**2 / 24
    return float(sizes_m_s[nodes["may_burn"]] @ shares + corrections_m_s)
