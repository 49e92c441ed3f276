import gc
import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lagrange_tui.errors import InputError, NoResultError
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.fleet import coast_many
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.placement import in_parking_orbit
from lagrange_tui.physics.targets import Pair
from lagrange_tui.planning.orbits.patches import Patches
from lagrange_tui.planning.orbits.pulsating import PulsatingFrame
from lagrange_tui.planning.orbits.reference import forget_references
from lagrange_tui.planning.targets import find_target
from lagrange_tui.units import DAY_S, YEAR_S

SNAPSHOT = in_parking_orbit(61_400, 200e3)


def apart(first, second):
    """The greatest differences in position and in velocity."""
    return norm((first - second).reshape(-1, 2, 3)).max(axis=0)


def misses(dynamics, track, times_s):
    """How far from the track a vessel on it coasts, from each time to the next."""
    states = track.states(times_s)
    return apart(coast_many(dynamics, states[:-1], times_s[:-1], times_s[1:]).states, states[1:])


def widest_joint(dynamics, track):
    """The greatest jumps in position and in velocity, found without the path's own records."""
    joints_s = track.times_s[1:-1]
    coasted = coast_many(dynamics, track.states(joints_s - 0.1), joints_s - 0.1, joints_s).states
    return apart(coasted, track.states(joints_s))


@pytest.mark.parametrize(
    ("name", "revolutions"),
    [("NRHO", 12), ("JWST", 4), ("SOHO", 4), ("EML1-halo-north-10000km", 12)],
)
def test_the_path_is_ballistic_and_keeps_the_orbits_shape(name, revolutions):
    target = find_target(name)
    orbit, span_s = target.orbit, revolutions * target.orbit.period_s
    dynamics = Dynamics(SNAPSHOT, span_s)
    track = target.track(dynamics)
    assert (track.start_s, track.end_s) == (0.0, dynamics.end_s)
    joints_s = track.times_s[1:-1]
    gap_m, gap_m_s = misses(
        dynamics, track, np.column_stack([joints_s - 0.1, joints_s + 0.1]).ravel()
    )
    assert gap_m < 1.0
    assert gap_m_s < 1e-3
    assert target.gaps(dynamics, span_s).widest_m_s == pytest.approx(gap_m_s, rel=0.1, abs=1e-7)

    times_s = np.linspace(0, span_s, 5000)
    shape = PulsatingFrame.at(dynamics, target.pair, times_s).from_inertial(track.states(times_s))
    heights_m = shape[:, 2] * orbit.system.length_m * np.sign(orbit.state[2])
    assert heights_m.max() == pytest.approx(orbit.amplitude_m, rel=0.12)
    assert np.count_nonzero(np.diff(np.sign(shape[:, 1]))) == pytest.approx(2 * revolutions, abs=1)


@pytest.mark.parametrize(("name", "drift_m"), [("NRHO", 15e3), ("JWST", 100e3)])
def test_a_later_snapshot_gets_the_same_path(name, drift_m):
    target, later_s, times_s = find_target(name), 100 * DAY_S, np.linspace(0, 7 * DAY_S, 99)
    dynamics = Dynamics(SNAPSHOT, YEAR_S)
    expected = target.track(dynamics).states(later_s + times_s)

    def error(snapshot):
        return apart(target.track(Dynamics(snapshot, times_s[-1])).states(times_s), expected)

    assert error(dynamics.snapshot_after(later_s))[0] < 0.01
    # The real bodies drift from the three that are integrated, much as Orbiter's do.
    assert 100 < error(in_parking_orbit(61_500, 200e3))[0] < drift_m
    forget_references()
    assert (error(dynamics.snapshot_after(later_s)) < (5.0, 2e-3)).all()
    forget_references()
    assert error(in_parking_orbit(61_500, 200e3))[0] < 2 * drift_m


def test_the_path_does_not_depend_on_the_span_or_the_thread():
    target = find_target("JWST")
    forget_references()
    with ThreadPoolExecutor(4) as pool:
        tracks = list(
            pool.map(lambda s: target.track(Dynamics(SNAPSHOT, s)), [0, 1, 1e7, 30 * YEAR_S])
        )
    for track in tracks:
        assert track.state(3600.0) == pytest.approx(tracks[0].state(3600.0), abs=1e-3)
    assert tracks[-1].end_s >= 30 * YEAR_S


def test_one_arc_leads_into_the_next_without_a_jump():
    target, dynamics = find_target("EML1-halo-north-10000km"), Dynamics(SNAPSHOT, 7 * YEAR_S)
    gap_m, gap_m_s = widest_joint(dynamics, target.track(dynamics))
    assert gap_m < 1.0
    assert 1e-3 < gap_m_s < 0.1, "the span must hold a splice, and that must be gentle"
    assert target.gaps(dynamics, dynamics.end_s).total_m_s < 3.0


def test_the_path_follows_the_forces():
    target, plain = find_target("JWST"), Dynamics(SNAPSHOT, 200 * DAY_S)
    pushed = Dynamics(SNAPSHOT, 200 * DAY_S, Forces(planets=True, srp_m2_kg=0.045))
    times_s = np.linspace(0, 200 * DAY_S, 11)
    assert misses(pushed, target.track(plain), times_s)[0] > 100e3
    assert misses(pushed, target.track(pushed), times_s)[0] < 1.0


def test_a_forgotten_path_is_freed_at_once(monkeypatch):
    solved, along = [], Patches.along

    def noted(*arguments):
        patches = along(*arguments)
        solved.append(weakref.ref(patches.dynamics))
        return patches

    monkeypatch.setattr(Patches, "along", noted)
    forget_references()
    gc.disable()
    try:
        find_target("JWST").track(Dynamics(SNAPSHOT, DAY_S))
        assert any(dynamics() for dynamics in solved)
        forget_references()
        assert not any(dynamics() for dynamics in solved)
    finally:
        gc.enable()


def test_a_phase_runs_ahead():
    target, dynamics = find_target("JWST"), Dynamics(SNAPSHOT, YEAR_S)
    ahead, times_s = target.at_phase(0.25), np.linspace(0, 0.8 * YEAR_S, 200)
    exact = ahead.track(dynamics).states(times_s)
    heights_m = target.track(dynamics).states(times_s + target.orbit.period_s / 4)[:, 2]
    assert exact[:, 2] == pytest.approx(heights_m, abs=50e6)


@pytest.mark.parametrize("name", ["NRHO", "DRO-22d"])
def test_among_a_theorys_bodies_a_restart_at_any_date_gets_the_very_same_path(name):
    target, later_s, times_s = find_target(name), 100 * DAY_S, np.linspace(0, 20 * DAY_S, 99)
    real = Forces(bodies="jpl")
    expected = target.track(Dynamics(SNAPSHOT, YEAR_S, real)).states(later_s + times_s)
    forget_references()
    later = Dynamics(in_parking_orbit(61_500, 200e3), times_s[-1], real)
    assert apart(target.track(later).states(times_s), expected)[0] < 1.0


def test_a_name_of_the_first_release_opens_without_its_day():
    assert find_target("DRO-22d@0.5~61400") == find_target("DRO-22d@0.5")
    assert find_target("vessel:GL~1").name == "vessel:GL~1"


def test_an_orbit_with_no_ballistic_path_is_followed_with_small_burns():
    target, dynamics = find_target("EML2-halo-south-5.92d"), Dynamics(SNAPSHOT, YEAR_S)
    gaps = target.gaps(dynamics, YEAR_S)
    assert gaps.widest_m < 1.0
    assert 5.0 < gaps.total_m_s < 100.0
    assert f"about {gaps.total_m_s:.0f} m/s" in target.upkeep_warning(dynamics)


def test_a_large_orbit_that_the_sun_bends_has_a_path_with_no_gap_in_position():
    gaps = find_target("SEL2-halo-south-113d").gaps(Dynamics(SNAPSHOT, 0.0), YEAR_S)
    assert gaps.widest_m < 1.0
    assert gaps.total_m_s < 100.0


def test_an_orbit_that_grazes_the_moon_has_no_path():
    with pytest.raises(NoResultError, match=r"270000km has no reference path.*another size"):
        find_target("EML2-lyapunov-270000km").upkeep_warning(Dynamics(SNAPSHOT, DAY_S))


def test_a_quick_orbit_is_not_followed_for_years():
    with pytest.raises(InputError, match="Shorten the range"):
        find_target("DRO-3000km").track(Dynamics(SNAPSHOT, 10 * YEAR_S))


def test_bodies_carried_back_and_forth_return():
    dynamics = Dynamics(SNAPSHOT, 0.0, Forces(planets=True, j2=True))
    earlier = dynamics.snapshot_after(-12 * YEAR_S)
    # Earth's pole is held at its place for the snapshot's date.
    returned = dynamics.model.bodies.bodies_after(replace(earlier, mjd=SNAPSHOT.mjd), 12 * YEAR_S)
    assert apart(returned[:3], dynamics.body_states(0.0)[:3])[0] < 5.0
    real = in_parking_orbit(earlier.mjd, 200e3)
    assert apart(earlier.moon.array, (real.moon - real.earth).array)[0] < 200e3


@given(st.lists(st.floats(-1, 1), min_size=6, max_size=6), st.sampled_from(Pair))
def test_the_pulsating_frame_round_trips(state, pair):
    frame = PulsatingFrame.at(Dynamics(SNAPSHOT, DAY_S), pair, np.array([5000.0]))
    assert frame.from_inertial(frame.to_inertial(np.array([state])))[0] == pytest.approx(
        state, abs=1e-12
    )


def test_earth_stands_still_in_the_pulsating_frame():
    dynamics, times_s = Dynamics(SNAPSHOT, 30 * DAY_S), np.linspace(0, 30 * DAY_S, 7)
    earth = dynamics.track(Body.EARTH).states(times_s)
    shape = PulsatingFrame.at(dynamics, Pair.EARTH_MOON, times_s).from_inertial(earth)
    assert shape == pytest.approx(np.tile([-1, 0, 0, 0, 0, 0], (7, 1)), abs=1e-12)
