"""The Orbit tab."""

from dataclasses import replace

from textual.app import ComposeResult
from textual.content import Content

from lagrange_tui.physics.bodies import Body
from lagrange_tui.ui.chart import Chart
from lagrange_tui.ui.chart.viewport import Camera
from lagrange_tui.ui.places.bar import Bar, Item, width_of
from lagrange_tui.ui.places.tab import PredictionTab
from lagrange_tui.ui.plot.figure import orbit_figure
from lagrange_tui.ui.plot.scene import focus_name, focus_of
from lagrange_tui.ui.session import Change, Session
from lagrange_tui.ui.session.plot_view import CENTRE, Focus, PlotView, Projection
from lagrange_tui.ui.tabs.orbit.guide import guide_lines
from lagrange_tui.ui.widgets.dialogs import Choice, ChoiceDialog
from lagrange_tui.ui.widgets.readout import MUTED, Readout
from lagrange_tui.units import format_duration, format_scaled

_FURTHEST_LOCK = 0.45  # from the middle, in widths: a focus off screen is pinned at the edge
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
        left: list[Item] = [
            (Content.assemble((" PRJ ", MUTED), view.projection.label), "orbit.projection"),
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
        encounter = prediction.trajectory.encounter
        distance = f" {format_scaled(encounter.distance_m, 'm')}"
        for part in (f"{distance} {format_scaled(encounter.speed_m_s, 'm/s')}", distance):
            summary = (" Enc.", MUTED), (part, "bold"), f" in {format_duration(encounter.time_s)} "
            right: list[Item] = [(Content.assemble(*summary), "tab.encounter")]
            if width_of(left + right) <= self.size.width:
                break
        return self.spread(left, right)


class OrbitTab(PredictionTab):
    def __init__(self, session: Session, name: str) -> None:
        super().__init__(session, name)
        self._cameras: dict[Projection, Camera] = {}
        self._target_name = ""

    def compose(self) -> ComposeResult:
        yield Readout(lambda width: guide_lines(self.session, width), id="guide", classes=None)
        yield ViewBar(self.session)
        yield Chart()

    def session_changed(self, changes: Change) -> None:
        prediction = self.session.prediction
        if prediction and prediction.settings.target.name != self._target_name:
            self._target_name = prediction.settings.target.name
            self._refit()
        is_burn_focus = self.session.view.focus is Focus.BURN
        if changes & (Change.PREDICTION | Change.VIEW) or is_burn_focus or not prediction:
            self.chart.show(lambda: orbit_figure(self.session))
        guide = self.query_one(Readout)
        guide.display = self.session.origin.is_sample
        if guide.display:
            guide.renew()
        self.query_one(ViewBar).renew()

    @property
    def _view(self) -> PlotView:
        return self.session.view

    def _refit(self) -> None:
        self._cameras.clear()
        self.chart.reset()

    def _show_anew(self, view: PlotView) -> None:
        """For a change after which the old pan would point at nothing."""
        self._cameras = {each: Camera(camera.zoom) for each, camera in self._cameras.items()}
        self.chart.camera = Camera(self.chart.camera.zoom)
        self.session.set_view(view)

    def action_projection(self) -> None:
        before, after = self._view.projection, self._view.projection.next
        self._cameras[before] = self.chart.camera
        camera = self._cameras.get(after, Camera())
        if self._view.has_one_scale:
            camera = replace(camera, zoom=self.chart.camera.zoom)
        self.chart.camera = camera
        self.session.set_view(replace(self._view, projection=after))

    def action_focus(self) -> None:
        pair, prediction = self.session.settings.target.pair, self.session.prediction
        details = {Focus.MAJOR: pair.major.label, Focus.MINOR: pair.minor.label} | _FOCUS_DETAILS

        def accept(focus: Focus) -> None:
            self._refit()
            self.session.set_view(replace(self._view, focus=focus))

        choices = [Choice(focus, focus.value, details[focus]) for focus in Focus]
        current = focus_of(self._view, prediction) if prediction else None
        self.session.open(ChoiceDialog("Focus (FOC)", choices, accept, current=current))

    def action_lock(self) -> None:
        place = None if self._view.is_locked else CENTRE
        if place and (seen := self.chart.viewport):
            right, up = (
                min(max(low / (low - high) - 0.5, -_FURTHEST_LOCK), _FURTHEST_LOCK)
                for low, high in (seen.x, seen.y)
            )
            place = (right, up)
        self._show_anew(replace(self._view, focus_place=place, is_centred=False))

    def action_centre(self) -> None:
        wanted = not self._view.is_centred
        self._show_anew(
            replace(self._view, focus_place=CENTRE if wanted else None, is_centred=wanted)
        )

    def action_scale(self) -> None:
        self.session.set_view(replace(self._view, has_one_scale=not self._view.has_one_scale))

    def action_rotate(self) -> None:
        self._show_anew(replace(self._view, is_rotating=not self._view.is_rotating))

    def action_sun(self) -> None:
        self._toggle(Body.SUN)

    def action_earth(self) -> None:
        self._toggle(Body.EARTH)

    def action_moon(self) -> None:
        self._toggle(Body.MOON)

    def _toggle(self, body: Body) -> None:
        self.session.set_view(replace(self._view, hidden=self._view.hidden ^ {body}))
        state = "hidden" if body in self._view.hidden else "shown"
        self.session.tell(f"{body.label}'s track is {state}.")


TAB = OrbitTab
