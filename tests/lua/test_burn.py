"""AB and PMT, judged by what the simulator's thrusters truly did."""

from dataclasses import replace

import numpy as np
import pytest

from lagrange_tui.bridge.commands import Wait
from lagrange_tui.flight.holding import teleport_to
from lagrange_tui.flight.simulator.host import Setup
from lagrange_tui.flight.simulator.rigid_body import Flaws
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.points import POINTS
from tests.flight.rig import SCENARIO_2016, SETUPS, Release, Rig, sample


def error_m_s(rig, burn):
    """Flies it to the end."""
    rig.until(lambda: rig.status.is_lit)
    before = rig.simulator.gained_m_s
    assert rig.finish().outcome == "done"
    rig.run(0.1)
    assert not rig.is_thrusting
    return np.linalg.norm(rig.simulator.gained_m_s - before - burn.dv_m_s)


@pytest.mark.parametrize("setup", SETUPS.values(), ids=SETUPS)
def test_warp_comes_down_for_ignition_and_goes_back(tmp_path, setup):
    rig = Rig(tmp_path, setup, sample("eml1"))
    simulator = rig.simulator
    burn = rig.burn(200.0, in_s=50_000, direction=(0.0, 0.6, 0.8))
    rig.send(burn)
    simulator.press_warp(100_000)
    rig.until(lambda: simulator.levels[0] > 0)
    assert simulator.warp == 1
    assert abs(rig.world.mjd - burn.ignition_mjd) * 86_400 < 0.1
    assert "Lagrange AB: burning" in simulator.note
    assert error_m_s(rig, burn) < 0.002
    assert simulator.warp == 100_000


@pytest.mark.parametrize("share", [-0.2, 0.2])
def test_it_cuts_off_by_measured_dv_and_not_by_the_clock(tmp_path, share):
    rig = Rig(tmp_path, Setup(flaws=Flaws(main_share=share)))
    rig.simulator.press_warp(10)
    rig.send(burn := rig.burn(300.0))
    assert error_m_s(rig, burn) < 0.002


def test_earths_bulge_is_not_taken_for_thrust(tmp_path):
    rig = Rig(tmp_path, Setup(forces=Forces(j2=True), **SCENARIO_2016))
    rig.simulator.press_warp(100)
    rig.send(burn := rig.burn(1000.0, in_s=60))
    assert error_m_s(rig, burn) < 0.002  # the bulge alone gives about 1 m/s


@pytest.mark.parametrize("size_m_s", [0.002, 0.3])
def test_the_jets_make_a_small_burn_without_turning(each_rig, size_m_s):
    rig = each_rig
    nose = rig.body.rotation[:, 1].copy()
    rig.simulator.press_warp(1000)
    rig.send(burn := rig.burn(size_m_s, 300, (0.6, -0.8, 0.0), engine="jets"))
    assert error_m_s(rig, burn) < max(1e-4, 2e-3 * size_m_s)
    assert rig.degrees_from(nose) < 1
    assert rig.body.tanks_kg[0] == rig.body.craft.tanks_kg[0]


def test_it_does_not_ignite_when_misaligned(rig):
    rig.body.effects[2:] *= 0.1
    rig.send(rig.burn(direction=-rig.body.rotation[:, 1]))
    assert "not aligned" in rig.finish().reason
    assert rig.body.tanks_kg[0] == rig.body.craft.tanks_kg[0]
    assert not rig.is_thrusting


def test_it_keeps_warp_down_for_the_console_until_it_is_answered(rig):
    rig.simulator.press_warp(100_000)
    rig.send(Wait(until_mjd := rig.mjd_in(200_000)))
    rig.until_activity("ready")
    rig.run(1.0)
    assert rig.simulator.warp == 1
    assert 0 < (rig.world.mjd - until_mjd) * 86_400 < 60
    rig.send(Release())
    rig.run(0.1)
    assert rig.simulator.warp == 100_000


def test_the_pilot_can_take_warp_back_from_a_console_that_never_answers(rig):
    rig.send(Wait(rig.world.mjd))
    for activity, warp in (("ready", 1), ("idle", 10)):  # the first press is within its grace
        rig.simulator.press_warp(10)
        rig.run(6.0)
        assert (rig.status.activity, rig.simulator.warp) == (activity, warp)


@pytest.mark.parametrize("name", ["EML1", "EML2", "EML4", "SEL2", "SEL3", "SEL5"])
@pytest.mark.parametrize("edition", [2016, 2024])
@pytest.mark.parametrize("after_step", [False, True])
def test_put_me_there(tmp_path, name, edition, after_step):
    rig = Rig(tmp_path, Setup(edition=edition, scripts_run_after_step=after_step))
    rig.run(0.3)
    command = teleport_to(rig.link.latest.snapshot, POINTS[name], Forces())
    rig.run(5.0 if name == "EML1" else 0.0)
    assert not rig.send(command)
    assert rig.finish().outcome == "done"
    gap = rig.world.vessel - POINTS[name].states(rig.world.dynamics, rig.world.dynamics_time_s)[0]
    assert np.linalg.norm(gap[:3]) < 5  # the step alone would leave it 500 m off
    assert np.linalg.norm(gap[3:]) < 1e-3
    assert "time has passed" in rig.send(replace(command, epoch_mjd=command.epoch_mjd - 1e-3))
