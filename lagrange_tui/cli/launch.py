"""`lagrange-tui launch`: a shot or an orbit about one body."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lagrange_tui.cli.options import value_option as _option
from lagrange_tui.cli.output import JsonOption, print_json, print_note, progress_line
from lagrange_tui.errors import InputError
from lagrange_tui.progress import Progress
from lagrange_tui.units import parse_length_m

if TYPE_CHECKING:
    from lagrange_tui.launch import Launch
    from lagrange_tui.physics.snapshot import Snapshot

Text = str | None


def _switch(flags: str, help_text: str) -> Any:
    return typer.Option(flags, help=help_text, show_default=False)


def command(
    context: typer.Context,
    case: Annotated[
        str,
        typer.Argument(
            metavar="CASE",
            help="paris, geo, elliptic or planet; a planet's name; vacuum-test or air-test.",
        ),
    ],
    # The inputs are named as in `Launch`, and are read through the context.
    latitude_deg: Annotated[Text, _option("--latitude", "DEG", "North is positive.")] = None,
    longitude_deg: Annotated[Text, _option("--longitude", "DEG", "East is positive.")] = None,
    altitude_m: Annotated[
        Text, _option("--altitude --distance", "M", "For a planet, from the Sun's centre.")
    ] = None,
    elevation_deg: Annotated[Text, _option("--elevation", "DEG", "Above the level.")] = None,
    azimuth_deg: Annotated[Text, _option("--azimuth", "DEG", "Clockwise from north.")] = None,
    speed_m_s: Annotated[
        Text, _option("--speed", "M_S", "Over the ground in paris; else inertial.")
    ] = None,
    observer_latitude_deg: Annotated[
        Text, _option("--observer-latitude", "DEG", "In elliptic.")
    ] = None,
    observer_longitude_deg: Annotated[
        Text, _option("--observer-longitude", "DEG", "In elliptic.")
    ] = None,
    object_radius_m: Annotated[Text, _option("--object-radius", "M", "It is a sphere.")] = None,
    object_density_kg_m3: Annotated[
        Text, _option("--object-density", "KG_M3", "Under 1.225, it floats.")
    ] = None,
    cd: Annotated[Text, _option("--cd", "X", "The drag coefficient.")] = None,
    air: Annotated[
        bool | None, _switch("--air/--no-air", "On in paris, and off in elliptic, by default.")
    ] = None,
    gm_m3_s2: Annotated[Text, _option("--gm", "M3_S2", "Of the central body.")] = None,
    body_radius_m: Annotated[Text, _option("--body-radius", "M", "Of the central body.")] = None,
    sidereal_day_s: Annotated[Text, _option("--sidereal-day", "S", "One turn of it.")] = None,
    rotation: Annotated[
        bool | None, _switch("--rotation/--no-rotation", "Whether it turns.")
    ] = None,
    method: Annotated[
        Text, _option("--method", "NAME", "adaptive (default), first-order or second-order.")
    ] = None,
    step_s: Annotated[Text, _option("--step", "S", "The step size.")] = None,
    steps_per_output: Annotated[
        Text, _option("--steps-per-output", "N", "Rows are N step sizes apart.")
    ] = None,
    outputs: Annotated[Text, _option("--outputs", "N", "The number of rows.")] = None,
    aim_range: Annotated[Text, _option("--aim-range", "M", "Solve for the elevation.")] = None,
    aim_at: Annotated[
        Text, _option("--aim-at", "LAT,LON", "Solve for the elevation and azimuth.")
    ] = None,
    high_arc: Annotated[bool, _switch("--high-arc", "Fly the highest solution.")] = False,
    table: Annotated[bool, _switch("--table", "Add the output table.")] = False,
    passes: Annotated[bool, _switch("--passes", "Add the observer's passes.")] = False,
    convergence: Annotated[
        bool, _switch("--convergence", "Add a comparison of methods and step sizes.")
    ] = False,
    most_steps: Annotated[
        Text, _option("--most-steps", "N", "In each run of that comparison (default 1e6).")
    ] = None,
    csv: Annotated[Path | None, _option("--csv", "FILE", "Save the output table.")] = None,
    snapshot: Annotated[
        Path | None, _option("--snapshot", "FILE", "Save an Earth orbit for the console.")
    ] = None,
    date: Annotated[
        Text, _option("--date --mjd", "WHEN", "Of the snapshot: an MJD or a UTC date; or now.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Fly a shot or an orbit about one body.

    Each case is a preset that runs as it is. Values may have units: 300km, 7.8km/s, 24h.
    """
    from lagrange_tui import launch as api
    from lagrange_tui.cli.launch_report import LaunchReport
    from lagrange_tui.launch import comparison, export, summary

    if high_arc and aim_range is None and aim_at is None:
        raise InputError("--high-arc has nothing to aim at.", fix="Add --aim-range or --aim-at.")
    if date is not None and snapshot is None:
        raise InputError("--date is the date of a snapshot.", fix="Add --snapshot FILE.")
    launch = _launch_from(case, context.params)
    with progress_line() as progress:
        shots = _aim(launch, aim_range, aim_at, progress)
        launch = shots[-1 if high_arc else 0] if shots else launch
        start = _snapshot_of(launch, date) if snapshot else None  # refused before a long run
        found = api.passes(launch, progress) if passes else None
        trials = None
        if convergence or most_steps is not None:
            most = comparison.parse_most_steps(most_steps or str(comparison.DEFAULT_MOST_STEPS))
            trials = api.convergence(launch, most, progress)
        trajectory = api.fly(launch, progress)
        if csv:
            export.write_table(trajectory, csv, progress)
    if csv:
        print_note(f"Wrote {len(trajectory.rows):,} rows to {csv}.")
    if snapshot and start:
        _save_snapshot(snapshot, start)
    report = LaunchReport(trajectory, shots, found, trials, table)
    if as_json:
        print_json(report.to_json())
    else:
        report.print()
    if summary.is_cut_short(trajectory):
        print_note("The run ends before the apex or the impact. Raise --outputs to go further.")


def _snapshot_of(launch: "Launch", date: Text) -> "Snapshot":
    from lagrange_tui.formats.dates import parse_moment_mjd
    from lagrange_tui.launch.handover import snapshot_of

    return snapshot_of(launch, parse_moment_mjd(date or "now", "The date"))


def _save_snapshot(path: Path, snapshot: "Snapshot") -> None:
    from lagrange_tui.formats.dates import describe_mjd
    from lagrange_tui.formats.snapshot_writer import write_snapshot
    from lagrange_tui.physics.ephemeris.jpl import notes_on

    write_snapshot(path, snapshot)
    for note in notes_on(snapshot.mjd):
        print_note(f"Note: {note}")
    print_note(f"Wrote the launch at {describe_mjd(snapshot.mjd)} to {path}.")


def _launch_from(case: str, options: dict[str, Any]) -> "Launch":
    from lagrange_tui.launch import preset
    from lagrange_tui.launch.inputs import INPUTS

    start = preset(case)
    changes = {
        name: options[name] if entry.choices else entry.parse(options[name], start.case)
        for name, entry in INPUTS.items()
        if options[name] is not None
    }
    if "method" in changes:
        changes["method"] = options["method"].lower()
    launch = start.changed(**changes)
    for name, value in changes.items():
        label = INPUTS[name].label
        if launch.case not in INPUTS[name].cases and value != getattr(start, name):
            print_note(f"{label} is no input of the {launch.case.title()} case, and is ignored.")
        elif name == "cd" and not launch.air:
            print_note(f"{label} has no effect in a vacuum. Add --air for drag.")
    return launch


def _aim(launch: "Launch", reach: Text, place: Text, progress: Progress) -> "tuple[Launch, ...]":
    from lagrange_tui.launch import aim_at_place, aim_at_range
    from lagrange_tui.launch.targets import parse_place

    if reach is not None and place is not None:
        raise InputError("--aim-range and --aim-at are two targets.", fix="Give one of them.")
    if reach is not None:
        return aim_at_range(launch, parse_length_m(reach, "Range"), progress)
    return () if place is None else aim_at_place(launch, *parse_place(place), progress)
