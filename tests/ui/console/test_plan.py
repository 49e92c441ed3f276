import shutil

import numpy as np
import pytest

from lagrange_tui.formats.plan_file import read_plan
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.burns import Burn
from lagrange_tui.planning.plan import Plan
from lagrange_tui.shipped_files import SAMPLES_FOLDER
from lagrange_tui.units import format_scaled

NOW_MJD = 51987.250220876


async def test_the_encounter_tab_shows_the_manuals_offsets(console):
    async with console(tab="encounter", size=(80, 24)) as ui:
        for figure in ("-155,369 km", "-137,359 km", "7,006.4 m/s", "-97.34 m/s", "6 d 21 h"):
            assert figure in ui.text
        await ui.press("f4")
        for figure in ("-155.369Mm", "-137.359Mm", "-270.436Mm", "7.006km/s", "-97.345m/s"):
            assert figure in ui.text
        encounter = ui.session.prediction.live.encounter
        assert f"{encounter.mjd:.4f}" in ui.text
        assert format_scaled(encounter.time_s, "s", 4) in ui.text
        assert "During Scan" in ui.text


async def test_shaping_a_burn_by_key(console):
    async with console(tab="plan") as ui:
        session = ui.session
        await ui.press("enter")
        await ui.enter("3000")
        await ui.press(",", "+", "+", "o", ".", "-", "p", "-", "m", ".", ".", ".", "+")
        burn = session.selected_burn
        assert burn.dv_m_s == pytest.approx((3010, -0.1, 0))
        assert (burn.mjd - NOW_MJD) * 86400 == pytest.approx(900 + 86.4, abs=1e-3)
        await ui.settle()
        assert session.prediction.planned.burns[0].burn == burn
        assert " PLAN " in ui.text
        assert f"{session.prediction.planned.encounter.distance_m / 1e3:,.0f} km" in ui.text

        await ui.press("d", "d", "l", "enter")
        await ui.enter("1,8km/s")
        await ui.sees("(locked)")
        assert session.selected_burn.plane_m_s == 1800
        assert session.selected_burn.total_m_s == pytest.approx(burn.total_m_s)

        await ui.press("u")
        assert session.selected_burn == burn
        await ui.press("U", ",", ",", "+")  # from Coarse, round past Rough to Reset
        assert session.selected_burn.plane_m_s == 0
        await ui.press("a")
        await ui.settle()
        assert session.prediction.planned is None
        assert " LIVE " in ui.text


async def test_a_bad_entry_says_why_and_changes_nothing(console):
    async with console(tab="plan") as ui:
        await ui.press("enter")
        await ui.enter("[b]fast")
        await ui.sees("The dV cannot be '[b]fast'")
        await ui.press("escape", "m", "enter")
        await ui.enter("90")
        await ui.sees("years from the snapshot")
        await ui.press("escape")
        assert ui.session.plan == Plan()


async def test_keys_typed_ahead_of_a_dialog_are_not_lost(console):
    async with console() as ui:
        ui.send("3", "enter", *"12", "enter", "o", "enter", *"34", "enter", "t", *"eml3", "enter")
        await ui.until(lambda: ui.session.settings.target.name == "EML3", 20)
        assert ui.session.selected_burn.dv_m_s == (12, 34, 0)


async def test_keys_typed_past_a_page_and_into_the_choosers_entry_are_not_lost(console):
    async with console() as ui:
        ui.send("?", "q", "3", "+", "H", "p", *"soon", "enter")
        await ui.sees("The period cannot be 'soon'")
        assert ui.session.plan.total_dv_m_s == 1


async def test_several_burns_and_moving_them(console):
    async with console(tab="plan") as ui:
        session = ui.session
        await ui.press("enter")
        await ui.enter("2400")
        first = session.selected_burn
        await ui.press("i", "A")
        await ui.sees("The burn is at apoapsis about Earth")
        half_s = (session.selected_burn.mjd - first.mjd) * 86400
        await ui.press("k")
        await ui.settle()
        assert (session.selected_burn.mjd - first.mjd) * 86400 == pytest.approx(
            3 * half_s, rel=0.02
        )
        await ui.press("j", "D")
        assert [burn.total_m_s for burn in session.plan.burns] == [0]
        await ui.press("u")
        assert session.selected_burn == first


async def test_a_new_frame_keeps_the_path_and_can_be_undone(console):
    async with console(tab="plan") as ui:
        session = ui.session
        session.edit_plan(Plan((Burn(NOW_MJD + 0.1, 3000),)), armed=True)
        await ui.settle()
        end = session.prediction.planned.end
        await ui.press("f")
        await ui.enter("sun")
        await ui.settle()
        assert session.selected_burn.frame is session.prediction.settings.frame is Body.SUN
        assert np.linalg.norm((session.prediction.planned.end - end).position_m) < 0.1
        await ui.press("u")
        assert session.selected_burn.frame is session.settings.frame is Body.EARTH


async def test_frozen_the_plan_is_not_edited_and_the_live_path_shows(console):
    async with console(tab="plan") as ui:
        await ui.press("+")
        ui.session.set_frozen(ui.session.vessel)
        await ui.press("+", "u", "a", "D")
        await ui.sees("frozen during the burn")
        await ui.settle()
        assert ui.session.selected_burn.prograde_m_s == 1
        assert ui.session.prediction.planned is None
        assert "FROZEN" in ui.text.splitlines()[-2]


async def test_a_finite_burn_shows_its_cost_and_warns_of_fuel(console, folder):
    async with console(tab="plan") as ui:
        shutil.copy(SAMPLES_FOLDER / "low-orbit.txt", folder / "mine.txt")
        await ui.sees("mine.txt")
        await ui.press("enter")
        await ui.enter("3000")
        await ui.settle()
        engine = ui.session.snapshot.vessel.propulsion
        fuel_kg = engine.mass_kg * (1 - np.exp(-3000 / engine.exhaust_speed_m_s))
        assert f"{fuel_kg:,.1f} of" in ui.text
        await ui.press("enter")
        await ui.enter("40000")
        await ui.sees("Fuel runs out")


async def test_a_held_key_builds_no_backlog_of_predictions(console):
    async with console(tab="plan") as ui:
        seen = set()
        ui.session.subscribe(lambda _: seen.add(ui.session.prediction))
        ui.send(*"+" * 200)
        await ui.until(lambda: ui.session.plan.total_dv_m_s == 200)
        at_last_key = len(seen)
        await ui.settle()
        assert len(seen) <= at_last_key + 2
        assert ui.session.prediction.planned.burns[0].burn.prograde_m_s == 200


async def test_saving_loading_and_exporting(console, folder):
    (folder / "mine.toml").write_text("the user's")
    async with console(tab="plan") as ui:
        await ui.press("+", "ctrl+s")
        await ui.enter(str(folder / "mine.toml"))
        await ui.sees("a new name")
        await ui.press("escape", "ctrl+s", "enter")
        await ui.sees("Wrote")
        saved = read_plan(folder / "exports" / "plan.toml")
        assert saved.burns == ui.session.plan.burns

        await ui.press("+", "ctrl+s")
        await ui.enter("plan.toml")
        await ui.sees("Replace it?")
        await ui.press("n", "ctrl+o")
        await ui.enter("plan")
        await ui.until(lambda: ui.session.plan == saved)

        await ui.press("x")
        await ui.enter("path.oem")
        await ui.sees("states to")
        assert "CCSDS_OEM_VERS" in (folder / "exports" / "path.oem").read_text()
        assert (folder / "mine.toml").read_text() == "the user's"
