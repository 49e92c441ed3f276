"""Targets by name."""

from lagrange_tui.errors import InputError
from lagrange_tui.physics.points import POINTS
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.physics.targets import VESSEL_PREFIX, Target, VesselTarget
from lagrange_tui.planning.destinations.names import EXAMPLES, parse_body_target
from lagrange_tui.planning.orbits.free_paths import FREE_PATHS
from lagrange_tui.planning.orbits.target import NAME_EXAMPLES, NAMED_ORBITS, parse_orbit


def find_target(name: str, snapshot: Snapshot | None = None) -> Target:
    """A point, an orbit, an entry, or another vessel of the snapshot (`vessel:NAME` if unclear).

    Periodic orbits are NRHO, JWST and SOHO, or are spelt out like EML2-halo-south-20000km.
    """
    key = name.strip().upper()
    if place := POINTS.get(key) or FREE_PATHS.get(key) or parse_orbit(name):
        return place
    others = [vessel.name for vessel in snapshot.others] if snapshot else []
    is_vessel = name.lower().startswith(VESSEL_PREFIX)
    wanted = name[len(VESSEL_PREFIX) :] if is_vessel else name
    matches = [other for other in others if other.casefold() == wanted.casefold()]
    if matches or (is_vessel and snapshot is None):
        return VesselTarget(wanted if wanted in matches or not matches else matches[0])
    if about_a_body := parse_body_target(name):
        return about_a_body
    choices = ", ".join(
        ["EML1 to EML5", "SEL1 to SEL5", "EML4-free", "EML5-free", *NAMED_ORBITS, *others[:20]]
    )
    raise InputError(
        f"There is no target named {name!r}.",
        fix=f"Choose from: {choices}; an orbit like {NAME_EXAMPLES}; or {EXAMPLES}.",
    )
