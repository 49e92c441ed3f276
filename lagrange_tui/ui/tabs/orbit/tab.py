"""The Orbit tab."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.content import Content

from lagrange_tui.physics.bodies import Body
from lagrange_tui.ui.chart.viewport import Camera
from lagrange_tui.ui.places.bar import Bar, Item, width_of
from lagrange_tui.ui.places.tab import PredictionTab
from lagrange_tui.ui.plot.figures import (
    event_lines,
    moment_line,
    moment_lines,
    moment_title,
    outcome_words,
)
from lagrange_tui.ui.plot.orbit_chart import OrbitChart, SecondChart
from lagrange_tui.ui.plot.paths import focus_name, focus_of
from lagrange_tui.ui.plot.timeline import Timeline
from lagrange_tui.ui.session import Change, Session
from lagrange_tui.ui.session.plot_view import CENTRE, CloseUp, Focus, PlotView, Projection
from lagrange_tui.ui.tabs.orbit.sample_banner import banner_lines
from lagrange_tui.ui.widgets.dialogs import Choice, ChoiceDialog
from lagrange_tui.ui.widgets.readout import MUTED, Readout, retitle

_FURTHEST_LOCK = 0.45  # from the middle, in widths: a focus off screen is pinned at the edge
_EVENT_ROWS = 9
_SPIN_INTERVAL_S, _SPIN_DEG_S, _SPIN_TILT_DEG = 0.08, 20.0, 25.0
_FOCUS_DETAILS = {
    Focus.VESSEL: "Moves with the vessel",
    Focus.ENCOUNTER: "The fixed point of the closest approach",
    Focus.BURN: "The fixed point of the selected burn",
    Focus.TARGET: "Moves with the target",
}


class ViewBar(Bar):
    """The view's switches, and the encounter in a few words."""

    def items(self) -> list[Item]:
        view, prediction = self.session.view, self.session.prediction
        if prediction is None:
            return []
        focus = focus_name(focus_of(view, prediction), prediction)
        angles = " ".join(f"{round(angle)}°" for angle in view.turn_deg or ())
        shot = (f" {view.shot} ", "bold $text-primary") if view.shot else (" Your view ", MUTED)
        left: list[Item] = [
            (Content.assemble(shot), "view.best"),
            (
                Content.assemble((" PRJ ", MUTED), angles or view.projection.label),
                "orbit.projection",
            ),
            (Content.assemble(("  FOC ", MUTED), f"{focus} "), "orbit.focus"),
        ]
        for name, is_on, action in (
            ("LCK", view.is_locked, "lock"),
            ("CTR", view.is_centred, "centre"),
            ("SCA", view.has_one_scale, "scale"),
            ("ROT", view.is_rotating, "rotate"),
        ):
            text, style = (name, "bold reverse $text-primary") if is_on else (name.lower(), MUTED)
            left.append((Content.assemble(" ", (text, style)), f"orbit.{action}"))
        name, figure, speed, wait = outcome_words(self.session)
        for figures, ending in (
            (f"{figure}, {speed}", f" in {wait} "),
            (figure, f" in {wait} "),
            (figure, " "),
        ):
            summary = (f" {name} ", MUTED), (figures, "bold"), ending
            right: list[Item] = [(Content.assemble(*summary), "tab.encounter")]
            if width_of(left + right) <= self.size.width:
                break
        return self.spread(left, right)


class OrbitTab(PredictionTab):
    def __init__(self, session: Session, name: str) -> None:
        super().__init__(session, name)
        self._cameras: dict[Projection, Camera] = {}
        self._framing: object = None
        self._is_spinning = False

    def compose(self) -> ComposeResult:
        session = self.session
        yield Readout(partial(banner_lines, session), id="banner", classes=None)
        yield ViewBar(session)
        with Horizontal():
            yield OrbitChart(session)
            with Vertical(classes="sidebar roomy-only"):
                yield SecondChart(session)
                yield Readout(partial(moment_lines, session), id="moment")
                yield Readout(lambda width: event_lines(session, width, _EVENT_ROWS), id="events")
        yield Timeline(session)
        yield Readout(partial(moment_line, session), classes="cramped-only")

    def on_mount(self) -> None:
        self._spin = self.set_interval(_SPIN_INTERVAL_S, self._spin_on, pause=True)

    def session_changed(self, changes: Change) -> None:
        session, view = self.session, self._view
        if (
            framing := (view.focus, view.is_rotating, view.focus_place, view.close_up)
        ) != self._framing:
            self._framing = framing
            self._cameras.clear()
        for chart in (*self.every(OrbitChart), *self.every(SecondChart)):
            chart.session_changed(changes)
        self.query_one("#banner").display = session.origin.is_sample and not session.plan.burns
        self.set_class(bool(session.snapshot and session.snapshot.vessel.landing), "-landed")
        retitle(self.query_one("#events"), "Events", f"{session.key_of('cursor.events')} lists all")
        retitle(self.query_one("#moment"), moment_title(session))
        for readout in self.every(Readout):
            readout.renew()
        self.query_one(ViewBar).renew()

    @property
    def _view(self) -> PlotView:
        return self.session.view

    def _change(self, **changes: Any) -> None:
        self.session.set_view(self._view.by_hand(**changes))

    def action_projection(self) -> None:
        """From a turned view, it goes to the top one."""
        view, camera = self._view, self.chart.camera
        after = Projection.TOP if view.turn_deg else view.projection.next
        if not view.turn_deg:
            self._cameras[view.projection] = camera
        kept = self._cameras.get(after, Camera())
        self.chart.camera = replace(kept, zoom=camera.zoom) if view.has_one_scale else kept
        self._is_spinning = False
        self._change(projection=after, turn_deg=None)

    def action_spin(self) -> None:
        self._is_spinning = not self._is_spinning
        if self._is_spinning:
            self._spin.resume()
            self._change(turn_deg=self._view.turn_deg or (self._view.angles_deg[0], _SPIN_TILT_DEG))

    def _spin_on(self) -> None:
        self._is_spinning &= self.display and not self._view.shot
        if self._is_spinning:
            self.session.set_view(self._view.turned(_SPIN_DEG_S * _SPIN_INTERVAL_S, 0.0))
        else:
            self._spin.pause()

    def action_focus(self) -> None:
        pair, prediction = self.session.settings.target.pair, self.session.prediction
        details = {Focus.MAJOR: pair.major.label, Focus.MINOR: pair.minor.label} | _FOCUS_DETAILS
        choices = [Choice(focus, focus.value, details.get(focus, "")) for focus in Focus]
        current = focus_of(self._view, prediction) if prediction else None

        def accept(focus: Focus) -> None:
            self.chart.reset()
            self._change(focus=focus, close_up=None, is_steady=False)

        self.session.open(ChoiceDialog("Focus (FOC)", choices, accept, current=current))

    def action_lock(self) -> None:
        place = None if self._view.is_locked else CENTRE
        if place and (seen := self.chart.viewport):
            right, up = (
                min(max(low / (low - high) - 0.5, -_FURTHEST_LOCK), _FURTHEST_LOCK)
                for low, high in (seen.x, seen.y)
            )
            place = (right, up)
        self._change(focus_place=place, is_centred=False)

    def action_centre(self) -> None:
        wanted = not self._view.is_centred
        self._change(focus_place=CENTRE if wanted else None, is_centred=wanted)

    def action_scale(self) -> None:
        self._change(has_one_scale=not self._view.has_one_scale)

    def action_rotate(self) -> None:
        view = self._view
        close_up = view.close_up and CloseUp(
            (0.0, 0.0, 0.0), view.close_up.reach_m + math.hypot(*view.close_up.centre_m)
        )
        self._change(is_rotating=not view.is_rotating, is_steady=False, close_up=close_up)

    def action_sun(self) -> None:
        self._toggle(Body.SUN)

    def action_earth(self) -> None:
        self._toggle(Body.EARTH)

    def action_moon(self) -> None:
        self._toggle(Body.MOON)

    def _toggle(self, body: Body) -> None:
        self._change(hidden=self._view.hidden ^ {body})
        state = "hidden" if body in self._view.hidden else "shown"
        self.session.tell(f"{body.label}'s track is {state}.")


TAB = OrbitTab
