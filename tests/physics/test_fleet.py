import numpy as np
import pytest

from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import Adaptive
from lagrange_tui.physics.fleet import SURVEY, coast_many
from lagrange_tui.physics.forces import Forces
from tests.worlds import DAY, MANUAL, gap_m


def fan(dynamics, count):
    states = np.tile(dynamics.from_earth(MANUAL.vessel.state), (count, 1))
    states[:, 3:] *= np.linspace(1.0, 1.4, count)[:, None]
    return states


@pytest.mark.parametrize("forces", [Forces(), Forces(True, True, 0.05)])
def test_each_vessel_ends_where_it_would_alone(forces):
    dynamics = Dynamics(MANUAL, 6 * DAY, forces)
    states, starts_s, ends_s = (
        fan(dynamics, 7),
        np.linspace(0, DAY, 7),
        np.linspace(6 * DAY, DAY, 7),
    )
    ends = coast_many(dynamics, states, starts_s, ends_s).states
    for state, start_s, end_s, end in zip(states, starts_s, ends_s, ends, strict=True):
        assert gap_m(end, Adaptive(dynamics).leg(state, start_s, end_s)[1]) < 0.01


def test_company_and_threads_change_no_digit():
    dynamics = Dynamics(MANUAL, DAY)
    states = fan(dynamics, 301)
    together = coast_many(dynamics, states, 0, DAY).states
    assert (
        together[::50] == [coast_many(dynamics, s, 0, DAY).states[0] for s in states[::50]]
    ).all()


def test_flying_back_returns_to_the_start():
    dynamics = Dynamics(MANUAL, 6 * DAY)
    states = fan(dynamics, 5)
    back = coast_many(dynamics, coast_many(dynamics, states, 0, 6 * DAY).states, 6 * DAY, 0).states
    assert np.abs(back - states)[:, :3].max() < 1


def test_the_survey_accuracy_is_no_worse_than_s4is():
    dynamics = Dynamics(MANUAL, 600_000)
    rough, exact = (
        coast_many(dynamics, fan(dynamics, 1), 0, 600_000, *a).states[0] for a in ([SURVEY], [])
    )
    assert gap_m(rough, exact) < 5100


def test_it_reports_the_closest_pass_and_loses_only_a_vessel_that_falls_in():
    dynamics = Dynamics(MANUAL, DAY)
    coasts = coast_many(dynamics, [[4e7, 0, 0, 0, 1500, 0], [4e7, 0, 0, 0, 0, 0]], 0, 30_000)
    axis_m = 1 / (2 / 4e7 - 1500**2 / MANUAL.gm("Earth"))
    assert coasts.closest_m[0, 0] == pytest.approx(2 * axis_m - 4e7, abs=10e3)
    assert np.isnan(coasts.states).all(axis=1).tolist() == [False, True]


def test_times_beyond_the_ephemeris_are_refused():
    dynamics = Dynamics(MANUAL, DAY)
    with pytest.raises(ValueError, match="the dynamics cover"):
        coast_many(dynamics, fan(dynamics, 1), 0, 100 * DAY)
