"""A body's rotation and gravity field, from its settings file."""

import math

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import ORBITER_G
from lagrange_tui.physics.force_terms.gravity_field import GravityField
from lagrange_tui.physics.orbiter.files import ConfigFile, NumberFile, OrbiterFiles
from lagrange_tui.physics.rotation import Rotation
from lagrange_tui.physics.timescales import J2000_MJD
from lagrange_tui.units import DAY_S

_MOST_DEGREE = 360
_MOST_ZONAL_DEGREE = 4  # Orbiter reads more of a JCoeff line, but does not use them


def read_rotation(config: ConfigFile) -> Rotation:
    period_s = config.number("SidRotPeriod")
    if abs(period_s) < 1.0:
        raise config.refusal("SidRotPeriod")
    precession_d = config.number("PrecessionPeriod", 0.0) or math.inf
    if abs(precession_d) < 1.0:
        raise config.refusal("PrecessionPeriod")
    obliquity_rad = config.number("Obliquity", 0.0)
    precessed_rad = math.tau * (J2000_MJD - config.number("LAN_MJD", J2000_MJD)) / precession_d
    return Rotation(
        period_s,
        config.number("SidRotOffset", 0.0) - precessed_rad * math.cos(obliquity_rad),
        obliquity_rad,
        config.number("LAN", 0.0) + precessed_rad,
        precession_d * DAY_S,
        config.number("PrecessionObliquity", 0.0),
        config.number("PrecessionLAN", 0.0),
    )


def read_field(files: OrbiterFiles, config: ConfigFile, body: int) -> GravityField | None:
    """From a file of harmonics since Orbiter 2024, and from a line of zonal ones before."""
    size_m, gm = config.number("Size", least=1e5), ORBITER_G * config.number("Mass", most=1e32)
    if (name := config.text("GravModelPath")) and config.text("GravCoeffCutoff"):
        file = NumberFile(files, "GravityModels/" + name.replace("\\", "/"))
        radius_km, gm_km3_s2, _, degree = file.row(4)
        if not (abs(radius_km * 1e3 / size_m - 1) < 0.1 and abs(gm_km3_s2 * 1e9 - gm) < 0.1 * gm):
            raise file.refusal("Its radius and GM are not those of the body, in km and km³/s².")
        size_m, gm = radius_km * 1e3, gm_km3_s2 * 1e9
        degree = min(degree, config.number("GravCoeffCutoff", least=0), _MOST_DEGREE)
        cosines, sines = _harmonics(file, max(int(degree), 0))
    else:
        zonal = config.numbers("JCoeff")[: _MOST_ZONAL_DEGREE - 1]
        if not all(abs(j) < 0.1 for j in zonal):
            raise config.refusal("JCoeff")
        cosines, sines = np.zeros((2, len(zonal) + 2, len(zonal) + 2))
        cosines[2:, 0] = [-j / math.sqrt(2 * n + 1) for n, j in enumerate(zonal, 2)]
    if len(cosines) < 3:
        return None
    return GravityField(body, gm, size_m, cosines, sines, read_rotation(config))


def _harmonics(file: NumberFile, degree: int) -> Floats:
    """[cosine or sine, degree, order]."""
    harmonics = np.zeros((2, degree + 1, degree + 1))
    for n in range(1, degree + 1):
        for m in range(n + 1):
            *place, cosine, sine = file.row(4)
            if place != [n, m] or not math.hypot(cosine, sine) < 0.1:
                raise file.refusal(f"It lacks a sound row for degree {n} and order {m}.")
            harmonics[:, n, m] = cosine, sine
    return harmonics
