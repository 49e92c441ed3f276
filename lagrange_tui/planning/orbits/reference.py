"""The reference path of an orbit, as a snapshot sees it.

Bodies that follow a theory are the same for every snapshot, and so is the path. Integrated bodies
drift from one snapshot to the next, and the path is carried along with them.
"""

import math
import threading
from collections import deque
from dataclasses import dataclass

import numpy as np

from lagrange_tui.errors import InputError
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.kernels.series import TERMS
from lagrange_tui.physics.track import Track
from lagrange_tui.planning.orbits.arcs import LONGEST_ARCS_S, Arcs
from lagrange_tui.planning.orbits.nominal import Nominal
from lagrange_tui.planning.orbits.patches import Patches, patches_around
from lagrange_tui.planning.orbits.pulsating import PulsatingFrame
from lagrange_tui.units import format_duration

_KEPT_REFERENCES = 5
# Orbiter's Moon strays from an integrated one by about 1e-4 of its distance in a year.
_SAME_BODIES_SHARE = 3e-4

# These move a polynomial's origin.
_BINOMIALS = np.array([[math.comb(k, j) for k in range(TERMS)] for j in range(TERMS)])
_EXPONENTS = np.triu(np.arange(TERMS) - np.arange(TERMS)[:, None])


@dataclass(frozen=True)
class Gaps:
    """Where the coasts of a reference path meet."""

    widest_m: float
    widest_m_s: float
    total_m_s: float


class Reference:
    """The path among the bodies of `seed`."""

    def __init__(self, nominal: Nominal, seed: Dynamics) -> None:
        self.nominal, self.seed = (
            nominal,
            Dynamics(seed.snapshot, 0.0, seed.forces, seed.model.steady),
        )
        self._arcs = Arcs(nominal, self.seed)
        self._lock = threading.Lock()

    def suits(self, dynamics: Dynamics) -> bool:
        """Whether `dynamics` has the same forces as the seed, and much the same bodies."""
        seed = self.seed
        if dynamics.model.steady != seed.model or not np.allclose(
            dynamics.gm, seed.gm, rtol=1e-12, atol=0.0
        ):
            return False
        elapsed_s = seed.snapshot.seconds_to(dynamics.snapshot.mjd)
        if abs(elapsed_s) > LONGEST_ARCS_S[self.nominal.pair]:
            return False
        moon_and_sun = dynamics.body_states(0.0)[1:3].reshape(4, 3)
        drift = (
            seed.model.bodies.bodies_after(seed.snapshot, elapsed_s)[1:3].reshape(4, 3)
            - moon_and_sun
        )
        return bool((norm(drift) < _SAME_BODIES_SHARE * norm(moon_and_sun)).all())

    def track(self, dynamics: Dynamics) -> Track:
        """For as long as `dynamics` lasts."""
        parts = []
        for piece in self._pieces(dynamics, dynamics.end_s):
            offset_s = piece.dynamics.snapshot.seconds_to(dynamics.snapshot.mjd)
            if piece.times_s[0] < offset_s + dynamics.end_s and offset_s < piece.times_s[-1]:
                parts.append(self._carried(piece, offset_s, dynamics))
        return Track.joined(parts)

    def gaps(self, dynamics: Dynamics, span_s: float) -> Gaps:
        """From the snapshot of `dynamics` on. The span can be longer than theirs."""
        rows = []
        for piece in self._pieces(dynamics, span_s):
            piece.require_flyable()
            times_s = piece.times_s[1:] - piece.dynamics.snapshot.seconds_to(dynamics.snapshot.mjd)
            rows.append(piece.gaps[(times_s >= 0.0) & (times_s <= span_s)])
        gaps_m, gaps_m_s = np.vstack(rows).T
        figures = gaps_m.max(initial=0.0), gaps_m_s.max(initial=0.0), gaps_m_s.sum()
        return Gaps(*map(float, figures))

    def _pieces(self, dynamics: Dynamics, span_s: float) -> list[Patches]:
        """At least those that the span touches."""
        if span_s > self._arcs.longest_span_s:
            longest = format_duration(self._arcs.longest_span_s)
            raise InputError(
                f"The path of so quick an orbit cannot be found more than {longest} ahead.",
                fix="Shorten the range.",
            )
        with self._lock:
            return self._arcs.blocks(*patches_around(self.nominal, dynamics.snapshot.mjd, span_s))

    def _carried(self, piece: Patches, offset_s: float, dynamics: Dynamics) -> Track:
        """The part within `dynamics`, moved by the little that its bodies have drifted."""
        part = _cut(piece.track, offset_s, offset_s + dynamics.end_s)
        times_s = part.times_s - offset_s
        if part.end_s == offset_s + dynamics.end_s:
            times_s[-1] = dynamics.end_s
        states, pair = part.states(part.times_s), self.nominal.pair
        shape = PulsatingFrame.at(piece.dynamics, pair, part.times_s).from_inertial(states)
        drift = PulsatingFrame.at(dynamics, pair, times_s).to_inertial(shape) - states
        part.terms[:, :4] += Track.through(times_s, drift).terms
        return Track(times_s, part.terms)


_references: deque[Reference] = deque(maxlen=_KEPT_REFERENCES)
_references_lock = threading.Lock()


def reference_for(nominal: Nominal, dynamics: Dynamics) -> Reference:
    """One that is already solved, if its bodies are those of `dynamics`."""
    with _references_lock:
        for reference in _references:
            if reference.nominal == nominal and reference.suits(dynamics):
                _references.remove(reference)
                break
        else:
            reference = Reference(nominal, dynamics)
        _references.appendleft(reference)
        return reference


def forget_references() -> None:
    """As a restart does."""
    with _references_lock:
        _references.clear()


def _cut(track: Track, start_s: float, end_s: float) -> Track:
    """A copy of the part between two times, which must overlap the track."""
    start_s, end_s = max(start_s, track.start_s), min(end_s, track.end_s)
    # A joint within a second of either end is dropped: so short a cubic would be all noise.
    first = min(int(np.searchsorted(track.times_s, start_s + 1.0)), len(track.terms)) - 1
    last = max(int(np.searchsorted(track.times_s, end_s - 1.0)), first + 1)
    terms, offset_s = track.terms[first:last].copy(), start_s - track.times_s[first]
    powers = slice(terms.shape[1])
    terms[0] = (_BINOMIALS * offset_s**_EXPONENTS)[powers, powers] @ terms[0]
    return Track(np.concatenate([[start_s], track.times_s[first + 1 : last], [end_s]]), terms)
