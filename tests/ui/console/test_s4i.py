import pytest

from lagrange_tui.physics.settings import Engine
from lagrange_tui.ui.tabs.s4i.round_numbers import next_round
from tests.formats.examples import GLIDER


def test_round_numbers():
    assert [next_round(v, 1) for v in (6.94, 7, 30, 0.1)] == [7, 10, 50, 0.15]
    assert [next_round(v, -1) for v in (6.94, 10, 0.1)] == [5, 7, 0.07]
    assert [next_round(1, -1, least=1), next_round(0, 1, least=1)] == [0, 1]


async def test_range_is_steps_times_step(console):
    async with console(tab="s4i", size=(80, 24)) as ui:

        async def settings_after(key, text):
            await ui.press(key)
            await ui.enter(text)
            await ui.settle()
            settings = ui.session.prediction.settings
            return settings.range_s, settings.iterations, settings.step_s

        assert await settings_after("r", "2.5D") == (216_000, 20_000, pytest.approx(10.8))
        assert await settings_after("d", "20") == (400_000, 20_000, 20)
        assert await settings_after("i", "5,000") == (100_000, 5000, 20)
        assert await settings_after("i", "2000001") == (100_000, 5000, 20)
        assert "limited to 2,000,000" in ui.text
        await ui.press("escape")

        took_s = ui.session.prediction.live.calculation_time_s
        range_s, count, _ = await settings_after("c", f"{took_s * 4:.9f}")
        assert (range_s, count) == (100_000, pytest.approx(20_000, abs=1))
        await settings_after("o", "5")
        assert "Give 10 to 10000" in ui.text


async def test_a_large_error_warns_and_one_key_cures_it(console):
    async with console(tab="s4i") as ui:
        assert "may be" not in ui.text
        await ui.press("r")
        await ui.enter("90d")
        await ui.sees("S4I may be")
        assert "Over 10 km" in ui.text
        await ui.press("e", "p", "j", "u")
        await ui.enter("0.02")
        await ui.settle()
        prediction = ui.session.prediction
        forces = prediction.settings.forces
        assert prediction.settings.engine is Engine.ADAPTIVE
        assert (forces.planets, forces.j2, forces.srp_m2_kg) == (True, True, 0.02)
        assert "may be" not in ui.text


async def test_the_collar_confines_the_encounter(console):
    async with console(tab="s4i") as ui:
        await ui.press("L")
        await ui.enter("28%")
        await ui.press("l")
        await ui.enter("20")
        await ui.settle()
        assert 120_000 <= ui.session.prediction.live.encounter.time_s <= 168_000


async def test_stopped_or_waiting_the_prediction_stays(console, folder):
    async with console(tab="s4i") as ui:
        session, first = ui.session, ui.session.prediction
        await ui.press("a", "e")
        await ui.sees("S4I OFF")
        assert session.prediction is first
        await ui.press("a", "T")
        await ui.enter("1h")
        await ui.settle()
        second = session.prediction
        assert second.settings.engine is Engine.ADAPTIVE

        (folder / "mine.txt").write_text(GLIDER.replace("GL-01", "Vessel"))
        await ui.sees("mine.txt")
        await ui.settle()
        assert session.prediction is second
        await ui.press("T")
        await ui.enter("0")
        await ui.until(lambda: session.prediction.snapshot is session.snapshot)


async def test_the_four_dumps(console, folder):
    async with console(tab="s4i") as ui:
        await ui.press("i")
        await ui.enter("300")
        await ui.settle()
        await ui.press("S", "E", "O")
        await ui.settle()
        texts = {path.name: path.read_text("utf-8-sig") for path in (folder / "exports").iterdir()}
        assert set(texts) == {"SNAP.csv", "S4I.csv", "ENC.csv", "OrbPlot.csv"}
        assert 300 < len(texts["S4I.csv"].splitlines()) < 310
        assert ui.session.origin.name == "manual.txt"
