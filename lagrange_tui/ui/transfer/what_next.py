"""After an arrival: hold, go on or go home, with what each costs against the fuel on board."""

import math

from lagrange_tui.errors import NoResultError
from lagrange_tui.physics.burns import dv_available_m_s
from lagrange_tui.planning.destinations.about_body import BodyTarget
from lagrange_tui.planning.destinations.entry import Entry
from lagrange_tui.planning.station_keeping import estimate_yearly_cost_m_s
from lagrange_tui.planning.transfers import solve
from lagrange_tui.planning.transfers.flown import with_ample_fuel
from lagrange_tui.progress import Progress
from lagrange_tui.ui.session import Session
from lagrange_tui.ui.widgets.dialogs import Choice, ChoiceDialog
from lagrange_tui.units import format_speed, format_time

_HOLD, _GO_ON, _GO_HOME = "Hold", "Go on", "Go home"


def offer_what_next(session: Session) -> None:
    snapshot, vessel, settings = session.require_snapshot(), session.vessel, session.settings
    snapshot.vessel.require_in_flight()
    engine, target = snapshot.vessel.propulsion, settings.target
    aboard_m_s = dv_available_m_s(engine) if engine else math.nan

    def hold() -> str:
        yearly_m_s = estimate_yearly_cost_m_s(snapshot, target, settings.forces)
        years = aboard_m_s / max(yearly_m_s, 1e-3)
        lasting = "over 10 years" if years > 10 else f"{years:.1f} years"
        return f"about {yearly_m_s:,.1f} m/s a year" + f": fuel for {lasting}" * bool(engine)

    def home(progress: Progress) -> str:
        try:
            way = solve(
                with_ample_fuel(snapshot), Entry(), None, settings.forces, progress
            ).cheapest
        except NoResultError:
            return "no way was found within the usual limits"
        short_m_s = way.total_dv_m_s + way.allowance_m_s - aboard_m_s
        verdict = f": SHORT by {short_m_s:,.0f} m/s" if short_m_s > 0 else ": enough fuel"
        return f"{way.total_dv_m_s:,.0f} m/s and {format_time(way.flight_s)}" + verdict * bool(
            engine
        )

    def work(progress: Progress) -> list[Choice[str]]:
        staying = [] if isinstance(target, BodyTarget) else [Choice(_HOLD, _HOLD, hold())]
        going_on = Choice(_GO_ON, _GO_ON, "choose another target")
        return [*staying, going_on, Choice(_GO_HOME, _GO_HOME, home(progress))]

    def accept(choice: str) -> None:
        session.require_vessel(vessel)
        if choice == _GO_ON:
            session.perform("target.choose")
        elif choice == _GO_HOME:
            session.require_unfrozen()
            session.set_settings(session.settings.aimed_at(Entry()))
            session.perform("transfer.solve")
        else:
            session.perform("autopilot.fly")

    def show(choices: list[Choice[str]]) -> None:
        hint = (
            f"The fuel on board gives {format_speed(aboard_m_s)}."
            if engine
            else "The fuel is not known."
        )
        session.open(ChoiceDialog("What next", choices, accept, hint=hint))

    session.jobs.start("Finding the way home", work, show)
