"""What the autopilot is asked to fly."""

from dataclasses import dataclass, field

from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.snapshot import Vessel
from lagrange_tui.physics.targets import Target
from lagrange_tui.planning.plan import Plan


@dataclass(frozen=True)
class Mission:
    target: Target
    plan: Plan = field(default_factory=Plan)
    forces: Forces = field(default_factory=Forces)
    vessel: str = Vessel.name
    """Whose plan it is. No other vessel is ever armed for it."""
