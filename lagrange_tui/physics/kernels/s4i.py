"""The fourth-order symplectic integrator of Yoshida (1990), drift first.

It carries the vessel, the Moon and the Sun, one in each lane, relative to Earth. Drifts and kicks
are linear, so that is the same scheme as in barycentric coordinates, with less rounding.
"""

import math

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.jit import inlined, kernel
from lagrange_tui.physics.kernels.bodies import GROUP, expand_bodies, segment_at
from lagrange_tui.physics.kernels.lanes import (
    WIDTH,
    Lanes,
    from_next,
    from_previous,
    lane,
    pack,
    splat,
)
from lagrange_tui.physics.kernels.series import ORDER, TERMS
from lagrange_tui.physics.kernels.vectors import Vectors, add, dot, inverse_cube, scaled

OUTER = 1.0 / (2.0 - 2.0 ** (1.0 / 3.0))
_INNER = 1.0 - 2.0 * OUTER
KICKS = (OUTER, _INNER, OUTER)
DRIFTS = ((OUTER + _INNER) / 2.0, (OUTER + _INNER) / 2.0, OUTER / 2.0)  # after each kick

_VESSEL, _MOON, _SUN, _EARTH = range(4)


@inlined
def _of(vectors: Vectors, body: int) -> Vectors:
    """One body's vector, in every lane."""
    x, y, z = vectors
    return (splat(lane(x, body)), splat(lane(y, body)), splat(lane(z, body)))


@inlined
def _to_next(places: Vectors) -> Vectors:
    """From the vessel to the Moon, the Moon to the Sun, and the Sun to the vessel."""
    x, y, z = places
    return (from_next(x) - x, from_next(y) - y, from_next(z) - z)


@inlined
def _square(d: Vectors) -> Lanes:
    """Earth's lane has no length, so it is given one that is safe to divide by."""
    return d[0] * d[0] + pack(0.0, 0.0, 0.0, 1.0) + d[1] * d[1] + d[2] * d[2]


@inlined
def _bulge(places: Vectors, oblateness: Floats) -> Vectors:
    """What Earth's J2 adds to d/|d|³."""
    pole = (splat(oblateness[0]), splat(oblateness[1]), splat(oblateness[2]))
    r2, height = _square(places), dot(places, pole)
    size = pack(oblateness[3], oblateness[4], oblateness[4], 0.0) * inverse_cube(r2) / r2
    radial = size * (1.0 - 5.0 * height * height / r2)
    return add(scaled(radial, places), 2.0 * size * height, pole)


@inlined
def _planets_pull(planets: Floats, gm: Floats, places: Vectors) -> Vectors:
    """Less their pull on Earth."""
    pull = (splat(0.0), splat(0.0), splat(0.0))
    for body in range(3, len(gm)):
        at = (body // WIDTH) * GROUP * WIDTH + body % WIDTH
        x, y, z = planets[at], planets[at + WIDTH], planets[at + 2 * WIDTH]
        toward = (x - places[0], y - places[1], z - places[2])
        pull = add(pull, gm[body] * inverse_cube(dot(toward, toward)), toward)
    return add(pull, splat(-1.0), _of(pull, _EARTH))


@inlined
def _read(row: Floats, at: int) -> Vectors:
    return (
        pack(row[at], row[at + 6], row[at + 12], 0.0),
        pack(row[at + 1], row[at + 7], row[at + 13], 0.0),
        pack(row[at + 2], row[at + 8], row[at + 14], 0.0),
    )


@kernel
def integrate_s4i(
    joints_s: Floats,
    table: Floats,
    gm: Floats,
    oblateness: Floats,
    floors_m: Floats,
    thrust: Floats,
    sun_gm: float,
    end_s: float,
    step_s: float,
    stride: int,
    times_s: Floats,
    nodes: Floats,
) -> int:
    """Steps from row 0 of `times_s` and `nodes` to `end_s` or a floor, storing every `stride`th.

    A row of `nodes` is the state of the vessel, the Moon and the Sun. Steps end on multiples of
    `step_s`. `gm` is what the vessel feels, and `sun_gm` what the bodies feel of the Sun. The
    ephemeris serves only to place the planets. Returns the number of rows written after the first.
    """
    moving = pack(1.0, 1.0, 1.0, 0.0)
    earth_gm, moon_gm = gm[0] * moving, gm[1] * moving
    next_gm, previous_gm = pack(gm[1], sun_gm, 0.0, 0.0), pack(gm[2], 0.0, gm[1], 0.0)
    push = (pack(thrust[0], 0, 0, 0), pack(thrust[1], 0, 0, 0), pack(thrust[2], 0, 0, 0))
    has_planets, has_bulge = gm[3] != 0.0, oblateness[4] != 0.0
    has_extras = has_planets or has_bulge or lane(dot(push, push), _VESSEL) != 0.0
    planets, powers = np.empty(table.shape[1] * GROUP * WIDTH), np.empty(TERMS)
    places, speeds = _read(nodes[0], 0), _read(nodes[0], 3)
    from_planets = (splat(0.0), splat(0.0), splat(0.0))
    earth_floor, moon_floor, sun_floor = floors_m[0] ** 2, floors_m[1] ** 2, floors_m[2] ** 2
    time_s = times_s[0]
    index = math.floor(time_s / step_s + 1e-9)
    row = segment = skipped = 0

    while time_s < end_s:
        index += 1
        next_s = index * step_s if (index + 1e-9) * step_s < end_s else end_s
        h = next_s - time_s
        if has_planets:
            # Their pull is tiny and smooth: once a step, at its middle, is enough.
            segment = segment_at(joints_s, time_s + h / 2, segment)
            offset_s = time_s + h / 2 - joints_s[segment]
            expand_bodies(table, segment, offset_s, ORDER, 1, powers, planets, 0)
            from_planets = _planets_pull(planets, gm, add(places, splat(h / 2), speeds))

        places, time_s = add(places, splat(OUTER / 2 * h), speeds), time_s + OUTER / 2 * h
        for stage in range(3):
            kick, drift = KICKS[stage] * h, DRIFTS[stage] * h
            onward = _to_next(places)
            back = (from_previous(onward[0]), from_previous(onward[1]), from_previous(onward[2]))
            central, across = inverse_cube(_square(places)), inverse_cube(_square(onward))
            if has_extras:
                burnt = thrust[3] * (time_s - thrust[4])
                speeds = add(speeds, splat(kick / (1.0 - burnt)), push)
                speeds = add(speeds, splat(kick), from_planets)
                if has_bulge:
                    extra = _bulge(places, oblateness)
                    speeds = add(speeds, -kick * earth_gm, extra)
                    speeds = add(speeds, -kick * moon_gm, _of(extra, _MOON))
                    speeds = add(speeds, -kick * sun_gm * moving, _of(extra, _SUN))
            # Earth's own fall toward the Moon and the Sun is taken from everything.
            speeds = add(speeds, -kick * earth_gm * central, places)
            speeds = add(speeds, -kick * moon_gm * lane(central, _MOON), _of(places, _MOON))
            speeds = add(speeds, -kick * sun_gm * moving * lane(central, _SUN), _of(places, _SUN))
            speeds = add(speeds, kick * next_gm * across, onward)
            speeds = add(speeds, -kick * previous_gm * from_previous(across), back)
            places, time_s = add(places, splat(drift), speeds), time_s + drift
        time_s = next_s

        apart = _square(_to_next(places))
        clear = (
            lane(_square(places), _VESSEL) >= earth_floor
            and lane(apart, _VESSEL) >= moon_floor
            and lane(apart, _SUN) >= sun_floor
        )
        skipped += 1
        if skipped == stride or time_s == end_s or not clear:
            row, skipped = row + 1, 0
            times_s[row] = time_s
            for body in range(3):
                for axis in range(3):
                    nodes[row, 6 * body + axis] = lane(places[axis], body)
                    nodes[row, 6 * body + 3 + axis] = lane(speeds[axis], body)
        if not clear:
            break
    return row
