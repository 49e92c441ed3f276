"""Checks a table against itself: positions against velocities, and rows against their neighbours.

Burns, flybys and rows an orbit apart are all sound, so each test allows for them.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

from lagrange_tui.errors import InputError
from lagrange_tui.formats.tables.basis import Basis
from lagrange_tui.formats.tables.segments import Segment
from lagrange_tui.formats.tables.steps import Indices, Mask, Steps
from lagrange_tui.physics.frames import norm
from lagrange_tui.units import DAY_S

_Group = dict[int, Segment]

_FACTORS = {1.0: "", 1e3: "km{0}, not m{0}", 1e-3: "m{0}, not km{0}"}
_SPEED_FACTORS = _FACTORS | {1 / DAY_S: "lengths a day, not a second"}
_PASSES = 3  # leaving out a run of bad rows may bare one more at its end
_MOST_LISTED = 5


def checked(segments: Sequence[Segment], ephemeris: Path | None) -> tuple[list[Segment], list[str]]:
    """The sound rows in their true units, and notes on whatever that changed.

    Raises InputError if most of the table is unsound.
    """
    groups: defaultdict[Basis, dict[int, Segment]] = defaultdict(dict)
    kept: dict[int, Segment] = {}  # by their order in the file
    for index, segment in enumerate(segments):
        has_steps = segment.has_velocities and len(segment.mjds) > 1
        (groups[segment.basis] if has_steps else kept)[index] = segment
    notes: list[str] = []
    with np.errstate(all="ignore"):
        for group in groups.values():
            kept |= _without_strays(_in_true_units(group, ephemeris, notes), ephemeris, notes)
    if not kept:
        raise InputError("None of its rows agrees with its neighbours.", fix="Get the file again.")
    return [kept[index] for index in sorted(kept)], list(dict.fromkeys(notes))


def _in_true_units(group: _Group, ephemeris: Path | None, notes: list[str]) -> _Group:
    """Other units are believed only if they, and not the stated ones, fit the law of gravity."""
    steps = Steps(list(group.values()), ephemeris)
    fits = (pair for pair in product(_FACTORS, _SPEED_FACTORS) if steps.is_free_fall(*pair))
    length, speed = next(fits, (1.0, 1.0))
    if length == speed == 1.0:
        _require_mostly_sound(steps)
        return group
    slips = (
        ("positions", _FACTORS[length].format("")),
        ("velocities", _SPEED_FACTORS[speed].format("/s")),
    )
    told = ", and its ".join(f"{what} are in {units}" for what, units in slips if units)
    notes.append(f"Its {told}. They are read so: only then do its rows agree with gravity.")
    scale = np.repeat([length, speed], 3)
    return {index: replace(each, values=each.values * scale) for index, each in group.items()}


def _require_mostly_sound(steps: Steps) -> None:
    broken = steps.sample[steps.are_broken(steps.sample)]
    if len(broken) > len(steps.sample) / 2:
        shown, given = (
            f"({', '.join(f'{part:.4g}' for part in velocities[0])})"
            for velocities in steps.velocities(broken[:1])
        )
        raise InputError(
            f"Its positions and velocities disagree. At MJD {steps.mjd(broken[0]):.6f} the"
            f" positions move at {shown} m/s on ecliptic axes, and the velocities are {given}.",
            fix="Check its units and times, and that no column has slipped or been swapped.",
            line=int(steps.lines[broken[0]]) or None,
        )


def _without_strays(group: _Group, ephemeris: Path | None, notes: list[str]) -> _Group:
    count, places = 0, list[str]()
    for _ in range(_PASSES):
        steps = Steps(list(group.values()), ephemeris)
        is_stray, jumps = _faults(steps)
        if not is_stray.any():
            notes += [_jump_note(steps, jumps)] if len(jumps) else []
            break
        count += int(is_stray.sum())
        places += [_place(steps, row) for row in np.flatnonzero(is_stray)[:_MOST_LISTED].tolist()]
        own_strays = np.split(is_stray, steps.starts[1:-1])
        group = {
            index: part
            for (index, segment), is_own_stray in zip(group.items(), own_strays, strict=True)
            for part in segment.part(np.flatnonzero(~is_own_stray))
        }
        if not group:
            break
    if count:
        more = f" and {count - _MOST_LISTED:,} more" * (count > _MOST_LISTED)
        listed = ", ".join(places[:_MOST_LISTED])
        notes.append(f"Rows that disagree with those beside them are left out: {listed}{more}.")
    return group


def _faults(steps: Steps) -> tuple[Mask, Indices]:
    """Which rows are stray, and the steps at which the path jumps between sound rows."""
    # Padded, so that row i lies between entries i and i + 1.
    is_step, is_broken = np.zeros((2, len(steps.lines) + 1), dtype=bool)
    is_step[steps.all + 1] = True
    is_broken[steps.all + 1] = steps.are_broken(steps.all)
    is_sound = is_step & ~is_broken
    is_stray = (is_broken[:-1] | is_broken[1:]) & ~(is_sound[:-1] | is_sound[1:])

    pairs = np.flatnonzero(is_step[1:-1] & is_step[2:])  # each step that another follows
    is_stray[_spikes(steps, pairs) + 1] = True
    firsts, lasts = pairs[~is_step[pairs]], pairs[~np.append(is_step, False)[pairs + 3]] + 1
    is_stray[_unconfirmed(steps, firsts, 1)] = True
    is_stray[_unconfirmed(steps, lasts, -1) + 1] = True
    return is_stray, np.flatnonzero(is_broken[1:-1] & ~is_stray[:-1] & ~is_stray[1:])


def _spikes(steps: Steps, pairs: Indices) -> Indices:
    """Where a position or a velocity goes out and comes back, and all is smooth without its row."""
    before, after = steps.misfits(pairs), steps.misfits(pairs + 1)
    least_m_s = np.minimum(norm(before), norm(after))
    is_bump = least_m_s > 5 * norm(steps.misfits(pairs, rows=2))
    is_alike = np.einsum("ij,ij->i", before, after)[is_bump] > 0
    pairs, least_m_s = pairs[is_bump], least_m_s[is_bump]
    # A wrong velocity makes the two misfits alike. A wrong position makes them oppose, and so does
    # a burn across the row, but that makes the velocity leap by at least twice as much.
    leaps_m_s = np.fmin(norm(steps.leaps(pairs, -1)), norm(steps.leaps(pairs + 1, 1)))
    pairs = pairs[is_alike | (leaps_m_s < least_m_s)]
    return np.compress(steps.are_rough(pairs) & steps.are_rough(pairs + 1), pairs)


def _unconfirmed(steps: Steps, ends: Indices, inward: int) -> Indices:
    """Those end steps whose outer row is off, in a way that no burn within the step explains."""
    leaps, misfits = steps.leaps(ends, inward), steps.misfits(ends)
    has_wrong_velocity = norm(misfits - inward * leaps / 2) < 0.1 * norm(misfits)
    has_wrong_position = norm(leaps) + 5 * norm(steps.misfits(ends + inward)) < norm(misfits)
    ends = ends[has_wrong_velocity | has_wrong_position]
    return ends[steps.are_rough(ends)]


def _place(steps: Steps, row: int) -> str:
    return f"line {steps.lines[row]}" if steps.lines[row] else f"MJD {steps.mjd(row):.6f}"


def _jump_note(steps: Steps, jumps: Indices) -> str:
    """A flown path is often joined from several fits. No state is made up across a large jump."""
    sizes_km = norm(steps.misfits(jumps)) * steps.lengths_s[jumps] / 1e3
    worst = _place(steps, jumps[np.argmax(sizes_km)])
    others = f", and by less at {len(jumps) - 1:,} other places" * (len(jumps) > 1)
    return f"Its path jumps by {sizes_km.max():,.1f} km after {worst}{others}."
