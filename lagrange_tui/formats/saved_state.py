"""What the console remembers from one run to the next."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import tomlkit

from lagrange_tui.errors import InputError, require_known_version
from lagrange_tui.formats.plan_file import plan_from_table, plan_table
from lagrange_tui.formats.toml_text import read_toml
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.settings import Engine, Settings
from lagrange_tui.planning.drafts import Place, VesselKey
from lagrange_tui.planning.history import Draft
from lagrange_tui.planning.plan import Plan
from lagrange_tui.planning.record import BurnRecord, Ending, FlightRecord
from lagrange_tui.planning.targets import find_target
from lagrange_tui.storage import write_atomically

FORMAT = "lagrange-tui state"
VERSION = 2
LEAST_PLOT_COUNT, MOST_PLOT_COUNT = 10, 10_000
LONGEST_WAIT_S = 86_400.0


@dataclass(frozen=True)
class Preferences:
    """The settings that concern the console alone."""

    wait_s: float = 0.0
    """WT: the least time between predictions for new snapshots."""
    plot_count: int = 1000
    """OPC: the least number of points in a plotted path."""
    theme: str = ""
    ascii_markers: bool = False
    uses_orbiter: bool = True
    """Whether to predict in Orbiter's world, where the console finds one."""
    mfd_numbers: bool = False

    def __post_init__(self) -> None:
        if not 0 <= self.wait_s <= LONGEST_WAIT_S:
            raise InputError(f"The wait (WT) cannot be {self.wait_s:g} s.", fix="Give 0 s to 1 d.")
        if not LEAST_PLOT_COUNT <= self.plot_count <= MOST_PLOT_COUNT:
            raise InputError(
                f"The plot count (OPC) cannot be {self.plot_count:g}.",
                fix=f"Give {LEAST_PLOT_COUNT} to {MOST_PLOT_COUNT}.",
            )


@dataclass(frozen=True)
class SavedState:
    draft: Draft = field(default_factory=Draft)
    """The settings for a new vessel. Version 1 has its one plan here."""
    preferences: Preferences = field(default_factory=Preferences)
    vessels: Mapping[VesselKey, Draft] = field(default_factory=dict)
    record: FlightRecord = field(default_factory=FlightRecord)
    """Of the burns flown in Orbiter."""


def write_state(path: Path, state: SavedState) -> None:
    vessels = [
        {"name": key.name, "place": key.place.value, **_draft_table(draft)}
        for key, draft in state.vessels.items()
    ]
    flown = [vars(burn) | {"ending": burn.ending.value} for burn in state.record.burns]
    table = {"format": FORMAT, "version": VERSION, **_draft_table(state.draft)}
    lists = {key: rows for key, rows in {"vessel": vessels, "flown": flown}.items() if rows}
    write_atomically(path, tomlkit.dumps(table | {"console": vars(state.preferences)} | lists))


def _draft_table(draft: Draft) -> dict[str, Any]:
    settings = draft.settings
    return {
        "armed": draft.is_armed,
        "selected_burn": draft.selected,
        "settings": {
            "target": settings.target.name,
            "frame": settings.frame.value,
            "range_s": float(settings.range_s),
            "step_s": float(settings.step_s),
            "engine": settings.engine.value,
            "hysteresis_m": float(settings.hysteresis_m),
            "collar": [float(share) for share in settings.collar],
            **plan_table(Plan(forces=settings.forces)),
        },
        "plan": plan_table(draft.plan),
    }


def read_state(path: Path) -> SavedState:
    table = read_toml(path)
    try:
        if table["format"] != FORMAT:
            raise InputError("It is not a saved state.")
        require_known_version(float(table["version"]), VERSION, "a saved state")
        draft = _draft(table)
        vessels = {
            VesselKey(Place(entry["place"]), str(entry["name"])): _draft(entry)
            for entry in table.get("vessel", ())
        }
        record = FlightRecord(tuple(map(_burn_record, table.get("flown", ()))))
        console = table["console"]
        preferences = Preferences(
            float(console["wait_s"]),
            int(console["plot_count"]),
            str(console["theme"]),
            bool(console["ascii_markers"]),
            bool(console.get("uses_orbiter", True)),
            bool(console.get("mfd_numbers", False)),
        )
    except InputError as error:
        raise InputError(error.cause, fix=error.fix, file=path) from error
    except KeyError as error:
        raise InputError(f"It lacks {error}.", file=path) from error
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"It holds a wrong value: {error}.", file=path) from error
    return SavedState(draft, preferences, vessels, record)


def _draft(table: Mapping[str, Any]) -> Draft:
    settings, plan = _settings(table["settings"]), plan_from_table(table["plan"])
    return Draft(plan, settings, bool(table["armed"]), int(table["selected_burn"]))


def _burn_record(table: Mapping[str, Any]) -> BurnRecord:
    return BurnRecord(
        str(table["vessel"]),
        str(table["burn_id"]),
        float(table["lit_mjd"]),
        float(table["end_mjd"]),
        Ending(table["ending"]),
        float(table["gained_m_s"]),
        float(table["left_m_s"]),
    )


def _settings(table: Mapping[str, Any]) -> Settings:
    start, end = map(float, table["collar"])
    return Settings(
        find_target(str(table["target"])),
        Body(table["frame"]),
        float(table["range_s"]),
        float(table["step_s"]),
        Engine(table["engine"]),
        plan_from_table({"forces": table["forces"]}).forces or Forces(),
        float(table["hysteresis_m"]),
        (start, end),
    )


def set_aside(path: Path) -> Path:
    """Renames a damaged state file, never over an earlier one."""
    names = (path.with_name(f"{path.stem}.damaged-{n}{path.suffix}") for n in itertools.count(1))
    return path.rename(next(name for name in names if not name.exists()))
