"""One path for all time, whichever snapshot asks for it.

Time is cut into eras, counted from J2000, and each era into sixteen blocks of whole revolutions.
An era is solved in one piece, among the snapshot's own bodies carried back and forth to cover it.
A later snapshot of the same flight has the same bodies, so it poses the same problem and gets the
same answer. The last block of each era is a bridge to the next era's path.
"""

from collections.abc import Callable
from functools import lru_cache, partial

from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.targets import Pair
from lagrange_tui.planning.orbits.guide import Guide
from lagrange_tui.planning.orbits.patches import PER_REVOLUTION, Patches
from lagrange_tui.planning.orbits.shooting import bridge, joined_up
from lagrange_tui.units import YEAR_S

LONGEST_ERAS_S = {Pair.EARTH_MOON: 6 * YEAR_S, Pair.SUN_EARTH: 24 * YEAR_S}
_BLOCKS_IN_AN_ERA = 16
_MOST_BLOCK_REVOLUTIONS = 24
_MOST_ERAS = 12
# A bridge must make up the difference of two eras' lags, so sliding is not made too easy.
_SLIDING_EASE = 30.0
# With stiffer springs, a small change in the bodies moves the path by hundreds of kilometres.
_STIFFEST = 1e-9


class Eras:
    """It solves an era when that is first asked for."""

    def __init__(self, guide: Guide, seed: Dynamics) -> None:
        self.guide, self._seed = guide, seed
        fitting = int(LONGEST_ERAS_S[guide.pair] / _BLOCKS_IN_AN_ERA / guide.period_s)
        revolutions = min(max(fitting, 1), _MOST_BLOCK_REVOLUTIONS)
        self._block_size = revolutions * PER_REVOLUTION
        self.longest_span_s = _MOST_ERAS * _BLOCKS_IN_AN_ERA * revolutions * guide.period_s
        # Caches of methods would refer back to `self`, and so outlive it by a garbage collection.
        era = lru_cache(_MOST_ERAS + 2)(partial(_solve_era, guide, seed, self._block_size))
        kept_blocks = (_MOST_ERAS + 1) * _BLOCKS_IN_AN_ERA
        self._block = lru_cache(kept_blocks)(partial(_cut_block, era, self._block_size))

    def blocks(self, first: int, last: int) -> list[Patches]:
        """Those that hold the coasts between two patch points."""
        numbers = range(first // self._block_size, (last - 1) // self._block_size + 1)
        return [self._block(number) for number in numbers]

    def next_block_start(self, patch: int) -> int:
        return -(-patch // self._block_size) * self._block_size

    def along_guide(self, first: int, last: int) -> Patches:
        return Patches.along(self.guide, self._seed, first, last)


def _solve_era(guide: Guide, seed: Dynamics, block_size: int, number: int) -> Patches:
    # The margins hold the bridges, and keep them from the path's loose ends.
    first, last = number * _BLOCKS_IN_AN_ERA - 2, (number + 1) * _BLOCKS_IN_AN_ERA + 1
    guess = Patches.along(guide, seed, first * block_size, last * block_size)
    return joined_up(guess, sliding_ease=_SLIDING_EASE, stiffest=_STIFFEST)


def _cut_block(era: Callable[[int], Patches], size: int, number: int) -> Patches:
    era_number, place = divmod(number, _BLOCKS_IN_AN_ERA)
    block = era(era_number).between(number * size, (number + 1) * size)
    if place < _BLOCKS_IN_AN_ERA - 1:
        return block
    return bridge(block, block.following([era(era_number + 1)]))
