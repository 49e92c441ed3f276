"""Moves a burn along its orbit. That needs the path, so it is a job."""

from dataclasses import dataclass

from lagrange_tui.errors import LagrangeError
from lagrange_tui.physics.burns import Burn
from lagrange_tui.planning import retiming
from lagrange_tui.ui.session import Job, Session, Shown
from lagrange_tui.ui.tabs.plan.editor import BurnEditor


@dataclass
class _Move:
    burn_id: str
    orbits: int | None
    """None is to the next apsis."""


class Moves:
    """Keys can be quicker than the work, so each move waits for the one before."""

    def __init__(self, session: Session, editor: BurnEditor) -> None:
        self._session, self._editor = session, editor
        self._waiting: list[_Move] = []
        self._job: Job | None = None

    def ask(self, orbits: int | None) -> None:
        session = self._session
        session.require_unfrozen()
        if self._job and self._job.is_cancelled:
            self._waiting.clear()
        if not session.plan.burns:
            self._editor.put(self._editor.burn, "orbit")
        burn_id, last = self._editor.burn.id, self._waiting[-1] if self._waiting[1:] else None
        if last and last.burn_id == burn_id and last.orbits is not None and orbits:
            last.orbits += orbits  # a held key builds no backlog
        else:
            self._waiting.append(_Move(burn_id, orbits))
        if len(self._waiting) == 1:
            self._start()

    def _start(self) -> None:
        session = self._session
        snapshot, plan, settings = session.require_snapshot(), session.plan, session.settings
        ids = [burn.id for burn in plan.burns]
        self._waiting = [move for move in self._waiting if move.burn_id in ids]
        if not self._waiting:
            return
        index, orbits = ids.index(self._waiting[0].burn_id), self._waiting[0].orbits

        def work(_: object) -> tuple[Burn, str]:
            if orbits is None:
                return retiming.moved_to_next_apsis(snapshot, plan, index, settings)
            return retiming.moved_by_orbits(snapshot, plan, index, settings, orbits), ""

        def done(result: tuple[Burn, str]) -> None:
            burn, apsis = result
            if session.plan is plan:  # else it was edited meanwhile, and the move is made anew
                later, self._waiting = self._waiting[1:], []  # a refusal drops them all
                self._editor.put(burn, "" if apsis else "orbit")
                self._waiting = later
                if apsis:
                    session.tell(f"The burn is at {apsis}.")
            self._start()

        def failed(error: LagrangeError) -> None:
            self._waiting.clear()
            session.report(error)

        self._job = session.jobs.start(
            "Moving the burn", work, done, failed=failed, shown=Shown.IF_SLOW
        )
