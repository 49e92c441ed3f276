"""Which part of a figure is in view, and where its ticks fall."""

import math
from dataclasses import dataclass, replace

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.ui.chart.figure import Axis, Figure, Limits
from lagrange_tui.units import DAY_S

DOTS_ACROSS, DOTS_UP = 2, 4  # in a character; they are about square
_FIT_MARGIN = 1.08
_LEAST_ZOOM, _MOST_ZOOM = 1e-4, 1e10
_UNITS = {
    "m": ((1.0, "m"), (1e3, "km"), (1e9, "million km")),
    "Mm": ((1.0, "m"), (1e3, "km"), (1e6, "Mm"), (1e9, "Gm"), (1e12, "Tm")),
    "s": ((1.0, "s"), (60.0, "min"), (3600.0, "h"), (DAY_S, "d")),
}


@dataclass(frozen=True)
class Camera:
    """The user's zoom and pan."""

    zoom: float = 1.0
    centre: tuple[float, float] | None = None
    """In the data's units, so that the view holds still as the data changes. None follows it."""

    def zoomed(self, factor: float) -> "Camera":
        return replace(self, zoom=min(max(self.zoom * factor, _LEAST_ZOOM), _MOST_ZOOM))


@dataclass(frozen=True)
class Viewport:
    """The values at the edges of a canvas of characters."""

    x: Limits
    y: Limits
    columns: int
    rows: int

    @property
    def size_dots(self) -> Floats:
        return np.array([self.columns * DOTS_ACROSS, self.rows * DOTS_UP], dtype=np.float64)

    @property
    def dot_size(self) -> float:
        return abs(self.x[1] - self.x[0]) / (self.columns * DOTS_ACROSS)

    def to_dots(self, points: Floats) -> Floats:
        """[n, 2], from the lower left corner."""
        low, high = np.array([self.x, self.y]).T
        return np.asarray((points - low) * (self.size_dots / (high - low)))

    def at_share(self, right: float, up: float) -> tuple[float, float]:
        """The values at so many widths and heights from the middle."""
        return (
            self.x[0] + (right + 0.5) * (self.x[1] - self.x[0]),
            self.y[0] + (up + 0.5) * (self.y[1] - self.y[0]),
        )


def frame_view(figure: Figure, camera: Camera, columns: int, rows: int) -> Viewport:
    middles, spans = _fitted(figure, (columns * DOTS_ACROSS, rows * DOTS_UP))
    pivot = figure.pivot or middles
    # Unless it is pinned, the pivot drifts to the middle as the view closes in.
    closing = camera.zoom * (1.0 if figure.pivot_place else max(camera.zoom, 1.0))
    limits = []
    for index, span in enumerate(spans):
        following = pivot[index] + (middles[index] - pivot[index]) / closing
        centre = camera.centre[index] if camera.centre else following
        half = math.copysign(max(abs(span) / camera.zoom / 2, abs(centre) * 1e-13), span)
        limits.append((centre - half, centre + half))
    return Viewport(limits[0], limits[1], columns, rows)


def _fitted(figure: Figure, dots: tuple[int, int]) -> tuple[list[float], list[float]]:
    """The middle and the span of each axis, before any zoom."""
    middles, spans = [], []
    for index, axis in enumerate((figure.x, figure.y)):
        low, high = axis.limits or figure.extent[index]
        span = high - low
        if figure.pivot and figure.pivot_place:
            pivot, place = figure.pivot[index], figure.pivot_place[index]
            span = max((high - pivot) / (0.5 - place), (pivot - low) / (0.5 + place))
        middles.append((low + high) / 2)
        spans.append((figure.span or span) * (1.0 if axis.limits else _FIT_MARGIN))
    if figure.equal_scale:
        per_dot = max(abs(span) / count for span, count in zip(spans, dots, strict=True)) or 1.0
        spans = [math.copysign(per_dot * n, span) for span, n in zip(spans, dots, strict=True)]
    spans = [span or abs(middle) / 10 or 1.0 for span, middle in zip(spans, middles, strict=True)]
    if figure.pivot and figure.pivot_place:
        middles = [figure.pivot[i] - figure.pivot_place[i] * spans[i] for i in range(2)]
    return middles, spans


@dataclass(frozen=True)
class Ticks:
    cells: tuple[int, ...]
    texts: tuple[str, ...]
    title: str


def _unit_for(axis: Axis, reach: float) -> tuple[float, str]:
    units = _UNITS.get(axis.unit, ((1.0, axis.unit),))
    return next((pair for pair in reversed(units) if reach >= 3 * pair[0]), units[0])


def scale_bar(axis: Axis, view: Viewport) -> str:
    """A round length, drawn to scale from the middle of its first character to that of its last."""
    cell = view.dot_size * DOTS_ACROSS
    longest = cell * max(min(view.columns // 4, 20), 5)
    scale, unit = _unit_for(axis, 3 * longest)
    power = 10.0 ** math.floor(math.log10(longest / scale))
    length = next((power * n for n in (5, 2) if power * n * scale <= longest), power)
    return f"├{'─' * (round(length * scale / cell) - 1)}┤ {length:,.9g} {unit}"


def choose_ticks(axis: Axis, limits: Limits, cells: int, spacing: int, reach: float) -> Ticks:
    """Round values at least `spacing` cells apart, in the unit that suits values up to `reach`."""
    scale, unit = _unit_for(axis, reach)
    start, end = limits[0] / scale, limits[1] / scale
    least_step = abs(end - start) * min(spacing / cells, 0.4)
    power = 10.0 ** math.floor(math.log10(least_step))
    steps = [power * n for n in (10, 5, 2, 1)]
    for step in [each for each in steps if each >= least_step][-1:] + steps:
        first, last = math.ceil(min(start, end) / step), math.floor(max(start, end) / step)
        if last > first:  # one tick gives no scale
            break
    values = [index * step for index in range(first, last + 1)]
    decimals = max(-math.floor(math.log10(step) + 1e-9), 0)
    is_extreme = reach / scale >= 1e9 or reach / scale < 1e-4

    def text(value: float) -> str:
        if axis.tick_text:
            return axis.tick_text(value * scale)
        return f"{value:z.6g}" if is_extreme else f"{value:z{',' * (axis.unit == 'm')}.{decimals}f}"

    return Ticks(
        tuple(min(max(int((v - start) / (end - start) * cells), 0), cells - 1) for v in values),
        tuple(map(text, values)),
        f"{axis.label} ({unit})" if axis.label and unit else axis.label or unit,
    )
