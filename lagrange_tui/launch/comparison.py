"""How the fixed-step methods converge: one run, over a catalogue of step sizes."""

import math
from dataclasses import dataclass, replace

import numpy as np

from lagrange_tui.errors import NoResultError
from lagrange_tui.launch import ground
from lagrange_tui.launch.flight import fly, integrate
from lagrange_tui.launch.inputs import INPUTS, Input, Method
from lagrange_tui.launch.model import Launch, datum_m, resampled
from lagrange_tui.launch.trajectory import Trajectory
from lagrange_tui.physics.arrays import Vector, as_vector
from lagrange_tui.progress import Progress, no_progress
from lagrange_tui.units import parse_number

_MOST_STEPS = Input("most_steps", "Most steps", (), limits=(1000, 1e12), whole=True)
DEFAULT_MOST_STEPS = 1_000_000

_FEWEST_STEPS = 100
_REFERENCE_TOLERANCE = 1e-15


@dataclass(frozen=True)
class Trial:
    """Where one method ends at one step size. An unstable run has None for its results."""

    method: Method
    step_s: float | None
    """None for the adaptive method."""
    steps: int
    time_s: float | None = None
    position_m: Vector | None = None
    altitude_m: float | None = None
    error_m: float | None = None
    order: float | None = None
    """Measured from this error and the one at the next longer step."""


def parse_most_steps(text: str) -> int:
    most_steps = parse_number(text, _MOST_STEPS.label)
    _MOST_STEPS.checked(most_steps, "paris")
    return int(most_steps)


def convergence(
    launch: Launch, most_steps: int = DEFAULT_MOST_STEPS, progress: Progress = no_progress
) -> tuple[Trial, ...]:
    """Each method at the launch's step size times powers of ten, up to `most_steps` a run.

    The error is the distance, at the impact or the last output, from a far finer adaptive run.
    """
    _MOST_STEPS.checked(most_steps, launch.case)
    whole_run = resampled(launch, launch.last_output_time_s, 1)
    reference = integrate(whole_run, _REFERENCE_TOLERANCE, lambda _, words: progress(0.0, words))
    if reference.duration_s == 0:
        raise NoResultError("The object never leaves the ground. Raise the elevation.")
    runs = _catalogue(launch, reference, most_steps)
    total = sum(reference.duration_s / run.step_s for run in runs)
    trials: list[Trial] = []
    done = 0.0
    for run in runs:
        steps = reference.duration_s / run.step_s

        def report(fraction: float, _: str, run: Launch = run, done: float = done) -> None:
            taken = min(fraction * run.last_output_time_s, reference.duration_s) / run.step_s
            progress((done + taken) / total, f"{run.method} at {run.step_s:.3g} s")

        report(0.0, "")
        try:
            trial = _trial(fly(run, report), reference)
        except NoResultError:
            trial = Trial(run.method, run.step_s, round(steps))
        trials.append(_with_order(trial, trials[-1]) if trials else trial)
        done += steps
    return (*trials, _trial(fly(whole_run, lambda _, words: progress(1.0, words)), reference))


def _catalogue(launch: Launch, reference: Trajectory, most_steps: int) -> list[Launch]:
    """Runs with one output. They end with the reference, or may outlast it if it landed."""
    duration_s = reference.duration_s
    low_s, high_s = INPUTS["step_s"].limits
    runs = []
    for method in ("first-order", "second-order"):
        for power in range(24, -25, -1):
            step_s = launch.step_s * 10.0**power
            count = round(duration_s / step_s)
            if _FEWEST_STEPS <= count <= most_steps and low_s <= step_s <= high_s:
                step_s, outputs = (step_s, 2) if reference.impact else (duration_s / count, 1)
                step_s = float(f"{step_s:.15g}")
                runs.append(
                    launch.changed(
                        method=method, step_s=step_s, steps_per_output=count, outputs=outputs
                    )
                )
    return runs


def _trial(run: Trajectory, reference: Trajectory) -> Trial:
    launch, end = run.launch, run.rows[-1]
    miss = ground.body_fixed(launch, end) - ground.body_fixed(launch, reference.rows[-1])
    return Trial(
        method=launch.method,
        step_s=None if launch.method == "adaptive" else launch.step_s,
        steps=run.steps,
        time_s=run.duration_s,
        position_m=as_vector(end[1:4]),
        altitude_m=max(math.hypot(*end[1:4]) - datum_m(launch), 0.0),
        error_m=float(np.linalg.norm(miss)),
    )


def _with_order(trial: Trial, coarser: Trial) -> Trial:
    if trial.method != coarser.method or not (trial.error_m and coarser.error_m):
        return trial
    assert trial.step_s is not None
    assert coarser.step_s is not None
    order = math.log(coarser.error_m / trial.error_m, coarser.step_s / trial.step_s)
    return replace(trial, order=order)
