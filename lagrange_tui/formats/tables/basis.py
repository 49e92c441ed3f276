"""What a table's numbers are measured from: its origin, axes and time scale."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.polynomial.polynomial import polyval

from lagrange_tui.errors import InputError
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.ephemeris.jpl import DE421_MJDS, barycentric_states, ephemeris_name
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.reference_frames import (
    EARTH_FIXED_ERROR_RAD,
    Frame,
    axes_of,
    to_ecliptic,
)
from lagrange_tui.physics.timescales import J2000_MJD, Scale

SOLAR_SYSTEM_BARYCENTRE = "SSB"
NAIF_CENTRES = {399: "Earth", 301: "Moon", 10: "Sun", 3: "EMB", 0: SOLAR_SYSTEM_BARYCENTRE}

_BLOCK_ROWS = 20_000
_WORTH_A_NOTE_KM = 0.1
# Earth in DE440 less Earth in DE421, in km on the ICRF, by powers of centuries from J2000: DE440
# adds the Kuiper belt, which moves its barycentre. A fit over DE421's span, good to 2.2 km.
_DE440_SHIFT_KM = np.array(
    [[-108.11, -47.42, 5.87], [9.95, 3.52, -57.45], [3.77, 4.15, 10.74], [-1.23, -15.5, 4.27]]
)
_SHARE_OF_SHIFT = {"DE405": 0.0, "DE421": 0.0, "DE440": 1.0, "DE441": 1.0}


@dataclass(frozen=True)
class Basis:
    centre: str
    """As the ephemeris names it, or `SOLAR_SYSTEM_BARYCENTRE`."""
    frame: Frame = Frame.ECLIPTIC
    scale: Scale = "TDB"
    frame_mjd: float | None = None
    """The date at which a frame of date is frozen, if it is."""
    ephemeris_name: str = ""
    """That whose barycentre is the origin, such as "DE441", where the table says."""

    def __post_init__(self) -> None:
        if self.frame.is_of_date and self.centre != "Earth":
            raise InputError(
                f"{self.frame.value} follows Earth's axis, but the centre is not Earth.",
                fix="Write the file on the ICRF or EME2000.",
            )

    def on_ecliptic(self, mjds: Floats, values: Floats) -> Floats:
        return to_ecliptic(self._taken_frame, self.frame_mjd or mjds, values)

    def origin_states(self, mjds: Floats, ephemeris: Path | None) -> Floats:
        """[n, 6] from our own ephemeris's barycentre."""
        if self.centre != SOLAR_SYSTEM_BARYCENTRE:
            return body_states(self.centre, mjds, ephemeris)
        states = np.zeros((len(mjds), 6))
        if len(mjds) and (share := self._shift_share(float(mjds[0]), ephemeris)):
            centuries = (np.clip(mjds, *DE421_MJDS) - J2000_MJD) / 36_525
            shift_m = polyval(centuries, _DE440_SHIFT_KM).T * 1e3
            states[:, :3] = -share * to_ecliptic(Frame.ICRF, mjds, shift_m)
        return states

    def notes(self, mjd: float, from_centre: Floats, ephemeris: Path | None) -> Iterator[str]:
        """What was made of the origin and the axes, where it comes to 0.1 km or more."""
        position_km = from_centre[:3] / 1e3
        if self.centre == SOLAR_SYSTEM_BARYCENTRE:
            yield from self._origin_notes(mjd, ephemeris)
        if self.frame is Frame.ITRF:
            pole = axes_of(Frame.ITRF, mjd)[2]
            error_km = EARTH_FIXED_ERROR_RAD * float(norm(np.cross(pole, position_km)))
            yield (
                "Its axes turn with Earth, whose angle is taken from UTC: the position may be up"
                f" to {max(error_km, _WORTH_A_NOTE_KM):,.1f} km off."
            )
        elif self.frame is not self.frame.without_bias:
            turn = axes_of(self.frame, mjd).T @ axes_of(self.frame.without_bias, mjd)
            if (gap_km := float(norm(turn @ position_km - position_km))) >= _WORTH_A_NOTE_KM:
                gap = f"EME2000 and the ICRF are {gap_km:,.1f} km apart here."
                if self._taken_frame is self.frame:
                    yield f"{gap} It is taken at its word; if SPICE wrote it, change that to ICRF."
                else:
                    yield f"{gap} They are taken as one, as in SPICE."

    @property
    def _taken_frame(self) -> Frame:
        """Near Earth, writers mean either by EME2000, and the two are metres apart."""
        is_far = self.centre in ("Sun", SOLAR_SYSTEM_BARYCENTRE)
        return self.frame if is_far else self.frame.without_bias

    def _shift_share(self, mjd: float, ephemeris: Path | None) -> float | None:
        """How much of DE440's shift lies between the table and our bodies, if that is known."""
        theirs, ours = self.ephemeris_name, ephemeris_name(mjd, ephemeris)
        if theirs not in _SHARE_OF_SHIFT or ours not in _SHARE_OF_SHIFT:
            return 0.0 if theirs and theirs == ours else None
        share = _SHARE_OF_SHIFT[theirs] - _SHARE_OF_SHIFT[ours]
        return share if not share or DE421_MJDS[0] <= mjd <= DE421_MJDS[1] else None

    def _origin_notes(self, mjd: float, ephemeris: Path | None) -> Iterator[str]:
        share, ours = self._shift_share(mjd, ephemeris), ephemeris_name(mjd, ephemeris)
        origin = f"Its origin is the barycentre of {self.ephemeris_name or 'an unnamed ephemeris'}"
        if share is None:
            most_km = 140 if DE421_MJDS[0] <= mjd <= DE421_MJDS[1] else 300
            yield (
                f"{origin}, which may be {most_km} km from that of {ours or 'the bodies in use'}."
                " Give its own ephemeris with --ephemeris, or get a file centred on a body."
            )
        elif share:
            shift_km = float(norm(self.origin_states(np.array([mjd]), ephemeris)[0, :3])) / 1e3
            yield f"{origin}, {shift_km:.0f} km from {ours}'s. That is corrected to about 2 km."


def body_states(name: str, mjds: Floats, ephemeris: Path | None) -> Floats:
    """[n, 6] from the solar system's barycentre."""
    states = np.empty((len(mjds), 6))
    for start in range(0, len(mjds), _BLOCK_ROWS):  # the ephemeris needs a kilobyte a row
        block = slice(start, start + _BLOCK_ROWS)
        states[block] = barycentric_states(name, mjds[block], ephemeris)
    return states
