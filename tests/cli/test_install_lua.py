import io
import json
import re
import shutil

import pytest

from lagrange_tui.bridge import install
from lagrange_tui.flight.simulator.host import Setup, Simulator
from lagrange_tui.formats.reader import read_file
from lagrange_tui.shipped_files import LUA_FOLDER
from tests.flight.rig import sample

BURN = "Script/lagrange/burn.lua"


@pytest.fixture
def orbiter(tmp_path, cli):
    folder = tmp_path / "Orbiter 2016 é"
    folder.mkdir()
    (folder / "Orbiter.exe").touch()
    run = cli("install-lua", folder)
    assert (run.code, run.err) == (0, "")
    assert "run('lagrange')" in run.out
    assert f'lagrange-tui "{folder / "snapshots"}"' in run.out
    return folder


def test_what_it_installs_runs(orbiter):
    simulator = Simulator(sample(), orbiter / "snapshots", Setup(scripts=orbiter / "Script"))
    simulator.enter("run('lagrange') run('lagrange-snapshot')")
    assert len(list((orbiter / "snapshots").glob("*.txt"))) == 3


def test_an_edited_script_is_kept_unless_forced(orbiter, cli):
    (orbiter / BURN).write_text("-- mine")
    run = cli("install-lua", orbiter, "--json")
    assert (run.code, run.json["kept"], run.json["written"]) == (1, ["lagrange/burn.lua"], [])
    assert (orbiter / BURN).read_text() == "-- mine"
    assert cli("install-lua", orbiter, "--force").code == 0
    assert (orbiter / f"{BURN}.bak").read_text() == "-- mine"
    assert (orbiter / BURN).read_bytes() == (LUA_FOLDER / "lagrange/burn.lua").read_bytes()


@pytest.mark.parametrize(("answer", "is_kept"), [("y\n", False), ("\n", True)])
def test_on_a_terminal_it_asks(orbiter, cli, monkeypatch, answer, is_kept):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    (orbiter / BURN).write_text("-- mine")
    monkeypatch.setattr("sys.stdin", Terminal(answer))
    assert "has been edited" in cli("install-lua", orbiter).err
    assert ((orbiter / BURN).read_text() == "-- mine") == is_kept


def test_an_upgrade_replaces_old_scripts_and_keeps_the_settings(
    orbiter, cli, tmp_path, monkeypatch
):
    newer = shutil.copytree(LUA_FOLDER, tmp_path / "newer")
    (newer / "lagrange/burn.lua").write_text("-- newer")
    monkeypatch.setattr(install, "LUA_FOLDER", newer)
    (orbiter / BURN).write_bytes((orbiter / BURN).read_bytes().replace(b"\n", b"\r\n"))
    (orbiter / "Script/lagrange/settings.lua").write_text("-- mine")
    run = cli("install-lua", orbiter, "--json")
    assert (run.code, run.json["written"], run.json["backups"]) == (0, ["lagrange/burn.lua"], [])
    assert (orbiter / "Script/lagrange/settings.lua").read_text() == "-- mine"


def test_a_wrong_folder_is_named(tmp_path, cli):
    run = cli("install-lua", tmp_path / "absent")
    assert run.code == 2
    assert "no such folder" in run.err
    assert "Is it Orbiter's?" in cli("install-lua", tmp_path).err


def test_the_home_folder_of_no_user_is_no_folder(cli):
    assert "no such folder" in cli("install-lua", "~no-such-pilot/Orbiter").err


@pytest.mark.parametrize(
    ("name", "start"), [("1 Low orbit to EML1", "low-orbit"), ("2 Holding at EML1", "eml1")]
)
def test_each_scenario_starts_the_script_where_its_sample_is(orbiter, name, start):
    file = orbiter / "Scenarios" / "Lagrange" / f"{name}.scn"
    found, wanted = read_file(file).snapshot, sample(start)
    assert found.mjd == wanted.mjd
    assert (found.vessel.state - found.earth).array == pytest.approx(
        (wanted.vessel.state - wanted.earth).array, abs=1e-3
    )
    script = re.search(r"Script (\S+)\nEND_ENVIRONMENT", file.read_text())[1]
    assert (orbiter / "Script" / f"{script}.lua").is_file()


def test_a_scenario_is_the_pilots_to_edit_or_delete(orbiter, cli):
    edited, deleted = sorted((orbiter / "Scenarios" / "Lagrange").glob("*.scn"))
    edited.write_text("mine")
    deleted.unlink()
    assert not install.needs_installing(orbiter)
    run = cli("install-lua", orbiter, "--force", "--json")
    assert (run.code, run.json["scenarios_written"]) == (0, [f"Lagrange/{deleted.name}"])
    assert edited.read_text() == "mine"


def test_a_backslash_before_the_closing_quote(orbiter, cli):
    """Windows hands over "C:\\Orbiter 2024\\" --json as one argument, with the quote in it."""
    assert cli("install-lua", f'{orbiter}"').code == 0
    run = cli("install-lua", f'{orbiter}" --force --json')
    assert json.loads(run.out)["scripts"] == str(orbiter / "Script")


@pytest.mark.parametrize(
    ("setting", "folder"),
    [
        ("folder = 'my dumps' -- folder = \"old\"\n", "my dumps"),
        ('--[[\nfolder = "old", ]] folder="a--b/é",', "a--b/é"),
        (r'folder = "a\\b";', "a/b"),
        (r"folder = [[a\b]]", "a/b"),
        ("note = false", "snapshots"),
    ],
)
def test_it_names_the_folder_that_the_pilot_has_set(orbiter, cli, setting, folder):
    (orbiter / "Script/lagrange/settings.lua").write_text(f"return {{ {setting} }}", "utf-8")
    assert cli("install-lua", orbiter, "--json").json["snapshots"] == str(orbiter / folder)


@pytest.mark.parametrize(
    ("value", "advice"), [('"a" .. os.date()', "not plain text"), (r'"D:\new"', "Write /")]
)
def test_a_folder_that_cannot_be_told_is_not_guessed(orbiter, cli, value, advice):
    (orbiter / "Script/lagrange/settings.lua").write_text(f"return {{\nfolder = {value},\n}}")
    run = cli("install-lua", orbiter)
    assert run.code == 0
    assert "settings.lua, line 2" in run.err
    assert advice in run.err
