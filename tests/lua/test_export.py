"""The one-shot and the continuous script, read back by the console's own reader."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from lagrange_tui.bridge.link import LIVE_FILE
from lagrange_tui.bridge.telemetry import read_attitude
from lagrange_tui.flight.simulator.craft import DELTA_GLIDER, Mate
from lagrange_tui.flight.simulator.host import Setup, Simulator
from lagrange_tui.formats.reader import read_file
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.snapshot import State, Vessel
from lagrange_tui.shipped_files import LUA_FOLDER
from tests.flight.rig import SCENARIO_2016, Rig, sample, with_vessel
from tests.worlds import gap_m

ONE_SHOT = "run('lagrange-snapshot')"


def export(folder, snapshot, setup=None, before=""):
    simulator = Simulator(snapshot, folder, setup)
    simulator.enter(before)
    simulator.enter(ONE_SHOT)
    return simulator, read_file(folder / simulator.printed[-1].rpartition("/")[2])


def with_station(snapshot):
    state = snapshot.vessel.state + State((50.0, 0.0, 0.0), (0.0, 0.0, 0.0))
    return replace(snapshot, others=(Vessel(state, "ISS", "Station"),))


@pytest.mark.parametrize("edition", [2016, 2024])
def test_the_one_shot_script_writes_the_manuals_numbers_right_handed(tmp_path, edition):
    simulator, reading = export(tmp_path, sample(), Setup(edition=edition))
    read = reading.snapshot
    assert read.mjd == 51987.250220876
    # Fourteen digits, as Lua prints by default, would be a centimetre off.
    assert read.vessel.state.position_m == pytest.approx(
        (-149506285915.75, 2633449799.5878, 27193356.262695), abs=1e-4, rel=0
    )
    for name in ("earth", "moon", "sun"):
        assert getattr(read, name).array == pytest.approx(
            getattr(sample(), name).array, abs=1e-4, rel=0
        )
    assert read.gm("Moon") == pytest.approx(sample().gm("Moon"), rel=1e-15)
    engine = read.vessel.propulsion
    assert (engine.mass_kg, engine.fuel_kg, engine.thrust_n) == (24_500, 12_900, 320e3)
    assert engine.exhaust_speed_m_s == pytest.approx(40e3)
    assert read_attitude(reading.sections).nose == pytest.approx(simulator.body.rotation[:, 1])


def test_planets_and_other_vessels_are_exported(tmp_path):
    first = with_station(sample("low-orbit"))
    read = export(tmp_path, first, Setup(forces=Forces(planets=True)))[1].snapshot
    assert len(read.planets) == 7
    assert (read.others[0].name, read.others[0].class_name) == ("ISS", "Station")
    assert (read.others[0].state - read.vessel.state).array[0] == pytest.approx(50, abs=1e-3)


def test_a_docked_stack_is_exported_whole_at_its_centre_of_mass(tmp_path):
    stack = replace(DELTA_GLIDER, mate=Mate("ISS", 10_000.0, (0, 0, 34.5), (9.0, 9.0, 9.0)))
    read = export(tmp_path, sample(), Setup(stack))[1].snapshot
    assert read.vessel.propulsion.mass_kg == 24_500 + 10_000
    assert read.vessel.state.array == pytest.approx(sample().vessel.state.array, abs=1e-3, rel=0)
    assert gap_m(read.others[0].state.array, read.vessel.state.array) == pytest.approx(24.5, 1e-4)


def test_a_vessel_with_no_engine_is_exported_without_one(tmp_path):
    rig = Rig(tmp_path, snapshot=with_station(sample()))
    rig.simulator.focus_on(1)
    rig.run(0.5)
    vessel = rig.link.latest.snapshot.vessel
    assert (vessel.name, vessel.propulsion) == ("ISS", None)
    assert "no main engine" in rig.send(rig.burn())


def test_a_second_snapshot_of_one_instant_overwrites_nothing(tmp_path):
    simulator = export(tmp_path, sample())[0]
    simulator.enter(ONE_SHOT)
    assert len(list(tmp_path.iterdir())) == 2


def test_a_missing_folder_is_named_on_screen_and_waited_for(tmp_path):
    simulator = Simulator(sample(), tmp_path / "gone")
    simulator.enter(ONE_SHOT)
    assert "Cannot write snapshots/" in simulator.printed[-1]
    simulator.enter("run('lagrange')")
    while simulator.wall_time_s < 3:
        simulator.frame()
    assert "cannot write snapshots/lagrange-live.txt" in simulator.note
    (tmp_path / "gone").mkdir()
    while simulator.wall_time_s < 4:
        simulator.frame()
    assert read_file(tmp_path / "gone" / LIVE_FILE).snapshot.mjd > sample().mjd


def test_the_continuous_script_writes_several_whole_snapshots_a_second(rig):
    rig.run(5.0)
    assert 17 <= rig.status.sequence <= 21
    read = rig.link.latest.snapshot
    assert rig.world.time_s - read.simulation_time_s < 0.4
    assert rig.simulator.note == "Lagrange: standing by"


@pytest.mark.parametrize("is_oblate", [False, True])
def test_orbiter_2016s_gravity_option_is_found_by_coasting(tmp_path, is_oblate):
    rig = Rig(tmp_path, Setup(forces=Forces(j2=is_oblate), **SCENARIO_2016))
    assert rig.link.latest.snapshot.nonspherical_gravity is None
    rig.run(1.5)
    read = rig.link.latest.snapshot
    assert (read.nonspherical_gravity, read.j2_radius_m) == (is_oblate, 6_371_010)


@given(st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=12))
@example(name="Mercury")
def test_any_name_survives_the_export(tmp_path_factory, name):
    reading = export(tmp_path_factory.mktemp("name"), with_vessel(sample(), name=name))[1]
    assert reading.snapshot.vessel.name == name


def test_the_scripts_set_no_global_but_their_own(tmp_path):
    simulator = Simulator(sample(), tmp_path)
    simulator.enter("setmetatable(_G, {__newindex = function(_, name) error(name) end})")
    simulator.enter(ONE_SHOT + " run('lagrange')")
    simulator.frame()
    assert simulator.note == "Lagrange: standing by"


def test_the_scripts_never_set_attitude_or_run_text():
    for path in LUA_FOLDER.rglob("*.lua"):
        text = path.read_text(encoding="ascii")
        assert not re.search(r"set_angvel|set_rotationmatrix|loadstring|os\.execute", text), path


def test_the_exported_state_follows_the_simulators(rig):
    rig.simulator.press_warp(1000)
    rig.until(lambda: rig.status.sequence == 10)
    read = rig.link.latest.snapshot
    assert np.abs((read.vessel.state - read.earth).array - rig.world.vessel).max() < 1e-4
