"""The console in Orbiter's world: it finds that world, checks it, and measures its own drift."""

from dataclasses import replace

import pytest

from lagrange_tui.formats.plan_file import write_plan
from lagrange_tui.formats.snapshot_writer import write_snapshot
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import Adaptive
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.placement import in_parking_orbit, with_vessel_at
from lagrange_tui.planning.plan import Plan
from lagrange_tui.units import DAY_S
from tests.lua.test_world import share_world
from tests.small_orbiter import MJD
from tests.ui.driver import open_console


@pytest.fixture
def start(small_orbiter):
    return in_parking_orbit(MJD, 100_000e3, orbiter=small_orbiter)


@pytest.fixture
def inside(small_orbiter, start):
    folder = small_orbiter / "snapshots"
    folder.mkdir()
    write_snapshot(folder / "start.txt", start)
    return folder


def model(ui):
    return ui.session.prediction.dynamics.model


async def test_a_folder_within_orbiter_uses_its_world_and_options(inside, small_orbiter):
    (small_orbiter / "Orbiter_NG.cfg").write_text("NonsphericalGravitySources = TRUE\n")
    async with open_console(inside, tab="s4i", size=(80, 24)) as ui:
        await ui.sees("Orbiter's series")
        assert "Moon field to degree 5" in model(ui).title
        await ui.press("p")
        await ui.sees("Orbiter's own rule")


async def test_a_shared_folder_turns_to_that_world_when_the_script_starts(
    console, folder, small_orbiter, start
):
    write_snapshot(folder / "start.txt", start)
    async with console(tab="s4i") as ui:
        assert model(ui).is_integrated
        share_world(small_orbiter, folder)
        await ui.sees("Orbiter's series")
        assert ui.session.origin.name == "start.txt"


async def test_a_snapshot_of_another_world_falls_back_and_says_so(inside):
    async with open_console(inside, tab="s4i", size=(160, 48)) as ui:
        write_snapshot(inside / "real.txt", in_parking_orbit(MJD, 100_000e3))
        await ui.sees("from that of Orbiter's series")
        await ui.sees("Orbiter's (unfit)")
        assert model(ui).is_integrated


async def test_the_pilots_choice_of_bodies_survives_a_restart(inside):
    async with open_console(inside, tab="s4i") as ui:
        await ui.press("m")
        await ui.sees("integrated from the snapshot")
    async with open_console(inside, tab="s4i") as ui:
        assert model(ui).is_integrated
        await ui.press("m", "m")
        await ui.sees("Orbiter's series")


async def test_a_plan_from_another_world_does_not_change_the_world(inside):
    (inside / "exports").mkdir()
    write_plan(inside / "exports" / "p.toml", Plan((Burn(MJD + 1, 5.0),), forces=Forces()))
    async with open_console(inside, tab="plan") as ui:
        await ui.press("ctrl+o", "enter")
        await ui.until(lambda: ui.session.prediction.planned)
        assert model(ui).is_orbiters


async def test_the_drag_can_be_seen_and_overridden(inside, start):
    async with open_console(inside, tab="s4i") as ui:
        vessel = replace(start.vessel, drag_m2_kg=4e-4)
        write_snapshot(inside / "start.txt", replace(start, vessel=vessel))
        await ui.sees("auto (0.0004)")
        for typed, expected in (("0.002", 0.002), ("0", 0.0), ("auto", 4e-4)):
            await ui.press("D")
            await ui.enter(typed)
            await ui.settle()
            assert model(ui).drag_m2_kg == expected


async def test_the_drift_is_the_miss_of_the_earlier_prediction(inside, start, small_orbiter):
    world = Dynamics(start, DAY_S, Forces(orbiter=small_orbiter))
    state = Adaptive(world).leg(world.from_earth(start.vessel.state), 0.0, DAY_S)[1]
    state[2] += 250.0
    async with open_console(inside, tab="s4i") as ui:
        await ui.sees("needs a later snapshot")
        write_snapshot(inside / "later.txt", with_vessel_at(world.snapshot_after(DAY_S), state))
        await ui.sees("250.0 m after 1 d")
        await ui.sees("Age of the prediction")
