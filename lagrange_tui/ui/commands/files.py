"""Exporting the trajectory, and saving and loading plans."""

import itertools
import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from lagrange_tui.errors import InputError, LagrangeError
from lagrange_tui.formats.plan_file import read_plan, write_plan
from lagrange_tui.formats.reading import Reading
from lagrange_tui.physics.settings import Engine
from lagrange_tui.planning.plan import Plan
from lagrange_tui.planning.targets import find_target
from lagrange_tui.progress import Progress
from lagrange_tui.storage import expand_home
from lagrange_tui.ui.session import Session
from lagrange_tui.ui.widgets.dialogs import Choice, ChoiceDialog, ConfirmDialog, EntryDialog

_RANGE_PAST_ARRIVAL = 1.05


def unused_path(path: Path) -> Path:
    """That path, or if it is taken, the first free one with a number."""
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))
    return next(each for each in itertools.chain([path], numbered) if not os.path.lexists(each))


def ask_where_to_write(
    session: Session, title: str, name: str, write: Callable[[Path], object], hint: str = ""
) -> None:
    """Asks before it replaces a file, and never replaces one in the watched folder."""

    def accept(text: str) -> None:
        path = _typed_path(session, text)
        if not os.path.lexists(path):
            write(path)
        elif path.parent.resolve() == session.folder.resolve():
            raise InputError(f"{path.name} is a file of the watched folder.", fix="Use a new name.")
        else:
            question = f"{path} exists. Replace it?"
            session.open(ConfirmDialog(title, question, partial(write, path), yes="Replace"))

    hint = f"{hint} A name alone goes in {session.export_folder}".strip()
    value = unused_path(session.export_folder / name).name
    session.open(EntryDialog(title, accept, value=value, hint=hint))


def _typed_path(session: Session, text: str) -> Path:
    path = expand_home(text.strip('"'))
    if not (path.name and text.isprintable()):
        raise InputError(f"{text!r} is no file name.")
    return session.export_folder / path if path.name == text.strip('"') else path


def export(session: Session, name: str = "trajectory.csv") -> None:
    prediction = session.require_prediction()

    def write_states(path: Path, progress: Progress) -> str:
        from lagrange_tui.formats.export import export_trajectory

        return f"Wrote {export_trajectory(path, prediction, progress=progress):,} states to {path}"

    def write_html(path: Path, _: Progress) -> str:
        from lagrange_tui.formats.page import write_page

        write_page(path, prediction)
        return f"Wrote {path}. Open it in a browser."

    def write(path: Path) -> None:
        writers = {
            ".csv": write_states,
            ".oem": write_states,
            ".html": write_html,
            ".htm": write_html,
        }
        if (writer := writers.get(path.suffix.lower())) is None:
            raise InputError(
                f"{path.name} names no format.", fix="End it with .oem, .csv or .html."
            )
        session.jobs.start("Exporting", partial(writer, path), session.tell)

    title = f"Export the {'planned' if prediction.planned else 'live'} path"
    hint = "End it with .csv, .oem for CCSDS, or .html for a page with 3-D plots."
    ask_where_to_write(session, title, name, write, hint)


def save_plan(session: Session) -> None:
    plan, settings = session.plan, session.settings
    if not plan.burns:
        raise InputError("The plan has no burns to save.")
    if plan.target is None:
        plan = replace(plan, target=settings.target.name, forces=settings.forces)

    def write(path: Path) -> None:
        write_plan(path, plan)
        session.tell(f"Wrote {path}")

    ask_where_to_write(session, "Save the plan", "plan.toml", write)


def load_plan(session: Session) -> None:
    def load(path: Path) -> None:
        adopt_plan(session, read_plan(path), armed=True)
        session.tell(f"Loaded {path.name}. {_undo_hint(session)}")

    def load_typed(text: str) -> None:
        here = Path(text.strip('"'))
        load(here if text.isprintable() and os.path.isfile(here) else _typed_path(session, text))  # noqa: PTH113

    def ask_for_path() -> None:
        session.open(EntryDialog("Load a plan", load_typed, hint="The path of a plan file."))

    choices: list[Choice[Callable[[], None]]] = []
    if (reading := session.sources.reading) and reading.plan:
        choices.append(
            Choice(partial(adopt_files_plan, session), "This file's", session.origin.name)
        )
    for folder in dict.fromkeys(
        each.absolute() for each in (session.export_folder, session.folder)
    ):
        for path in sorted(folder.glob("*.toml")):
            choices.append(Choice(partial(load, path), path.name, str(folder)))
    if choices:
        choices.append(Choice(ask_for_path, "Another file…"))
        session.open(ChoiceDialog("Load a plan", choices, lambda choice: choice()))
    else:
        ask_for_path()


def adopt_plan(session: Session, plan: Plan, *, armed: bool) -> None:
    """With the target, forces, range and engine that it was made for, as one step to undo."""
    settings, snapshot = session.settings, session.require_snapshot()
    if plan.target:
        settings = settings.aimed_at(find_target(plan.target, snapshot))
    if plan.forces:
        settings = replace(settings, forces=plan.forces)
    if plan.arrival_mjd is not None and plan.arrival_mjd > snapshot.mjd:
        range_s = snapshot.seconds_to(plan.arrival_mjd) * _RANGE_PAST_ARRIVAL
        settings = replace(settings, engine=Engine.ADAPTIVE, range_s=range_s, collar=(0.0, 1.0))
    session.edit_plan(plan, settings=settings, armed=armed, selected=0)


def adopt_files_plan(session: Session) -> None:
    if (reading := session.sources.reading) and reading.plan:
        plan = replace(reading.plan, target=reading.plan.target or reading.target)
        adopt_plan(session, plan, armed=reading.is_plan_armed)
        session.tell(f"Loaded the plan that came with {session.origin.name}. {_undo_hint(session)}")


class FilePlans:
    """Loads the plan of a scenario or an OPM as it arrives, once, unless the pilot has one."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._offered: Plan | None = None

    def offer(self, reading: Reading) -> None:
        session, own_burns = self._session, self._session.plan.burns
        if reading.plan is None or reading.plan == self._offered:
            return
        self._offered = reading.plan
        if not own_burns:
            try:
                adopt_files_plan(session)
            except LagrangeError as error:
                session.report(error)
        elif reading.plan.burns != own_burns:
            key = session.key_of("file.load_plan")
            session.tell(f"This file has a plan of its own: {key} loads it.")


def _undo_hint(session: Session) -> str:
    return f"On the Plan tab, {session.key_of('plan.undo')} undoes that."
