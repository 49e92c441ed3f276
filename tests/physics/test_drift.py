"""The measured drift of a prediction, and the estimate of drag."""

import math
from dataclasses import replace

import numpy as np
import pytest

from lagrange_tui.formats.vessel_classes import DELTA_GLIDER
from lagrange_tui.physics.drag_estimate import DragEstimate
from lagrange_tui.physics.drift import DriftMeter
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.placement import in_parking_orbit, with_vessel_at
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.settings import Engine, Settings
from lagrange_tui.units import DAY_S
from tests.flight.rig import with_vessel

START = with_vessel(in_parking_orbit(61_400, 300e3), propulsion=DELTA_GLIDER.propulsion())
SETTINGS = Settings(range_s=DAY_S, engine=Engine.ADAPTIVE)


def later(snapshot, time_s, forces=None):
    truth = predict(snapshot, (), replace(SETTINGS, range_s=time_s, forces=forces or Forces()))
    return with_vessel_at(truth.dynamics.snapshot_after(time_s), truth.live.end.array)


def measured(*snapshots):
    meter = DriftMeter()
    for snapshot in snapshots:
        meter.observe(predict(snapshot, (), SETTINGS))
    return meter


def test_a_force_that_is_left_out_shows_as_drift():
    real = [later(START, time_s, Forces(j2=True)) for time_s in (600.0, 6000.0)]
    drift = measured(START, *real).drift
    modelled = later(START, 6000.0).vessel.state
    assert drift.ages_s == pytest.approx((0, 600, 6000), abs=1e-3)
    miss_m = math.dist(modelled.position_m, real[1].vessel.state.position_m)
    assert drift.misses_m[-1] == pytest.approx(miss_m, abs=0.1)
    assert miss_m > 10e3


@pytest.mark.parametrize(("dv_m_s", "used_kg"), [(0.002, 0.01), (5.0, 0.0)])
def test_a_burn_is_not_taken_for_drift(dv_m_s, used_kg):
    before = later(START, 600.0)
    after, engine = later(before, 1.0), START.vessel.propulsion
    after = with_vessel_at(after, after.vessel.state.array + np.eye(6)[3] * dv_m_s)
    after = with_vessel(after, propulsion=replace(engine, mass_kg=engine.mass_kg - used_kg))
    meter = measured(START, before, after, later(after, 3000.0))
    assert (meter.earlier.ages_s[-1], meter.drift.ages_s[-1]) == pytest.approx((600, 3000), abs=0.1)
    assert meter.drift.misses_m[-1] < 0.1


def test_the_drift_starts_anew_for_another_vessel_an_earlier_date_or_beyond_the_range():
    first = later(START, 600.0)
    assert measured(START, first, with_vessel(later(first, 60.0), name="Other")).drift is None
    assert measured(START, first, START).drift is None
    assert measured(START, first, later(START, DAY_S + 60)).drift is None


def test_drag_is_the_mean_over_a_tumble_and_is_kept_above_the_air():
    estimate = DragEstimate()
    for step in range(2000):
        area_m2_kg = 8e-4 + 7e-4 * math.sin(step * math.tau / 20)
        snapshot = with_vessel(
            replace(START, mjd=START.mjd_after(60 * step)), drag_m2_kg=area_m2_kg
        )
        mean_m2_kg = estimate.applied_to(snapshot).vessel.drag_m2_kg
    assert mean_m2_kg == pytest.approx(8e-4, rel=0.01)
    high = in_parking_orbit(snapshot.mjd + 1, 30_000e3)
    assert estimate.applied_to(high).vessel.drag_m2_kg == mean_m2_kg
    assert estimate.applied_to(with_vessel(high, name="Other")).vessel.drag_m2_kg is None
