import re

import pytest

from lagrange_tui.shipped_files import SAMPLES_FOLDER

L1_HALO = ("halo", "--point", "eml1", "--family", "Halo-North")


def test_a_jpl_orbit_by_its_period(cli):
    result = cli(
        "halo", "--point", "EML2", "--family", "halo-south", "--period-tu", "1.4799795545729917",
        "--mass-ratio", "1.215058560962404e-02", "--json",
    ).json  # fmt: skip
    state = [1.0196625817475922, 0, -0.18041918731575562, 0, -0.098059824670690757, 0]
    assert result["state"] == pytest.approx(state, abs=1e-10)
    assert result["period"] == pytest.approx(1.4799795545729917, abs=1e-12)
    assert result["jacobi"] == pytest.approx(3.04890858931598, abs=1e-10)
    assert result["stability"] == pytest.approx(1.25535328218046, rel=1e-6)
    assert result["target"] is None


def test_several_members_are_told_and_can_be_chosen(cli):
    first = cli(*L1_HALO, "--period", "12d", "--json")
    second = cli(*L1_HALO, "--period", "288h", "--member", "2", "--json")
    assert "2 orbits fit" in first.err
    assert not second.err
    amplitudes_m = [member["amplitude_m"] for member in first.json["members"]]
    assert amplitudes_m == [first.json["amplitude_m"], second.json["amplitude_m"]]
    assert amplitudes_m[0] < amplitudes_m[1]
    assert cli("halo", second.json["target"], "--json").json["state"] == second.json["state"]
    assert "54,003 km" in cli(*L1_HALO, "--period", "12d").out


def test_the_table_of_a_named_orbit(cli):
    out = cli("halo", "nrho").out
    for text in ("6.562 d", "3.04649", "1.323", "1,512 km above the Moon", "--target NRHO"):
        assert text in out


def test_a_family_is_listed_and_has_a_usual_size(cli):
    members = cli(*L1_HALO, "--list", "--json").json["members"]
    assert len(members) > 25
    assert members[5]["target"] in cli(*L1_HALO, "--list").out
    usual = cli("halo", "--family", "dro", "--json")
    assert usual.json["target"] == "DRO-65000km"
    assert "No size was given" in usual.err


def test_a_size_outside_the_family_is_no_result(cli):
    result = cli(*L1_HALO, "--amplitude", "200000km")
    assert (result.code, result.out) == (1, "")
    assert "runs from 6 km to 95,9" in result.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("halo",), "No orbit was chosen"),
        (("halo", "Gateway"), "no orbit named 'Gateway'"),
        (("halo", "NRHO", "--period", "7d"), "not both"),
        (("halo", "--family", "lyapunov"), "--point is missing"),
        (("halo", "--family", "lyapunov", "--point", "EML4"), "--point cannot be 'EML4'"),
        (("halo", "--family", "axial", "--point", "EML1"), "no family named 'axial'"),
        (("halo", "--family", "dro", "--point", "SEL1"), "round the Moon"),
        ((*L1_HALO, "--period", "12d", "--amplitude", "1km"), "cannot go together"),
        ((*L1_HALO, "--period", "12d", "--member", "3"), "Give 1 to 2"),
        ((*L1_HALO, "--period-tu", "nan"), "--period-tu cannot be"),
        ((*L1_HALO, "--amplitude", "-5km"), "above zero"),
        ((*L1_HALO, "--mass-ratio", "81"), "mass ratio cannot be 81"),
    ],
)
def test_bad_input_is_explained(cli, arguments, message):
    result = cli(*arguments)
    assert result.code == 2
    assert message in result.err


def test_a_vessel_put_on_an_orbit_stays_on_it(cli, tmp_path):
    file = tmp_path / "on.txt"
    assert cli("new", "--mjd", "61400", "--at-point", "soho", "--output", file).code == 0
    result = cli("predict", file, "--target", "SOHO", "--range", "30d", "--json").json
    assert result["now"]["offset_m"] == pytest.approx([0, 0, 0], abs=1.0)
    assert result["encounter"]["speed_m_s"] < 1e-3


def test_a_plan_for_an_orbit_named_with_a_day_still_opens(cli, tmp_path):
    start, plan = SAMPLES_FOLDER / "low-orbit.txt", tmp_path / "plan.toml"
    limits = ("--window", "1d", "--longest", "6d", "--no-flyby")
    cli("solve", start, "--target", "DRO-22d@0", *limits, "--output", plan)
    text, renamed = re.subn(r'"DRO-22d(@0)?"', '"DRO-22d~61400"', plan.read_text())
    assert renamed == 1
    plan.write_text(text)
    replay = ("--plan", plan, "--engine", "adaptive", "--range", "8d", "--json")
    predicted = cli("predict", start, *replay).json
    assert predicted["target"] == "DRO-22d"
    assert predicted["encounter"]["distance_m"] < 100
