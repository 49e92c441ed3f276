"""A double click may open Windows' old console, whose fonts have no braille to plot with."""

import os
import shutil
import subprocess
import sys


def is_old_console() -> bool:
    """Windows Terminal sets the first variable, and most other terminals the second."""
    return sys.platform == "win32" and not {"WT_SESSION", "TERM_PROGRAM"} & os.environ.keys()


def reopen_in_windows_terminal(arguments: list[str]) -> bool:
    """Runs lagrange-tui there. Returns False if there is none, or it does not start."""
    if not (terminal := shutil.which("wt")):
        return False
    command = [sys.executable, "-m", "lagrange_tui", *arguments]
    escaped = [word.replace(";", r"\;") for word in command]  # a bare one begins another tab
    try:
        return subprocess.call([terminal, "--title", "lagrange-tui", "-d", ".", *escaped]) == 0
    except OSError:
        return False
