"""The dialogs that the tab's actions open, and the work that follows them."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from lagrange_tui.errors import InputError
from lagrange_tui.formats.dates import describe_mjd, parse_moment_mjd
from lagrange_tui.formats.snapshot_writer import write_snapshot
from lagrange_tui.launch import (
    Launch,
    Trajectory,
    aim_at_place,
    aim_at_range,
    handover,
    summary,
    targets,
)
from lagrange_tui.launch.export import write_table
from lagrange_tui.launch.presets import PRESETS
from lagrange_tui.ui.commands.files import ask_where_to_write, unused_path
from lagrange_tui.ui.session import Session
from lagrange_tui.ui.tabs.launch.editor import preset_title
from lagrange_tui.ui.widgets.dialogs import Choice, ChoiceDialog, EntryDialog, Field, FormDialog
from lagrange_tui.units import parse_length_m

_PRESET_DETAILS = {
    "paris": "a gun on the turning Earth, in air",
    "geo": "a geostationary orbit",
    "elliptic": "any Earth orbit, with an observer",
    "planet": "an orbit about the Sun",
    "vacuum-test": "one 5500 s orbit, to compare the methods",
    "air-test": "orbital speed 1 km up, to compare them in air",
}


def ask_preset(session: Session, current: str, accept: Callable[[str], object]) -> None:
    names = [*_PRESET_DETAILS, *(name for name in PRESETS if name not in _PRESET_DETAILS)]
    choices = [
        Choice(
            name, preset_title(name), _PRESET_DETAILS.get(name, "about the Sun, from perihelion")
        )
        for name in names
    ]
    session.open(ChoiceDialog("Preset", choices, accept, current=current))


def ask_target(
    session: Session,
    launch: Launch,
    accept: Callable[[Launch], object],
    is_in_view: Callable[[], bool],
) -> None:
    targets.require_aimable(launch)

    def solve(texts: list[str]) -> None:
        reach, place = texts
        if bool(reach) == bool(place):
            raise InputError("There must be one target.", fix="Fill in the range or the place.")
        if place:
            work = partial(aim_at_place, launch, *targets.parse_place(place))
        else:
            range_m = parse_length_m(reach, "Range")
            targets.require_range(launch, range_m)
            work = partial(aim_at_range, launch, range_m)
        session.jobs.start("Aiming", work, offer)

    def offer(shots: tuple[Launch, ...]) -> None:
        if len(shots) == 1 or not is_in_view():
            accept(shots[0])
            return
        names = ["Low arc", *["Middle arc"] * (len(shots) - 2), "High arc"]
        details = map(summary.direction_text, shots)
        choices = [Choice(*parts) for parts in zip(shots, names, details, strict=True)]
        session.open(ChoiceDialog("Each of these lands there", choices, accept))

    fields = [Field("Range", "", "such as 100km"), Field("or place", "", "such as 48.85N 2.35E")]
    hint = "A range sets the elevation, and a place the azimuth too."
    session.open(FormDialog("Aim", fields, solve, hint=hint))


def ask_date_and_send(session: Session, launch: Launch) -> None:
    handover.require_earth_orbit(launch)
    session.sources.require_no_simulator()

    def send(text: str) -> None:
        mjd = parse_moment_mjd(text, "The date")
        snapshot = handover.snapshot_of(launch, mjd)
        path = unused_path(session.folder / f"launch-{launch.case}.txt")
        write_snapshot(path, snapshot)
        session.sources.follow()
        session.tell(f"Wrote {path.name}, launched at {describe_mjd(mjd)}.")
        session.go_to("orbit")

    hint = "The moment of launch: an MJD, a UTC date such as 2027-01-31 12:00, or now."
    session.open(EntryDialog("Send to the console", send, value="now", hint=hint))


def export_table(session: Session, trajectory: Trajectory) -> None:
    def write(path: Path) -> None:
        message = f"Wrote {len(trajectory.rows):,} rows to {path}"
        work = partial(write_table, trajectory, path)
        session.jobs.start("Exporting the table", work, lambda _: session.tell(message))

    ask_where_to_write(session, "Export the table", f"launch-{trajectory.launch.case}.csv", write)
