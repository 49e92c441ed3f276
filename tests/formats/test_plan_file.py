import tomllib
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lagrange_tui.errors import InputError
from lagrange_tui.formats.plan_file import plan_from_table, plan_table, read_plan, write_plan
from lagrange_tui.formats.toml_text import parse_toml
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.forces import Forces
from lagrange_tui.planning.plan import Plan

TYPED = """\
format = "lagrange-tui plan"
version = 1
target = "EML2"
[forces]
planets = true
[[burn]]
mjd = 51987.5
prograde_m_s = 3083.25
[[burn]]
mjd = 51990
plane_m_s = -0.5
frame = "moon"
"""
PLAN = Plan(
    (Burn(51987.5, 3083.25), Burn(51990, 0, 0, -0.5, Body.MOON)), "EML2", None, Forces(planets=True)
)
SPEEDS = st.floats(-1e5, 1e5)
PLANS = st.builds(
    Plan,
    st.lists(
        st.builds(Burn, st.floats(0, 1e5), SPEEDS, SPEEDS, SPEEDS, st.sampled_from(Body)),
        max_size=3,
    ).map(tuple),
    st.sampled_from([None, "SEL2", 'vessel:[bold]="Zoë" \\ #1']),
    st.none() | st.floats(0, 1e5),
    st.none() | st.builds(Forces, st.booleans(), st.none() | st.booleans(), st.floats(0, 1)),
)


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "plan.toml").write_bytes(text.encode(encoding))
    return read_plan(tmp_path / "plan.toml")


@given(PLANS)
def test_a_plan_reads_back_exactly(tmp_path, plan):
    write_plan(tmp_path / "plan.toml", plan)
    assert read_plan(tmp_path / "plan.toml") == plan == plan_from_table(plan_table(plan))
    assert tomllib.loads((tmp_path / "plan.toml").read_text(encoding="utf-8"))["version"] == 2


@pytest.mark.parametrize(
    "text",
    [
        TYPED.replace("\n", "\r\n"),
        TYPED.replace(".", ","),
        TYPED.replace("= -", "=\xa0−"),
        TYPED.replace('= "', "= “").replace('"\n', "”\n"),
        TYPED.upper(),
        TYPED.replace("3083.25", "3.08325D+3").replace("-0.5", "-.5"),
        TYPED.replace("3083.25", '"3083.25"'),
    ],
    ids=["CRLF", "decimal commas", "minus", "curly quotes", "upper case", "Fortran", "quoted"],
)
def test_as_people_save_it(tmp_path, text):
    assert read(tmp_path, text, "utf-16") == PLAN


def test_a_windows_path_needs_no_escapes():
    assert parse_toml(r'folder = "C:\Orbiter\Script"', "file") == {"folder": r"C:\Orbiter\Script"}


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("version = 1", "version = 3\nnew = 1", "line 2: .*version 3"),
        ("[[burn]]", '[[burn]]\nid = "a b"', "id cannot be"),
        ("plane_m_s", "plane", "line 11: Burn 2 .*Did you mean plane_m_s"),
        ("3083.25", "3,083", "line 8: .*ambiguous"),
        ("-0.5", "nan", "line 11: .*finite"),
        ("-0.5", "2e9", "line 9: .*limit"),
        ("mjd = 51990\n", "", "line 9: Burn 2 has no mjd"),
        ("51990", "2451990.5", "line 10: .*Julian Date"),
        ('"moon"', '"mars"', "line 12: There is no frame"),
        ('"moon"', '"moon', "line 12: "),
        ("true", '"no"', "line 5: .*true or false"),
        (TYPED, "-- MJD", "not a plan"),
    ],
)
def test_mistakes_are_named(tmp_path, old, new, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, TYPED.replace(old, new))


@given(st.integers(0, len(TYPED)), st.integers(0, 12), st.text('[]{}"=.,#\n 19e-', max_size=6))
def test_a_damaged_plan_is_read_or_refused(tmp_path, start, length, damage):
    try:
        plan = read(tmp_path, TYPED[:start] + damage + TYPED[start + length :])
    except InputError as error:
        blamed = error.file
    else:
        blamed = None
        assert plan_from_table(plan_table(plan)) == plan
    assert blamed in (None, tmp_path / "plan.toml")


def test_a_burn_keeps_its_id_through_edits_and_files(tmp_path):
    first = read(tmp_path, TYPED).burns[0]
    assert first.id == read(tmp_path, TYPED).burns[0].id  # version 1 has none
    moved = replace(first, mjd=51988.0, plane_m_s=4.0)
    write_plan(tmp_path / "plan.toml", Plan((moved, moved)))
    original, copy = read_plan(tmp_path / "plan.toml").burns
    assert original.id == first.id != copy.id
