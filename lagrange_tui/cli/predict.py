"""`lagrange-tui predict`: where the vessel is heading."""

from lagrange_tui.cli import options
from lagrange_tui.cli import prediction_options as predicting
from lagrange_tui.cli.output import JsonOption, print_json


def command(
    file: options.FileArgument,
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
    """Predict a path, and its encounter with a target."""
    request = predicting.Request(target, frame, span, dt, engine, burn or [], plan, coast)
    reading = options.load_reading(file, vessel, at, ephemeris, orbiter)
    forces = options.ForceOptions(planets, j2, srp, ephemeris, orbiter, drag, bodies)
    prediction = request.predict(reading, forces)

    from lagrange_tui.cli.prediction_report import print_report, summary

    if as_json:
        print_json(summary(prediction, reading))
    else:
        print_report(prediction, reading)
