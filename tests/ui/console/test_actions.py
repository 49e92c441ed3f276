import re
from pathlib import Path

import pytest

from lagrange_tui.formats.config import config_path
from lagrange_tui.ui.orbits.dialog import OrbitDialog
from lagrange_tui.ui.places.actions import Action
from lagrange_tui.ui.shell.action_table import ActionTable, is_key, tab_class
from lagrange_tui.ui.shell.app import ConsoleApp
from lagrange_tui.ui.transfer.dialog import SolverDialog
from tests.ui.console.key_page import KEYS_PAGE, key_page

TABLE = ActionTable()
MFD_BUTTONS = """MOD TGT PMT FRM PRJ FOC RST ZM+ ZM- UP DN < > PRV NXT LCK CTR SCA ROT ARM MJD
PRO OUT PLC TDV ADJ ADM ++ -- ENT AA AB AH RNG ITR DT RCT HYS WT OPC DML DME DMO"""


def clashes(rows):
    owners = {}
    for row in rows:
        for spot in ((place, key) for place in row.scope for key in row.keys.split()):
            if owners.setdefault(spot, row.id) != row.id:
                yield spot, owners[spot], row.id


def test_no_two_actions_share_a_key_on_a_tab():
    assert list(clashes(TABLE.rows)) == []
    assert list(clashes([Action("plan.a", "x", "", ""), Action("plan.b", "y x", "", "")]))


def test_keys_work_on_any_layout_and_in_windows_terminal():
    for key in (key for row in TABLE.rows for key in row.keys.split()):
        assert is_key(key)
        assert not re.search(r"[][{}\\|~@#^`]|alt\+|ctrl\+shift|ctrl\+v|f11", key)


def test_every_action_has_something_to_run():
    owners = {"app": ConsoleApp} | {dialog.AREA: dialog for dialog in (SolverDialog, OrbitDialog)}
    for row in TABLE.rows:
        if not (row.run or row.on_tab):
            assert hasattr(owners.get(row.area) or tab_class(row.area), f"action_{row.name}")


def test_every_button_of_the_mfd_has_a_key():
    assert set(MFD_BUTTONS.split()) <= {row.button for row in TABLE.rows if row.keys}


def test_the_page_of_keys_is_true():
    assert Path(KEYS_PAGE).read_text("utf-8") == key_page(), (
        "run: python -m tests.ui.console.key_page"
    )


def test_a_remapped_key_is_taken_from_its_old_action_on_that_tab_only():
    table = ActionTable({"plan.arm": "p f5"})
    assert table.for_key("plan", "p").id == table.for_key("plan", "f5").id == "plan.arm"
    assert table.for_key("plan", "a") is None
    assert table.for_key("orbit", "p").id == "orbit.projection"
    assert not table.problems
    assert not list(clashes(table.rows))


@pytest.mark.parametrize(
    ("remapped", "message"),
    [
        ({"plan.amr": "p"}, "no action"),
        ({"plan.arm": "banana"}, "no key"),
        ({"autopilot.abort": "X"}, "text fields"),
        ({"plan.arm": "f9"}, "belongs to autopilot.abort"),
    ],
)
def test_a_bad_remapping_is_named_and_left_out(remapped, message):
    table = ActionTable(remapped)
    assert message in table.problems[0]
    assert [row.keys for row in table.rows] == [row.keys for row in TABLE.rows]


async def test_a_remapped_key_works_and_shows_in_the_footer_and_the_help(console):
    config_path().write_text('[keys]\norbit.rotate = "é"\n"no.such" = "x"', "utf-8")
    async with console(size=(160, 48)) as ui:
        await ui.press("r")
        assert not ui.session.view.is_rotating
        await ui.press("é")
        assert ui.session.view.is_rotating
        await ui.sees("é Rotate")
        await ui.sees("There is no action 'no.such'")
        await ui.press("?")
        await ui.until(lambda: re.search(r"é +ROT +Turn with", ui.text))


async def test_a_dialogs_keys_are_remapped_and_are_in_its_help_and_its_palette(console):
    config_path().write_text('[keys]\nchooser.period = "a"\nchooser.next = "j"', "utf-8")
    async with console(size=(80, 24)) as ui:
        await ui.press("H", "down", "j")
        await ui.sees("430,000 km")
        assert "←→ size · a period · v view · enter accept · ? help" in ui.text
        await ui.press("?")
        await ui.sees("Type the orbit's period")
        assert re.search(r"a +Type the orbit's period", ui.text)
        await ui.press("escape", ":", *"amplitude")
        await ui.sees("Orbit chooser: Type the orbit's amplitude")
        await ui.press("enter")
        await ui.sees("in kilometres")


async def test_the_palette_finds_a_button_and_goes_to_its_tab(console):
    async with console() as ui:
        await ui.press(":", *"hys")
        await ui.sees("(HYS)")
        await ui.press("enter")
        await ui.sees("Another encounter takes over")
        await ui.enter("2km")
        await ui.until(lambda: ui.session.settings.hysteresis_m == 2000)
        assert ui.app.tab_name == "s4i"
