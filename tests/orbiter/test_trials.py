"""What goes wrong in real flights. Each test flies in the simulator, and in Orbiter if given.

A burn is judged by where it leaves the vessel, against a prediction made before it.
"""

from dataclasses import replace

import numpy as np
import pytest

from lagrange_tui.flight.holding import distance_m
from lagrange_tui.flight.simulator.craft import DELTA_GLIDER
from lagrange_tui.flight.states import State, Trigger
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.points import POINTS
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.settings import Engine, Settings
from lagrange_tui.planning.transfers import Limits, solve
from lagrange_tui.units import DAY_S
from tests.flight.rig import sample

EML1 = POINTS["EML1"]
OPEN_THROTTLE = "vessel.get_focusinterface():set_thrustergrouplevel(THGROUP.MAIN, {})"


def glider(*engines, **changes):
    """With the changes to each of its two main engines."""
    mains = [replace(DELTA_GLIDER.thrusters[index], **each) for index, each in enumerate(engines)]
    return replace(
        DELTA_GLIDER, thrusters=(*mains, *DELTA_GLIDER.thrusters[len(mains) :]), **changes
    )


def staged(rig, craft):
    rig.stage(craft)
    rig.run(0.6)
    return rig


def arm(rig, *burns, warp=100):
    """Returns the snapshot from which the plan is predicted."""
    rig.seat(*burns).press(Trigger.BURN_KEY)
    rig.until(lambda: rig.status.action == "burn" or not rig.autopilot.state.is_armed)
    rig.set_warp(warp)
    return rig.snapshot


def miss(rig, before, record):
    """Flies to the end. Returns the miss in m and m/s, which goes in the test's report too."""
    rig.until_off()
    rig.run(0.3)
    mjd, state = rig.truth()
    settings = Settings(range_s=before.seconds_to(mjd), engine=Engine.ADAPTIVE)
    gap = state - predict(before, rig.autopilot.mission.plan.burns, settings).trajectory.end.array
    miss_m, miss_m_s = np.linalg.norm(gap.reshape(2, 3), axis=1)
    record("miss", f"{miss_m:.1f} m, {miss_m_s:.4f} m/s")
    assert "The plan is flown" in rig.log_text, rig.log_text
    assert (rig.warp_now, rig.is_thrusting) == (1, False)
    return miss_m, miss_m_s


@pytest.mark.parametrize("nonspherical", [False, True])
def test_hands_off_from_low_orbit_to_eml1(launch, nonspherical, record_property):
    rig = launch(nonspherical=nonspherical)
    plan = solve(rig.snapshot, EML1, Limits(0.2 * DAY_S, 5 * DAY_S)).cheapest.plan
    rig.seat(plan=plan).press(Trigger.FLY_KEY)
    rig.until_activity("ready")
    rig.set_warp(100_000)
    rig.until(lambda: rig.autopilot.progress.hold or not rig.autopilot.state.is_armed, 200_000)
    assert rig.autopilot.state is State.HOLD, rig.log_text
    away_m = distance_m(rig.snapshot, EML1, Forces())
    flown_m_s = sum(burn.gained_m_s for burn in rig.autopilot.record.burns)
    record_property("miss", f"{away_m:.0f} m; {flown_m_s:.1f} of {plan.total_dv_m_s:.1f} m/s")
    assert away_m < 1000
    assert flown_m_s == pytest.approx(plan.total_dv_m_s, rel=0.01)
    assert "astray" not in rig.log_text


@pytest.mark.parametrize("dv_m_s", [(0.3, 0.5, -0.4), (100.0, 40.0, -20.0)], ids=["jets", "main"])
def test_a_docked_stack_burns_true(launch, dv_m_s, record_property):
    rig = launch(docked=True)
    assert miss(rig, arm(rig, (300, *dv_m_s)), record_property)[1] < 0.05
    assert rig.spin_deg_s < 0.05


@pytest.mark.parametrize("docked", [False, True])
def test_put_me_there_moves_the_centre_of_mass(launch, docked):
    rig = launch(docked=docked).seat()
    rig.press(Trigger.MOVE_KEY)
    rig.until_off()
    assert "Moved to" in rig.log_text
    assert distance_m(rig.snapshot, EML1, Forces()) < 5


@pytest.mark.parametrize(
    ("dv_m_s", "warp"), [(500, 10_000), (3100, 10_000), (500, 100_000), (2, 1e4)]
)
def test_a_jump_of_warp_in_mid_burn_leaves_the_burn_as_ordered(
    launch, dv_m_s, warp, record_property
):
    rig = launch()
    before = arm(rig, (300, dv_m_s), warp=10)
    rig.until(lambda: rig.status.is_lit and rig.status.dv_gained_m_s > dv_m_s / 10)
    rig.set_warp(warp)
    _, miss_m_s = miss(rig, before, record_property)
    (burn,) = rig.autopilot.record.burns
    assert burn.gained_m_s == pytest.approx(dv_m_s, rel=0.01)
    assert miss_m_s < 0.01 * dv_m_s
    used_kg = before.vessel.propulsion.fuel_kg - rig.snapshot.vessel.propulsion.fuel_kg
    assert used_kg == pytest.approx(-24_500 * np.expm1(-dv_m_s / 40e3), rel=0.02, abs=3)


def test_a_jump_of_warp_past_a_hold_burn_plans_it_again(launch):
    rig = launch().seat()
    rig.press(Trigger.MOVE_KEY)
    rig.until_off()
    rig.enter(OPEN_THROTTLE.format(0.1))
    rig.run(0.5)
    rig.enter(OPEN_THROTTLE.format(0))
    rig.run(0.5)
    rig.press(Trigger.HOLD_KEY)
    rig.until(lambda: rig.status.action == "burn")
    rig.set_warp(100_000)
    rig.until(lambda: not rig.autopilot.progress.hold or rig.autopilot.progress.hold.burns)
    assert rig.autopilot.state is State.HOLD
    assert "planned again" in rig.log_text
    rig.until(lambda: rig.snapshot.warp > 1000)


def test_a_disarm_by_the_console_at_high_warp_leaves_1x(launch):
    rig = launch(sample("eml1"))
    arm(rig, (20 * DAY_S, 0.5), warp=100_000)
    rig.until(lambda: rig.snapshot.warp == 100_000)
    rig.change(target=POINTS["EML2"])
    rig.until_off()
    rig.run(1.0)
    assert rig.warp_now == 1


def test_orbiter_keeps_earths_bulge_at_any_warp_that_is_asked_for(launch, record_property):
    rig = launch(nonspherical=True)
    before = arm(rig, (10_000, 10), warp=100)
    rig.until_activity("aligned")
    rig.enter("oapi.set_tacc(1000)")
    rig.until(lambda: rig.status.pilot_warp == 1000)
    assert miss(rig, before, record_property)[0] < 2000  # one long frame costs ten times that


def test_a_jump_of_warp_that_drops_earths_bulge_for_a_frame_is_told(launch):
    rig = launch(nonspherical=True)
    arm(rig, (10_000, 0.5), warp=100_000)
    rig.until(lambda: "dropped" in rig.log_text or rig.autopilot.record.burns)
    assert not rig.autopilot.record.burns
    rig.run(0.5)
    assert rig.warp_now < 1000


@pytest.mark.parametrize("when", ["aligned", "burning"])
def test_a_disarm_in_a_pause_acts_as_the_pause_ends(launch, when):
    rig = launch()
    arm(rig, (150, 500), warp=10)
    rig.until_activity(when)
    rig.set_paused(True)
    rig.run(0.5)
    fuel_kg = rig.snapshot.vessel.propulsion.fuel_kg
    rig.press(Trigger.BURN_KEY)
    rig.run(3)
    assert rig.autopilot.is_stopping
    rig.set_paused(False)
    rig.until(lambda: not rig.autopilot.is_stopping)
    assert rig.warp_now == 1
    rig.set_warp(100)
    rig.until_off()
    assert fuel_kg - rig.snapshot.vessel.propulsion.fuel_kg <= 30 * (when == "burning")


def test_a_pause_in_mid_burn_changes_nothing(launch, record_property):
    rig = launch()
    before = arm(rig, (150, 500), warp=10)
    rig.until_activity("burning")
    rig.set_paused(True)
    rig.run(3)
    rig.set_paused(False)
    assert miss(rig, before, record_property)[1] < 0.05


def test_twenty_stagings_in_the_turn_and_the_burn(launch, record_property):
    rig = staged(launch(), DELTA_GLIDER)
    before = arm(rig, (100, 500), warp=3)
    for index in range(20):
        if index == 8:
            rig.until_activity("burning")
        rig.run(0.25)
        rig.stage(replace(DELTA_GLIDER, tanks_kg=(rig.snapshot.vessel.propulsion.fuel_kg, 600.0)))
    assert rig.status.is_lit
    assert miss(rig, before, record_property)[1] < 0.5


@pytest.mark.parametrize(("throttle", "dv_m_s"), [(0.05, 2), (0.02, 300)])
def test_a_throttle_left_open_is_closed(launch, throttle, dv_m_s, record_property):
    rig = launch()
    rig.enter(OPEN_THROTTLE.format(throttle))
    arm(rig, (150, dv_m_s), warp=1)
    rig.run(1.0)
    before = rig.snapshot
    rig.set_warp(30)
    assert miss(rig, before, record_property)[1] < 0.05
    assert f"throttle was open at {throttle:.0%}" in rig.log_text


IN_LINE = {"position_m": (0.0, 0.0, -7.7)}
HALVED = {
    "a dry tank": glider(IN_LINE, IN_LINE | {"tank": 2}, tanks_kg=(12_900.0, 600.0, 0.0)),
    "half thrust": glider(*[{"thrust_n": 80e3}] * 2),
}


@pytest.mark.parametrize("craft", HALVED.values(), ids=HALVED)
def test_thrust_that_halves_after_arming_retimes_the_burn(launch, craft, record_property):
    rig = launch()
    arm(rig, (400, 1500), warp=1)
    before = staged(rig, craft).snapshot
    assert before.vessel.propulsion.thrust_n == pytest.approx(160e3)
    rig.set_warp(100)
    miss_m, miss_m_s = miss(rig, before, record_property)
    assert miss_m < 500
    assert miss_m_s < 0.1


def test_thrust_that_halves_in_mid_burn_is_reported_by_where_it_leaves_the_vessel(launch):
    rig = launch()
    arm(rig, (200, 1500), (3000, 100))
    rig.until_activity("burning")
    rig.stage(HALVED["half thrust"])
    rig.until_off()
    assert "went astray" in rig.autopilot.log.events[-1].text
    assert (len(rig.autopilot.record.burns), rig.warp_now) == (1, 1)


OFF_CENTRE = {
    "by 20 cm": glider(*({"position_m": (side, 0.2, -7.7)} for side in (-1.0, 1.0))),
    "one engine out": glider({}, {"thrust_n": 0.0}),
}


@pytest.mark.parametrize("craft", OFF_CENTRE.values(), ids=OFF_CENTRE)
def test_an_engine_off_centre_is_throttled_back(launch, craft, record_property):
    rig = staged(launch(), craft)
    assert rig.status.most_throttle < 0.4
    assert miss(rig, arm(rig, (400, 200)), record_property)[1] < 0.05
    assert rig.spin_deg_s < 0.05


def test_an_engine_that_fails_in_mid_burn_ends_it_without_a_spin(launch):
    rig = launch()
    arm(rig, (200, 1500))
    rig.until(lambda: rig.status.is_lit and rig.snapshot.warp > 10)
    rig.enter("""
        local v = vessel.get_focusinterface()
        v:set_thrustermax0(v:get_groupthruster(THGROUP.MAIN, 1), 0)""")
    rig.until_off()
    rig.until_activity("idle")
    assert "too little thrust" in rig.log_text
    assert (rig.warp_now, rig.is_thrusting) == (1, False)
    assert rig.spin_deg_s < 0.05


def test_an_engine_too_far_off_centre_is_refused_beforehand(launch):
    rig = staged(launch(), glider(*[{"position_m": (0.0, 5.0, -7.7)}] * 2))
    rig.seat((3000, 20)).press(Trigger.BURN_KEY)
    rig.until_off()
    assert "off the centre of mass" in rig.log_text
    assert not rig.autopilot.record.burns


@pytest.mark.parametrize("exhaust_m_s", [40e3, 4400.0])
def test_with_unlimited_fuel_the_mass_stays(launch, exhaust_m_s, record_property):
    rig = staged(launch(unlimited_fuel=True), glider(*[{"exhaust_speed_m_s": exhaust_m_s}] * 2))
    miss_m, miss_m_s = miss(rig, arm(rig, (300, 3100)), record_property)
    assert miss_m < 500  # as with limited fuel; planned for that, it ends 4 to 60 km off
    assert miss_m_s < 0.25


def test_an_engine_that_is_only_on_or_off_is_lit_once(launch, record_property):
    rig = staged(launch(), replace(DELTA_GLIDER, is_on_off=True))
    ignitions = rig.count_ignitions()
    assert miss(rig, arm(rig, (200, 500)), record_property)[1] < 0.5
    assert (ignitions(), rig.status.is_on_off) == (1, True)
    assert rig.autopilot.record.burns[0].left_m_s < 0.002
