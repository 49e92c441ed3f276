"""The options of `predict` and `export`, and the prediction that they ask for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lagrange_tui.cli.options import ForceOptions, choose_target, load_plan
from lagrange_tui.cli.output import print_note
from lagrange_tui.errors import InputError
from lagrange_tui.units import format_duration, format_scaled, named, parse_duration_s, parse_number

if TYPE_CHECKING:
    from lagrange_tui.formats.reading import Reading
    from lagrange_tui.physics.bodies import Body
    from lagrange_tui.physics.burns import Burn
    from lagrange_tui.physics.prediction import Prediction
    from lagrange_tui.planning.plan import Plan


# Past the arrival, so that it is a minimum within the range and not the range's end.
_PAST_ARRIVAL_S = 600.0

FrameOption = Annotated[
    str | None,
    typer.Option(
        "--frame",
        metavar="earth|moon|sun|emb",
        help="The body whose axes the offsets and each --burn are on. Default: earth.",
    ),
]
RangeOption = Annotated[
    str | None,
    typer.Option(
        "--range",
        metavar="DURATION",
        help="How far ahead, such as 7d. Default: to the plan's arrival, or as suits the target.",
    ),
]
StepOption = Annotated[
    str | None,
    typer.Option("--dt", metavar="DURATION", help="S4I's step. Default: as suits the target."),
]
EngineOption = Annotated[
    str | None,
    typer.Option(
        "--engine",
        metavar="s4i|adaptive",
        help="Default: s4i, or adaptive with --plan or --orbiter.",
    ),
]
BurnOption = Annotated[
    list[str] | None,
    typer.Option(
        "--burn",
        metavar="MJD,PRO,OUT,PLC",
        help="A burn: prograde, outward and plane change in m/s. Repeat it for more.",
    ),
]
CoastOption = Annotated[
    bool,
    typer.Option("--coast", help="Leave out the burns of a plan, or those that the file holds."),
]


@dataclass(frozen=True)
class Request:
    """The options as they were typed."""

    target: str | None
    frame: str | None
    span: str | None
    step: str | None
    engine: str | None
    burns: Sequence[str]
    plan_file: Path | None
    is_coasting: bool

    def predict(self, reading: "Reading", typed: ForceOptions) -> "Prediction":
        """Explicit options win over the plan, and the plan over the defaults."""
        from lagrange_tui.physics.bodies import Body
        from lagrange_tui.physics.prediction import predict
        from lagrange_tui.physics.settings import MOST_ITERATIONS, Engine, Settings

        frame = named(Body, self.frame or Body.EARTH, "--frame")
        usual_engine = Engine.ADAPTIVE if self.plan_file or typed.orbiter else Engine.S4I
        engine = named(Engine, self.engine or usual_engine, "--engine")
        plan = self._plan(reading)
        target = choose_target(self.target, reading, plan)
        burns = [] if self.is_coasting or plan is None else list(plan.burns)
        burns += [_burn(text, frame) for text in self.burns]
        if self.span is None:
            range_s = _range_for_s(plan, reading, target.default_range_s)
        else:
            range_s = parse_duration_s(self.span, "--range")
        if self.step is None:
            step_s = target.default_step_s
            if self.span is None:
                step_s = max(step_s, range_s / MOST_ITERATIONS)
        else:
            step_s = parse_duration_s(self.step, "--dt")
        forces = typed.choose(reading.snapshot, plan)
        settings = Settings(target, frame, range_s, step_s, engine, forces)
        prediction = predict(reading.snapshot, burns, settings)
        for note in _notes(prediction, burns):
            print_note(f"Note: {note}")
        return prediction

    def _plan(self, reading: "Reading") -> "Plan | None":
        if self.plan_file:
            return load_plan(self.plan_file, reading.snapshot)
        if reading.plan is None or not reading.is_plan_armed or self.burns or self.is_coasting:
            return None
        print_note("Note: The file's own burns are applied. --coast leaves them out.")
        return replace(reading.plan, target=reading.target)


def _burn(text: str, frame: "Body") -> "Burn":
    from lagrange_tui.formats.dates import parse_moment_mjd
    from lagrange_tui.physics.burns import Burn

    parts = text.split(";" if ";" in text else ",")  # semicolons leave room for decimal commas
    if len(parts) != 4:
        raise InputError(
            f"--burn {text!r} has {len(parts)} part{'s' * (len(parts) > 1)}, and needs 4.",
            fix="Write MJD,PRO,OUT,PLC like 51987.48,3083,10,-25.",
        )
    prograde, outward, plane = (parse_number(part, "A --burn's m/s") for part in parts[1:])
    return Burn(parse_moment_mjd(parts[0], "A --burn's time"), prograde, outward, plane, frame)


def _range_for_s(plan: "Plan | None", reading: "Reading", default_s: float) -> float:
    """Just past a solved plan's arrival; for other plans, the default after the last burn."""
    from lagrange_tui.physics.burns import burn_duration_s

    if plan is None:
        return default_s
    snapshot, engine = reading.snapshot, reading.snapshot.vessel.propulsion
    last_s = 0.0
    for burn in plan.burns:
        duration_s = burn_duration_s(burn.total_m_s, engine) if engine else 0.0
        last_s = max(last_s, snapshot.seconds_to(burn.mjd) + duration_s)
    if plan.arrival_mjd is not None and plan.arrival_mjd > snapshot.mjd:
        return max(snapshot.seconds_to(plan.arrival_mjd), last_s) + _PAST_ARRIVAL_S
    return last_s + default_s


def _notes(prediction: "Prediction", burns: "Sequence[Burn]") -> Iterator[str]:
    from lagrange_tui.physics.prediction import ERROR_WARNING_M
    from lagrange_tui.physics.settings import Engine

    trajectory = prediction.trajectory
    flown = {flown.burn for flown in trajectory.burns}
    for burn in burns:
        if burn in flown:
            continue
        time_s = prediction.snapshot.seconds_to(burn.mjd)
        if time_s < 0:
            reason = f"is {format_duration(-time_s)} before the snapshot"
        elif trajectory.impact:
            reason = "comes after the impact"
        else:
            reason = f"is {format_duration(time_s - prediction.settings.range_s)} beyond --range"
        yield f"The burn at MJD {burn.mjd:.6f} {reason}, so it is left out."
    free_s, earlier = 0.0, "the snapshot"
    for number, timed in enumerate(trajectory.burns, 1):
        if timed.duration_s and timed.ignition_s <= free_s:
            yield f"Burn {number} should light before {earlier}, so it is flown late."
        free_s, earlier = timed.cutoff_s, f"the end of burn {number}"
    if trajectory.error_m is not None and trajectory.error_m > ERROR_WARNING_M:
        advice = "Use --engine adaptive, or a shorter --dt."
        if prediction.settings.engine is Engine.ADAPTIVE:
            advice = "This path magnifies small errors: shorten --range."
        yield f"The integration is about {format_scaled(trajectory.error_m, 'm', 0)} off. {advice}"
