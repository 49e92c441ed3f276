"""Correct, refine and match: each runs in the background, and lands as one step of undo."""

from collections.abc import Callable
from dataclasses import replace

from lagrange_tui.errors import InputError, NoResultError
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.settings import Engine, Settings
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.planning.plan import Plan
from lagrange_tui.planning.transfers import correct, match_velocity, refine_burn
from lagrange_tui.ui.session import Session
from lagrange_tui.units import format_time

_Adjust = Callable[[Snapshot, Plan, Settings], tuple[Plan, int, str]]
"""Gives the new plan, the burn to select, and what to tell the pilot."""


def correct_course(session: Session) -> None:
    def adjust(snapshot: Snapshot, plan: Plan, settings: Settings) -> tuple[Plan, int, str]:
        if plan.arrival_mjd is None:
            raise InputError(
                "The plan has no arrival to restore.",
                fix=f"Solve for one ({session.key_of('transfer.solve')}), or match velocity at the"
                f" encounter ({session.key_of('transfer.match')}).",
            )
        transfer = correct(snapshot, plan, settings.target, settings.forces)
        if not transfer.burns:
            return transfer.plan, 0, "No burn is needed."
        first = transfer.burns[0]
        words = "No extra burn is needed: the burns to come are retuned."
        if len(transfer.plan.burns) > len(plan.burns):
            wait = format_time(first.time_s)
            words = f"Added a correction of {first.burn.total_m_s:,.3f} m/s in {wait}."
        return transfer.plan, transfer.plan.burns.index(first.burn), words

    _run(session, "Correcting", adjust)


def refine_selected(session: Session) -> None:
    if (burn := session.selected_burn) is None:
        raise InputError("There is no burn to refine.", fix="Add one, or solve for a transfer.")
    if session.flown(burn):
        raise InputError("That burn has been flown.", fix="Select one that is still to come.")
    index = [each.id for each in session.unflown_plan.burns].index(burn.id)

    def adjust(snapshot: Snapshot, plan: Plan, settings: Settings) -> tuple[Plan, int, str]:
        mjd = plan.arrival_mjd if plan.target == settings.target.name else None
        if mjd != plan.burns[-1].mjd:
            mjd = _encounter_mjd(snapshot, plan, settings)
        assert mjd is not None
        refined = refine_burn(snapshot, plan, index, settings.target, mjd, settings.forces)
        return (
            refined,
            index,
            f"Refined burn {index + 1}: {refined.burns[index].total_m_s:,.3f} m/s.",
        )

    _run(session, "Refining", adjust)


def match_at_encounter(session: Session) -> None:
    def adjust(snapshot: Snapshot, plan: Plan, settings: Settings) -> tuple[Plan, int, str]:
        mjd = _encounter_mjd(snapshot, plan, settings)
        matched = match_velocity(snapshot, plan, settings.target, mjd, settings.forces)
        index = max(i for i, b in enumerate(matched.burns) if b.mjd == matched.arrival_mjd)
        size_m_s = matched.burns[index].total_m_s
        return matched, index, f"Added {size_m_s:,.3f} m/s to match velocity at the encounter."

    _run(session, "Matching", adjust)


def _encounter_mjd(snapshot: Snapshot, plan: Plan, settings: Settings) -> float:
    return predict(snapshot, plan.burns, settings).trajectory.encounter.mjd


def _run(session: Session, title: str, adjust: _Adjust) -> None:
    session.require_unfrozen()
    snapshot, plan, vessel = session.require_snapshot(), session.unflown_plan, session.vessel
    # The solver works to a metre, which S4I's own error would hide.
    settings = replace(session.settings, engine=Engine.ADAPTIVE)

    def apply(result: tuple[Plan, int, str]) -> None:
        session.require_vessel(vessel)
        if session.unflown_plan != plan or session.settings.target != settings.target:
            raise NoResultError("The plan changed meanwhile, so it is left as it is. Try again.")
        adjusted, selected, words = result
        if session.settings.engine is not Engine.ADAPTIVE:
            words += " The engine is now the adaptive one."
        exact = replace(session.settings, engine=Engine.ADAPTIVE)
        session.edit_plan(adjusted, settings=exact, armed=True, selected=selected)
        session.tell(words)

    session.jobs.start(title, lambda _: adjust(snapshot, plan, settings), apply)
