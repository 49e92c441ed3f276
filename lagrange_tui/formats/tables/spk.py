"""Reads a spacecraft's SPK, NAIF's binary ephemeris, as a table."""

import io
import struct
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from jplephem.daf import DAF
from jplephem.names import target_names
from jplephem.spk import SPK

from lagrange_tui.errors import InputError, blaming
from lagrange_tui.formats.path_file import PathFile
from lagrange_tui.formats.reading import File
from lagrange_tui.formats.tables.basis import NAIF_CENTRES, SOLAR_SYSTEM_BARYCENTRE, Basis
from lagrange_tui.formats.tables.segments import (
    MOST_SEGMENTS,
    Rows,
    Segment,
    require_segment_count,
)
from lagrange_tui.formats.tables.table_path import table_file
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.ephemeris.jpl import chebyshev_states, frame_of
from lagrange_tui.physics.timescales import J2000_MJD
from lagrange_tui.units import DAY_S

MOST_ROWS = 2_000_000

_POLYNOMIAL_TYPES = {2: 3, 3: 6}  # each with its count of components
_ROW_TYPES = (9, 13)
_FEWEST_ROWS_A_RECORD = 8
_BLOCK_ROWS = 20_000
_INSET_D = 2e-11  # three steps of an MJD's last digit, to stay inside the first and last record


def parse_spk(data: bytes, file: File, ephemeris: Path | None) -> PathFile:
    try:
        with blaming(file), np.errstate(all="ignore"):
            segments, notes = _read(_kernel(data).segments, file)
    except InputError:
        raise
    except (ValueError, TypeError, IndexError, ArithmeticError, OSError, struct.error) as error:
        fix = "Download it again, in binary mode."
        raise InputError("This SPK is damaged or cut short.", fix=fix, file=file) from error
    return table_file("SPK", file, segments, ephemeris, notes)


def _kernel(data: bytes) -> Any:
    if struct.unpack_from("8s", data, 8)[0] not in (struct.pack(f"{e}II", 2, 6) for e in "<>"):
        raise ValueError("its summaries are not an SPK's")
    daf = DAF(io.BytesIO(data))
    if 8 * (daf.free - 1) > len(data):
        raise ValueError("it ends early")
    # A damaged chain of summaries can run in a circle.
    records = list(islice(daf.summary_records(), MOST_SEGMENTS + 1))
    if len({number for number, _, _ in records}) < len(records):
        raise ValueError("its summaries run in a circle")
    require_segment_count(max(len(records), int(sum(count for _, count, _ in records))), None)
    return SPK(daf)


def _read(found: Sequence[Any], file: File) -> tuple[list[Segment], list[str]]:
    craft = [each for each in found if not 0 <= each.target <= 999 or 391 <= each.target <= 395]
    if not craft:
        fix = "Give such a file with --ephemeris."
        raise InputError("It is an SPK ephemeris of bodies, with no spacecraft.", fix=fix)
    usable, refusals = [], []
    for each in craft:
        try:
            usable.append((each, _basis(each, file)))
        except InputError as error:
            refusals.append(error)
    if not usable:
        raise refusals[0]
    if not sum(_row_count(each) for each, _ in usable) <= MOST_ROWS:
        cause = f"It comes to more than {MOST_ROWS:,} rows, which is the limit."
        raise InputError(cause, fix="Keep only the part that you need, as with NAIF's spkmerge.")
    barycentres = [each for each in found if (each.target, each.center) == (3, 0)]
    segments = []
    for each, basis in usable:
        rows = Rows(_name(each.target), basis)
        rows.add_all(*_rows(each))
        for segment in rows.segments(file):
            segment = _about_own_barycentre(segment, barycentres, file)  # noqa: PLW2901
            segments += segment.within(_mjd(each.start_second), _mjd(each.end_second))
    left_out = f"{len(refusals):,} of its {len(craft):,} segments cannot be used."
    return segments, [f"{left_out} {error.cause}" for error in refusals[:1]]


def _basis(found: Any, file: File) -> Basis:
    name = _name(found.target)
    if found.data_type not in (*_POLYNOMIAL_TYPES, *_ROW_TYPES):
        raise InputError(
            f"A segment of {name} is of type {found.data_type}, and only 2, 3, 9 and 13 are read.",
            fix="Convert it to an OEM with NAIF's spk2oem, or ask Horizons for a vector table.",
        )
    if found.center not in NAIF_CENTRES:
        raise InputError(
            f"A segment of {name} is centred on {_name(found.center)}.",
            fix="Use one about Earth, the Moon, the Sun or a barycentre of these.",
        )
    return Basis(NAIF_CENTRES[found.center], frame_of(found, file))


def _name(code: int) -> str:
    return str(target_names.get(code, f"Object {code}")).title()


def _mjd(seconds: Any) -> Any:
    return J2000_MJD + seconds / DAY_S


def _row_count(found: Any) -> int:
    """A record of polynomials gets a row for each of its terms, which fixes it twice over."""
    *_, size, count = found.daf.read_array(found.end_i - 3, found.end_i).tolist()
    words = found.end_i - found.start_i + 1
    if found.data_type in _ROW_TYPES:
        size = 7
    if not (count >= 1 and size >= 5 and count * size <= words):
        raise ValueError("its counts do not fit its size")
    if found.data_type in _ROW_TYPES:
        return int(count)
    terms = int(size - 2) // _POLYNOMIAL_TYPES[found.data_type]
    return int(count) * max(terms, _FEWEST_ROWS_A_RECORD) + 1


def _rows(found: Any) -> tuple[Floats, Floats]:
    count = _row_count(found)
    if found.data_type in _ROW_TYPES:
        words = found.daf.map_array(found.start_i, found.start_i + 7 * count - 1)
        return _mjd(words[6 * count :]), words[: 6 * count].reshape(-1, 6) * 1e3
    first, last = _mjd(found.start_second) + _INSET_D, _mjd(found.end_second) - _INSET_D
    mjds = np.unique(np.linspace(first, last, count))
    blocks = np.split(mjds, range(_BLOCK_ROWS, len(mjds), _BLOCK_ROWS))
    return mjds, np.concatenate([chebyshev_states(found, block) for block in blocks])


def _about_own_barycentre(segment: Segment, barycentres: Sequence[Any], file: File) -> Segment:
    """A kernel that holds the Earth-Moon barycentre too settles whose origin it uses."""
    if segment.basis.centre != SOLAR_SYSTEM_BARYCENTRE:
        return segment
    mjds = segment.mjds
    for own in reversed(barycentres):
        is_covered = _mjd(own.start_second) <= mjds[0] and mjds[-1] <= _mjd(own.end_second)
        if is_covered and own.data_type in _POLYNOMIAL_TYPES:
            basis = Basis("EMB", frame_of(own, file))
            blocks = np.split(mjds, range(_BLOCK_ROWS, len(mjds), _BLOCK_ROWS))
            states = np.concatenate([chebyshev_states(own, block) for block in blocks])
            values = segment.values - basis.on_ecliptic(mjds, states)
            return replace(segment, basis=basis, values=values)
    return segment
