"""Orbiter's world as we model it, against Orbiter itself."""

import shutil

import numpy as np
import pytest

from lagrange_tui.flight.holding import distance_m
from lagrange_tui.flight.states import State, Trigger
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.orbiter.files import COPY_NAME
from lagrange_tui.physics.placement import at_target
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.settings import Engine, Settings
from lagrange_tui.planning.targets import find_target
from lagrange_tui.units import DAY_S
from tests.flight.rig import sample
from tests.orbiter.rig import orbiter_folder

HOLD_DAYS = 60


def coast(rig, duration_s, warp):
    end_mjd = rig.snapshot.mjd_after(duration_s)
    rig.set_warp(warp)
    rig.until(lambda: rig.snapshot.mjd > end_mjd)


@pytest.mark.parametrize("name", ["EML1", "EML2", "NRHO"])
def test_a_hold_in_orbiter_costs_what_the_console_said(in_orbiter, name, record_property):
    target = find_target(name)
    rig = in_orbiter(at_target(61_400.0, target, orbiter=orbiter_folder()))
    rig.seat(target=target, forces=rig.forces).press(Trigger.HOLD_KEY)
    rig.until(lambda: rig.autopilot.progress.hold)
    rig.set_warp(100_000)
    end_mjd, autopilot, farthest_m = rig.snapshot.mjd + HOLD_DAYS, rig.autopilot, 0.0
    while rig.snapshot.mjd < end_mjd:
        rig.run(1.0)
        assert autopilot.state is State.HOLD, rig.log_text
        farthest_m = max(farthest_m, distance_m(rig.snapshot, target, rig.forces))
    hold = autopilot.progress.hold
    spent, said = hold.measured_m_s_per_year(rig.snapshot.mjd), hold.expected_m_s_per_year
    figures = f"{spent:.2f} m/s a year for {said:.2f} said, in {hold.burns} burns"
    record_property("miss", f"{figures}, within {farthest_m / 1e3:.0f} km")
    assert spent <= 3.0
    assert said / 2 <= spent <= 2 * said or abs(spent - said) <= 0.5


def test_a_shared_folder_in_orbiter_is_enough_to_predict_a_low_orbit(
    in_orbiter, tmp_path, record_property
):
    rig = in_orbiter(
        sample("low-orbit"), "NonsphericalGravitySources = TRUE\nRadiationPressure = TRUE\n"
    )
    shutil.copy(rig.root / "snapshots" / COPY_NAME, tmp_path)
    coast(rig, DAY_S / 2, 300)
    before = rig.snapshot
    coast(rig, DAY_S / 2, 300)
    truth_m = (rig.snapshot.vessel.state - rig.snapshot.earth).position_m

    def miss_m(forces):
        range_s = before.seconds_to(rig.snapshot.mjd)
        settings = Settings(range_s=range_s, engine=Engine.ADAPTIVE, forces=forces)
        return np.linalg.norm(
            np.subtract(predict(before, (), settings).live.end.position_m, truth_m)
        )

    worlds = Forces(orbiter=tmp_path), Forces(orbiter=tmp_path, drag_m2_kg=0.0), Forces()
    ours_m, airless_m, plain_m = map(miss_m, worlds)
    drag = f"{before.vessel.drag_m2_kg:.2g} m²/kg"
    record_property("miss", f"{ours_m:.0f} m, {drag}; {airless_m:.0f} airless; {plain_m:.0f} plain")
    assert ours_m < 1000
    assert ours_m < airless_m
