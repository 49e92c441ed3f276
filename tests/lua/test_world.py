"""What the scripts tell of Orbiter's world: a copy of its files, the vessel's size and drag."""

import contextlib
from dataclasses import replace

import numpy as np
import pytest
from lupa.lua51 import LuaRuntime

from lagrange_tui.bridge.install import install
from lagrange_tui.flight.simulator.host import Setup
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import Adaptive
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.model import choose_model
from lagrange_tui.physics.orbiter.files import COPY_NAME
from lagrange_tui.physics.placement import in_parking_orbit
from tests.flight.rig import Rig
from tests.small_orbiter import MJD


def share_world(orbiter, folder):
    """With Lua's own file functions, from Orbiter's folder."""
    install(orbiter, lambda _: True)
    with contextlib.chdir(orbiter):
        LuaRuntime().execute('dofile("./Script/lagrange/world.lua").share(...)', folder.as_posix())


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
def test_the_copy_gives_the_same_flight_as_the_installation(small_orbiter, tmp_path, line_end):
    options = "NonsphericalGravitySources = TRUE\nWindowWidth = 800\n"
    (small_orbiter / "Orbiter_NG.cfg").write_text(options)
    for path in filter(lambda path: path.is_file(), small_orbiter.rglob("*")):
        path.write_bytes(line_end.join(path.read_bytes().splitlines()))
    share_world(small_orbiter, tmp_path)
    snapshot, ends = in_parking_orbit(MJD, 300e3, orbiter=small_orbiter), []
    for folder in (small_orbiter, tmp_path):
        world = Dynamics(snapshot, 6000.0, Forces(orbiter=folder))
        assert world.model.is_nonspherical
        ends.append(Adaptive(world).leg(world.from_earth(snapshot.vessel.state), 0.0, 6000.0)[1])
    assert np.array_equal(*ends)
    assert "WindowWidth" not in (tmp_path / COPY_NAME).read_text()


def test_a_missing_series_or_a_later_version_is_named(small_orbiter, tmp_path):
    snapshot = in_parking_orbit(MJD, 300e3, orbiter=small_orbiter)
    (small_orbiter / "Config/Moon/Data/ELP82.dat").unlink()
    share_world(small_orbiter, tmp_path)
    assert "ELP82.dat in" in choose_model(snapshot, Forces(orbiter=tmp_path)).notes[0]
    copy = tmp_path / COPY_NAME
    copy.write_text(copy.read_text().replace("version = 1", "version = 20"))
    assert "version 20" in choose_model(snapshot, Forces(orbiter=tmp_path)).notes[0]


def test_the_console_learns_the_worlds_drag_and_the_vessels_size(small_orbiter, tmp_path):
    snapshot = in_parking_orbit(MJD, 300e3, orbiter=small_orbiter)
    world = Forces(orbiter=small_orbiter, drag_m2_kg=7e-4)
    rig = Rig(tmp_path, Setup(forces=world), snapshot)
    rig.run(1.0)
    assert rig.snapshot.vessel.size_m == 10.0
    model = choose_model(rig.snapshot, replace(world, drag_m2_kg=None))
    assert model.is_orbiters
    assert model.drag_m2_kg == pytest.approx(7e-4, rel=1e-6)
