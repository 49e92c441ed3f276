"""A vessel and the bodies at four instants, one in each lane: all that a force term works on.

A block of a work array has the rows named below. Positions are from Earth's centre.
"""

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.jit import inlined
from lagrange_tui.physics.kernels.bodies import GROUP
from lagrange_tui.physics.kernels.lanes import WIDTH, Lanes, item, load, splat
from lagrange_tui.physics.kernels.series import TERMS
from lagrange_tui.physics.kernels.vectors import (
    Vectors,
    add,
    load_vectors,
    minus,
    store_vectors,
    three_items,
)

MOST_SWITCHES = 16
_MOST_BODIES = 3 * WIDTH
_FAR_BODY_DEGREE = 4  # it places a planet within a millionth of its distance
_RECIPROCALS = 1.0 / np.arange(1, TERMS + 1)

TIME, POSITION, VELOCITY, PUSH, SWITCHES = 0, 1, 4, 7, 10
"""PUSH sums the terms' accelerations. A switch changes sign where a term jumps or has a kink."""
BODIES = SWITCHES + MOST_SWITCHES
"""As in the ephemeris, Earth's three rows hold its acceleration."""
INSTANTS = BODIES + 3 * _MOST_BODIES


@inlined
def _place(table: Floats, segment: int, body: int, degree: int, offset_s: Lanes) -> Vectors:
    at = (segment * table.shape[1] + body // WIDTH) * GROUP * WIDTH + body % WIDTH
    place, power = (splat(0.0), splat(0.0), splat(0.0)), splat(1.0)
    for k in range(degree + 1):
        place = add(place, power, three_items(table, at + 3 * WIDTH * k, WIDTH))
        power = power * (offset_s * item(_RECIPROCALS, k))
    return place


@inlined
def place_bodies(
    table: Floats, segment: int, start_s: float, degree: int, count: int, work: Floats, block: int
) -> None:
    """At the block's times, from the segment of the ephemeris that starts at `start_s`."""
    offset_s = load(work, block + TIME) - start_s
    for body in range(3):
        store_vectors(
            work, block + BODIES + 3 * body, _place(table, segment, body, degree, offset_s)
        )
    for body in range(3, count):
        place = _place(table, segment, body, _FAR_BODY_DEGREE, offset_s)
        store_vectors(work, block + BODIES + 3 * body, place)


@inlined
def from_body(work: Floats, block: int, body: int) -> Vectors:
    """The vessel's position from a body's centre."""
    position = load_vectors(work, block + POSITION)
    return minus(position, load_vectors(work, block + BODIES + 3 * body)) if body else position


@inlined
def accelerate(work: Floats, block: int, factor: Lanes, direction: Vectors) -> None:
    store_vectors(work, block + PUSH, add(load_vectors(work, block + PUSH), factor, direction))
