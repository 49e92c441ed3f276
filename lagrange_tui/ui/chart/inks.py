"""The colours of a canvas's cells, and the ramp of a heatmap."""

from typing import NamedTuple

import numpy as np
from textual.color import Color, Gradient

SHADES = 32
# Five colours of viridis (van der Walt and Smith, CC0). It darkens evenly, so it reads in grey too.
_RAMP = Gradient.from_colors("#fde725", "#5ec962", "#21918c", "#3b528b", "#440154")
RAMP = tuple(_RAMP.get_color(share).hex for share in np.linspace(0.0, 1.0, SHADES).tolist())
_PLAIN_RAMP = "@#%*+=-:."


class Ink(NamedTuple):
    color: str
    fade: float = 0.0
    """How far it is blended into the background."""
    paper: str | None = None
    """A background of its own. The colour is then used exactly as it is."""


def on_paper(paper: str) -> Ink:
    """For text that must show against that colour."""
    return Ink("#000000" if Color.parse(paper).brightness > 0.45 else "#ffffff", paper=paper)


def plain_shade(shade: int) -> str:
    """For a terminal without colour: the heavier the sign, the brighter the shade."""
    return _PLAIN_RAMP[shade * len(_PLAIN_RAMP) // SHADES]
