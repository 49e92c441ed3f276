"""Figures of channels against time, sampled afresh for whatever times are in view."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lagrange_tui.elements.channels import Channel
from lagrange_tui.elements.query.answers import AtInstant, OverInterval
from lagrange_tui.elements.spans import mjd_of_kyr
from lagrange_tui.physics import calendars
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.ui.chart import Axis, Figure, Layer, Line, Mark, Pen

_LEAST_SAMPLES, _MOST_SAMPLES = 800, 72_000
_BANDS = 1000  # more than any terminal has dots across
_SHORTEST_KYR = 1e-7  # about an hour
_DATED_BELOW_KYR = 0.008
_YEARS_BELOW_KYR = 20.0
_TICK_WIDTH = 7  # so that stacked charts line up
_PENS = (
    Pen("$primary"),
    Pen("$accent", dashed=True, marker="+"),
    Pen("$secondary", dashed=True, marker="o"),
)


@dataclass(frozen=True)
class Window:
    """The times in view, which stay within the limits."""

    first_kyr: float
    last_kyr: float
    limits_kyr: tuple[float, float]
    on_calendar: bool

    @property
    def length_kyr(self) -> float:
        return self.last_kyr - self.first_kyr

    def moved(self, *, scale: float = 1.0, about: float = 0.0, shift: float = 0.0) -> "Window":
        """`about` stays put as the length is scaled. It and `shift` are in widths of the view."""
        low, high = self.limits_kyr
        shortest_kyr = max(_SHORTEST_KYR, 1e-8 * abs(self.first_kyr))
        length_kyr = min(max(self.length_kyr * scale, shortest_kyr), high - low)
        first_kyr = self.first_kyr + (0.5 + about) * (self.length_kyr - length_kyr)
        first_kyr = max(min(first_kyr + shift * length_kyr, high - length_kyr), low)
        return replace(self, first_kyr=first_kyr, last_kyr=min(first_kyr + length_kyr, high))


def window_of(answer: AtInstant | OverInterval) -> Window:
    """A range as it was asked for, or a few cycles round one time."""
    spans = [channel.span for channel in answer.channels]
    limits_kyr = min(span.first for span in spans), max(span.last for span in spans)
    if isinstance(answer, OverInterval):
        first_kyr, last_kyr = sorted([answer.interval.first.t_kyr, answer.interval.last.t_kyr])
        return Window(first_kyr, last_kyr, limits_kyr, answer.interval.on_calendar)
    is_yearly = answer.channels[0].smooth_over_kyr < 1
    t_kyr, reach_kyr = answer.instant.t_kyr, 0.001 if is_yearly else 200.0
    return Window(t_kyr - reach_kyr, t_kyr + reach_kyr, limits_kyr, is_yearly)


def figure_of(channels: Sequence[Channel], window: Window, marked_kyr: float | None) -> Figure:
    """One quantity, with a line for each solution."""
    wanted = window.length_kyr / min(channel.smooth_over_kyr for channel in channels)
    count = min(max(math.ceil(wanted), _LEAST_SAMPLES), _MOST_SAMPLES)
    count += -count % _BANDS if count > 2 * _BANDS else 0
    times_kyr = np.linspace(window.first_kyr, window.last_kyr, count)
    x, x_axis = _time_axis(times_kyr, window)
    layers: list[Layer] = []
    for channel, pen in zip(channels, _PENS, strict=False):
        subject = [channel.label, channel.unit] if channel is channels[0] else []
        words = ", ".join(filter(None, [*subject, channel.solution]))
        points = _drawable(x, channel.over(times_kyr, "nan"), wraps=channel.wraps)
        layers.append(Line(*points, pen, f"{words} ({channel.origin.provenance})"))
    if marked_kyr is not None and window.first_kyr <= marked_kyr <= window.last_kyr:
        value = float(channels[0].at(marked_kyr, "nan"))
        if math.isfinite(value):
            layers.append(Mark(float(np.interp(marked_kyr, times_kyr, x)), value, "◆", "$accent"))
    low, high = Figure(layers).extent[1]
    decimals = min(max(-math.floor(math.log10((high - low or 1.0) / 15)), 0), 14)
    y_axis = Axis(tick_text=lambda value: f"{value:z{_TICK_WIDTH}.{decimals}f}")
    return Figure(layers, x_axis, y_axis, message="Too small for a chart.")


def _time_axis(times_kyr: Floats, window: Window) -> tuple[Floats, Axis]:
    if window.on_calendar and window.length_kyr < _DATED_BELOW_KYR:
        by_hour = window.length_kyr < 3e-5

        def date_text(mjd: float) -> str:
            moment = calendars.format_moment(mjd, seconds=False)
            return moment if by_hour else moment.rpartition(" ")[0]

        x, axis = mjd_of_kyr(times_kyr), Axis("Date, TDB", tick_text=date_text)
    elif window.on_calendar and window.length_kyr < _YEARS_BELOW_KYR:
        x, axis = 2000 + 1000 * times_kyr, Axis("Year")
    else:
        x, axis = times_kyr, Axis("Time from J2000", "kyr")
    return x, replace(axis, limits=(float(x[0]), float(x[-1])))


def _drawable(x: Floats, y: Floats, *, wraps: bool) -> tuple[Floats, Floats]:
    if len(x) > 2 * _BANDS:  # only the extremes of each band can show
        bands = y.reshape(_BANDS, -1)
        extremes = np.column_stack([bands.min(axis=1), bands.max(axis=1)])
        return np.repeat(x.reshape(_BANDS, -1).mean(axis=1), 2), extremes.ravel()
    if wraps and np.isfinite(y).any():
        leaps = np.flatnonzero(np.abs(np.diff(y)) > np.nanmax(y) / 2) + 1
        return np.insert(x, leaps, np.nan), np.insert(y, leaps, np.nan)
    return x, y
