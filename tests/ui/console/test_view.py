"""The view that the console chooses, turning it, the time cursor, the numbers and the warnings."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from textual import events

from lagrange_tui.formats.config import state_path
from lagrange_tui.formats.reader import read_file
from lagrange_tui.formats.saved_state import read_state
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.placement import in_parking_orbit, with_vessel_at
from lagrange_tui.physics.plot_frame import PlotFrame
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.settings import Engine, Settings
from lagrange_tui.physics.targets import Pair
from lagrange_tui.planning.plan import Plan
from lagrange_tui.planning.targets import find_target
from lagrange_tui.shipped_files import SAMPLES_FOLDER
from lagrange_tui.ui.session.plot_view import Focus, PlotView, Projection
from lagrange_tui.ui.session.state import Origin
from lagrange_tui.units import DAY_S

MANUAL = read_file(SAMPLES_FOLDER / "manual.txt").snapshot
TO_EML1 = Plan((Burn(51987.485383, 3083, 10, -25),))


def drawn(ui, name):
    layers = ui.app.tab.chart.figure.layers
    return next(each for each in layers if name in (each.label, getattr(each, "caption", "")))


async def fly(ui, plan=TO_EML1):
    ui.session.edit_plan(plan, armed=True)
    await ui.settle()


@pytest.mark.parametrize("angles_deg", [(0, 90), (35, 20), (-120, -60)])
def test_any_angle_of_view_is_a_rigid_turn_with_z_upward(angles_deg):
    axes = PlotView(turn_deg=angles_deg).axes
    assert axes @ axes.T == pytest.approx(np.eye(3), abs=1e-12)
    assert np.linalg.det(axes) == pytest.approx(1)
    assert axes[0, 2] == 0 <= axes[1, 2]


@pytest.mark.parametrize("projection", Projection)
def test_a_projection_shows_the_axes_that_it_names(projection):
    assert (PlotView(projection).axes[:2] == np.eye(3)[list(projection.value)]).all()


def test_in_the_steady_frame_the_moon_stands_still_and_heights_stay_true():
    prediction = predict(MANUAL, settings=Settings(range_s=14 * DAY_S, engine=Engine.ADAPTIVE))
    earth, moon = (prediction.dynamics.track(body) for body in (Body.EARTH, Body.MOON))
    times_s, path = np.linspace(0, 14 * DAY_S, 50), prediction.live.track
    plain, steady = (
        PlotFrame.turning(earth, prediction.dynamics, Pair.EARTH_MOON, each)
        for each in (False, True)
    )
    assert np.ptp(plain.place(moon, times_s)[:, 0]) > 20e6
    assert np.ptp(steady.place(moon, times_s), axis=0).max() < 0.001
    assert norm(steady.place(path, times_s)) == pytest.approx(norm(path.states(times_s)[:, :3]))


async def test_a_halo_fills_the_view_as_a_closed_loop_even_in_a_short_range(console):
    async with console(size=(80, 24)) as ui:
        settings = replace(ui.session.settings, target=find_target("NRHO"), range_s=DAY_S)
        ui.session.set_settings(settings)
        await ui.settle()
        await ui.sees("Target  PRJ Y-Z  FOC Moon")
        points, view = drawn(ui, "NRHO").points[:, :2], ui.app.tab.chart.viewport
        assert 0.8 < np.ptp(points[:, 1]) / np.ptp(view.y) < 1
        assert np.ptp(points[:, 0]) > 25e6
        assert norm(points[len(points) // 2 :] - points[0]).min() < 3e6
        assert "Earth\n" not in ui.text.replace(" ", "")  # it is in line, but far behind


async def test_a_coast_past_the_moon_is_shown_as_a_flyby(console):
    async with console() as ui:
        start = in_parking_orbit(61400, 300e3)
        moon = (start.moon - start.earth).array
        past = moon + np.array([-100e6, 9e6, 0.0, 1500.0, 0.0, 0.0])
        ui.session.show_snapshot(with_vessel_at(start, past), Origin("past.txt"))
        await ui.until(lambda: ui.session.prediction.snapshot.mjd == start.mjd)
        await ui.sees("At the Moon")
        await ui.press("V")
        assert (ui.session.view.shot, ui.session.view.focus) == ("At the Moon", Focus.MOON)


async def test_a_path_that_aims_at_the_air_ends_there_and_has_no_target_mark(console):
    async with console() as ui:
        ui.session.set_settings(ui.session.settings.aimed_at(find_target("entry")))
        await fly(ui, Plan((Burn(51987.3, -90.0),)))
        entry = ui.session.prediction.entry
        await ui.sees(f"Entry {math.degrees(entry.flight_path_rad):.2f}°, 7,")
        assert drawn(ui, "Plan").parameters[-1] == entry.time_s
        assert "▼ Entry" in ui.text
        assert "◇" not in ui.text
        assert "From Moon" in ui.text


async def test_the_pilots_view_stays_until_another_target_or_route(console):
    async with console() as ui:
        session = ui.session
        await fly(ui)
        assert (session.view.shot, session.view.is_rotating) == ("Whole trip", True)
        await ui.press("V")
        assert (session.view.shot, session.view.focus) == ("Target", Focus.TARGET)
        await ui.press("p", "z")
        own, camera = session.view, ui.app.tab.chart.camera
        await ui.sees("Your view")
        await fly(ui, Plan((*TO_EML1.burns, Burn(51989.0, 1.0))))
        assert (session.view, ui.app.tab.chart.camera) == (own, camera)

        await fly(ui, Plan((Burn(51987.676488, 3080.3, 0.9, 83.9),), "EML1", 51991.8))
        assert (session.view.shot, ui.app.tab.chart.camera.zoom) == ("Whole trip", 1)
        await ui.press("z", "t")
        await ui.enter("sel2")
        await ui.settle()
        assert session.view.shot == "Whole trip"


async def test_keys_and_the_mouse_turn_the_view_at_one_scale(console):
    async with console() as ui:
        chart = ui.app.tab.chart
        await ui.press(*"kkkkkk")
        await ui.sees("PRJ 0° 30°")
        moon_m, width_m = (
            ui.session.prediction.dynamics.track(Body.MOON).state(0.0),
            chart.viewport.dot_size,
        )
        assert drawn(ui, "Moon").y == pytest.approx(moon_m[1] / 2 + moon_m[2] * math.sqrt(0.75))
        await ui.press("j", "ctrl+left")
        ui.app.post_message(events.MouseMove(None, 40, 12, -35, 0, 3, False, False, False))
        await ui.sees("PRJ 90° 30°")
        assert drawn(ui, "Moon").x == pytest.approx(moon_m[1])
        assert chart.viewport.dot_size == pytest.approx(width_m)
        await ui.press("R")
        await ui.until(lambda: ui.session.view.turn_deg[0] > 93)
        await ui.press("p")
        await ui.pilot.pause(0.2)
        assert "PRJ X-Y" in ui.text


async def test_the_cursor_goes_by_steps_and_events_and_all_move_with_it(console):
    async with console(size=(80, 24)) as ui:
        session = ui.session
        await fly(ui)
        prediction = session.prediction
        assert "Earth orbit  Pe 358.0 km  Ap 370.4 km  Inc 51.59°  Period 1 h 32 min" in ui.text
        await ui.press("r", "tab", "tab", "tab")
        await ui.sees("Burn 1 in 5 h 39 min  Earth 369.7 km, 10,769.7 m/s")
        await ui.press(*"." * 20)
        time_s = session.cursor_s
        assert (
            3600
            < time_s - prediction.planned.burns[0].time_s
            < 0.2 * prediction.settings.range_s + 1
        )
        tracks = prediction.planned.track, prediction.dynamics.track(Body.MOON)
        for name, track in zip(("Vessel", "Moon"), tracks, strict=True):
            assert (drawn(ui, name).x, drawn(ui, name).y) == pytest.approx(track.state(time_s)[:2])
        apart_m = norm((tracks[0].state(time_s) - prediction.target_track.state(time_s))[:3])
        assert f"EML1 {apart_m / 1e3:,.0f} km" in ui.text

        await ui.press("i")
        assert ui.app.tab_name == "plan"
        assert session.plan.burns == (*TO_EML1.burns, Burn(MANUAL.mjd_after(time_s)))
        assert session.draft.selected == 1
        await ui.press("u", "1", "e")
        await ui.sees("Altitude")
        await ui.enter("apogee 342")
        await ui.sees("Apogee in 5 d")
        await ui.press("backspace", "i")
        await ui.sees("The cursor is at the present")


async def test_a_click_on_the_timeline_finds_the_event_and_the_collar_is_ticked(console):
    async with console() as ui:
        ui.session.set_settings(replace(ui.session.settings, collar=(0.25, 0.9)))
        await fly(ui)
        row, line = next(each for each in enumerate(ui.text.splitlines()) if " now " in each[1])
        assert re.search(r"▲.*\[.*◆.*\]", line)
        assert [each.text for each in ui.app.tab.chart.figure.layers if each.label == "Collar"] == [
            "[",
            "]",
        ]
        await ui.pilot.click(offset=(line.index("◆"), row))
        await ui.sees("Encounter in 4 d 14 h")
        assert ui.session.cursor_s == pytest.approx(
            ui.session.prediction.planned.encounter.time_s, abs=0.01
        )


async def test_digits_follow_the_step_and_the_mfds_style_is_kept(console):
    async with console(tab="plan") as ui:
        await fly(ui, Plan((Burn(51987.5, 3085.559518),)))
        assert "Prograde dV 3,085.6 m/s" in " ".join(ui.text.split())
        await ui.press(".", ".", ".")
        assert "Prograde dV 3,085.560 m/s" in " ".join(ui.text.split())
        await ui.press("f4")
        await ui.sees("3085.559518m/s")
        await ui.sees("(Mm)")
    assert read_state(state_path()).preferences.mfd_numbers


async def test_a_parking_orbit_lights_no_warning_and_a_fall_does(console):
    async with console() as ui:
        assert ui.session.prediction.live.hazards
        assert ui.text.splitlines()[-3].strip() == ""
        await fly(ui, Plan((Burn(51987.3, -90.0),)))
        await ui.sees("Earth RE-ENTRY in 1 h")


async def test_quick_moves_along_the_orbit_all_count_and_stay_with_their_burn(console):
    async with console(tab="plan") as ui:
        await fly(ui, Plan((Burn(51987.3), Burn(51989.0))))
        ui.send("k", "k", "k", "K", "k", "j")
        await ui.until(lambda: ui.session.plan.burns[0].mjd > 51987.3)
        await ui.settle()
        moved, other = ui.session.plan.burns
        assert (moved.mjd - 51987.3) * DAY_S == pytest.approx(
            3 * ui.session.prediction.orbit.period_s, abs=1
        )
        assert other.mjd == 51989.0


async def test_one_key_writes_the_page(console, folder):
    async with console() as ui:
        await fly(ui)
        await ui.press("X", "enter")
        await ui.sees("Open it in a browser")
    assert "<td>Burn 1</td><td>3,083.1 m/s</td>" in (folder / "exports/flight.html").read_text(
        "utf-8"
    )
