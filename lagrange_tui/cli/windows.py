"""`lagrange-tui windows`: when a landed vessel should lift off, and which way."""

import math
from pathlib import Path
from typing import Annotated

import typer

from lagrange_tui.cli import options
from lagrange_tui.cli.output import JsonOption, print_json, print_note, print_table, progress_line
from lagrange_tui.units import parse_duration_s, parse_length_m


def command(
    file: options.FileArgument,
    target: options.TargetOption = None,
    altitude: Annotated[
        str | None,
        typer.Option(metavar="LENGTH", help="Of the parking orbit. Default: 200km, or 100km."),
    ] = None,
    window: Annotated[str, typer.Option(metavar="TIME", help="The latest lift-off.")] = "14d",
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="SNAPSHOT", help="Save the first window's parking orbit."
        ),
    ] = None,
    vessel: options.VesselOption = None,
    planets: options.PlanetsOption = None,
    j2: options.J2Option = None,
    srp: options.SrpOption = None,
    ephemeris: options.EphemerisOption = None,
    orbiter: options.OrbiterOption = None,
    drag: options.DragOption = None,
    bodies: options.BodiesOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find when to lift off for a target, and the heading to fly."""
    from lagrange_tui.formats.snapshot_writer import write_snapshot
    from lagrange_tui.planning.launch_windows import HEADINGS, find_windows

    options.require_another_file(output, file)
    altitude_m = None if altitude is None else parse_length_m(altitude, "--altitude")
    window_s = parse_duration_s(window, "--window")
    reading = options.load_reading(file, vessel, None, ephemeris, orbiter, may_be_landed=True)
    goal, snapshot = options.choose_target(target, reading), reading.snapshot
    typed = options.ForceOptions(planets, j2, srp, ephemeris, orbiter, drag, bodies)
    with progress_line() as progress:
        found = find_windows(snapshot, goal, altitude_m, window_s, typed.choose(snapshot), progress)
    if as_json:
        rows = [
            {
                "mjd": each.mjd,
                "heading_deg": math.degrees(each.heading_rad),
                "inclination_deg": math.degrees(each.inclination_rad),
                "total_dv_m_s": each.total_dv_m_s,
            }
            for each in found
        ]
        print_json({"target": goal.name, "windows": rows})
    else:
        typer.echo(f"Launch windows to {goal.title}, for a vessel {snapshot.vessel.landing}")
        print_table(
            [HEADINGS, *(each.describe(snapshot) for each in found)], align=">" * len(HEADINGS)
        )
        typer.echo("\nThe dV is from the parking orbit on.")
    if output:
        write_snapshot(output, found[0].parked)
        print_note(f"Saved the first window's parking orbit as {output}")
