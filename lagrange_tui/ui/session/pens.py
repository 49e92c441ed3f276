"""The colours and line styles of the paths: the theme's, unless the user has set their own."""

from textual.color import Color, ColorParseError

from lagrange_tui.formats.config import Config
from lagrange_tui.ui.chart import Pen

_DEFAULTS = {
    "sun": Pen("#f2d53c", marker="."),
    "earth": Pen("#48b8f6", marker="."),
    "moon": Pen("#a8adb5", marker="."),
    "barycentre": Pen("#48d6c8", dashed=True, marker="."),
    "target": Pen("#d27bff", dashed=True, marker="~"),
    "live": Pen("$success", marker="*"),
    "plan": Pen("#ff7a59", marker="+"),
    "recorded": Pen("$foreground", dashed=True, marker="="),
}


def chosen_colors(config: Config) -> tuple[dict[str, str], list[str]]:
    """Those of the config's colours that are colours, and a message for each of the others."""
    colors, problems = {}, []
    for name, text in config.colors.items():
        try:
            colors[name] = Color.parse(text.lower()).with_alpha(1.0).hex
        except (ColorParseError, ValueError):
            problems.append(
                f'colors.{name} cannot be {text!r}. Write it like "orange" or "#ff8800".'
            )
    return colors, problems


def pens_for(config: Config, *, has_color: bool) -> dict[str, Pen]:
    colors, _ = chosen_colors(config)
    dashed = {"plan": not has_color, **config.dashed}  # else it would look like the live path
    return {
        name: Pen(colors.get(name, pen.color), dashed.get(name, pen.dashed), pen.marker)
        for name, pen in _DEFAULTS.items()
    }
