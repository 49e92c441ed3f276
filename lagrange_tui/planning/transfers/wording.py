"""A transfer in words, for the console and the command line alike."""

import numpy as np

from lagrange_tui.physics.frames import norm
from lagrange_tui.planning.optimiser.problem import Nodes
from lagrange_tui.planning.transfers.flown import Transfer
from lagrange_tui.planning.transfers.nodes import EARTH, MOON
from lagrange_tui.units import format_duration

HEADINGS = ("dV m/s", "Allow", "Fuel kg", "Leaves in", "Flight", "Route")
LIMIT_ADVICE = {
    "window": "The cheapest route leaves as late as allowed, so a wider window may save dV",
    "longest": "The cheapest route flies as long as allowed, so a longer flight may save dV",
    "safe_altitude": "The cheapest route passes as low as allowed, so a lower pass may save dV",
}
LIMIT_NAMES = {"window": "the window", "longest": "flight time", "safe_altitude": "safe altitude"}
_SUNS_PULL_M, _NEAR_THE_MOON_M = 800e6, 600e6
_SLIGHT_M_S = 25.0


def describe(transfer: Transfer) -> tuple[str, ...]:
    return (
        f"{transfer.total_dv_m_s:,.1f}",
        f"+{transfer.allowance_m_s:,.1f}",
        f"{transfer.fuel_kg:,.0f}" if transfer.fuel_kg else "-",
        format_duration(transfer.departure_s),
        format_duration(transfer.flight_s),
        transfer.route,
    )


def route_name(nodes: Nodes) -> str:
    """What a pilot would call the route, and anything unusual in it."""
    sizes_m_s, is_burn = norm(nodes["burn"]), nodes["may_burn"]
    at_start = nodes["is_close"] & is_burn & (nodes["centre"] == nodes["centre"][0])
    parts = int(np.cumprod(at_start[:-1]).sum())
    inner = slice(max(parts, 1), -1)
    is_flyby = (nodes["is_close"] & (nodes["centre"] == MOON))[inner]
    out_m = np.where(nodes["centre"] == EARTH, norm(nodes["state"][:, :3]), 0.0)
    is_far = out_m > _SUNS_PULL_M
    is_cislunar = (out_m[[0, -1]] < _NEAR_THE_MOON_M).all() and (
        nodes["centre"][[0, -1]] <= MOON
    ).all()
    if is_cislunar and is_far.any():
        flies_by = is_flyby[: max(int(is_far.argmax()) - inner.start, 0)].any()
        name = "low-energy, by Moon and Sun" if flies_by else "low-energy, by the Sun"
    elif sizes_m_s.sum() < 2 * _SLIGHT_M_S and is_burn[-1] and not nodes["is_close"][0]:
        name = "a nearly free connection"
    elif (is_flyby & (sizes_m_s[inner] > _SLIGHT_M_S)).any():
        name = "powered lunar flyby"
    elif is_flyby.any():
        name = "lunar flyby"
    elif is_burn[-1] and sizes_m_s[-1] < _SLIGHT_M_S < sizes_m_s[0] / 20:
        name = "drifts in, little braking"
    else:
        name = "direct, mid-course burn" if (sizes_m_s[inner] > 1).any() else "direct"
    return f"{name}; leaves in {parts} burns" if parts > 1 else name
