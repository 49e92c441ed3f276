"""Keeps the screen legible where the terminal's encoding lacks its signs."""

import codecs
import io
import sys

from lagrange_tui.ui.chart.raster import plain_text

_HANDLER = "lagrange-tui-plain"
_LOOK_ALIKES = str.maketrans("─━│▌▐▎▊╭╮╰╯┌┐└┘├┤┬┴┼←↑↓→…°²", "-=|||||+++++++++++++<^v>~o2")


def adapt_to_encoding() -> bool:
    """Returns whether the terminal lacks braille. If so, each sign gets an ASCII stand-in."""
    stream = sys.__stdout__ if sys.platform == "win32" else sys.__stderr__  # Textual's choice
    if not isinstance(stream, io.TextIOWrapper) or "⠿".encode(stream.encoding, "ignore"):
        return False
    codecs.register_error(_HANDLER, _stand_in)
    stream.reconfigure(errors=_HANDLER)
    return True


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    plain = plain_text(error.object[error.start : error.end]).translate(_LOOK_ALIKES)
    return plain.encode("ascii", "replace").decode(), error.end
