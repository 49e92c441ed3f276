"""An Orbiter folder with short made-up series and fields, for tests that have no outside data."""

import math

import numpy as np

AU_M = 299_792_458.0 * 499.004783806
MJD = 61_420.25

# For each coordinate and power of time, rows of a cos(b + c T). The last of a first block is cut.
EARTH = [
    [
        [(1.7535, 0, 0), (0.0334, 4.6693, 6283.08), (3.13e-5, 3.63, 77713.77), (1e-9, 1, 9)],
        [(6283.076, 0, 0)],
    ],
    [[(2.8e-6, 3.2, 84334.66)], []],
    [
        [(1.00014, 0, 0), (0.0167, 3.0985, 6283.08), (3.08e-5, 5.2, 77713.77)],
        [(1e-3, 1.1, 6283.08)],
    ],
]
SUN = [[[(0.005, 3.74, 529.69)], []], [[(0.005, 2.17, 529.69)], []], [[(1e-4, 0.46, 529.69)], []]]
# Multiples of D, l', l and F, and a size in arcseconds or km.
MOON = [
    [
        (0, 0, 1, 0, 22640),
        (2, 0, -1, 0, 4586),
        (2, 0, 0, 0, 2370),
        (0, 0, 2, 0, 769),
        (0, 1, 0, 0, -666),
        (0, 0, 0, 2, -412),
        (4, 0, 0, 0, 1.5),
    ],
    [(0, 0, 0, 1, 18461), (0, 0, 1, 1, 1010), (0, 0, 1, -1, 1000), (2, 0, 0, -1, 624)],
    [
        (0, 0, 0, 0, 385001),
        (0, 0, 1, 0, -20905),
        (2, 0, -1, 0, -3699),
        (2, 0, 0, 0, -2956),
        (0, 0, 2, 0, -570),
    ],
]
DEGREE = 5

_CONFIGS = {
    "Sol": "Name = Sol",
    "Sun": "Name = Sun\nErrorLimit = 1e-6\nMass = 1.9889e30\nSize = 6.96e8",
    "Earth": """; A remark
        errorlimit = 1e-8   ; any case
        Mass = 5.9737e+24
        Size = 6.371e6
        GravModelPath = earth.tab
        GravCoeffCutoff = 4
        PrecessionPeriod = -9413000
        SidRotOffset = 4.9
        SidRotPeriod = 86164.1
        Obliquity = 0.409""",
    "Moon": """ErrorLimit = 1e-5
        Mass = 7.3477e22
        Size = 1.738e6
        GravModelPath = moon.sha
        GravCoeffCutoff = 10
        PrecessionLAN = 0.5
        PrecessionObliquity = 0.01
        PrecessionPeriod = -6800
        LAN = 1.7
        Obliquity = 0.027
        SidRotOffset = 4.8
        SidRotPeriod = 2360588""",
}


def harmonics(c20, size):
    """[cosine or sine, degree, order]."""
    values = np.tril(np.random.default_rng(5).normal(0.0, size, (2, DEGREE + 1, DEGREE + 1)))
    values[:, :2] = values[1, :, 0] = 0.0
    values[0, 2, 0] = c20
    return values


FIELDS = {
    "earth.tab": (6378.0, 398_600.0, harmonics(-4.84e-4, 1e-6)),
    "moon.sha": (1738.0, 4902.8, harmonics(-9e-5, 1e-5)),
}


def make_orbiter(folder):
    files = {f"Config/{name}.cfg": text for name, text in _CONFIGS.items()}
    for name, series in (("Earth/Data/Vsop87B", EARTH), ("Sun/Data/Vsop87E", SUN)):
        files[f"Config/{name}.dat"] = "1\n" + "".join(_block(b) for c in series for b in c)
    moon = ([(*row, 0, 0, 0, 0, 0, 0) for row in block] for block in MOON)
    files["Config/Moon/Data/ELP82.dat"] = "".join(map(_block, moon))
    for name, (radius_km, gm, (cosines, sines)) in FIELDS.items():
        rows = [f"{radius_km}, {gm}, 0.1, {DEGREE}, {DEGREE}, 1, 0, 0"] + [
            f"{n}, {m}, {cosines[n, m]:.17E}, {sines[n, m]:.17E}, 0, 0"
            for n in range(1, DEGREE + 1)
            for m in range(n + 1)
        ]
        files[f"GravityModels/{name}"] = "\n".join(rows)
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text + "\n")
    return folder


def _block(rows):
    return f"{len(rows)}\n" + "".join(" ".join(map(str, row)) + "\n" for row in rows)


def summed(series, mjd):
    """Three coordinates of a VSOP87 series, without its cut term."""
    millennia = (mjd - 51_544.5) / 365_250
    return [
        sum(
            millennia**power * a * math.cos(b + c * millennia)
            for power, rows in enumerate(blocks)
            for a, b, c in rows
            if a > 1e-8
        )
        for blocks in series
    ]
