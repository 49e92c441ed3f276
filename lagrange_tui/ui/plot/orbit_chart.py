"""The orbit plot of the session, for any tab that shows it."""

from dataclasses import replace

import numpy as np
from textual import events

from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.prediction import Prediction
from lagrange_tui.physics.track import Track
from lagrange_tui.ui.chart import Chart, Figure
from lagrange_tui.ui.chart.viewport import Viewport
from lagrange_tui.ui.plot.director import shots_of
from lagrange_tui.ui.plot.paths import PathCache, Paths
from lagrange_tui.ui.plot.scene import Scene
from lagrange_tui.ui.session import Change, Session
from lagrange_tui.ui.session.plot_view import Focus, PlotView

_LEFT_BUTTON = 1
_DRAG_DEG = (2.0, 4.0)  # for a column and a row
_CURSOR_STEP = 0.03  # of the view's width, at most


def scene_of(
    session: Session, view: PlotView, cache: PathCache | None = None, recorded: Track | None = None
) -> Scene:
    prediction = session.require_prediction()
    paths = Paths(
        prediction,
        view,
        session.preferences.plot_count,
        outline=session.outline,
        selected=session.selected_burn,
        recorded=recorded or recorded_track(session, prediction),
        cache=cache,
    )
    unit = session.numbers.axis_unit
    return Scene(paths, session.pens, cursor_s=session.cursor_s, hold=session.hold, axis_unit=unit)


def recorded_track(session: Session, prediction: Prediction) -> Track | None:
    recorded = session.sources.reading.recorded if session.sources.reading else None
    return (
        recorded.track(prediction.snapshot.mjd, 0.0, prediction.settings.range_s)
        if recorded
        else None
    )


class _SceneChart(Chart):
    def __init__(
        self, session: Session, *, classes: str | None = None, has_legend: bool = True
    ) -> None:
        super().__init__(classes=classes, has_legend=has_legend)
        self.session = session
        self._cache: PathCache = {}
        self._recorded: Track | None = None

    @property
    def view(self) -> PlotView:
        return self.session.view

    def session_changed(self, changes: Change) -> None:
        wanted = Change.PREDICTION | Change.VIEW | Change.CURSOR
        wanted |= Change.PLAN if self.session.view.focus is Focus.BURN else wanted
        if changes & Change.PREDICTION:
            self._recorded = None
        if changes & wanted or not self.session.prediction:
            self.show(self._figure)

    def clear(self) -> None:
        super().clear()
        self._cache.clear()

    def _scene(self) -> Scene:
        session = self.session
        self._recorded = self._recorded or recorded_track(session, session.require_prediction())
        return scene_of(session, self.view, self._cache, self._recorded)

    def _figure(self) -> Figure:
        if self.session.prediction is None:
            return Figure(message=self.session.waiting_text)
        return self._scene().figure()


class OrbitChart(_SceneChart):
    """Each tab's has its own zoom and pan, until the console chooses another view."""

    _last_view = PlotView()

    def session_changed(self, changes: Change) -> None:
        view, last, self._last_view = self.view, self._last_view, self.view
        if (view.shot and view is not last) or view.focus is not last.focus:
            self.reset()
        elif view.is_rotating != last.is_rotating or view.focus_place != last.focus_place:
            self.camera = replace(self.camera, centre=None)  # the old pan would point at nothing
        super().session_changed(changes)

    def zoom(self, steps: int, about: tuple[float, float] | None = None) -> None:
        super().zoom(steps, about)
        self._take_over()

    def pan(self, right: float, up: float) -> None:
        super().pan(right, up)
        self._take_over()

    def _take_over(self) -> None:
        if self.view.shot:
            self.session.set_view(self.view.by_hand())

    def drag(self, event: events.MouseMove, view: Viewport) -> None:
        if event.button == _LEFT_BUTTON and not (event.ctrl or event.shift or event.meta):
            super().drag(event, view)
        else:
            turn = -event.delta_x * _DRAG_DEG[0], event.delta_y * _DRAG_DEG[1]
            self.session.set_view(self.view.turned(*turn))

    def cursor_step_s(self, longest_s: float) -> float:
        """That step, shortened where the vessel would leap across the view."""
        if (view := self.viewport) is None:
            return longest_s
        steps_s = longest_s * np.append(0.0, 0.8 ** np.arange(60.0, -1.0, -1.0))
        track = self.session.require_prediction().trajectory.track
        dots = view.to_dots(self._scene().project(track, self.session.cursor_s + steps_s)[:, :2])
        is_seen = np.minimum(dots, view.size_dots - dots).min(axis=1) >= 0
        is_far = norm(dots - dots[0]) > _CURSOR_STEP * view.size_dots[0]
        stops = np.flatnonzero(is_far if is_seen[0] else is_seen)
        return float(steps_s[stops[0]]) if len(stops) else longest_s


class SecondChart(_SceneChart):
    """The best view that the main chart does not show."""

    _chosen: tuple[object, PlotView] = (None, PlotView())

    def __init__(self, session: Session) -> None:
        super().__init__(session, classes="panel", has_legend=False)
        self._main_shot = ""

    @property
    def view(self) -> PlotView:
        return self._chosen[1]

    def session_changed(self, changes: Change) -> None:
        session = self.session
        self._main_shot = session.view.shot or self._main_shot
        subject = (self._main_shot, session.view.hidden, session.preferences)
        if session.prediction is None:
            self._chosen, self.border_title = (None, PlotView()), ""
            self.clear()
            return
        if changes & Change.PREDICTION or subject != self._chosen[0]:
            view = next(shot for shot in shots_of(session) if shot.shot != self._main_shot)
            self._chosen = subject, view
            self.border_title = view.shot
        elif not changes & Change.CURSOR:
            return
        super().session_changed(changes)
