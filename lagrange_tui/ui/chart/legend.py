"""The lines above a chart that name its layers."""

from collections.abc import Iterator

from rich.cells import cell_len

from lagrange_tui.text import printable
from lagrange_tui.ui.chart.figure import Disc, Figure, Heatmap, Mark
from lagrange_tui.ui.chart.inks import RAMP, SHADES, Ink, plain_shade
from lagrange_tui.ui.chart.raster import Run, plain_text

_TEXT = Ink("$foreground")


def legend_lines(
    figure: Figure, width: int, *, ascii_only: bool, has_color: bool
) -> list[list[Run]]:
    lines: list[list[Run]] = [
        _scale(layer, width, ascii_only or not has_color, has_color)
        for layer in figure.layers
        if isinstance(layer, Heatmap)
    ]
    room = 0
    for entry in _entries(figure, ascii_only):
        length = sum(cell_len(text) for text, _ in entry)
        if length - 2 > room:
            lines.append([(" ", None)])
            room = width - 1
        lines[-1] += entry
        room -= length
    return lines


def _entries(figure: Figure, ascii_only: bool) -> Iterator[list[Run]]:
    entries: dict[str, tuple[str, str]] = {}
    for layer in figure.layers:
        if isinstance(layer, Mark | Disc):
            symbol = layer.text if isinstance(layer, Mark) else layer.symbol
            entries[layer.label] = (symbol[:1], layer.color)
        elif not isinstance(layer, Heatmap):
            marker, dashed = layer.pen.marker, layer.pen.dashed
            plain, dotted = (f"{marker} {marker}", "⠒ ⠒") if dashed else (marker * 3, "⠒⠒⠒")
            entries[layer.label] = (plain if ascii_only else dotted, layer.pen.color)
    for label, (sample, color) in entries.items():
        if label:
            shown = plain_text(sample) if ascii_only else sample
            yield [(shown, Ink(color)), (f" {printable(label)}  ", _TEXT)]


def _scale(heatmap: Heatmap, width: int, is_plain: bool, has_color: bool) -> list[Run]:
    """The ramp, cut at each value that it names."""
    texts = [f" {text} " for text in heatmap.scale]
    gaps = len(texts) - 1
    cells = min(max((width - len("".join(texts) + heatmap.label)) // gaps, 1), SHADES // gaps)
    runs: list[Run] = [(texts[0], _TEXT)]
    for gap, text in enumerate(texts[1:]):
        for cell in range(gap * cells, (gap + 1) * cells):
            shade = round((cell + 0.5) / (gaps * cells) * (SHADES - 1))
            color = RAMP[shade]
            plain = (plain_shade(shade), Ink(color) if has_color else _TEXT)
            runs.append(plain if is_plain else (" ", Ink(color, paper=color)))
        runs.append((text, _TEXT))
    return [*runs, (heatmap.label, _TEXT)]
