"""Quantities as people type and read them."""

import math
import re
from collections.abc import Mapping
from enum import StrEnum
from typing import TypeVar

from lagrange_tui.errors import InputError

DAY_S = 86_400.0
YEAR_S = 365.25 * DAY_S
AU_M = 149_597_870_700.0  # IAU 2012

_Choice = TypeVar("_Choice", bound=StrEnum)

_SECONDS_IN = {"": 1.0, "s": 1.0, "m": 60.0, "min": 60.0, "h": 3600.0, "d": DAY_S, "y": YEAR_S}
_METRES_IN = {"": 1.0, "m": 1.0, "km": 1e3, "Mm": 1e6, "Gm": 1e9, "au": AU_M}
_M_S_IN = {"": 1.0, "m/s": 1.0, "km/s": 1e3, "cm/s": 0.01, "mm/s": 0.001}
_PREFIXES = ("", "k", "M", "G", "T", "P", "E")
_QUANTITY = re.compile(r"([-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d{1,4})?)\s*([A-Za-z/]*)")
_THOUSANDS_OR_DECIMALS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def parse_quantity(text: str, units: Mapping[str, float], *, name: str, example: str) -> float:
    """A finite number times its unit's factor. The key "" in `units` allows a bare number."""
    match = _QUANTITY.fullmatch(text.replace("\N{MINUS SIGN}", "-").strip())
    factor = units.get(match[2], units.get(match[2].lower())) if match else None
    if match is None or factor is None:
        raise InputError(f"{name} cannot be {text!r}.", fix=f"Write it like {example}.")
    require_unambiguous(match[1], f"{name} {text!r}")
    value = float(match[1].replace(",", ".")) * factor
    if not math.isfinite(value):
        raise InputError(f"{name} {text!r} is too large.", fix=f"Write it like {example}.")
    return value


def require_unambiguous(number: str, subject: str) -> None:
    """The comma in 1,500 may be a decimal mark, or may group thousands."""
    if _THOUSANDS_OR_DECIMALS.fullmatch(number):
        choices = f"{number.replace(',', '')} or {number.replace(',', '.')}"
        raise InputError(f"{subject} is ambiguous.", fix=f"Write {choices}.")


def parse_number(text: str, name: str = "The value") -> float:
    """A plain number, with a decimal point or comma."""
    return parse_quantity(text, {"": 1.0}, name=name, example="-12.5")


def parse_duration_s(text: str, name: str = "The duration") -> float:
    """Seconds, from a number with y, d, h, m or s in either case; none means seconds."""
    return parse_quantity(text, _SECONDS_IN, name=name, example="4.5d, 12h, 90m or 30s")


def parse_length_m(text: str, name: str = "The length") -> float:
    """Metres, from a number with m, km, Mm, Gm or au; none means metres."""
    return parse_quantity(text, _METRES_IN, name=name, example="300km or 10m")


def parse_speed_m_s(text: str, name: str = "The speed") -> float:
    """Metres a second, from a number with km/s, m/s, cm/s or mm/s; none means m/s."""
    return parse_quantity(text, _M_S_IN, name=name, example="1640, 7.8km/s or 1cm/s")


def named(choices: type[_Choice], text: str, name: str) -> _Choice:
    """The member with that value, in any case."""
    try:
        return choices(text.strip().lower())
    except ValueError:
        fix = f"Choose from: {', '.join(choices)}."
        raise InputError(f"{name} cannot be {text!r}.", fix=fix) from None


def format_scaled(value: float, unit: str, decimals: int = 3, *, at_least: str = "") -> str:
    """Scaled by thousands as Lagrange MFD does, such as 341.600Mm. `at_least` is a prefix."""
    if not math.isfinite(value):
        return "-"
    power = _PREFIXES.index(at_least)
    while power < len(_PREFIXES) - 1 and round(abs(value) / 1000.0**power, decimals) >= 1000:
        power += 1
    return f"{value / 1000.0**power:z.{decimals}f}{_PREFIXES[power]}{unit}"


def format_duration(seconds: float) -> str:
    """The two largest units, such as 4d 08h, 1h 02m, 3m 20s or 12.5s."""
    sign, size = "-" if seconds < 0 else "", abs(seconds)
    if size < 59.95:
        return f"{seconds:z.1f}s"
    if size < 3599.5:
        return sign + "{}m {:02}s".format(*divmod(round(size), 60))
    if size < DAY_S - 30:
        return sign + "{}h {:02}m".format(*divmod(round(size / 60), 60))
    return sign + "{}d {:02}h".format(*divmod(round(size / 3600), 24))


def format_length(metres: float) -> str:
    """To about four digits, such as 12.35 m, 412.3 km, 384,400 km or 149.6 million km."""
    if not math.isfinite(metres):
        return "-"
    if abs(metres) >= 1e10:
        return f"{_four_digits(metres / 1e9)} million km"
    return (
        f"{_four_digits(metres)} m" if abs(metres) < 999.95 else f"{_four_digits(metres / 1e3)} km"
    )


def format_speed(m_s: float) -> str:
    """Always in m/s, the unit of burns, and to 0.1 m/s or better."""
    return f"{_four_digits(m_s, least_decimals=1)} m/s" if math.isfinite(m_s) else "-"


def format_time(seconds: float) -> str:
    """`format_duration` with room to breathe: 4 d 08 h, 1 h 02 min, 3 min 20 s or 12.5 s."""
    if not math.isfinite(seconds):
        return "-"
    text = re.sub(r" 00.$", "", format_duration(seconds)).replace("m", "min")
    return re.sub(r"(?<=\d)(?=[a-z])", " ", text)


def format_angle(radians: float) -> str:
    return f"{math.degrees(radians):z.2f}°"


def _four_digits(value: float, least_decimals: int = 0) -> str:
    whole_digits = len(str(int(abs(float(f"{value:.4g}")))))
    return f"{value:z,.{max(4 - whole_digits, least_decimals)}f}"
