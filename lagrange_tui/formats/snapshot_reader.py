"""Reads a snapshot: the manual's 25 numbers, and the sections that our scripts add."""

import contextlib
import math
from dataclasses import replace
from urllib.parse import unquote_to_bytes

from lagrange_tui.errors import InputError, blaming, require_known_version
from lagrange_tui.formats.fleet_file import Craft, FleetFile
from lagrange_tui.formats.plausibility import (
    check_snapshot,
    is_on_its_orbit,
    landing_of,
    why_unusable,
)
from lagrange_tui.formats.reading import File
from lagrange_tui.formats.snapshot_bare import bare_layout
from lagrange_tui.formats.snapshot_headed import headed_layout
from lagrange_tui.formats.snapshot_layout import (
    OTHER_CRAFT,
    Layout,
    Section,
    read_row,
)
from lagrange_tui.formats.snapshot_writer import VERSION
from lagrange_tui.physics.atmosphere import drag_area_m2_kg
from lagrange_tui.physics.bodies import DE421_GM, ORBITER_G, PLANETS
from lagrange_tui.physics.forces import MOST_DRAG_M2_KG
from lagrange_tui.physics.snapshot import (
    UNLIMITED_FUEL_EXHAUST_M_S,
    Propulsion,
    Snapshot,
    State,
    Vessel,
)
from lagrange_tui.text import decode_narrow, excerpt, printable

_KNOWN_TITLES = {"format", "simulation", "craft", "body masses", "body gm", "planets", OTHER_CRAFT}
_ENGINE_KEYS = ("mass_kg", "thrust_n", "exhaust_speed_m_s", "fuel_kg")
_LARGEST_VESSEL_M = 1e7
_CELL_PADDING = ' \t,;"\xa0'


def parse_snapshot(text: str, file: File) -> FleetFile | None:
    """None if the text is nothing like a snapshot."""
    lines = text.split("\n")
    layout = headed_layout(lines, file) or bare_layout(lines, file)
    return _Interpreter(layout, file).source() if layout else None


class _Interpreter:
    """Gives the sections their meaning."""

    def __init__(self, layout: Layout, file: File) -> None:
        self.layout, self.file = layout, file
        self.notes = list(layout.notes)
        self.by_title = {section.title: section for section in layout.sections}

    def source(self) -> FleetFile:
        self._require_known_version()
        snapshot = self._snapshot()
        self.notes += check_snapshot(snapshot, self.layout.lines, self.file)
        placed = [(snapshot.vessel, self.layout.lines["Vessel"])] + [
            (self._vessel(section, self._state(section, "state"), "Other"), section.line)
            for section in self.layout.sections
            if section.title == OTHER_CRAFT
        ]
        craft = tuple(
            Craft(
                replace(v, landing=landing_of(v.state, snapshot)),
                line,
                why_unusable(v.state, snapshot),
            )
            for v, line in placed
        )
        unknown = {
            title: {key: _text(value) for key, (value, _) in section.entries.items()}
            for title, section in self.by_title.items()
            if title not in _KNOWN_TITLES and section.entries
        }
        return FleetFile("snapshot", self.file, snapshot, craft, tuple(self.notes), unknown)

    def _require_known_version(self) -> None:
        section = self._section("format")
        fix = "Update lagrange-tui, or run `lagrange-tui install-lua` for scripts that match."
        if entry := _entry(section, "version"):
            with blaming(self.file, entry[1]):
                require_known_version(self._number(section, "version"), VERSION, "a snapshot", fix)

    def _snapshot(self) -> Snapshot:
        numbers, simulation = self.layout.numbers, self._section("simulation")
        earth, moon, sun, vessel = (
            State.from_array(numbers[name]) for name in ("Earth", "Moon", "Sun", "Vessel")
        )
        j2_radius_m = self._number(simulation, "j2_radius_m")
        if j2_radius_m is not None and not 6e6 < j2_radius_m < 7e6:
            cause = f"Earth's radius cannot be {j2_radius_m:g} m."
            raise self._error(simulation, "j2_radius_m", cause, "Give it in metres.")
        return Snapshot(
            numbers["MJD"][0],
            earth,
            moon,
            sun,
            self._vessel(self._section("craft"), vessel, "Vessel"),
            planets=self._planets(sun),
            gm_m3_s2=self._gm("body masses", ORBITER_G, "kg") | self._gm("body gm", 1.0, "m³/s²"),
            nonspherical_gravity=self._flag(simulation, "nonspherical_gravity"),
            j2_radius_m=j2_radius_m,
            simulation_time_s=self._number(simulation, "time_s"),
            warp=self._number(simulation, "warp"),
            radiation_pressure=self._flag(simulation, "radiation_pressure"),
        )

    def _vessel(self, section: Section, state: State, unnamed: str) -> Vessel:
        name, class_name = (
            printable(_text(entry[0])) if (entry := _entry(section, key)) else ""
            for key in ("name", "class")
        )
        mass_kg, thrust_n, speed_m_s, fuel_kg = (self._number(section, k) for k in _ENGINE_KEYS)
        if speed_m_s and self._number(section, "unlimited_fuel"):
            speed_m_s = UNLIMITED_FUEL_EXHAUST_M_S
        propulsion = None
        if mass_kg and thrust_n and speed_m_s and fuel_kg is not None:
            # Orbiter's vessels all lie far inside these bounds; beyond them a burn overflows.
            if not (1e-9 < abs(thrust_n / mass_kg) < 1e6 and 1.0 <= abs(speed_m_s) <= 1e30):
                cause = f"No engine has {thrust_n:g} N and {speed_m_s:g} m/s for {mass_kg:g} kg."
                raise self._error(section, "thrust_n", cause, "Check these three values.")
            try:
                propulsion = Propulsion(mass_kg, thrust_n, speed_m_s, fuel_kg)
            except InputError as error:
                raise self._error(section, "mass_kg", error.cause, "Correct it.") from error
        elif thrust_n and None in (mass_kg, speed_m_s, fuel_kg):
            self.notes.append(
                f"Burns of {name or 'the vessel'} are impulses: timed burns need all of"
                f" {', '.join(_ENGINE_KEYS)}."
            )
        size_m = self._bounded(section, "size_m", _LARGEST_VESSEL_M) or None
        drag_m2_kg = self._drag_m2_kg(section, state)
        return Vessel(state, name or unnamed, class_name, propulsion, size_m, drag_m2_kg)

    def _drag_m2_kg(self, section: Section, state: State) -> float | None:
        """As given, or else what explains the drag that Orbiter reports at this instant."""
        drag_m_s2 = self._bounded(section, "drag_m_s2", math.inf)
        if _entry(section, "drag_m2_kg") or drag_m_s2 is None:
            return self._bounded(section, "drag_m2_kg", MOST_DRAG_M2_KG)
        numbers = self.layout.numbers
        return drag_area_m2_kg(drag_m_s2, state.array - numbers["Earth"], numbers["MJD"][0])

    def _planets(self, sun: State) -> dict[str, State]:
        """Orbiter can lose a planet, and the flight must not end for that."""
        section, planets = self._section("planets"), {}
        given = [name for name in PLANETS if _entry(section, name)]
        for name in given:
            with contextlib.suppress(InputError):
                if is_on_its_orbit(name, (state := self._state(section, name)) - sun):
                    planets[name] = state
        if lost := [name for name in given if name not in planets]:
            self.notes.append(f"Left out for an absurd orbit: {', '.join(lost)}.")
        return planets

    def _gm(self, title: str, factor: float, unit: str) -> dict[str, float]:
        section, found = self._section(title), {}
        for name, real in DE421_GM.items():
            if (value := self._number(section, name)) is None:
                continue
            if not 0.5 < value * factor / real < 2.0:
                cause = f"{name} cannot have {value:g} {unit}."
                raise self._error(section, name, cause, f"It has about {real / factor:.4g}.")
            found[name] = value * factor
        return found

    def _section(self, title: str) -> Section:
        return self.by_title.get(title) or Section(title, 1)

    def _number(self, section: Section, key: str) -> float | None:
        return self._numbers(section, key, 1)[0] if _entry(section, key) else None

    def _flag(self, section: Section, key: str) -> bool | None:
        value = self._number(section, key)
        return None if value is None else bool(value)

    def _bounded(self, section: Section, key: str, most: float) -> float | None:
        value = self._number(section, key)
        if value is not None and not 0 <= value <= most:
            raise self._error(section, key, f"{key} cannot be {value:g}.", "Correct it.")
        return value

    def _state(self, section: Section, key: str) -> State:
        x, y, z, vx, vy, vz = self._numbers(section, key, 6)
        return State((x, y, z), (vx, vy, vz))

    def _numbers(self, section: Section, key: str, count: int) -> list[float]:
        text, line = _entry(section, key) or ("", section.line)
        if text.count('"') % 2:  # a spreadsheet quoted the whole line
            text = text.replace('"', "")
        values = read_row(text, self.layout.notation, self.file, line)
        if len(values) != count:
            cause = f"{key} is {excerpt(text)}, and needs {count} number{'s' * (count > 1)}."
            raise self._error(section, key, cause, "Correct it, or export the snapshot again.")
        return values

    def _error(self, section: Section, key: str, cause: str, fix: str) -> InputError:
        _, line = _entry(section, key) or ("", section.line)
        return InputError(cause, fix=fix, file=self.file, line=line)


def _entry(section: Section, key: str) -> tuple[str, int] | None:
    """In any case."""
    if key in section.entries:
        return section.entries[key]
    wanted = key.lower()
    return next((entry for name, entry in section.entries.items() if name.lower() == wanted), None)


def _text(value: str) -> str:
    """Percent-encoded bytes: UTF-8 from us, and the Windows code page from Orbiter."""
    value = value.strip(_CELL_PADDING)
    if "%" not in value or not value.isascii():
        return value
    return decode_narrow(unquote_to_bytes(value))
