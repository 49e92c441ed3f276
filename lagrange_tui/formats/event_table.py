"""Events and orbits in words, the same for the console, the command line and the page."""

from collections.abc import Callable, Sequence

from lagrange_tui.physics.events import Event, EventKind
from lagrange_tui.physics.osculating import Orbit
from lagrange_tui.units import format_angle, format_length, format_speed, format_time

HEADINGS = ("Event", "In", "MJD", "Body", "Altitude", "Speed", "Climb", "Incl.")

Style = Callable[[float], str]


def event_names(events: Sequence[Event], first_burn: int = 1) -> list[str]:
    """With the burns numbered."""
    names, number = [], first_burn
    for event in events:
        names.append(f"Burn {number}" if event.kind is EventKind.BURN else event.name)
        number += event.kind is EventKind.BURN
    return names


def event_cells(
    event: Event,
    length: Style = format_length,
    speed: Style = format_speed,
    time: Style = format_time,
) -> tuple[str, ...]:
    """Those that follow its name."""
    return (
        time(event.time_s),
        f"{event.mjd:.5f}",
        event.body.label,
        length(event.altitude_m),
        speed(event.speed_m_s),
        format_angle(event.flight_path_rad),
        format_angle(event.inclination_rad),
    )


def event_rows(events: Sequence[Event]) -> list[tuple[str, ...]]:
    pairs = zip(event_names(events), events, strict=True)
    return [(name, *event_cells(event)) for name, event in pairs]


def orbit_facts(
    orbit: Orbit, length: Style = format_length, time: Style = format_time
) -> list[tuple[str, str]]:
    is_closed = orbit.period_s < float("inf")
    return [
        ("Periapsis", length(orbit.periapsis_altitude_m)),
        ("Apoapsis", length(orbit.apoapsis_altitude_m) if is_closed else "escapes"),
        ("Inclination", format_angle(orbit.inclination_rad)),
        ("Period", time(orbit.period_s) if is_closed else "none"),
    ]
