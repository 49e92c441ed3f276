"""A vessel's turning and fuel use under its own thrusters, on right-handed axes throughout."""

import math
from dataclasses import dataclass

import numpy as np

from lagrange_tui.flight.simulator.craft import Craft, Group
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.frames import cross, unit
from lagrange_tui.physics.jit import inlined, kernel

SWAP = [0, 2, 1]
"""Between Orbiter's left-handed axes and right-handed ones, either way."""

_TURN_PER_STEP_RAD = 0.05
_MOST_STEPS = 20_000


@dataclass(frozen=True)
class Flaws:
    """How the thrusters differ from their ratings. Spreads are standard deviations."""

    main_share: float | None = None
    """How far the main engine is off as a whole. None draws 1% too much or too little."""
    main_spread: float = 0.002
    main_aim_rad: float = math.radians(0.02)
    jet_spread: float = 0.02
    jet_aim_rad: float = math.radians(0.3)
    flicker: float = 0.002
    """From frame to frame."""


class RigidBody:
    """Its axes are right, nose and top."""

    def __init__(self, craft: Craft, flaws: Flaws, random: np.random.Generator) -> None:
        rotation = np.linalg.qr(random.normal(size=(3, 3)))[0]
        self.rotation: Floats = rotation * np.sign(np.linalg.det(rotation))
        """Ecliptic = rotation @ vessel."""
        self.spin_rad_s = np.zeros(3)
        self.force_n = np.zeros(3)
        """The last step's thrust, on the vessel's axes."""
        self._random, self._flaws = random, flaws
        self.refit(craft)

    def refit(self, craft: Craft) -> None:
        """Takes on other tanks and thrusters, as at staging, and keeps its motion."""
        self.craft, thrusters, flaws, random = craft, craft.thrusters, self._flaws, self._random
        self.tanks_kg = np.array(craft.tanks_kg)
        self._tanks = np.array([thruster.tank for thruster in thrusters])
        self.is_main = is_main = np.array([Group.MAIN in each.groups for each in thrusters])
        main_share = flaws.main_share
        if main_share is None:
            main_share = float(random.choice([-0.01, 0.01]))
        errors = random.normal(0.0, np.where(is_main, flaws.main_spread, flaws.jet_spread))
        errors[is_main] += main_share - errors[is_main].sum() / max(is_main.sum(), 1)
        aims_rad = np.where(is_main, flaws.main_aim_rad, flaws.jet_aim_rad)[:, None]
        directions = np.array([thruster.direction for thruster in thrusters])[:, SWAP]
        directions = unit(directions + aims_rad * random.normal(size=directions.shape))
        thrusts_n = np.array([thruster.thrust_n for thruster in thrusters]) * (1.0 + errors)
        forces_n = directions * thrusts_n[:, None]
        torques = cross(np.array([t.position_m for t in thrusters])[:, SWAP], forces_n)
        flows_kg_s = thrusts_n / [thruster.exhaust_speed_m_s for thruster in thrusters]
        self.effects = np.column_stack([forces_n, torques, flows_kg_s])
        """For each thruster at full level: its force, torque and fuel flow."""

    @property
    def mass_kg(self) -> float:
        """Without its mate."""
        return self.craft.empty_kg + float(sum(self.tanks_kg.tolist()))

    @property
    def centre_m(self) -> Floats:
        """The centre of mass of it and its mate, on its own axes."""
        if (mate := self.craft.mate) is None:
            return np.zeros(3)
        share = mate.mass_kg / (mate.mass_kg + self.mass_kg)
        return np.asarray(np.array(mate.position_m)[SWAP] * share)

    @property
    def inertia_m2(self) -> Floats:
        """About the centre of mass. Like Orbiter, it leaves out the products of inertia."""
        own: Floats = np.array(self.craft.inertia_m2)[SWAP]
        if (mate := self.craft.mate) is None:
            return own
        share, squares = mate.mass_kg / (mate.mass_kg + self.mass_kg), np.square(mate.position_m)
        others = np.array(mate.inertia_m2) + (1 - share) * (squares.sum() - squares)
        return np.asarray((1 - share) * own + share * others[SWAP])

    def state_of(self, place_m: Floats) -> Floats:
        """That of a place on its own axes, from the centre of mass and on ecliptic axes."""
        arm_m = place_m - self.centre_m
        return np.concatenate(
            [self.rotation @ arm_m, self.rotation @ cross(self.spin_rad_s, arm_m)]
        )

    def advance(self, levels: Floats, step_s: float, *, uses_fuel: bool = True) -> Floats:
        """Turns and burns fuel. Returns the change of velocity, on ecliptic axes."""
        change_m_s, effects, mate = np.zeros(3), self.effects, self.craft.mate
        if mate or not uses_fuel:
            effects = effects.copy()
            effects[:, 3:6] -= np.cross(self.centre_m, effects[:, :3])
            effects[:, 6] *= uses_fuel
        _advance(
            effects,
            self._tanks,
            levels * (1.0 + self._flaws.flicker * self._random.standard_normal()),
            self.tanks_kg,
            float(self.craft.empty_kg + (mate.mass_kg if mate else 0.0)),
            self.inertia_m2,
            float(step_s),
            self.rotation,
            self.spin_rad_s,
            self.force_n,
            change_m_s,
        )
        return change_m_s


@inlined
def _turn(rotation: Floats, x: float, y: float, z: float) -> None:
    """By a rotation vector on the vessel's own axes (Rodrigues' formula)."""
    angle = math.sqrt(x * x + y * y + z * z)
    if angle == 0.0:
        return
    x, y, z, sine, versine = x / angle, y / angle, z / angle, math.sin(angle), 1.0 - math.cos(angle)
    for row in range(3):
        a, b, c = rotation[row, 0], rotation[row, 1], rotation[row, 2]
        along = a * x + b * y + c * z
        rotation[row, 0] = a + sine * (b * z - c * y) + versine * (along * x - a)
        rotation[row, 1] = b + sine * (c * x - a * z) + versine * (along * y - b)
        rotation[row, 2] = c + sine * (a * y - b * x) + versine * (along * z - c)


@inlined
def _turn_freely(rotation: Floats, spin: Floats, inertia: Floats, step_s: float) -> None:
    """One axis at a time, which keeps the angular momentum exactly (McLachlan 1993)."""
    for stage in range(5):
        i = 2 - abs(stage - 2)
        j, k = (i + 1) % 3, (i + 2) % 3
        angle = spin[i] * step_s * (1.0 if i == 2 else 0.5)
        _turn(rotation, angle * (i == 0), angle * (i == 1), angle * (i == 2))
        first, second = inertia[j] * spin[j], inertia[k] * spin[k]
        spin[j] = (math.cos(angle) * first + math.sin(angle) * second) / inertia[j]
        spin[k] = (math.cos(angle) * second - math.sin(angle) * first) / inertia[k]


@kernel
def _advance(
    effects: Floats,
    tanks: Floats,
    levels: Floats,
    tanks_kg: Floats,
    empty_kg: float,
    inertia_m2: Floats,
    step_s: float,
    rotation: Floats,
    spin: Floats,
    force_n: Floats,
    change_m_s: Floats,
) -> None:
    wanted_kg, torque = np.zeros(len(tanks_kg)), np.zeros(3)
    for i in range(len(levels)):
        wanted_kg[tanks[i]] += levels[i] * effects[i, 6] * step_s
    force_n.fill(0.0)
    for i in range(len(levels)):
        if levels[i] > 0.0 and tanks_kg[tanks[i]] > 0.0:
            level = levels[i] * min(tanks_kg[tanks[i]] / wanted_kg[tanks[i]], 1.0)
            for axis in range(3):
                force_n[axis] += level * effects[i, axis]
                torque[axis] += level * effects[i, 3 + axis]
    mass_kg = empty_kg
    for tank in range(len(tanks_kg)):
        used_kg = min(wanted_kg[tank], tanks_kg[tank])
        mass_kg += tanks_kg[tank] - used_kg / 2
        tanks_kg[tank] -= used_kg

    fastest = 0.0
    for axis in range(3):
        fastest += abs(spin[axis]) + abs(torque[axis]) / (mass_kg * inertia_m2[axis]) * step_s
    steps = 1 + int(min(fastest * step_s / _TURN_PER_STEP_RAD, _MOST_STEPS))
    half_s = step_s / steps / 2
    for half in range(2 * steps):
        _turn_freely(rotation, spin, inertia_m2, half_s)
        if half % 2 == 0:
            for axis in range(3):
                spin[axis] += torque[axis] / (mass_kg * inertia_m2[axis]) * 2 * half_s
                for n in range(3):
                    change_m_s[axis] += rotation[axis, n] * force_n[n] / mass_kg * 2 * half_s
