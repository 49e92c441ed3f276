"""`lagrange-tui start`: all that lies between a double click and the console."""

from pathlib import Path
from typing import Annotated

import typer

from lagrange_tui.cli import console
from lagrange_tui.cli.install_lua import HOW_TO_START, ask_to_replace, print_report
from lagrange_tui.cli.output import print_note
from lagrange_tui.cli.windows_terminal import is_old_console, reopen_in_windows_terminal
from lagrange_tui.errors import InputError

_PROGRAM = Path(__file__).resolve().parent
_NONE = "none"


def command(
    folder: Annotated[
        str | None,
        typer.Argument(metavar="[ORBITER_FOLDER]", help="Default: the one found or used last."),
    ] = None,
    here: Annotated[
        bool, typer.Option("--here", help="Stay in this window, and out of Windows Terminal.")
    ] = False,
) -> None:
    """Find Orbiter, install the scripts, and open the console."""
    from lagrange_tui.bridge.orbiter_search import named_orbiter
    from lagrange_tui.bridge.script_settings import watched_folder
    from lagrange_tui.formats.config import config_path, read_config
    from lagrange_tui.physics.orbiter.files import find_orbiter

    named = None if folder is None else named_orbiter(folder)
    console.require_terminal()
    must_move = is_old_console() and not here
    again = ["start", "--here", str(named)] if named else ["start", "--here"]
    if must_move and reopen_in_windows_terminal(again):
        return
    config = read_config(config_path())
    lacks_braille = must_move and config.ascii_markers is None
    orbiter = named or _known_orbiter(config.orbiter) or _ask_for_orbiter()
    if orbiter is None:
        console.command(ascii_markers=lacks_braille)
        return
    typer.echo(f"Orbiter is in {orbiter}")
    _remember(orbiter)
    _offer_scripts(orbiter)
    watched = watched_folder(orbiter)
    # The console finds Orbiter's data by itself, unless the pilot has moved the folder out.
    data = None if find_orbiter(watched) else find_orbiter(orbiter)
    console.command(watched, ascii_markers=lacks_braille, orbiter=data)


def _known_orbiter(configured: Path | None) -> Path | None:
    from lagrange_tui.bridge.orbiter_search import orbiter_around, remembered_orbiter

    return (
        orbiter_around(_PROGRAM)
        or remembered_orbiter()
        or (orbiter_around(configured) if configured else None)
    )


def _ask_for_orbiter() -> Path | None:
    from lagrange_tui.bridge import orbiter_search

    found = orbiter_search.orbiters_in([*_PROGRAM.parents, *orbiter_search.usual_places()])
    choices = {str(number): folder for number, folder in enumerate(found, 1)}
    for number, folder in choices.items():
        typer.echo(f"{number}  {folder}")
    typer.echo(
        f"{'Choose an Orbiter by its number, or type' if found else 'Where is Orbiter? Type'}"
        " its folder, or drag that here.\n"
        f"With {_NONE}, you fly in the built-in simulator."
    )
    while True:
        answer = typer.prompt("Orbiter", default="1" if found else _NONE).strip()
        if answer.lower() in (_NONE, ""):
            return None
        try:
            return choices.get(answer) or orbiter_search.named_orbiter(answer)
        except InputError as error:
            print_note(str(error))


def _remember(orbiter: Path) -> None:
    from lagrange_tui.bridge.orbiter_search import remember_orbiter

    try:
        remember_orbiter(orbiter)
    except InputError as error:  # it costs only the same question next time
        print_note(f"Note: {error}")


def _offer_scripts(orbiter: Path) -> None:
    from lagrange_tui.bridge.install import SETTINGS, install, needs_installing, scripts_folder

    if not needs_installing(orbiter):
        return
    is_update = (scripts_folder(orbiter) / SETTINGS).exists()
    question = "Update the Lagrange scripts" if is_update else "Install the Lagrange scripts"
    if not typer.confirm(f"{question} and scenarios there?", default=True):
        return
    print_report(install(orbiter, ask_to_replace))
    typer.echo("\n" + HOW_TO_START.replace("\n   ", "\n") + "\n")
    typer.prompt("Press Enter to open the console", default="", show_default=False)
