"""Against Horizons' own Lagrange points, and the paths that real craft flew."""

import math
import statistics

import pytest

from benchmarks import missions
from lagrange_tui.formats.reader import read_file
from lagrange_tui.formats.tables.interpolation import interpolate
from lagrange_tui.physics.forces import Forces


@pytest.fixture
def outside(shared):
    return shared / "outside"


def test_the_stock_scenario_starts_near_eml4(outside):
    assert missions.stock_scenario_from_eml4_m(outside) < 250e3


@pytest.mark.parametrize(("name", "within_m"), [("EML1", 50.0), ("SEL2", 500.0)])
def test_points_lie_where_horizons_has_them(outside, name, within_m):
    assert max(missions.point_misses_m(outside, name, every=20)) < within_m


def test_artemis_1_is_followed_for_a_day_unless_it_burns(outside):
    arcs = missions.artemis_arcs(outside)
    misses_m = [arc.miss_m(Forces()) for arc in arcs]
    assert len(arcs) == 25
    assert statistics.median(misses_m) < 30e3
    for arc, miss_m in zip(arcs, misses_m, strict=True):
        assert miss_m < 300e3 or arc.largest_jump_m_s(Forces()) > 1.0


def test_sunlight_fitted_on_jwsts_earlier_arcs_predicts_its_later_ones(outside):
    earlier, later = missions.jwst_halves(outside)
    forces = missions.with_sunlight_fitted(earlier)
    assert earlier[-1].end_mjd <= later[0].start.snapshot.mjd + 1e-9
    assert statistics.median(arc.miss_m(forces) for arc in later) < 20e3


def test_velocities_derived_from_artemis_positions_are_as_good_as_claimed(outside):
    (flown,) = read_file(outside / "oem" / "artemis1_orion_asflown.oem").recorded.segments
    errors_m_s, claims_m_s = [], []
    for row in range(0, len(flown.mjds), 10):
        estimate = interpolate(flown.mjds, flown.values[:, :3], flown.mjds[row])
        errors_m_s.append(math.dist(estimate.state[3:], flown.values[row, 3:]))
        claims_m_s.append(max(estimate.error_m_s, 1e-3))
    assert statistics.median(errors_m_s) < 1e-3
    honest = [error < 3 * claim for error, claim in zip(errors_m_s, claims_m_s, strict=True)]
    assert statistics.mean(honest) > 0.95
