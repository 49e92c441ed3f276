"""The simulator against Orbiter's documented conventions, and against mechanics."""

from dataclasses import replace

import numpy as np
import pytest

from lagrange_tui.errors import InputError, NoResultError
from lagrange_tui.flight.simulator.craft import DELTA_GLIDER, TUG, Mate, craft_for, find_craft
from lagrange_tui.flight.simulator.host import DeadHandleError, Setup, Simulator
from lagrange_tui.flight.simulator.rigid_body import Flaws
from lagrange_tui.flight.simulator.world import World
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import Adaptive
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.placement import with_vessel_at
from lagrange_tui.physics.snapshot import Propulsion
from tests.flight.rig import sample, with_vessel
from tests.worlds import Newton, gap_m

PERFECT = Setup(flaws=Flaws(0.0, 0.0, 0.0, 0.0, 0.0, 0.0))
V = "vessel.get_focusinterface()"


def lua_vector(simulator, expression):
    return np.array(simulator.enter(f"local a = {expression} return a.x, a.y, a.z"))


def fire(simulator, group):
    """For one frame, whose length it returns."""
    simulator.enter(f"{V}:set_thrustergrouplevel(THGROUP.{group}, 1)")
    simulator.frame()
    simulator.frame()
    return simulator.world.time_s


def test_scripts_see_y_toward_ecliptic_north(tmp_path):
    seen = lua_vector(Simulator(sample(), tmp_path), f"{V}:get_globalpos()")
    assert seen == pytest.approx([-149506285915.75, 27193356.262695, 2633449799.5878], abs=1e-4)


@pytest.mark.parametrize(
    ("group", "torque", "turned"),
    [
        # The torque is the real Delta-glider's. Then an axis of the vessel, and where it moves.
        ("ATT_PITCHUP", (40e3, 0, 0), ("3", (0, 1, 0))),
        ("ATT_YAWLEFT", (0, 30e3, 0), ("3", (-1, 0, 0))),
        ("ATT_BANKRIGHT", (0, 0, 30e3), ("2", (1, 0, 0))),
    ],
)
def test_spin_has_orbiters_signs(tmp_path, group, torque, turned):
    simulator = Simulator(sample(), tmp_path, PERFECT)
    simulator.body.rotation[:] = np.eye(3)
    step_s = fire(simulator, group)
    spin = lua_vector(simulator, f"{V}:get_angvel()")
    assert spin / step_s * 24_500 * [15.5, 22.1, 7.7] == pytest.approx(torque, abs=1)
    column, toward = turned
    axis = simulator.enter(
        f"local r = {V}:get_rotationmatrix() return r.m1{column}, r.m2{column}, r.m3{column}"
    )
    assert np.dot(axis, toward) == pytest.approx(np.abs(spin).max() * step_s / 2, rel=1e-3)


@pytest.mark.parametrize(
    ("group", "force_n"),
    [("ATT_RIGHT", (5e3, 0, 0)), ("ATT_UP", (0, 5e3, 0)), ("ATT_BACK", (0, 0, -5e3))],
)
def test_translation_pushes_without_turning(tmp_path, group, force_n):
    simulator = Simulator(sample(), tmp_path, PERFECT)
    fire(simulator, group)
    assert lua_vector(simulator, f"{V}:get_thrustvector()") == pytest.approx(force_n)
    assert not simulator.body.spin_rad_s.any()


def test_turning_and_translation_share_jets(tmp_path):
    simulator = Simulator(sample(), tmp_path)
    fire(simulator, "ATT_UP")
    assert simulator.enter(f"return {V}:get_thrustergrouplevel(THGROUP.ATT_PITCHUP)") == 0.5


def test_a_level_set_after_the_step_acts_a_frame_later(tmp_path):
    spent_m_s = []
    for after_step in (False, True):
        simulator = Simulator(sample(), tmp_path, Setup(scripts_run_after_step=after_step))
        simulator.frame()
        simulator.enter(f"{V}:set_thrustergrouplevel(THGROUP.MAIN, 1)")
        simulator.frame()
        spent_m_s.append(simulator.spent_m_s)
    assert spent_m_s[0] > spent_m_s[1] == 0


def test_a_tank_run_dry_gives_the_rocket_equations_dv(tmp_path):
    simulator = Simulator(sample("eml1"), tmp_path, replace(PERFECT, craft=TUG))
    simulator.warp = 300
    fire(simulator, "MAIN")
    while simulator.world.time_s < 2500:
        simulator.frame()
    assert simulator.body.tanks_kg[0] == 0
    assert simulator.spent_m_s == pytest.approx(9000 * np.log(120 / 48), abs=0.1)


def test_a_tumble_keeps_its_momentum_and_energy_through_long_frames(tmp_path):
    simulator = Simulator(sample("eml1"), tmp_path)
    body = simulator.body
    body.spin_rad_s[:] = (0.05, -0.04, 0.06)

    def invariants():
        momentum = body.inertia_m2 * body.spin_rad_s
        return body.rotation @ momentum, momentum @ body.spin_rad_s

    momentum, energy = invariants()
    simulator.warp = 10_000
    for _ in range(50):
        simulator.frame()
    assert invariants()[0] == pytest.approx(momentum, abs=1e-9)
    assert invariants()[1] == pytest.approx(energy, rel=1e-4)


def test_frames_are_uneven_and_repeat_with_the_seed(tmp_path):
    def times_s(seed):
        simulator = Simulator(sample(), tmp_path, Setup(seed=seed))
        return [simulator.frame() or simulator.wall_time_s for _ in range(200)]

    assert times_s(1) == times_s(1) != times_s(2)
    assert np.diff(times_s(1)).std() > 0.002


def test_orbiter_2016_lacks_the_newer_calls(tmp_path):
    calls = f"return {V}.defset_status, {V}.is_nonsphericalgravityenabled, oapi.get_gbody"
    assert Simulator(sample(), tmp_path, Setup(edition=2016)).enter(calls) == (None, None, None)
    assert all(Simulator(sample(), tmp_path).enter(calls))


def test_renaming_follows_windows(tmp_path):
    for name in "ab":
        (tmp_path / name).write_text(name)
    simulator, rename = Simulator(sample(), tmp_path), "os.rename('snapshots/a', 'snapshots/b')"
    assert simulator.enter(f"return {rename}")[0] is None
    assert simulator.enter(f"return os.remove('snapshots/b') and {rename}") is True


@pytest.mark.parametrize("forces", [Forces(), Forces(planets=True)])
def test_the_world_goes_on_smoothly_from_one_ephemeris_to_the_next(forces):
    snapshot = with_vessel_at(sample(), np.array([4e7, 0, 0, 0, 3150.0, 0]))
    world, step_s, steps = World(snapshot, forces), 700.0, 10_000
    for _ in range(steps):
        world.advance(step_s)
    dynamics = Dynamics(snapshot, steps * step_s, forces)
    assert world.dynamics.snapshot.mjd > snapshot.mjd + 50
    straight = Adaptive(dynamics).leg(
        dynamics.from_earth(snapshot.vessel.state), 0.0, world.time_s
    )[1]
    assert np.abs(world.vessel - straight)[:3].max() < 1.0
    bodies = world.body_states()
    assert np.abs(bodies - bodies[0] - dynamics.body_states(world.time_s))[:3, :3].max() < 1.0


@pytest.mark.parametrize("speed_m_s", [7730.0, 10_800.0, 12_000.0])
def test_a_long_frame_follows_the_conic_and_drops_earths_bulge(speed_m_s):
    snapshot = with_vessel_at(sample(), np.array([6.7e6, 0, 0, 0, speed_m_s, 0]))
    long, short = World(snapshot, Forces(j2=True)), World(snapshot, Forces(j2=True))
    long.advance(300.0)
    for _ in range(30):
        short.advance(10.0)
    round_earth = Newton(snapshot).advance(300.0).vessel
    assert gap_m(long.vessel, round_earth) < 0.2  # the tides of Sun and Moon
    assert gap_m(short.vessel, round_earth) > 200


def test_a_script_that_uses_a_dead_handle_fails_the_test(tmp_path):
    simulator = Simulator(sample(), tmp_path)
    simulator.enter(f"kept = {V}:get_thrusterhandle(0)")
    simulator.stage(DELTA_GLIDER)
    with pytest.raises(DeadHandleError):
        simulator.enter(f"pcall({V}.get_thrustermax0, {V}, kept)")


def test_a_script_gets_two_turns_in_some_frames_and_none_in_others(tmp_path):
    simulator, counts = Simulator(sample(), tmp_path), []
    simulator.enter("turns = -1 proc.bg(function() repeat turns = turns + 1 until proc.skip() end)")
    for _ in range(300):
        simulator.frame()
        counts.append(simulator.enter("return turns"))
    assert set(np.diff(counts)) == {0, 1, 2}


def test_a_sideways_push_turns_a_stack_about_its_centre_of_mass(tmp_path):
    stack = replace(DELTA_GLIDER, mate=Mate("Twin", 24_500.0, (0, 0, 20.0), (15.5, 22.1, 7.7)))
    simulator = Simulator(sample(), tmp_path, replace(PERFECT, craft=stack))
    step_s = fire(simulator, "ATT_UP")
    assert simulator.spent_m_s == pytest.approx(5e3 / 49e3 * step_s, rel=1e-5)
    pitch_down_rad_s = 5e3 * 10 / (49e3 * (15.5 + 10**2)) * step_s
    assert lua_vector(simulator, f"{V}:get_angvel()") == pytest.approx(
        (-pitch_down_rad_s, 0, 0), rel=1e-4, abs=1e-12
    )


def test_an_impact_ends_the_simulation():
    world = World(with_vessel_at(sample(), np.array([7e6, 0, 0, -3000.0, 0, 0])), Forces())
    with pytest.raises(NoResultError, match="hit Earth"):
        world.advance(1000.0)


def test_the_snapshots_own_vessel_is_flown_where_it_is_described():
    own = Propulsion(3000.0, 45e3, 3100.0, 2000.0)
    assert craft_for(with_vessel(sample(), propulsion=own).vessel).propulsion == own
    assert craft_for(sample().vessel) is DELTA_GLIDER is find_craft("DeltaGlider")
    with pytest.raises(InputError, match="delta-glider or tug"):
        find_craft("yacht")
