import io
import sys
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from lagrange_tui.bridge import orbiter_search
from lagrange_tui.bridge.install import needs_installing
from lagrange_tui.cli import console, start, windows_terminal


def make_orbiter(folder):
    (folder / "Modules" / "Server").mkdir(parents=True)
    for name in ("Orbiter_ng.exe", "Modules/Server/Orbiter.exe"):
        (folder / name).touch()
    return folder


@pytest.fixture
def orbiter(tmp_path):
    return make_orbiter(tmp_path / "disk" / "Vols d'été")


@pytest.fixture
def pilot(cli, tmp_path, monkeypatch):
    """Runs `start` with typed answers, on a machine whose one usual place is `games`."""
    monkeypatch.setattr(start, "_PROGRAM", tmp_path / "disk" / "unzipped" / "cli")
    monkeypatch.setattr(start, "is_old_console", lambda: False)
    monkeypatch.setattr(orbiter_search, "usual_places", lambda: [tmp_path / "games"])
    search = orbiter_search.orbiters_in
    monkeypatch.setattr(
        orbiter_search,
        "orbiters_in",
        lambda places: search(place for place in places if place.is_relative_to(tmp_path)),
    )

    def run(*answers, arguments=()):
        keyboard = io.StringIO("".join(f"{answer}\n" for answer in answers))
        keyboard.isatty = lambda: True
        monkeypatch.setattr("sys.stdin", keyboard)
        opened = Mock()
        monkeypatch.setattr(start, "console", Mock(wraps=console, command=opened))
        result = cli("start", *arguments)
        assert keyboard.read() == "", "a question was not asked"
        return SimpleNamespace(**vars(result), opened=opened.call_args)

    return run


def test_unzipped_inside_orbiter_it_asks_only_to_install_and_only_once(pilot, orbiter, monkeypatch):
    monkeypatch.setattr(start, "_PROGRAM", orbiter / "lagrange-tui" / "python" / "cli")
    first = pilot("", "")
    assert "Install the Lagrange scripts" in first.out
    assert "Launchpad" in first.out
    assert not needs_installing(orbiter)
    assert first.opened.args == pilot().opened.args == (orbiter / "snapshots",)


def test_it_asks_until_the_folder_is_orbiters_and_remembers_it(pilot, orbiter, tmp_path):
    dragged = f'"{orbiter / "Modules" / "Server" / "Orbiter.exe"}" '
    run = pilot(tmp_path / "nowhere", tmp_path, dragged, "n")
    assert "no such folder" in run.err
    assert "Orbiter is not there" in run.err
    assert not (orbiter / "Script").exists()
    assert run.opened.args == pilot("n").opened.args == (orbiter / "snapshots",)
    moved = orbiter.rename(orbiter.with_name("moved"))
    assert pilot(moved, "n").opened.args == (moved / "snapshots",)


@pytest.mark.parametrize(("answer", "chosen"), [("", 0), ("2", 1), ("3", 2)])
def test_it_lists_those_beside_it_and_in_the_usual_places(pilot, tmp_path, answer, chosen):
    names = ("disk/Orbiter 2016", "games/ORBITER", "games/orbiter-2024/Orbiter-x86")
    folders = [make_orbiter(tmp_path / name) for name in names]
    (tmp_path / "games" / "Orbiter manuals").mkdir()
    run = pilot(answer, "n")
    assert "manuals" not in run.out
    assert run.opened.args == (folders[chosen] / "snapshots",)


def test_without_orbiter_it_opens_the_console_alone(pilot):
    run = pilot("")
    assert (run.code, run.opened.args) == (0, ())


@pytest.mark.parametrize("record", ["", "[]", '{"folder": 7}', '{"folder": "\\u0000"}'])
def test_a_damaged_record_costs_one_question(pilot, orbiter, home, record):
    (home / "orbiter.json").write_text(record)
    assert pilot(orbiter, "n").opened.args == (orbiter / "snapshots",)


def test_the_configs_orbiter_needs_no_question(pilot, orbiter, home):
    (home / "config.toml").write_text(f'orbiter = "{orbiter.as_posix()}"', encoding="utf-8")
    assert pilot("n").opened.args == (orbiter / "snapshots",)


def test_it_offers_an_update_and_follows_the_scripts_folder(pilot, orbiter, tmp_path):
    pilot("y", "", arguments=[orbiter])
    (orbiter / "Script" / "lagrange" / "burn.lua").unlink()
    (orbiter / "Script" / "lagrange" / "settings.lua").write_text('return { folder = "a/b" }')
    run = pilot("y", "")
    assert "Update the Lagrange scripts" in run.out
    assert "Wrote 1 script " in run.out
    assert run.opened.args == (orbiter / "a" / "b",)


def test_a_wrong_folder_and_a_missing_terminal_are_named(pilot, cli, orbiter, tmp_path):
    assert "needs a terminal" in cli("start", orbiter).err
    run = pilot(arguments=[tmp_path])
    assert (run.code, run.opened) == (2, None)
    assert "Orbiter.exe" in run.err


@pytest.fixture
def terminal(pilot, monkeypatch):
    """Stands in for wt.exe, as seen from the old console."""
    monkeypatch.setattr(start, "is_old_console", lambda: True)
    monkeypatch.setattr(windows_terminal.shutil, "which", {"wt": "wt.exe"}.get)
    monkeypatch.setattr(windows_terminal.subprocess, "call", call := Mock(return_value=0))
    return call


def test_the_old_console_hands_over_to_windows_terminal(pilot, terminal, tmp_path):
    run = pilot(arguments=[make_orbiter(tmp_path / "a;b")])
    assert (run.code, run.opened) == (0, None)
    command = terminal.call_args.args[0]
    assert command[0] == "wt.exe"
    assert command[-6:-1] == [sys.executable, "-m", "lagrange_tui", "start", "--here"]
    assert command[-1].endswith(r"a\;b")


def test_once_there_it_stays(pilot, terminal):
    assert pilot("", arguments=["--here"]).opened.kwargs == {"ascii_markers": False}
    terminal.assert_not_called()


@pytest.mark.parametrize("failure", [[1, 1], OSError("The file cannot be accessed")])
def test_if_that_fails_it_plots_in_ascii_unless_told_not_to(pilot, terminal, home, failure):
    terminal.side_effect = failure
    assert pilot("").opened.kwargs == {"ascii_markers": True}
    (home / "config.toml").write_text('markers = "braille"')
    assert pilot("").opened.kwargs == {"ascii_markers": False}
