"""Timing shared by the benchmarks."""

import math
import statistics
import time
from collections.abc import Callable, Sequence


def best_time_s(work: Callable[[], object], repeats: int = 7) -> float:
    """The least wall time of several runs, after one that compiles and warms the caches."""
    work()
    times_s = []
    for _ in range(repeats):
        start_s = time.perf_counter()
        work()
        times_s.append(time.perf_counter() - start_s)
    return min(times_s)


def cpu_times_s(works: Sequence[Callable[[], object]], budget_s: float = 0.5) -> list[float]:
    """The least CPU time of each. They take turns, so that a busy spell slows them all."""
    least_s = [math.inf] * len(works)
    end_s, rounds = time.process_time() + budget_s, 0
    while rounds < 2 or time.process_time() < end_s:
        rounds += 1
        for index, work in enumerate(works):
            for _ in range(2):  # the first refills the caches that the others emptied
                start_s = time.process_time()
                work()
                least_s[index] = min(least_s[index], time.process_time() - start_s)
    return least_s


def median_and_worst(values: Sequence[float], form: str) -> str:
    return f"{statistics.median(values):{form}} ({max(values):{form}})"
