"""Checks a snapshot's numbers against physics and its date, and names the likely mistake."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from lagrange_tui.errors import InputError
from lagrange_tui.formats.bases import nearest_base_name
from lagrange_tui.formats.dates import CALENDAR_MJD
from lagrange_tui.formats.reading import File
from lagrange_tui.physics.arrays import Vector
from lagrange_tui.physics.bodies import DE421_GM, PLANETS, RADIUS_M, Body
from lagrange_tui.physics.landing import MEAN_RADIUS_M, Landing
from lagrange_tui.physics.snapshot import Snapshot, State
from lagrange_tui.physics.timescales import J2000_MJD, JD_OF_MJD_ZERO
from lagrange_tui.units import AU_M, DAY_S
from lagrange_tui.written_dates import is_julian_date

# A little wider than the real ranges: (least, greatest).
_SUN_DISTANCE_M, _SUN_SPEED_M_S = (0.95 * AU_M, 1.05 * AU_M), (28e3, 32e3)
_MOON_DISTANCE_M, _MOON_SPEED_M_S = (330e6, 430e6), (850.0, 1200.0)
_PLANET_AXES_AU = dict(zip(PLANETS, (0.387, 0.723, 1.52, 5.20, 9.54, 19.2, 30.1), strict=True))
_MOST_TILT_RAD = math.radians(3.0)
_NEAR_EARTH_M = 3e9
_FARTHEST_M, _FASTEST_M_S = 1000 * AU_M, 3e6

# Orbiter's ground lies within these of the mean radius, with a little to spare.
_TERRAIN_M = {Body.EARTH: (-1e3, 10e3), Body.MOON: (-10e3, 12e3)}
_AT_REST_M_S = 2.0

_SWAP_FIX = "Orbiter's axes are left-handed: write each vector as x, z, y."
_UNITS_FIX = "Give metres and m/s."


def check_snapshot(snapshot: Snapshot, lines: Mapping[str, int], file: File) -> list[str]:
    """Raises for what cannot be right, and returns notes on what is doubtful."""
    for name, cause, fix in _faults(snapshot):
        raise InputError(cause, fix=fix, file=file, line=lines[name])
    return list(_doubts(snapshot))


def landing_of(state: State, snapshot: Snapshot) -> Landing | None:
    """Where a vessel stands, if it is at the height of the ground and turns with it."""
    for body, centre in ((Body.EARTH, snapshot.earth), (Body.MOON, snapshot.moon)):
        elevation_m = math.dist(state.position_m, centre.position_m) - MEAN_RADIUS_M[body]
        if _within(elevation_m, _TERRAIN_M[body]):
            from_body = (state - centre).array
            landing = Landing.beneath(from_body, body, snapshot.mjd)
            if math.dist(from_body[3:], landing.from_body(snapshot.mjd)[3:]) < _AT_REST_M_S:
                return replace(landing, base=nearest_base_name(landing))
    return None


def why_unusable(state: State, snapshot: Snapshot) -> str | None:
    """What keeps a vessel from being used, as words to follow its name."""
    centres = {Body.EARTH: snapshot.earth, Body.MOON: snapshot.moon, Body.SUN: snapshot.sun}
    for body, centre in centres.items():
        altitude_m = math.dist(state.position_m, centre.position_m) - RADIUS_M[body]
        if altitude_m <= _TERRAIN_M.get(body, (0.0,))[0]:
            return f"is inside {body.noun}, {-altitude_m / 1e3:,.1f} km below its mean surface"
    if (distance_m := math.dist(state.position_m, snapshot.sun.position_m)) > _FARTHEST_M:
        return f"is {distance_m / AU_M:.3g} au from the Sun, far outside the solar system"
    if (speed_m_s := math.dist(state.velocity_m_s, snapshot.sun.velocity_m_s)) > _FASTEST_M_S:
        return f"moves at {speed_m_s:.3g} m/s, too fast for Newton's laws"
    for name, planet in snapshot.planets.items():
        orbit_m = math.dist(planet.position_m, snapshot.sun.position_m)
        influence_m = orbit_m * (DE421_GM[name] / DE421_GM["Sun"]) ** 0.4  # Laplace's sphere
        if math.dist(state.position_m, planet.position_m) < influence_m:
            return at_another_planet(name)
    return None


def is_on_its_orbit(planet: str, from_sun: State) -> bool:
    """Whether its distance and, by vis-viva, its semi-major axis are about right."""
    axis_m, distance_m = _PLANET_AXES_AU[planet] * AU_M, math.hypot(*from_sun.position_m)
    speed_m_s = min(math.hypot(*from_sun.velocity_m_s), _FASTEST_M_S)
    return (
        0.7 < distance_m / axis_m < 1.3
        and 0.9 < axis_m * (2 / distance_m - speed_m_s**2 / DE421_GM["Sun"]) < 1.1
    )


def at_another_planet(name: str) -> str:
    return f"is at {name}, and only flight about Earth, the Moon or the Sun is predicted"


def _faults(snapshot: Snapshot) -> Iterator[tuple[str, str, str]]:
    """The heading at fault, the cause and the fix. Each check assumes that those before pass."""
    earth, moon, sun = snapshot.earth, snapshot.moon, snapshot.sun
    states = {"Earth": earth, "Moon": moon, "Sun": sun, "Vessel": snapshot.vessel.state}
    for name, state in states.items():
        if (largest := max(map(abs, state.position_m + state.velocity_m_s))) > 1e18:
            yield name, f"{largest:.3g} is far too large.", "Check its decimal mark and exponent."
    yield from _orbit_faults("Earth", earth, "the Sun", sun, _SUN_DISTANCE_M, _SUN_SPEED_M_S)
    yield from _axis_faults(earth - sun)
    if _fits_moon(_swapped(moon), earth) and not _fits_moon(moon, earth):
        yield "Moon", "The Moon's y and z are not swapped, unlike Earth's.", _SWAP_FIX
    yield from _orbit_faults("Moon", moon, "Earth", earth, _MOON_DISTANCE_M, _MOON_SPEED_M_S)
    steps_m = sorted(_rounding_m(state) for state in states.values())
    if steps_m[-2] >= 1e4:
        yield (
            max(states, key=lambda name: _rounding_m(states[name])),
            f"Digits are lost: positions are rounded to {steps_m[-2] / 1e3:,.0f} km, as when a"
            " spreadsheet saves what it shows (-1.49509E+11).",
            "Use the original file, or format the cells to show 15 digits before saving.",
        )
    yield from _vessel_faults(snapshot.vessel.state, snapshot)
    if is_julian_date(snapshot.mjd) and not _fits_date(snapshot, snapshot.mjd):
        mjd = snapshot.mjd - JD_OF_MJD_ZERO
        yield "MJD", f"{snapshot.mjd} is a Julian Date, not an MJD.", f"Write {mjd:.9f}."
    if not CALENDAR_MJD[0] <= snapshot.mjd <= CALENDAR_MJD[1]:
        yield (
            "MJD",
            f"MJD {snapshot.mjd:g} is not in the years 1 to 9999.",
            "Check its decimal mark.",
        )


def _orbit_faults(
    name: str,
    state: State,
    centre_name: str,
    centre: State,
    distances_m: tuple[float, float],
    speeds_m_s: tuple[float, float],
) -> Iterator[tuple[str, str, str]]:
    subject = "Earth" if name == "Earth" else f"The {name}"
    distance_m = math.dist(state.position_m, centre.position_m)
    speed_m_s = math.dist(state.velocity_m_s, centre.velocity_m_s)
    check = f"Check the numbers of both, and that they share an origin. {_UNITS_FIX}"
    if not _within(distance_m, distances_m):
        cause = f"{subject} is {distance_m:.4g} m from {centre_name}"
        for unit, size_m in (("kilometres", 1e3), ("astronomical units", AU_M)):
            if _within(distance_m * size_m, distances_m):
                yield name, f"{cause}: the positions are in {unit}.", _UNITS_FIX
        yield name, f"{cause}, and should be about {sum(distances_m) / 2:.2g} m.", check
    if not _within(speed_m_s, speeds_m_s):
        cause = f"{subject} moves at {speed_m_s:.4g} m/s about {centre_name}"
        for unit, size_m_s in (("km/s", 1e3), ("au/day", AU_M / DAY_S)):
            if _within(speed_m_s * size_m_s, speeds_m_s):
                yield name, f"{cause}: the velocities are in {unit}.", _UNITS_FIX
        yield name, f"{cause}, and should at about {sum(speeds_m_s) / 2:,.0f} m/s.", check


def _axis_faults(earth_from_sun: State) -> Iterator[tuple[str, str, str]]:
    pole = _cross(earth_from_sun.position_m, earth_from_sun.velocity_m_s)
    tilt_rad = _angle_rad(pole, (0.0, 0.0, 1.0))
    if tilt_rad < _MOST_TILT_RAD:
        return
    if _angle_rad(pole, (0.0, -1.0, 0.0)) < _MOST_TILT_RAD:
        yield "Earth", "y and z are not swapped: Earth goes round in the x-z plane.", _SWAP_FIX
    cause = f"Earth's orbit is tilted {math.degrees(tilt_rad):.1f}° to the x-y plane"
    if abs(math.degrees(tilt_rad) - 23.44) < 1.0:
        cause += ": the axes are equatorial"
    yield "Earth", f"{cause}.", "Give vectors on right-handed J2000 ecliptic axes."


def _vessel_faults(vessel: State, snapshot: Snapshot) -> Iterator[tuple[str, str, str]]:
    """A vessel may be anywhere, so only a slip that lands it right beside Earth is named."""
    slips: list[tuple[Callable[[State], State], str, str]] = [
        (_swapped, "The vessel's y and z are not swapped, unlike the bodies'.", _SWAP_FIX),
        (
            lambda state: State.from_array(state.array * 1e3),
            "The vessel's position is in kilometres, unlike the bodies'.",
            _UNITS_FIX,
        ),
        (
            lambda state: state + snapshot.earth,
            "The vessel's position is from Earth's centre, unlike the bodies'.",
            "Add Earth's position and velocity to it.",
        ),
    ]
    distance_m = math.dist(vessel.position_m, snapshot.earth.position_m)
    if distance_m > _NEAR_EARTH_M:
        for undo, cause, fix in slips:
            if math.dist(undo(vessel).position_m, snapshot.earth.position_m) < _NEAR_EARTH_M:
                yield "Vessel", cause, fix


def _doubts(snapshot: Snapshot) -> Iterator[str]:
    states = (snapshot.earth, snapshot.moon, snapshot.vessel.state)
    if not _fits_date(snapshot, snapshot.mjd):
        yield (
            f"The Sun and Moon are not where they stand at MJD {snapshot.mjd:.3f}. Check the date:"
            " burn times count from it, and it places the planets."
        )
    if (step_m := sorted(map(_rounding_m, states))[1]) >= 10:
        yield f"Positions are rounded to {step_m:,.0f} m: a spreadsheet may have dropped digits."
    elif all(round(part, 2) == part for state in states for part in state.velocity_m_s):
        yield (
            "Velocities have two decimals at most: a spreadsheet may have dropped digits."
            " In low orbit, 0.01 m/s grows to 18 km in a week."
        )
    speed_m_s = math.dist(snapshot.vessel.state.velocity_m_s, snapshot.earth.velocity_m_s)
    distance_m = math.dist(snapshot.vessel.state.position_m, snapshot.earth.position_m)
    if distance_m < _NEAR_EARTH_M and speed_m_s > 20e3:
        yield (
            f"The vessel passes Earth at {speed_m_s / 1e3:,.1f} km/s. Check that its velocity has"
            " the same units, axes and origin as Earth's."
        )


def _fits_date(snapshot: Snapshot, mjd: float) -> bool:
    """By the leading terms of the two longitudes (Meeus, Astronomical Algorithms, 25 and 47)."""
    days = mjd - J2000_MJD

    def sine(at_epoch_deg: float, deg_per_day: float) -> float:
        return math.sin(math.radians(at_epoch_deg + deg_per_day * days))

    # The rates are sidereal: the axes stay those of J2000.
    sun_deg = 280.466 + 0.98560910 * days + 1.915 * sine(357.529, 0.98560028)
    moon_deg = 218.316 + 13.17635823 * days + 6.289 * sine(134.963, 13.06499295)
    moon_deg += 1.274 * sine(100.737, 11.31650528) + 0.658 * sine(235.700, 24.38149823)
    slack_deg = 1.0 + (days / 365_250) ** 2  # the series wanders over millennia
    for body, expected_deg in ((snapshot.sun, sun_deg), (snapshot.moon, moon_deg)):
        x, y, _ = (body - snapshot.earth).position_m
        miss_deg = math.remainder(math.degrees(math.atan2(y, x)) - expected_deg, 360.0)
        if abs(miss_deg) > min(slack_deg, 10.0):
            return False
    return True


def _rounding_m(state: State) -> float:
    """The power of ten that the largest coordinate is a multiple of; 0 if it has decimals."""
    largest = max(map(abs, state.position_m))
    if largest == 0 or largest % 1:
        return 0.0
    digits = str(int(largest))
    return float(10 ** (len(digits) - len(digits.rstrip("0"))))


def _fits_moon(moon: State, earth: State) -> bool:
    return _within(math.dist(moon.position_m, earth.position_m), _MOON_DISTANCE_M) and _within(
        math.dist(moon.velocity_m_s, earth.velocity_m_s), _MOON_SPEED_M_S
    )


def _swapped(state: State) -> State:
    return State.from_array(state.array[[0, 2, 1, 3, 5, 4]])


def _within(value: float, bounds: tuple[float, float]) -> bool:
    return bounds[0] <= value <= bounds[1]


def _cross(a: Vector, b: Vector) -> Vector:
    return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])


def _angle_rad(a: Vector, b: Vector) -> float:
    return math.atan2(math.hypot(*_cross(a, b)), sum(p * q for p, q in zip(a, b, strict=True)))
