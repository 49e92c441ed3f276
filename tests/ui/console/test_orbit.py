from dataclasses import replace

import numpy as np
import pytest
from textual import events

from lagrange_tui.formats.config import Config
from lagrange_tui.formats.reader import read_file
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.points import POINTS
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.settings import Engine, Settings
from lagrange_tui.shipped_files import SAMPLES_FOLDER
from lagrange_tui.ui.chart import Disc, Mark
from lagrange_tui.ui.chart.raster import Canvas
from lagrange_tui.ui.chart.viewport import Camera, frame_view
from lagrange_tui.ui.plot.paths import Paths
from lagrange_tui.ui.plot.scene import Scene
from lagrange_tui.ui.session.pens import pens_for
from lagrange_tui.ui.session.plot_view import CENTRE, Focus, PlotView, Projection

LOW_ORBIT = read_file(SAMPLES_FOLDER / "low-orbit.txt").snapshot
BURN = Burn(LOW_ORBIT.mjd + 0.1, 3050)


def figure(prediction, view, count=1000):
    return Scene(Paths(prediction, view, count), pens_for(Config(), has_color=True)).figure()


def layer(figure, label):
    return next(
        each for each in figure.layers if label in (each.label, getattr(each, "caption", ""))
    )


@pytest.mark.parametrize("engine", Engine)
@pytest.mark.parametrize("target", ["EML1", "SEL2"])
def test_a_low_orbit_is_a_ring_and_no_star(engine, target):
    settings = Settings(engine=engine).aimed_at(POINTS[target])
    shown = figure(predict(LOW_ORBIT, (), settings), PlotView(focus=Focus.BURN), count=10)
    earth = layer(shown, "Earth")
    view = frame_view(replace(shown, span=1.5e7), Camera(1, (earth.x, earth.y)), 80, 40)
    canvas = Canvas(view, ascii_only=True)
    canvas.draw(layer(shown, "Live"))
    row, column = np.nonzero(canvas.codes != ord(" "))
    x, y = view.at_share((column + 0.5) / 80 - 0.5, (row + 0.5) / 40 - 0.5)
    assert len(row) > 150
    assert np.abs(np.hypot(x - earth.x, y - earth.y) - 6671e3).max() < 400e3  # a character's height


def test_rotating_the_moon_and_l1_stand_on_the_x_axis():
    shown = figure(predict(LOW_ORBIT), PlotView(is_rotating=True))
    points = layer(shown, "EML1").points
    assert np.abs(points[:, 1]).max() < 1.0
    assert points[0, 0] / layer(shown, "Moon").x == pytest.approx(0.84907, abs=1e-5)


@pytest.mark.parametrize("is_rotating", [False, True])
@pytest.mark.parametrize(
    ("focus", "label"),
    [
        (Focus.MAJOR, "Earth"),
        (Focus.MINOR, "Moon"),
        (Focus.VESSEL, "Vessel"),
        (Focus.ENCOUNTER, "Encounter"),
        (Focus.BURN, "Burn"),
        (Focus.TARGET, "EML1"),
    ],
)
def test_the_focus_is_at_the_origin(focus, label, is_rotating):
    shown = figure(predict(LOW_ORBIT, [BURN]), PlotView(focus=focus, is_rotating=is_rotating))
    marks = (each for each in shown.layers if isinstance(each, Mark | Disc))
    mark = next(each for each in marks if label in (each.label, each.caption))
    assert (mark.x, mark.y) == pytest.approx((0, 0), abs=1e-3)


@pytest.mark.parametrize("place", [None, CENTRE])
def test_one_scale_serves_all_three_views(place):
    prediction = predict(LOW_ORBIT, [BURN])

    def widths(has_one_scale):
        views = (PlotView(each, None, place, has_one_scale=has_one_scale) for each in Projection)
        return {round(np.ptp(frame_view(figure(prediction, v), Camera(), 99, 30).x)) for v in views}

    assert (len(widths(True)), len(widths(False))) == (1, 3)


async def test_the_view_keys(console):
    async with console() as ui:
        chart = ui.app.tab.chart

        async def view_after(*keys):
            before = chart.viewport
            await ui.press(*keys)
            await ui.until(lambda: chart.viewport is not before)
            await ui.settle()
            return chart.viewport

        def earth_place(view):
            return [low / (low - high) - 0.5 for low, high in (view.x, view.y)]

        assert "X (km)" in ui.text
        fitted = chart.viewport
        zoomed = await view_after("+", "z")
        assert np.ptp(zoomed.x) == pytest.approx(np.ptp(fitted.x) / 1.25**2)
        assert earth_place(zoomed) == pytest.approx(np.divide(earth_place(fitted), 1.25**2))
        panned = await view_after("right")
        assert panned.x[0] - zoomed.x[0] == pytest.approx(0.05 * np.ptp(zoomed.x))
        assert "Z (km)" in (await view_after("p") and ui.text)
        assert await view_after("p", "p") == panned
        assert await view_after("0") == fitted

        assert earth_place(await view_after("l", "r")) == pytest.approx(earth_place(fitted))
        assert earth_place(await view_after("c")) == pytest.approx([0, 0])
        assert "lck CTR sca ROT" in ui.text
        hidden = await view_after("M")
        assert np.ptp(hidden.x) < np.ptp((await view_after("M")).x)

        await ui.press("o")
        await ui.enter("minor")
        await ui.sees("FOC Moon")


async def test_the_mouse_switches_tabs_and_settings(console):
    async with console() as ui:
        await ui.click_on("rot")
        await ui.until(lambda: ui.session.view.is_rotating)
        await ui.click_on("3 Plan")
        await ui.sees("Outward dV")
        await ui.click_on("Outward dV")
        await ui.click_on("+ Adjust")
        await ui.until(lambda: ui.session.plan.burns)
        assert ui.session.selected_burn.dv_m_s == (0, 1, 0)


async def test_the_wheel_zooms_about_the_pointer_and_dragging_pans(console):
    async with console() as ui:
        chart = ui.app.tab.chart

        async def view_after(kind, x, delta_x=0, button=0):
            before = chart.viewport
            ui.app.post_message(kind(None, x, 12, delta_x, 0, button, False, False, False))
            await ui.until(lambda: chart.viewport is not before)
            return chart.viewport

        fitted = chart.viewport
        zoomed = await view_after(events.MouseScrollUp, 9)  # the first column of the canvas
        assert np.ptp(zoomed.x) == pytest.approx(np.ptp(fitted.x) / 1.25)
        assert zoomed.x[0] == pytest.approx(fitted.x[0], abs=np.ptp(fitted.x) / 200)
        dragged = await view_after(events.MouseMove, 40, delta_x=10, button=1)
        assert zoomed.x[0] - dragged.x[0] == pytest.approx(np.ptp(zoomed.x) * 10 / zoomed.columns)
