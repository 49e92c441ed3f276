"""What a vessel can be flown to."""

from dataclasses import dataclass
from enum import Enum
from typing import Protocol

from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import Adaptive
from lagrange_tui.physics.track import Track

VESSEL_PREFIX = "vessel:"


class Pair(Enum):
    """Two bodies that have Lagrange points, with the range and step that suit a flight there."""

    EARTH_MOON = (Body.EARTH, Body.MOON, 600_000.0, 30.0)
    SUN_EARTH = (Body.SUN, Body.EMB, 15_552_000.0, 60.0)

    def __init__(self, major: Body, minor: Body, range_s: float, step_s: float) -> None:
        self.major, self.minor, self.range_s, self.step_s = major, minor, range_s, step_s

    def mass_ratio(self, dynamics: Dynamics) -> float:
        return dynamics.gm_of(self.minor) / (
            dynamics.gm_of(self.major) + dynamics.gm_of(self.minor)
        )


class Target(Protocol):
    """A frozen value that can say where it will be."""

    @property
    def name(self) -> str:
        """What `find_target` takes, and what plans store."""
        ...

    @property
    def title(self) -> str: ...

    @property
    def pair(self) -> Pair: ...

    @property
    def default_range_s(self) -> float: ...

    @property
    def default_step_s(self) -> float: ...

    def track(self, dynamics: Dynamics) -> Track:
        """Its path for as long as the dynamics last."""
        ...


@dataclass(frozen=True)
class VesselTarget:
    """Another vessel of the snapshot, which is taken to coast."""

    vessel_name: str
    pair: Pair = Pair.EARTH_MOON
    default_range_s: float = Pair.EARTH_MOON.range_s
    default_step_s: float = Pair.EARTH_MOON.step_s

    @property
    def name(self) -> str:
        return VESSEL_PREFIX + self.vessel_name

    @property
    def title(self) -> str:
        return self.vessel_name

    def track(self, dynamics: Dynamics) -> Track:
        state = dynamics.from_earth(dynamics.snapshot.vessel_named(self.vessel_name).state)
        return Adaptive(dynamics).leg(state, 0.0, dynamics.end_s)[0]
