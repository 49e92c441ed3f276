"""A parsed file of several vessels at one instant: a snapshot or a scenario."""

from dataclasses import dataclass, field, replace

from lagrange_tui.errors import InputError
from lagrange_tui.formats.reading import File, Reading, Sections, UnusableVesselError, find_vessel
from lagrange_tui.physics.snapshot import Snapshot, Vessel
from lagrange_tui.planning.plan import Plan


@dataclass(frozen=True)
class Craft:
    vessel: Vessel
    line: int
    problem: str | None
    """Why it cannot be predicted, as words to follow its name."""
    notes: tuple[str, ...] = ()
    plan: Plan | None = None
    is_plan_armed: bool = False


@dataclass(frozen=True, eq=False)
class FleetFile:
    """A `Source`."""

    format_name: str
    file: File
    world: Snapshot
    """The bodies. Its vessels are replaced in each reading."""
    craft: tuple[Craft, ...]
    """The file's focus is first."""
    notes: tuple[str, ...]
    sections: Sections = field(default_factory=dict)
    target: str | None = None
    span_mjd: None = None
    time_scale: None = None

    @property
    def vessel_names(self) -> tuple[str, ...]:
        return tuple(craft.vessel.name for craft in self.craft if not craft.problem)

    def reading(self, vessel: str | None = None, at_mjd: float | None = None) -> Reading:
        if at_mjd is not None and not abs(at_mjd - self.world.mjd) < 1e-6:
            raise InputError(
                f"It holds one instant, MJD {self.world.mjd:.6f}, so there is no time to choose.",
                fix="Leave out --at: it is for tables and TLEs.",
                file=self.file,
            )
        chosen = self.craft[0]
        if vessel is not None:
            names = [craft.vessel.name for craft in self.craft]
            chosen = self.craft[find_vessel(vessel, names, self.vessel_names, self.file)]
        if chosen.problem:
            subject = "The vessel" if chosen.vessel.name == "Vessel" else chosen.vessel.name
            raise UnusableVesselError(
                f"{subject} {chosen.problem}.", self.vessel_names, file=self.file, line=chosen.line
            )
        usable = (c.vessel for c in self.craft if c is not chosen and not c.problem)
        others = tuple(vessel for vessel in usable if not vessel.landing)  # they can be targets
        snapshot = replace(self.world, vessel=chosen.vessel, others=others)
        notes = self.notes + chosen.notes
        return Reading(snapshot, self, notes, chosen.plan, chosen.is_plan_armed, self.target)
