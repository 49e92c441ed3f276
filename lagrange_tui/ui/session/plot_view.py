"""How the paths are looked at."""

from dataclasses import dataclass, replace
from enum import Enum
from typing import Any

import numpy as np

from lagrange_tui.physics.arrays import Floats, Vector
from lagrange_tui.physics.bodies import Body

Angles = tuple[float, float]
"""Of a line of sight: round the Z axis from the X-Z view, and above the X-Y plane."""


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
    def angles_deg(self) -> Angles:
        return {"TOP": (0.0, 90.0), "FRONT": (0.0, 0.0), "SIDE": (90.0, 0.0)}[self.name]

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
    EARTH = "Earth"
    MOON = "Moon"


@dataclass(frozen=True)
class CloseUp:
    """The part of the frame whose paths the view must hold."""

    centre_m: Vector
    reach_m: float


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
    turn_deg: Angles | None = None
    """In place of the projection."""
    is_steady: bool = False
    """See `PlotFrame`."""
    close_up: CloseUp | None = None
    shot: str = ""
    """The name of a view that the console chose. It is empty once the pilot has taken over."""

    @property
    def angles_deg(self) -> Angles:
        return self.turn_deg or self.projection.angles_deg

    @property
    def axes(self) -> Floats:
        """Rows that point right, up and toward the viewer."""
        angles_rad = np.radians(self.angles_deg)
        (sine, rise), (cosine, level) = np.sin(angles_rad).round(15), np.cos(angles_rad).round(15)
        return np.array(
            [
                [cosine, sine, 0.0],
                [-sine * rise, cosine * rise, level],
                [sine * level, -cosine * level, rise],
            ]
        )

    def by_hand(self, **changes: Any) -> "PlotView":
        return replace(self, shot="", **changes)

    def turned(self, round_deg: float, up_deg: float) -> "PlotView":
        azimuth, elevation = self.angles_deg
        azimuth = (azimuth + round_deg + 180.0) % 360.0 - 180.0
        return self.by_hand(turn_deg=(azimuth, min(max(elevation + up_deg, -90.0), 90.0)))

    @property
    def is_locked(self) -> bool:
        return self.focus_place is not None and not self.is_centred
