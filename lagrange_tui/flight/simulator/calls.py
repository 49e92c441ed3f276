"""What `orbiter.lua` is told at the start, and what it asks for later."""

import math
from dataclasses import replace

import numpy as np

from lagrange_tui.flight.simulator.craft import Craft, Group
from lagrange_tui.flight.simulator.rigid_body import SWAP, RigidBody
from lagrange_tui.flight.simulator.world import BODY_NAMES, World
from lagrange_tui.formats.orbiter_elements import state_from_elements
from lagrange_tui.physics.arrays import Floats, Vector
from lagrange_tui.physics.atmosphere import dynamic_pressure_pa
from lagrange_tui.physics.bodies import ORBITER_G
from lagrange_tui.physics.model import known_size_m
from lagrange_tui.physics.snapshot import Vessel

EARTH_MEAN_RADIUS_M = 6_371_010.0  # Orbiter's
_OTHER_MASS_KG = 10_000.0


class Calls:
    """Objects are numbered: the bodies, the vessel, the others, and last a docked mate."""

    def __init__(self, world: World, body: RigidBody) -> None:
        self.world, self._body = world, body
        self._vessel_index = len(world.dynamics.gm)
        self._others = len(world.dynamics.snapshot.others)
        self.jump: Floats | None = None
        """A global state of the centre of mass, which a script has set. It acts with the step."""

    def state(self, index: int) -> tuple[float, ...]:
        world, other, mate = self.world, index - self._vessel_index - 1, self._body.craft.mate
        if index < self._vessel_index:
            return tuple(world.body_states()[index].tolist())
        from_earth = world.vessel
        if 0 <= other < self._others:
            from_earth = world.other_state(other)
        elif mate:
            place_m = np.array(mate.position_m)[SWAP] * (other >= 0)
            from_earth = from_earth + self._body.state_of(place_m)
        return tuple((world.body_states()[0] + from_earth).tolist())

    def has_crashed(self, index: int) -> bool:
        other = index - self._vessel_index - 1
        return 0 <= other < self._others and self.world.has_crashed(other)

    def rotation(self) -> tuple[float, ...]:
        return tuple(self._body.rotation.ravel().tolist())

    def spin(self) -> tuple[float, ...]:
        return tuple(self._body.spin_rad_s.tolist())

    def force(self) -> tuple[float, ...]:
        return tuple(self._body.force_n.tolist())

    def drag_n(self) -> float:
        world = self.world
        area_m2 = world.dynamics.model.drag_m2_kg * self._body.mass_kg
        return area_m2 and area_m2 * dynamic_pressure_pa(world.vessel, world.mjd)

    def mass(self) -> float:
        return self._body.mass_kg

    def fuel(self, tank: int) -> float:
        return float(self._body.tanks_kg[tank])

    def set_fuel(self, tank: int, mass_kg: float) -> None:
        self._body.tanks_kg[tank] = mass_kg

    def scale_thrust(self, thruster: int, factor: float) -> None:
        self._body.effects[thruster] *= factor

    def set_state(self, body: int, *state: float) -> None:
        """As in Orbiter, the position is the vessel's own, and the velocity the whole stack's."""
        self.jump = self.world.body_states()[body] + state
        self.jump[:3] -= self._body.state_of(np.zeros(3))[:3]

    def set_elements(self, body: int, a_m: float, e: float, *angles_rad: float) -> None:
        elements = [a_m, e, *map(math.degrees, angles_rad), 0.0]  # their epoch is the present
        self.set_state(
            body, *state_from_elements(elements, self.world.dynamics.gm[body], 0.0).array
        )


def scene(world: World, craft: Craft, edition: int) -> dict[str, object]:
    """What does not change."""
    snapshot = world.dynamics.snapshot
    objects: list[dict[str, object]] = [
        {"name": name, "mass": gm / ORBITER_G}
        for name, gm in zip(BODY_NAMES, world.dynamics.gm.tolist(), strict=False)
    ]
    objects[0]["size"] = EARTH_MEAN_RADIUS_M
    size_m = known_size_m(replace(snapshot.vessel, class_name=craft.class_name))
    objects.append({"name": snapshot.vessel.name, "class": craft.class_name, "size": size_m})
    objects += map(_coasting_vessel, snapshot.others)
    if mate := craft.mate:
        facts = {"mass": mate.mass_kg, "inertia": _xyz(mate.inertia_m2), "is_mate": True}
        objects.append({"name": mate.name, "class": "Mate", **facts})
    return {
        "edition": edition,
        "is_oblate": world.dynamics.model.is_nonspherical,
        "groups": {group.name: int(group) for group in Group},
        "objects": objects,
    }


def hardware(craft: Craft) -> dict[str, object]:
    """What staging replaces."""
    thrusters = [
        {
            "position": _xyz(thruster.position_m),
            "direction": _xyz(thruster.direction),
            "thrust": thruster.thrust_n,
            "exhaust_speed": thruster.exhaust_speed_m_s,
            "tank": thruster.tank,
            "groups": [int(group) for group in thruster.groups],
            "is_on_off": craft.is_on_off and Group.MAIN in thruster.groups,
        }
        for thruster in craft.thrusters
    ]
    return {"inertia": _xyz(craft.inertia_m2), "tanks": len(craft.tanks_kg), "thrusters": thrusters}


def _coasting_vessel(vessel: Vessel) -> dict[str, object]:
    mass_kg = vessel.propulsion.mass_kg if vessel.propulsion else _OTHER_MASS_KG
    facts = {"mass": mass_kg, "inertia": _xyz((1.0, 1.0, 1.0))}
    return {"name": vessel.name, "class": vessel.class_name, **facts}


def _xyz(vector: Vector) -> dict[str, float]:
    return dict(zip("xyz", vector, strict=True))
