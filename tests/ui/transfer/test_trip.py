import math
import re
from dataclasses import replace

import numpy as np
import pytest

from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.placement import at_target, with_vessel_at
from lagrange_tui.physics.points import POINTS
from lagrange_tui.planning.plan import Plan
from lagrange_tui.ui.session.state import Origin
from tests.worlds import GLIDER, landed, with_engine

SOLVING_S = 180


async def choose(ui, words):
    await ui.press("t")
    await ui.enter(words)


async def test_each_new_target_is_chosen_with_no_name_to_spell(console):
    async with console(size=(80, 24), tab="encounter") as ui:
        await choose(ui, "about the Moon")
        await ui.sees("Inclination")
        await ui.press("down", *"3000", "down", *"90", "enter")
        await ui.sees("At the Moon")
        assert ui.session.settings.target.name == "moon:100kmx3000km:90deg"
        await choose(ui, "Entry")
        await ui.sees("Apollo")
        await ui.enter("5.8")
        await ui.sees("misses the air")
        assert ui.session.settings.target.name == "entry:-5.8deg"
        await choose(ui, "Free return")
        await ui.sees("far side")
        await ui.enter("1")
        await ui.sees("cannot pass 1 km over the Moon")
        await ui.press("escape")
        await choose(ui, "EML4")
        await ui.sees("1,000 m/s a")
        await ui.press("down", "enter")
        await ui.until(lambda: ui.session.settings.target.name == "EML4-free")
        await choose(ui, "nrho")
        await ui.until(lambda: ui.session.settings.target.name == "NRHO")


async def test_from_the_pad_to_the_parking_orbit(console):
    async with console() as ui:
        assert "Present orbit" in ui.text  # the small plot at the side
        ui.session.show_snapshot(landed(Body.EARTH, 28.5), Origin("pad.txt"))
        await ui.sees("s finds launch windows")
        assert ui.session.prediction is None
        assert not re.search("Present orbit|Events|[⠁-⣿]", ui.text)
        await ui.press("g")
        await ui.sees("the simulator flies no ascent. Press s")
        await ui.press("s")
        await ui.sees("Heading", SOLVING_S)
        await ui.press("enter")
        await ui.sees("Lift-off in")
        await ui.sees("Fly heading")

        parked = ui.session.launch_window.parked
        about = (parked.vessel.state - parked.earth).array
        north = np.cross(about[:3], about[3:]) / np.linalg.norm(about[:3])
        about[3:] += math.tan(math.radians(2)) * north
        ui.session.show_snapshot(with_vessel_at(parked, about), Origin("pad.txt"))
        await ui.sees("Plane error 2.00°, moving 272 m/s to the left")

        ui.session.show_snapshot(landed(Body.EARTH, 28.5), Origin("pad.txt"))
        await ui.press("g")
        await ui.until(lambda: ui.session.origin.is_simulated and ui.session.prediction)
        assert ui.session.prediction.orbit.periapsis_altitude_m == pytest.approx(200e3, abs=2e3)
        await ui.press("s")
        await ui.sees("Leaving within 2 d")  # as the window assumed


async def test_on_arrival_it_offers_what_next_and_says_whether_the_fuel_is_enough(console):
    async with console(tab="plan") as ui:
        there = with_engine(at_target(61400, POINTS["EML1"]), replace(GLIDER, fuel_kg=100.0))
        ui.session.show_snapshot(there, Origin("there.txt"))
        ui.session.edit_plan(Plan((Burn(61400.5, 200.0),)), armed=True)
        await ui.sees("fuel 36 m/s SHORT")
        ui.session.edit_plan(Plan((), "EML1", 61399.9))
        await ui.sees("Arrived. N: hold, go on or go home")
        await ui.press("N")
        await ui.sees("fuel for over 10 years", SOLVING_S)
        assert "SHORT by" in ui.text
        await ui.press("down", "down", "enter")
        await ui.sees("Transfer to Earth entry")
