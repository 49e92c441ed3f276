"""The views that show a flight best. They go by the shapes of the paths, whatever the target."""

import math
from dataclasses import replace

import numpy as np

from lagrange_tui.physics.arrays import Floats, as_vector
from lagrange_tui.physics.bodies import RADIUS_M, Body
from lagrange_tui.physics.events import Event, EventKind
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.plot_frame import PlotFrame
from lagrange_tui.physics.points import LagrangePoint
from lagrange_tui.physics.prediction import Prediction
from lagrange_tui.physics.targets import Pair, VesselTarget
from lagrange_tui.planning.outline import Outline
from lagrange_tui.planning.station_keeping import HOLD_RADIUS_M
from lagrange_tui.ui.session.plot_view import CENTRE, CloseUp, Focus, PlotView, Projection

_ORIGIN = (0.0, 0.0, 0.0)
_SAMPLES = 400
_NEAR_MOON_M, _FAR_BEYOND_MOON_M, _NEAR_EARTH_M = 130e6, 600e6, 1e10
_CLOSE_PASS_M, _AT_THE_MOON = 20e6, "At the Moon"
_OBLIQUE_DEG = (35.0, 20.0)
_SQUARE_ENOUGH = math.cos(math.radians(25.0))


def best_shots(prediction: Prediction, outline: Outline, *, is_holding: bool) -> list[PlotView]:
    """The most telling first."""
    pair = prediction.settings.target.pair
    minor = outline.dynamics.track(pair.minor)
    times_s = np.linspace(0.0, min(outline.end_s, outline.track.end_s), _SAMPLES)
    target_m = PlotFrame.turning(minor, outline.dynamics, pair).place(outline.track, times_s)
    trip, arrival = _trip(prediction, target_m), _arrival(prediction, target_m)
    orbit = _present_orbit(prediction)
    shots = [trip, arrival, orbit]
    is_point = isinstance(prediction.settings.target, LagrangePoint)
    is_there = arrival.close_up and prediction.now.distance_m < arrival.close_up.reach_m
    if prediction.planned is None:
        is_halo = not is_point and arrival.is_rotating and arrival.focus is Focus.MINOR
        shots = [arrival, trip, orbit] if is_there or is_halo else [trip, orbit, arrival]
    if (flyby := _flyby(prediction)) and arrival.shot != _AT_THE_MOON:
        is_coasting_by = prediction.planned is None and shots[0] is trip
        shots.insert(1 if is_coasting_by else 2, _at_the_moon(prediction, flyby))
    if is_holding:
        hold = PlotView(focus=Focus.TARGET, focus_place=CENTRE, is_centred=True, is_rotating=True)
        limit = replace(hold, close_up=CloseUp(_ORIGIN, HOLD_RADIUS_M), shot="Limit of the hold")
        return [replace(hold, shot="Hold"), limit, *shots[is_point:]]
    return shots


def _trip(prediction: Prediction, target_m: Floats) -> PlotView:
    """Rotating, where the target stands still or goes round its own orbit."""
    view, target = PlotView(shot="Whole trip"), prediction.settings.target
    path = prediction.trajectory.track
    farthest_m = norm(path.states(np.linspace(0.0, path.end_s, _SAMPLES))[:, :3]).max()
    if isinstance(target, VesselTarget):
        apart_m = max(farthest_m, float(norm(prediction.target_track.state(0.0)[:3])))
        is_near_earth = apart_m < _NEAR_MOON_M
        return replace(view, close_up=CloseUp(_ORIGIN, 1.2 * apart_m) if is_near_earth else None)
    is_waiting = prediction.planned is None and isinstance(target, LagrangePoint)
    is_waiting = is_waiting and not _flyby(prediction)
    if target.pair is Pair.EARTH_MOON and (is_waiting or farthest_m > _FAR_BEYOND_MOON_M):
        return view  # in the Moon's turning frame, a low-energy route is a spiral
    length_m = max(farthest_m, float(norm(target_m).max()))
    stands_out = np.ptp(target_m[:, 2]) > 0.06 * length_m
    return replace(
        view,
        is_rotating=True,
        is_steady=target.pair is Pair.EARTH_MOON,
        turn_deg=_OBLIQUE_DEG if stands_out else None,
    )


def _lowest_perilune(prediction: Prediction) -> Event | None:
    perilunes = [
        event
        for event in prediction.events
        if event.body is Body.MOON and event.kind in (EventKind.PERIAPSIS, EventKind.IMPACT)
    ]
    return min(perilunes, key=lambda event: event.altitude_m, default=None)


def _flyby(prediction: Prediction) -> Event | None:
    """A close pass of the Moon, by a vessel that is not in orbit about it."""
    lowest = _lowest_perilune(prediction)
    is_close = lowest and lowest.altitude_m < _CLOSE_PASS_M
    return lowest if is_close and prediction.orbit.body is not Body.MOON else None


def _at_the_moon(prediction: Prediction, perilune: Event) -> PlotView:
    distance_m = max(perilune.altitude_m, 0.0) + RADIUS_M[Body.MOON]
    frame, path = PlotFrame(prediction.dynamics.track(Body.MOON)), prediction.trajectory.track
    times_s = perilune.time_s + np.linspace(-1.0, 1.0, 41) * distance_m / perilune.speed_m_s
    view = PlotView(focus=Focus.MOON, close_up=CloseUp(_ORIGIN, 6 * distance_m), shot=_AT_THE_MOON)
    return _facing(view, frame.place(path, times_s))


def _arrival(prediction: Prediction, target_m: Floats) -> PlotView:
    target, path = prediction.settings.target, prediction.trajectory
    from_minor_m, lowest = float(norm(target_m).max()), _lowest_perilune(prediction)
    is_point, is_by_moon = isinstance(target, LagrangePoint), target.pair is Pair.EARTH_MOON
    size_m = float(np.ptp(target_m, axis=0).max())
    is_in_orbit = (
        not (is_point or isinstance(target, VesselTarget)) and size_m > 0.05 * from_minor_m
    )
    if is_by_moon and lowest and (from_minor_m < _CLOSE_PASS_M or from_minor_m > _NEAR_MOON_M):
        return _at_the_moon(prediction, lowest)
    if is_in_orbit and from_minor_m < (_NEAR_MOON_M if is_by_moon else _NEAR_EARTH_M):
        middle_m = (target_m.min(axis=0) + target_m.max(axis=0)) / 2
        reach_m = 1.15 * max(norm(target_m - middle_m).max(), 0.0)
        close_up = CloseUp(as_vector(middle_m), float(reach_m))
        view = PlotView(focus=Focus.MINOR, is_rotating=True, close_up=close_up, shot="Target")
        return _facing(view, target_m)
    if is_point and is_by_moon and lowest and lowest.altitude_m < from_minor_m / 2:  # a flyby
        close_up = CloseUp(as_vector(target_m[0] / 2), 0.8 * from_minor_m)
        return PlotView(focus=Focus.MINOR, is_rotating=True, close_up=close_up, shot="Target")
    reach_m = max(0.15 * from_minor_m * is_point, 2.5 * path.encounter.distance_m, 1e3)
    if prediction.planned is None:
        reach_m = min(reach_m, max(4 * prediction.now.distance_m, HOLD_RADIUS_M))
    close_up = CloseUp(_ORIGIN, min(reach_m, from_minor_m / 2))
    return PlotView(focus=Focus.TARGET, is_rotating=is_point, close_up=close_up, shot="Target")


def _present_orbit(prediction: Prediction) -> PlotView:
    orbit = prediction.orbit
    if orbit.body is Body.SUN:
        return PlotView(focus=Focus.MAJOR, shot="Present orbit")
    distance_m = orbit.altitude_m + RADIUS_M[orbit.body]
    reach_m = min(orbit.apoapsis_altitude_m + RADIUS_M[orbit.body], 6 * distance_m)
    view = PlotView(
        focus=Focus.MOON if orbit.body is Body.MOON else Focus.EARTH,
        close_up=CloseUp(_ORIGIN, 1.3 * reach_m),
        shot="Present orbit",
    )
    times_s = np.linspace(0.0, distance_m / max(orbit.speed_m_s, 1.0), 20)
    frame = PlotFrame(prediction.dynamics.track(orbit.body))
    return _facing(view, frame.place(prediction.live.track, times_s))


def _facing(view: PlotView, points_m: Floats) -> PlotView:
    """Looks square on at the plane that fits the points best, by a projection if one is close."""
    normal = np.linalg.svd(points_m - points_m.mean(axis=0), full_matrices=False)[2][2]
    for projection in Projection:
        if abs(normal[3 - sum(projection.value)]) > _SQUARE_ENOUGH:
            return replace(view, projection=projection)
    x, y, z = normal * math.copysign(1.0, normal[2])
    turn_deg = round(math.degrees(math.atan2(x, -y))), round(math.degrees(math.asin(z)))
    return replace(view, turn_deg=turn_deg)
