"""Sets up a private environment beside this file, and runs lagrange-tui or its tests in it.

python run.py [ARGUMENTS]          the console, or any command of lagrange-tui
python run.py --test [ARGUMENTS]   the tests; the arguments go to pytest
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

OLDEST_PYTHON = (3, 11)
PROJECT = Path(__file__).resolve().parent
ENVIRONMENT = Path(os.environ.get("LAGRANGE_TUI_VENV") or PROJECT / ".venv")
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(extra: str) -> None:
    """Does nothing once done, until the dependencies change or the project moves."""
    recipe = (PROJECT / "pyproject.toml").read_bytes() + os.fsencode(PROJECT)
    stamp = ENVIRONMENT / f"installed-{extra or 'base'}-{hashlib.sha256(recipe).hexdigest()[:12]}"
    if stamp.exists() and PYTHON.exists():
        return
    print(f"Setting up in {ENVIRONMENT}. This takes a minute, once.", file=sys.stderr)
    try:
        venv.create(ENVIRONMENT, with_pip=True)
        wanted = f".[{extra}]" if extra else "."
        pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*pip, "--editable", wanted], cwd=PROJECT, stdout=sys.stderr, check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"The set-up failed: {error}\nCheck the network and the disk, and run it again.")
    stamp.touch()


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("lagrange-tui needs Python 3.11 or newer.")
    testing = arguments[:1] == ["--test"]
    install("test" if testing else "")
    signal.signal(signal.SIGINT, lambda *_: None)  # the child hears Ctrl+C too, and decides
    if testing:
        pytest = [str(PYTHON), "-m", "pytest", "--numprocesses=auto", "--maxprocesses=4"]
        return subprocess.call([*pytest, *arguments[1:]], cwd=PROJECT)
    return subprocess.call([str(PYTHON), "-m", "lagrange_tui", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
