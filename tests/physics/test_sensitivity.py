import numpy as np
import pytest

from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.fleet import coast_many
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.placement import in_parking_orbit
from lagrange_tui.physics.sensitivity import sample_coasts, transitions

DAYS_S = 3e5


def leaving(forces):
    snapshot = in_parking_orbit(61400, 200e3)
    dynamics = Dynamics(snapshot, 2 * DAYS_S, forces)
    return dynamics, dynamics.from_earth(snapshot.vessel.state) * np.repeat([1.0, 1.402], 3)


@pytest.mark.parametrize("forces", [Forces(), Forces(planets=True, j2=True)])
@pytest.mark.parametrize("way", [1, -1])
def test_the_transition_matrix_matches_differences_of_the_taylor_engine(forces, way):
    dynamics, state = leaving(forces)
    start_s, end_s, nudges = DAYS_S, DAYS_S + way * DAYS_S, np.repeat([1.0, 1e-3], 3)
    up, down = (
        coast_many(dynamics, state + s * np.diag(nudges), start_s, end_s).states for s in (1, -1)
    )
    matrix = transitions(dynamics, state[None], np.array([start_s]), np.array([end_s])).matrices[0]
    assert matrix == pytest.approx((up - down).T / (2 * nudges), rel=2e-4)
    assert np.linalg.det(matrix) == pytest.approx(1.0, abs=1e-3)  # Liouville's theorem


def test_samples_lie_on_the_path_and_reach_its_end():
    dynamics, state = leaving(Forces())
    samples = sample_coasts(dynamics, state[None], np.zeros(1), np.array([DAYS_S]))
    exact = coast_many(dynamics, np.tile(state, (len(samples.times_s), 1)), 0.0, samples.times_s)
    assert samples.times_s[[0, -1]].tolist() == [0.0, DAYS_S]
    assert np.abs(samples.states - exact.states)[:, :3].max() < 2e3
