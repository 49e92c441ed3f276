from dataclasses import replace

import pytest

from lagrange_tui.flight.simulator.craft import DELTA_GLIDER, Mate
from lagrange_tui.flight.simulator.host import Setup
from lagrange_tui.flight.simulator.rigid_body import Flaws
from lagrange_tui.physics.forces import Forces
from tests.flight.rig import Rig, sample
from tests.orbiter.rig import OrbiterRig

_NOSE_TO_NOSE = Mate("GL-02", 24_500.0, (0.0, 0.0, 20.152), DELTA_GLIDER.inertia_m2)


@pytest.fixture(params=["console_script", "scenario_script", "in_orbiter"])
def launch(request, tmp_path):
    """Starts a flight: in the simulator with each timing of the script, and in Orbiter itself."""

    def start(snapshot=None, *, docked=False, unlimited_fuel=False, nonspherical=False):
        snapshot = snapshot or sample("low-orbit")
        if request.param == "in_orbiter":
            options = "UnlimitedFuel = TRUE\n" * unlimited_fuel
            options += "NonsphericalGravitySources = TRUE\n" * nonspherical
            rig = OrbiterRig(tmp_path, snapshot, docked=docked, options=options)
            request.addfinalizer(rig.close)
            return rig
        setup = Setup(
            replace(DELTA_GLIDER, mate=_NOSE_TO_NOSE if docked else None),
            Forces(j2=nonspherical),
            flaws=Flaws(main_share=0.0),
            scripts_run_after_step=request.param == "scenario_script",
            unlimited_fuel=unlimited_fuel,
        )
        return Rig(tmp_path, setup, snapshot)

    return start


@pytest.fixture
def in_orbiter(request, tmp_path):
    """Starts a flight in Orbiter alone."""

    def start(snapshot, options=""):
        rig = OrbiterRig(tmp_path, snapshot, options=options)
        request.addfinalizer(rig.close)
        return rig

    return start
