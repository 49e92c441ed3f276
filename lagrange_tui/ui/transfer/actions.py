"""The solver's rows of the action table."""

from lagrange_tui.ui.places.actions import FLIGHT_TABS, Action
from lagrange_tui.ui.session import Session


def _solve(session: Session) -> None:
    from lagrange_tui.ui.transfer.dialog import SolverDialog
    from lagrange_tui.ui.transfer.windows import choose_window

    session.require_unfrozen()
    if session.require_snapshot().vessel.landing:
        choose_window(session)
    else:
        session.open(SolverDialog(session))


def _what_next(session: Session) -> None:
    from lagrange_tui.ui.transfer.what_next import offer_what_next

    offer_what_next(session)


def _correct(session: Session) -> None:
    from lagrange_tui.ui.transfer.adjustments import correct_course

    correct_course(session)


def _refine(session: Session) -> None:
    from lagrange_tui.ui.transfer.adjustments import refine_selected

    refine_selected(session)


def _match(session: Session) -> None:
    from lagrange_tui.ui.transfer.adjustments import match_at_encounter

    match_at_encounter(session)


ACTIONS = (
    Action("transfer.solve", "s", "Solve", "Find a transfer, or a landed vessel's launch windows",
           _solve, FLIGHT_TABS, footer=80),
    Action("transfer.next", "N", "Next", "What next: hold, go on or go home",
           _what_next, FLIGHT_TABS),
    Action("transfer.correct", "c", "Correct", "Find the mid-course burn that restores the arrival",
           _correct, ("plan",), footer=45),
    Action("transfer.refine", "r", "Refine", "Tune the selected burn alone to hit the target",
           _refine, ("plan",), footer=44),
    Action("transfer.match", "e", "Match", "Add the burn that matches velocity at the encounter",
           _match, ("plan",), footer=43),
    Action("solver.previous", "up", "Select", "Select the transfer above", footer=50),
    Action("solver.next", "down", "Select", "Select the transfer below", footer=50),
    Action("solver.cheapest", "home", "Cheapest", "Select the cheapest transfer"),
    Action("solver.accept", "enter", "Accept", "Make the selected transfer the plan", footer=40),
    Action("solver.limits", "l", "Limits", "Set the limits of the search, and search again",
           footer=30),
    Action("solver.earlier", "shift+left left", "Map", "Move the cursor to an earlier departure",
           footer=20),
    Action("solver.longer", "shift+up", "Map", "Move the cursor to a longer flight", footer=20),
    Action("solver.shorter", "shift+down", "Map", "Move the cursor to a shorter flight", footer=20),
    Action("solver.later", "shift+right right", "Map", "Move the cursor to a later departure",
           footer=20),
    Action("solver.take", "space", "Add", "Add the transfer under the cursor to the list"),
    Action("solver.close", "escape", "Cancel", "Close the solver, and keep the plan as it is"),
)  # fmt: skip
