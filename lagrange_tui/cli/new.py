"""`lagrange-tui new`: a snapshot for any date, from the ephemeris."""

import math
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lagrange_tui.cli.options import DragOption, EphemerisOption, ForceOptions, OrbiterOption
from lagrange_tui.cli.output import JsonOption, print_json, print_note, print_table
from lagrange_tui.errors import InputError
from lagrange_tui.units import parse_length_m, parse_quantity

if TYPE_CHECKING:
    from lagrange_tui.physics.snapshot import Snapshot

_LOWEST_LASTING_ORBIT_M = 120e3


def command(
    mjd: Annotated[
        str, typer.Option("--mjd", metavar="MJD", help="An MJD, a UTC date (2027-01-31), or now.")
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The snapshot to write.")
    ],
    at_point: Annotated[
        str | None,
        typer.Option(metavar="POINT", help="Moving with EML1 to EML5, or SEL1 to SEL5."),
    ] = None,
    altitude: Annotated[
        str | None,
        typer.Option(metavar="LENGTH", help="In a circular Earth orbit this high, such as 300km."),
    ] = None,
    inclination: Annotated[
        str | None,
        typer.Option(
            metavar="DEG", help="Of that orbit to the equator. Default: the Moon's plane."
        ),
    ] = None,
    vessel_class: Annotated[
        str | None,
        typer.Option(
            "--class", metavar="NAME", help="Such as DeltaGlider, with full tanks, for timed burns."
        ),
    ] = None,
    ephemeris: EphemerisOption = None,
    orbiter: OrbiterOption = None,
    drag: DragOption = None,
    as_json: JsonOption = False,
) -> None:
    """Make a snapshot for any date, in orbit or at a point."""
    from lagrange_tui.formats.dates import describe_mjd, parse_moment_mjd
    from lagrange_tui.formats.snapshot_writer import write_snapshot
    from lagrange_tui.physics.ephemeris.jpl import notes_on

    date_mjd = parse_moment_mjd(mjd, "--mjd")
    if at_point is not None and altitude is None and inclination is None:
        snapshot, place = _at_point(date_mjd, at_point, ephemeris, orbiter)
    elif altitude is not None and at_point is None:
        snapshot, place = _in_orbit(date_mjd, altitude, inclination, ephemeris, orbiter)
    else:
        raise InputError(
            "The vessel needs one place.",
            fix="Give either --at-point EML1, or --altitude 300km with an optional --inclination.",
        )
    if vessel_class is not None:
        snapshot = _with_class(snapshot, vessel_class)
    forces = ForceOptions(None, None, None, ephemeris, drag=drag).choose(snapshot)
    snapshot = replace(snapshot, vessel=replace(snapshot.vessel, drag_m2_kg=forces.drag_m2_kg))
    for note in [] if orbiter else notes_on(date_mjd, ephemeris):
        print_note(f"Note: {note}")
    write_snapshot(output, snapshot)
    if as_json:
        state = snapshot.vessel.state - snapshot.earth
        vectors = {"position_m": state.position_m, "velocity_m_s": state.velocity_m_s}
        print_json({"output": str(output), "snapshot_mjd": date_mjd} | vectors)
    else:
        print_table([("Wrote", str(output)), ("Date", describe_mjd(date_mjd)), ("Vessel", place)])


def _at_point(
    mjd: float, name: str, ephemeris: Path | None, orbiter: Path | None
) -> "tuple[Snapshot, str]":
    from lagrange_tui.physics.placement import at_target
    from lagrange_tui.planning.destinations.about_body import BodyTarget
    from lagrange_tui.planning.targets import find_target

    if isinstance(point := find_target(name), BodyTarget):
        raise InputError(
            f"There is no one place for {point.title}.", fix="Give a point, or --altitude."
        )
    return at_target(mjd, point, ephemeris, orbiter), f"at {point.title}"


def _in_orbit(
    mjd: float, altitude: str, inclination: str | None, ephemeris: Path | None, orbiter: Path | None
) -> "tuple[Snapshot, str]":
    from lagrange_tui.physics.placement import in_parking_orbit

    altitude_m = parse_length_m(altitude, "--altitude")
    angle_rad, plane = None, "in the Moon's plane"
    if inclination is not None:
        angle_deg = parse_quantity(
            inclination.rstrip("°"), {"": 1.0, "deg": 1.0}, name="--inclination", example="28.5"
        )
        angle_rad, plane = math.radians(angle_deg), f"inclined {angle_deg:g} degrees"
    snapshot = in_parking_orbit(mjd, altitude_m, angle_rad, ephemeris, orbiter)
    if altitude_m < _LOWEST_LASTING_ORBIT_M:
        print_note(
            f"Note: {altitude_m:g} m is within the atmosphere. For kilometres, write such as 300km."
        )
    return snapshot, f"in a circular orbit {altitude_m / 1e3:g} km high, {plane}"


def _with_class(snapshot: "Snapshot", name: str) -> "Snapshot":
    from lagrange_tui.formats.vessel_classes import CLASSES, find_class

    known = find_class(name)
    if known is None:
        names = ", ".join(known.name for known in CLASSES)
        raise InputError(f"There is no vessel class {name!r}.", fix=f"Choose from: {names}.")
    vessel = replace(snapshot.vessel, class_name=known.name, propulsion=known.propulsion())
    return replace(snapshot, vessel=vessel)
