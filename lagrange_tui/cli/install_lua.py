"""`lagrange-tui install-lua`: copy the scripts and the scenarios into Orbiter."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lagrange_tui.cli.output import JsonOption, print_json, print_note
from lagrange_tui.errors import InputError, NoResultError
from lagrange_tui.storage import expand_home

if TYPE_CHECKING:
    from lagrange_tui.bridge.install import Installation

HOW_TO_START = (
    "In Orbiter's Launchpad, launch a scenario from the folder Lagrange.\n"
    "   In any other, enable the module LuaConsole, press Ctrl+F4, and enter  run('lagrange')"
)


def command(
    folder: Annotated[
        Path, typer.Argument(metavar="ORBITER_FOLDER", help="The folder that holds Orbiter.exe.")
    ],
    force: Annotated[
        bool,
        typer.Option("--force", help="Replace edited scripts unasked, keeping a .bak of each."),
    ] = False,
    as_json: JsonOption = False,
) -> None:
    """Copy the Lua scripts and two scenarios into Orbiter."""
    from lagrange_tui.bridge.install import install, looks_like_orbiter
    from lagrange_tui.bridge.script_settings import watched_folder

    def may_replace(path: Path) -> bool:
        return force or (bool(sys.stdin and sys.stdin.isatty()) and ask_to_replace(path))

    folder = expand_home(folder).absolute()
    if not folder.is_dir():
        fix = "Give the folder that holds Orbiter.exe."
        raise InputError("There is no such folder.", fix=fix, file=folder)
    if not looks_like_orbiter(folder):
        print_note(f"Note: {folder} has no Orbiter.exe or Script folder. Is it Orbiter's?")
    done = install(folder, may_replace)
    try:
        snapshots = watched_folder(folder)
    except InputError as error:  # Orbiter may well understand it
        print_note(f"Note: {error}")
        snapshots = done.snapshots
    if as_json:
        folders = {"scripts": str(done.scripts), "snapshots": str(snapshots)}
        scripts = {"written": done.written, "kept": done.kept, "backups": done.backups}
        scenarios = {"scenarios": str(done.scenarios), "scenarios_written": done.scenarios_written}
        print_json(folders | scripts | scenarios)
    else:
        print_report(done)
        typer.echo(
            f"\nTwo steps remain:\n1. {HOW_TO_START}\n"
            f'2. Start the console:  lagrange-tui "{snapshots}"'
        )
    if not done.is_complete:
        raise NoResultError(
            "Edited scripts were left as they are, and may not work with the others."
            " To replace them and keep copies, add --force."
        )


def ask_to_replace(path: Path) -> bool:
    return typer.confirm(f"{path} has been edited. Replace it, keeping a copy?", err=True)


def print_report(done: "Installation") -> None:
    count = len(done.written)
    typer.echo(f"Wrote {count} script{'s' * (count != 1)} in {done.scripts}")
    for name in done.kept:
        typer.echo(f"Kept your {name}")
    for name in done.backups:
        typer.echo(f"Saved your version as {name}")
    if done.scenarios_written:
        typer.echo(f"Wrote the scenarios in {done.scenarios / 'Lagrange'}")
