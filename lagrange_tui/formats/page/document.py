"""The page's words and tables. Whatever came from a file is escaped here or in `plots`."""

from collections.abc import Iterator, Sequence
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template

from lagrange_tui import __version__
from lagrange_tui.formats.event_table import HEADINGS, event_rows
from lagrange_tui.formats.page.plots import plot_html
from lagrange_tui.physics.burns import dv_available_m_s
from lagrange_tui.physics.osculating import SURFACE_M
from lagrange_tui.physics.prediction import Prediction
from lagrange_tui.physics.targets import Pair
from lagrange_tui.physics.timescales import format_date
from lagrange_tui.planning.destinations.about_body import BodyTarget
from lagrange_tui.planning.destinations.entry import Entry
from lagrange_tui.planning.outline import target_outline
from lagrange_tui.storage import write_atomically
from lagrange_tui.text import printable
from lagrange_tui.units import format_angle, format_length, format_speed, format_time

_MOST_EVENTS = 500
_PAIRS = {Pair.EARTH_MOON: "Earth and the Moon", Pair.SUN_EARTH: "the Sun and Earth"}


def write_page(path: Path, prediction: Prediction) -> None:
    snapshot, settings = prediction.snapshot, prediction.settings
    outline, events = target_outline(prediction), event_rows(prediction.events)
    if len(events) > _MOST_EVENTS:
        events[_MOST_EVENTS:] = [(f"and {len(events) - _MOST_EVENTS:,} more",)]
    template = Template(files(__package__).joinpath("page.html").read_text("utf-8"))
    page = template.substitute(
        version=__version__,
        title=_text(f"{snapshot.vessel.name} to {settings.target.title}"),
        summary=_text(_summary(prediction)),
        warnings="".join(f'<p class="warning">{_text(it)}</p>' for it in _warnings(prediction)),
        pair=_PAIRS[settings.target.pair],
        rotating=plot_html(prediction, outline, is_rotating=True, has_library=True),
        inertial=plot_html(prediction, outline, is_rotating=False, has_library=False),
        budget=_budget(prediction),
        events=_table(HEADINGS, events) if events else "None within the range.",
        model=_text(f"The model: {prediction.dynamics.model.title}"),
    )
    write_atomically(path, page)


def _text(text: str) -> str:
    return escape(printable(text))


def _table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        padded = [*cells, *[""] * (len(headings) - len(cells))]
        return "<tr>" + "".join(f"<{tag}>{_text(cell)}</{tag}>" for cell in padded) + "</tr>\n"

    return f"<table>\n{line('th', headings)}{''.join(line('td', row) for row in rows)}</table>"


def _summary(prediction: Prediction) -> str:
    path, mjd = prediction.trajectory, prediction.snapshot.mjd
    met, target = path.encounter, prediction.settings.target
    name, time_s, speed_m_s = "Closest to the target", met.time_s, met.speed_m_s
    figure = format_length(met.distance_m)
    if isinstance(target, Entry) and (entry := prediction.entry):
        name, time_s, speed_m_s = "Entry", entry.time_s, entry.speed_m_s
        figure = format_angle(entry.flight_path_rad)
    elif isinstance(target, BodyTarget):
        name = f"Lowest over {target.body.noun}"
        figure = format_length(met.distance_m - SURFACE_M[target.body])
    return (
        f"From {format_date(mjd)} (MJD {mjd:.5f}), for {format_time(path.track.end_s)}."
        f" {name} after {format_time(time_s)}: {figure}, at {format_speed(speed_m_s)}."
    )


def _warnings(prediction: Prediction) -> Iterator[str]:
    path = prediction.trajectory
    for number, flown in enumerate(path.burns, 1):
        if flown.is_short_of_fuel:
            yield f"Burn {number} runs out of fuel at {format_speed(flown.delivered_m_s)}."
    if path.impact:
        yield f"The path ends on the surface of {path.impact.noun}."
    yield from prediction.notes


def _budget(prediction: Prediction) -> str:
    burns, engine = prediction.trajectory.burns, prediction.snapshot.vessel.propulsion
    if not burns:
        return "The vessel coasts, with no burn."
    rows: list[Sequence[str]] = [
        (
            f"Burn {number}",
            format_speed(flown.burn.total_m_s),
            f"{flown.fuel_kg:,.1f} kg" if engine else "-",
            format_time(flown.duration_s) if engine else "impulse",
            format_date(flown.burn.mjd),
            *(f"{part:z,.3f}" for part in flown.burn.dv_m_s),
            flown.burn.frame.label,
        )
        for number, flown in enumerate(burns, 1)
    ]
    total_m_s = sum(flown.burn.total_m_s for flown in burns)
    fuel_kg = sum(flown.fuel_kg for flown in burns)
    rows.append(("Total", format_speed(total_m_s), f"{fuel_kg:,.1f} kg" if engine else "-"))
    if engine:
        available_m_s = dv_available_m_s(engine)
        rows.append(("On board", format_speed(available_m_s), f"{engine.fuel_kg:,.1f} kg"))
        left_kg = engine.fuel_kg - fuel_kg
        rows.append(("Margin", format_speed(available_m_s - total_m_s), f"{left_kg:z,.1f} kg"))
    headings = ("", "dV", "Fuel", "Duration", "Date", "Prograde", "Outward", "Plane", "Axes")
    return _table(headings, rows)
