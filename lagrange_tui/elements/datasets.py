"""The shipped tables and series, each read when it is first used."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from lagrange_tui.elements.curves import within_one_turn
from lagrange_tui.elements.solutions import Origin, Solution, from_series, from_tables
from lagrange_tui.elements.spans import table_span
from lagrange_tui.errors import InputError
from lagrange_tui.physics.arrays import Floats

_DATA_FOLDER = Path(__file__).resolve().parent / "data"
_PUBLISHED_COLUMNS = ("eccentricity", "obliquity", "moving_perihelion")
_DERIVED_COLUMNS = ("k", "h", "perihelion", "q", "p", "precession")

MATRIX_NAMES = ("z", "chi", "zeta", "sun")
"""In the order that ChkBInMats takes them."""

SERIES_ORIGINS = {
    "z": Origin("refitted", "26 terms, for Laskar et al. 2004 Table 4", (-15_000, 5000)),
    "zeta": Origin("refitted", "24 terms, for Laskar et al. 2004 Table 5"),
    "chi": Origin("published", "Laskar et al. 1993 Table 2, one amplitude refitted", (-18_000, 0)),
}
SERIES_SPAN = table_span(
    "the series", -20_000, 10_000, fix="The M functions take any time, with any matrix."
)


@functools.cache
def shipped_arrays(name: str) -> dict[str, Floats]:
    with np.load(_DATA_FOLDER / f"{name}.npz") as archive:
        return dict(archive)


def built_in_matrix(name: str) -> Floats:
    """A copy of the terms of "z", "chi", "zeta" or "sun", one a row, for the M functions."""
    if name not in MATRIX_NAMES:
        raise InputError(f"There is no matrix {name!r}.", fix=f"Use {', '.join(MATRIX_NAMES)}.")
    return shipped_arrays("terms")[name].copy()


@functools.cache
def _la93() -> Solution:
    arrays = shipped_arrays("la93")
    rows = {name: arrays[name] for name in (*_PUBLISHED_COLUMNS, "q", "p", "precession")}
    rows["perihelion"] = within_one_turn(rows["moving_perihelion"] - rows["precession"])
    rows["k"] = rows["eccentricity"] * np.cos(rows["perihelion"])
    rows["h"] = rows["eccentricity"] * np.sin(rows["perihelion"])
    published = Origin("published", "La93(0,1), Laskar et al. 1993")
    origins = dict.fromkeys(_PUBLISHED_COLUMNS, published)
    origins |= dict.fromkeys(_DERIVED_COLUMNS, published.derived())
    return from_tables("La93", int(arrays["first_kyr"]), rows, origins)


@functools.cache
def _la2004() -> Solution:
    arrays = shipped_arrays("la2004")
    rows = {name: arrays[name] for name in _PUBLISHED_COLUMNS}
    origins = dict.fromkeys(rows, Origin("published", "La2004, Laskar et al. 2004"))
    return from_tables("La2004", int(arrays["first_kyr"]), rows, origins)


@dataclass(frozen=True, eq=False)
class Dataset:
    """The shipped data, with whatever `load_data` has put in its place. Its fields are internal."""

    files: tuple[Path, ...] = ()
    tables: Mapping[str, Solution] = field(default_factory=dict, repr=False)
    series: Mapping[str, tuple[Floats, Origin]] = field(default_factory=dict, repr=False)
    mixtures: Mapping[str, str] = field(default_factory=dict, repr=False)
    """By solution: a warning that the user's columns are not of the solution that they join."""

    def solution(self, name: str) -> Solution:
        match key := str(name).lower():
            case _ if key in self.tables:
                return self.tables[key]
            case "la93":
                return _la93()
            case "la2004":
                return _la2004()
            case "series":
                terms = shipped_arrays("terms")
                shipped = {key: (terms[key], origin) for key, origin in SERIES_ORIGINS.items()}
                return from_series("the series", SERIES_SPAN, {**shipped, **self.series})
        raise InputError(f"There is no solution {name!r}.", fix="Use La93, La2004 or series.")

    def matrix(self, name: str) -> Floats:
        return self.series[name][0] if name in self.series else built_in_matrix(name)


SHIPPED = Dataset()
