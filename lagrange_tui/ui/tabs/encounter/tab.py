"""The Encounter tab."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.content import Content

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.prediction import Prediction
from lagrange_tui.physics.sampling import sample_path
from lagrange_tui.physics.track import Track
from lagrange_tui.planning.destinations.about_body import BodyTarget
from lagrange_tui.ui.chart import Axis, Chart, Curve, Figure, Layer, Line, Mark, Pen
from lagrange_tui.ui.places.tab import PredictionTab
from lagrange_tui.ui.plot.figures import event_lines, moment_line
from lagrange_tui.ui.plot.timeline import Timeline
from lagrange_tui.ui.session import Change
from lagrange_tui.ui.tabs.encounter.figures import (
    offset_lines,
    orbit_lines,
    outcome_lines,
    time_facts,
)
from lagrange_tui.ui.widgets.readout import Readout, fact_lines, retitle
from lagrange_tui.ui.widgets.wording import shortened

_EVENT_ROWS = 9


class EncounterTab(PredictionTab):
    def compose(self) -> ComposeResult:
        with Horizontal(id="offsets"):
            yield Readout(self._now_lines, "Now", id="now")
            yield Readout(partial(outcome_lines, self.session), "Closest", id="closest")
        yield Readout(lambda width: fact_lines(time_facts(self.session), width), "When", id="when")
        yield Readout(
            lambda width: event_lines(self.session, width, _EVENT_ROWS),
            "Events",
            classes="panel padded tall-only",
        )
        yield Chart()
        yield Timeline(self.session).add_class("tall-only")
        yield Readout(partial(moment_line, self.session), classes=None)

    def session_changed(self, changes: Change) -> None:
        prediction = self.session.prediction
        if prediction and not changes & (Change.PREDICTION | Change.VIEW | Change.CURSOR):
            return
        if prediction:
            settings, path = prediction.settings, "plan" if prediction.planned else "live"
            now = f"Now, from {shortened(settings.target.title, 22)}"
            closest = f"Closest ({path}), on {settings.frame.label} axes"
            if isinstance(settings.target, BodyTarget):
                now = f"Now, about {prediction.orbit.body.noun}"
                closest = f"At {settings.target.body.noun} ({path})"
            retitle(self.query_one("#now"), now)
            retitle(self.query_one("#closest"), closest)
        for readout in self.every(Readout):
            readout.renew()
        self.chart.show(self._figure)

    def _now_lines(self, width: int) -> list[Content]:
        prediction = self.session.prediction
        if prediction and isinstance(prediction.settings.target, BodyTarget):
            return orbit_lines(self.session.numbers, prediction.orbit, width)
        return offset_lines(
            self.session.numbers,
            prediction.now if prediction else None,
            ("Rel. Pos.", "Rel. Vel."),
            width,
        )

    def _figure(self) -> Figure:
        prediction = self.session.prediction
        if prediction is None:
            return Figure(message=self.session.waiting_text)
        encounter = prediction.trajectory.encounter
        return Figure(
            list(self._layers(prediction)),
            Axis("Time from now", "s", (0.0, prediction.settings.range_s)),
            Axis("Distance", self.session.numbers.axis_unit),
            pivot=(encounter.time_s, encounter.distance_m),
        )

    def _layers(self, prediction: Prediction) -> Iterator[Layer]:
        pens, count = self.session.pens, self.session.preferences.plot_count
        path, settings = prediction.trajectory, prediction.settings
        farthest_m = 0.0
        for name, each in (("live", prediction.live), ("plan", prediction.planned)):
            if each:
                at = partial(_distances, each.track, prediction.target_track)
                sampling = sample_path(each.track, prediction.dynamics, count)
                curve = Curve(at, sampling.times_s, pens[name], name.capitalize())
                farthest_m = max(farthest_m, float(curve.points[:, 1].max()))
                x, y = curve.points.T
                yield curve if sampling.can_be_joined else Line(x, y, curve.pen, curve.label, False)
        for share in settings.collar:
            if 0 < share < 1:
                edge = Pen("$primary", dashed=True, marker="|")
                yield Line([share * settings.range_s] * 2, [0.0, farthest_m], edge, "Collar")
        for flown in path.burns:
            x, y = _distances(path.track, prediction.target_track, np.array([flown.time_s]))[0]
            yield Mark(x, y, "▲", "$accent", "Burn")
        color = pens["plan" if prediction.planned else "live"].color
        yield Mark(path.encounter.time_s, path.encounter.distance_m, "◆", color, "Encounter")
        x, y = _distances(path.track, prediction.target_track, np.array([self.session.cursor_s]))[0]
        yield Mark(x, y, "●", pens["live"].color, "Vessel")


def _distances(track: Track, target: Track, times_s: Floats) -> Floats:
    """[n, 2]: each time, and the distance then."""
    return np.column_stack([times_s, norm((track.states(times_s) - target.states(times_s))[:, :3])])


TAB = EncounterTab
