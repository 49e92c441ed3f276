"""The chart widget: legend, axes, zoom, pan and the mouse."""

import textwrap
from collections.abc import Callable
from dataclasses import dataclass

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.geometry import Region
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from lagrange_tui.text import printable
from lagrange_tui.ui.chart.figure import Disc, Figure, Mark
from lagrange_tui.ui.chart.inks import Ink
from lagrange_tui.ui.chart.legend import legend_lines
from lagrange_tui.ui.chart.plotting import FRAME_COLUMNS, FRAME_ROWS, framed
from lagrange_tui.ui.chart.raster import Canvas, Run, plain_text
from lagrange_tui.ui.chart.viewport import (
    Camera,
    Ticks,
    Viewport,
    choose_ticks,
    frame_view,
    scale_bar,
)
from lagrange_tui.ui.widgets.appearance import resolve_color, uses_ascii

ZOOM_STEP = 1.25
PAN_STEP = 0.05
_TICK_COLUMNS, _TICK_ROWS = 12, 3
_LEAST_LABEL_WIDTH = 4
_LEAST_ROWS_PER_LEGEND_ROW = 3


class Chart(Widget):
    """Draws the last figure given to `show`, once, when it is next painted."""

    ALLOW_SELECT = False

    @dataclass
    class Clicked(Message):
        """A click on the canvas, in the data's units."""

        chart: "Chart"
        x: float
        y: float

    def __init__(
        self, *, id: str | None = None, classes: str | None = None, has_legend: bool = True
    ) -> None:
        super().__init__(id=id, classes=classes)
        self._has_legend = has_legend
        self.viewport: Viewport | None = None
        """As last painted."""
        self._source: Figure | Callable[[], Figure] = Figure()
        self._camera = Camera()
        self._canvas: Canvas | None = None
        self._styles: dict[Ink | None, Style] = {}
        self._styled_as: object = None
        self._strips: list[Strip] = []
        self._strip_of: dict[object, Strip] = {}
        self._painted_as: object = None
        self._corner = (0, 0)
        self._dragged = False

    def show(self, figure: Figure | Callable[[], Figure]) -> None:
        """A function is called only if its figure comes to be painted."""
        self._source = figure
        self.redraw()

    def clear(self) -> None:
        """Lets go of the data, which for a long prediction is 50 MB."""
        self._canvas = None
        self.show(Figure())

    @property
    def figure(self) -> Figure:
        if not isinstance(self._source, Figure):
            self._source = self._source()
        return self._source

    @property
    def camera(self) -> Camera:
        return self._camera

    @camera.setter
    def camera(self, camera: Camera) -> None:
        self._camera = camera
        self.redraw()

    def zoom(self, steps: int, about: tuple[float, float] | None = None) -> None:
        """`about` stays put. It is measured from the middle, in widths and heights of the view."""
        camera = self.camera.zoomed(ZOOM_STEP**steps)
        if about and (view := self._present_view()):
            share = 1.0 - self.camera.zoom / camera.zoom
            camera = Camera(camera.zoom, view.at_share(about[0] * share, about[1] * share))
        self.camera = camera

    def pan(self, right: float, up: float) -> None:
        """Moves the view by so many steps."""
        if view := self._present_view():
            self.camera = Camera(self.camera.zoom, view.at_share(right * PAN_STEP, up * PAN_STEP))

    def _present_view(self) -> Viewport | None:
        painted = self.viewport
        return painted and frame_view(self.figure, self.camera, painted.columns, painted.rows)

    def reset(self) -> None:
        self.camera = Camera()

    def redraw(self) -> None:
        self._painted_as = None
        self.refresh()

    def render_lines(self, crop: Region) -> list[Strip]:
        """With no border, it skips Textual's styling of each line, which costs a fifth of a key."""
        look = (self.size, self.app.theme, uses_ascii(self.app))
        if look != self._painted_as:
            self._painted_as = look
            self._strips = self._paint()
        if self.styles.gutter.totals != (0, 0):
            return super().render_lines(crop)
        strips, background = list(map(self.render_line, crop.line_range)), self.background_colors[1]
        for line_filter in self.get_line_filters():
            strips = [strip.apply_filter(line_filter, background) for strip in strips]
        return [strip.crop(*crop.column_span) for strip in strips]

    def render_line(self, y: int) -> Strip:
        return self._strips[y] if y < len(self._strips) else Strip.blank(self.size.width)

    def _paint(self) -> list[Strip]:
        figure, (width, height) = self.figure, self.size
        looks = {"ascii_only": uses_ascii(self.app), "has_color": not self.app.no_color}
        legend = legend_lines(figure, width, **looks) if self._has_legend else []
        has_axes = height >= figure.axes_from_rows
        has_titles = any((figure.x.label, figure.x.unit, figure.y.label, figure.y.unit))
        rows = height - FRAME_ROWS * has_axes - has_titles
        legend = legend[: rows // (_LEAST_ROWS_PER_LEGEND_ROW + 1) if has_axes else rows // 10 or 1]
        rows -= len(legend)
        if not figure.layers or rows < 2 or width < 20:
            self.viewport = None
            wrapped = [
                line
                for paragraph in figure.message.split("\n")
                for line in textwrap.wrap(printable(paragraph), max(width - 4, 1))
            ]
            lines: list[list[Run]] = [[] for _ in range((height - len(wrapped)) // 2)]
            lines += [[(text.center(width), Ink("$foreground"))] for text in wrapped]
            return self._as_strips(lines + [[]] * (height - len(lines)))

        view, ticks, label_width = frame_view(figure, self.camera, width, rows), None, 0
        if has_axes:
            view, ticks, label_width = self._view_within_axes(figure, rows)
        self.viewport = view
        self._corner = (label_width + has_axes, len(legend) + rows - (not has_axes))
        self._canvas = canvas = Canvas(
            view, depth=figure.depth, slab=figure.slab, last=self._canvas, **looks
        )
        for layer in (layers := canvas.ordered(figure.layers)):
            canvas.draw(layer)
        for layer in layers:
            if isinstance(layer, Mark | Disc) and layer.caption:
                canvas.caption(layer)
        if ticks:
            lines = legend + framed(canvas, *ticks, label_width)
            left, right = _with_arrows(ticks[0].title, ticks[1].title)
        else:
            lines = legend + canvas.runs()
            left = f" {scale_bar(figure.x, view)}"
            right = "  ".join(_with_arrows(figure.x.label, figure.y.label))
        if has_titles:
            gap = width - cell_len(left + right)
            text = printable(left + (" " * gap + right) * (gap > 0))
            lines.append([(plain_text(text) if canvas.ascii_only else text, None)])
        return self._as_strips(lines)

    def _view_within_axes(
        self, figure: Figure, rows: int
    ) -> tuple[Viewport, tuple[Ticks, Ticks], int]:
        """With its ticks, and the width of those at the left."""
        width, label_width = self.size.width, _LEAST_LABEL_WIDTH
        while True:  # wider labels narrow the canvas, which can change the labels
            view = frame_view(figure, self.camera, width - label_width - FRAME_COLUMNS, rows)
            ticks = _ticks(figure, view)
            needed = min(max(map(len, ticks[1].texts), default=0), width // 2)
            if needed <= label_width:
                return view, ticks, label_width
            label_width = needed

    def _as_strips(self, lines: list[list[Run]]) -> list[Strip]:
        """A line that has not changed keeps its strip, and with it Textual's own caches."""
        plain, width = self.rich_style, self.size.width
        if (look := (plain, width, self.app.theme)) != self._styled_as:
            self._styled_as, self._styles, self._strip_of = look, {}, {}
        for ink in {ink for line in lines for _, ink in line} - self._styles.keys():
            self._styles[ink] = plain + self._style_of(ink or Ink("$chart-axis"))
        keys = list(map(tuple, lines))
        self._strip_of = {
            key: self._strip_of.get(key)
            or Strip([Segment(text, self._styles[ink]) for text, ink in key]).adjust_cell_length(
                width, plain
            )
            for key in keys
        }
        return [self._strip_of[key] for key in keys]

    def _style_of(self, ink: Ink) -> Style:
        if ink.paper:
            return Style(color=ink.color, bgcolor=ink.paper)
        color, background = resolve_color(self.app, ink.color), self.background_colors[1]
        if color.ansi is not None or background.ansi is not None:  # they cannot be blended
            return Style(color=color.rich_color, dim=ink.fade > 0.3)
        return Style(color=color.blend(background, ink.fade).rich_color)

    def _share_under(self, event: events.MouseEvent, view: Viewport) -> tuple[float, float]:
        offset = event.get_content_offset_capture(self)
        column, row = offset.x - self._corner[0], self._corner[1] - offset.y
        return (column + 0.5) / view.columns - 0.5, (row + 0.5) / view.rows - 0.5

    def _zoom_at(self, event: events.MouseEvent, steps: int) -> None:
        if self.viewport:
            self.zoom(steps, self._share_under(event, self.viewport))
            event.stop()

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self._zoom_at(event, 1)

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self._zoom_at(event, -1)

    def on_mouse_down(self) -> None:
        self._dragged = False

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if event.button and (view := self.viewport) and (event.delta_x or event.delta_y):
            self._dragged = True
            self.drag(event, view)

    def drag(self, event: events.MouseMove, view: Viewport) -> None:
        self.pan(-event.delta_x / view.columns / PAN_STEP, event.delta_y / view.rows / PAN_STEP)

    def on_click(self, event: events.Click) -> None:
        if self.viewport and not self._dragged:
            share = self._share_under(event, self.viewport)
            if max(map(abs, share)) < 0.5:
                self.post_message(self.Clicked(self, *self.viewport.at_share(*share)))


def _with_arrows(across: str, up: str) -> tuple[str, str]:
    return f"↑ {up}" * bool(up), f"{across} →" * bool(across)


def _ticks(figure: Figure, view: Viewport) -> tuple[Ticks, Ticks]:
    x_reach, y_reach = max(map(abs, view.x)), max(map(abs, view.y))
    if figure.equal_scale:
        x_reach = y_reach = max(x_reach, y_reach)
    x_ticks = choose_ticks(figure.x, view.x, view.columns, _TICK_COLUMNS, x_reach)
    if (widest := max(map(len, x_ticks.texts), default=0) + 3) > _TICK_COLUMNS:
        x_ticks = choose_ticks(figure.x, view.x, view.columns, widest, x_reach)
    return x_ticks, choose_ticks(figure.y, view.y, view.rows, _TICK_ROWS, y_reach)
