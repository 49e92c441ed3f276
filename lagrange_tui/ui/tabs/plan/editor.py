"""The five values of the selected burn, and what changing each does to the plan."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from lagrange_tui.errors import InputError
from lagrange_tui.formats.dates import parse_moment_mjd
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.dynamics import LONGEST_SPAN_S
from lagrange_tui.planning import editing
from lagrange_tui.ui.session import Session
from lagrange_tui.ui.widgets.value_list import Step, Value
from lagrange_tui.units import DAY_S, YEAR_S, format_time, parse_duration_s, parse_speed_m_s

# Lagrange MFD's steps: days for the time, and m/s for the rest.
_SIZES = {"Rough": 10.0, "Coarse": 1.0, "Medium": 0.1, "Fine": 0.01, "Super": 1e-3}
_SIZES |= {"Ultra": 1e-4, "Hyper": 1e-5, "Micro": 1e-6}
_COARSE = 1
_COMPONENTS = {"prograde": "Prograde dV", "outward": "Outward dV", "plane": "Plane Chg dV"}


def _steps(describe: Callable[[float], str], reset: str) -> list[Step]:
    steps = [Step(f"{name}, {describe(size)}", size) for name, size in _SIZES.items()]
    return [*steps, Step(f"Reset to {reset}", 0.0)]


def _days(size: float) -> str:
    span = f"{size * DAY_S:.3g} s" if size * DAY_S < 60 else format_time(size * DAY_S)
    return f"{size:g} d" if size >= 1 else span


class BurnEditor:
    """With no burn in the plan it shows a blank one, which the first change adds and arms."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self.is_total_locked = False

    def rows(self) -> list[Value]:
        speed_steps = _steps(lambda size: f"{size:f}".rstrip("0").rstrip(".") + " m/s", "0")
        speed_hint = "In m/s, or with km/s after it."
        time = Value(
            "mjd",
            "Burn MJD",
            partial(self._time_text, 0.0),
            self._step_time,
            self._enter_time,
            lambda: repr(round(self.burn.mjd, 10)),
            _steps(_days, "now"),
            _COARSE,
            "An MJD, a UTC date such as 2027-01-31 12:00, or a time from now such as +90m.",
            text_for_step=self._time_text,
        )
        components = [
            Value(
                key,
                label,
                partial(self._speed_text, axis),
                partial(self._step_component, axis),
                partial(self._enter_component, axis),
                partial(self._exact_text, axis),
                speed_steps,
                _COARSE,
                speed_hint,
                text_for_step=partial(self._speed_text, axis),
            )
            for axis, (key, label) in enumerate(_COMPONENTS.items())
        ]
        total = Value(
            "total",
            "Total dV (locked)" if self.is_total_locked else "Total dV",
            partial(self._speed_text, None),
            self._step_total,
            lambda text: self.put(editing.with_total(self.burn, _speed_m_s(text))),
            partial(self._exact_text, None),
            speed_steps,
            _COARSE,
            f"{speed_hint} The burn keeps its direction, and 0 clears it.",
            text_for_step=partial(self._speed_text, None),
        )
        return [time, *components, total]

    @property
    def burn(self) -> Burn:
        return self._session.selected_burn or self.new_burn()

    def new_burn(self, after_mjd: float = 0.0) -> Burn:
        snapshot = self._session.snapshot
        mjd = max(snapshot.mjd if snapshot else 0.0, after_mjd) + editing.NEW_BURN_DELAY_S / DAY_S
        return Burn(mjd, frame=self._session.settings.frame)

    def put(self, burn: Burn, gesture: str = "") -> None:
        """In place of the plan's burn with its id, if there is one."""
        session = self._session
        if abs(session.require_snapshot().seconds_to(burn.mjd)) > LONGEST_SPAN_S:
            raise InputError(
                f"MJD {burn.mjd:g} is over {LONGEST_SPAN_S / YEAR_S:.0f} years from the snapshot.",
                fix="For a time from now, write it like +90m.",
            )
        session.require_unfrozen()
        if session.flown(burn):
            raise InputError("That burn has been flown.", fix="Add a new burn, or solve again.")
        is_first = not session.plan.burns
        replaced = next((i for i, old in enumerate(session.plan.burns) if old.id == burn.id), None)
        plan, index = editing.with_burn(session.plan, burn, replaced)
        session.edit_plan(plan, armed=session.is_armed or is_first, selected=index, gesture=gesture)

    def _decimals(self, step: float, least: int) -> int:
        """The MFD always shows six."""
        if self._session.preferences.mfd_numbers:
            return 6
        return max(round(-math.log10(step or 1.0)), least)

    def _time_text(self, step_d: float) -> str:
        return f"{self.burn.mjd:.{self._decimals(step_d, 4)}f}" if self._session.snapshot else "-"

    def _speed_m_s(self, axis: int | None) -> float:
        return self.burn.total_m_s if axis is None else self.burn.dv_m_s[axis]

    def _exact_text(self, axis: int | None) -> str:
        return f"{self._speed_m_s(axis):z.6f}"

    def _speed_text(self, axis: int | None, step_m_s: float = 0.0) -> str:
        if self._session.preferences.mfd_numbers:
            return f"{self._exact_text(axis)}m/s"
        least = 3 if self.burn.total_m_s < 10 else 1  # a correction is a few cm/s
        return f"{self._speed_m_s(axis):z,.{self._decimals(step_m_s, least)}f} m/s"

    def _step_time(self, days: float) -> None:
        mjd = self.burn.mjd + days if days else self._session.require_snapshot().mjd
        self.put(replace(self.burn, mjd=mjd), "mjd")

    def _enter_time(self, text: str) -> None:
        snapshot = self._session.require_snapshot()
        if text.lower() == "now":
            mjd = snapshot.mjd
        elif text.startswith("+"):
            mjd = snapshot.mjd_after(parse_duration_s(text, "The time from now"))
        else:
            mjd = parse_moment_mjd(text, "The burn's time")
        self.put(replace(self.burn, mjd=mjd))

    def _set_component(self, axis: int, value_m_s: float, gesture: str = "") -> None:
        locked = self.is_total_locked
        self.put(editing.with_component(self.burn, axis, value_m_s, keep_total=locked), gesture)

    def _step_component(self, axis: int, step_m_s: float) -> None:
        value_m_s = self.burn.dv_m_s[axis] + step_m_s if step_m_s else 0.0
        self._set_component(axis, value_m_s, f"axis {axis}")

    def _enter_component(self, axis: int, text: str) -> None:
        self._set_component(axis, _speed_m_s(text))

    def _step_total(self, step_m_s: float) -> None:
        total_m_s = max(self.burn.total_m_s + step_m_s, 0.0) if step_m_s else 0.0
        self.put(editing.with_total(self.burn, total_m_s), "total")


def _speed_m_s(text: str) -> float:
    return parse_speed_m_s(text, "The dV")
