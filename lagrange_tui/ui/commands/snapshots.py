"""Choosing the file, its vessel and its time, and making a snapshot for a date."""

import math
import time
from dataclasses import replace
from pathlib import Path

from lagrange_tui.errors import InputError
from lagrange_tui.formats.dates import describe_mjd, parse_moment_mjd, scale_note
from lagrange_tui.formats.snapshot_writer import write_snapshot
from lagrange_tui.formats.vessel_classes import DELTA_GLIDER
from lagrange_tui.physics.ephemeris import barycentric_states
from lagrange_tui.physics.placement import at_target, in_parking_orbit
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.physics.targets import VesselTarget
from lagrange_tui.physics.timescales import format_date
from lagrange_tui.planning.targets import find_target
from lagrange_tui.ui.commands.files import unused_path
from lagrange_tui.ui.session import Session
from lagrange_tui.ui.session.sources import sample_paths
from lagrange_tui.ui.widgets.dialogs import Choice, ChoiceDialog, EntryDialog, Field, FormDialog
from lagrange_tui.ui.widgets.wording import format_age
from lagrange_tui.units import DAY_S, parse_duration_s, parse_length_m, parse_number

_NEWEST = Path()
_SAMPLE_DETAILS = {
    "manual.txt": "from the MFD's manual",
    "low-orbit.txt": "a glider in low orbit",
    "eml1.txt": "a glider near EML1",
    "pad.txt": "a glider at Cape Canaveral",
}


def browse(session: Session) -> None:
    sources, origin = session.sources, session.origin
    sources.require_no_simulator()
    state = sources.state
    names = {entry.path.name for entry in state.files}
    samples = [path for path in sample_paths() if path.name not in names]
    choices = [Choice(_NEWEST, "Newest", "Show each file as it arrives")]
    for entry in state.files:
        detail = f"{format_age(time.time() - entry.modified_s):>8} {entry.size / 1e3:>9,.1f} kB"
        choices.append(Choice(entry.path, entry.path.name, detail))
    for path in samples:
        choices.append(Choice(path, path.name, f"Sample: {_SAMPLE_DETAILS.get(path.name, '')}"))

    def accept(path: Path) -> None:
        if path in samples:
            sources.show_sample(path)
        else:
            sources.follow(None if path == _NEWEST else path)

    hint = f"Watching {session.folder.absolute()}{', by polling' * state.is_polling}."
    current = origin.path if sources.is_pinned else _NEWEST
    session.open(ChoiceDialog("Snapshots", choices, accept, current=current, hint=hint))


def choose_vessel(session: Session) -> None:
    session.sources.require_no_simulator()
    source, snapshot = session.sources.state.source, session.snapshot
    is_another = snapshot is None or (source and source.vessel_names != (snapshot.vessel.name,))
    if not (source and source.vessel_names and is_another):
        raise InputError("This file has no other vessel to choose.")

    def accept(name: str) -> None:
        if snapshot and session.vessel and session.settings.target == VesselTarget(name):
            swapped = session.settings.aimed_at(VesselTarget(snapshot.vessel.name))
            session.draft_of(replace(session.vessel, name=name), swapped)  # the two change places
        session.sources.watcher.choose(name, snapshot.mjd if snapshot and source.span_mjd else None)

    choices = [Choice(name, name) for name in source.vessel_names]
    current = snapshot.vessel.name if snapshot else None
    session.open(ChoiceDialog("Vessel to fly", choices, accept, current=current))


def choose_time(session: Session) -> None:
    session.sources.require_no_simulator()
    source, snapshot = session.sources.state.source, session.require_snapshot()
    if source is None or source.span_mjd is None:
        raise InputError("This file holds one instant.", fix="Horizons and OEM tables hold more.")
    first, last = source.span_mjd
    vessel = snapshot.vessel.name if snapshot.vessel.name in source.vessel_names else None

    def accept(text: str) -> None:
        if text.startswith(("+", "-")):
            mjd, note = snapshot.mjd + parse_duration_s(text) / DAY_S, ""
        else:
            mjd = parse_moment_mjd(text, table_scale=source.time_scale)
            note = scale_note(text, source.time_scale)
        if not first - 1e-6 <= mjd <= last + 1e-6:
            raise InputError(f"{describe_mjd(mjd)} is outside the table.", fix=note)
        session.sources.watcher.choose(vessel, min(max(mjd, first), last))
        if note:
            session.tell(note)

    hint = (
        f"The table runs\nfrom {describe_mjd(first)}\n  to {describe_mjd(last)}.\n"
        "Give an MJD, a UTC date, or a step such as +12h or -2d."
    )
    session.open(EntryDialog("Time in the table", accept, value=f"{snapshot.mjd:.6f}", hint=hint))


def make_new(session: Session) -> None:
    session.sources.require_no_simulator()
    forces = session.settings.forces
    ephemeris, orbiter = forces.ephemeris, forces.orbiter

    def accept(texts: list[str]) -> None:
        date, place, inclination = texts
        mjd = parse_moment_mjd(date, "The date")
        barycentric_states("Earth", mjd, ephemeris)  # refuses a date that it does not cover
        if place[:1].isalpha():
            target = find_target(place)
            session.jobs.start(
                "Placing", lambda _: at_target(mjd, target, ephemeris, orbiter), save
            )
            return
        # Nobody parks 300 m up, so a bare number is kilometres here.
        altitude_m = parse_length_m(place + "km" * place[-1:].isdigit(), "The altitude")
        angle_deg = (
            parse_number(inclination.rstrip("°"), "The inclination") if inclination else None
        )
        angle_rad = None if angle_deg is None else math.radians(angle_deg)
        save(in_parking_orbit(mjd, altitude_m, angle_rad, ephemeris, orbiter))

    def save(snapshot: Snapshot) -> None:
        glider = replace(
            snapshot.vessel, class_name=DELTA_GLIDER.name, propulsion=DELTA_GLIDER.propulsion()
        )
        path = unused_path(session.folder / f"new-{format_date(snapshot.mjd)[:10]}.txt")
        write_snapshot(path, replace(snapshot, vessel=glider))
        session.sources.follow()
        session.tell(f"Wrote {path}")

    fields = [
        Field("Date", "now"),
        Field("Altitude or point", "300km"),
        Field("Inclination (°)", placeholder="the Moon's plane"),
    ]
    hint = (
        "A full Delta-glider in a circular Earth orbit, or at a point such as EML1. The date is "
        "an MJD, a UTC date such as 2027-01-31, or now."
    )
    session.open(FormDialog("New snapshot", fields, accept, hint=hint))
