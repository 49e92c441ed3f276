import asyncio
import errno
import os
import random
import re
import threading
from dataclasses import replace

from textual.color import Color
from textual.widget import Widget

from lagrange_tui.formats.config import config_path, state_path
from lagrange_tui.formats.reader import read_data
from lagrange_tui.formats.saved_state import read_state
from lagrange_tui.formats.snapshot_writer import write_snapshot
from lagrange_tui.physics.burns import Burn
from lagrange_tui.planning.plan import Plan
from lagrange_tui.ui.widgets.appearance import resolve_color
from tests.formats.examples import GLIDER

PLAN = Plan((Burn(51987.676488, 3080.3, 0.9, 83.9), Burn(51991.84, -123.456789, 840, 1)))
MUST_SHOW = {
    "1": ["PRJ", "Live", "Plan", "Moon", "Burn 1", "358.0 km", "51.59°"],
    "2": ["Rel. Vel.", "-155,369 km", "Enc. dTime", "Enc. Type", "Distance (km)"],
    "3": ["Burn MJD", "3,080.3 m/s", "Fuel", "> 1", "  2", "TOTAL", "Enc. Type", "Live"],
    "5": ["ARM", "Drag", "Estimated error", "Energy drift", "Bodies  "],
}


async def test_each_tab_is_whole_at_each_size(console):
    async with console() as ui:
        ui.session.edit_plan(PLAN, armed=True)
        for size in ((80, 24), (109, 34), (120, 30), (120, 40), (200, 60)):
            await ui.pilot.resize_terminal(*size)
            for key, texts in MUST_SHOW.items():
                await ui.press(key)
                await ui.settle()
                for text in (*texts, "PLAN", "EML1", "MJD 51987.25022", "manual.txt", "? Help"):
                    await ui.sees(text, 5)
                assert "…" not in "".join(ui.text.splitlines()[:-3])
                assert ui.text.count("╭") == ui.text.count("╯")


async def test_a_message_that_just_overflows_a_line_keeps_its_last_word(console):
    async with console() as ui:
        for length in range(75, 80):
            ui.session.tell(f"{'x' * length} end{length}")
            await ui.sees(f"end{length}")


async def test_without_colour_or_braille_the_paths_still_differ(console, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    async with console() as ui:
        ui.session.edit_plan(PLAN, armed=True)
        await ui.sees("⠒⠒⠒ Live  ⠒ ⠒ Plan")
        await ui.press("f3")
        await ui.sees("*** Live  + + Plan  ~~~ EML1")
        assert not re.search("[\u2800-\u28ff▲◆●○◇]", ui.text)


async def test_the_users_colours_are_used_and_stay_readable_in_a_light_theme(console):
    config_path().write_text('colors = {live = "#ffff00", text = "white", plan = "plaid"}')
    async with console() as ui:
        app = ui.app
        await ui.sees("colors.plan cannot be 'plaid'")
        assert resolve_color(app, app.session.pens["live"].color).hex == "#FFFF00"
        await ui.press("f2")
        await ui.enter("lagrange-light")
        await ui.until(lambda: app.screen.styles.background.brightness > 0.9, 10)
        assert resolve_color(app, app.session.pens["live"].color).brightness < 0.65
        assert Color.from_rich_color(app.tab.rich_style.color).brightness < 0.65


async def test_plan_target_and_settings_survive_a_restart(console):
    async with console(tab="plan") as ui:
        await ui.press("t")
        await ui.enter("eml2")
        await ui.press("+", "5", "e", "f3")
        await ui.until(lambda: state_path().exists())
        await ui.press("3", "+")  # too late for any save but the one on closing
        draft = ui.session.draft
    assert list(read_state(state_path()).vessels.values()) == [draft]
    async with console() as ui:
        assert ui.session.draft == draft
        assert ui.session.prediction.planned.burns[0].burn.prograde_m_s == 2
        assert "*** Live" in ui.text


async def test_the_one_plan_of_a_version_1_state_goes_to_the_first_real_vessel(console, folder):
    state_path().write_text(
        """format = "lagrange-tui state"
        version = 1
        armed = true
        selected_burn = 0
        console = {wait_s = 0.0, plot_count = 1000, theme = "", ascii_markers = false}
        plan.burn = [{mjd = 61400.1, prograde_m_s = 7.0, frame = "earth"}]
        [settings]
        target = "EML2"
        frame = "earth"
        range_s = 6e5
        step_s = 30.0
        engine = "s4i"
        hysteresis_m = 10.0
        collar = [0.0, 1.0]
        forces = {planets = false, srp_m2_kg = 0.0}"""
    )
    async with console() as ui:
        assert (ui.session.origin.is_sample, ui.session.plan.total_dv_m_s) == (True, 7)
    async with console() as ui:
        for name, dv_m_s in (("First", 7), ("Second", 0)):
            (folder / f"{name}.txt").write_text(GLIDER.replace("GL-01", name))
            await ui.sees(f"{name}.txt")
            assert (ui.session.plan.total_dv_m_s, ui.session.settings.target.name) == (
                dv_m_s,
                "EML2",
            )


async def test_a_damaged_state_file_is_set_aside(console, home):
    state_path().write_bytes(b"\x00\xff[[")
    async with console() as ui:
        await ui.sees("state.damaged-1.toml")
    assert (home / "state.damaged-1.toml").read_bytes() == b"\x00\xff[["


async def test_a_full_disk_gives_a_message_and_keeps_the_old_state(console, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    async with console(tab="plan") as ui:
        await ui.press("+")
        await ui.until(lambda: state_path().exists() and "prograde" in state_path().read_text())
        monkeypatch.setattr(os, "fsync", full)
        await ui.press("+")
        await ui.sees("The plan and settings are not saved")
    assert "No space left" in ui.session.parting_words
    assert read_state(state_path()).vessels[ui.session.vessel].plan.total_dv_m_s == 1


async def test_a_job_shows_progress_and_neither_escape_nor_quitting_waits_for_it(console):
    release, results = threading.Event(), []

    def work(progress):
        progress(0.25, "thinking")
        release.wait()

    try:
        async with console() as ui:
            job = ui.session.jobs.start("Long", work, results.append)
            await ui.sees("25% thinking")
            await ui.press("escape")
            await ui.until(lambda: "thinking" not in ui.text)
            assert job.is_cancelled
            ui.session.jobs.start("Longer", work, results.append)
        assert not ui.session.jobs.wait(0.0)
    finally:
        release.set()
    assert results == []


async def test_until_the_first_prediction_the_screen_says_that_it_is_compiling(
    console, monkeypatch
):
    from numba.core import event

    from lagrange_tui.ui.session import predictor

    release, predict = threading.Event(), predictor.predict

    def slow(*arguments, **options):
        with event.trigger_event("numba:compile"):
            release.wait()
        return predict(*arguments, **options)

    monkeypatch.setattr(predictor, "predict", slow)
    async with console(wait=False) as ui:
        try:
            for key in "2351":
                await ui.press(key)
                await ui.sees("Compiling the prediction engine")
        finally:
            release.set()
        await ui.sees("X (km)")


async def test_random_keys_resizes_and_snapshots_break_nothing(console, folder):
    dice, snapshot = random.Random(1), read_data(GLIDER).snapshot
    async with console() as ui:
        ours = ("orbit", "plan", "s4i", "view", "value", "target", "snapshot")
        keys = [key for row in ui.app.actions.rows if row.area in ours for key in row.keys.split()]
        keys = [*sorted(set(keys) - set("cers")), *"1235" * 3, *["escape"] * 12]
        for index in range(25):
            write_snapshot(folder / "live.txt", replace(snapshot, simulation_time_s=index))
            await ui.pilot.resize_terminal(dice.randint(10, 130), dice.randint(5, 45))
            await ui.press(*dice.choices(keys, k=6))
        await ui.until(lambda: ui.session.snapshot.simulation_time_s == 24)


def test_the_command_locates_its_files_and_needs_a_terminal(cli):
    assert str(config_path()) in cli("--locate").out
    refused = cli("console")
    assert refused.code == 2
    assert "needs a terminal" in refused.err


async def test_every_theme_draws_the_plan_in_the_colours_of_colors_cfg(console, folder):
    (folder / "Colors.cfg").write_text('COLOR "R" 200 9 9\nPLOT VESLIVE "R" DASHED\nMFD DEF "R"\n')
    async with console(size=(110, 34), tab="plan") as ui:
        assert not ui.session.problems
        for theme in ui.app.available_themes:
            before, ui.app.theme = ui.app.tab.chart.viewport, theme
            ui.app.tab.chart.redraw()
            await ui.until(lambda before=before: ui.app.tab.chart.viewport is not before)
            assert "⠒ ⠒ Live" in ui.text


async def test_a_result_that_arrives_while_the_console_closes_is_dropped(console):
    delivered = []

    class SlowToClose(Widget):
        async def on_unmount(self):
            self.app.session.jobs.start("Late", lambda _: "result", delivered.append)
            assert self.app.session.jobs.wait(30)
            await asyncio.sleep(0.1)

    async with console(wait=False) as ui:
        await ui.app.mount(SlowToClose())
    assert delivered == []
