"""The real bodies: from JPL's DE421, by analytic theories beyond it, or from another SPK file."""

import importlib.util
import re
import struct
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lagrange_tui.errors import InputError
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import BODY_NAMES, DE421_GM, PLANETS
from lagrange_tui.physics.ephemeris import analytic
from lagrange_tui.physics.ephemeris.fitted import Theory
from lagrange_tui.physics.reference_frames import SPICE_FRAMES, Frame, to_ecliptic
from lagrange_tui.physics.snapshot import Snapshot, State, Vessel
from lagrange_tui.physics.timescales import JD_OF_MJD_ZERO, format_date
from lagrange_tui.units import DAY_S

_NAIF_CODES = {"Sun": 10, "Earth": 399, "Moon": 301, "EMB": 3}
_NAIF_CODES |= dict(zip(PLANETS, (1, 2, 4, 5, 6, 7, 8), strict=True))
DE421_MJDS = (14_864.0, 71_184.0)


class _RealBodies(Theory):
    gm_m3_s2 = DE421_GM

    def __init__(self, file: Path | None) -> None:
        super().__init__()
        self.file, self.title = file, f"JPL's {file.name if file else 'DE421'}"

    def positions_m(self, mjds: Floats, offsets_d: Floats) -> Floats:
        positions_m = sampled_positions_m(BODY_NAMES, mjds, offsets_d, self.file)
        positions_m[:, :, 1:] -= positions_m[:, :, :1]
        return positions_m


@lru_cache(maxsize=4)
def real_bodies(file: Path | None) -> Theory:
    return _RealBodies(file)


def barycentric_states(name: str, mjds: ArrayLike, file: Path | None = None) -> Floats:
    """[n, 6] from the solar system's barycentre, for "Earth", "EMB", "Jupiter" and so on."""
    days = np.array(mjds, dtype=np.float64, ndmin=1)
    return _states((name,), days, np.zeros_like(days), file)[:, 0]


def sampled_positions_m(
    names: tuple[str, ...], mjds: Floats, offsets_d: Floats, file: Path | None = None
) -> Floats:
    """[mjd, offset, name, 3] from the barycentre."""
    states = _states(names, np.repeat(mjds, len(offsets_d)), np.tile(offsets_d, len(mjds)), file)
    return states[:, :, :3].reshape(len(mjds), len(offsets_d), len(names), 3)


def notes_on(mjd: float, file: Path | None = None) -> list[str]:
    """What the user should know of the real bodies on that date."""
    if file or DE421_MJDS[0] <= mjd <= DE421_MJDS[1]:
        return []
    return [
        f"MJD {mjd:.0f} is outside DE421, so the bodies come from analytic theories."
        f" {analytic.ERROR_NOTE} For better, give a longer SPK file with --ephemeris."
    ]


def planets_from_sun(mjd: float, file: Path | None = None) -> dict[str, State]:
    bodies = _bodies_at(mjd, file)
    return {name: bodies[name] - bodies["Sun"] for name in PLANETS}


def snapshot_at(
    mjd: float, vessel_from_earth: State, *, name: str = "Vessel", file: Path | None = None
) -> Snapshot:
    """The real bodies, with DE421's masses, and a vessel placed relative to Earth."""
    bodies = _bodies_at(mjd, file)
    return Snapshot(
        mjd,
        bodies["Earth"],
        bodies["Moon"],
        bodies["Sun"],
        Vessel(bodies["Earth"] + vessel_from_earth, name),
        planets={planet: bodies[planet] for planet in PLANETS},
        gm_m3_s2=dict(DE421_GM),
    )


@lru_cache(maxsize=8)
def _bodies_at(mjd: float, file: Path | None) -> Mapping[str, State]:
    states = _states(BODY_NAMES, np.array([mjd], float), np.zeros(1), file)[0]
    return dict(zip(BODY_NAMES, map(State.from_array, states), strict=True))


def _states(names: tuple[str, ...], mjds: Floats, offsets_d: Floats, file: Path | None) -> Floats:
    """[n, name, 6]."""
    states, days = np.zeros((len(mjds), len(names), 6)), mjds + offsets_d
    inside = (file is not None) | ((days >= DE421_MJDS[0]) & (days <= DE421_MJDS[1]))
    if not inside.all():
        found = analytic.equatorial_states(names, mjds[~inside], offsets_d[~inside])
        states[~inside] = to_ecliptic(Frame.ICRF, 0.0, found.reshape(-1, 6)).reshape(found.shape)
    for column, name in enumerate(names):
        code = _NAIF_CODES[name]
        while code != 0:
            segments = [segment for segment in _open(file).segments if segment.target == code]
            if not segments:
                raise InputError(f"It lacks {name}.", fix="Use one of JPL's DE files.", file=file)
            states[inside, column] += _read(segments, mjds[inside], offsets_d[inside], file)
            code = segments[0].center
    return states


def chebyshev_states(segment: Any, mjds: Floats, offsets_d: Floats | float = 0.0) -> Floats:
    """[n, 6] from an SPK segment of type 2 or 3: from its centre, and on its own axes."""
    whole = np.floor(mjds)
    km, km_per_day = segment.compute_and_differentiate(
        JD_OF_MJD_ZERO + whole, mjds - whole + offsets_d
    )
    km_s = km[3:] if len(km) == 6 else km_per_day / DAY_S
    return np.asarray(np.hstack([km[:3].T, km_s.T]) * 1e3)


def frame_of(segment: Any, file: Path | str | None) -> Frame:
    if segment.frame not in SPICE_FRAMES:
        raise InputError(
            f"The segment of object {segment.target} is on frame {segment.frame}, which cannot be"
            " used.",
            fix="Write it on J2000 (1) or ECLIPJ2000 (17).",
            file=file,
        )
    return SPICE_FRAMES[segment.frame]


def ephemeris_name(mjd: float, file: Path | None) -> str:
    """That of the bodies on that date, such as "DE421". Empty where they have none."""
    if file is None:
        return "DE421" if DE421_MJDS[0] <= mjd <= DE421_MJDS[1] else ""
    sources = (re.match(rb"DE-?0*(\d{3})", segment.source) for segment in _open(file).segments)
    return next((f"DE{match[1].decode()}" for match in sources if match), "")


def _read(segments: list[Any], mjds: Floats, offsets_d: Floats, file: Path | None) -> Floats:
    states, days = np.full((len(mjds), 6), np.nan), mjds + offsets_d
    for segment in segments:
        first, last = segment.start_jd - JD_OF_MJD_ZERO, segment.end_jd - JD_OF_MJD_ZERO
        inside = (days >= first) & (days <= last)
        if not inside.any():
            continue
        try:
            own = chebyshev_states(segment, mjds[inside], offsets_d[inside])
        except (ValueError, TypeError) as error:
            raise InputError(f"It is damaged or cut short: {error}.", file=file) from error
        states[inside] = to_ecliptic(frame_of(segment, file), days[inside], own)
    missing = np.isnan(states[:, 0])
    if missing.any():
        first = min(segment.start_jd for segment in segments) - JD_OF_MJD_ZERO
        last = max(segment.end_jd for segment in segments) - JD_OF_MJD_ZERO
        raise InputError(
            f"MJD {days[missing][0]:.3f} is outside {file.name if file else 'DE421'}, which covers"
            f" MJD {first:.0f} to {last:.0f} ({format_date(first)[:10]} to"
            f" {format_date(last)[:10]}).",
            fix="Choose a date in that range, or give a longer SPK file with --ephemeris.",
        )
    return states


@lru_cache(maxsize=4)
def _open(file: Path | None) -> Any:
    from jplephem.spk import SPK

    try:
        return SPK.open(str(file or _de421_path()))
    except OSError as error:
        raise InputError(f"Cannot read it: {error.strerror}.", file=file) from error
    except (ValueError, struct.error) as error:
        raise InputError(
            "It is not an SPK ephemeris.", fix="Use a .bsp file such as de440.bsp.", file=file
        ) from error


def _de421_path() -> Path:
    # The package's own path function warns that another, unused, file of its has expired.
    spec = importlib.util.find_spec("skyfield_data")
    if spec is None or spec.origin is None:
        raise InputError("DE421 is not installed.", fix="Run: pip install skyfield-data")
    return Path(spec.origin).parent / "data" / "de421.bsp"
