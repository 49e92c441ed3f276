"""Puts a user's copies of Laskar's tables and printed series in place of the shipped ones."""

import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from lagrange_tui.elements.curves import within_one_turn
from lagrange_tui.elements.datasets import SERIES_ORIGINS, SHIPPED, Dataset
from lagrange_tui.elements.interpolation import NODES
from lagrange_tui.elements.matrix_files import MOST_MATRIX_BYTES, read_series_terms
from lagrange_tui.elements.solutions import QUANTITIES, Origin, Solution, from_tables
from lagrange_tui.elements.table_files import TableFile, parse_table
from lagrange_tui.errors import InputError
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.storage import expand_home
from lagrange_tui.text import read_text

_MOST_TABLE_BYTES = 100_000_000
_MOST_FOLDER_FILES = 200
_SAME_FREQUENCY_RAD_KYR = 5e-4  # 0.1"/yr
_SAME_ROW = 1e-5  # some editions have six decimals
_SAME_SOLUTION = 2e-6
_WANTED = (
    "Give La93 or La2004 files as Laskar published them, J2000 included, "
    "or the terms of a printed series."
)


class _UnrecognisedError(InputError):
    """Not one of the files that can be loaded. In a folder, such a file is passed over."""


def load_data(*paths: str | os.PathLike[str]) -> Dataset:
    """Laskar's own tables or printed series, from files or folders, to pass as `data=`.

    Each file is recognised by its content. Whatever is not given stays as it is shipped.
    """
    tables: list[TableFile] = []
    series: dict[str, tuple[Floats, Origin]] = {}
    files: list[Path] = []
    for given in map(expand_home, paths):
        for file, content in _contents(given):
            files.append(file)
            if isinstance(content, TableFile):
                tables.append(content)
                continue
            name, terms = content
            if name in series:
                cause = f"It is the same series ({name}) as {series[name][1].source}."
                raise InputError(cause, fix="Give only one of them.", file=file)
            series[name] = terms, Origin("user", file.name, SERIES_ORIGINS[name].fitted_kyr)
    solutions = {
        name: _solution_with([table for table in tables if table.solution == name])
        for name in {table.solution for table in tables}
    }
    mixtures = {name: note for name, each in solutions.items() if (note := _mixture(each))}
    return Dataset(tuple(files), solutions, series, mixtures)


def _mixture(solution: Solution) -> str:
    """Such as La2010's eccentricity, which is like enough to La93's to take its place."""
    shipped = SHIPPED.solution(solution.name)
    own = [name for name in sorted(solution.rows) if solution.origins[name].provenance == "user"]
    first, last = (
        max(solution.span.first, shipped.span.first),
        min(solution.span.last, shipped.span.last),
    )
    times_kyr = np.arange(first, last + 1, dtype=np.float64)
    gaps = {
        name: solution.row_before(name, times_kyr) - shipped.row_before(name, times_kyr)
        for name in own
    }
    sizes = {name: np.abs(np.angle(np.exp(1j * gap))).max(initial=0) for name, gap in gaps.items()}
    differing = [name for name in own if sizes[name] > _SAME_SOLUTION]
    if len(own) == len(solution.rows) or not differing:
        return ""
    name = differing[0]
    kept = ", ".join(QUANTITIES[each].label for each in sorted(solution.rows.keys() - own))
    return (
        f"Two solutions are mixed. The {QUANTITIES[name].label} of {solution.origins[name].source}"
        f" is up to {sizes[name]:.1g} from {shipped.name}'s, and these are still {shipped.name}'s:"
        f" {kept}."
    )


def _contents(path: Path) -> list[tuple[Path, TableFile | tuple[str, Floats]]]:
    try:
        files = sorted(path.iterdir())
    except (OSError, ValueError):  # no folder; reading it as a file says what is wrong
        return [(path, _read(path))]
    if len(files) > _MOST_FOLDER_FILES:
        cause = f"It holds more than {_MOST_FOLDER_FILES} files."
        raise InputError(
            cause, fix="Name the files, or give them a folder of their own.", file=path
        )
    contents = []
    for file in filter(Path.is_file, files):
        try:
            contents.append((file, _read(file)))
        except _UnrecognisedError:
            continue
    if not contents:
        raise InputError("None of its files can be loaded.", fix=_WANTED, file=path)
    return contents


def _read(path: Path) -> TableFile | tuple[str, Floats]:
    try:
        text = read_text(path, _MOST_TABLE_BYTES)
    except InputError as error:
        raise _UnrecognisedError(error.cause, fix=error.fix, file=path, line=error.line) from error
    if table := parse_table(text, path):
        return table
    if len(text) <= MOST_MATRIX_BYTES:
        try:
            terms = read_series_terms(path, may_be_printed=True)
        except InputError as error:
            fix = error.fix if error.line else _WANTED
            raise _UnrecognisedError(error.cause, fix=fix, file=path, line=error.line) from error
        # Each series is known by the frequency of its largest term.
        leading = terms[np.abs(terms[:, 1]).argmax()]
        for name in SERIES_ORIGINS:
            frequency, amplitude, _ = SHIPPED.matrix(name)[0]
            is_as_large = 0.5 < abs(leading[1]) / amplitude < 2
            if is_as_large and abs(leading[0] - frequency) < _SAME_FREQUENCY_RAD_KYR:
                return name, terms
    raise _UnrecognisedError("It is none of Laskar's tables or series.", fix=_WANTED, file=path)


def _joined(name: str, files: Sequence[TableFile]) -> tuple[int, Floats]:
    """The first time and the rows of one column, from the files for the past and the future."""
    files = sorted(files, key=lambda file: -file.characters_per_number)  # the first of a time wins
    times_kyr = np.concatenate([file.times_kyr for file in files])
    values = np.concatenate([file.columns[name] for file in files])
    distinct_kyr, firsts, owners = np.unique(times_kyr, return_index=True, return_inverse=True)
    names = ", ".join(file.path.name for file in files)
    if (clashes := np.flatnonzero(np.abs(values - values[firsts][owners]) > _SAME_ROW)).size:
        cause = f"There are two values of {name} at t = {times_kyr[clashes[0]]:g}."
        raise InputError(cause, fix="Give the files of one solution only.", file=names)
    if (gaps := np.flatnonzero(np.diff(distinct_kyr) != 1)).size:
        cause = f"The row after t = {distinct_kyr[gaps[0]]:g} is not 1000 years later."
        raise InputError(cause, fix="Give the whole table.", file=names)
    return int(distinct_kyr[0]), values[firsts]


def _solution_with(files: Sequence[TableFile]) -> Solution:
    """Over the times that every column covers."""
    shipped = SHIPPED.solution(files[0].solution)
    holders = {name: [file for file in files if name in file.columns] for name in shipped.rows}
    columns = {name: _joined(name, holding) for name, holding in holders.items() if holding}
    for one, other in ("kh", "hk", "qp", "pq"):
        if one in columns and other not in columns:
            raise InputError(f"It has {one} but no {other}.", file=holders[one][0].path)
    given = set(columns)
    for name in shipped.rows.keys() - given:
        columns[name] = int(shipped.span.first), shipped.rows[name]
    first = max(start for start, _ in columns.values())
    end = min(start + len(values) for start, values in columns.values())
    if end - first < NODES:
        cause = f"Interpolation needs {NODES} rows that all the files share."
        raise InputError(cause, fix="Give the whole tables.", file=files[0].path)
    rows = {name: values[first - start : end - start] for name, (start, values) in columns.items()}
    changed = given | (_reconcile(rows, given) if "k" in rows else set())
    origin = Origin("user", ", ".join(file.path.name for file in files))
    origins = {name: origin if name in changed else shipped.origins[name] for name in rows}
    return from_tables(shipped.name, first, rows, origins)


def _reconcile(rows: dict[str, Floats], given: set[str]) -> set[str]:
    """Recomputes the La93 columns that follow from the given ones, and returns their names."""
    computed: dict[str, Floats] = {}
    if "k" in given:
        z = rows["k"] + 1j * rows["h"]
        computed |= {"eccentricity": np.abs(z), "perihelion": within_one_turn(np.angle(z))}
    elif given & {"eccentricity", "perihelion"}:
        if given >= {"moving_perihelion", "precession"} and "perihelion" not in given:
            computed["perihelion"] = within_one_turn(rows["moving_perihelion"] - rows["precession"])
        z = rows["eccentricity"] * np.exp(1j * (rows | computed)["perihelion"])
        computed |= {"k": z.real, "h": z.imag}
    rows |= {name: values for name, values in computed.items() if name not in given}

    moving = rows["perihelion"] + rows["precession"]
    if "moving_perihelion" not in given and given & {"k", "perihelion", "precession"}:
        rows["moving_perihelion"] = within_one_turn(moving)
        return {*computed, "moving_perihelion"}
    if "moving_perihelion" in given and "precession" not in given:
        # Another spin axis on the same orbit, such as La93(1,1): its equinox drifts from ours.
        drift = np.unwrap(rows["moving_perihelion"] - moving)
        at_j2000 = drift[np.abs(rows["precession"]).argmin()]
        rows["precession"] = rows["precession"] + drift - np.round(at_j2000 / np.pi / 2) * 2 * np.pi
        return {*computed, "precession"}
    return set(computed)
