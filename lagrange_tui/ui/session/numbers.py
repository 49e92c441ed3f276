"""The two styles in which the console writes a quantity."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from lagrange_tui.units import format_length, format_scaled, format_speed, format_time


@dataclass(frozen=True)
class Numbers:
    length: Callable[[float], str]
    speed: Callable[[float], str]
    time: Callable[[float], str]
    axis_unit: str
    """Of a chart's lengths."""


FOR_PEOPLE = Numbers(format_length, format_speed, format_time, "m")
AS_IN_THE_MFD = Numbers(
    partial(format_scaled, unit="m"),
    partial(format_scaled, unit="m/s"),
    partial(format_scaled, unit="s", decimals=4),
    "Mm",
)
