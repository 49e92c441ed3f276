"""TGT and FRM."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.points import POINTS
from lagrange_tui.physics.targets import Target, VesselTarget
from lagrange_tui.planning.orbits.free_paths import FREE_PATHS, free_path_advice
from lagrange_tui.planning.orbits.target import NAMED_ORBITS, OrbitTarget
from lagrange_tui.planning.plan import Plan
from lagrange_tui.planning.retiming import on_axes_of
from lagrange_tui.ui.commands import places
from lagrange_tui.ui.session import Session
from lagrange_tui.ui.widgets.dialogs import Choice, ChoiceDialog

_PLACES = (
    "between the two",
    "beyond {minor}",
    "on the far side of {major}",
    "60° ahead of {minor}",
    "60° behind {minor}",
)
_FORMS: dict[str, tuple[str, Callable[[Session, Callable[[Target], None]], None]]] = {
    "Moon…": ("An orbit about the Moon", partial(places.ask_orbit, Body.MOON)),
    "Earth…": ("An orbit about Earth", partial(places.ask_orbit, Body.EARTH)),
    "Entry…": ("Home, into Earth's air", places.ask_entry),
    "Free return…": ("Round the Moon and home, with one burn", places.ask_free_return),
}
_FURTHER_CHOICES = {
    "orbits.choose": ("Halo…", "Halo and other periodic orbits"),
    "autopilot.put_me_there": ("PMT", "Put me there: move the vessel to the target"),
}


def choose_target(session: Session) -> None:
    shown = session.vessel
    choices: list[Choice[Target | str]] = []
    for point in POINTS.values():
        minor = Body.EARTH if point.pair.minor is Body.EMB else point.pair.minor
        place = _PLACES[point.number - 1].format(major=point.pair.major.noun, minor=minor.noun)
        choices.append(Choice(point, point.name, f"{point.title}, {place}"))
    choices += [
        Choice(free, free.name, f"Near {free.point.name} with no burns")
        for free in FREE_PATHS.values()
    ]
    choices += [Choice(orbit, name, orbit.title) for name, orbit in NAMED_ORBITS.items()]
    choices += [Choice(name, name, detail) for name, (detail, _) in _FORMS.items()]
    choices += [Choice(action_id, *texts) for action_id, texts in _FURTHER_CHOICES.items()]
    for vessel in session.snapshot.others if session.snapshot else ():
        choices.append(
            Choice(VesselTarget(vessel.name), vessel.name, f"Vessel {vessel.class_name}")
        )

    def aim(target: Target) -> None:
        session.require_vessel(shown)
        session.require_unfrozen()
        session.set_settings(session.settings.aimed_at(target))

    def accept(choice: Target | str) -> None:
        if isinstance(choice, str) and choice in _FORMS:
            _FORMS[choice][1](session, aim)
        elif isinstance(choice, str):
            session.perform(choice)
        elif isinstance(choice, OrbitTarget):
            session.require_vessel(shown)
            aim_at_orbit(session, lambda: choice)
        elif advice := free_path_advice(choice):
            free = FREE_PATHS[f"{choice.name}-FREE"]
            both: list[Choice[Target]] = [
                Choice(choice, choice.name, "The point itself"),
                Choice(free, free.name, "Within 40,000 km of it"),
            ]
            session.open(ChoiceDialog(choice.title, both, aim, hint=advice))
        else:
            aim(choice)

    session.open(ChoiceDialog("Target (TGT)", choices, accept, current=session.settings.target))


def aim_at_orbit(session: Session, find: Callable[[], OrbitTarget]) -> None:
    """Makes it the target once its path is known, so that the old one shows until then."""
    session.require_unfrozen()
    snapshot, forces, vessel = session.require_snapshot(), session.settings.forces, session.vessel

    def solve() -> tuple[OrbitTarget, str]:
        dynamics = Dynamics(snapshot, 0.0, forces)
        target = find()
        target.track(dynamics)
        return target, target.upkeep_warning(dynamics)

    def done(result: tuple[OrbitTarget, str]) -> None:
        target, warning = result
        session.require_vessel(vessel)
        session.require_unfrozen()
        session.set_settings(session.settings.aimed_at(target))
        if warning:
            session.tell(warning)

    session.jobs.start("Finding the reference path", lambda _: solve(), done)


def choose_frame(session: Session) -> None:
    session.open(
        ChoiceDialog(
            "Frame (FRM)",
            [Choice(body, body.label) for body in Body],
            partial(_set_frame, session),
            current=session.settings.frame,
            hint="Prograde, outward and plane change are taken about this body. Burns are put on "
            "the new axes, so the path stays as it is.",
        )
    )


def _set_frame(session: Session, frame: Body) -> None:
    session.require_unfrozen()
    plan, snapshot, settings = session.plan, session.snapshot, session.settings
    if not plan.burns or snapshot is None:
        session.set_settings(replace(settings, frame=frame))
        return

    def done(turned: Plan) -> None:
        if session.plan is plan:
            session.edit_plan(turned, settings=replace(session.settings, frame=frame))
        else:  # it was edited meanwhile
            _set_frame(session, frame)

    session.jobs.start(
        "Changing the axes", lambda _: on_axes_of(frame, snapshot, plan, settings), done
    )
