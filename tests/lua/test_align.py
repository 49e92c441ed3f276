"""AA, judged by the simulator's true attitude."""

import numpy as np
import pytest

from lagrange_tui.bridge.commands import Align
from lagrange_tui.flight.simulator.craft import MAIN_TANK
from lagrange_tui.flight.simulator.host import Setup
from tests.flight.rig import SETUPS, Release, Rig, sample

AIM, TOP = np.array([0.6, 0.0, -0.8]), np.array([0.0, 1.0, 0.0])


def start(rig, aim=AIM, top=TOP, in_s=1e6):
    assert not rig.send(Align(tuple(aim.tolist()), tuple(top.tolist()), rig.mjd_in(in_s), 60.0))


def tumble(rig, seed):
    axis = np.random.default_rng(seed).normal(size=3)
    rig.body.spin_rad_s[:] = np.radians(5.0) * axis / np.linalg.norm(axis)


@pytest.mark.parametrize("seed", range(3))
def test_it_aligns_from_any_attitude_and_a_tumble(each_rig, seed):
    rig = each_rig
    tumble(rig, seed)
    rig.simulator.press_warp(100)
    rig.run(0.3 * seed)
    start(rig)
    promised_s, start_s = rig.status.turn_s, rig.world.time_s
    rig.until_activity("aligned")
    assert rig.world.time_s - start_s < promised_s
    rig.run(1.0)
    assert max(rig.degrees_from(AIM), rig.degrees_from(TOP, axis=2)) < 0.05
    assert rig.simulator.warp == 100


@pytest.mark.parametrize("setup", SETUPS.values(), ids=SETUPS)
def test_it_aligns_while_warp_jumps_about(tmp_path, setup):
    rig = Rig(tmp_path, setup, sample("eml1"))
    tumble(rig, 7)
    start(rig)
    for warp in (10, 1, 100, 10_000, 1, 1000):
        rig.run(0.4)
        rig.simulator.warp = warp  # between frames: the script has no warning
    rig.until_activity("aligned")
    for warp in (1000, 1, 100, 10_000):
        rig.simulator.press_warp(warp)
        rig.run(1.0)
        assert rig.degrees_from(AIM) < 0.05
    assert rig.simulator.warp == 10_000


def test_a_turn_leaves_the_vessel_on_its_path(each_rig):
    rig = each_rig
    rig.run(2.0)
    rig.body.effects[2] *= 0.7  # far from its partner, which the rated couple does not expect
    rig.simulator.press_warp(100)
    start(rig)
    rig.until_activity("aligned")
    assert rig.simulator.spent_m_s > 0.01
    assert np.linalg.norm(rig.simulator.gained_m_s) < 0.002


def test_it_turns_from_exactly_backwards(rig):
    aim, top = -rig.body.rotation[:, 1], -rig.body.rotation[:, 2]
    rig.simulator.press_warp(10)
    start(rig, aim, top)
    rig.until_activity("aligned")
    assert max(rig.degrees_from(aim), rig.degrees_from(top, axis=2)) < 0.05


@pytest.mark.parametrize("strength", [0.03, 3.0])
@pytest.mark.parametrize("after_step", [False, True])
def test_it_learns_jets_that_are_far_from_their_rating(tmp_path, strength, after_step):
    rig = Rig(tmp_path, Setup(scripts_run_after_step=after_step))
    rated_turn_s = rig.status.turn_s
    rig.body.effects[2:] *= strength
    rig.simulator.press_warp(30)
    start(rig)
    closest_deg = 180.0
    while rig.status.activity != "aligned":
        rig.frame()
        closest_deg = min(closest_deg, rig.degrees_from(AIM))
        assert closest_deg > 1.0 or rig.degrees_from(AIM) < 2.0, "it overshot"
        assert rig.world.time_s < 600
    assert (rig.status.turn_s > 2 * rated_turn_s) == (strength < 1)


def test_it_follows_a_change_of_mass(rig):
    rig.simulator.press_warp(10)
    start(rig)
    rig.run(0.3)
    rig.body.tanks_kg[MAIN_TANK] *= 20
    rig.until_activity("aligned")
    assert rig.degrees_from(AIM) < 0.05


def test_it_leaves_the_throttle_to_the_pilot(rig):
    start(rig)
    rig.simulator.enter("vessel.get_focusinterface():set_thrustergrouplevel(THGROUP.MAIN, 0.3)")
    rig.run(1.0)
    rig.send(Release())
    assert rig.simulator.levels.tolist() == [0.3, 0.3] + [0.0] * 14


def test_it_switches_off_orbiters_own_autopilots(rig):
    rig.simulator.enter("vessel.get_focusinterface():set_navmode(NAVMODE.PROGRADE)")
    start(rig)
    assert not rig.simulator.enter("return vessel.get_focusinterface():get_navmode(3)")


def test_knocked_at_high_warp_it_drifts_and_turns_back_in_time(tmp_path):
    rig = Rig(tmp_path, snapshot=sample("eml1"))
    rig.simulator.press_warp(10_000)
    start(rig, in_s=40_000)
    ignition_s = rig.world.time_s + 40_000
    rig.until(lambda: rig.simulator.warp == 10_000)
    tumble(rig, 0)
    rig.until_activity("drifting")
    assert (rig.simulator.warp, rig.is_thrusting) == (10_000, False)
    rig.until(lambda: rig.world.time_s > ignition_s - 5)
    assert rig.degrees_from(AIM) < 0.05
