"""How a prediction is made."""

import math
from dataclasses import dataclass, field, replace
from enum import StrEnum

from lagrange_tui.errors import InputError
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.dynamics import LONGEST_SPAN_S
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.points import POINTS
from lagrange_tui.physics.targets import Target
from lagrange_tui.units import YEAR_S, named

MOST_ITERATIONS = 2_000_000
_SHORTEST_S = 1e-4


class Engine(StrEnum):
    S4I = "s4i"
    ADAPTIVE = "adaptive"


@dataclass(frozen=True)
class Settings:
    """The defaults are Lagrange MFD's."""

    target: Target = POINTS["EML1"]
    frame: Body = Body.EARTH
    """The body whose axes the offsets are shown on. Each burn has its own."""
    range_s: float = 600_000.0
    step_s: float = 30.0
    """S4I's step. The adaptive engine chooses its own."""
    engine: Engine = Engine.S4I
    forces: Forces = field(default_factory=Forces)
    hysteresis_m: float = 10.0
    collar: tuple[float, float] = (0.0, 1.0)
    """The part of the range, as fractions of it, in which the encounter is sought."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "frame", named(Body, self.frame, "The frame"))
        object.__setattr__(self, "engine", named(Engine, self.engine, "The engine"))
        for name, value in (("The range (RNG)", self.range_s), ("The step (DT)", self.step_s)):
            if not _SHORTEST_S <= value < math.inf:
                fix = f"It must be above zero, by at least {_SHORTEST_S:g} s."
                raise InputError(f"{name} cannot be {value:g} s.", fix=fix)
        if not 0 <= self.hysteresis_m < math.inf:
            raise InputError(f"The hysteresis (HYS) cannot be {self.hysteresis_m:g} m.")
        if self.range_s > LONGEST_SPAN_S:
            raise InputError(f"The range (RNG) is limited to {LONGEST_SPAN_S / YEAR_S:.0f} years.")
        if not 0 <= self.collar[0] < self.collar[1] <= 1:
            raise InputError("The collar must run from a lower to a higher share, in 0 to 100%.")
        steps = self.range_s / self.step_s
        if self.engine is Engine.S4I and steps > MOST_ITERATIONS + 1e-6:
            raise InputError(
                f"That takes {steps:,.0f} steps (ITR), and the limit is {MOST_ITERATIONS:,}.",
                fix="Shorten the range, lengthen the step, or use the adaptive engine.",
            )

    @property
    def iterations(self) -> int:
        """S4I's steps, the last of which may be short."""
        return max(math.ceil(self.range_s / self.step_s - 1e-6), 1)

    def aimed_at(self, target: Target) -> "Settings":
        """With another target, and with its range and step if they are of another scale."""
        if target.default_range_s == self.target.default_range_s:
            return replace(self, target=target)
        range_s, step_s = target.default_range_s, target.default_step_s
        return replace(self, target=target, range_s=range_s, step_s=step_s)
