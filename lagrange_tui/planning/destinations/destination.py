"""What the solver needs to know of a place."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.targets import Target
from lagrange_tui.physics.track import Track
from lagrange_tui.units import DAY_S

SLOWEST_S = 130 * DAY_S
"""Time for the Sun to bend a path from Earth back to the Moon."""


class Spans(NamedTuple):
    """The usual limits of a search."""

    window_s: float
    longest_s: float
    slowest_s: float = 0.0
    """The flight time that the slow cheap routes need, if there are any."""


class Passes(NamedTuple):
    """Trial passes of the Moon, each with the arrival that it roughly leads to."""

    times_s: Floats
    states: Floats
    arrivals_s: Floats
    arrivals: Floats


class Destination(ABC):
    """A target among given bodies: conditions on the final state, and first guesses of it.

    A final state may also depend on a phase, which the solver then chooses.
    """

    has_final_burn = True
    allows_more_burns = True
    """Between the departure and the arrival."""
    is_timed = False
    """Whether it moves, so that a correction should keep the time of arrival."""
    has_phase = False
    lowest_m = np.inf
    """How near it comes to the centre of its body, if that may be under the safe altitude."""
    perilune_m: float | None = None
    """The distance at which the path must pass the Moon's centre on the way."""

    def __init__(self, target: Target, dynamics: Dynamics) -> None:
        self.target, self.dynamics = target, dynamics

    @abstractmethod
    def spans(self) -> Spans: ...

    @abstractmethod
    def misses(self, times_s: Floats, states: Floats, phases: Floats) -> Floats:
        """[n, 6], all zero on arrival. The first three are in metres, and the rest in m/s."""

    @abstractmethod
    def arrivals(self, times_s: Floats, random: np.random.Generator) -> tuple[Floats, Floats]:
        """A final state at each time, and its phase."""

    def final_burn(self, time_s: float, state: Floats) -> Floats:
        """About the impulse that arrives from this state."""
        return -self.misses(np.array([time_s]), state[None], np.zeros(1))[0, 3:]

    def passes(self, times_s: Floats, random: np.random.Generator) -> Passes | None:
        """First guesses that arrive at about these times, if it has a `perilune_m`."""
        return None

    def fault(self, track: Track) -> str:
        """What is wrong with a path that meets the conditions, if anything."""
        return ""

    def at_any_phase(self) -> "Destination | None":
        """A likeness that can be joined anywhere, if the target leaves that open."""
        return None

    def at_phase(self, phase: float) -> "Destination":
        """The true destination for a phase that the solver has chosen."""
        return self
