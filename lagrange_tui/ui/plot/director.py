"""Chooses the view for each new target, route or hold, and leaves a pilot's own view alone."""

from dataclasses import replace

from lagrange_tui.ui.plot.shots import best_shots
from lagrange_tui.ui.session import Change, Session
from lagrange_tui.ui.session.plot_view import PlotView


def shots_of(session: Session) -> list[PlotView]:
    prediction, outline = session.require_prediction(), session.outline
    assert outline is not None
    shots = best_shots(prediction, outline, is_holding=session.hold is not None)
    return [replace(shot, hidden=session.view.hidden) for shot in shots]


def next_shot(session: Session) -> None:
    """The best one, if the pilot had taken over."""
    shots = shots_of(session)
    names = [shot.shot for shot in shots]
    index = names.index(session.view.shot) + 1 if session.view.shot in names else 0
    session.set_view(shots[index % len(shots)])


class Director:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._subject: object = None
        self._burn_ids: set[str] = set()
        session.subscribe(self._session_changed)

    def _session_changed(self, changes: Change) -> None:
        session, prediction = self._session, self._session.prediction
        if prediction is None or not changes & (Change.PREDICTION | Change.VIEW):
            return
        names = prediction.snapshot.vessel.name, prediction.settings.target.name
        subject = (*names, session.hold is not None)
        burn_ids = {flown.burn.id for flown in prediction.trajectory.burns}
        is_new_route = session.plan.arrival_mjd and burn_ids and not burn_ids & self._burn_ids
        has_other_path = session.view.shot and bool(burn_ids) != bool(self._burn_ids)
        is_due = subject != self._subject or is_new_route or has_other_path
        self._subject, self._burn_ids = subject, burn_ids
        if is_due:
            session.set_view(shots_of(session)[0])
