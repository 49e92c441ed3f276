import re
import shutil
import threading
from dataclasses import replace

import numpy as np
import pytest

from lagrange_tui.bridge import file_view
from lagrange_tui.formats.reader import read_data
from lagrange_tui.formats.snapshot_writer import write_snapshot
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.snapshot import State, Vessel
from lagrange_tui.planning.plan import Plan
from lagrange_tui.shipped_files import SAMPLES_FOLDER
from tests.formats.examples import GLIDER, OEM, OPM, PLAIN, SCENARIO, START_MJD
from tests.ui.driver import PATIENCE_S

LOW_ORBIT = read_data(GLIDER).snapshot


async def test_with_no_folder_the_first_screen_says_what_to_press(console, folder):
    folder.rmdir()
    async with console(size=(80, 24)) as ui:
        assert "This is a sample" in ui.text
        assert "s solve, enter accept, g simulate, y fly" in ui.text
        assert "manual.txt" in ui.text
    assert not folder.exists()


async def test_a_folder_with_one_other_sample_shows_that_one(console, folder):
    shutil.copy(SAMPLES_FOLDER / "eml1.txt", folder)
    async with console() as ui:
        await ui.sees("eml1.txt")


async def test_among_the_samples_the_manuals_is_first_until_a_file_arrives(console, folder):
    for name in ("manual.txt", "eml1.txt", "low-orbit.txt"):
        shutil.copy(SAMPLES_FOLDER / name, folder)
    async with console() as ui:
        assert ui.session.origin.name == "manual.txt"
        (folder / "mine.txt").write_text(PLAIN)
        await ui.sees("mine.txt")
        await ui.until(lambda: "This is a sample" not in ui.text)

        await ui.press("b")
        await ui.enter("eml1")
        await ui.sees("eml1.txt sample, pinned")
        (folder / "later.txt").write_text(PLAIN)
        await ui.until(lambda: len(ui.session.sources.state.files) == 5)
        assert ui.session.origin.name == "eml1.txt"
        await ui.press("b")
        await ui.enter("newest")
        await ui.sees("later.txt")


async def test_a_bad_file_is_named_and_the_last_good_state_and_the_plan_stay(console, folder):
    (folder / "mine.txt").write_text(GLIDER)
    async with console() as ui:
        plan = Plan((Burn(LOW_ORBIT.mjd + 0.01, 50),))
        ui.session.edit_plan(plan, armed=True)
        good = ui.session.snapshot
        (folder / "mine.txt").write_text(PLAIN.replace("2635582735.6114", "nan"))
        await ui.until(lambda: re.search(r"mine.txt, line \d+", ui.text))
        assert ui.session.snapshot is good

        write_snapshot(folder / "mine.txt", replace(LOW_ORBIT, mjd=LOW_ORBIT.mjd + 0.02))
        await ui.until(lambda: ui.session.prediction.snapshot.mjd > good.mjd)
        await ui.until(lambda: "mine.txt, line" not in ui.text)
        assert ui.session.plan == plan
        assert ui.session.prediction.planned.burns == ()


async def test_another_vessel_as_target_keeps_its_name_as_text(console, folder):
    name = "[bold]=1+1"
    other = Vessel(LOW_ORBIT.vessel.state + State((0, 0, 5000), (0, 0, 0)), name)
    write_snapshot(folder / "[red]two.txt", replace(LOW_ORBIT, others=(other,)))
    async with console() as ui:
        await ui.press("t")
        await ui.enter("bold")
        await ui.settle()
        assert ui.session.prediction.now.distance_m == pytest.approx(5000, abs=0.01)
        assert ui.text.count(name) >= 2  # the legend and the status line
        assert "[red]two.txt" in ui.text
        await ui.press("2")
        await ui.sees(f"Now, from {name}")

        await ui.press("v")
        await ui.enter("bold")
        await ui.until(lambda: ui.session.snapshot.vessel.name == name)
        await ui.settle()
        assert ui.session.prediction.now.distance_m == pytest.approx(5000, abs=0.01)
        assert ui.session.prediction.settings.target.title == LOW_ORBIT.vessel.name


async def test_a_scenario_brings_its_plan_and_its_notes(console, folder):
    (folder / "mine.scn").write_text(SCENARIO)
    async with console() as ui:
        assert ui.session.plan.burns == (Burn(51982.1, 3100, -2.5, 10),)
        assert (ui.session.mode, ui.session.settings.target.name) == ("PLAN", "SEL2")
        await ui.press("!")
        await ui.sees("DE421")


async def test_a_table_shows_its_recorded_path_from_the_chosen_time(console, folder):
    (folder / "flown.oem").write_text(OEM)
    async with console() as ui:
        assert "Recorded" in ui.text
        await ui.press("w")
        await ui.enter("+9d")
        await ui.sees("outside the table")
        await ui.press("escape", "w")
        await ui.enter("+1h")
        await ui.until(lambda: ui.session.snapshot.mjd > START_MJD + 0.01)
        assert ui.session.snapshot.mjd == pytest.approx(START_MJD + 1 / 24, abs=1e-3)


async def test_a_date_copied_from_a_table_is_on_its_time_scale_or_gets_a_note(console, folder):
    (folder / "flown.oem").write_text(OEM)
    async with console() as ui:
        for text, after_s in (("2023-056T00:30:00", 1800), ("2023-02-25T01:00", 3669.18)):
            before = ui.session.snapshot
            await ui.press("w")
            await ui.enter(text)
            await ui.until(lambda before=before: ui.session.snapshot is not before)
            assert -ui.session.snapshot.seconds_to(START_MJD) == pytest.approx(after_s, abs=0.01)
        await ui.sees("is taken as UTC")


async def test_the_manoeuvres_of_an_opm_become_the_plan(console, folder):
    (folder / "probe.opm").write_text(
        f"{OPM}MAN_EPOCH_IGNITION = 2023-02-25T01:00:00\nMAN_DURATION = 0\nMAN_DELTA_MASS = -1\n"
        "MAN_REF_FRAME = RTN\nMAN_DV_1 = 0\nMAN_DV_2 = 0.05\nMAN_DV_3 = 0\n"
    )
    async with console() as ui:
        await ui.sees("Loaded the plan that came with probe.opm")
        assert ui.session.plan.total_dv_m_s == pytest.approx(50)


async def test_the_status_line_names_the_vessel_only_if_the_file_does(console, folder):
    async with console() as ui:
        assert "Vessel" not in ui.text.splitlines()[-2]
        (folder / "mine.txt").write_text(GLIDER)
        await ui.until(lambda: LOW_ORBIT.vessel.name in ui.text.splitlines()[-2])


async def test_a_large_file_is_said_to_be_read(console, folder, monkeypatch):
    release, open_data = threading.Event(), file_view.open_data

    def slow(*arguments):
        release.wait()
        return open_data(*arguments)

    monkeypatch.setattr(file_view, "open_data", slow)
    (folder / "large.oem").write_text(OEM + (" " * 99 + "\n") * 20_000)
    async with console(wait=False) as ui:
        try:
            await ui.until(lambda: ui.text.count("Reading large.oem (2 MB)…") == 2)
            assert ui.session.snapshot is None
        finally:
            release.set()
        await ui.sees("Recorded", PATIENCE_S)
        assert "Reading" not in ui.text


async def test_a_new_snapshot_for_a_date(console, folder):
    async with console() as ui:
        await ui.press("n")
        await ui.enter("3099-01-01")
        await ui.sees("outside the years")
        await ui.press("escape", "n", *"61000", "down")
        await ui.enter("500")
        await ui.sees("MJD 61000.00000")
        snapshot = ui.session.snapshot
        distance_m = np.linalg.norm((snapshot.vessel.state - snapshot.earth).position_m)
        assert distance_m == pytest.approx(6871e3, abs=0.01)

        await ui.press("n", *"61000", "down")
        await ui.enter("eml1")
        await ui.until(lambda: ui.session.prediction.now.distance_m < 0.1)
        assert len(list(folder.iterdir())) == 2


async def test_the_simulator_stands_in_for_the_folder_and_the_plan_comes_back(console, tmp_path):
    write_snapshot(tmp_path / "simulated" / "live.txt", LOW_ORBIT)
    async with console(tab="plan") as ui:
        await ui.press("+")
        plan = ui.session.plan
        ui.session.sources.watch_simulator(tmp_path / "simulated")
        ui.session.replace_plan(ui.session.vessel, Plan())
        await ui.sees("SIMULATED")
        ui.session.sources.leave_simulator()
        await ui.sees("manual.txt")
        assert ui.session.plan == plan
        assert "SIMULATED" not in ui.text
