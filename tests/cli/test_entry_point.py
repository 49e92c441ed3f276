"""What Windows does to any command: stray quotes, closed pipes and a missing runtime."""

import errno
import os
import subprocess
import sys
from unittest.mock import Mock

import pytest

from lagrange_tui.cli import visual_cpp
from lagrange_tui.cli.quoting import without_stray_quotes


@pytest.mark.parametrize(
    ("received", "meant"),
    [
        (['C:"'], ["C:/"]),
        ([r'--orbiter=C:\My Orbiter" --poll'], [r"--orbiter=C:\My Orbiter/", "--poll"]),
        # Typed as  "C:\a b\" --orbiter "C:\c d\" --poll
        (
            [r'C:\a b" --orbiter C:\c', 'd"', "--poll"],
            [r"C:\a b/", "--orbiter", r"C:\c d/", "--poll"],
        ),
        # Typed as  "C:\a b\" --ephemeris "my own de.bsp" --poll
        (
            [r'C:\a b" --ephemeris my', "own", "de.bsp --poll"],
            [r"C:\a b/", "--ephemeris", "my own de.bsp", "--poll"],
        ),
        (['12"', 'say "this"'], ['12"', 'say "this"']),
    ],
)
def test_stray_quotes(received, meant):
    assert without_stray_quotes(received) == [each.replace("/", os.sep) for each in meant]


def test_a_closed_pipe_ends_it_in_silence():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "lagrange_tui", "--help"]
    run = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (run.returncode, run.stderr) == (1, b"")


@pytest.fixture
def failing_command(monkeypatch):
    failure = OSError(errno.ENOENT, "Could not find/load shared object file")
    monkeypatch.setattr("lagrange_tui.cli.build_app", Mock(side_effect=failure))


def test_a_missing_runtime_is_named(cli, failing_command, monkeypatch):
    monkeypatch.setattr(visual_cpp, "_has_runtime", lambda: False)
    run = cli("predict")
    assert run.code == 1
    assert "Visual C++ runtime" in run.err
    assert "vc_redist.x64.exe" in run.err


def test_the_runtime_is_not_blamed_where_it_is_present(cli, failing_command):
    with pytest.raises(OSError, match="shared object"):
        cli("predict")
