"""How long work reports, and how it is stopped."""

from collections.abc import Callable

Progress = Callable[[float, str], None]
"""Called often with the fraction done and a few words. It cancels by raising `CancelledError`."""


def no_progress(fraction: float, activity: str) -> None:
    """The callback for callers that do not watch."""


Tick = Callable[[float], None]
"""The same for one activity: it hears only the fraction."""


def no_tick(fraction: float) -> None:
    """For work that is soon done."""


def part_of(tick: Tick, start: float, share: float) -> Tick:
    return lambda done: tick(start + share * done)
