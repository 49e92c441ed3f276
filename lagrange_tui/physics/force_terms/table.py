"""The force terms as the kernels take them: one array, and one function that applies it."""

from collections.abc import Iterable

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.force_terms.drag import Drag, add_drag
from lagrange_tui.physics.force_terms.gravity_field import GravityField, add_gravity_field
from lagrange_tui.physics.force_terms.oblateness import Oblateness, add_oblateness
from lagrange_tui.physics.force_terms.planets import Planets, add_planets
from lagrange_tui.physics.force_terms.sunlight import Sunlight, add_sunlight
from lagrange_tui.physics.force_terms.term import ForceTerm
from lagrange_tui.physics.jit import kernel
from lagrange_tui.physics.kernels.instants import PUSH, SWITCHES
from lagrange_tui.physics.kernels.lanes import splat
from lagrange_tui.physics.kernels.vectors import store_vectors

_KINDS: tuple[type[ForceTerm], ...] = (Planets, Oblateness, GravityField, Sunlight, Drag)


def pack_terms(terms: Iterable[ForceTerm], mjd: float, gm: Floats) -> Floats:
    """For each term: its kind, its length and its parameters."""
    parts = [np.empty(0)]
    for term in terms:
        parameters = term.parameters(mjd, gm)
        parts += [np.array([_KINDS.index(type(term)), len(parameters)], float), parameters]
    return np.concatenate(parts)


@kernel
def apply_terms(packed: Floats, work: Floats, block: int) -> int:
    """Sets the block's push and its switches, and returns how many switches there are."""
    store_vectors(work, block + PUSH, (splat(0.0), splat(0.0), splat(0.0)))
    at, switch = 2, block + SWITCHES
    while at < len(packed):
        kind = packed[at - 2]
        if kind == 0:
            switch += add_planets(packed, at, work, block, switch)
        elif kind == 1:
            add_oblateness(packed, at, work, block)
        elif kind == 2:
            add_gravity_field(packed, at, work, block)
        elif kind == 3:
            switch += add_sunlight(packed, at, work, block, switch)
        elif kind == 4:
            add_drag(packed, at, work, block)
        at += int(packed[at - 1]) + 2
    return switch - block - SWITCHES
