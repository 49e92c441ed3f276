"""How the pilot has chosen to look at the paths."""

from dataclasses import dataclass
from enum import Enum

from lagrange_tui.physics.bodies import Body


class Projection(Enum):
    """The axes that point right and up."""

    TOP = (0, 1)
    FRONT = (0, 2)
    SIDE = (1, 2)

    @property
    def label(self) -> str:
        right, up = self.value
        return f"{'XYZ'[right]}-{'XYZ'[up]}"

    @property
    def next(self) -> "Projection":
        members = list(Projection)
        return members[(members.index(self) + 1) % len(members)]


class Focus(Enum):
    MAJOR = "Major body"
    MINOR = "Minor body"
    VESSEL = "Vessel"
    ENCOUNTER = "Encounter"
    BURN = "Burn"
    TARGET = "Target"


CENTRE = (0.0, 0.0)


@dataclass(frozen=True)
class PlotView:
    projection: Projection = Projection.TOP
    focus: Focus | None = None
    """None is the body of the pair that the target is near."""
    focus_place: tuple[float, float] | None = None
    """Where LCK or CTR has pinned the focus, in widths and heights from the middle."""
    is_centred: bool = False
    has_one_scale: bool = False
    is_rotating: bool = False
    hidden: frozenset[Body] = frozenset()

    @property
    def is_locked(self) -> bool:
        return self.focus_place is not None and not self.is_centred
