"""What the pilot has set in the scripts' settings.lua. It is searched as text, and never run."""

import re
from pathlib import Path

from lagrange_tui.bridge.install import SETTINGS, SNAPSHOT_FOLDER, scripts_folder
from lagrange_tui.errors import InputError
from lagrange_tui.text import read_text

_MOST_BYTES = 100_000
_STRING = r""""(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\[\[.*?\]\]"""
_COMMENT = re.compile(rf"({_STRING})|--\[(=*)\[(?s:.*?)\]\2\]|--.*")
_FOLDER = re.compile(rf"\bfolder\s*=\s*(?:({_STRING})\s*[,;}}])?")


def watched_folder(orbiter: Path) -> Path:
    """Where the scripts write their snapshots."""
    file = scripts_folder(orbiter) / SETTINGS
    text = read_text(file, _MOST_BYTES) if file.is_file() else ""
    code = _COMMENT.sub(lambda found: found[1] or "\n" * found[0].count("\n"), text)
    settings = list(_FOLDER.finditer(code))
    if not settings:
        return orbiter / SNAPSHOT_FOLDER
    literal, line = settings[-1][1], code.count("\n", 0, settings[-1].start()) + 1
    if not literal:
        fix = 'Write it as folder = "snapshots", or name the folder when you start the console.'
        raise InputError("The folder is not plain text in quotes.", fix=fix, file=file, line=line)
    if literal.startswith("[["):
        return orbiter / literal[2:-2].replace("\\", "/")
    name = re.sub(r"\\([\"'])", r"\1", literal[1:-1].replace("\\\\", "/"))
    if "\\" in name:
        cause = "Lua reads a single \\ in the folder as the start of a special character."
        raise InputError(cause, fix="Write / in its place.", file=file, line=line)
    return orbiter / name
