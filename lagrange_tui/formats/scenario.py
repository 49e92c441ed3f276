"""Reads an Orbiter scenario or quicksave. It holds vessels only: the ephemeris gives the bodies."""

import contextlib
import math
import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from lagrange_tui.errors import InputError, blaming
from lagrange_tui.formats.bases import bases_by_name, nearest_base_name
from lagrange_tui.formats.dates import describe_mjd, require_mjd
from lagrange_tui.formats.fleet_file import Craft, FleetFile
from lagrange_tui.formats.orbiter_elements import state_from_elements
from lagrange_tui.formats.plausibility import at_another_planet, why_unusable
from lagrange_tui.formats.reading import File
from lagrange_tui.formats.scenario_blocks import Blocks, Entry, Ship, split_blocks
from lagrange_tui.formats.scenario_engines import Engines
from lagrange_tui.formats.scenario_joints import Joints
from lagrange_tui.physics.bodies import ORBITER_G, Body
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.ephemeris.jpl import notes_on
from lagrange_tui.physics.landing import Landing
from lagrange_tui.physics.orbiter.files import find_orbiter
from lagrange_tui.physics.placement import bodies_on
from lagrange_tui.physics.snapshot import Snapshot, State, Vessel
from lagrange_tui.physics.timescales import J2000_MJD, JD_OF_MJD_ZERO, present_mjd
from lagrange_tui.planning.plan import Plan
from lagrange_tui.text import Notation, excerpt, printable

# Elements can be carried over a year from their epoch, so these must be Orbiter's own (to 2021).
_MASSES_KG = {"Earth": 5.973698968e24, "Moon": 7.347664e22, "Sun": 1.9889194444e30}
_ORBITER_GM = {name: ORBITER_G * mass_kg for name, mass_kg in _MASSES_KG.items()}
_MFD_TARGET = re.compile(r"(earth.moon|sun.earth) L([1-5])", re.IGNORECASE)
_DATE = re.compile(r"(MJD|JD|JE)?\s*(.*)", re.IGNORECASE)


def parse_scenario(
    text: str, file: File, ephemeris: Path | None, orbiter: Path | None = None
) -> FleetFile:
    return _Scenario(split_blocks(text, file), file, ephemeris, orbiter).source()


class _ShipError(Exception):
    """Why one vessel cannot be used, as words to follow its name. The others still can be."""

    def __init__(self, problem: str, line: int) -> None:
        super().__init__(problem)
        self.problem, self.line = problem, line


@dataclass
class _Placing:
    """What is known so far of where a ship is."""

    ship: Ship
    line: int
    state: State | None = None
    landing: Landing | None = None
    problem: str | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def is_settled(self) -> bool:
        return self.state is not None or self.problem is not None


class _Scenario:
    def __init__(
        self, blocks: Blocks, file: File, ephemeris: Path | None, orbiter: Path | None
    ) -> None:
        self.blocks, self.file = blocks, file
        self.notes: list[str] = []
        self.world = self._world(ephemeris, orbiter)
        self.joints = Joints(blocks.ships)
        self.engines = Engines(self.joints)
        self._orbiter = orbiter
        self._bases: dict[Body, dict[str, Landing]] = {}

    def source(self) -> FleetFile:
        placings = {ship: self._place(ship) for ship in self.blocks.ships}
        _place_by_mates(placings, self.joints)
        craft = [self._craft(placing) for placing in placings.values()]
        names, focus = [ship.name for ship in self.blocks.ships], self.blocks.focus
        if focus and focus.text in names:
            craft.insert(0, craft.pop(names.index(focus.text)))
        elif focus:
            note = f"The focus, {focus.text}, is not in the scenario, so its first vessel is taken."
            craft[0] = replace(craft[0], notes=(note, *craft[0].notes))
        return FleetFile(
            "Orbiter scenario",
            self.file,
            self.world,
            tuple(craft),
            tuple(self.notes),
            target=self._target(),
        )

    def _world(self, ephemeris: Path | None, orbiter: Path | None) -> Snapshot:
        system, date = map(self.blocks.environment.get, ("SYSTEM", "DATE"))
        if system and not system.text.lower().startswith("sol"):
            self.notes.append(f"Its system, {excerpt(system.text)}, is taken to be the real one.")
        with blaming(self.file, date.line if date else None):
            mjd = self._mjd(date)
            if orbiter:
                with contextlib.suppress(InputError):  # the prediction says what is wrong there
                    return bodies_on(mjd, orbiter=orbiter)
            world = bodies_on(mjd, ephemeris)
        analytic = notes_on(mjd, ephemeris)
        origin = ephemeris.name if ephemeris else "analytic theories" if analytic else "DE421"
        self.notes[:0] = [
            f"A scenario holds no bodies, so they come from {origin}. Orbiter's own Moon and Sun"
            " differ by some 40 to 60 km, and the Lagrange points with them. For exact work,"
            " give --orbiter or export a snapshot.",
            *analytic,
        ]
        return replace(world, gm_m3_s2={**world.gm_m3_s2, **_ORBITER_GM})

    def _mjd(self, date: Entry | None) -> float:
        match = _DATE.fullmatch(date.text if date else "")
        if match is None or not match[2]:
            mjd = present_mjd()
            self.notes.append(f"It has no date, so it starts now, at {describe_mjd(mjd)}.")
            return mjd
        value = Notation(decimal_comma="." not in match[2]).number(match[2].split()[0])
        if value is None or match[1] is None:
            raise InputError(
                f"The date cannot be {excerpt(match[0])}.", fix="Write it like: Date MJD 51982.5"
            )
        if match[1].upper() == "MJD":
            require_mjd(value, "The date")
            return value
        if match[1].upper() == "JD":
            return value - JD_OF_MJD_ZERO
        return J2000_MJD + (value - 2000.0) * 365.25

    def _place(self, ship: Ship) -> _Placing:
        placing = _Placing(ship, ship.line)
        try:
            self._place_by_status(placing)
        except _ShipError as error:
            placing.problem, placing.line = error.problem, error.line
        return placing

    def _place_by_status(self, placing: _Placing) -> None:
        ship = placing.ship
        if "ATTACHED" in ship.entries or "STATUS" not in ship.entries:
            return  # Orbiter puts a child where its parent is, whatever state it has
        status = ship.entries["STATUS"]
        kind, *words = printable(status.text).split()
        body, is_landed = " ".join(words).title(), kind.lower() == "landed"
        if body not in _ORBITER_GM or (is_landed and body == "Sun"):
            raise _ShipError(at_another_planet(body or "an unnamed body"), status.line)
        centre = {"Earth": self.world.earth, "Moon": self.world.moon, "Sun": self.world.sun}[body]
        if is_landed:
            placing.landing = self._landing(ship, Body(body.lower()), placing.notes)
            placing.state = centre + State.from_array(placing.landing.from_body(self.world.mjd))
        else:
            placing.state = self._flying_state(ship, body, centre)

    def _landing(self, ship: Ship, body: Body, notes: list[str]) -> Landing:
        place, base = map(ship.entries.get, ("POS", "BASE"))
        name = printable(base.text).partition(":")[0].strip() if base else ""
        if place:
            longitude_deg, latitude_deg = _numbers(place, "POS", 2)
            if abs(latitude_deg) > 90:
                raise _ShipError(f"is at latitude {latitude_deg:g}°, beyond a pole", place.line)
            longitude_rad = math.radians(math.remainder(longitude_deg, 360))
            landing = Landing(body, math.radians(latitude_deg), longitude_rad)
            return replace(landing, base=name or nearest_base_name(landing))
        if base is None:
            raise _ShipError(f"is landed on {body.noun}, with no POS or BASE", ship.line)
        if body not in self._bases:
            around = find_orbiter(self.file.parent) if isinstance(self.file, Path) else None
            self._bases[body] = bases_by_name(body, self._orbiter or around)
        if name.casefold() not in self._bases[body]:
            unknown = f"is at the base {excerpt(name)}, whose place is not known"
            raise _ShipError(f"{unknown}: give the Orbiter that has it with --orbiter", base.line)
        notes.append(f"{ship.name} is put at the centre of {name}: its pad may be a few km off.")
        return self._bases[body][name.casefold()]

    def _flying_state(self, ship: Ship, body: str, centre: State) -> State | None:
        position, velocity, elements = map(ship.entries.get, ("RPOS", "RVEL", "ELEMENTS"))
        if elements and (position is None or elements.line > position.line):
            values = _numbers(elements, "ELEMENTS", 7)
            try:
                return centre + state_from_elements(values, self.world.gm(body), self.world.mjd)
            except InputError as error:
                raise _ShipError(f"cannot be placed: {error.cause}", elements.line) from error
        if position is None:
            return None
        if velocity is None:
            raise _ShipError("has RPOS but no RVEL", position.line)
        (x, z, y), (vx, vz, vy) = _numbers(position, "RPOS", 3), _numbers(velocity, "RVEL", 3)
        return centre + State((x, y, z), (vx, vy, vz))  # Orbiter's axes are left-handed

    def _craft(self, placing: _Placing) -> Craft:
        ship, notes = placing.ship, placing.notes
        problem = placing.problem
        if placing.state is not None:
            problem = why_unusable(placing.state, self.world)
        elif problem is None:
            problem = "has no RPOS or ELEMENTS, and is not docked to a vessel that has"
        propulsion = self.engines.propulsion(ship, notes)
        vessel = Vessel(placing.state or self.world.earth, ship.name, ship.class_name, propulsion)
        vessel = replace(vessel, landing=placing.landing)
        plan, is_armed = self._saved_plan(ship, notes)
        return Craft(vessel, placing.line, problem, tuple(notes), plan, is_armed)

    def _target(self) -> str | None:
        entry = self.blocks.mfd_target
        match = _MFD_TARGET.fullmatch(entry.text) if entry else None
        if match is None:
            return None
        return f"{'EML' if match[1].lower().startswith('earth') else 'SEL'}{match[2]}"

    def _saved_plan(self, ship: Ship, notes: list[str]) -> tuple[Plan | None, bool]:
        entry = self.blocks.mfd_plans.get(ship.name)
        if entry is None:
            return None, False
        try:
            armed, mjd, prograde, outward, plane = _numbers(entry, "PLAN", 5)
            burn = Burn(mjd, prograde, outward, plane)
        except (_ShipError, InputError):
            notes.append(
                f"Lagrange MFD's plan at line {entry.line} cannot be read, and is left out."
            )
            return None, False
        if burn.total_m_s == 0:
            return None, False
        notes.append(
            f"Lagrange MFD saved {'an armed' if armed else 'a disarmed'} burn of"
            f" {burn.total_m_s:.3f} m/s at MJD {mjd:.6f}. It saves no frame, so Earth's is assumed."
        )
        return Plan((burn,), self._target()), bool(armed)


def _numbers(entry: Entry, key: str, count: int) -> list[float]:
    values = Notation(decimal_comma="." not in entry.text).numbers(entry.text)
    if values is None or len(values) != count:
        problem = f"has {key} {excerpt(entry.text)}, which should be {count} finite numbers"
        raise _ShipError(problem, entry.line)
    return values


def _place_by_mates(placings: dict[Ship, _Placing], joints: Joints) -> None:
    """A docked or attached ship with no state takes its mate's, which is metres away."""
    settled = [ship for ship, placing in placings.items() if placing.is_settled]
    for ship, mate in joints.outward_from(settled):
        note = (
            f"{ship.name} has no state of its own, and takes that of {mate.name}, to which it is"
            " joined: some metres off."
        )
        placings[ship] = replace(placings[mate], ship=ship, notes=[note])
