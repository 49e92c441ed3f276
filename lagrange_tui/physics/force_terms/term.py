"""What every force term offers."""

from typing import Protocol

from lagrange_tui.physics.arrays import Floats


class ForceTerm(Protocol):
    @property
    def title(self) -> str:
        """As a list of forces names it."""
        ...

    @property
    def simplified(self) -> "ForceTerm | None":
        """The nearest term that the Taylor kernels have built in: itself, another or none."""
        ...

    def parameters(self, mjd: float, gm: Floats) -> Floats:
        """What its kernel piece reads. Times count from `mjd`, and `gm` has a row for each body."""
        ...
