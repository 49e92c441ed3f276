import math

import numpy as np
import pytest

from lagrange_tui.formats.reader import read_file
from lagrange_tui.physics.reference_frames import ECLIPTIC_FROM_EQUATORIAL


@pytest.mark.parametrize("point", ["EML1", "eml4", "SEL2"])
def test_at_a_point(cli, tmp_path, point):
    assert cli("new", "--mjd", "61400.5", "--at-point", point, "-o", tmp_path / "a.txt").code == 0
    run = cli("predict", tmp_path / "a.txt", "--target", point, "--range", "1h", "--json")
    assert (run.json["snapshot_mjd"], run.err) == (61400.5, "")
    assert run.json["now"]["distance_m"] < 0.01
    assert run.json["now"]["speed_m_s"] < 1e-6


def test_in_a_parking_orbit(cli, tmp_path):
    orbit = ["--altitude", "300km", "--inclination", "51,6", "--class", "delta-glider"]
    result = cli("new", "--mjd", "2000-01-01T12:00 TT", *orbit, "-o", tmp_path / "a", "--json").json
    assert result["snapshot_mjd"] == pytest.approx(51544.5, abs=1e-7)
    assert math.hypot(*result["position_m"]) == pytest.approx(6_671_000, abs=0.01)
    assert math.hypot(*result["velocity_m_s"]) == pytest.approx(7729.89, abs=0.01)
    normal = np.cross(result["position_m"], result["velocity_m_s"]) @ ECLIPTIC_FROM_EQUATORIAL
    assert math.degrees(math.acos(normal[2] / math.hypot(*normal))) == pytest.approx(51.6, abs=1e-4)
    assert read_file(tmp_path / "a").snapshot.vessel.propulsion.mass_kg == 24_500


def test_an_altitude_without_its_unit_is_queried(cli, tmp_path):
    assert "300km" in cli("new", "--mjd", "now", "--altitude", "300", "-o", tmp_path / "a").err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--mjd", "500000", "--at-point", "EML1"], "the years 1000 to 3000"),
        (["--mjd", "MJD 2461400.5", "--at-point", "EML1"], "Write 61400.0"),
        (["--mjd", "61400"], "one place"),
        (["--mjd", "61400", "--at-point", "EML1", "--altitude", "300km"], "one place"),
        (["--mjd", "61400", "--at-point", "L1"], "no target named"),
        (["--mjd", "61400", "--altitude", "-5km"], "-5 km high"),
        (["--mjd", "61400", "--altitude", "300km", "--inclination", "200"], "0 to 180"),
        (["--mjd", "61400", "--altitude", "300km", "--class", "Ark"], "DeltaGlider"),
        (["--mjd", "61400", "--altitude", "300km", "--ephemeris", "no.bsp"], "no.bsp"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_options_write_nothing(cli, tmp_path, options, words):
    run = cli("new", *options, "--output", tmp_path / "a.txt")
    assert (run.code, list(tmp_path.iterdir())) == (2, [])
    assert words in run.err
