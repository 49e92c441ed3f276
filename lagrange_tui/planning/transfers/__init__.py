"""Finding a transfer to a target, and keeping a plan on course."""

from lagrange_tui.planning.transfers.adjust import match_velocity, refine_burn
from lagrange_tui.planning.transfers.correction import correct
from lagrange_tui.planning.transfers.flown import Transfer
from lagrange_tui.planning.transfers.limits import Limits, default_limits
from lagrange_tui.planning.transfers.search import CostMap, Search, solve

__all__ = [
    "CostMap",
    "Limits",
    "Search",
    "Transfer",
    "correct",
    "default_limits",
    "match_velocity",
    "refine_burn",
    "solve",
]
