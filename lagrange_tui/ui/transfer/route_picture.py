"""A small picture of a transfer that is not yet the plan."""

from collections.abc import Mapping
from dataclasses import replace

from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.settings import Settings
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.planning.outline import target_outline
from lagrange_tui.planning.transfers import Transfer
from lagrange_tui.ui.chart import Figure, Pen
from lagrange_tui.ui.plot.paths import Paths
from lagrange_tui.ui.plot.scene import Scene
from lagrange_tui.ui.plot.shots import best_shots

_PLOT_COUNT = 400


def route_figure(snapshot: Snapshot, transfer: Transfer, pens: Mapping[str, Pen]) -> Figure:
    """It flies the route again, so it is work for a job."""
    prediction = predict(snapshot, transfer.plan.burns, transfer.settings_for(Settings()))
    outline = target_outline(prediction)
    view = best_shots(prediction, outline, is_holding=False)[0]
    paths = Paths(prediction, view, _PLOT_COUNT, outline=outline)
    figure = Scene(paths, pens, has_floor=False).figure()  # so small, it would pass for a path
    return replace(figure, axes_from_rows=float("inf"))
