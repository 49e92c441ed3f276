"""The plan's burns, and the facts of the selected one."""

from textual import events
from textual.content import Content

from lagrange_tui.physics.burns import Burn, FlownBurn
from lagrange_tui.physics.timescales import format_date
from lagrange_tui.planning.record import Ending
from lagrange_tui.ui.session import Session
from lagrange_tui.ui.widgets.readout import MUTED, Fact, Readout


def burn_facts(session: Session, burn: Burn) -> list[Fact]:
    """Always as many, so that the panel holds still."""
    snapshot, flown = session.snapshot, _flown(session, burn)
    time_s = snapshot.seconds_to(burn.mjd) if snapshot else 0.0
    countdown: Fact = ("Burn point", f"in {session.numbers.time(time_s)}")
    if reason := why_not_flown(session, burn):
        countdown = ("Burn point", f"{session.numbers.time(time_s)}: {reason}", "$text-warning")
    duration: Fact = ("Duration", "-")
    fuel: Fact = ("Fuel", "-")
    propulsion = snapshot.vessel.propulsion if snapshot else None
    if propulsion is None:
        duration = ("Duration", "impulse: thrust unknown")
    elif flown:
        duration = ("Duration", session.numbers.time(flown.duration_s))
        fuel = ("Fuel", f"{flown.fuel_kg:,.1f} of {propulsion.fuel_kg:,.0f} kg")
        if flown.is_short_of_fuel:
            fuel = ("Fuel", f"only for {flown.delivered_m_s:,.1f} m/s", "bold $text-error")
    date = ("Date (TDB)", format_date(burn.mjd) if snapshot else "-")
    return [countdown, date, ("Axes", burn.frame.label), duration, fuel]


def why_not_flown(session: Session, burn: Burn) -> str:
    snapshot, prediction = session.snapshot, session.prediction
    time_s = snapshot.seconds_to(burn.mjd) if snapshot else 0.0
    if record := session.flown(burn):
        if record.ending is Ending.DONE:
            return "flown"
        return "burning" if session.is_frozen else f"cut at {record.gained_m_s:,.0f} m/s"
    if time_s < 0:
        return "past"
    if time_s > session.settings.range_s + 1.0:
        return "beyond RNG"
    path = prediction.planned if prediction else None
    return "after impact" if path and path.impact and time_s > path.track.end_s else ""


def _flown(session: Session, burn: Burn) -> FlownBurn | None:
    """From the last prediction, which may be a key press behind."""
    if not (session.prediction and session.snapshot) or why_not_flown(session, burn):
        return None
    return next((f for f in session.prediction.trajectory.burns if f.burn.id == burn.id), None)


class BurnList(Readout):
    def __init__(self, session: Session) -> None:
        super().__init__(self._burn_lines, "Burns")
        self._session = session

    @property
    def _first(self) -> int:
        """The top row, which keeps the selected burn in view."""
        room = max(self.size.height, 1)
        last_start = len(self._session.plan.burns) - room
        return max(min(self._session.draft.selected - room // 2, last_start), 0)

    def _burn_lines(self, width: int) -> list[Content]:
        session = self._session
        if not session.plan.burns or session.snapshot is None:
            return [Content.styled("None yet. Change a value to add one.", MUTED)]
        lines = []
        for index, burn in list(enumerate(session.plan.burns))[self._first :][:100]:
            is_selected = index == session.draft.selected
            delay = session.numbers.time(session.snapshot.seconds_to(burn.mjd))
            start = f"{'>' if is_selected else ' '} {index + 1:<2} "
            start += why_not_flown(session, burn) or f"in {delay}"
            text = start + session.numbers.speed(burn.total_m_s).rjust(width - len(start))
            lines.append(Content.styled(text, "bold $highlight" if is_selected else ""))
        return lines

    def on_click(self, event: events.Click) -> None:
        if (offset := event.get_content_offset(self)) is not None:
            self._session.select_burn(self._first + offset.y)
