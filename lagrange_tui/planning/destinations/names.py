"""The names of the targets about Earth and the Moon, such as moon:100km:90deg."""

import re

from lagrange_tui.errors import InputError
from lagrange_tui.physics.bodies import Body
from lagrange_tui.planning.destinations.about_body import BodyTarget
from lagrange_tui.planning.destinations.body_orbit import BodyOrbit
from lagrange_tui.planning.destinations.entry import Entry, FreeReturn
from lagrange_tui.units import parse_length_m, parse_quantity

EXAMPLES = "moon:100km, moon:100kmx3000km:90deg, earth:400km, entry:-5.8deg or free-return:6500km"


def parse_body_target(name: str) -> BodyTarget | None:
    """None if the name is not meant as one; InputError if it is, and is wrong."""
    kind, *parts = (part.strip() for part in name.lower().split(":"))
    match kind.replace(" ", "-"), parts:
        case "entry", []:
            return Entry()
        case "entry", [angle]:
            return Entry(angle_deg=degrees(angle, "An entry's angle"))
        case "free-return", []:
            return FreeReturn()
        case "free-return", [altitude]:
            return FreeReturn(perilune_km=kilometres(altitude, "A free return's altitude"))
        case "earth" | "moon", [size, *tilt] if len(tilt) < 2:
            sizes = sorted(
                kilometres(each, "An orbit's altitude")
                for each in re.split("[x×]", size, maxsplit=1)
            )
            inclination_deg = degrees(tilt[0], "An inclination") if tilt else None
            return BodyOrbit(
                body=Body(kind),
                lowest_km=sizes[0],
                highest_km=sizes[-1],
                inclination_deg=inclination_deg,
            )
        case "entry" | "free-return" | "earth" | "moon", _:
            raise InputError(f"{name!r} is no whole target.", fix=f"Write it like {EXAMPLES}.")
    return None


def kilometres(text: str, name: str) -> float:
    """A bare number is in km, as no pilot means an orbit of 100 m."""
    has_unit = any(letter.isalpha() for letter in text.strip()[-1:])
    return round(parse_length_m(text if has_unit else f"{text}km", name) / 1e3, 6)


def degrees(text: str, name: str) -> float:
    return round(
        parse_quantity(text, {"deg": 1.0, "°": 1.0, "": 1.0}, name=name, example="51.6deg"), 6
    )
