r"""Mends a folder that was typed as "C:\Orbiter 2024\", which tab completion invites.

Windows takes \" for a plain quote. The program then gets that quote, which no name there can
hold, and the rest of the line in the same argument.
"""

import os
import re

_DAMAGED = re.compile(r'([^"]+)"(\s.*)?')
_WINDOWS_PATH = re.compile(r".*\\.*|(?:--[\w-]+=)?[A-Za-z]:")


def without_stray_quotes(arguments: list[str]) -> list[str]:
    for index, argument in enumerate(arguments):
        damaged = _DAMAGED.fullmatch(argument)
        if damaged and _is_folder(damaged[1]) and not os.path.lexists(argument):
            rest = _read_again((damaged[2] or "").split(), arguments[index + 1 :])
            return [*arguments[:index], damaged[1] + os.sep, *without_stray_quotes(rest)]
    return arguments


def _is_folder(text: str) -> bool:
    return bool(_WINDOWS_PATH.fullmatch(text)) or os.path.isdir(text)  # noqa: PTH112 (Path's raises)


def _read_again(swallowed: list[str], later: list[str]) -> list[str]:
    """Past the stray quote, what was quoted is split at its spaces, and what was not is joined."""
    if not (swallowed and later):
        return swallowed + later
    # A second stray quote puts things right again.
    end = next((index for index, word in enumerate(later) if word.endswith('"')), len(later) - 1)
    last, *unquoted = later[end].split() or [""]
    quoted = " ".join([swallowed[-1], *later[:end], last])
    return [*swallowed[:-1], quoted, *unquoted, *later[end + 1 :]]
