"""The vessels that the simulator can fly, thruster by thruster, on Orbiter's vessel axes."""

from dataclasses import dataclass, replace
from enum import IntEnum

from lagrange_tui.errors import InputError
from lagrange_tui.formats import vessel_classes
from lagrange_tui.physics.arrays import Vector
from lagrange_tui.physics.snapshot import Propulsion, Vessel

MAIN_TANK, JET_TANK = 0, 1
_RIGHT, _UP, _NOSE = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


class Group(IntEnum):
    """Orbiter's THGROUP."""

    MAIN, RETRO, HOVER = range(3)
    ATT_PITCHUP, ATT_PITCHDOWN, ATT_YAWLEFT, ATT_YAWRIGHT, ATT_BANKLEFT, ATT_BANKRIGHT = range(3, 9)
    ATT_RIGHT, ATT_LEFT, ATT_UP, ATT_DOWN, ATT_FORWARD, ATT_BACK = range(9, 15)


@dataclass(frozen=True)
class Thruster:
    """On left-handed axes: x right, y up, z toward the nose."""

    position_m: Vector
    direction: Vector
    thrust_n: float
    exhaust_speed_m_s: float
    tank: int
    groups: tuple[Group, ...]


@dataclass(frozen=True)
class Mate:
    """A docked vessel that fires nothing. Its axes are the craft's."""

    name: str
    mass_kg: float
    position_m: Vector
    inertia_m2: Vector


@dataclass(frozen=True)
class Craft:
    class_name: str
    empty_kg: float
    tanks_kg: tuple[float, ...]
    inertia_m2: Vector
    """The principal moments over the mass."""
    thrusters: tuple[Thruster, ...]
    is_on_off: bool = False
    """Whether any throttle at all gives full thrust."""
    mate: Mate | None = None

    @property
    def propulsion(self) -> Propulsion:
        mains = [thruster for thruster in self.thrusters if thruster.tank == MAIN_TANK]
        thrust_n = sum(thruster.thrust_n for thruster in mains)
        mass_kg = self.empty_kg + sum(self.tanks_kg) + (self.mate.mass_kg if self.mate else 0.0)
        return Propulsion(mass_kg, thrust_n, mains[0].exhaust_speed_m_s, self.tanks_kg[MAIN_TANK])

    def refitted(self, propulsion: Propulsion) -> "Craft":
        """With another mass, fuel load and main engine. Its jets grow with the engine."""
        ratio = propulsion.thrust_n / self.propulsion.thrust_n
        dry_kg = propulsion.mass_kg - propulsion.fuel_kg
        jet_fuel_kg = min(self.tanks_kg[JET_TANK] * ratio, dry_kg / 4)
        thrusters = tuple(
            replace(thruster, exhaust_speed_m_s=propulsion.exhaust_speed_m_s)
            if thruster.tank == MAIN_TANK
            else thruster
            for thruster in self.thrusters
        )
        return replace(
            self,
            empty_kg=dry_kg - jet_fuel_kg,
            tanks_kg=(propulsion.fuel_kg, jet_fuel_kg),
            thrusters=tuple(replace(t, thrust_n=t.thrust_n * ratio) for t in thrusters),
        )


def _times(vector: Vector, factor: float) -> Vector:
    return (vector[0] * factor, vector[1] * factor, vector[2] * factor)


def _jets(thrust_n: float, exhaust_speed_m_s: float, arms_m: Vector) -> tuple[Thruster, ...]:
    """The Delta-glider's layout, in which the pitch and yaw jets also translate."""
    pitch, yaw, bank = _times(_NOSE, arms_m[0]), _times(_NOSE, arms_m[1]), _times(_RIGHT, arms_m[2])
    # A place, a push there, the groups of that turn and its opposite, and those of the push.
    sets = (
        (pitch, _UP, Group.ATT_PITCHUP, Group.ATT_PITCHDOWN, (Group.ATT_UP,), (Group.ATT_DOWN,)),
        (yaw, _RIGHT, Group.ATT_YAWRIGHT, Group.ATT_YAWLEFT, (Group.ATT_RIGHT,), (Group.ATT_LEFT,)),
        (bank, _UP, Group.ATT_BANKLEFT, Group.ATT_BANKRIGHT, (), ()),
    )
    jets = [
        Thruster(
            _times(place, end),
            _times(push, sign),
            thrust_n,
            exhaust_speed_m_s,
            JET_TANK,
            (turn if end == sign else opposite, *(along if sign > 0 else against)),
        )
        for place, push, turn, opposite, along, against in sets
        for end in (1, -1)
        for sign in (1, -1)
    ]
    for sign, group in ((1, Group.ATT_FORWARD), (-1, Group.ATT_BACK)):
        place, push = _times(_NOSE, -sign * arms_m[0]), _times(_NOSE, sign)
        jets.append(Thruster(place, push, 2 * thrust_n, exhaust_speed_m_s, JET_TANK, (group,)))
    return tuple(jets)


def _twin_engines(thrust_n: float, exhaust_speed_m_s: float, aft_m: float) -> tuple[Thruster, ...]:
    return tuple(
        Thruster((side, 0.0, -aft_m), _NOSE, thrust_n, exhaust_speed_m_s, MAIN_TANK, (Group.MAIN,))
        for side in (-1.0, 1.0)
    )


# Orbiter's figures, in its default flight model.
_GLIDER = vessel_classes.DELTA_GLIDER
DELTA_GLIDER = Craft(
    _GLIDER.name,
    _GLIDER.empty_mass_kg,
    (_GLIDER.tanks_kg[MAIN_TANK], _GLIDER.tanks_kg[JET_TANK]),
    (15.5, 22.1, 7.7),
    _twin_engines(_GLIDER.thrust_n / 2, _GLIDER.exhaust_speed_m_s, 7.7)
    + _jets(2500.0, 40e3, (8.0, 6.0, 6.0)),
)

# A nuclear-thermal stage of our own: a fifth of the glider's push, and a thirtieth of its turning.
TUG = Craft(
    "Tug",
    44_000.0,
    (72_000.0, 4000.0),
    (62.0, 58.0, 9.0),
    _twin_engines(150e3, 9000.0, 12.0) + _jets(800.0, 3000.0, (9.0, 9.0, 2.0)),
)
CRAFT = {"delta-glider": DELTA_GLIDER, "tug": TUG}


def find_craft(name: str) -> Craft:
    for key, craft in CRAFT.items():
        if name.strip().casefold() in (key, craft.class_name.casefold()):
            return craft
    raise InputError(f"There is no craft named {name!r}.", fix=f"Choose {' or '.join(CRAFT)}.")


def craft_for(vessel: Vessel) -> Craft:
    """The vessel's own mass and engine in the nearer hull, or a full Delta-glider."""
    hull = TUG if vessel.class_name.casefold() == TUG.class_name.casefold() else DELTA_GLIDER
    if vessel.propulsion is None:
        return hull
    return replace(hull.refitted(vessel.propulsion), class_name=vessel.class_name)
