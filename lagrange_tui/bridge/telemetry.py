"""What the Lua scripts report besides the snapshot: the attitude and the autopilot's status."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from lagrange_tui.errors import InputError
from lagrange_tui.formats.reading import Reading, Sections
from lagrange_tui.physics.arrays import Vector, as_vector
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.planning.record import BurnRecord, Ending
from lagrange_tui.text import printable

PROTOCOL = 2

# These go back into commands, so nothing else may pass.
_WORD = re.compile(r"[A-Za-z0-9%._-]{0,1000}")


class Activity(StrEnum):
    IDLE = "idle"
    READY = "ready"
    """Keeping time warp down until the console's next command."""
    WAITING = "waiting"
    TURNING = "turning"
    ALIGNED = "aligned"
    DRIFTING = "drifting"
    BURNING = "burning"
    TRIMMING = "trimming"
    MOVING = "moving"
    STOPPED = "stopped"


class Outcome(StrEnum):
    NONE = "none"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"


@dataclass(frozen=True)
class Attitude:
    """Where the main engine pushes and where the vessel's top is, on ecliptic axes."""

    nose: Vector
    top: Vector
    rates_rad_s: Vector
    """Pitch up, yaw left and bank right."""


@dataclass(frozen=True)
class Status:
    session: str
    """Differs at each start of the script."""
    sequence: int
    vessel: str
    """The vessel's name as commands must give it."""
    activity: Activity
    heard_id: int
    """The last command read. `refusal` says why it was not taken, if it was not."""
    refusal: str
    task_id: int
    """The last command taken, to which the next six belong."""
    action: str
    outcome: Outcome
    reason: str
    ignition_mjd: float | None
    dv_left_m_s: float | None
    dv_gained_m_s: float | None
    """None until the burn is lit."""
    turn_s: float
    """How long the worst turn would take."""
    jets_m_s2: float
    """The translation jets' push in their weakest direction."""
    jet_fuel_kg: float
    pilot_warp: float
    protocol: int
    stops: int
    """Counts the failures, aborts and disarms. A command from before the last one is refused."""
    safe_warp: float | None
    """Above this, Orbiter may drop the lesser forces."""
    most_throttle: float
    """Below 1 where the jets could not hold an engine that is off centre."""
    is_on_off: bool
    """Whether the main engine has been seen to know no part throttle."""
    notices: int
    notice: str
    """The last thing that the script put right by itself. `notices` counts them."""

    @property
    def is_outdated(self) -> bool:
        return self.protocol < PROTOCOL

    @property
    def is_lit(self) -> bool:
        return self.activity in (Activity.BURNING, Activity.TRIMMING)


@dataclass(frozen=True, eq=False)
class Telemetry:
    """One report of the continuous script."""

    snapshot: Snapshot
    attitude: Attitude | None
    status: Status
    last_burn: BurnRecord | None = None


def read_attitude(sections: Sections) -> Attitude | None:
    """None where the file has no usable attitude."""
    try:
        entries = sections["attitude"]
        return Attitude(*(_vector(entries[key]) for key in ("nose", "top", "rates_rad_s")))
    except (KeyError, ValueError):
        return None


def read_telemetry(reading: Reading) -> Telemetry:
    try:
        status = _status(reading.sections["autopilot"])
        burn = _burn(entries) if (entries := reading.sections.get("last burn")) else None
    except (KeyError, ValueError) as error:
        raise InputError(
            f"The autopilot's status cannot be read ({printable(str(error))[:60]}).",
            fix="Run `lagrange-tui install-lua` for scripts that match, and start them again.",
        ) from error
    return Telemetry(reading.snapshot, read_attitude(reading.sections), status, burn)


def _status(entries: Mapping[str, str]) -> Status:
    def optional(key: str) -> float | None:
        return _number(entries[key]) if key in entries else None

    return Status(
        session=_word(entries["session"]),
        sequence=int(entries["sequence"]),
        vessel=_word(entries.get("vessel", "")),
        activity=Activity(entries["state"]),
        heard_id=int(entries["heard_id"]),
        refusal=printable(entries.get("refusal", "")),
        task_id=int(entries["task_id"]),
        action=printable(entries.get("action", "")),
        outcome=Outcome(entries["outcome"]),
        reason=printable(entries.get("reason", "")),
        ignition_mjd=optional("ignition_mjd"),
        dv_left_m_s=optional("dv_left_m_s"),
        dv_gained_m_s=optional("dv_gained_m_s"),
        turn_s=_number(entries["turn_s"]),
        jets_m_s2=_number(entries["jets_m_s2"]),
        jet_fuel_kg=_number(entries["jet_fuel_kg"]),
        pilot_warp=_number(entries["pilot_warp"]),
        protocol=int(entries.get("protocol", 1)),
        stops=int(entries.get("stops", 0)),
        safe_warp=optional("safe_warp"),
        most_throttle=optional("most_throttle") or 1.0,
        is_on_off="on_off_engine" in entries,
        notices=int(entries.get("notices", 0)),
        notice=printable(entries.get("notice", "")),
    )


def _burn(entries: Mapping[str, str]) -> BurnRecord:
    return BurnRecord(
        printable(entries.get("vessel", "")),
        _word(entries["name"]),
        _number(entries["lit_mjd"]),
        _number(entries["end_mjd"]),
        Ending(entries["progress"]),
        _number(entries["dv_gained_m_s"]),
        _number(entries["dv_left_m_s"]),
    )


def _word(text: str) -> str:
    if not _WORD.fullmatch(text):
        raise ValueError(text)
    return text


def _number(text: str) -> float:
    if not math.isfinite(value := float(text)):
        raise ValueError(text)
    return value


def _vector(text: str) -> Vector:
    return as_vector([_number(cell) for cell in text.split()])
