"""Text from files and users, made safe and short for the screen."""

import re

from rich.cells import cell_len, set_cell_size

from lagrange_tui.physics.targets import VESSEL_PREFIX, Target
from lagrange_tui.text import printable

_PHASE = re.compile(r"@[\d.]+$")


def printable_lines(text: str) -> str:
    """Without control characters, but for the line breaks."""
    return "\n".join(map(printable, text.split("\n")))


def shortened(text: str, width: int) -> str:
    """On one line, and no wider than `width`."""
    text = printable(text)
    return text if cell_len(text) <= width else set_cell_size(text, max(width - 1, 0)) + "…"


def target_label(target: Target, width: int) -> str:
    """Where room is short, an orbit's name loses the place at which it is joined."""
    name = target.name.removeprefix(VESSEL_PREFIX)
    return shortened(name if len(name) <= width else _PHASE.sub("", name), width)


def format_age(age_s: float) -> str:
    """Coarse, so that an idle console seldom repaints."""
    for size_s, unit in ((86_400, "d"), (3600, "h"), (60, "min")):
        if age_s >= size_s:
            return f"{age_s // size_s:.0f} {unit} old"
    return f"{max(age_s, 0) // 1:.0f} s old"
