import threading

from lagrange_tui.planning.targets import find_target
from lagrange_tui.ui.orbits.preview import Preview


async def test_tgt_leads_to_a_preview_and_sets_the_target(console):
    async with console(size=(80, 24)) as ui:
        await ui.press("t")
        await ui.enter("halo")
        await ui.sees("1,512 km above the Moon")
        await ui.press("down")
        await ui.sees("430,000 km")
        assert "Ahead" in ui.text
        await ui.press("v")
        await ui.sees("Away from the Sun")
        await ui.press("enter")
        await ui.until(lambda: ui.session.prediction.settings.target.name == "JWST")
        await ui.sees("Target  PRJ")
        assert ui.session.view.is_rotating


async def test_a_size_that_fits_two_orbits_offers_both(console):
    async with console() as ui:
        await ui.press("H", "down", "down", "down", "p")
        await ui.enter("40")
        await ui.sees("The family runs from 7.832 d to 12.105 d")
        await ui.press("p")
        await ui.enter("soon")
        await ui.sees("The period cannot be 'soon'")
        await ui.press("escape", "p")
        await ui.enter("12d")
        await ui.sees("2 orbits fit")
        await ui.press("down", "enter")
        await ui.sees("EML1-halo-north-12d#2")
        assert "54,003 km" in ui.text
        await ui.press("escape")
        await ui.settle()
        assert ui.session.settings.target.name == "EML1"


async def test_an_orbit_that_is_dear_to_follow_says_so(console):
    async with console() as ui:
        await ui.press("H", *["up"] * 7, "p")
        await ui.enter("22d")
        await ui.sees("DRO-22d")
        await ui.press("enter")
        await ui.until(lambda: ui.session.settings.target.name == "DRO-22d")
        await ui.sees("The real bodies disturb DRO-22d")
        await ui.press("H")
        await ui.sees("Jacobi constant")
        assert ui.app.screen.query_one("#name").content == "DRO-22d"


async def test_closing_drops_what_is_still_being_found(console, monkeypatch):
    release = threading.Event()
    monkeypatch.setattr(Preview, "of", lambda _: release.wait())
    try:
        async with console() as ui:
            await ui.press("H", "down")
            assert ui.session.jobs.running
            await ui.press("escape")
            assert not ui.session.jobs.running
            release.set()
            await ui.settle()
    finally:
        release.set()


async def test_quick_keys_choose_what_slow_ones_would_and_it_survives_a_restart(console):
    async with console() as ui:
        await ui.press("H", "up", "left", "left")
        await ui.settle()
        name = str(ui.app.screen.query_one("#name").content)
        assert find_target(name).orbit.amplitude_m != 400e6
        await ui.press("escape", "H")
        ui.send("up", "left", "left", "enter")
        await ui.until(lambda: ui.session.settings.target.name == name)
    async with console(wait=False) as ui:
        await ui.until(lambda: ui.session.settings.target == find_target(name))
        await ui.press("H")
        await ui.sees("Jacobi constant")
        assert ui.app.screen.query_one("#name").content == name
