"""The chart widget: legend, axes, zoom, pan and the mouse."""

import textwrap
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from lagrange_tui.text import printable
from lagrange_tui.ui.chart.figure import Disc, Figure, Mark, Shading
from lagrange_tui.ui.chart.plotting import FRAME_COLUMNS, FRAME_ROWS, Plotter, Run
from lagrange_tui.ui.chart.raster import Canvas, plain_text
from lagrange_tui.ui.chart.viewport import Camera, Ticks, Viewport, choose_ticks, frame_view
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

    def __init__(self, *, id: str | None = None, classes: str | None = None) -> None:
        super().__init__(id=id, classes=classes)
        self.viewport: Viewport | None = None
        """As last painted."""
        self._source: Figure | Callable[[], Figure] = Figure()
        self._camera = Camera()
        self._canvas: Canvas | None = None
        self._plotter = Plotter()
        self._strips: list[Strip] = []
        self._strip_of: dict[object, Strip] = {}
        self._painted_as: object = None
        self._corner = (0, 0)
        self._dragged = False

    def show(self, figure: Figure | Callable[[], Figure]) -> None:
        """A function is called only if its figure comes to be painted."""
        self._source = figure
        self.redraw()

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

    def render_line(self, y: int) -> Strip:
        look = (self.size, self.app.theme, uses_ascii(self.app))
        if look != self._painted_as:
            self._painted_as = look
            self._strips = self._paint()
        return self._strips[y] if y < len(self._strips) else Strip.blank(self.size.width)

    def _paint(self) -> list[Strip]:
        figure, (width, height) = self.figure, self.size
        legend = _wrapped(list(_legend(figure, uses_ascii(self.app))), width)
        has_titles = any((figure.x.label, figure.x.unit, figure.y.label, figure.y.unit))
        rows = height - FRAME_ROWS - len(legend) - has_titles
        if rows < _LEAST_ROWS_PER_LEGEND_ROW * len(legend):
            legend, rows = [], rows + len(legend)
        if not figure.layers or rows < 2 or width < 20:
            self.viewport = None
            wrapped = textwrap.wrap(printable(figure.message), max(width - 4, 1))
            lines: list[list[Run]] = [[] for _ in range((height - len(wrapped)) // 2)]
            lines += [[(text.center(width), "$foreground")] for text in wrapped]
        else:
            lines = legend + self._plot(figure, rows, has_titles)
            self._corner = (self._corner[0], len(legend) + rows)
        return self._as_strips(lines + [[]] * (height - len(lines)))

    def _as_strips(self, lines: list[list[Run]]) -> list[Strip]:
        """A line that has not changed keeps its strip, and with it Textual's own caches."""
        plain, width = self.rich_style, self.size.width
        styles = {
            color: plain + Style(color=resolve_color(self.app, color or "$chart-axis").rich_color)
            for color in {color for line in lines for _, color in line}
        }
        keys = [(width, plain, *((text, styles[color]) for text, color in line)) for line in lines]
        self._strip_of = {
            key: self._strip_of.get(key)
            or Strip([Segment(text, styles[c]) for text, c in line]).adjust_cell_length(
                width, plain
            )
            for key, line in zip(keys, lines, strict=True)
        }
        return [self._strip_of[key] for key in keys]

    def _plot(self, figure: Figure, rows: int, has_titles: bool) -> list[list[Run]]:
        width, label_width = self.size.width, _LEAST_LABEL_WIDTH
        while True:  # wider labels narrow the canvas, which can change the labels
            view = frame_view(figure, self.camera, width - label_width - FRAME_COLUMNS, rows)
            x_ticks, y_ticks = _ticks(figure, view)
            needed = min(max(map(len, y_ticks.texts), default=0), width // 2)
            if needed <= label_width:
                break
            label_width = needed
        self.viewport, self._corner = view, (label_width + 1, 0)
        self._canvas = canvas = Canvas(view, ascii_only=uses_ascii(self.app), last=self._canvas)
        for layer in sorted(figure.layers, key=lambda layer: not canvas.is_backdrop(layer)):
            canvas.draw(layer)
        lines = self._plotter.lines(canvas, x_ticks, y_ticks, label_width)
        if has_titles:
            up, right = ("^", ">") if canvas.ascii_only else ("↑", "→")
            left_text = f"{up} {y_ticks.title}" if y_ticks.title else ""
            right_text = f"{x_ticks.title} {right}" if x_ticks.title else ""
            gap = " " * max(width - cell_len(left_text + right_text), 1)
            lines.append([(printable(left_text + gap + right_text), None)])
        return lines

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
            self.pan(-event.delta_x / view.columns / PAN_STEP, event.delta_y / view.rows / PAN_STEP)

    def on_click(self, event: events.Click) -> None:
        if self.viewport and not self._dragged:
            share = self._share_under(event, self.viewport)
            if max(map(abs, share)) < 0.5:
                self.post_message(self.Clicked(self, *self.viewport.at_share(*share)))


def _ticks(figure: Figure, view: Viewport) -> tuple[Ticks, Ticks]:
    x_reach, y_reach = max(map(abs, view.x)), max(map(abs, view.y))
    if figure.equal_scale:
        x_reach = y_reach = max(x_reach, y_reach)
    x_ticks = choose_ticks(figure.x, view.x, view.columns, _TICK_COLUMNS, x_reach)
    if (widest := max(map(len, x_ticks.texts), default=0) + 3) > _TICK_COLUMNS:
        x_ticks = choose_ticks(figure.x, view.x, view.columns, widest, x_reach)
    return x_ticks, choose_ticks(figure.y, view.y, view.rows, _TICK_ROWS, y_reach)


def _legend(figure: Figure, ascii_only: bool) -> Iterator[list[Run]]:
    entries: dict[str, Run] = {}
    for layer in figure.layers:
        if isinstance(layer, Shading):
            for label, pen in zip(layer.labels, layer.pens, strict=False):
                entries[label] = (pen.marker * 2, pen.color)
        elif isinstance(layer, Mark | Disc):
            symbol = layer.text if isinstance(layer, Mark) else layer.symbol
            entries[layer.label] = (symbol[:1], layer.color)
        else:
            marker, dashed = layer.pen.marker, layer.pen.dashed
            plain, dotted = (f"{marker} {marker}", "⠒ ⠒") if dashed else (marker * 3, "⠒⠒⠒")
            entries[layer.label] = (plain if ascii_only else dotted, layer.pen.color)
    for label, (sample, color) in entries.items():
        if label:
            shown = plain_text(sample) if ascii_only else sample
            yield [(shown, color), (f" {printable(label)}  ", "$foreground")]


def _wrapped(entries: list[list[Run]], width: int) -> list[list[Run]]:
    lines: list[list[Run]] = []
    room = 0
    for entry in entries:
        length = sum(cell_len(text) for text, _ in entry)
        if length - 2 > room:
            lines.append([(" ", None)])
            room = width - 1
        lines[-1] += entry
        room -= length
    return lines
