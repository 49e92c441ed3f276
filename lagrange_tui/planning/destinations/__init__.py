"""The kinds of place that the solver can fly to. A new one is a file, and a line in the table."""

from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.points import LagrangePoint
from lagrange_tui.physics.targets import Target, VesselTarget
from lagrange_tui.planning.destinations.destination import Destination
from lagrange_tui.planning.destinations.rendezvous import AtPoint, AtVessel, OnOrbit, Rendezvous
from lagrange_tui.planning.orbits.target import OrbitTarget

__all__ = ["Destination", "destination_for"]

_KINDS: dict[type, type[Destination]] = {
    LagrangePoint: AtPoint,
    VesselTarget: AtVessel,
    OrbitTarget: OnOrbit,
}


def destination_for(target: Target, dynamics: Dynamics) -> Destination:
    return _KINDS.get(type(target), Rendezvous)(target, dynamics)
