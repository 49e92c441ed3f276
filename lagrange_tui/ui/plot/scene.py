"""A prediction as the pilot has chosen to see it: about a focus, projected, perhaps rotating."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import RADIUS_M, Body
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.frames import norm, rotating_axes
from lagrange_tui.physics.prediction import Prediction
from lagrange_tui.physics.targets import Pair, VesselTarget
from lagrange_tui.physics.track import Track
from lagrange_tui.ui.chart import Axis, Curve, Disc, Figure, Layer, Line, Mark, Pen
from lagrange_tui.ui.plot.sampling import Sampling, sample_path
from lagrange_tui.ui.session.plot_view import Focus, PlotView
from lagrange_tui.ui.widgets.wording import target_label
from lagrange_tui.units import DAY_S

_NEAR_EARTH_M = 1e10
_LONGEST_BODY_STEP_S = 1.5 * DAY_S  # follows the Moon's orbit
_UNLABELLED = ("sun", "earth", "moon", "barycentre")  # the discs stand for them in the legend
_SYMBOLS = {Body.SUN: "S", Body.EARTH: "E", Body.MOON: "M"}


def focus_of(view: PlotView, prediction: Prediction) -> Focus:
    if view.focus:
        return view.focus
    is_sun_earth = prediction.settings.target.pair is Pair.SUN_EARTH
    return Focus.MINOR if is_sun_earth and _home_body(prediction) is Body.EARTH else Focus.MAJOR


def focus_name(focus: Focus, prediction: Prediction) -> str:
    target = prediction.settings.target
    names = {
        Focus.MAJOR: target.pair.major.label,
        Focus.MINOR: target.pair.minor.label.replace("barycentre", "B"),
        Focus.TARGET: target_label(target, 12),
    }
    return names.get(focus, focus.value)


def _home_body(prediction: Prediction) -> Body:
    """The body in whose frame a fixed point stands still."""
    is_near = norm(prediction.target_track.state(0.0)[:3]) < _NEAR_EARTH_M
    return Body.EARTH if is_near else Body.SUN


class Scene:
    def __init__(
        self,
        prediction: Prediction,
        view: PlotView,
        pens: Mapping[str, Pen],
        plot_count: int,
        selected: Burn | None = None,
        recorded: Track | None = None,
    ) -> None:
        self._prediction, self._view, self._pens = prediction, view, pens
        self._plot_count, self._recorded = plot_count, recorded
        self._dynamics, self._path = prediction.dynamics, prediction.trajectory
        self._pair = prediction.settings.target.pair
        self._focus = focus_of(view, prediction)
        self._origin = self._origin_track()
        self._end_s = min(prediction.settings.range_s, self._origin.end_s)
        self._shift = np.zeros(3)
        if self._focus is Focus.ENCOUNTER:
            self._shift = self._place(self._path.track, self._path.encounter.time_s)[0]
        elif self._focus is Focus.BURN:
            times_s = [flown.time_s for flown in self._path.burns if flown.burn == selected]
            times_s += [flown.time_s for flown in self._path.burns]
            self._shift = self._place(self._path.track, times_s[0] if times_s else 0.0)[0]

    def figure(self) -> Figure:
        right, up = (
            Axis(f"{'XYZ'[axis]}{', rotating' * self._view.is_rotating}", "m")
            for axis in self._view.projection.value
        )
        layers = list(self._layers())
        span = self._common_span() if self._view.has_one_scale else None
        return Figure(layers, right, up, True, "", (0.0, 0.0), self._view.focus_place, span)

    def curves(self) -> dict[str, Floats]:
        """The points [n, 2] of each path that is drawn, in metres from the focus."""
        return {
            label: self._project(track, self._sampling(track, name).times_s)
            for name, label, track, _ in self._tracks()
        }

    def _origin_track(self) -> Track:
        match self._focus:
            case Focus.MAJOR:
                return self._dynamics.track(self._pair.major)
            case Focus.MINOR:
                return self._dynamics.track(self._pair.minor)
            case Focus.VESSEL:
                return self._path.track
            case Focus.TARGET:
                return self._prediction.target_track
        return self._dynamics.track(_home_body(self._prediction))

    def _place(self, track: Track, times_s: Floats | float) -> Floats:
        """[n, 3], from the focus."""
        points = (track.states(times_s) - self._origin.states(times_s))[:, :3]
        if self._view.is_rotating:
            minor, major = (
                self._dynamics.track(body) for body in (self._pair.minor, self._pair.major)
            )
            axes = rotating_axes(minor.states(times_s) - major.states(times_s))
            points = np.einsum("nij,nj->ni", axes, points)
        return np.asarray(points - self._shift)

    def _project(self, track: Track, times_s: Floats | float) -> Floats:
        return self._place(track, times_s).take(self._view.projection.value, axis=1)

    def _point(self, track: Track, time_s: float) -> tuple[float, float]:
        x, y = self._project(track, time_s)[0].tolist()
        return x, y

    def _is_fitted(self, body: Body) -> bool:
        """The Sun would shrink all else to a dot. About a point or a vessel, so would the rest."""
        if self._origin is self._dynamics.track(body):
            return True
        is_about_body = self._focus not in (Focus.VESSEL, Focus.TARGET)
        return is_about_body and body is not Body.SUN and body not in self._view.hidden

    def _tracks(self) -> Iterator[tuple[str, str, Track, bool]]:
        """Each path's pen, label and track, and whether the view must hold it."""
        prediction, target = self._prediction, self._prediction.settings.target
        for body in _SYMBOLS:
            if body not in self._view.hidden:
                yield body.value, body.label, self._dynamics.track(body), self._is_fitted(body)
        if self._pair is Pair.SUN_EARTH and Body.EARTH not in self._view.hidden:
            yield "barycentre", Body.EMB.label, self._dynamics.track(Body.EMB), False
        yield "target", target_label(target, 20), prediction.target_track, True
        if self._recorded:
            yield "recorded", "Recorded", self._recorded, True
        yield "live", "Live", prediction.live.track, True
        if prediction.planned:
            yield "plan", "Plan", prediction.planned.track, True

    def _sampling(self, track: Track, name: str) -> Sampling:
        target_is_vessel = isinstance(self._prediction.settings.target, VesselTarget)
        swift = [track] if name in ("live", "plan", "recorded") else []
        swift += [track] * (name == "target" and target_is_vessel)
        if self._focus is Focus.VESSEL or (self._focus is Focus.TARGET and target_is_vessel):
            swift.append(self._origin)  # its orbits show in every other path
        start_s, end_s = max(track.start_s, 0.0), min(track.end_s, self._end_s)
        if not swift:
            count = max(self._plot_count, int(end_s / _LONGEST_BODY_STEP_S))
            return Sampling(np.linspace(start_s, end_s, count), True)
        samplings = [sample_path(each, self._dynamics, self._plot_count) for each in set(swift)]
        times_s = np.concatenate([sampling.times_s for sampling in samplings])
        if name in ("live", "plan"):  # an impulse is a corner
            times_s = np.append(times_s, [flown.time_s for flown in self._path.burns])
        times_s = np.sort(np.clip(times_s, start_s, end_s))
        return Sampling(times_s, all(sampling.can_be_joined for sampling in samplings))

    def _layers(self) -> Iterator[Layer]:
        for name, label, track, fit in self._tracks():
            if track is self._origin:
                continue
            sampling, shown = self._sampling(track, name), "" if name in _UNLABELLED else label
            pen = self._pens[name]
            if sampling.can_be_joined:
                yield Curve(partial(self._project, track), sampling.times_s, pen, shown, fit)
            else:
                x, y = self._project(track, sampling.times_s).T
                yield Line(x, y, pen, shown, joined=False, fit=fit)
        for body in _SYMBOLS:
            if body not in self._view.hidden:
                yield self._disc(body, self._path.encounter.time_s, "○")
        yield from self._marks()
        for body, symbol in _SYMBOLS.items():
            fit = self._is_fitted(body)
            label = body.label if fit or body is not Body.SUN else ""
            yield replace(self._disc(body, 0.0, symbol), label=label, fit=fit)

    def _disc(self, body: Body, time_s: float, symbol: str) -> Disc:
        x, y = self._point(self._dynamics.track(body), time_s)
        return Disc(x, y, RADIUS_M[body], symbol, self._pens[body.value].color, fit=False)

    def _marks(self) -> Iterator[Mark]:
        prediction, path, pens = self._prediction, self._path, self._pens
        color = pens["plan" if prediction.planned else "live"].color
        encounter_s = path.encounter.time_s
        yield Mark(*self._point(prediction.target_track, 0.0), "◇", pens["target"].color)
        yield Mark(*self._point(prediction.target_track, encounter_s), "○", pens["target"].color)
        for flown in path.burns:
            yield Mark(*self._point(path.track, flown.time_s), "▲", "$accent", "Burn")
        yield Mark(*self._point(path.track, encounter_s), "◆", color, "Encounter")
        if path.impact:
            yield Mark(*self._point(path.track, path.track.end_s), "×", "$error", "Impact")
        yield Mark(*self._point(path.track, 0.0), "●", pens["live"].color, "Vessel")

    def _common_span(self) -> float:
        """What the widest of the three projections needs."""
        places = [
            self._place(track, self._sampling(track, name).times_s)
            for name, _, track, fit in self._tracks()
            if fit
        ]
        points = np.concatenate([np.zeros((1, 3)), *places])
        if self._view.focus_place:
            return 2.0 * float(np.abs(points).max())
        return float(np.ptp(points, axis=0).max())
