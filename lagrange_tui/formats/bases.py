"""Where Orbiter's surface bases are: the stock ones, and those of the pilot's own Orbiter."""

import contextlib
import math
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from lagrange_tui.errors import InputError
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.landing import MEAN_RADIUS_M, Landing
from lagrange_tui.physics.orbiter.files import ConfigFile, OrbiterFiles

_WITHIN_BASE_M = 20e3
_BASE_LIST = re.compile(r"(?ims)^BEGIN_SURFBASE\b(.*?)^END_SURFBASE")
_FOLDER = re.compile(
    r"(?im)^[ \t]*DIR[ \t]+([^;\n]+?)(?:[ \t]+(?:PERIOD|CONTEXT)\b.*)?[ \t]*(?:;.*)?$"
)
_LISTED = re.compile(r"(?m)^([^:;\n]+):[ \t]*([-+]?\d+\.?\d*)[ \t]+([-+]?\d+\.?\d*)")

# Latitude and east longitude in degrees, from Orbiter 2024 (Martin Schweiger).
_STOCK_DEG = {
    Body.EARTH: {
        "Al Anbar": (33.5, 43.0),
        "Alcantara": (-2.28, -44.38),
        "Baikonur": (45.92, 63.33),
        "Barent Sea": (69.3, 35.3),
        "Cape Canaveral": (28.5844, -80.6517),
        "China Lake": (35.69, -117.69),
        "Doberai": (-1.0, 132.5),
        "Edwards": (34.92, -117.89),
        "Gran Canaria": (27.6, -15.2),
        "Habana": (23.0, -82.4),
        "Hammaguira": (34.0, -3.08),
        "Inyokern": (35.66, -117.83),
        "Jingyu": (42.2, 126.5),
        "Jiuquan": (41.1, 100.3),
        "Kagoshima": (31.25, 131.1),
        "Kapustin Yar": (48.51, 45.8),
        "Kourou": (5.2, -52.73),
        "Matagorda": (28.5, -96.5),
        "Mojave Spaceport": (35.0564, -118.1508),
        "Musudan": (40.5, 129.5),
        "Overberg": (-34.58, 20.32),
        "Palmachim": (31.9, 34.7),
        "Palmdale AF Plant 42": (34.6294, -118.0844),
        "Peenemünde": (54.1, 13.9),
        "Plesetsk": (62.0, 40.35),
        "Salto di Quirra": (39.5, 9.65),
        "San Marco": (-2.93, 40.21),
        "Sriharikota": (13.8, 80.3),
        "Svobodniy": (51.5, 138.5),
        "Taiyuan": (37.8, 111.5),
        "Tanegashima": (30.4, 131.0),
        "Vandenberg": (34.58, -120.62),
        "Wallops Island": (37.83, -75.48),
        "White Sands": (32.9432, -106.4195),
        "Woomera": (-31.1, 136.8),
        "Wuzhai": (38.6, 108.2),
        "Xichang": (28.1, 102.3),
    },
    Body.MOON: {
        "Brighton Beach": (41.125, -33.4375),
    },
}


@cache
def stock_bases(body: Body) -> tuple[Landing, ...]:
    return tuple(_base(body, name, *place) for name, place in _STOCK_DEG[body].items())


def bases_by_name(body: Body, orbiter: Path | None) -> dict[str, Landing]:
    """By folded case, as Orbiter matches them. The pilot's own outrank the stock ones."""
    own = _own_bases(body, orbiter) if orbiter else ()
    return {base.base.casefold(): base for base in (*stock_bases(body), *own)}


def nearest_base_name(landing: Landing) -> str:
    """That of the stock base which it is at, if any."""
    gaps = ((math.dist(base.up, landing.up), base.base) for base in stock_bases(landing.body))
    gap_rad, name = min(gaps)
    return name if gap_rad * MEAN_RADIUS_M[landing.body] < _WITHIN_BASE_M else ""


def _base(body: Body, name: str, latitude_deg: float, longitude_deg: float) -> Landing:
    longitude_rad = math.remainder(math.radians(longitude_deg), math.tau)
    return Landing(body, math.radians(latitude_deg), longitude_rad, name)


def _own_bases(body: Body, orbiter: Path) -> Iterator[Landing]:
    """The body's file lists bases, and folders of them. One that cannot be read is passed over."""
    files, listing = OrbiterFiles(orbiter), f"DIR {body.label}/Base"
    with contextlib.suppress(InputError):
        if match := _BASE_LIST.search(files.text(f"Config/{body.label}.cfg")):
            listing = match[1]
    for name, longitude, latitude in _LISTED.findall(listing):
        yield _base(body, name.strip(), float(latitude), float(longitude))
    for folder in _FOLDER.findall(listing):
        inside = "Config/" + folder.replace("\\", "/")
        with contextlib.suppress(OSError):
            for path in sorted((orbiter / inside).glob("*.[cC][fF][gG]")):
                with contextlib.suppress(ValueError):
                    config = ConfigFile(files, f"{inside}/{path.name}")
                    longitude_deg, latitude_deg = config.numbers("Location")
                    yield _base(body, config.text("Name") or path.stem, latitude_deg, longitude_deg)
