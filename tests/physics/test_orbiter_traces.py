"""Predictions against flights recorded in Orbiter 2024."""

import shutil

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from lagrange_tui.formats.reader import read_file
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import Adaptive
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.frames import norm
from tests.worlds import DAY, gap_m


def recorded(shared, case):
    stem = shared / "orbiter" / "traces" / case
    return stem.with_suffix(".txt"), np.loadtxt(stem.with_suffix(".csv"), delimiter=",", skiprows=1)


@pytest.mark.parametrize(
    ("case", "within_m"),
    [
        *((f"eml1{kind}", 50) for kind in ("", "-nonspherical", "-precise-moon")),
        *((f"sel2{kind}", 200) for kind in ("", "-radiation", "-sunlit-radiation")),
        *(
            (name + kind, within_m)
            for name, within_m in (
                ("lunar100", 200),
                ("nrho", 1e3),
                ("translunar", 2e3),
                ("leo600", 2e3),
            )
            for kind in ("", "-nonspherical")
        ),
    ],
)
def test_a_prediction_ends_where_orbiter_did(cli, shared, tmp_path, case, within_m):
    folder = tmp_path / "Orbiter"
    shutil.copytree(shared / "orbiter" / "folder", folder, copy_function=shutil.copyfile)
    folder.chmod(0o755)
    if "precise" in case:
        moon = folder / "Config" / "Moon.cfg"
        moon.write_bytes(moon.read_bytes().replace(b"ErrorLimit = 1e-5", b"ErrorLimit = 1e-8"))
    if "radiation" in case:
        (folder / "Orbiter_NG.cfg").write_text("RadiationPressure = TRUE\n")
    file, rows = recorded(shared, case)
    result = cli("predict", file, "--orbiter", folder, "--range", f"{rows[-1, 1]}s", "--json")
    assert result.json["notes"] == []
    assert gap_m(result.json["end"]["position_m"], rows[-1, 2:5]) < within_m


@pytest.mark.parametrize("case", ["leo300", "leo300-nonspherical"])
def test_drag_fitted_on_the_first_day_predicts_the_next_four(shared, case):
    file, rows = recorded(shared, case)
    snapshot = read_file(file).snapshot

    def misses_m(drag_m2_kg, rows):
        forces = Forces(orbiter=shared / "orbiter" / "folder", drag_m2_kg=drag_m2_kg)
        dynamics = Dynamics(snapshot, rows[-1, 1], forces)
        start = dynamics.from_earth(snapshot.vessel.state)
        track = Adaptive(dynamics).leg(start, 0.0, rows[-1, 1])[0]
        return norm(track.states(rows[:, 1])[:, :3] - rows[:, 2:5])

    first_day = rows[rows[:, 1] < DAY + 60]
    fit = minimize_scalar(
        lambda x: (misses_m(x, first_day) ** 2).sum(), bounds=(0, 0.01), options={"xatol": 1e-8}
    )
    assert 1.7 < fit.x * 24_500 < 38, "the glider's Cd x area, in m²"
    assert misses_m(fit.x, first_day)[-1] < 1e3
    assert misses_m(fit.x, rows)[-1] < 30e3 < misses_m(0.0, rows)[-1]


def test_the_moon_and_sun_are_orbiters_for_a_year(shared):
    file, rows = recorded(shared, "moon-year")
    forces = Forces(orbiter=shared / "orbiter" / "folder")
    dynamics = Dynamics(read_file(file).snapshot, rows[-1, 1], forces)
    for body, column in ((Body.MOON, 8), (Body.SUN, 14)):
        ours = dynamics.track(body).states(rows[:, 1])[:, :3]
        assert norm(ours - rows[:, column : column + 3]).max() < 5


def test_a_snapshot_with_another_error_limit_is_noticed(cli, shared):
    file = recorded(shared, "eml1-precise-moon")[0]
    result = cli("predict", file, "--orbiter", shared / "orbiter" / "folder", "--json")
    assert "The snapshot's Moon is" in result.err
    assert "integrated" in result.json["model"]
