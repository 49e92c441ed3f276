"""Uses each feature once, in the zip's own Python, so that the pilot has nothing to compile.

python first_uses.py CPU_LEVEL   leaves kernels for that class of processor, and bytecode
"""

import asyncio
import contextlib
import importlib
import io
import os
import pkgutil
import py_compile
import shlex
import shutil
import sys
import tempfile
from pathlib import Path

COMMANDS = (
    "predict manual.txt --burn 51987.485383,3083,10,-25",
    "predict manual.txt --burn 51987.485383,3083,10,-25 --engine adaptive",
    "predict eml1.txt --planets",
    "predict low-orbit.txt --drag 0.01 --range 1d",
    "predict low-orbit.txt --drag 0.01 --range 1d --engine adaptive",
    "fly low-orbit.txt --target EML1 --window 1d --hold 2d",
    "halo NRHO",
    "elements 'insolation 65N june -800k..0' --output insolation.csv",
    "elements 'obliquity -1000k..0 step 0.008k' --output obliquity.csv",
    "launch paris",
    "launch vacuum-test --convergence",
)


def run_commands() -> None:
    from lagrange_tui.cli import main

    for command in COMMANDS:
        said = io.StringIO()
        try:
            with contextlib.redirect_stdout(said), contextlib.redirect_stderr(said):
                main(shlex.split(command))
        except SystemExit as stop:
            if stop.code:
                sys.exit(f"This failed: lagrange-tui {command}\n{said.getvalue()}")


async def open_every_tab() -> None:
    from lagrange_tui.ui.places.actions import EVERY_TAB
    from lagrange_tui.ui.shell.app import ConsoleApp

    app = ConsoleApp(Path("empty"))
    async with app.run_test() as pilot:
        for name in EVERY_TAB:
            await app.show_tab(name)
            await pilot.pause(0.2)
            while app.session.prediction is None or not app.session.jobs.is_idle:
                await pilot.pause(0.1)


def unused_kernels() -> list[str]:
    import lagrange_tui
    from lagrange_tui.physics.kernel_cache import KernelCache

    names = [each.name for each in pkgutil.walk_packages(lagrange_tui.__path__, "lagrange_tui.")]
    modules = [importlib.import_module(name) for name in names if not name.endswith("__main__")]
    return sorted(
        {
            f"{value.py_func.__module__}.{value.__name__}"
            for module in modules
            for value in vars(module).values()
            if isinstance(cache := getattr(value, "_cache", None), KernelCache)
            and not cache.has_files
        }
    )


def write_bytecode(packages: Path) -> None:
    """Of the modules in use. It is checked by content, since unzipping shifts files' times."""
    for module in list(sys.modules.values()):
        source = Path(vars(module).get("__file__") or "")
        if source.suffix == ".py" and source.is_relative_to(packages):
            py_compile.compile(
                str(source),
                dfile=str(source.relative_to(packages)),
                invalidation_mode=py_compile.PycInvalidationMode.CHECKED_HASH,
            )


def main(cpu_level: str) -> None:
    from lagrange_tui.shipped_files import KERNELS_FOLDER, SAMPLES_FOLDER

    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        os.environ.update(NUMBA_CPU_NAME=cpu_level, NUMBA_CPU_FEATURES="")  # before numba loads
        os.environ.update(NUMBA_CACHE_DIR=scratch, LAGRANGE_TUI_HOME=scratch)
        for sample in SAMPLES_FOLDER.glob("*.txt"):
            shutil.copyfile(sample, sample.name)
        run_commands()
        asyncio.run(asyncio.wait_for(open_every_tab(), 600))
        if unused := unused_kernels():
            sys.exit(f"Add a command to {Path(__file__).name} that uses {', '.join(unused)}.")
        KERNELS_FOLDER.mkdir(exist_ok=True)
        for file in Path(scratch).glob("kernels/*.kernel"):
            shutil.copyfile(file, KERNELS_FOLDER / file.name)
    write_bytecode(KERNELS_FOLDER.parents[2])


if __name__ == "__main__":
    main(sys.argv[1])
