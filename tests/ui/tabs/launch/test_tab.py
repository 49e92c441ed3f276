import csv

import pytest

from lagrange_tui.formats.reader import read_file
from lagrange_tui.ui.tabs.launch.views import View

LONG_RUN = {"method": "first-order", "step_s": 1e-6, "steps_per_output": 10**9}


async def choose_preset(ui, name):
    await ui.press("p")
    await ui.enter(name)
    await ui.settle()


async def type_value(ui, key, text):
    ui.app.tab.values.select(key)
    await ui.press("enter")
    await ui.enter(text)


async def test_the_result_follows_the_keys(console):
    async with console(tab="launch") as ui:
        await ui.sees("118,145.4 m")
        assert all(words in ui.text for words in ("Analytic", "106 kg", "Altitude (km)"))
        await ui.press("+", "+", ".", "-")
        await ui.sees("53.9°")
        await ui.settle()
        assert ui.app.tab.flown.trajectory.launch.elevation_deg == 53.9
        assert "118,145.4 m" not in ui.text

        await ui.press("r")
        ui.app.tab.values.select("rotation")
        await ui.press("enter")
        await ui.sees("118,108.3 m")

        await type_value(ui, "latitude_deg", "91")
        await ui.sees("Latitude cannot be 91°")
        await ui.press("escape")
        await ui.sees("118,108.3 m")


async def test_each_case_shows_its_own_inputs_and_keeps_its_changes(console):
    async with console(tab="launch") as ui:
        await ui.press("+")
        ui.app.tab.values.select("preset")
        await ui.press("+")
        await ui.sees("86,164.091 s")
        assert not any(words in ui.text for words in ("Azimuth", "Cd", "Observer"))
        await ui.press("+")
        await ui.sees("Observer latitude")
        await ui.press("o")
        await ui.sees("79.2°")
        await choose_preset(ui, "mars")
        await ui.sees("686.993 d")
        assert "Distance" in ui.text
        assert not any(words in ui.text for words in ("Sidereal", "Mass", "Passes"))
        await choose_preset(ui, "paris")
        await ui.sees("53°")


@pytest.mark.parametrize("size", [(80, 24), (200, 60)])
async def test_every_view_fits(console, size):
    signs = {
        View.PROFILE: "Range (km)",
        View.XY: "x (km)",
        View.MAP: "observer",
        View.RESULT: "10,850.7 m/s",
        View.TABLE: "1,441 rows",
        View.PASSES: "Rises (s)",
        View.CONVERGENCE: "adaptive         -",
    }
    async with console(size=size, tab="launch") as ui:
        await choose_preset(ui, "elliptic")
        seen = set()
        while (view := ui.app.tab.view) not in seen:
            seen.add(view)
            await ui.sees(signs[view])
            assert "7,728.890 s" in ui.text
            assert "…" not in "".join(ui.text.split("\n")[:-3])
            await ui.press("v")
        assert set(View) - seen == (set() if size[0] == 80 else {View.RESULT})


async def test_the_table_scrolls_and_exports(console, folder):
    async with console(size=(80, 24), tab="launch") as ui:
        await ui.press("t")
        await ui.sees("4,137,640.0")
        await ui.press("space")
        await ui.until(lambda: "4,137,640.0" not in ui.text)
        await ui.press("end", *["shift+right"] * 12)
        await ui.sees("-6.59")
        assert "KE-PE (J)" in ui.text
        await ui.press("0")
        await ui.sees("4,137,640.0")
        for _ in range(2):
            await ui.press("x")
            await ui.enter("")
            await ui.settle()
    first, second = sorted((folder / "exports").iterdir())
    assert first.read_bytes() == second.read_bytes()
    rows = list(csv.DictReader(first.read_text("utf-8").splitlines()))
    assert float(rows[-1]["range_m"]) == pytest.approx(118_145.4, abs=0.1)


async def test_aiming(console):
    async with console(tab="launch") as ui:
        await ui.press("a")
        await ui.enter("500km")
        await ui.sees("The longest goes 118.329 km")
        await ui.press("a")
        await ui.until(lambda: ui.app.focused)
        await ui.press("down")
        await ui.enter("48.85N 2.35E")
        await ui.sees("High arc")
        await ui.press("down", "enter")
        await ui.sees("48.85000°")
        assert ui.app.tab.editor.launch.elevation_deg == pytest.approx(66.509, abs=0.001)


async def test_the_documents_comparison(console):
    async with console(tab="launch") as ui:
        await choose_preset(ui, "vacuum")
        await ui.sees("22.76")
        await ui.press("m")
        await ui.enter("1e7")
        await ui.sees("266.5")


async def test_an_orbit_is_sent_to_the_console(console, folder):
    async with console(tab="launch") as ui:
        await ui.press("s")
        await ui.sees("This is no orbit")
        await choose_preset(ui, "geo")
        await ui.press("s")
        await ui.enter("61400")
        await ui.until(lambda: ui.session.snapshot.mjd == 61_400, 30)
        assert ui.app.tab_name == "orbit"
    assert read_file(folder / "launch-geo.txt").snapshot.vessel.name == "Geo launch"


async def test_a_long_run_shows_progress_and_can_be_cancelled(console):
    async with console(tab="launch") as ui:
        await choose_preset(ui, "geo")
        tab = ui.app.tab
        tab.editor.launch = tab.editor.launch.changed(**LONG_RUN)
        await ui.press("f")
        await ui.sees("000 steps")
        await ui.press("escape")
        await ui.sees("Cancelled. Press f")
        await ui.settle()
        await ui.press("x")
        await ui.sees("no result yet")

        await ui.press("f")
        await ui.sees("000 steps")
        await ui.press("r")  # other inputs take the place of the run
        await ui.settle()
        await ui.until(lambda: "earlier inputs" not in ui.text)
        assert tab.flown.trajectory.launch.method == "adaptive"


async def test_an_unstable_run_says_so_and_keeps_the_last_result(console):
    async with console(tab="launch") as ui:
        await type_value(ui, "object_radius_m", "1e-5")
        await ui.settle()
        ui.app.tab.values.select("method")
        await ui.press("-")
        await type_value(ui, "step_s", "10")
        await ui.sees("too long for this much drag")
        assert "Impact" in ui.text


async def test_the_inputs_survive_a_restart(console):
    async with console(tab="launch") as ui:
        await choose_preset(ui, "elliptic")
        await ui.press("+")
    async with console(tab="launch") as ui:
        await ui.sees("Elliptic (changed)")
        assert ui.app.tab.editor.launch.elevation_deg == 1
