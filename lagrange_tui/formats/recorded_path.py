"""One object's path as a file gives it: by rows, or by elements."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from lagrange_tui.errors import InputError
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.timescales import Scale
from lagrange_tui.physics.track import Track
from lagrange_tui.planning.plan import Plan

MOST_PLOTTED_ROWS = 20_000


@dataclass(frozen=True, eq=False)
class Fix:
    """A state from Earth at one time, with what the user should know of it."""

    mjd: float
    state: Floats
    line: int | None
    notes: tuple[str, ...] = ()
    plan: Plan | None = None


class RecordedPath(ABC):
    span_mjd: tuple[float, float]
    time_scale: Scale
    """That of the file's own dates."""
    ephemeris: Path | None
    """The SPK file of the bodies among which it is read, if not DE421."""

    @abstractmethod
    def fix(self, mjd: float | None) -> Fix:
        """By default, at the time that suits the file."""

    @abstractmethod
    def states(self, mjds: ArrayLike) -> Floats:
        """[n, 6] from Earth."""

    @abstractmethod
    def track(self, epoch_mjd: float, start_s: float, end_s: float) -> Track | None:
        """For plots: as much as it has between these seconds since `epoch_mjd`."""

    def covers(self, mjd: float) -> bool:
        """Whether `states` has an answer."""
        try:
            self.states(np.array([mjd]))
        except InputError:
            return False
        return True
