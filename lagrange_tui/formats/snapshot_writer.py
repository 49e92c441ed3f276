"""Writes a snapshot: the manual's 25 numbers, then what else is known, then an end mark."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from urllib.parse import quote

from lagrange_tui.physics.snapshot import Snapshot, State, Vessel
from lagrange_tui.storage import write_atomically

SIGNATURE = "lagrange-tui snapshot"
VERSION = 1

_Value = str | float | State | None
_Extras = Mapping[str, Mapping[str, _Value]]


def write_snapshot(path: Path, snapshot: Snapshot, sections: _Extras | None = None) -> None:
    write_atomically(path, snapshot_text(snapshot, sections))


def snapshot_text(snapshot: Snapshot, sections: _Extras | None = None) -> str:
    """Every number reads back exactly. `sections` are further ones, by title."""
    blocks = [f"-- {SIGNATURE}", f"-- MJD\n{_numbers(snapshot.mjd)}"]
    for name, state in core_states(snapshot).items():
        rows = f"{_numbers(*state.position_m)}\n{_numbers(*state.velocity_m_s)}"
        blocks.append(f"-- State vectors of the {name}\n{rows}")
    for title, values in (*_sections(snapshot), *(sections or {}).items()):
        lines = [f"{key} = {_text(value)}" for key, value in values.items() if value is not None]
        if lines:
            blocks.append("\n".join([f"-- {title}", *lines]))
    return "\n\n".join([*blocks, "-- End\n"])


def core_states(snapshot: Snapshot) -> dict[str, State]:
    """The manual's four, in its order."""
    states = (snapshot.earth, snapshot.moon, snapshot.sun, snapshot.vessel.state)
    return dict(zip(("Earth", "Moon", "Sun", "Vessel"), states, strict=True))


def _sections(snapshot: Snapshot) -> Iterator[tuple[str, Mapping[str, _Value]]]:
    simulation = {
        "time_s": snapshot.simulation_time_s,
        "warp": snapshot.warp,
        "nonspherical_gravity": snapshot.nonspherical_gravity,
        "j2_radius_m": snapshot.j2_radius_m,
        "radiation_pressure": snapshot.radiation_pressure,
    }
    yield "Format", {"version": VERSION}
    yield "Simulation", simulation
    yield "Craft", _description(snapshot.vessel)
    yield "Body GM", snapshot.gm_m3_s2
    yield "Planets", snapshot.planets
    for vessel in snapshot.others:
        yield "Other craft", _description(vessel) | {"state": vessel.state}


def _description(vessel: Vessel) -> dict[str, _Value]:
    values: dict[str, _Value] = {"name": vessel.name, "class": vessel.class_name or None}
    if engine := vessel.propulsion:
        values["mass_kg"], values["fuel_kg"] = engine.mass_kg, engine.fuel_kg
        values["thrust_n"], values["exhaust_speed_m_s"] = engine.thrust_n, engine.exhaust_speed_m_s
    return values | {"size_m": vessel.size_m, "drag_m2_kg": vessel.drag_m2_kg}


def _text(value: str | float | State) -> str:
    if isinstance(value, State):
        return _numbers(*value.position_m, *value.velocity_m_s)
    if isinstance(value, str):
        return quote(value, safe="", errors="replace").replace("~", "%7E")
    return str(int(value)) if isinstance(value, int) else _numbers(value)


def _numbers(*values: float) -> str:
    return " ".join(repr(float(value)) for value in values)
