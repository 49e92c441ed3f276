"""The frame and the axes round a canvas, which plotext draws."""

from functools import lru_cache

import plotext

from lagrange_tui.ui.chart.raster import Canvas, Run
from lagrange_tui.ui.chart.viewport import Ticks

FRAME_COLUMNS, FRAME_ROWS = 2, 3  # the box, and the row of tick labels below it


def framed(canvas: Canvas, x: Ticks, y: Ticks, label_width: int) -> list[list[Run]]:
    """From the top. plotext has one figure, so only the UI thread may call this."""
    # Its time goes by area, so it draws a wide strip and a tall one, and not the inside.
    top, *_, bottom, labels = _empty_plot(canvas.view.columns, 2, x, _NO_TICKS, label_width)
    sides = _empty_plot(2, canvas.view.rows, _NO_TICKS, y, label_width)[1:-2]
    body: list[list[Run]] = [
        [(side[: label_width + 1], None), *runs, (side[-1], None)]
        for side, runs in zip(sides, canvas.runs(), strict=True)
    ]
    return [[(top, None)], *body, [(bottom, None)], [(labels, None)]]


_NO_TICKS = Ticks((), (), "")


@lru_cache(64)
def _empty_plot(columns: int, rows: int, x: Ticks, y: Ticks, label_width: int) -> list[str]:
    plotext.clear_figure()
    plotext.theme("clear")
    plotext.limit_size(False, False)
    plotext.plot_size(columns + label_width + FRAME_COLUMNS, rows + FRAME_ROWS)
    plotext.xlim(0, columns - 1)
    plotext.ylim(0, rows - 1)
    plotext.xticks(x.cells or [0], x.texts or [" "])
    plotext.yticks(
        y.cells or [0], [text.rjust(label_width)[:label_width] for text in y.texts or [""]]
    )
    plotext.scatter([0], [0], marker=" ")  # without a point it leaves the ticks out
    return str(plotext.uncolorize(plotext.build())).splitlines()
