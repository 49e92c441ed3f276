"""`lagrange-tui export`: a predicted path as an OEM or CSV file, or as a page."""

from pathlib import Path
from typing import Annotated

import typer

from lagrange_tui.cli import options
from lagrange_tui.cli import prediction_options as predicting
from lagrange_tui.cli.output import JsonOption, print_json, print_table, progress_line
from lagrange_tui.errors import InputError
from lagrange_tui.units import parse_duration_s


def command(
    file: options.FileArgument,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="OUT", help="The .oem, .csv or .html file.")
    ],
    every: Annotated[
        str | None,
        typer.Option(
            metavar="DURATION", help="The time between rows. Default: closer where the path bends."
        ),
    ] = None,
    target: options.TargetOption = None,
    frame: predicting.FrameOption = None,
    span: predicting.RangeOption = None,
    dt: predicting.StepOption = None,
    engine: predicting.EngineOption = None,
    burn: predicting.BurnOption = None,
    plan: options.PlanOption = None,
    coast: predicting.CoastOption = False,
    vessel: options.VesselOption = None,
    at: options.AtOption = None,
    planets: options.PlanetsOption = None,
    j2: options.J2Option = None,
    srp: options.SrpOption = None,
    ephemeris: options.EphemerisOption = None,
    orbiter: options.OrbiterOption = None,
    drag: options.DragOption = None,
    bodies: options.BodiesOption = None,
    as_json: JsonOption = False,
) -> None:
    """Write the predicted path as an OEM, as CSV or as a web page."""
    request = predicting.Request(target, frame, span, dt, engine, burn or [], plan, coast)
    every_s = None if every is None else parse_duration_s(every, "--every")
    if (is_page := output.suffix.lower() in (".html", ".htm")) and every:
        raise InputError("A page has no rows to space.", fix="Leave out --every.")
    reading = options.load_reading(file, vessel, at, ephemeris, orbiter)
    options.require_another_file(output, file)

    from lagrange_tui.cli.prediction_report import warnings
    from lagrange_tui.formats.dates import describe_mjd
    from lagrange_tui.formats.export import export_trajectory

    forces = options.ForceOptions(planets, j2, srp, ephemeris, orbiter, drag, bodies)
    prediction = request.predict(reading, forces)
    rows = None
    if is_page:
        from lagrange_tui.formats.page import write_page

        write_page(output, prediction)
    else:
        with progress_line() as progress:
            rows = export_trajectory(output, prediction, every_s, progress)
    start_mjd = prediction.snapshot.mjd
    end_mjd = prediction.snapshot.mjd_after(prediction.trajectory.track.end_s)
    if as_json:
        print_json(
            {"output": str(output), "rows": rows, "start_mjd": start_mjd, "end_mjd": end_mjd}
        )
    else:
        print_table(
            [
                ("Wrote", str(output) if rows is None else f"{output}, {rows:,} rows"),
                ("From", describe_mjd(start_mjd)),
                ("To", describe_mjd(end_mjd)),
                *(("Warning", warning) for warning in warnings(prediction)),
            ]
        )
