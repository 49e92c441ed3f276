import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from textual.color import Color

from lagrange_tui.ui.chart import Axis, Curve, Disc, Figure, Heatmap, Line, Mark, Pen
from lagrange_tui.ui.chart.plotting import framed
from lagrange_tui.ui.chart.raster import Canvas
from lagrange_tui.ui.chart.viewport import Camera, Viewport, choose_ticks, frame_view, scale_bar

VIEW = Viewport((0.0, 20.0), (0.0, 10.0), 20, 10)  # one unit a character


def drawn(*layers, view=VIEW, ascii_only=True):
    canvas = Canvas(view, ascii_only=ascii_only)
    for layer in layers:
        canvas.draw(layer)
    return canvas


def rows(canvas):
    return ["".join(map(chr, row)) for row in canvas.codes[::-1]]


def circle(angles):
    return np.column_stack([np.cos(angles), np.sin(angles)])


def test_a_line_with_both_ends_far_outside_crosses_the_view():
    assert rows(drawn(Line([-1e12, 1e12], [2.5, 2.5])))[-3] == "*" * 20


def test_a_nan_leaves_a_gap_and_dashes_leave_many():
    assert (
        rows(drawn(Line([0.5, 3.5, np.nan, 16.5, 19.5], [0.5] * 5)))[-1] == "****            ****"
    )
    assert rows(drawn(Line([0, 20], [0.5, 0.5], Pen(dashed=True))))[-1].count(" ") >= 5


def test_braille_dots_fall_in_the_right_corners():
    canvas = drawn(Line([0.1, 0.9], [0.9, 0.1], joined=False), ascii_only=False)
    assert rows(canvas)[-1][0] == "\N{BRAILLE PATTERN DOTS-18}"


@pytest.mark.parametrize("zoom", [1, 1e3, 1e8])
def test_a_coarse_curve_is_still_a_circle_at_any_zoom(zoom):
    curve = Curve(circle, np.linspace(0, 2 * np.pi, 12))
    centre = (np.cos(0.3), np.sin(0.3))
    view = frame_view(Figure([curve], equal_scale=True), Camera(zoom, centre), 60, 30)
    row, column = np.nonzero(drawn(curve, view=view).codes != ord(" "))
    x, y = view.at_share((column + 0.5) / 60 - 0.5, (row + 0.5) / 30 - 0.5)
    assert len(row) >= 30
    assert np.abs(np.hypot(x, y) - 1).max() < (view.y[1] - view.y[0]) / 30


def test_equal_scale_and_a_pinned_pivot():
    line = Line([-10, 90], [0, 5])
    figure = Figure([line], equal_scale=True, pivot=(0, 0), pivot_place=(0.25, 0))
    for zoom in (1, 50):
        view = frame_view(figure, Camera(zoom), 80, 20)
        assert np.ptp(view.x) / 160 == pytest.approx(np.ptp(view.y) / 80)
        assert view.at_share(0.25, 0) == pytest.approx((0, 0), abs=1e-9)
    assert frame_view(figure, Camera(), 80, 20).x[1] > 90


def test_a_body_is_a_letter_until_it_is_large_enough():
    assert "".join(rows(drawn(Disc(10, 5, 0.1, "E")))).strip() == "E"
    assert rows(drawn(Disc(10, 5, 4, "E")))[4].count(":") == 8


RAMP_AND_GAP = Heatmap(np.array([[0.0, 1.0], [0.0, 1.0], [np.nan] * 2]), (0, 20), (0, 10), "ab")


def test_a_heatmap_darkens_smoothly_and_leaves_gaps_blank():
    top, *_, bottom = drawn(RAMP_AND_GAP, ascii_only=False).runs()
    assert top == [(" " * 20, None)]
    brightness = [Color.parse(ink.paper).brightness for _, ink in bottom]
    assert len(brightness) == 12
    assert (np.diff(brightness) < 0).all()


def test_without_colour_a_heatmap_has_signs_of_falling_weight():
    canvas = Canvas(VIEW, ascii_only=False, has_color=False)
    canvas.draw(RAMP_AND_GAP)
    assert "".join(dict.fromkeys(rows(canvas)[-1])) == "@#%*+=-:."
    canvas.draw(Mark(10.5, 0.5, "2"))
    assert rows(canvas)[-1].count(" ") == 2 == rows(canvas)[-1][9:12:2].count(" ")


def test_a_ball_hides_the_line_behind_it_and_not_the_one_before_it():
    ball = Disc(10, 5, 4, "E", nearness=0.0)
    behind, before = (Line([0, 20], [5.5] * 2, nearness=[z, z]) for z in (-5, 5))
    assert rows(drawn(ball, behind))[4] == "******::::::::******"
    assert rows(drawn(ball, before))[4] == "*" * 20


def test_a_line_fades_with_distance():
    canvas = Canvas(VIEW, ascii_only=True, depth=(-1.0, 1.0))
    canvas.draw(Line([0, 20], [9.5] * 2, nearness=[1, -1]))
    fades = [ink.fade for _, ink in canvas.runs()[0]]
    assert fades == sorted(set(fades))
    assert fades[0] == 0 < fades[-1]


@pytest.mark.parametrize("width_m", [3.0, 8e5, 4.4e8, 3e11])
def test_the_scale_bar_is_as_long_as_it_says(width_m):
    bar, number, *unit = scale_bar(Axis(unit="m"), Viewport((0, width_m), (0, 1), 80, 9)).split()
    length_m = float(number.replace(",", "")) * {"m": 1, "km": 1e3, "million": 1e9}[unit[0]]
    assert len(bar) - 1 == pytest.approx(length_m / width_m * 80, abs=0.5)


def test_plotext_puts_every_character_where_the_canvas_has_it():
    canvas = drawn(Line([0, 20], [0, 10]), Line([0, 20], [3, 3]), Mark(19.9, 0, "[b]", "red"))
    x, y = (choose_ticks(Axis(), (0, n), n, 4, n) for n in (20, 10))
    lines = ["".join(text for text, _ in line) for line in framed(canvas, x, y, 4)]
    assert [line[5:-1] for line in lines[1:-2]] == rows(canvas)
    assert lines[-1].split() == ["0", "5", "10", "15", "20"]


def test_curves_kept_from_the_last_canvas_change_nothing():
    ring, last = (
        Curve(lambda angles: 5 + 4 * np.c_[np.cos(angles), np.sin(angles)], np.arange(7.0)),
        None,
    )
    for view in (VIEW, VIEW, Viewport((0.0, 10.0), (0.0, 5.0), 20, 10)):
        last = Canvas(view, ascii_only=True, last=last)
        last.draw(ring)
        assert rows(last) == rows(drawn(ring, view=view))


@given(st.floats(-1e12, 1e12), st.floats(1, 1e13), st.integers(2, 200))
def test_there_are_always_two_ticks_and_they_differ(low, span, cells):
    ticks = choose_ticks(Axis("X", "m"), (low, low + span), cells, 12, abs(low) + span)
    assert len(set(ticks.texts)) == len(ticks.texts) >= 2
