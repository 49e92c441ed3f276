"""Times one of our integrators against a peer that does the same work to the same error."""

import ctypes
import platform
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from benchmarks.report import cpu_times_s
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.frames import norm

Work = Callable[[], Floats]
"""Integrates, and returns the last state of each vessel."""

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # from glibc's malloc.h


@dataclass(frozen=True)
class Comparison:
    our_s: float
    our_error_m: float
    peer_s: float
    peer_error_m: float

    @property
    def ratio(self) -> float:
        return self.our_s / self.peer_s


def keep_freed_memory() -> None:
    """Or else whoever allocates a large output is timed for the system's page faults."""
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_M_TRIM_THRESHOLD, 1 << 30)
        mallopt(_M_MMAP_THRESHOLD, 1 << 25)


def error_m(end: Floats, exact: Floats) -> float:
    return float(norm(end[..., :3] - exact[..., :3]).max())


def compare(ours: Work, exact: Floats, *peers: Sequence[Work]) -> Comparison:
    """Each peer is its settings, from loose to tight. The fastest of them counts.

    A peer's error moves in jumps, so its time is interpolated between the two settings on either
    side of our error. Near its rounding floor the error is noise, so it is never asked for less
    than twice its least.
    """
    our_error_m = error_m(ours(), exact)
    brackets = [_bracket(settings, exact, our_error_m) for settings in peers]
    our_s, *times_s = cpu_times_s([ours, *(work for works, _, _ in brackets for work in works)])
    peer_s, peer_error_m = min(
        (times_s[2 * i] ** (1 - share) * times_s[2 * i + 1] ** share, reached_m)
        for i, (_, share, reached_m) in enumerate(brackets)
    )
    return Comparison(our_s, our_error_m, peer_s, peer_error_m)


def _bracket(
    settings: Sequence[Work], exact: Floats, wanted_m: float
) -> tuple[tuple[Work, Work], float, float]:
    """Two neighbouring settings, how far from the first to the second, and the error there."""
    errors_m: list[float] = []
    for work in settings:
        errors_m.append(float(np.nan_to_num(error_m(work(), exact), nan=1e300)))
        if errors_m[-1] <= wanted_m / 2:
            break
    wanted_m = max(wanted_m, 2 * min(errors_m))
    tight = next(i for i, error in enumerate(errors_m) if error <= wanted_m)
    if tight == 0:
        return (settings[0], settings[0]), 0.0, errors_m[0]
    loose_m, tight_m = errors_m[tight - 1], errors_m[tight]
    share = float(np.log(loose_m / wanted_m) / np.log(loose_m / tight_m))
    return (settings[tight - 1], settings[tight]), share, wanted_m
