"""The engines of a scenario's vessels, and the mass that each must push."""

from dataclasses import replace
from typing import NamedTuple

from lagrange_tui.formats.scenario_blocks import Ship
from lagrange_tui.formats.scenario_joints import Joints
from lagrange_tui.formats.vessel_classes import PASSENGER_KG, find_class
from lagrange_tui.physics.snapshot import Propulsion
from lagrange_tui.text import Notation


class _Stack(NamedTuple):
    """Vessels that are docked to one another."""

    vessels: int
    mass_kg: float
    unweighed: str | None
    """One of them whose mass is not known."""
    thrusting: str | None
    """One of them with an engine running."""


class Engines:
    def __init__(self, joints: Joints) -> None:
        self._own: dict[Ship, Propulsion | None] = {}
        self._stacks: dict[Ship, _Stack] = {}
        for members in joints.docked_stacks():
            own = {ship: _own_propulsion(ship) for ship in members}
            mass_kg = sum(engine.mass_kg for engine in own.values() if engine)
            unweighed = next((ship.name for ship, engine in own.items() if not engine), None)
            thrusting = next((ship.name for ship in members if _is_thrusting(ship)), None)
            self._own |= own
            self._stacks |= dict.fromkeys(members, _Stack(len(own), mass_kg, unweighed, thrusting))

    def propulsion(self, ship: Ship, notes: list[str]) -> Propulsion | None:
        """Adds to `notes` what it had to assume."""
        engine, stack = self._own[ship], self._stacks[ship]
        if stack.thrusting:
            notes.append(
                f"{stack.thrusting} has an engine running. The prediction is of a coast from this"
                " instant, so save again after cutoff."
            )
        if engine is None:
            unknown = f"The engines of class {ship.class_name} are not known"
            if find_class(ship.class_name):
                unknown = f"The fuel levels of {ship.name} cannot be read"
            notes.append(f"{unknown}: burns are impulses.")
        elif stack.unweighed:
            notes.append(
                f"{ship.name} is docked, and the mass of {stack.unweighed} is not known."
                f" Burns are timed for {ship.name} alone, as after undocking."
            )
        elif stack.vessels > 1:
            notes.append(
                f"{ship.name} is docked. Burns are timed for all {stack.vessels} vessels,"
                f" {stack.mass_kg:,.0f} kg."
            )
            return replace(engine, mass_kg=stack.mass_kg)
        return engine


def _is_thrusting(ship: Ship) -> bool:
    """THLEVEL lists each thruster's level. Older files give that of the main or hover engines."""
    keys = ship.entries.keys() & {"THLEVEL", "ENGINE_MAIN", "ENGINE_HOVR"}
    levels = (word.rpartition(":")[2] for key in keys for word in ship.entries[key].text.split())
    return any(Notation("," in level).number(level) for level in levels)


def _own_propulsion(ship: Ship) -> Propulsion | None:
    known = find_class(ship.class_name)
    levels = _tank_levels(ship, len(known.tanks_kg)) if known else None
    if known is None or levels is None:
        return None
    seats = ship.entries["PSNGR"].text.split() if "PSNGR" in ship.entries else []
    return known.propulsion(levels, PASSENGER_KG * len(set(seats) & {"1", "2", "3", "4"}))


def _tank_levels(ship: Ship, tanks: int) -> dict[int, float] | None:
    """PRPLEVEL lists the tanks that are not empty; the older FUEL sets all."""
    pairs: list[tuple[str, str]] = []
    if "FUEL" in ship.entries:
        pairs += [(str(tank), ship.entries["FUEL"].text) for tank in range(tanks)]
    if "PRPLEVEL" in ship.entries:
        pairs += [word.partition(":")[::2] for word in ship.entries["PRPLEVEL"].text.split()]
    levels = {}
    for tank, share in pairs:
        number, level = Notation().number(tank), Notation("," in share).number(share)
        if number is None or level is None:
            return None
        levels[int(number)] = min(max(level, 0.0), 1.0)
    return levels
