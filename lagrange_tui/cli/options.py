"""The options that several commands share, and the loading that goes with them."""

import contextlib
import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lagrange_tui.cli.output import print_note
from lagrange_tui.errors import InputError, blaming
from lagrange_tui.units import YEAR_S, named, parse_number

if TYPE_CHECKING:
    from lagrange_tui.formats.reading import Reading
    from lagrange_tui.physics.forces import Forces
    from lagrange_tui.physics.snapshot import Snapshot
    from lagrange_tui.physics.targets import Target
    from lagrange_tui.planning.plan import Plan


def value_option(flags: str, metavar: str, help_text: str) -> typer.models.OptionInfo:
    """An option short enough to declare on one line. `flags` has spaces between its names."""
    option: typer.models.OptionInfo = typer.Option(*flags.split(), metavar=metavar, help=help_text)
    return option


def _require_ephemeris(path: Path | None) -> Path | None:
    """It is opened only if it is needed, and a plan would keep a mistyped name."""
    if path is not None and not os.path.isfile(path):  # noqa: PTH113 (Path's own can raise)
        raise InputError("There is no such file.", fix="Give --ephemeris a .bsp file.", file=path)
    return path


def _require_orbiter(path: Path | None) -> Path | None:
    """A folder within an installation, such as the snapshot folder, stands for all of it."""
    from lagrange_tui.physics.orbiter.files import find_orbiter

    if path is not None and not os.path.isdir(path):  # noqa: PTH112
        fix = "Give --orbiter the folder that holds Orbiter.exe."
        raise InputError("There is no such folder.", fix=fix, file=path)
    return path and (find_orbiter(path) or path)


FileArgument = Annotated[
    Path,
    typer.Argument(
        metavar="FILE",
        help="A snapshot, Orbiter scenario, Horizons vector table, CCSDS OEM, OPM or OMM, TLE,"
        " spacecraft's SPK or exported CSV.",
    ),
]
VesselOption = Annotated[
    str | None,
    typer.Option("--vessel", metavar="NAME", help="The vessel. Default: the file's focus."),
]
AtOption = Annotated[
    str | None,
    typer.Option(
        "--at",
        metavar="MJD",
        help="The time in a table: an MJD, a JD or a date (2022-11-27T12:00 UTC).",
    ),
]
TargetOption = Annotated[
    str | None,
    typer.Option(
        "--target",
        metavar="NAME",
        help="EML1 to EML5, SEL1 to SEL5, NRHO, JWST, SOHO, an orbit that `halo` names, or another"
        " vessel. Default: the plan's, or EML1.",
    ),
]
PlanOption = Annotated[Path | None, typer.Option("--plan", metavar="PLAN", help="A plan file.")]
PlanetsOption = Annotated[
    bool | None, typer.Option("--planets/--no-planets", help="The gravity of the seven planets.")
]
J2Option = Annotated[
    bool | None,
    typer.Option(
        "--j2/--no-j2",
        help="Earth's oblateness; with --orbiter, both gravity fields. Default: as the snapshot"
        " reports.",
    ),
]
SrpOption = Annotated[
    str | None,
    typer.Option(
        "--srp", metavar="M2_PER_KG", help="Radiation pressure: reflectivity x area / mass."
    ),
]
EphemerisOption = Annotated[
    Path | None,
    typer.Option(
        "--ephemeris",
        metavar="SPK",
        help="A JPL .bsp file to use in place of DE421.",
        callback=_require_ephemeris,
    ),
]
OrbiterOption = Annotated[
    Path | None,
    typer.Option(
        "--orbiter",
        metavar="FOLDER",
        help="Use the bodies, gravity fields and options of the Orbiter installed there.",
        callback=_require_orbiter,
    ),
]
DragOption = Annotated[
    str | None, value_option("--drag", "M2_PER_KG", "Air drag: Cd x area / mass. 0 is none.")
]
BodiesOption = Annotated[
    str | None,
    value_option(
        "--bodies",
        "integrated|jpl",
        "Integrate the bodies from the snapshot (the default), or take them from JPL's file.",
    ),
]


def load_reading(
    file: Path,
    vessel: str | None,
    at: str | None,
    ephemeris: Path | None,
    orbiter: Path | None = None,
    *,
    may_be_landed: bool = False,
) -> "Reading":
    """Reads FILE, and tells the user what the reader had to assume."""
    from lagrange_tui.formats.dates import parse_moment_mjd, scale_note
    from lagrange_tui.formats.reader import open_file
    from lagrange_tui.formats.reading import listed

    source = open_file(file, ephemeris, orbiter)
    at_mjd = None if at is None else parse_moment_mjd(at, "--at", source.time_scale)
    if at is not None and (warning := scale_note(at, source.time_scale)):
        print_note(f"Note: {warning}")
    reading = source.reading(vessel, at_mjd)
    if not may_be_landed:
        flying = listed([other.name for other in reading.snapshot.others])
        with blaming(file):
            fix = f"Or choose a vessel in flight (--vessel): {flying}." if flying else ""
            reading.snapshot.vessel.require_in_flight(fix)
    for note in reading.notes:
        print_note(f"Note: {note}")
    return reading


def load_plan(path: Path, snapshot: "Snapshot") -> "Plan":
    from lagrange_tui.formats.plan_file import read_plan

    plan = read_plan(path)
    years = min((snapshot.seconds_to(burn.mjd) for burn in plan.burns), default=0.0) / YEAR_S
    if years > 1:
        print_note(
            f"Note: The plan's first burn is {years:.1f} years after the snapshot."
            " Was it made for another?"
        )
    return plan


def require_another_file(output: Path | None, file: Path) -> None:
    with contextlib.suppress(OSError):  # one of them does not exist
        if output and output.samefile(file):
            fix = "Choose another --output."
            raise InputError("It is the file being read.", fix=fix, file=output)


@dataclass(frozen=True)
class ForceOptions:
    """As they were typed."""

    planets: bool | None
    j2: bool | None
    srp: str | None
    ephemeris: Path | None
    orbiter: Path | None = None
    drag: str | None = None
    bodies: str | None = None

    def choose(self, snapshot: "Snapshot", plan: "Plan | None" = None) -> "Forces":
        """Each as its option says, or else as the plan was solved. Tells of any that it lacks."""
        from lagrange_tui.physics.forces import Bodies, Forces
        from lagrange_tui.physics.model import choose_model

        if self.orbiter and self.bodies:
            raise InputError("--orbiter and --bodies both choose the bodies.", fix="Give one.")
        usual = (plan.forces if plan else None) or Forces()
        forces = Forces(
            usual.planets if self.planets is None else self.planets,
            usual.j2 if self.j2 is None else self.j2,
            usual.srp_m2_kg if self.srp is None else parse_number(self.srp, "--srp"),
            self.ephemeris or usual.ephemeris,
            None if self.bodies else self.orbiter or usual.orbiter,
            usual.drag_m2_kg if self.drag is None else parse_number(self.drag, "--drag"),
            named(Bodies, self.bodies or usual.bodies, "--bodies"),
        )
        for note in choose_model(snapshot, forces).notes:
            print_note(f"Note: {note}")
        return forces


def choose_target(name: str | None, reading: "Reading", plan: "Plan | None" = None) -> "Target":
    """The option's, or else the plan's, the scenario's or EML1."""
    from lagrange_tui.planning.targets import find_target

    planned = (plan.target if plan else None) or ""
    # An orbit's plain name leaves its phase to the plan.
    if name is None or planned.casefold().startswith(f"{name.strip().casefold()}@"):
        name = planned or reading.target or "EML1"
    return find_target(name, reading.snapshot)
