"""Stacked charts that share their times: panning or zooming one moves them all."""

from collections.abc import Callable
from dataclasses import replace

from textual.app import ComposeResult
from textual.containers import Vertical

from lagrange_tui.elements.channels import Channel
from lagrange_tui.elements.query.answers import AtInstant, OverInterval
from lagrange_tui.ui.chart import Axis, Chart, Figure
from lagrange_tui.ui.chart.widget import PAN_STEP, ZOOM_STEP
from lagrange_tui.ui.session import Shown
from lagrange_tui.ui.session.jobs import Jobs
from lagrange_tui.ui.tabs.elements.figures import Window, figure_of, window_of

_MOST_CHARTS = 4
_LEAST_CHART_ROWS = 8


class _TimeChart(Chart):
    """Moves in time only: the values always fit the height."""

    def __init__(self, stack: "TimeCharts") -> None:
        super().__init__()
        self._stack = stack

    def zoom(self, steps: int, about: tuple[float, float] | None = None) -> None:
        place = min(max(about[0], -0.5), 0.5) if about else 0.0
        self._stack.move(lambda window: window.moved(scale=ZOOM_STEP**-steps, about=place))

    def pan(self, right: float, up: float) -> None:
        self._stack.move(lambda window: window.moved(shift=right * PAN_STEP))

    def reset(self) -> None:
        self._stack.move(lambda window: self._stack.home or window)


class TimeCharts(Vertical):
    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self.home: Window | None = None
        self.window: Window | None = None
        self._jobs = jobs
        self._charts = [_TimeChart(self) for _ in range(_MOST_CHARTS)]
        self._quantities: list[list[Channel]] = []
        self._marked_kyr: float | None = None
        self._degrees = True

    def compose(self) -> ComposeResult:
        yield from self._charts

    def show(self, answer: AtInstant | OverInterval, *, keep_view: bool) -> None:
        names = list(dict.fromkeys(channel.name for channel in answer.channels))
        if keep_view and self._quantities and self._quantities[0][0].name in names:
            turn = names.index(self._quantities[0][0].name)
            names = names[turn:] + names[:turn]
        self._quantities = [[c for c in answer.channels if c.name == name] for name in names]
        self._marked_kyr = answer.instant.t_kyr if isinstance(answer, AtInstant) else None
        is_kept = keep_view and self.window != self.home
        self.home = window_of(answer).moved()
        self.window = self.window if is_kept else self.home
        self._sample()

    def use_degrees(self, degrees: bool) -> None:
        if degrees != self._degrees:
            self._degrees = degrees
            self._sample()

    def move(self, change: Callable[[Window], Window]) -> None:
        if self.window:
            self.window = change(self.window)
            self._sample()

    @property
    def hidden_count(self) -> int:
        """How many quantities have no room."""
        room = min(max(self.size.height // _LEAST_CHART_ROWS, 1), _MOST_CHARTS)
        return max(len(self._quantities) - room, 0)

    def rotate(self) -> None:
        self._quantities = self._quantities[1:] + self._quantities[:1]
        self._sample()

    def on_resize(self) -> None:
        self._sample()

    def _sample(self) -> None:
        if not (window := self.window):
            return
        marked_kyr = self._marked_kyr
        shown = [
            [channel.in_unit(degrees=self._degrees) for channel in quantity]
            for quantity in self._quantities[: len(self._quantities) - self.hidden_count]
        ]
        self._jobs.start(
            "Charting the elements",
            lambda _: [figure_of(channels, window, marked_kyr) for channels in shown],
            self._draw,
            shown=Shown.NEVER,
        )

    def _draw(self, figures: list[Figure]) -> None:
        for index, chart in enumerate(self._charts):
            chart.display = index < len(figures)
        for chart, figure in zip(self._charts, figures, strict=False):
            untitled = Axis(limits=figure.x.limits, tick_text=figure.x.tick_text)
            chart.show(figure if figure is figures[-1] else replace(figure, x=untitled))
