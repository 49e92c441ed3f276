"""The commands that the autopilot has sent, and what the script's status says became of them."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from lagrange_tui.bridge.commands import Abort, Align, Command, Disarm, Fire, Teleport, Wait
from lagrange_tui.bridge.link import Link
from lagrange_tui.bridge.telemetry import Activity, Outcome, Status, Telemetry
from lagrange_tui.planning.record import BurnRecord, Ending
from lagrange_tui.units import DAY_S

_MOST_REMEMBERED = 50
_DOWN_TO_1X = Wait(0.0, coast=False)


@dataclass(frozen=True)
class News:
    """What changed between two reports."""

    failure: str = ""
    refusal: str = ""
    is_restart: bool = False
    has_moved: bool = False


class Exchange:
    def __init__(self, link: Link, on_send: Callable[[int, Command], None]) -> None:
        self._link, self._on_send = link, on_send
        self._sent: dict[int, Command] = {}
        self._last_id = 0
        self._stops: deque[Command] = deque()
        """The steps of a stop that are still to be acknowledged. The first has been sent."""
        self._status: Status | None = None
        self._lit: BurnRecord | None = None

    @property
    def is_stopping(self) -> bool:
        return bool(self._stops)

    @property
    def is_awaited(self) -> bool:
        """Whether the script has still to read the last command."""
        return self._status is not None and self._status.heard_id < self._last_id

    @property
    def is_ready(self) -> bool:
        """Whether the script is holding warp down for the next command."""
        is_ready = self._status is not None and self._status.activity is Activity.READY
        return is_ready and not (self.is_awaited or self._stops)

    @property
    def is_running(self) -> bool:
        """Whether the script is at work on the last command."""
        status = self._status
        is_last = status is not None and status.task_id == self._last_id
        return bool(status and is_last and status.outcome is Outcome.RUNNING and self._own(status))

    @property
    def has_other_order(self) -> bool:
        status = self._status
        if status is None or status.activity is Activity.STOPPED or self._stops:
            return False
        return status.outcome is Outcome.RUNNING and self._own(status) is None

    def order(self, command: Command) -> int | None:
        """Sends it and returns its id, unless it is the standing order. None overtakes a stop."""
        is_standing = self.is_awaited or self.is_running
        if self._stops or (is_standing and self._sent.get(self._last_id) == command):
            return None
        self._send(command)
        return self._last_id

    def stop(self, command: Abort | Disarm) -> None:
        """It is sent until the script acknowledges it."""
        status = self._status
        if self._stops and isinstance(self._stops[0], Abort) and isinstance(command, Disarm):
            return
        steps: list[Command] = [command]
        if status and status.is_outdated:
            # Those scripts know no disarm, and an abort leaves warp wherever it is.
            steps = [Abort(), _DOWN_TO_1X, Abort()]
            if isinstance(command, Disarm) and self.is_running and status.action == Align.action:
                steps = [_DOWN_TO_1X]  # an abort would close the pilot's own throttle
        self._send(steps[0])
        self._stops = deque(() if status and status.activity is Activity.STOPPED else steps)

    def hear(self, status: Status) -> News:
        before, self._status = self._status, status
        if before and status.session != before.session:
            self._sent, self._last_id, self._stops = {}, 0, deque()
            return News("The script was started again.", is_restart=True)
        own = self._own(status)
        self._follow_stop(status)
        if before is None:
            return News()
        has_ended, failure = _progress(status) != _progress(before), ""
        is_own_stop = isinstance(own, Abort | Disarm)
        if status.activity is Activity.STOPPED and before.activity is not Activity.STOPPED:
            failure = "The script was stopped."
        elif status.vessel != before.vessel:
            failure = "The focus moved to another vessel."
        elif has_ended and status.outcome is Outcome.FAILED and not is_own_stop:
            failure = status.reason
        elif status.stops != before.stops and not is_own_stop:
            failure = status.reason or "Another console disarmed it."
        # A change that comes as the engine lights is refused, and the burn goes on as it was.
        is_answer = status.heard_id == self._last_id != before.heard_id and not status.is_lit
        return News(
            failure,
            refusal=status.refusal if is_answer and not self._stops else "",
            has_moved=has_ended and status.outcome is Outcome.DONE and isinstance(own, Teleport),
        )

    def last_burn(self, report: Telemetry) -> BurnRecord | None:
        """Outdated scripts keep no record, so it is pieced together from their task."""
        status = report.status
        if not status.is_outdated:
            return report.last_burn
        fire = self._fire_at(status.ignition_mjd)
        if fire is None or status.dv_gained_m_s is None:
            return None
        ending = Ending.DONE if status.outcome is Outcome.DONE else Ending.CUT
        lit = self._lit if self._lit and self._lit.burn_id == fire.burn_name else None
        self._lit = BurnRecord(
            lit.vessel if lit else report.snapshot.vessel.name,
            fire.burn_name,
            lit.lit_mjd if lit else min(fire.ignition_mjd, report.snapshot.mjd),
            fire.ignition_mjd + fire.duration_s / DAY_S,
            Ending.LIT if status.is_lit else ending,
            status.dv_gained_m_s,
            status.dv_left_m_s or 0.0,
        )
        return self._lit

    def _fire_at(self, ignition_mjd: float | None) -> Fire | None:
        fires = (each for each in reversed(self._sent.values()) if isinstance(each, Fire))
        return next((fire for fire in fires if fire.ignition_mjd == ignition_mjd), None)

    def _own(self, status: Status) -> Command | None:
        """The script's last task, if it is ours. Two consoles may give one id."""
        command = self._sent.get(status.task_id)
        if command is None or isinstance(command, Abort | Disarm):
            return command if status.outcome is not Outcome.RUNNING else None
        ignition_mjd = command.ignition_mjd if isinstance(command, Align) else None
        is_same = (command.action, ignition_mjd) == (status.action, status.ignition_mjd)
        return command if is_same else None

    def _follow_stop(self, status: Status) -> None:
        if status.activity is Activity.STOPPED:
            self._stops.clear()
        if not self._stops or status.heard_id < self._last_id:
            return
        if isinstance(self._stops[0], Wait) or isinstance(self._own(status), Abort | Disarm):
            self._stops.popleft()
        if self._stops:
            self._send(self._stops[0])

    def _send(self, command: Command) -> None:
        self._last_id = self._link.send(command)
        self._sent[self._last_id] = command
        if len(self._sent) > _MOST_REMEMBERED:
            task_id = self._status and self._status.task_id
            del self._sent[next(number for number in self._sent if number != task_id)]
        self._on_send(self._last_id, command)


def _progress(status: Status) -> tuple[int, Outcome, str]:
    return status.task_id, status.outcome, status.reason
