"""The options of `solve` and `fly` that bound the search for a transfer."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from lagrange_tui.cli.output import print_note
from lagrange_tui.units import parse_duration_s

if TYPE_CHECKING:
    from lagrange_tui.physics.forces import Forces
    from lagrange_tui.physics.snapshot import Snapshot
    from lagrange_tui.physics.targets import Target
    from lagrange_tui.planning.transfers import Limits

WindowOption = Annotated[
    str | None,
    typer.Option("--window", metavar="TIME", help="The latest departure. Default: by target."),
]
LongestOption = Annotated[
    str | None,
    typer.Option("--longest", metavar="TIME", help="The longest flight. Default: by target."),
]


def choose_limits(
    target: "Target", snapshot: "Snapshot", window: str | None, longest: str | None
) -> "Limits":
    """Each as its option says, or else what suits the target."""
    from lagrange_tui.planning.transfers import default_limits

    limits = default_limits(target, snapshot)
    if window is not None:
        limits = replace(limits, window_s=parse_duration_s(window, "--window"))
    if longest is not None:
        limits = replace(limits, longest_s=parse_duration_s(longest, "--longest"))
    return limits


def warn_of_upkeep(target: "Target", snapshot: "Snapshot", forces: "Forces") -> None:
    """For a target that is dear to stay on."""
    from lagrange_tui.physics.dynamics import Dynamics
    from lagrange_tui.planning.orbits.free_paths import free_path_advice
    from lagrange_tui.planning.orbits.target import OrbitTarget

    if isinstance(target, OrbitTarget) and (
        warning := target.upkeep_warning(Dynamics(snapshot, 0.0, forces))
    ):
        print_note(f"Note: {warning}")
    if advice := free_path_advice(target):
        print_note(f"Note: {advice}")
