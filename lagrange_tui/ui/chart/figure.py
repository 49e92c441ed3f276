"""What a chart shows, in the data's own units."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from lagrange_tui.physics.arrays import Floats

Limits = tuple[float, float]


@dataclass(frozen=True)
class Pen:
    color: str = "$primary"
    """A theme variable such as "$accent", a colour's name, or "#rrggbb"."""
    dashed: bool = False
    marker: str = "*"
    """What stands for its dots where the font has no braille."""
    is_faint: bool = False


@dataclass(frozen=True, eq=False)
class Line:
    """Points joined in order. A NaN leaves a gap."""

    x: ArrayLike
    y: ArrayLike
    pen: Pen = Pen()
    label: str = ""
    joined: bool = True
    fit: bool = True
    """Whether the view widens to hold it."""
    nearness: ArrayLike | None = None
    """Of each point, toward the viewer."""


@dataclass(frozen=True, eq=False)
class Curve:
    """A smooth line, which the chart samples more finely wherever the view magnifies it."""

    at: Callable[[Floats], Floats]
    """From parameters [n], such as times, to points [n, 2], or [n, 3] with how near each is."""
    parameters: Floats
    """Rising, and close enough that the curve does not turn back between two of them."""
    pen: Pen = Pen()
    label: str = ""
    fit: bool = True
    known: Floats | None = None
    """The points at the parameters, if they are at hand."""

    @cached_property
    def points(self) -> Floats:
        return self.at(self.parameters) if self.known is None else self.known


@dataclass(frozen=True)
class Mark:
    """Text whose first character stands on a point. The legend shows that character."""

    x: float
    y: float
    text: str
    color: str = "$foreground"
    label: str = ""
    fit: bool = True
    caption: str = ""
    """Written beside it, where there is room."""
    nearness: float | None = None


@dataclass(frozen=True)
class Disc:
    """A filled circle, shown as its symbol while it is smaller than a character."""

    x: float
    y: float
    radius: float
    symbol: str
    color: str = "$foreground"
    label: str = ""
    fit: bool = True
    nearness: float | None = None
    """With this it is a ball, which hides the lines behind it."""
    caption: str = ""


@dataclass(frozen=True, eq=False)
class Heatmap:
    """A grid of shares [row, column] from the lower left corner, blended smoothly. NaN is blank."""

    shares: Floats
    """From 0, which is brightest, to 1."""
    x_range: Limits
    y_range: Limits
    scale: Sequence[str]
    """The values of evenly spaced shares from 0 to 1, for the legend."""
    label: str = ""
    fit: bool = True


Layer = Line | Curve | Mark | Disc | Heatmap


@dataclass(frozen=True)
class Axis:
    label: str = ""
    unit: str = ""
    """"m" is scaled to km, "Mm" from metres by thousands, and "s" to days, as the view needs."""
    limits: tuple[float, float] | None = None
    """In place of fitting the layers. Give the greater first to reverse the axis."""
    tick_text: Callable[[float], str] | None = None


@dataclass(frozen=True, eq=False)
class Figure:
    """Later layers cover earlier ones."""

    layers: Sequence[Layer] = ()
    x: Axis = Axis()
    y: Axis = Axis()
    equal_scale: bool = False
    message: str = ""
    """Shown in place of the chart when there are no layers."""
    pivot: tuple[float, float] | None = None
    """The point that zooming closes in on, until the user pans."""
    pivot_place: tuple[float, float] | None = None
    """Pins the pivot, at so many widths and heights from the middle of the view."""
    span: float | None = None
    """What each axis must hold, in place of the layers' own extent."""
    box: tuple[Limits, Limits] | None = None
    """What the view must hold, in place of the layers that ask to be fitted."""
    depth: Limits | None = None
    """Lines fade from this greater nearness to the lesser."""
    slab: float | None = None
    """What is far from this nearness, for the view's size, is left out."""
    axes_from_rows: float = 0
    """A lower chart has a scale bar in place of its axes, which leaves more room."""

    @cached_property
    def extent(self) -> tuple[Limits, Limits]:
        """The least box round the layers that ask to be fitted."""
        if self.box:
            return self.box
        outlines = [_outline(layer) for layer in self.layers if layer.fit]
        x, y = np.concatenate([np.empty((0, 2)), *outlines]).T
        finite = np.isfinite(x) & np.isfinite(y)
        if not finite.any():
            return (-1.0, 1.0), (-1.0, 1.0)
        x, y = x[finite], y[finite]
        return (float(x.min()), float(x.max())), (float(y.min()), float(y.max()))


def _outline(layer: Layer) -> Floats:
    match layer:
        case Line():
            return np.column_stack([layer.x, layer.y]).astype(np.float64)
        case Curve():
            return layer.points[:, :2]
        case Mark():
            return np.array([[layer.x, layer.y]], dtype=np.float64)
        case Disc():
            return np.add([layer.x, layer.y], [[-layer.radius], [layer.radius]], dtype=np.float64)
    return np.array([layer.x_range, layer.y_range], dtype=np.float64).T
