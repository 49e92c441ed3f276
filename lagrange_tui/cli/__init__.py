"""The command line: one module a command. Each imports its machinery only when it runs."""

import importlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from lagrange_tui import __version__
from lagrange_tui.cli.output import quiet_on_a_closed_pipe, spell_out_missing_signs
from lagrange_tui.cli.quoting import without_stray_quotes
from lagrange_tui.cli.visual_cpp import naming_a_missing_runtime
from lagrange_tui.errors import InputError, LagrangeError

COMMANDS = (
    "console",
    "start",
    "predict",
    "solve",
    "windows",
    "fly",
    "new",
    "export",
    "halo",
    "elements",
    "launch",
    "install-lua",
)


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"lagrange-tui {__version__}")
        raise typer.Exit


def _overview(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Fly to Lagrange points.

    With no command, `lagrange-tui [FOLDER]` opens the console on FOLDER (default ./snapshots).
    """


def build_app() -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_overview)
    for name in COMMANDS:
        module = importlib.import_module(f"{__name__}.{name.replace('-', '_')}")
        settings = getattr(module, "CONTEXT_SETTINGS", None)
        app.command(name, context_settings=settings)(module.command)
    return app


def _with_command(arguments: list[str]) -> list[str]:
    """Anything that is no command opens the console, unless it looks like a mistyped one."""
    first = arguments[0] if arguments else ""
    if first == "help":
        return [*arguments[1:2], "--help"]
    if first in (*COMMANDS, "-h", "--help", "--version"):
        return arguments
    if first.replace("-", "").isalpha() and not first.startswith("-") and not Path(first).exists():
        return arguments
    return ["console", *arguments]


@contextmanager
def reporting_errors() -> Iterator[None]:
    """Ends the program with a message and an exit code, where the cause is not a bug."""
    spell_out_missing_signs()
    try:
        with quiet_on_a_closed_pipe(), naming_a_missing_runtime():
            yield
    except LagrangeError as error:
        typer.echo(f"lagrange-tui: {error}", err=True)
        sys.exit(2 if isinstance(error, InputError) else 1)


def main(arguments: list[str] | None = None) -> None:
    """Run a command and exit: 0 when done, 1 for no result, 2 for bad input."""
    arguments = without_stray_quotes(sys.argv[1:] if arguments is None else arguments)
    with reporting_errors():
        build_app()(_with_command(arguments), prog_name="lagrange-tui")
