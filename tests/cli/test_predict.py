import json
import math

import pytest

from lagrange_tui.formats.plan_file import write_plan
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.forces import Forces
from lagrange_tui.planning.plan import Plan
from lagrange_tui.shipped_files import SAMPLES_FOLDER
from tests.formats.examples import OEM, SCENARIO

MANUAL, GLIDER = SAMPLES_FOLDER / "manual.txt", SAMPLES_FOLDER / "low-orbit.txt"
BURN = "51987.485383,3083,10,-25"


def test_the_manuals_snapshot(cli):
    """The values are an independent integration's, in extended precision."""
    run = cli("predict", MANUAL, "--json")
    now, end = run.json["now"], run.json["end"]
    assert (run.code, run.err, run.json["snapshot_mjd"]) == (0, "", 51987.250220876)
    assert now["offset_m"] == pytest.approx(
        [-155369454.450, -137359089.175, -270436032.767], abs=0.01
    )
    assert now["offset_velocity_m_s"] == pytest.approx(
        [7006.360888, -97.344601, 431.944767], abs=1e-6
    )
    assert now["position_m"] == pytest.approx([2379618.3, -2132936.0236, 5923673.9418], abs=1e-3)
    assert math.dist(end["position_m"], [4833798.40, -2115348.33, 4176506.94]) < 10
    assert run.json["warnings"] == [{"body": "Earth", "kind": "proximity", "mjd": 51987.250220876}]
    assert run.json["estimated_error_m"] == pytest.approx(5100, rel=0.1)


def test_the_reference_cases(cli, shared):
    folder = shared / "reference"
    for case in json.loads((folder / "predictions.json").read_text(encoding="utf-8"))["cases"]:
        options = ["--target", case["target"], "--range", case["range_s"], "--engine", "adaptive"]
        options += ["--burn", ",".join(map(str, case["burn"]))] if case["burn"] else []
        result = cli("predict", folder / case["snapshot"], *options, "--json").json
        assert result["now"]["offset_m"] == pytest.approx(case["now"]["offset_m"], abs=0.01)
        if encounter := case.get("encounter"):
            assert result["encounter"]["type"] == encounter["type"]
            assert result["encounter"]["mjd"] == pytest.approx(encounter["mjd"], abs=0.01 / 86_400)
            assert result["encounter"]["distance_m"] == pytest.approx(
                encounter["distance_m"], abs=5
            )
        if case["target"] == "EML4":  # the reference passes through Earth on day 15
            assert result["end"]["impact"] == "Earth"
        else:
            assert math.dist(result["end"]["position_m"], case["end_exact"]["position_m"]) < 5


def test_the_readable_report(cli):
    run = cli("predict", MANUAL, "--burn", BURN, "--engine", "Adaptive", "--target", "eml1")
    assert "8,245 km at 867.2 m/s (During Scan)" in run.out
    assert "periapsis 358.0 km, apoapsis 370.4 km, inclination 51.59°" in run.out
    assert "Perilune 4 d 15 h 51991.88388 Moon 50,820 km" in " ".join(run.out.split())
    assert "-155,369 km" in run.out
    assert "Close to Earth now" in run.out


def test_finite_burns_report_their_fuel(cli):
    burns = ["--burn", "61400.01,3000,0,0", "--burn", "61400.2;40000;0,5;0"]
    first, second = cli("predict", GLIDER, *burns, "--range", "1d", "--json").json["burns"]
    fuel_kg = 24_500 * (1 - math.exp(-3000 / 40_000))
    assert (first["fuel_kg"], first["duration_s"]) == pytest.approx((fuel_kg, fuel_kg / 8))
    assert (first["short_of_fuel"], second["short_of_fuel"]) == (False, True)
    assert second["fuel_kg"] == pytest.approx(12_900 - fuel_kg)
    assert "Burn 2 runs out of fuel" in cli("predict", GLIDER, *burns, "--range", "1d").out


def test_burns_that_are_left_out_are_noted(cli):
    run = cli("predict", MANUAL, "--burn", "51987,1,0,0", "--burn", "52000,1,0,0", "--json")
    assert run.json["burns"] == []
    assert "6h 00m before the snapshot" in run.err
    assert "beyond --range" in run.err


def test_a_plan_brings_its_settings_and_options_win(cli, tmp_path):
    plan = Plan((Burn(51987.5, 3100),), "EML4", 51997.0, Forces(j2=True))
    write_plan(tmp_path / "plan.toml", plan)
    replay = ["predict", MANUAL, "--plan", tmp_path / "plan.toml", "--json"]
    result = cli(*replay).json
    assert (result["target"], result["engine"]) == ("EML4", "adaptive")
    assert 51997 < result["end"]["mjd"] < 51997.01

    same = ["--burn", "51987.5,3100,0,0", "--range", result["range_s"], "--engine", "adaptive"]
    assert cli("predict", MANUAL, *same, "--j2", "--json").json["end"] == result["end"]
    assert cli(*replay, "--no-j2").json["end"] != result["end"]
    result = cli(*replay, "--target", "EML2", "--engine", "s4i", "--range", "1d", "--coast").json
    assert [result[k] for k in ("target", "engine", "range_s", "burns")] == [
        "EML2",
        "s4i",
        86_400,
        [],
    ]


def test_a_scenario_brings_its_target_and_armed_burn(cli, tmp_path):
    (tmp_path / "a.scn").write_text(SCENARIO, encoding="utf-8")
    command = ["predict", tmp_path / "a.scn", "--range", "1d", "--json"]
    run = cli(*command)
    assert (run.json["target"], run.json["burns"][0]["dv_m_s"]) == ("SEL2", [3100, -2.5, 10])
    assert "DE421" in run.err
    assert cli(*command, "--coast").json["burns"] == []
    result = cli(*command, "--vessel", "station", "--target", "Swift").json
    assert (result["vessel"], result["target"]) == ("Station", "vessel:Swift")


def test_the_range_suits_the_target(cli):
    run = cli("predict", SAMPLES_FOLDER / "eml1.txt", "--target", "SEL2", "--json")
    assert run.json["range_s"] > 90 * 86_400


def test_a_table_at_a_date_is_compared_with_its_own_path(cli, tmp_path):
    (tmp_path / "a.oem").write_text(OEM, encoding="utf-8")
    command = ["predict", tmp_path / "a.oem", "--at", "2023-02-25 00:15", "--json"]
    result = cli(*command, "--range", "1h").json
    assert (result["snapshot_mjd"] - 60_000) * 86_400 == pytest.approx(900 + 69.185, abs=0.001)
    assert 0 < result["end"]["from_recorded_m"] < 100  # the table's circle lacks Sun and Moon
    assert cli(*command).json["end"]["from_recorded_m"] is None


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--target", "EML6"], "no target named"),
        (["--frame", "mars"], "earth, moon, sun, emb"),
        (["--engine", "rk4"], "s4i, adaptive"),
        (["--range", "soon"], "--range cannot be"),
        (["--range", "-1d"], "above zero"),
        (["--dt", "0"], "above zero"),
        (["--dt", "0.01"], "2,000,000"),
        (["--burn", "51987.5,1"], "needs 4"),
        (["--burn", "51987.5,nan,0,0"], "'nan'"),
        (["--burn", "MJD 2451988,1,0,0"], "Julian Date"),
        (["--srp", "-1"], "Radiation pressure"),
        (["--at", "51990"], "one instant"),
        (["--at", "2022-13-01"], "--at cannot be"),
        (["--vessel", "Ghost"], "no vessel named"),
        (["--plan", MANUAL], "not a plan"),
        (["--planets", "--ephemeris", MANUAL], "not an SPK"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_options(cli, options, words):
    run = cli("predict", MANUAL, *options, "--json")
    assert (run.code, run.out) == (2, "")
    assert words in run.err


def test_a_mistyped_ephemeris_is_refused_even_where_it_is_not_needed(cli):
    run = cli("predict", SAMPLES_FOLDER / "manual.txt", "--ephemeris", "de441.bps")
    assert (run.code, "de441.bps: There is no such file" in run.err) == (2, True)


def test_a_burn_that_cannot_light_on_time_is_noted(cli):
    def notes(*mjds):
        burns = [f"--burn={mjd},300,0,0" for mjd in mjds]
        return cli("predict", SAMPLES_FOLDER / "low-orbit.txt", "--range", "1h", *burns).err

    assert "late" not in notes(61400.01, 61400.02)
    assert "Burn 2 should light before the end of burn 1" in notes(61400.01, 61400.0101)
    assert "Burn 1 should light before the snapshot" in notes(61400.00001)


def test_a_plan_for_a_much_later_snapshot_is_noted(cli, tmp_path):
    (tmp_path / "plan.toml").write_text("[[burn]]\nmjd = 61400\nprograde_m_s = 1\n")
    options = ("--plan", tmp_path / "plan.toml", "--range", "1h")
    assert "25.8 years after" in cli("predict", SAMPLES_FOLDER / "manual.txt", *options).err
    assert "years" not in cli("predict", SAMPLES_FOLDER / "low-orbit.txt", *options).err


def test_orbiters_world_from_a_new_snapshot_to_a_replayed_plan(cli, small_orbiter, tmp_path):
    file, plan = tmp_path / "low.txt", tmp_path / "plan.toml"
    world = ("--orbiter", small_orbiter / "Config", "--drag", "0.001")
    assert cli("new", "--mjd", "61420", "--altitude", "300km", "-o", file, *world).code == 0
    solved = cli("solve", file, "--window", "4d", "--j2", "-o", plan, *world[:2], "--json")
    assert solved.json["arrival"]["distance_m"] < 10

    replay = cli("predict", file, "--plan", plan, "--json").json
    assert replay["encounter"]["distance_m"] < 10
    assert replay["model"].endswith("degree 5, drag at 0.001 m2/kg; bodies Orbiter's series")
    for other in (("--drag", "0"), ("--bodies", "integrated")):
        assert (
            cli("predict", file, "--plan", plan, *other, "--json").json["encounter"]["distance_m"]
            > 1e3
        )

    (small_orbiter / "Config/Moon/Data/ELP82.dat").unlink()
    fallen = cli("predict", file, "--plan", plan, "--json")
    assert fallen.code == 0
    assert "ELP82.dat: It is missing. The bodies are integrated" in fallen.err
    assert fallen.json["notes"][0] in fallen.err


def test_a_scenario_takes_orbiters_bodies_or_analytic_ones(cli, small_orbiter, tmp_path):
    file = tmp_path / "old.scn"
    file.write_text(
        "BEGIN_ENVIRONMENT\nDate MJD 2500\nEND_ENVIRONMENT\nBEGIN_SHIPS\nA:ShuttlePB\n"
        "STATUS Orbiting Moon\nRPOS 1838000 0 0\nRVEL 0 0 1633\nEND\nEND_SHIPS\n"
    )
    real = cli("predict", file, "--range", "1d", "--json")
    assert "outside DE421, so the bodies come from analytic theories" in real.err
    own = cli("predict", file, "--range", "1d", "--orbiter", small_orbiter, "--json")
    assert own.json["model"].endswith("Orbiter's series")
    assert "DE421" not in own.err
    for result in (real, own):
        assert [warning["kind"] for warning in result.json["warnings"]] == ["proximity"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--orbiter", "nowhere"), "nowhere: There is no such folder"),
        (("--drag", "-1"), "Drag cannot be -1"),
        (("--bodies", "vsop"), "integrated"),
        (("--bodies", "jpl", "--orbiter", "."), "both choose the bodies"),
    ],
)
def test_a_bad_choice_of_world_is_refused(cli, options, words):
    result = cli("predict", SAMPLES_FOLDER / "manual.txt", *options)
    assert result.code == 2
    assert words in result.err
