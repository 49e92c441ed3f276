"""The user's config file: theme, markers, colours and keys. The console only ever reads it."""

import difflib
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import platformdirs

from lagrange_tui.errors import InputError, require_known_version
from lagrange_tui.formats.colors_cfg import read_colors
from lagrange_tui.formats.toml_text import read_toml
from lagrange_tui.storage import expand_home
from lagrange_tui.text import excerpt
from lagrange_tui.units import parse_number

VERSION = 1
HOME_VARIABLE = "LAGRANGE_TUI_HOME"
LINES = ("sun", "earth", "moon", "barycentre", "target", "live", "plan", "recorded")
TEXTS = ("text", "highlight", "warning")

COLORS_CFG = "Colors.cfg"
_CFG_NAMES = {"emb": "barycentre", "lp": "target", "veslive": "live", "vesplan": "plan"}
_CFG_NAMES |= {"def": "text", "hi": "highlight", "warn": "warning"}
_CHOICES = {"markers": ("braille", "ascii")} | {
    f"styles.{name}": ("solid", "dashed") for name in LINES
}
_TEXT_KEYS = (
    "theme",
    "colors_cfg",
    "ephemeris",
    "orbiter",
    *(f"colors.{name}" for name in LINES + TEXTS),
)


@dataclass(frozen=True)
class Config:
    """Only what the user has set."""

    theme: str | None = None
    ascii_markers: bool | None = None
    poll: bool = False
    ephemeris: Path | None = None
    colors: Mapping[str, str] = field(default_factory=dict)
    """By a name in `LINES` or `TEXTS`."""
    dashed: Mapping[str, bool] = field(default_factory=dict)
    keys: Mapping[str, str] = field(default_factory=dict)
    """By action id, with spaces between the keys."""
    problems: tuple[str, ...] = ()
    """What was left out, and why. One bad entry does not cost the others."""
    orbiter: Path | None = None
    drag_m2_kg: float | None = None
    """Only the command line sets it."""


def config_path() -> Path:
    folder = os.environ.get(HOME_VARIABLE) or platformdirs.user_config_dir("lagrange-tui", False)
    return Path(folder) / "config.toml"


def state_path() -> Path:
    folder = os.environ.get(HOME_VARIABLE) or platformdirs.user_state_dir("lagrange-tui", False)
    return Path(folder) / "state.toml"


def log_folder() -> Path:
    return state_path().with_name("flight-logs")


def read_config(path: Path, watched: Path | None = None) -> Config:
    """With Lagrange MFD's Colors.cfg beneath it: the one named, else beside it or in `watched`."""
    problems: list[str] = []
    entries = _read_entries(path, problems)

    def section(name: str) -> dict[str, str]:
        found = (key for key in entries if key.startswith(f"{name}."))
        return {key.partition(".")[2]: entries[key] for key in found}

    def file_at(key: str) -> Path | None:
        return path.parent / expand_home(entries[key]) if key in entries else None

    places = (folder / COLORS_CFG for folder in (path.parent, watched) if folder)
    colors_cfg = file_at("colors_cfg") or next(filter(os.path.isfile, places), None)
    colors, dashed = _read_colors_cfg(colors_cfg, problems) if colors_cfg else ({}, {})
    return Config(
        entries.get("theme"),
        entries["markers"] == "ascii" if "markers" in entries else None,
        entries.get("poll") == "true",
        file_at("ephemeris"),
        colors | section("colors"),
        dashed | {name: style == "dashed" for name, style in section("styles").items()},
        section("keys"),
        tuple(problems),
        file_at("orbiter"),
    )


def _read_entries(path: Path, problems: list[str]) -> dict[str, str]:
    try:
        table = read_toml(path) if os.path.exists(path) else {}  # noqa: PTH110
    except InputError as error:
        problems.append(str(error))
        return {}
    entries = {}
    for key, value in _flattened(table):
        try:
            entries[key] = _checked(key, value)
        except InputError as error:
            problems.append(f"{path}: {error}")
    return entries


def _flattened(table: Mapping[str, object]) -> Iterator[tuple[str, object]]:
    """So that plan.arm means the same with quotes as without."""
    waiting = [(key.strip().lower(), value) for key, value in table.items()]
    for key, value in waiting:
        if isinstance(value, Mapping):
            waiting += [(f"{key}.{name.strip().lower()}", inner) for name, inner in value.items()]
        else:
            yield key.replace("colours", "colors"), value


def _checked(key: str, value: object) -> str:
    def refusal(wanted: str) -> InputError:
        return InputError(f"{key} cannot be {excerpt(str(value))}.", fix=f"Give {wanted}.")

    if key == "version":
        require_known_version(parse_number(str(value), "version"), VERSION, "a config")
    elif key == "poll":
        if not isinstance(value, bool):
            raise refusal("true or false")
        return str(value).lower()
    elif key.startswith("keys."):
        keys = value if isinstance(value, list) else [value]
        if not all(isinstance(each, str) for each in keys):
            raise refusal('keys in quotes, such as "x" or "f5 ctrl+r"')
        names = " ".join(map(str, keys)).split()
        return " ".join(name if len(name) == 1 else name.lower() for name in names)
    elif key in _CHOICES:
        if str(value).strip().lower() not in _CHOICES[key]:
            raise refusal(" or ".join(f'"{choice}"' for choice in _CHOICES[key]))
        return str(value).strip().lower()
    elif key not in _TEXT_KEYS:
        close = difflib.get_close_matches(key, [*_TEXT_KEYS, *_CHOICES, "poll"], 1)
        fix = f"Did you mean {close[0]}?" if close else "See docs/config.md."
        raise InputError(f"There is no setting {excerpt(key)}.", fix=fix)
    elif not (isinstance(value, str) and value.strip().isprintable()):
        raise refusal("text in quotes")
    return str(value).strip()


def _read_colors_cfg(path: Path, problems: list[str]) -> tuple[dict[str, str], dict[str, bool]]:
    try:
        found = read_colors(path)
    except InputError as error:
        problems.append(str(error))
        return {}, {}
    problems += found.notes
    rgbs = {item: style.rgb for item, style in found.lines.items()} | dict(found.text)
    return (
        {_CFG_NAMES.get(item, item): "#" + bytes(rgb).hex() for item, rgb in rgbs.items()},
        {_CFG_NAMES.get(item, item): style.is_dashed for item, style in found.lines.items()},
    )
