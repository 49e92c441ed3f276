"""Plans, as TOML that a pilot can read and edit."""

import difflib
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any, cast

from lagrange_tui.errors import InputError, require_known_version
from lagrange_tui.formats.dates import require_mjd
from lagrange_tui.formats.toml_text import MOST_TOML_BYTES, parse_toml
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.forces import Bodies, Forces
from lagrange_tui.physics.timescales import format_date
from lagrange_tui.planning.orbits.target import without_start_day
from lagrange_tui.planning.plan import Plan, Waypoint
from lagrange_tui.storage import write_atomically
from lagrange_tui.text import excerpt, line_at, printable, read_text
from lagrange_tui.units import parse_number

FORMAT = "lagrange-tui plan"
VERSION = 2
MOST_BURNS = 1000

_COMPONENTS = ("prograde_m_s", "outward_m_s", "plane_m_s")
_PLAN_KEYS = ("format", "version", "target", "arrival_mjd", "waypoints", "forces", "burn")
_FORCE_KEYS = ("planets", "j2", "srp_m2_kg", "ephemeris", "orbiter", "drag_m2_kg", "bodies")
_BURN_KEYS = ("mjd", *_COMPONENTS, "frame", "id")
_BURN_ID = re.compile(r"[A-Za-z0-9.-]{1,40}")  # it goes into commands for the scripts


def read_plan(path: Path) -> Plan:
    text = read_text(path, MOST_TOML_BYTES)
    if FORMAT not in text.lower() and "[[burn" not in text.lower():
        raise InputError(
            "It is not a plan.",
            fix="Save one from the Plan tab, or with `lagrange-tui solve --output`.",
            file=path,
        )
    return plan_from_table(parse_toml(text, path), path, text)


def write_plan(path: Path, plan: Plan) -> None:
    import tomlkit

    document = tomlkit.document()
    document.add(tomlkit.comment(f"Total dV {plan.total_dv_m_s:.3f} m/s. Times are MJD (TDB)."))
    document.update({"format": FORMAT, "version": VERSION} | plan_table(plan))
    if plan.waypoints:
        document["waypoints"].multiline(True)
    for table, burn in zip(document.get("burn", ()), plan.burns, strict=True):
        table["mjd"].comment(f"{format_date(burn.mjd)}, {burn.total_m_s:.3f} m/s")
    write_atomically(path, tomlkit.dumps(document))


def plan_table(plan: Plan) -> dict[str, Any]:
    """Plain values, fit for TOML or JSON."""
    forces = plan.forces and {
        "planets": plan.forces.planets,
        "j2": plan.forces.j2,
        "srp_m2_kg": float(plan.forces.srp_m2_kg),
        "ephemeris": plan.forces.ephemeris and str(plan.forces.ephemeris.absolute()),
        "orbiter": plan.forces.orbiter and str(plan.forces.orbiter.absolute()),
        "drag_m2_kg": None if plan.forces.drag_m2_kg is None else float(plan.forces.drag_m2_kg),
        "bodies": None if plan.forces.bodies is Bodies.INTEGRATED else plan.forces.bodies.value,
    }
    burns = [
        dict(zip(_BURN_KEYS, (*map(float, (b.mjd, *b.dv_m_s)), b.frame.value, b.id), strict=True))
        for b in plan.burns
    ]
    table = {
        "target": plan.target,
        "arrival_mjd": None if plan.arrival_mjd is None else float(plan.arrival_mjd),
        "waypoints": [[point.mjd, *point.state] for point in plan.waypoints] or None,
        "forces": forces and _without_none(forces),
        "burn": burns or None,
    }
    return _without_none(table)


def plan_from_table(table: object, file: Path | None = None, text: str = "") -> Plan:
    """The inverse of `plan_table`. With the file's `text`, messages name the line."""
    plan = _Table(table, "The plan", file, text)
    with plan.blaming("version"):
        require_known_version(plan.number("version"), VERSION, "a plan")
    plan.allow_only(_PLAN_KEYS)
    burns = plan.values.get("burn", [])
    burns = burns if isinstance(burns, list) else [burns]
    if len(burns) > MOST_BURNS:
        raise InputError(f"A plan is limited to {MOST_BURNS:,} burns.", file=file)
    starts = [match.start() for match in re.finditer(r"(?i)\[burn\]", text)] + [0] * len(burns)
    forces = plan.values.get("forces")
    return Plan(
        tuple(
            _burn(_Table(burn, f"Burn {index + 1}", file, text, starts[index]))
            for index, burn in enumerate(burns)
        ),
        without_start_day(plan.text_value("target") or "") or None,
        plan.mjd("arrival_mjd"),
        None if forces is None else _forces(_Table(forces, "[forces]", file, text)),
        _waypoints(plan),
    )


def _waypoints(plan: "_Table") -> tuple[Waypoint, ...]:
    def is_waypoint(row: object) -> bool:
        is_row = isinstance(row, list) and len(row) == 7
        return is_row and all(
            type(n) in (int, float) and abs(n) < 1e15 for n in cast(list[float], row)
        )

    rows = plan.values.get("waypoints", [])
    is_table = isinstance(rows, list) and len(rows) <= MOST_BURNS and all(map(is_waypoint, rows))
    if not is_table or any(first[0] > second[0] for first, second in pairwise(rows)):
        cause = "The waypoints must be rows of an MJD and six numbers, in time order."
        raise plan.error("waypoints", cause, "Delete them: the plan flies without.")
    return tuple(Waypoint(float(row[0]), tuple(map(float, row[1:]))) for row in rows)


def _without_none(values: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _burn(table: "_Table") -> Burn:
    table.allow_only(_BURN_KEYS)
    mjd, frame = table.mjd("mjd"), (table.text_value("frame") or Body.EARTH).lower()
    if mjd is None:
        raise table.error("", f"{table.name} has no mjd.", "Add a line such as: mjd = 51987.5")
    if frame not in list(Body):
        raise table.error("frame", f"There is no frame {excerpt(frame)}.", _choose_from(list(Body)))
    prograde, outward, plane = (table.number(key) or 0.0 for key in _COMPONENTS)
    burn_id = table.text_value("id") or ""
    if burn_id and not _BURN_ID.fullmatch(burn_id):
        fix = "Delete the line, or give up to 40 letters and digits."
        raise table.error("id", f"A burn's id cannot be {excerpt(burn_id)}.", fix)
    with table.blaming(""):
        return Burn(mjd, prograde, outward, plane, Body(frame), burn_id)


def _forces(table: "_Table") -> Forces:
    table.allow_only(_FORCE_KEYS)
    values: dict[str, Any] = {
        "planets": bool(table.flag("planets")),
        "j2": table.flag("j2"),
        "srp_m2_kg": table.number("srp_m2_kg") or 0.0,
        "ephemeris": table.path("ephemeris"),
        "orbiter": table.path("orbiter"),
        "drag_m2_kg": table.number("drag_m2_kg"),
        "bodies": table.text_value("bodies") or Bodies.INTEGRATED,
    }
    forces = Forces()
    for key, value in values.items():
        with table.blaming(key):
            forces = replace(forces, **{key: value})
    return forces


def _choose_from(names: "list[Body] | tuple[str, ...]") -> str:
    return f"Choose from: {', '.join(names)}."


class _Table:
    """Typed access to one TOML table, whose keys may be in any case."""

    def __init__(
        self, values: object, name: str, file: Path | None, text: str, start: int = 0
    ) -> None:
        self.name, self.file, self.text, self.start = name, file, text, start
        if not isinstance(values, Mapping):
            raise InputError(f"{name} must be a table of keys and values.", file=file)
        self.values = {str(key).lower(): value for key, value in values.items()}
        if len(self.values) < len(values):
            raise self.error("", f"{name} has a key twice, in different cases.", "Keep one.")

    def allow_only(self, keys: tuple[str, ...]) -> None:
        """A mistyped key must not pass for a component left at zero."""
        for key in self.values:
            if key not in keys:
                close = difflib.get_close_matches(key, keys, 1)
                fix = f"Did you mean {close[0]}?" if close else _choose_from(keys)
                raise self.error(key, f"{self.name} has an unknown key, {excerpt(key)}.", fix)

    def number(self, key: str) -> float | None:
        value = self.values.get(key)
        if value is None:
            return None
        if isinstance(value, str):
            with self.blaming(key):
                return parse_number(value, key)
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        if not (is_number and abs(value) < 1e300 and math.isfinite(value)):
            raise self._wrong(key, "a finite number")
        return float(value)

    def mjd(self, key: str) -> float | None:
        if (mjd := self.number(key)) is not None:
            with self.blaming(key):
                require_mjd(mjd, key)
        return mjd

    def flag(self, key: str) -> bool | None:
        value = self.values.get(key)
        if value not in (None, True, False):
            raise self._wrong(key, "true or false")
        return None if value is None else bool(value)

    def text_value(self, key: str) -> str | None:
        value = self.values.get(key)
        if value is not None and not (isinstance(value, str) and value == printable(value)):
            raise self._wrong(key, "text in quotes")
        return (value and value.strip()) or None

    def path(self, key: str) -> Path | None:
        """From the file's own folder."""
        name = self.text_value(key)
        return (self.file.parent if self.file else Path()) / name if name else None

    @contextmanager
    def blaming(self, key: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise self.error(key, error.cause, error.fix) from error

    def error(self, key: str, cause: str, fix: str) -> InputError:
        pattern = re.compile(rf"(?im)^[ \t\[\"]*{re.escape(key)}\b")
        found = pattern.search(self.text, self.start) if key else None
        line = line_at(self.text, found.start() if found else self.start) if self.text else None
        return InputError(cause, fix=fix, file=self.file, line=line)

    def _wrong(self, key: str, kind: str) -> InputError:
        return self.error(
            key, f"{key} cannot be {excerpt(str(self.values[key]))}.", f"Give {kind}."
        )
