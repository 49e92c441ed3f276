"""One path for all time, whichever snapshot asks for it.

No ballistic path keeps near an orbit for ever, so the calendar is cut into arcs of some years,
counted from J2000. Each is solved in one piece, and its last block is spliced to the next arc.
"""

from collections.abc import Callable
from functools import lru_cache, partial

from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.targets import Pair
from lagrange_tui.planning.orbits.nominal import Nominal
from lagrange_tui.planning.orbits.patches import PER_REVOLUTION, Patches
from lagrange_tui.planning.orbits.shooting import joined_up
from lagrange_tui.units import YEAR_S

LONGEST_ARCS_S = {Pair.EARTH_MOON: 6 * YEAR_S, Pair.SUN_EARTH: 24 * YEAR_S}
_BLOCKS_IN_AN_ARC = 16
_MOST_BLOCK_REVOLUTIONS = 24
_MOST_ARCS = 12
# A splice must make up the difference of two arcs' lags, so sliding is not made too easy.
_SLIDING_EASE = 30.0
# With less damping, a small change in the bodies moves the path by hundreds of kilometres.
_LEAST_DAMPING, _LEAST_SPLICE_DAMPING = 1e-9, 1e-8


class Arcs:
    """It solves an arc when that is first asked for."""

    def __init__(self, nominal: Nominal, seed: Dynamics) -> None:
        fitting = int(LONGEST_ARCS_S[nominal.pair] / _BLOCKS_IN_AN_ARC / nominal.period_s)
        revolutions = min(max(fitting, 1), _MOST_BLOCK_REVOLUTIONS)
        self._block_size = revolutions * PER_REVOLUTION
        self.longest_span_s = _MOST_ARCS * _BLOCKS_IN_AN_ARC * revolutions * nominal.period_s
        # Caches of methods would refer back to `self`, and so outlive it by a garbage collection.
        arc = lru_cache(_MOST_ARCS + 2)(partial(_solve_arc, nominal, seed, self._block_size))
        kept_blocks = (_MOST_ARCS + 1) * _BLOCKS_IN_AN_ARC
        self._block = lru_cache(kept_blocks)(partial(_cut_block, arc, self._block_size))

    def blocks(self, first: int, last: int) -> list[Patches]:
        """Those that hold the coasts between two patch points."""
        numbers = range(first // self._block_size, (last - 1) // self._block_size + 1)
        return [self._block(number) for number in numbers]


def _solve_arc(nominal: Nominal, seed: Dynamics, block_size: int, number: int) -> Patches:
    # The margins hold the splices, and keep them from the path's loose ends.
    first, last = number * _BLOCKS_IN_AN_ARC - 2, (number + 1) * _BLOCKS_IN_AN_ARC + 1
    guess = Patches.along(nominal, seed, first * block_size, last * block_size)
    return joined_up(guess, sliding_ease=_SLIDING_EASE, least_damping=_LEAST_DAMPING)


def _cut_block(arc: Callable[[int], Patches], size: int, number: int) -> Patches:
    arc_number, place = divmod(number, _BLOCKS_IN_AN_ARC)
    block = arc(arc_number).between(number * size, (number + 1) * size)
    if place < _BLOCKS_IN_AN_ARC - 1:
        return block
    guess = block.eased_onto(arc(arc_number + 1).between(block.first, block.last))
    return joined_up(guess, fixed_ends=True, least_damping=_LEAST_SPLICE_DAMPING)
