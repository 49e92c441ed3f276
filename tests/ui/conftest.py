import time
from types import SimpleNamespace

import pytest

from lagrange_tui.flight.simulator import pacing
from tests.ui.driver import PATIENCE_S, open_console


@pytest.fixture
def folder(tmp_path):
    """The watched folder. It starts empty."""
    path = tmp_path / "snapshots"
    path.mkdir()
    return path


@pytest.fixture
def console(folder, monkeypatch):
    """`async with console(size=(80, 24)) as ui:` gives a `Driver` once there is a prediction."""
    for name in ("_MESSAGE_SHOWN_S", "_ERROR_SHOWN_S"):  # or a busy machine could miss one
        monkeypatch.setattr(f"lagrange_tui.ui.shell.app.{name}", PATIENCE_S)
    return lambda **options: open_console(folder, **options)


@pytest.fixture
def hurried(monkeypatch):
    """Runs the simulator's frames several times as fast as the wall clock."""
    clock = SimpleNamespace(
        perf_counter=lambda: 6 * time.perf_counter(), sleep=lambda seconds: time.sleep(seconds / 6)
    )
    monkeypatch.setattr(pacing, "time", clock)
