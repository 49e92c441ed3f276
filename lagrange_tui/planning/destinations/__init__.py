"""The kinds of place that the solver can fly to. A new one is a file, and a line in the table."""

from collections.abc import Callable
from typing import Any

from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.points import LagrangePoint
from lagrange_tui.physics.targets import Target, VesselTarget
from lagrange_tui.planning.destinations.body_orbit import BodyOrbit, IntoOrbit
from lagrange_tui.planning.destinations.destination import Destination
from lagrange_tui.planning.destinations.entry import Entry, FreeReturn, IntoAir, RoundTheMoon
from lagrange_tui.planning.destinations.rendezvous import AtPoint, AtVessel, OnOrbit, Rendezvous
from lagrange_tui.planning.orbits.target import OrbitTarget

__all__ = ["Destination", "destination_for"]

_KINDS: dict[type, Callable[[Any, Dynamics], Destination]] = {
    LagrangePoint: AtPoint,
    VesselTarget: AtVessel,
    OrbitTarget: OnOrbit,
    BodyOrbit: IntoOrbit,
    Entry: IntoAir,
    FreeReturn: RoundTheMoon,
}


def destination_for(target: Target, dynamics: Dynamics) -> Destination:
    return _KINDS.get(type(target), Rendezvous)(target, dynamics)
