"""What the console can ask of the Lua autopilot, and the text of the command file."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from lagrange_tui.physics.arrays import Vector
from lagrange_tui.units import DAY_S

VERSION = 1
_NEVER_MJD = 1e9
_LONGEST_TEXT = 1000
_LEAST_LATENESS_S = 10.0
_LATENESS_SHARE = 0.1  # of a burn's duration
# A target's acceleration changes too little in this time to move it by a metre.
_TELEPORT_LIFE_S = 30.0


@dataclass(frozen=True)
class Abort:
    """Cut all thrust, the pilot's own included."""

    action: ClassVar[str] = "abort"
    expires_mjd: ClassVar[float] = _NEVER_MJD


@dataclass(frozen=True)
class Disarm:
    """Drop the task and its thrust, and bring time warp to 1x."""

    reason: str = ""
    """For Orbiter's screen."""
    action: ClassVar[str] = "disarm"
    expires_mjd: ClassVar[float] = _NEVER_MJD


@dataclass(frozen=True)
class Wait:
    """Bring time warp down at a date, and keep it down until the next command."""

    until_mjd: float
    coast: bool = True
    """Whether a throttle that is open is closed."""
    action: ClassVar[str] = "wait"
    expires_mjd: ClassVar[float] = _NEVER_MJD


@dataclass(frozen=True)
class Align:
    """Point along a burn, and leave the throttle to the pilot. Vectors are on ecliptic axes."""

    dv_m_s: Vector
    top: Vector
    ignition_mjd: float
    duration_s: float
    action: ClassVar[str] = "align"

    @property
    def expires_mjd(self) -> float:
        return self.ignition_mjd + (self.duration_s + _LEAST_LATENESS_S) / DAY_S


@dataclass(frozen=True)
class Fire(Align):
    """Make the burn, by the main engine or in any attitude by the translation jets."""

    engine: Literal["main", "jets"]
    burn_name: str
    """The script lights each name once."""
    afterwards: Literal["resume", "wait"] = "wait"
    may_miss: bool = False
    """Whether, if its time is skipped, the script waits for another order and does not fail."""
    action: ClassVar[str] = "burn"

    @property
    def expires_mjd(self) -> float:
        lateness_s = max(_LEAST_LATENESS_S, _LATENESS_SHARE * self.duration_s)
        return self.ignition_mjd + lateness_s / DAY_S


@dataclass(frozen=True)
class Teleport:
    """Put the vessel on a path, given relative to Earth at `epoch_mjd`."""

    epoch_mjd: float
    position_m: Vector
    velocity_m_s: Vector
    acceleration_m_s2: Vector
    action: ClassVar[str] = "teleport"

    @property
    def expires_mjd(self) -> float:
        return self.epoch_mjd + _TELEPORT_LIFE_S / DAY_S


Command = Abort | Disarm | Wait | Align | Fire | Teleport


def command_text(command: Command, number: int, session: str, vessel: str, stops: int) -> str:
    """`session`, `vessel` and `stops` are as the script's own status last gave them."""
    entries: dict[str, object] = {
        "version": VERSION,
        "id": number,
        "session": session,
        "vessel": vessel,
        "stops": stops,
        "action": command.action,
        "expires_mjd": command.expires_mjd,
    }
    lines = [f"{key} = {_written(value)}" for key, value in (entries | vars(command)).items()]
    return "\n".join(["-- lagrange-tui command", *lines, "-- End", ""])


def describe(command: Command) -> str:
    """On one line, for the flight log."""
    values = (f"{key} = {_written(value)}" for key, value in vars(command).items())
    return "; ".join([command.action, *values])


def _written(value: object) -> str:
    if isinstance(value, tuple):
        return " ".join(map(str, value))
    if isinstance(value, str):  # a reason may hold a vessel's name, which must not start a line
        return "".join(each if " " <= each <= "~" else "?" for each in value[:_LONGEST_TEXT])
    return str(int(value) if isinstance(value, bool) else value)
