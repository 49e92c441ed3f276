import io
import shutil

import pytest

from lagrange_tui.bridge import install
from lagrange_tui.flight.simulator.host import Setup, Simulator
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
