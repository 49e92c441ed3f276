"""What the zip's kernels cost in speed, beside those compiled for this very processor.

Numba targets one processor a process, so each class has its own. They take turns, so that a busy
spell slows them all.
"""

import json
import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial

from lagrange_tui.cli.output import print_table
from lagrange_tui.physics.cpu_levels import CPU_LEVELS

_ROUNDS = 10
_WORKER = "from benchmarks.cpu_levels import serve; serve({!r})"


def _works() -> dict[str, Callable[[], object]]:
    import numpy as np

    from lagrange_tui.physics.dynamics import Dynamics
    from lagrange_tui.physics.fleet import SURVEY, coast_many
    from lagrange_tui.physics.forces import Forces
    from lagrange_tui.physics.placement import in_parking_orbit
    from lagrange_tui.physics.prediction import predict
    from lagrange_tui.physics.settings import Engine, Settings
    from lagrange_tui.planning.targets import find_target
    from lagrange_tui.planning.transfers import Limits, solve
    from lagrange_tui.units import DAY_S

    start, week_s = in_parking_orbit(61_400, 300e3), 600_000.0
    dynamics = Dynamics(start, week_s)
    fleet = np.tile(dynamics.from_earth(start.vessel.state), (64, 1))

    def by(engine: Engine, forces: Forces) -> Callable[[], object]:
        return partial(predict, start, (), Settings(engine=engine, forces=forces))

    return {
        "A prediction, S4I": by(Engine.S4I, Forces()),
        "A prediction, adaptive": by(Engine.ADAPTIVE, Forces()),
        "The same with drag": by(Engine.ADAPTIVE, Forces(drag_m2_kg=0.001)),
        "A batch of 64 paths": partial(coast_many, dynamics, fleet, 0.0, week_s, SURVEY),
        "Solving for EML1": partial(solve, start, find_target("EML1"), Limits(DAY_S, 5 * DAY_S)),
    }


def serve(level: str) -> None:
    """Answers each line of input with the CPU time of each work."""
    if level:
        os.environ.update(NUMBA_CPU_NAME=level, NUMBA_CPU_FEATURES="")
    from benchmarks.report import cpu_times_s

    works = _works()
    for _ in sys.stdin:
        times_s = {name: cpu_times_s([work], budget_s=0.06)[0] for name, work in works.items()}
        print(json.dumps(times_s), flush=True)


def main() -> None:
    levels = ["", *CPU_LEVELS]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    rounds: dict[str, list[dict[str, float]]] = {level: [] for level in levels}
    with ExitStack() as stack:
        commands = ([sys.executable, "-c", _WORKER.format(level)] for level in levels)
        workers = [stack.enter_context(subprocess.Popen(each, **pipes)) for each in commands]
        for _ in range(_ROUNDS):
            for level, worker in zip(levels, workers, strict=True):
                print(file=worker.stdin, flush=True)
                rounds[level].append(json.loads(worker.stdout.readline()))
    rows = [("CPU time", "Native, ms", *(f"{level} / native" for level in CPU_LEVELS))]
    for name in rounds[""][0]:
        native_s, *others_s = (min(each[name] for each in rounds[level]) for level in levels)
        rows.append((name, f"{native_s * 1e3:.3g}", *(f"{s / native_s:.2f}" for s in others_s)))
    print_table(rows, align="<" + ">" * len(levels))
