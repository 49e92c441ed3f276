"""The page's plots in three dimensions, which Plotly draws."""

from collections.abc import Iterator
from html import escape
from typing import Any

import numpy as np
import plotly.io

from lagrange_tui.formats.event_table import event_names
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import RADIUS_M, Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.events import Event, EventKind
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.osculating import SURFACE_M
from lagrange_tui.physics.plot_frame import PlotFrame
from lagrange_tui.physics.prediction import Prediction
from lagrange_tui.physics.sampling import sample_path
from lagrange_tui.physics.targets import Pair
from lagrange_tui.physics.track import Track
from lagrange_tui.planning.destinations.about_body import BodyTarget
from lagrange_tui.planning.outline import Outline
from lagrange_tui.text import printable
from lagrange_tui.units import DAY_S, format_length, format_speed, format_time

Trace = dict[str, Any]

_POINTS = 1500
_MOST_MARKS = 200
_NEAR_EARTH_M = 1e10
_PATH, _TARGET, _BURN, _EVENT = "#ff7a59", "#d27bff", "#f5c95c", "#48d6c8"
_BODIES = {Body.SUN: "#f2d53c", Body.EARTH: "#48b8f6", Body.MOON: "#a8adb5"}
_INK, _GRID, _PAPER = "#d9e1ea", "#26313f", "#0c1117"


def plot_html(
    prediction: Prediction, outline: Outline, *, is_rotating: bool, has_library: bool
) -> str:
    """The first plot of a page must bring the library."""
    traces = list(_Plot(prediction, outline, is_rotating).traces())
    places = np.array(
        [[value for trace in traces for value in np.ravel(trace[axis])] for axis in "xyz"]
    )
    low, high = places.min(axis=1), places.max(axis=1)
    spans = np.maximum(1.1 * (high - low), 0.25 * (high - low).max())
    scene = {
        f"{name}axis": {
            "title": {"text": f"{name.upper()} (km)"},
            "range": [middle - span / 2, middle + span / 2],
            "gridcolor": _GRID,
            "zerolinecolor": _GRID,
            "showspikes": False,
            "nticks": 5,
            "tickformat": ",",
            "tickfont": {"size": 10},
        }
        for name, middle, span in zip("xyz", (low + high) / 2, spans, strict=True)
    }
    layout = {
        "scene": scene
        | {
            "aspectmode": "manual",
            "aspectratio": dict(zip("xyz", (2 * spans / norm(spans)).tolist(), strict=True)),
            "camera": {"eye": {"x": 0.9, "y": -2.1, "z": 1.3}},
        },
        "paper_bgcolor": _PAPER,
        "font": {"color": _INK},
        "margin": dict.fromkeys("lrtb", 0),
        "legend": {"orientation": "h", "x": 0.0, "y": 1.0},
    }
    return str(
        plotly.io.to_html(
            {"data": traces, "layout": layout},
            config={"displaylogo": False, "responsive": True, "showSendToCloud": False},
            include_plotlyjs=has_library,
            full_html=False,
            default_height="36rem",
            validate=False,
            div_id="rotating-plot" if is_rotating else "inertial-plot",
        )
    )


class _Plot:
    def __init__(self, prediction: Prediction, outline: Outline, is_rotating: bool) -> None:
        self._prediction, self._outline, self._is_rotating = prediction, outline, is_rotating
        self._pair, self._path = prediction.settings.target.pair, prediction.trajectory
        is_near = norm(prediction.target_track.state(0.0)[:3]) < _NEAR_EARTH_M
        self._centre = Body.EARTH if is_near else Body.SUN
        self._frame = self._frame_in(prediction.dynamics)
        self._has_own_target = not isinstance(prediction.settings.target, BodyTarget)

    def _frame_in(self, dynamics: Dynamics) -> PlotFrame:
        origin = dynamics.track(self._centre)
        if not self._is_rotating:
            return PlotFrame(origin)
        return PlotFrame.turning(origin, dynamics, self._pair, self._pair is Pair.EARTH_MOON)

    def traces(self) -> Iterator[Trace]:
        prediction, path = self._prediction, self._path
        sampling = sample_path(path.track, prediction.dynamics, _POINTS)
        times_s = np.union1d(sampling.times_s, [event.time_s for event in prediction.events])
        yield self._line("Path", _PATH, self._frame, path.track, times_s) | {
            "mode": "lines" if sampling.can_be_joined else "markers",
            "text": self._readings(times_s),
        }
        if self._has_own_target:
            yield self._target()
        for body, color in _BODIES.items():
            if body is not Body.SUN or self._centre is Body.SUN:
                yield from self._body(body, color)
        events = list(zip(event_names(prediction.events), prediction.events, strict=True))
        burns = [each for each in events if each[1].kind is EventKind.BURN]
        others = [each for each in events if each[1].kind is not EventKind.BURN][:_MOST_MARKS]
        if others:
            yield self._marks("Events", _EVENT, others, 3)
        if burns:
            yield self._marks("Burns", _BURN, burns, 5)

    def _line(
        self, name: str, color: str, frame: PlotFrame, track: Track, times_s: Floats
    ) -> Trace:
        return _scatter(name, frame.place(track, times_s)) | {
            "mode": "lines",
            "line": {"color": color, "width": 4},
            "marker": {"color": color, "size": 1},
            "text": [f"{name}, day {time_s / DAY_S:.2f}" for time_s in times_s.tolist()],
        }

    def _target(self) -> Trace:
        prediction = self._prediction
        dynamics, track, end_s = self._outline
        if not self._is_rotating:
            dynamics, track, end_s = (
                prediction.dynamics,
                prediction.target_track,
                self._path.track.end_s,
            )
        times_s = np.unique(np.minimum(sample_path(track, dynamics, _POINTS).times_s, end_s))
        # Plotly reads a few tags in its texts, links among them.
        name = escape(printable(prediction.settings.target.title), quote=False)
        return self._line(name, _TARGET, self._frame_in(dynamics), track, times_s)

    def _body(self, body: Body, color: str) -> Iterator[Trace]:
        """To size, where it is at the encounter, with a dot that shows from afar."""
        track, end_s = self._prediction.dynamics.track(body), self._path.track.end_s
        is_still = self._is_rotating and body in (self._pair.major, self._pair.minor)
        if not (body is self._centre or is_still):
            times_s = np.linspace(0.0, end_s, min(max(int(4 * end_s / DAY_S), 100), 4 * _POINTS))
            line = self._line(body.label, color, self._frame, track, times_s)
            yield line | {"line": {"color": color, "width": 1.5}, "showlegend": False}
        centre_m = self._frame.place(track, self._path.encounter.time_s)
        around, down = np.meshgrid(np.linspace(0, 2 * np.pi, 25), np.linspace(0, np.pi, 13))
        ball = np.dstack(
            [np.cos(around) * np.sin(down), np.sin(around) * np.sin(down), np.cos(down)]
        )
        yield _coordinates(centre_m + RADIUS_M[body] * ball) | {
            "type": "surface",
            "colorscale": [[0, color], [1, color]],
            "showscale": False,
            "hoverinfo": "skip",
        }
        yield _scatter(body.label, centre_m) | {
            "mode": "markers+text",
            "marker": {"color": color, "size": 3},
            "text": [body.label],
            "textfont": {"color": color},
            "showlegend": False,
        }

    def _marks(self, name: str, color: str, events: list[tuple[str, Event]], size: int) -> Trace:
        times_s = np.array([event.time_s for _, event in events])
        sizes = [f", {format_speed(e.burn.burn.total_m_s)}" if e.burn else "" for _, e in events]
        texts = zip(events, sizes, self._readings(times_s), strict=True)
        return _scatter(name, self._frame.place(self._path.track, times_s)) | {
            "mode": "markers",
            "marker": {"color": color, "size": size, "symbol": "diamond"},
            "text": [f"<b>{title}{dv}</b><br>{reading}" for (title, _), dv, reading in texts],
        }

    def _readings(self, times_s: Floats) -> list[str]:
        """What hovering over the path says."""
        dynamics, states = self._prediction.dynamics, self._path.track.states(times_s)
        earth_m, moon_m, target_m = (
            norm((states - track.states(times_s))[:, :3]) - radius_m
            for track, radius_m in (
                (dynamics.track(Body.EARTH), SURFACE_M[Body.EARTH]),
                (dynamics.track(Body.MOON), SURFACE_M[Body.MOON]),
                (self._prediction.target_track, 0.0),
            )
        )
        rows = np.column_stack([times_s, earth_m, norm(states[:, 3:]), moon_m, target_m]).tolist()
        return [
            f"After {format_time(time_s)}"
            f"<br>Over Earth {format_length(earth)}, {format_speed(speed)}"
            f"<br>Over the Moon {format_length(moon)}"
            + f"<br>From the target {format_length(target)}"
            * self._has_own_target
            for time_s, earth, speed, moon, target in rows
        ]


def _coordinates(points_m: Floats) -> Trace:
    return {
        axis: (points_m[..., index] / 1e3).round(3).tolist() for index, axis in enumerate("xyz")
    }


def _scatter(name: str, points_m: Floats) -> Trace:
    return _coordinates(points_m) | {"type": "scatter3d", "name": name, "hoverinfo": "text"}
