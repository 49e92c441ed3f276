"""Charts: a `Figure` says what to draw, and a `Chart` draws it."""

from lagrange_tui.ui.chart.figure import Axis, Curve, Disc, Figure, Heatmap, Layer, Line, Mark, Pen
from lagrange_tui.ui.chart.widget import Chart

__all__ = ["Axis", "Chart", "Curve", "Disc", "Figure", "Heatmap", "Layer", "Line", "Mark", "Pen"]
