import json
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    max_examples=50,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def shared():
    """The folder of outside reference data beside the project."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "reference").is_dir():
        pytest.skip("needs the outside reference data in ../shared")
    return folder


@pytest.fixture
def small_orbiter(tmp_path):
    """A made-up Orbiter folder, which the test may change."""
    from tests.small_orbiter import make_orbiter

    return make_orbiter(tmp_path / "Orbiter")


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Keeps every test away from the user's own config and state."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("LAGRANGE_TUI_HOME", str(folder))
    return folder


@pytest.fixture
def cli(capsys):
    """Runs a command in this process, and returns its exit code, output and parsed JSON."""
    from lagrange_tui.cli import main

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        result = json.loads(out) if "--json" in arguments and out else None
        return SimpleNamespace(code=stop.value.code or 0, out=out, err=err, json=result)

    return run
