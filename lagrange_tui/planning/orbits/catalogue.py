"""A few dozen members with round sizes, to step along a family by."""

import contextlib
from functools import lru_cache

import numpy as np

from lagrange_tui.errors import NoResultError
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.planning.orbits.choice import Measure, OrbitFamily
from lagrange_tui.planning.orbits.periodic import PeriodicOrbit
from lagrange_tui.planning.orbits.target import OrbitTarget

_MEMBERS = 32


@lru_cache(maxsize=16)
def catalogue(family: OrbitFamily) -> tuple[OrbitTarget, ...]:
    """From small to large, each named by the measure that changes faster there."""
    sizes, lengths = _course(family)
    members: dict[OrbitTarget, None] = {}
    for length in np.linspace(0.0, lengths[-1], _MEMBERS + 2)[1:-1]:
        index = int(np.searchsorted(lengths, length))
        column = int(np.argmax(np.abs(sizes[index] - sizes[index - 1]) / np.ptp(sizes, axis=0)))
        measure = list(Measure)[column]
        size = np.interp(length, lengths, sizes[:, column]) / measure.unit_size
        digits = 2 if measure is Measure.AMPLITUDE else 3
        with contextlib.suppress(NoResultError):  # rounding can overshoot an extreme
            choices = OrbitTarget.choices(family, measure, float(f"{size:.{digits}g}"))
            members[min(choices, key=lambda choice: abs(place_of(choice) - length))] = None
    return tuple(sorted(members, key=place_of))


def next_member(target: OrbitTarget, direction: int) -> OrbitTarget:
    """The next larger for 1, or smaller for -1; at an end of the catalogue, `target` itself."""
    members, place = catalogue(target.family)[::direction], place_of(target)
    return next(
        (member for member in members if direction * (place_of(member) - place) > 1e-6), target
    )


def place_of(target: OrbitTarget) -> float:
    """How far along its family it lies, on an arbitrary scale."""
    sizes, lengths = _course(target.family)
    scale = np.ptp(sizes, axis=0)
    chords, offsets = np.diff(sizes, axis=0) / scale, (_sizes(target.orbit) - sizes[:-1]) / scale
    shares = np.clip((chords * offsets).sum(axis=1) / (np.diff(lengths) ** 2 + 1e-30), 0.0, 1.0)
    index = np.argmin(np.hypot(*(offsets - shares[:, None] * chords).T))
    return float(lengths[index] + shares[index] * (lengths[index + 1] - lengths[index]))


@lru_cache(maxsize=16)
def _course(family: OrbitFamily) -> tuple[Floats, Floats]:
    """The members' amplitudes and periods [n, 2], and the length of the curve up to each."""
    sizes = np.array([_sizes(member) for member in family.members(Measure.AMPLITUDE)])
    chords = np.diff(sizes, axis=0) / np.ptp(sizes, axis=0)
    return sizes, np.append(0.0, np.cumsum(np.hypot(*chords.T)))


def _sizes(orbit: PeriodicOrbit) -> Floats:
    return np.array([measure(orbit) for measure in Measure])
