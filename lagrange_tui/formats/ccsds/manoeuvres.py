"""An OPM's manoeuvres, turned from their own axes to a plan's."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from lagrange_tui.errors import InputError
from lagrange_tui.formats.ccsds.fields import FRAMES, M_S, Fields
from lagrange_tui.formats.recorded_path import Fix
from lagrange_tui.formats.tables.basis import Basis, body_states
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.ephemeris.jpl import snapshot_at
from lagrange_tui.physics.frames import burn_axes, rotating_axes
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.reference_frames import Frame, axes_of
from lagrange_tui.physics.settings import Engine, Settings
from lagrange_tui.physics.snapshot import State
from lagrange_tui.planning.plan import Plan
from lagrange_tui.units import DAY_S

MOST_MANOEUVRES = 1000

_Axes = Frame | Literal["RTN", "TNW", "VNC"]
_LOCAL_NAMES: dict[str, _Axes] = {"TNW": "TNW", "VNC": "VNC", "VNB": "VNC"}
_LOCAL_NAMES |= dict.fromkeys(("RTN", "RSW", "RIC", "QSW"), "RTN")
_AXES: dict[str, _Axes] = {**_LOCAL_NAMES, **FRAMES}
_SUFFIXED = {
    f"{name} {kind}": axes
    for name, axes in _LOCAL_NAMES.items()
    for kind in ("INERTIAL", "ROTATING")
}
# Each one's axes as rows of (prograde, outward, plane).
_ALONG_VELOCITY = {
    "TNW": np.diag([1.0, -1.0, -1.0]),
    "VNC": np.array([[1.0, 0.0, 0.0], [0.0, 0.0, -1.0], [0.0, 1.0, 0.0]]),
}


@dataclass(frozen=True, eq=False)
class Manoeuvre:
    mjd: float
    """The middle of the burn."""
    dv_m_s: Floats
    axes: _Axes
    centre: str
    line: int | None


def read_manoeuvre(fields: Fields, basis: Basis) -> Manoeuvre:
    duration_s = fields.number("MAN_DURATION", {"s": 1.0}) if "MAN_DURATION" in fields else 0.0
    if not 0 <= duration_s < 1e9:
        raise fields.refusal("MAN_DURATION", "Give the burn's length in seconds, or 0.")
    is_suffixed = "_" in fields.text("MAN_REF_FRAME")
    return Manoeuvre(
        fields.mjd("MAN_EPOCH_IGNITION", basis.scale) + duration_s / 2 / DAY_S,
        np.array([fields.number(f"MAN_DV_{axis}", M_S) for axis in "123"]),
        fields.meaning("MAN_REF_FRAME", _SUFFIXED if is_suffixed else _AXES),
        basis.centre if basis.centre in ("Earth", "Moon", "EMB") else "Sun",
        fields.line,
    )


def plan_of(
    manoeuvres: Sequence[Manoeuvre], start: Fix, ephemeris: Path | None
) -> tuple[Plan | None, list[str]]:
    """A plan's axes follow the vessel, so it is flown to each manoeuvre to find them."""
    due = [each for each in manoeuvres if each.mjd >= start.mjd]
    notes = []
    if past := len(manoeuvres) - len(due):
        notes.append(f"Manoeuvres before the state's epoch are left out: {past}.")
    burns: list[Burn] = []
    mjd, state = start.mjd, start.state
    for each in due:
        try:
            mjd, state = each.mjd, _coasted(mjd, state, each.mjd, ephemeris)
            burn, change_m_s = _burn(each, state, ephemeris)
        except InputError as error:
            notes.append(f"Manoeuvres from line {each.line} on are left out. {error.cause}")
            break
        burns.append(burn)
        state = state + np.append(np.zeros(3), change_m_s)
    if not burns:
        return None, notes
    plan = Plan(tuple(burns))
    notes.append(
        f"Its manoeuvres are a plan of {plan.total_dv_m_s:,.3f} m/s: each is an impulse at the"
        " middle of its burn, aimed along a path under the Sun, Earth and Moon as points."
    )
    return plan, notes


def _coasted(mjd: float, state: Floats, end_mjd: float, ephemeris: Path | None) -> Floats:
    range_s = (end_mjd - mjd) * DAY_S
    if range_s < 1e-3:
        return state
    snapshot = snapshot_at(mjd, State.from_array(state), file=ephemeris)
    settings = Settings(range_s=range_s, engine=Engine.ADAPTIVE)
    path = predict(snapshot, (), settings).live
    if path.impact:
        raise InputError(f"The vessel hits {path.impact.noun} first.")
    return path.end.array


def _burn(manoeuvre: Manoeuvre, from_earth: Floats, ephemeris: Path | None) -> tuple[Burn, Floats]:
    """And its change of velocity, on ecliptic axes."""
    earth, centre = (
        body_states(name, np.array([manoeuvre.mjd]), ephemeris)[0]
        for name in ("Earth", manoeuvre.centre)
    )
    state = from_earth + (earth - centre)
    ours = burn_axes(state)
    if isinstance(manoeuvre.axes, Frame):
        theirs = axes_of(manoeuvre.axes, manoeuvre.mjd)
    elif manoeuvre.axes == "RTN":
        theirs = rotating_axes(state[None])[0]
    else:
        theirs = _ALONG_VELOCITY[manoeuvre.axes] @ ours
    change_m_s = manoeuvre.dv_m_s @ theirs
    prograde, outward, plane = (ours @ change_m_s).tolist()
    return Burn(manoeuvre.mjd, prograde, outward, plane, Body(manoeuvre.centre.lower())), change_m_s
