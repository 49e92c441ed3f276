"""A turning body's gravity field, in spherical harmonics from degree 2 up.

The harmonics follow Cunningham's (1970) recursion, as Montenbruck and Gill give it (Satellite
Orbits, 3.2), here fully normalised and with each order's longitude factor taken out.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import BODY_NAMES, EARTH_ROW
from lagrange_tui.physics.force_terms.oblateness import Oblateness
from lagrange_tui.physics.jit import inlined
from lagrange_tui.physics.kernels.instants import TIME, accelerate, from_body
from lagrange_tui.physics.kernels.lanes import Lanes, if_positive, item, lane, load, root, splat
from lagrange_tui.physics.kernels.vectors import Vectors, add, dot, scaled, three_items
from lagrange_tui.physics.rotation import Rotation

_NEGLIGIBLE_M_S2 = 1e-14  # 0.1 m in two months
_ROUNDER = 1.5 * 2.0**52  # adding this and taking it off again rounds to a whole number

# Where the parameters are. A row of weights has two factors of the recursion, then six weights.
_BODY, _TOP, _RADIUS, _SIZE, _ROTATION, _WEIGHTS = 0, 1, 2, 3, 4, 19
_ROW = 8


@dataclass(frozen=True, eq=False)
class GravityField:
    body: int
    """Its row among the bodies."""
    gm_m3_s2: float
    radius_m: float
    cosines: Floats
    """[degree, order], fully normalised."""
    sines: Floats
    rotation: Rotation

    @property
    def degree(self) -> int:
        return len(self.cosines) - 1

    @property
    def title(self) -> str:
        return f"{BODY_NAMES[self.body]} field to degree {self.degree}"

    @property
    def simplified(self) -> Oblateness | None:
        if self.body != EARTH_ROW:
            return None
        return Oblateness(-math.sqrt(5.0) * float(self.cosines[2, 0]), self.radius_m)

    def parameters(self, mjd: float, gm: Floats) -> Floats:
        rotation = self.rotation
        largest = np.hypot(self.cosines, self.sines)[2:].max()
        return np.concatenate(
            [
                [self.body, self.degree + 1, self.radius_m],
                [10.0 * largest * self.gm_m3_s2 / self.radius_m**2],
                rotation.precession_axes.ravel(),
                [*rotation.angles_rad(mjd), *rotation.rates_rad_s],
                [math.sin(rotation.obliquity_rad), math.cos(rotation.obliquity_rad)],
                self._weights,
            ]
        )

    @cached_property
    def _weights(self) -> Floats:
        """For each harmonic to one degree more, by order and then degree: its share in x, y, z."""
        shares: dict[tuple[int, int], Floats] = defaultdict(lambda: np.zeros(6))
        for n in range(2, self.degree + 1):
            for m in range(n + 1):
                c, s = self.cosines[n, m], self.sines[n, m] if m else 0.0
                ratio = (2 * n + 1) / (2 * n + 3)
                above = math.sqrt(ratio * (n + m + 1) * (n + m + 2) * (1 if m else 2)) / 2
                level = math.sqrt(ratio * (n + m + 1) * (n - m + 1))
                below = math.sqrt(ratio * (n - m + 1) * (n - m + 2) * (2 if m == 1 else 1)) / 2
                shares[n + 1, m + 1] += above * np.array([-c, s, 0.0, -s, -c, 0.0])
                shares[n + 1, m] += level * np.array([0.0, 0.0, -c, 0.0, 0.0, -s])
                if m:
                    shares[n + 1, m - 1] += below * np.array([c, s, 0.0, s, -c, 0.0])
        scale, top = self.gm_m3_s2 / self.radius_m**2, self.degree + 1
        harmonics = [(n, m) for m in range(top + 1) for n in range(m, top + 1)]
        return np.ravel([[*_factors(n, m), *scale * shares[n, m]] for n, m in harmonics])


def _factors(n: int, m: int) -> tuple[float, float]:
    """On the two degrees below; or, where an order starts, on the start of the order before."""
    if n == m:
        return (math.sqrt(3.0 if m == 1 else (2 * m + 1) / (2 * m)) if m else 1.0), 0.0
    across = (2 * n + 1) / ((n - m) * (n + m))
    second = across * (n + m - 1) * (n - m - 1) / (2 * n - 3)
    return math.sqrt(across * (2 * n - 1)), math.sqrt(abs(second))


@inlined
def _sine_and_cosine(angle_rad: Lanes) -> tuple[Lanes, Lanes]:
    """To 1e-13: the series of an eighth of the angle, then three doublings."""
    turns = angle_rad * (1.0 / math.tau)
    x = (turns - ((turns + _ROUNDER) - _ROUNDER)) * (math.tau / 8.0)
    sine = cosine = splat(1.0)
    for k in range(12, 0, -2):
        sine = 1.0 - sine * (x * x * (1.0 / (k * (k + 1))))
        cosine = 1.0 - cosine * (x * x * (1.0 / (k * (k - 1))))
    sine = sine * x
    for _ in range(3):
        sine, cosine = 2.0 * sine * cosine, 1.0 - 2.0 * sine * sine
    return sine, cosine


@inlined
def _turned(a: Vectors, b: Vectors, sine: Lanes, cosine: Lanes) -> tuple[Vectors, Vectors]:
    """Two axes, turned from the first toward the second."""
    return add(scaled(cosine, a), sine, b), add(scaled(cosine, b), -1.0 * sine, a)


@inlined
def _axis(packed: Floats, at: int) -> Vectors:
    return (splat(packed[at]), splat(packed[at + 1]), splat(packed[at + 2]))


@inlined
def _body_axes(packed: Floats, at: int, time_s: Lanes) -> tuple[Vectors, Vectors, Vectors]:
    """As `Rotation.axes` gives them."""
    x, y, z = _axis(packed, at), _axis(packed, at + 3), _axis(packed, at + 6)
    sine, cosine = _sine_and_cosine(packed[at + 9] + packed[at + 11] * time_s)
    x, y = _turned(x, y, sine, cosine)
    z, y = _turned(z, y, splat(packed[at + 13]), splat(packed[at + 14]))
    sine, cosine = _sine_and_cosine(packed[at + 10] + packed[at + 12] * time_s)
    x, y = _turned(x, y, sine, cosine)
    return x, y, z


@inlined
def add_gravity_field(packed: Floats, at: int, work: Floats, block: int) -> None:
    offset = from_body(work, block, int(packed[at + _BODY]))
    radius_m, top = packed[at + _RADIUS], int(packed[at + _TOP])
    # The series diverges deep within the body, which a search may pass through.
    r2 = dot(offset, offset)
    r2 += if_positive(0.8 * radius_m**2 - r2, 0.8 * radius_m**2 - r2)
    scale = radius_m / r2
    ratio2 = radius_m * scale
    ratio = root(ratio2)

    # Far away, the higher degrees are not worth their time.
    nearest = max(lane(ratio, 0), lane(ratio, 1), lane(ratio, 2), lane(ratio, 3))
    last, size_m_s2 = 2, packed[at + _SIZE] * nearest**4
    while last < top and size_m_s2 > _NEGLIGIBLE_M_S2:
        last, size_m_s2 = last + 1, size_m_s2 * nearest
    if last == 2:
        return

    x_axis, y_axis, z_axis = _body_axes(packed, at + _ROTATION, load(work, block + TIME))
    x, y, z = scale * dot(offset, x_axis), scale * dot(offset, y_axis), scale * dot(offset, z_axis)
    zero = (splat(0.0), splat(0.0), splat(0.0))
    pull, real, imaginary, first = zero, ratio, splat(0.0), at + _WEIGHTS
    for m in range(last + 1):
        real, imaginary = real * packed[first], imaginary * packed[first]
        with_real = with_imaginary = zero
        value, before = splat(1.0), splat(0.0)
        for row in range(first, first + (last + 1 - m) * _ROW, _ROW):
            if row > first:
                older = item(packed, row + 1) * ratio2 * before
                value, before = item(packed, row) * z * value - older, value
            with_real = add(with_real, value, three_items(packed, row + 2, 1))
            with_imaginary = add(with_imaginary, value, three_items(packed, row + 5, 1))
        pull = add(add(pull, real, with_real), imaginary, with_imaginary)
        real, imaginary = x * real - y * imaginary, x * imaginary + y * real
        first += (top + 1 - m) * _ROW
    accelerate(work, block, pull[0], x_axis)
    accelerate(work, block, pull[1], y_axis)
    accelerate(work, block, pull[2], z_axis)
