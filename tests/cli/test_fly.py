import math

import pytest

from lagrange_tui.formats.plan_file import write_plan
from lagrange_tui.physics.burns import Burn
from lagrange_tui.planning.plan import Plan
from lagrange_tui.shipped_files import SAMPLES_FOLDER

MANUAL, AT_EML1 = SAMPLES_FOLDER / "manual.txt", SAMPLES_FOLDER / "eml1.txt"


def plan_file(folder, *burn):
    write_plan(path := folder / "plan.toml", Plan((Burn(*burn),)))
    return path


def test_a_hold_in_orbiters_world_is_dearer_for_a_planner_that_does_not_know_it(
    cli, shared, tmp_path
):
    start, world = tmp_path / "start.txt", ("--orbiter", shared / "orbiter" / "folder")
    cli("new", "--mjd", 61_400, "--at-point", "EML1", *world, "--output", start)
    flight = ("fly", start, *world, "--hold", "20d", "--json")
    aware, blind = (cli(*flight, *more).json["hold"] for more in ((), ("--three-body-planner",)))
    assert aware["dv_m_s"] < 2.0 * 20 / 365
    assert blind["dv_m_s"] > 3 * aware["dv_m_s"]


def test_it_solves_flies_and_holds(cli):
    run = cli("fly", MANUAL, "--target", "eml1", "--window", "1d", "--hold", "2d", "--json")
    assert run.code == 0
    assert "full Delta-glider" in run.err
    result = run.json
    assert set(result["burns"][0]) == {"mjd", "dv_m_s", "error_m_s"}
    assert result["total_dv_m_s"] == pytest.approx(sum(b["dv_m_s"] for b in result["burns"]))
    # Independent two-burn solutions: the best over a month, and the best within this one day.
    assert 0.99 * 3795.5 < result["total_dv_m_s"] < 3935.4
    assert result["arrival"]["distance_m"] < 1000
    assert result["arrival"]["speed_m_s"] < 0.05
    assert result["hold"]["days"] == 2
    assert 0 < result["hold"]["max_distance_m"] < 10e3
    by_rocket_equation = 24_500 * -math.expm1(-result["total_dv_m_s"] / 40_000)
    assert result["fuel_kg"] == pytest.approx(by_rocket_equation, abs=30)


def test_at_the_target_it_only_holds_and_the_seed_repeats(cli):
    arguments = ("fly", AT_EML1, "--hold", "2d", "--position-error", "1km", "--json", "--seed")
    first, again, other = (cli(*arguments, seed).json for seed in (1, 1, 2))
    assert first == again != other
    assert (first["burns"], first["total_dv_m_s"]) == ([], 0)
    assert first["hold"]["dv_m_s"] > 0


def test_a_plan_made_by_hand_is_flown_as_it_is(cli, tmp_path):
    plan = plan_file(tmp_path, 51987.26, 100.0)
    run = cli("fly", MANUAL, "--plan", plan, "--craft", "tug")
    assert run.code == 0
    assert "Tug to Earth-Moon L1" in run.out
    assert "51987.260000   100.0" in run.out
    assert "too far" in run.err
    assert cli("fly", MANUAL, "--plan", plan, "--hold", "1d").code == 1


@pytest.mark.parametrize(
    ("burn", "code", "words"),
    [
        ((51987.3, 40_000.0), 1, "the fuel gives"),
        ((51987.2503, 3000.0), 1, "too late"),
        ((51980.0, 10.0), 2, "before the snapshot"),
    ],
)
def test_a_plan_that_cannot_be_flown_says_why(cli, tmp_path, burn, code, words):
    run = cli("fly", MANUAL, "--plan", plan_file(tmp_path, *burn), "--json")
    assert (run.code, run.out) == (code, "")
    assert words in run.err


@pytest.mark.parametrize(
    "option",
    [("--hold", "-1d"), ("--hold", "11y"), ("--craft", "yacht"), ("--velocity-error", "1km")],
)
def test_a_bad_option_is_named(cli, option):
    run = cli("fly", AT_EML1, *option)
    assert run.code == 2
    assert option[1] in run.err


def test_burns_that_overlap_are_refused_by_name(cli, tmp_path):
    burns = "".join(f"[[burn]]\nmjd = 61400.01\nprograde_m_s = {dv}\n" for dv in (30, 50))
    (tmp_path / "plan.toml").write_text(burns)
    run = cli("fly", SAMPLES_FOLDER / "low-orbit.txt", "--plan", tmp_path / "plan.toml")
    assert run.code == 2
    assert "30.0 and 50.0 m/s overlap" in run.err


def test_a_plan_whose_first_burn_is_past_is_flown_from_there(cli, tmp_path):
    burns = "".join(f"[[burn]]\nmjd = {mjd}\nprograde_m_s = 5\n" for mjd in (61399.9, 61400.003))
    (tmp_path / "plan.toml").write_text(burns)
    run = cli("fly", SAMPLES_FOLDER / "low-orbit.txt", "--plan", tmp_path / "plan.toml", "--json")
    assert [burn["mjd"] for burn in run.json["burns"]] == [61400.003]


def test_the_log_of_a_flight_is_written_when_asked_for(cli, tmp_path):
    log = tmp_path / "flight.log"
    assert cli("fly", SAMPLES_FOLDER / "eml1.txt", "--hold", "1d", "--log", log).code == 0
    assert "Holding at Earth-Moon L1" in log.read_text()
