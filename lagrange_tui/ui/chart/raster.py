"""Layers, clipped and reduced to characters, so that no zoom makes a chart slow."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from rich.cells import cell_len

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.ui.chart.figure import Curve, Disc, Heatmap, Layer, Limits, Line, Mark, Pen
from lagrange_tui.ui.chart.inks import RAMP, SHADES, Ink, on_paper, plain_shade
from lagrange_tui.ui.chart.viewport import DOTS_ACROSS, DOTS_UP, Viewport

Flags = NDArray[np.bool_]
Run = tuple[str, Ink | None]
"""Text and its ink. The frame and the labels have none."""

_BRAILLE = 0x2800
_BRAILLE_ORDER = [1, 0, 3, 5, 7, 2, 4, 6]  # a cell's dots, from the highest bit to the lowest
_BLANK = ord(" ")
_SHADE_CODES = [ord(plain_shade(shade)) for shade in range(SHADES)]
_DASH_DOTS, _DASH_PERIOD_DOTS = 4.0, 8.0
_LEAST_DISC_DOTS = 3.0
_MOST_DOTS = 20_000  # a line with more than this covers itself many times over
_LONGEST_CHORD_DOTS = 14.0
_MOST_CURVE_POINTS = 12_000
_SPLIT = np.linspace(0.0, 1.0, 5)
_PLAIN = str.maketrans("●○◆◇▲▼△■□×✕█▓▒░·•↑→├┤─━┃", "@oX%^v^#oxx#%+:.*^>||-=|")
_FADES = (0.39, 0.26, 0.13, 0.0)  # from the farthest to the nearest
_SLAB_SIZES = 1.5  # of the view's lesser side, each way
_FAINT = 0.55
_MOST_CAPTION_GAP = 4  # in columns
_LETTERED_DISC_DOTS = 7.0


def plain_text(text: str) -> str:
    """With ASCII in place of the usual chart symbols."""
    return text.translate(_PLAIN)


class Canvas:
    """A character and an ink for each cell [row, column], from the lower left corner."""

    def __init__(
        self,
        view: Viewport,
        *,
        ascii_only: bool,
        has_color: bool = True,
        depth: Limits | None = None,
        slab: float | None = None,
        last: "Canvas | None" = None,
    ) -> None:
        """Curves that `last` drew in the same view are not worked out again."""
        self.view, self.ascii_only, self._has_color = view, ascii_only, has_color
        self.codes = np.full((view.rows, view.columns), _BLANK, dtype=np.uint32)
        self.inks = np.zeros((view.rows, view.columns), dtype=np.intp)
        self.palette: dict[Ink | None, int] = {None: 0}
        """What the numbers in `inks` stand for."""
        self._depth, self._slab = depth, slab
        self._balls: list[Disc] = []
        self._is_shaded_by_signs = False
        self._curves: dict[tuple[bytes, bool], Floats] = {}
        self._last_curves = last._curves if last and last.view == view else {}

    def _is_to_size(self, disc: Disc) -> bool:
        return disc.radius >= _LEAST_DISC_DOTS * self.view.dot_size

    def ordered(self, layers: Sequence[Layer]) -> list[Layer]:
        """Those to draw, from the bottom one. A small disc keeps its letter, over the lines."""
        backdrops: list[Layer] = []
        others: list[Layer] = []
        for layer in layers:
            if isinstance(layer, Mark | Disc) and not self._is_in_slab(layer.nearness or 0.0):
                continue
            if isinstance(layer, Disc) and self._is_to_size(layer):
                backdrops.append(layer)
                if layer.radius < _LETTERED_DISC_DOTS * self.view.dot_size:
                    others.append(Mark(layer.x, layer.y, layer.symbol, layer.color))
            else:
                others.append(layer)
        return backdrops + others

    def _is_in_slab(self, nearness: Floats | float) -> Flags:
        reach = _SLAB_SIZES * self.view.dot_size * self.view.size_dots.min()
        return np.asarray(self._slab is None or np.abs(nearness - self._slab) <= reach)

    def draw(self, layer: Layer) -> None:
        match layer:
            case Line():
                nearness = () if layer.nearness is None else (layer.nearness,)
                points = np.column_stack([layer.x, layer.y, *nearness]).astype(np.float64)
                dots = _as_dots(points, self.view)
                if layer.joined and len(dots) > 1:
                    dots = self._along(dots[:-1], dots[1:], layer.pen)
                self._light(dots, layer.pen)
            case Curve():
                key = (layer.points.tobytes(), layer.pen.dashed)
                if (known := self._last_curves.get(key)) is None:
                    known = self._along(*_refined(layer, self.view), layer.pen)
                self._curves[key] = known
                self._light(known, layer.pen)
            case Mark():
                self._text(layer.x, layer.y, layer.text, layer.color)
            case Disc():
                self._disc(layer)
            case Heatmap():
                self._shade(layer)

    def caption(self, layer: Mark | Disc) -> None:
        """Writes its name beside it, where that covers the least."""
        across, up = self.view.to_dots(np.array([layer.x, layer.y])) / (DOTS_ACROSS, DOTS_UP)
        if not (0 <= across < self.view.columns and 0 <= up < self.view.rows):
            return
        reach = layer.radius / self.view.dot_size if isinstance(layer, Disc) else 0.0
        rise, run = int(reach / DOTS_UP) + 1, int(reach / DOTS_ACROSS) + 2
        text = "".join(sign if cell_len(sign) == 1 else "?" for sign in layer.caption)
        middle = min(max(int(across) - len(text) // 2, 0), self.view.columns - len(text))
        corners = [(int(up) + rows, middle) for rows in (-rise, rise, -rise - 1, rise + 1)]
        for gap in range(run, run + _MOST_CAPTION_GAP):
            corners += [(int(up), int(across) + gap), (int(up), int(across) - gap - len(text) + 1)]
        spots = [
            (row, slice(column, column + len(text)))
            for row, column in corners
            if 0 <= row < self.view.rows and 0 <= column <= self.view.columns - len(text)
        ]
        if spots:
            spot = min(spots, key=lambda spot: np.count_nonzero(self.codes[spot] != _BLANK))
            if np.count_nonzero(self.codes[spot] != _BLANK) <= len(text) // 3:
                self.codes[spot] = list(map(ord, text))
                self.inks[spot] = self._ink(Ink(layer.color))

    def runs(self) -> list[list[Run]]:
        """Each row's text in pieces of one ink, from the top."""
        inks, columns = list(self.palette), self.view.columns
        numbers = self.inks[::-1].ravel()
        text = self.codes[::-1].astype("<u4").tobytes().decode("utf-32-le")
        is_start = np.diff(numbers, prepend=-1) != 0
        is_start[::columns] = True
        starts = np.flatnonzero(is_start).tolist()
        rows: list[list[Run]] = [[] for _ in range(self.view.rows)]
        for start, end, ink in zip(
            starts, [*starts[1:], None], numbers[starts].tolist(), strict=True
        ):
            rows[start // columns].append((text[start:end], inks[ink]))
        return rows

    def _ink(self, ink: Ink) -> int:
        return self.palette.setdefault(ink, len(self.palette))

    def _along(self, starts: Floats, ends: Floats, pen: Pen) -> Floats:
        """The dots of these segments that are in view."""
        starts, ends = _clipped(starts, ends, self.view.size_dots)
        if not len(starts):
            return starts
        spans = ends - starts
        lengths = np.maximum(np.abs(spans[:, 0]), np.abs(spans[:, 1]))  # the dots that each needs
        along = np.concatenate([[0.0], np.cumsum(lengths)])
        distances = np.linspace(0.0, along[-1], min(int(along[-1]) + 2, _MOST_DOTS))
        if pen.dashed:
            distances = distances[distances % _DASH_PERIOD_DOTS < _DASH_DOTS]
        knots = np.repeat(along, 2)[1:-1]
        corners = np.hstack([starts, ends]).reshape(len(knots), -1)
        return np.column_stack([np.interp(distances, knots, axis) for axis in corners.T])

    def _light(self, dots: Floats, pen: Pen) -> None:
        """[n, 2], or [n, 3] with the nearness of each. A cell is as bright as its nearest dot."""
        width, height = self.view.size_dots
        x, y = dots[:, 0], dots[:, 1]
        is_seen = (x >= 0) & (x <= width) & (y >= 0) & (y <= height)
        if dots.shape[1] > 2:
            is_seen &= self._is_in_slab(dots[:, 2])
        for ball in self._balls if dots.shape[1] > 2 else ():
            across, up = self.view.to_dots(np.array([ball.x, ball.y]))
            is_beside = np.hypot(x - across, y - up) * self.view.dot_size > ball.radius
            is_seen &= is_beside | (dots[:, 2] > (ball.nearness or 0.0))
        if not is_seen.any():
            return
        rows, up = np.divmod(np.minimum(y[is_seen], height - 1).astype(np.intp), DOTS_UP)
        columns, across = np.divmod(np.minimum(x[is_seen], width - 1).astype(np.intp), DOTS_ACROSS)
        cells = rows * self.view.columns + columns
        if self.ascii_only:
            self.codes.flat[cells] = ord(plain_text(pen.marker))
        else:
            lit = np.zeros((self.codes.size, DOTS_UP * DOTS_ACROSS), dtype=np.uint8)
            lit[cells, up * DOTS_ACROSS + across] = 1
            self.codes.flat[cells] = (
                _BRAILLE + np.packbits(lit[:, _BRAILLE_ORDER]).astype(np.uint32)
            )[cells]
        if pen.is_faint or not (self._depth and dots.shape[1] > 2):
            self.inks.flat[cells] = self._ink(Ink(pen.color, _FAINT * pen.is_faint))
            return
        far, near = self._depth
        levels = np.clip((dots[is_seen, 2] - far) / (near - far) * len(_FADES), 0, len(_FADES) - 1)
        for level, fade in enumerate(_FADES):
            self.inks.flat[cells[levels >= level]] = self._ink(Ink(pen.color, fade))

    def _text(self, x: float, y: float, text: str, color: str) -> None:
        across, up = self.view.to_dots(np.array([x, y])) / (DOTS_ACROSS, DOTS_UP)
        if not (0 <= across <= self.view.columns and 0 <= up <= self.view.rows):
            return
        column, row = min(int(across), self.view.columns - 1), min(int(up), self.view.rows - 1)
        shown = (plain_text(text) if self.ascii_only else text)[: self.view.columns - column]
        cells = row, slice(column, column + len(shown))
        under = list(self.palette)[self.inks[row, column]]
        if self._is_shaded_by_signs:  # or it would be lost among them
            beside = self.codes[row, max(column - 1, 0) : column + len(shown) + 1]
            beside[np.isin(beside, _SHADE_CODES)] = _BLANK
        self.codes[cells] = [ord(sign) if sign.isprintable() else _BLANK for sign in shown]
        self.inks[cells] = self._ink(on_paper(under.paper) if under and under.paper else Ink(color))

    def _disc(self, disc: Disc) -> None:
        if not self._is_to_size(disc):
            self._text(disc.x, disc.y, disc.symbol, disc.color)
            return
        (across, up), radius = self.view.to_dots(np.array([disc.x, disc.y])), disc.radius
        x, y = (np.arange(count) + 0.5 for count in self.view.size_dots)
        lit = (x - across) ** 2 <= ((radius / self.view.dot_size) ** 2 - (y - up) ** 2)[:, None]
        lit[0::2, 1::2] = lit[1::2, 0::2] = False  # shaded, so that a line over it stands out
        self._light(np.argwhere(lit)[:, ::-1].astype(np.float64), Pen(disc.color, marker=":"))
        if disc.nearness is not None:
            self._balls.append(disc)

    def _shade(self, heatmap: Heatmap) -> None:
        """Each cell is two squares, one above the other, where there are colours to do it with."""
        view, is_plain = self.view, self.ascii_only or not self._has_color
        self._is_shaded_by_signs = is_plain
        count_up, count_across = heatmap.shares.shape
        up = _weights(view.y, view.rows * (1 if is_plain else 2), heatmap.y_range, count_up)
        across = _weights(view.x, view.columns, heatmap.x_range, count_across)
        is_known = np.isfinite(heatmap.shares)
        weight = up @ is_known @ across.T
        shares = up @ np.where(is_known, heatmap.shares, 0.0) @ across.T / np.maximum(weight, 1e-9)
        shades = np.where(weight >= 0.25, np.rint(shares.clip(0, 1) * (SHADES - 1)), -1).astype(int)
        lower, upper = (shades, shades) if is_plain else (shades[0::2], shades[1::2])
        lower, upper = np.where(lower < 0, upper, lower), np.where(upper < 0, lower, upper)
        pairs, places = np.unique(lower * SHADES + upper, return_inverse=True)
        codes, inks = np.full(len(pairs), _BLANK), np.zeros(len(pairs), dtype=np.intp)
        for index in np.flatnonzero(pairs >= 0).tolist():
            low, high = divmod(int(pairs[index]), SHADES)
            sign, ink = "▀", Ink(RAMP[high], paper=RAMP[low])
            if is_plain:
                sign, ink = plain_shade(low), Ink(RAMP[low] if self._has_color else "$foreground")
            codes[index], inks[index] = ord(sign), self._ink(ink)
        self.codes.flat[:], self.inks.flat[:] = codes[places.ravel()], inks[places.ravel()]


def _weights(limits: Limits, cells: int, span: Limits, count: int) -> Floats:
    """[cell, grid point]: linear interpolation, and nothing for cells beyond the span."""
    middles = limits[0] + (np.arange(cells) + 0.5) / cells * (limits[1] - limits[0])
    places = (middles - span[0]) / (span[1] - span[0]) * count
    gaps = np.abs(np.clip(places - 0.5, 0, count - 1)[:, None] - np.arange(count))
    return np.asarray(np.maximum(1 - gaps, 0) * ((places >= 0) & (places <= count))[:, None])


def _as_dots(points: Floats, view: Viewport) -> Floats:
    """Their nearness, if they have one, stays as it is."""
    return np.column_stack([view.to_dots(points[:, :2]), points[:, 2:]])


def _clipped(starts: Floats, ends: Floats, size: Floats) -> tuple[Floats, Floats]:
    """The parts of segments that lie in the box from the origin to `size` (Liang and Barsky)."""
    near = _may_cross(starts, ends, size, 0.0)
    starts, spans = starts[near], ends[near] - starts[near]
    first, last = np.zeros(len(starts)), np.ones(len(starts))
    for start, span, edge in zip(starts.T, spans.T, size, strict=False):
        with np.errstate(divide="ignore", invalid="ignore"):
            to_low, to_high = -start / span, (edge - start) / span
        first = np.where(span == 0, first, np.maximum(first, np.minimum(to_low, to_high)))
        last = np.where(span == 0, last, np.minimum(last, np.maximum(to_low, to_high)))
    seen = first <= last
    return (starts + spans * first[:, None])[seen], (starts + spans * last[:, None])[seen]


def _may_cross(starts: Floats, ends: Floats, size: Floats, margin: Floats | float) -> Flags:
    """False too where a coordinate is not finite."""
    may = np.ones(len(starts), dtype=np.bool_)
    for start, end, edge in zip(starts.T, ends.T, size, strict=False):
        low, high = np.minimum(start, end), np.maximum(start, end)
        may &= (high >= -margin) & (low <= edge + margin) & np.isfinite(low) & np.isfinite(high)
    return may


def _refined(curve: Curve, view: Viewport) -> tuple[Floats, Floats]:
    """Segments in dots, in order, split until each one near the view is too short to look flat."""
    knots = np.column_stack([_as_dots(curve.points, view), curve.parameters])
    starts, ends, room = knots[:-1], knots[1:], _MOST_CURVE_POINTS
    done = [(starts[:0], ends[:0])]
    for _ in range(24):
        lengths = np.hypot(ends[:, 0] - starts[:, 0], ends[:, 1] - starts[:, 1])
        near = _may_cross(starts, ends, view.size_dots, lengths / 8)
        long = near & (lengths > _LONGEST_CHORD_DOTS)
        room -= int(long.sum()) * len(_SPLIT)
        if not long.any() or room < 0:
            starts, ends = starts[near], ends[near]
            break
        done.append((starts[near & ~long], ends[near & ~long]))
        cuts = (starts[long, -1:] + (ends[long, -1:] - starts[long, -1:]) * _SPLIT).ravel()
        pieces = np.column_stack([_as_dots(curve.at(cuts), view), cuts])
        pieces = pieces.reshape(-1, len(_SPLIT), knots.shape[1])
        starts, ends = np.concatenate(pieces[:, :-1]), np.concatenate(pieces[:, 1:])
    if len(done) > 1:
        starts, ends = map(np.concatenate, zip(*done, (starts, ends), strict=True))
        order = np.argsort(starts[:, -1], kind="stable")
        starts, ends = starts[order], ends[order]
    return starts[:, :-1], ends[:, :-1]
