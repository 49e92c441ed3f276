"""Gathers the public API. Import its names from `lagrange_tui`."""

from os import PathLike
from pathlib import Path

from lagrange_tui.errors import InputError as InputError
from lagrange_tui.errors import LagrangeError as LagrangeError
from lagrange_tui.errors import NoResultError as NoResultError
from lagrange_tui.formats import plan_file, reader
from lagrange_tui.physics.bodies import Body as Body
from lagrange_tui.physics.burns import Burn as Burn
from lagrange_tui.physics.forces import Forces as Forces
from lagrange_tui.physics.prediction import predict as predict
from lagrange_tui.physics.settings import Engine as Engine
from lagrange_tui.physics.settings import Settings as Settings
from lagrange_tui.physics.snapshot import Snapshot as Snapshot
from lagrange_tui.physics.snapshot import State as State
from lagrange_tui.planning.launch_windows import find_windows as find_windows
from lagrange_tui.planning.plan import Plan as Plan
from lagrange_tui.planning.targets import find_target as find_target
from lagrange_tui.planning.transfers import Limits as Limits
from lagrange_tui.planning.transfers import solve as solve


def read_snapshot(
    path: str | PathLike[str],
    *,
    vessel: str | None = None,
    at_mjd: float | None = None,
    orbiter: str | PathLike[str] | None = None,
) -> Snapshot:
    """From any file that the console reads. `at_mjd` picks the time in a table.

    A scenario takes its bodies from the Orbiter in the folder `orbiter`, if that is given.
    """
    folder = None if orbiter is None else Path(orbiter)
    return reader.read_file(Path(path), vessel=vessel, at_mjd=at_mjd, orbiter=folder).snapshot


def read_plan(path: str | PathLike[str]) -> Plan:
    return plan_file.read_plan(Path(path))


def write_plan(path: str | PathLike[str], plan: Plan) -> None:
    plan_file.write_plan(Path(path), plan)
