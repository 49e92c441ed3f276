"""A prediction's paths in three dimensions, in the frame of a view."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from lagrange_tui.physics.arrays import Floats, as_vector
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.events import Event
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.plot_frame import PlotFrame
from lagrange_tui.physics.points import LagrangePoint
from lagrange_tui.physics.prediction import Prediction
from lagrange_tui.physics.sampling import sample_path
from lagrange_tui.physics.targets import Pair
from lagrange_tui.physics.track import Track
from lagrange_tui.planning.destinations.about_body import BodyTarget
from lagrange_tui.planning.destinations.entry import Entry
from lagrange_tui.planning.outline import Outline
from lagrange_tui.ui.session.plot_view import Focus, PlotView
from lagrange_tui.ui.widgets.wording import target_label
from lagrange_tui.units import DAY_S

BODIES = (Body.SUN, Body.EARTH, Body.MOON)
_NEAR_EARTH_M = 1e10
_LONGEST_BODY_STEP_S = 1.5 * DAY_S  # follows the Moon's orbit


@dataclass(frozen=True, eq=False)
class Path:
    name: str
    """Its pen's."""
    label: str
    track: Track
    frame: PlotFrame
    times_s: Floats
    points_m: Floats
    can_be_joined: bool
    is_fitted: bool
    """Whether the view must hold it."""


PathCache = dict[object, Path]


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


def aimed_entry(prediction: Prediction) -> Event | None:
    """The entry, if that is the target. What follows it depends on how the vessel is flown."""
    return prediction.entry if isinstance(prediction.settings.target, Entry) else None


def _home_body(prediction: Prediction) -> Body:
    """The body in whose frame a fixed point stands still."""
    is_near = norm(prediction.target_track.state(0.0)[:3]) < _NEAR_EARTH_M
    return Body.EARTH if is_near else Body.SUN


class Paths:
    """`cache` keeps the last view's paths, most of which a turn or a burn leaves as they are."""

    def __init__(
        self,
        prediction: Prediction,
        view: PlotView,
        plot_count: int,
        *,
        outline: Outline | None = None,
        selected: Burn | None = None,
        recorded: Track | None = None,
        cache: PathCache | None = None,
    ) -> None:
        self.prediction, self.view, self.focus = prediction, view, focus_of(view, prediction)
        self._plot_count, self._outline, self._recorded = plot_count, outline, recorded
        self._pair = pair = prediction.settings.target.pair
        self._body = {
            Focus.MAJOR: pair.major,
            Focus.MINOR: pair.minor,
            Focus.EARTH: Body.EARTH,
            Focus.MOON: Body.MOON,
        }.get(self.focus)
        self.frame = self._frame_in(prediction.dynamics)
        if self.focus in (Focus.ENCOUNTER, Focus.BURN):
            path = prediction.trajectory
            burns = sorted(path.burns, key=lambda flown: flown.burn != selected)
            time_s = burns[0].time_s if burns else 0.0
            time_s = path.encounter.time_s if self.focus is Focus.ENCOUNTER else time_s
            shift_m = as_vector(self.frame.place(path.track, time_s)[0])
            self.frame = replace(self.frame, shift_m=shift_m)
        cache = {} if cache is None else cache
        self._known, self._cache = dict(cache), cache
        cache.clear()
        self.all = [path for path in self._paths() if path.track is not path.frame.origin]

    def place(self, track: Track, time_s: float) -> Floats:
        return np.asarray(self.frame.place(track, time_s)[0])

    def is_fitted(self, body: Body) -> bool:
        """The Sun would shrink all else to a dot. About a point or a vessel, so would the rest."""
        is_about_body = self.focus not in (Focus.VESSEL, Focus.TARGET)
        is_shown = body is not Body.SUN and body not in self.view.hidden
        return body is self._body or (is_about_body and is_shown)

    def _frame_in(self, dynamics: Dynamics) -> PlotFrame:
        prediction, view = self.prediction, self.view
        origin = {
            Focus.VESSEL: prediction.trajectory.track,
            Focus.TARGET: prediction.target_track,
        }.get(self.focus) or dynamics.track(self._body or _home_body(prediction))
        if view.is_rotating:
            return PlotFrame.turning(origin, dynamics, self._pair, view.is_steady)
        return PlotFrame(origin)

    def _paths(self) -> Iterator[Path]:
        prediction, view, outline = self.prediction, self.view, self._outline
        dynamics, target = prediction.dynamics, prediction.settings.target
        standing = (self._pair.major, self._pair.minor) if view.is_steady else ()
        for body in BODIES:
            if body not in view.hidden and body not in standing:
                yield self._path(body.value, body.label, dynamics.track(body), self.is_fitted(body))
        if self._pair is Pair.SUN_EARTH and Body.EARTH not in view.hidden:
            yield self._path("barycentre", Body.EMB.label, dynamics.track(Body.EMB), False)
        label = target_label(target, 20)
        is_outlined = self._body and (view.is_rotating or self._body is Body.MOON)
        has_own_path = not isinstance(target, BodyTarget)
        if has_own_path and outline and is_outlined:
            yield self._path("target", label, outline.track, True, outline)
        elif has_own_path:
            yield self._path("target", label, prediction.target_track, True)
        if self._recorded:
            yield self._path("recorded", "Recorded", self._recorded, True)
        yield self._path("live", "Live", prediction.live.track, prediction.planned is None)
        if prediction.planned:
            yield self._path("plan", "Plan", prediction.planned.track, True)

    def _path(
        self, name: str, label: str, track: Track, is_fitted: bool, outline: Outline | None = None
    ) -> Path:
        prediction, count = self.prediction, self._plot_count
        dynamics = outline.dynamics if outline else prediction.dynamics
        frame = self._frame_in(dynamics) if outline else self.frame
        end_s = outline.end_s if outline else prediction.settings.range_s
        start_s, end_s = max(track.start_s, 0.0), min(track.end_s, end_s, frame.origin.end_s)
        if track is prediction.trajectory.track and (entry := aimed_entry(prediction)):
            end_s = min(end_s, max(entry.time_s, start_s + 1.0))
        key = (name, track, frame, end_s, count, is_fitted)
        if key not in self._known:
            is_orbiting = not isinstance(prediction.settings.target, LagrangePoint)
            swift = {track} if name in ("live", "plan", "recorded") else set()
            swift |= {track} if name == "target" and is_orbiting else set()
            if self.focus is Focus.VESSEL or (self.focus is Focus.TARGET and is_orbiting):
                swift.add(frame.origin)  # its orbits show in every other path
            samplings = [sample_path(each, dynamics, count) for each in swift]
            times = [sampling.times_s for sampling in samplings] or [
                np.linspace(start_s, end_s, max(count, int(end_s / _LONGEST_BODY_STEP_S)))
            ]
            if name == "plan":  # an impulse is a corner
                times.append(np.array([flown.time_s for flown in prediction.trajectory.burns]))
            times_s = np.sort(np.clip(np.concatenate(times), start_s, end_s))
            can_be_joined = all(sampling.can_be_joined for sampling in samplings)
            points_m = frame.place(track, times_s)
            self._known[key] = Path(
                name, label, track, frame, times_s, points_m, can_be_joined, is_fitted
            )
        self._cache[key] = self._known[key]
        return self._known[key]
