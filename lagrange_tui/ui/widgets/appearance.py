"""The console's two themes, and colours that stay readable in any theme."""

from collections.abc import Mapping
from typing import Any

from textual.app import App
from textual.color import Color
from textual.theme import Theme

ASCII_CLASS = "-ascii"

DARK = Theme(
    "lagrange-dark",
    primary="#5fb3f0",
    secondary="#48d6c8",
    accent="#f5c95c",
    warning="#f5a742",
    error="#ff5c6c",
    success="#5fdc8a",
    foreground="#d9e1ea",
    background="#0c1117",
    surface="#131a23",
    panel="#1d2733",
)
LIGHT = Theme(
    "lagrange-light",
    primary="#1565b0",
    secondary="#0b7f76",
    accent="#9a6400",
    warning="#b25a00",
    error="#c21f35",
    success="#177a3c",
    foreground="#1c2530",
    background="#fafbfc",
    surface="#eef1f5",
    panel="#dde3ea",
    dark=False,
)

_TEXT_VARIABLES = {"text": "foreground", "highlight": "highlight", "warning": "text-error"}
_LEAST_CONTRAST = 0.42  # in brightness, from 0 to 1


def uses_ascii(app: App[Any]) -> bool:
    return app.has_class(ASCII_CLASS)


def resolve_color(app: App[Any], color: str) -> Color:
    """A pen's colour, drawn toward the text's where it would vanish against the background."""
    background, foreground = (_parse(app, name) for name in ("$background", "$foreground"))
    if background.ansi is not None:  # the terminal's own colours are unknown
        return foreground if color == "$chart-axis" else _parse(app, color)
    if color == "$chart-axis":
        return background.blend(foreground, 0.55)
    return readable(_parse(app, color), background, foreground)


def readable(wanted: Color, background: Color, foreground: Color) -> Color:
    for share in (0.0, 0.2, 0.4, 0.6):
        shown = wanted.blend(foreground, share)
        if abs(shown.brightness - background.brightness) >= _LEAST_CONTRAST:
            break
    return shown


def text_variables(variables: Mapping[str, str], colors: Mapping[str, str]) -> dict[str, str]:
    """The theme's variables that the console and the user's text colours replace."""
    background, foreground = (Color.parse(variables[key]) for key in ("background", "foreground"))
    own = {"highlight": variables["text-accent"]}
    if background.ansi is None:  # Textual's own is "auto 60%", which a Content cannot use
        own["text-muted"] = background.blend(foreground, 0.68).hex
    return own | {
        variable: readable(Color.parse(colors[name]), background, foreground).hex
        for name, variable in _TEXT_VARIABLES.items()
        if name in colors
    }


def _parse(app: App[Any], color: str) -> Color:
    if not color.startswith("$"):
        return Color.parse(color)
    value = app.theme_variables[color[1:]]
    return _parse(app, "$foreground") if value.startswith("auto") else Color.parse(value.split()[0])
