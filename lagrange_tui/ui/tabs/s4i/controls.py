"""The S4I tab's values, and what changing each does to the settings."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from lagrange_tui.errors import InputError
from lagrange_tui.formats.saved_state import LEAST_PLOT_COUNT, MOST_PLOT_COUNT
from lagrange_tui.physics.settings import MOST_ITERATIONS, Engine, Settings
from lagrange_tui.ui.session import Session
from lagrange_tui.ui.session.predictor import Predictor
from lagrange_tui.ui.tabs.s4i.model_controls import ModelControls
from lagrange_tui.ui.tabs.s4i.round_numbers import next_round
from lagrange_tui.ui.widgets.value_list import Value
from lagrange_tui.units import (
    DAY_S,
    parse_duration_s,
    parse_length_m,
    parse_number,
    parse_quantity,
)

_FEWEST_TIMED_ITERATIONS = 100


def duration_text(seconds: float) -> str:
    """In one unit, as it can be typed."""
    for size_s, unit in ((DAY_S, "d"), (3600.0, "h")):
        if seconds >= size_s:
            return f"{seconds / size_s:.6g} {unit}"
    return f"{seconds:.6g} s"


def _count(text: str, name: str) -> int:
    """Marks between thousands are no decimals here."""
    groups = text.replace(" ", ",").replace(".", ",").replace("_", ",").split(",")
    is_grouped = all(len(group) == 3 and group.isdecimal() for group in groups[1:])
    count = parse_number("".join(groups) if is_grouped else text, name)
    if count != round(count) or count < 1:
        raise InputError(f"{name} cannot be {text!r}.", fix="Give a whole number above zero.")
    return round(count)


class Controls:
    """As in Lagrange MFD, RNG = ITR x DT: a new RNG changes DT, and a new ITR or DT changes RNG."""

    def __init__(self, session: Session, predictor: Predictor) -> None:
        self._session, self._predictor = session, predictor

    @property
    def _settings(self) -> Settings:
        return self._session.settings

    def rows(self) -> list[Value]:
        model_rows = ModelControls(self._session).rows()
        return self._integrator_rows() + self._encounter_rows() + model_rows + self._own_rows()

    def _integrator_rows(self) -> list[Value]:
        predictor = self._predictor
        return [
            Value(
                "arm",
                "ARM  Prediction",
                lambda: "running" if predictor.is_running else "STOPPED",
                lambda _: predictor.set_running(not predictor.is_running),
                heading="Integrator",
                hint="While it is stopped, the plots and the encounter stay as they were.",
            ),
            Value(
                "engine",
                "     Engine",
                lambda: "S4I" if self._settings.engine is Engine.S4I else "adaptive",
                lambda _: self._switch_engine(),
                hint="S4I is Lagrange MFD's fixed-step integrator. The adaptive engine chooses "
                "its own steps and is far more exact.",
            ),
            Value(
                "range",
                "RNG  Range",
                lambda: duration_text(self._settings.range_s),
                self._step_range,
                lambda text: self._set_range(parse_duration_s(text, "The range (RNG)")),
                hint="How far ahead to predict, such as 4.5d, 12h or 90m. ITR stays, so DT "
                "changes with it.",
            ),
            Value(
                "iterations",
                "ITR  Steps",
                lambda: f"{self._settings.iterations:,}",
                self._step_iterations,
                lambda text: self._set_iterations(_count(text, "The step count (ITR)")),
                lambda: str(self._settings.iterations),
                hint=f"S4I's steps, up to {MOST_ITERATIONS:,}. DT stays, so the range changes "
                "with it.",
            ),
            Value(
                "step",
                "DT   Step",
                lambda: duration_text(self._settings.step_s),
                lambda sign: self._set_step(next_round(self._settings.step_s, sign)),
                lambda text: self._set_step(parse_duration_s(text, "The step (DT)")),
                hint="S4I's step. Halving it cuts the error 16 times. ITR stays, so the range "
                "changes with it.",
            ),
            Value(
                "calculation",
                "RCT  Calculation time",
                self._calculation_text,
                lambda sign: self._scale_iterations(2.0**sign),
                self._request_time,
                hint="How long a calculation should take, such as 20ms or 0.25s. The range "
                "stays, so more time buys a shorter step.",
            ),
        ]

    def _encounter_rows(self) -> list[Value]:
        def collar(index: int, key: str, label: str) -> Value:
            return Value(
                key,
                label,
                lambda: f"{self._settings.collar[index] * 100:.4g}%",
                partial(self._step_collar, index),
                lambda text: self._set_collar(index, parse_number(text.rstrip("% ")) / 100),
                hint="The encounter is sought only in this part of the range, from 0 to 100%.",
            )

        return [
            Value(
                "hysteresis",
                "HYS  Hysteresis",
                lambda: self._session.numbers.length(self._settings.hysteresis_m),
                lambda sign: self._change(
                    hysteresis_m=next_round(self._settings.hysteresis_m, sign, least=1.0)
                ),
                lambda text: self._change(hysteresis_m=parse_length_m(text, "The hysteresis")),
                lambda: f"{self._settings.hysteresis_m:g} m",
                heading="Encounter",
                hint="Another encounter takes over only if it is closer by more than this.",
            ),
            collar(0, "collar_start", "     Collar from"),
            collar(1, "collar_end", "     Collar to"),
        ]

    def _own_rows(self) -> list[Value]:
        session = self._session
        prefer: Callable[..., None] = session.change_preferences

        def step_count(sign: float) -> None:
            count = round(next_round(session.preferences.plot_count, sign))
            prefer(plot_count=min(max(count, LEAST_PLOT_COUNT), MOST_PLOT_COUNT))

        return [
            Value(
                "wait",
                "WT   Wait",
                lambda: duration_text(session.preferences.wait_s),
                lambda sign: prefer(wait_s=next_round(session.preferences.wait_s, sign, least=0.1)),
                lambda text: prefer(wait_s=parse_duration_s(text, "The wait (WT)")),
                heading="Display",
                hint="The least time between predictions for new snapshots. Your own changes "
                "never wait.",
            ),
            Value(
                "plot_count",
                "OPC  Plot points",
                lambda: str(session.preferences.plot_count),
                step_count,
                lambda text: prefer(plot_count=_count(text, "The plot count (OPC)")),
                hint=f"The least number of points in a path, from {LEAST_PLOT_COUNT} to "
                f"{MOST_PLOT_COUNT}. More are added where it bends and as you zoom in.",
            ),
        ]

    def _change(self, **changes: Any) -> None:
        self._session.set_settings(replace(self._settings, **changes))

    def _switch_engine(self) -> None:
        settings = self._settings
        if settings.engine is Engine.S4I:
            self._change(engine=Engine.ADAPTIVE)
        else:
            step_s = max(settings.step_s, settings.range_s / MOST_ITERATIONS)
            self._change(engine=Engine.S4I, step_s=step_s)

    def _set_range(self, range_s: float) -> None:
        self._change(range_s=range_s, step_s=range_s / self._settings.iterations)

    def _step_range(self, sign: float) -> None:
        self._set_range(next_round(self._settings.range_s / DAY_S, sign) * DAY_S)

    def _set_step(self, step_s: float) -> None:
        if step_s <= 0:
            raise InputError(f"The step (DT) cannot be {step_s:g} s.", fix="It must be above zero.")
        self._change(range_s=step_s * self._settings.iterations, step_s=step_s)

    def _set_iterations(self, count: int) -> None:
        if count > MOST_ITERATIONS:
            raise InputError(
                f"ITR is limited to {MOST_ITERATIONS:,} steps.",
                fix="Lengthen the step, or use the adaptive engine.",
            )
        self._change(range_s=count * self._settings.step_s)

    def _step_iterations(self, sign: float) -> None:
        count = next_round(self._settings.iterations, sign)
        self._set_iterations(math.ceil(count) if sign > 0 else max(math.floor(count), 1))

    def _calculation_text(self) -> str:
        prediction = self._session.prediction
        return f"{prediction.trajectory.calculation_time_s * 1e3:.1f} ms" if prediction else "-"

    def _request_time(self, text: str) -> None:
        units = {"": 1.0, "s": 1.0, "ms": 1e-3}
        wanted_s = parse_quantity(text, units, name="The time (RCT)", example="0.25s or 20ms")
        if wanted_s <= 0:
            raise InputError(f"The time (RCT) cannot be {text!r}.", fix="It must be above zero.")
        prediction = self._session.require_prediction()
        gain = prediction.settings.iterations / self._settings.iterations
        self._scale_iterations(gain * wanted_s / prediction.trajectory.calculation_time_s)

    def _scale_iterations(self, factor: float) -> None:
        if self._settings.engine is not Engine.S4I:
            raise InputError(
                "The adaptive engine chooses its own steps.", fix="Switch to S4I first."
            )
        wanted = self._settings.iterations * factor
        count = round(min(max(wanted, _FEWEST_TIMED_ITERATIONS), MOST_ITERATIONS))
        self._change(step_s=self._settings.range_s / count)

    def _set_collar(self, index: int, share: float) -> None:
        start, end = self._settings.collar
        self._change(collar=(share, end) if index == 0 else (start, share))

    def _step_collar(self, index: int, sign: float) -> None:
        percent = round(self._settings.collar[index] * 100) + sign
        self._set_collar(index, min(max(percent, 0), 100) / 100)
