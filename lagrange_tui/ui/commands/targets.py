"""TGT and FRM."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.points import POINTS
from lagrange_tui.physics.targets import Target, VesselTarget
from lagrange_tui.planning.plan import Plan
from lagrange_tui.planning.retiming import on_axes_of
from lagrange_tui.ui.actions import Action
from lagrange_tui.ui.dialogs import Choice, ChoiceDialog

if TYPE_CHECKING:
    from lagrange_tui.ui.app import ConsoleApp

_PLACES = (
    "between the two",
    "beyond {minor}",
    "on the far side of {major}",
    "60° ahead of {minor}",
    "60° behind {minor}",
)
_FURTHER_CHOICES = {
    "orbits.choose": ("Halo…", "Halo and other periodic orbits"),
    "autopilot.put_me_there": ("PMT", "Put me there: move the vessel to the target"),
}


def choose_target(app: "ConsoleApp") -> None:
    session, shown = app.session, app.session.vessel
    choices: list[Choice[Target | Action]] = []
    for point in POINTS.values():
        minor = Body.EARTH if point.pair.minor is Body.EMB else point.pair.minor
        place = _PLACES[point.number - 1].format(major=point.pair.major.noun, minor=minor.noun)
        choices.append(Choice(point, point.name, f"{point.title}, {place}"))
    for name, texts in _FURTHER_CHOICES.items():
        if (action := app.actions.find(name)) and app.allows(action):
            choices.append(Choice(action, *texts))
    for vessel in session.snapshot.others if session.snapshot else ():
        choices.append(
            Choice(VesselTarget(vessel.name), vessel.name, f"Vessel {vessel.class_name}")
        )

    def accept(choice: Target | Action) -> None:
        if isinstance(choice, Action):
            app.call_later(app.perform, choice)
        else:
            session.require_vessel(shown)
            session.require_unfrozen()
            session.set_settings(session.settings.aimed_at(choice))

    app.push_screen(ChoiceDialog("Target (TGT)", choices, accept, current=session.settings.target))


def choose_frame(app: "ConsoleApp") -> None:
    app.push_screen(
        ChoiceDialog(
            "Frame (FRM)",
            [Choice(body, body.label) for body in Body],
            partial(_set_frame, app),
            current=app.session.settings.frame,
            hint="Prograde, outward and plane change are taken about this body. Burns are put on "
            "the new axes, so the path stays as it is.",
        )
    )


def _set_frame(app: "ConsoleApp", frame: Body) -> None:
    session = app.session
    session.require_unfrozen()
    plan, snapshot, settings = session.plan, session.snapshot, session.settings
    if not plan.burns or snapshot is None:
        session.set_settings(replace(settings, frame=frame))
        return

    def done(turned: Plan) -> None:
        if session.plan is plan:
            session.edit_plan(turned, settings=replace(session.settings, frame=frame))
        else:  # it was edited meanwhile
            _set_frame(app, frame)

    app.jobs.start("Changing the axes", lambda _: on_axes_of(frame, snapshot, plan, settings), done)
