"""The paths, the bodies and the marks, as seen from a view's angle at the cursor's time."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import RADIUS_M, Body
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.track import Track
from lagrange_tui.planning.destinations.about_body import BodyTarget
from lagrange_tui.planning.station_keeping import HOLD_RADIUS_M
from lagrange_tui.ui.chart import Axis, Curve, Disc, Figure, Layer, Line, Mark, Pen
from lagrange_tui.ui.chart.figure import Limits
from lagrange_tui.ui.plot.paths import BODIES, Path, Paths, aimed_entry
from lagrange_tui.ui.session.hold_trace import HoldTrace
from lagrange_tui.ui.session.plot_view import Focus
from lagrange_tui.ui.widgets.wording import target_label
from lagrange_tui.units import format_length

_AXES_FROM_ROWS = 24
_NAMED_IN_LEGEND = ("target", "recorded", "live", "plan")
_FLOOR = Pen("$chart-axis", marker=".", is_faint=True)
_RECENT_DAYS = 14.0  # or the first approach would set the scale of a hold for good
_STAR = np.vstack([np.eye(3), -np.eye(3)])
_RING = np.exp(1j * np.linspace(0.0, 2 * np.pi, 121))


class Scene:
    def __init__(
        self,
        paths: Paths,
        pens: Mapping[str, Pen],
        *,
        cursor_s: float = 0.0,
        hold: HoldTrace | None = None,
        axis_unit: str = "m",
        has_floor: bool = True,
    ) -> None:
        self._paths, self._pens, self._cursor_s, self._unit = paths, pens, cursor_s, axis_unit
        self._prediction, self._view, self._axes = paths.prediction, paths.view, paths.view.axes
        self._has_floor = has_floor
        self._hold = hold if paths.focus is Focus.TARGET else None

    def figure(self) -> Figure:
        view, fitted_m = self._view, self._fitted_m()
        corners_m = _floor_under(fitted_m) if view.turn_deg and self._has_floor else fitted_m[:0]
        seen = self._axes @ np.vstack([fitted_m, corners_m[: 0 if view.close_up else None]]).T
        low, high = seen.min(axis=1), seen.max(axis=1)
        box: tuple[Limits, Limits] = (low[0], high[0]), (low[1], high[1])
        across, up = ("XYZ"[axis] for axis in view.projection.value)
        names = [across + ", rotating" * view.is_rotating, up]
        floor: list[Layer] = []
        if view.turn_deg:
            names, floor = ["", ""], list(self._floor(corners_m)) if len(corners_m) else []
            box = box if view.shot else self._box_for_any_turn(fitted_m)
        span = None
        if view.has_one_scale:
            span = (
                2 * np.abs(fitted_m).max() if view.focus_place else np.ptp(fitted_m, axis=0).max()
            )
        # A path that winds onto a halo would cover it.
        paths = sorted(self._paths.all, key=lambda path: view.is_rotating and path.name == "target")
        return Figure(
            [*floor, *self._hold_layers(), *map(self._line, paths), *self._marks()],
            Axis(names[0], self._unit),
            Axis(names[1], self._unit),
            equal_scale=True,
            pivot=(0.0, 0.0),
            pivot_place=view.focus_place,
            span=span,
            box=box,
            depth=(min(low[2], high[2] - 0.6 * (high - low).max()) - 1.0, high[2]),
            slab=float(self._axes[2] @ view.close_up.centre_m) if view.close_up else None,
            axes_from_rows=np.inf if view.turn_deg else _AXES_FROM_ROWS,
        )

    def curves(self) -> dict[str, Floats]:
        """The points [n, 2] of each path that is drawn, in metres from the focus."""
        return {path.label: path.points_m @ self._axes[:2].T for path in self._paths.all}

    def project(self, track: Track, times_s: Floats | float) -> Floats:
        """[n, 3]: right, up and toward the viewer."""
        return self._paths.frame.place(track, times_s) @ self._axes.T

    def _fitted_m(self) -> Floats:
        """[n, 3]: the points that the view must hold."""
        paths, close_up = self._paths, self._view.close_up
        if self._hold:
            return _STAR * (close_up.reach_m if close_up else self._hold_reach_m(self._hold))
        groups = [np.zeros((1, 3)), *(path.points_m for path in paths.all if path.is_fitted)]
        for body in filter(paths.is_fitted, BODIES):
            centre_m = paths.place(self._prediction.dynamics.track(body), 0.0)
            groups.append(centre_m + _STAR * RADIUS_M[body])
        points_m = np.concatenate(groups)
        if close_up:
            is_near = norm(points_m - close_up.centre_m) <= close_up.reach_m
            least_m = _STAR * close_up.reach_m / 8
            points_m = np.concatenate([points_m[is_near], close_up.centre_m + least_m])
        return points_m

    def _hold_reach_m(self, hold: HoldTrace) -> float:
        """Round the recent path, in steps of two so that the scale seldom changes."""
        is_recent = hold.rows[:, 0] > self._prediction.snapshot.mjd - _RECENT_DAYS
        past_m = norm(hold.places_m(None, is_rotating=False)[is_recent]).max(initial=10.0)
        reach_m = max(past_m, self._prediction.now.distance_m)
        return float(HOLD_RADIUS_M * 2.0 ** np.ceil(np.log2(reach_m / HOLD_RADIUS_M)))

    def _box_for_any_turn(self, points_m: Floats) -> tuple[Limits, Limits]:
        """Round an upright cylinder, so that the scale holds still while the view spins."""
        low, high = points_m.min(axis=0), points_m.max(axis=0)
        middle = (low + high) / 2
        radius = norm((points_m - middle)[:, :2]).max()
        rise = radius * abs(self._axes[2, 2]) + (high[2] - low[2]) / 2 * self._axes[1, 2]
        x, y, _ = self._axes @ middle
        return (x - radius, x + radius), (y - rise, y + rise)

    def _floor(self, corners_m: Floats) -> Iterator[Layer]:
        """A frame on the X-Y plane, the names of its axes, and a plumb line from the vessel."""
        yield self._polyline(corners_m[[0, 1, 2, 3, 0]], _FLOOR, has_depth=False)
        for name, edge_m in (("+X", corners_m[1:3]), ("+Y", corners_m[2:])):
            x, y, nearness = self._axes @ edge_m.mean(axis=0)
            yield Mark(x, y, name, "$chart-axis", nearness=nearness)
        vessel_m = self._paths.place(self._prediction.trajectory.track, self._cursor_s)
        yield self._polyline(np.array([vessel_m, vessel_m * (1, 1, 0)]), _FLOOR, has_depth=False)

    def _polyline(
        self, points_m: Floats, pen: Pen, label: str = "", *, has_depth: bool = True
    ) -> Line:
        x, y, nearness = self._axes @ points_m.T
        return Line(x, y, pen, label, nearness=nearness if has_depth else None)

    def _line(self, path: Path) -> Layer:
        pen, label = self._pens[path.name], path.label * (path.name in _NAMED_IN_LEGEND)
        if self._hold and path.name == "live":
            label = "Ahead, coasting"
        elif path.name == "target" and self._view.is_rotating:
            pen = replace(pen, dashed=False)  # dashes would break up a small orbit
        if not path.can_be_joined:
            return replace(self._polyline(path.points_m, pen, label), joined=False)
        at = partial(_projected, path, self._axes)
        return Curve(at, path.times_s, pen, label, known=path.points_m @ self._axes.T)

    def _hold_layers(self) -> Iterator[Layer]:
        if (hold := self._hold) is None:
            return
        is_in_view = self._view.close_up or self._hold_reach_m(hold) >= HOLD_RADIUS_M / 2
        edge, label = _RING * HOLD_RADIUS_M, f"Limit, {format_length(HOLD_RADIUS_M)}"
        yield Line(
            edge.real, edge.imag, Pen("$warning", dashed=True, marker="."), label * bool(is_in_view)
        )
        if len(hold.rows):
            places_m = partial(hold.places_m, is_rotating=self._view.is_rotating)
            now_m = self._paths.place(self._prediction.live.track, 0.0)
            yield self._polyline(np.vstack([places_m(None), now_m]), Pen("$primary"), "So far")
            for x, y, _ in places_m(np.array([burn.mjd for burn in hold.burns])) @ self._axes.T:
                yield Mark(x, y, "▲", "$accent", "Burn")

    def _mark(self, track: Track, time_s: float, text: str, color: str, label: str = "") -> Mark:
        x, y, nearness = self.project(track, time_s)[0].tolist()
        return Mark(x, y, text, color, label, nearness=nearness)

    def _disc(self, body: Body, time_s: float, symbol: str, caption: str = "") -> Disc:
        x, y, nearness = self.project(self._prediction.dynamics.track(body), time_s)[0].tolist()
        color = self._pens[body.value].color
        return Disc(x, y, RADIUS_M[body], symbol, color, nearness=nearness, caption=caption)

    def _marks(self) -> Iterator[Layer]:
        prediction, pens, cursor_s = self._prediction, self._pens, self._cursor_s
        path, settings = prediction.trajectory, prediction.settings
        target, target_color = prediction.target_track, pens["target"].color
        color, encounter_s = (
            pens["plan" if prediction.planned else "live"].color,
            path.encounter.time_s,
        )
        has_place = not isinstance(settings.target, BodyTarget)
        if not (self._view.is_rotating or cursor_s):  # else they are still, or at the cursor
            for body in BODIES:
                track = prediction.dynamics.track(body)
                if body not in self._view.hidden and track is not self._paths.frame.origin:
                    yield self._disc(body, encounter_s, "○")
            if has_place:
                yield self._mark(target, encounter_s, "○", target_color)
        for body in BODIES:
            yield self._disc(body, cursor_s, body.label[0], body.label)
        if has_place:
            name = target_label(settings.target, 20)
            yield replace(self._mark(target, cursor_s, "◇", target_color), caption=name)
        for share, sign in zip(settings.collar, "[]", strict=True):
            if 0 < share < 1 and share * settings.range_s <= path.track.end_s:
                yield self._mark(path.track, share * settings.range_s, sign, "$primary", "Collar")
        if entry := aimed_entry(prediction):
            yield self._mark(path.track, entry.time_s, "▼", "$error", "Entry")
        elif not self._hold:
            yield self._mark(path.track, encounter_s, "◆", color, "Encounter")
        for flown in path.burns:
            yield self._mark(path.track, flown.time_s, "▲", "$accent", "Burn")
        if path.impact and not entry:
            yield self._mark(path.track, path.track.end_s, "×", "$error", "Impact")
        yield self._mark(path.track, cursor_s, "●", pens["live"].color, "Vessel")


def _floor_under(points_m: Floats) -> Floats:
    """[4, 3]: the corners of a rectangle on the X-Y plane, in turn from the least."""
    low, high = points_m[:, :2].min(axis=0), points_m[:, :2].max(axis=0)
    margin = np.maximum(0.3 * np.ptp(points_m, axis=0).max() - (high - low), 0.0) / 2
    (left, front), (right, back) = low - margin, high + margin
    return np.array([[left, front, 0], [right, front, 0], [right, back, 0], [left, back, 0]])


def _projected(path: Path, axes: Floats, times_s: Floats) -> Floats:
    return path.frame.place(path.track, times_s) @ axes.T
