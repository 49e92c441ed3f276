"""`lagrange-tui [FOLDER]`."""

import os
import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from lagrange_tui.cli.options import DragOption, EphemerisOption, OrbiterOption
from lagrange_tui.cli.output import print_note, print_table
from lagrange_tui.errors import InputError
from lagrange_tui.units import parse_number

_WIND_DOWN_S = 0.2


def command(
    folder: Annotated[
        Path, typer.Argument(help="The folder to watch, or one file of it to show.")
    ] = Path("snapshots"),
    theme: Annotated[
        str | None, typer.Option(metavar="NAME", help="Such as lagrange-light.")
    ] = None,
    ascii_markers: Annotated[
        bool, typer.Option("--ascii", help="Plot with ASCII, for a font that lacks braille.")
    ] = False,
    poll: Annotated[
        bool, typer.Option("--poll", help="Poll the folder from the start, as for a network share.")
    ] = False,
    ephemeris: EphemerisOption = None,
    orbiter: OrbiterOption = None,
    drag: DragOption = None,
    locate: Annotated[
        bool, typer.Option("--locate", help="Print where the config, state and logs are.")
    ] = False,
) -> None:
    """Open the console. This is the default command."""
    from lagrange_tui.formats.config import config_path, log_folder, read_config, state_path
    from lagrange_tui.physics.forces import Forces

    if locate:
        places = {"Config": config_path(), "Saved state": state_path(), "Flight logs": log_folder()}
        print_table([(name, str(path)) for name, path in places.items()])
        return
    drag_m2_kg = (
        None if drag is None else Forces(drag_m2_kg=parse_number(drag, "--drag")).drag_m2_kg
    )
    require_terminal()

    from lagrange_tui.ui.shell.app import ConsoleApp
    from lagrange_tui.ui.shell.legacy_terminal import adapt_to_encoding

    file = folder if folder.is_file() else None
    folder = file.parent if file else folder
    config = read_config(config_path(), folder)
    config = replace(
        config,
        theme=theme or config.theme,
        ascii_markers=adapt_to_encoding() or ascii_markers or config.ascii_markers,
        poll=poll or config.poll,
        ephemeris=ephemeris or config.ephemeris,
        orbiter=orbiter or config.orbiter,
        drag_m2_kg=drag_m2_kg,
    )

    app = ConsoleApp(folder, config)
    if file:
        app.session.sources.follow(file)
    app.run()
    if app.session.parting_words:
        print_note(f"lagrange-tui: {app.session.parting_words.strip()}")
    if not app.session.jobs.wait(_WIND_DOWN_S):
        # A compiler or a kernel cannot be interrupted, and would hold up Python's own exit.
        sys.stdout.flush()
        os._exit(app.return_code or 0)
    raise typer.Exit(app.return_code or 0)


def require_terminal() -> None:
    if not (sys.stdin and sys.stdin.isatty()):
        raise InputError(
            "The console needs a terminal.", fix="In a script, use a command such as predict."
        )
