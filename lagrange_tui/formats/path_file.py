"""A parsed file of paths, from which the user chooses an object and a time."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from lagrange_tui.errors import InputError, blaming
from lagrange_tui.formats.plausibility import landing_of, why_unusable
from lagrange_tui.formats.reading import File, Reading, Sections, find_vessel
from lagrange_tui.formats.recorded_path import RecordedPath
from lagrange_tui.physics.ephemeris.jpl import notes_on, snapshot_at
from lagrange_tui.physics.snapshot import State
from lagrange_tui.physics.timescales import Scale

_FASTEST_CRAFT_M_S = 200e3  # Parker Solar Probe has reached 192 km/s


class PathFile:
    """A `Source`. `aliases` are other names for its objects, such as catalogue numbers."""

    def __init__(
        self,
        format_name: str,
        file: File,
        paths: Mapping[str, RecordedPath],
        ephemeris: Path | None,
        notes: Iterable[str] = (),
        aliases: Mapping[str, str] | None = None,
    ) -> None:
        if not paths:
            raise InputError("Its table has no rows.", fix="Get the file again.", file=file)
        self.format_name, self._file, self._ephemeris = format_name, file, ephemeris
        self._paths, self._aliases = paths, aliases or {}
        self._notes = tuple(dict.fromkeys(notes))
        self.vessel_names = tuple(paths)
        starts, ends = zip(*(path.span_mjd for path in paths.values()), strict=True)
        self.span_mjd: tuple[float, float] | None = (min(starts), max(ends))
        self.time_scale: Scale | None = paths[self.vessel_names[0]].time_scale
        self.sections: Sections = {}

    def reading(self, vessel: str | None = None, at_mjd: float | None = None) -> Reading:
        name = self._name(vessel)
        with blaming(self._file):
            fix = self._paths[name].fix(at_mjd)
            state = State.from_array(fix.state)
            snapshot = snapshot_at(fix.mjd, state, name=name, file=self._ephemeris)
        landing = landing_of(snapshot.vessel.state, snapshot)
        snapshot = replace(snapshot, vessel=replace(snapshot.vessel, landing=landing))
        if problem := why_unusable(snapshot.vessel.state, snapshot):
            raise InputError(
                f"At MJD {fix.mjd:.6f}, {name} {problem}.",
                fix="Check the file's units, or choose another time (--at).",
                file=self._file,
                line=fix.line,
            )
        notes = [*self._notes, *notes_on(fix.mjd, self._ephemeris), *fix.notes]
        if vessel is None and len(self._paths) > 1:
            notes.append(
                f"It holds {len(self._paths):,} objects, and this is the first (--vessel)."
            )
        if (speed_m_s := math.hypot(*state.velocity_m_s)) > _FASTEST_CRAFT_M_S:
            notes.append(f"{name} moves at {speed_m_s / 1e3:,.0f} km/s. Check the file's units.")
        is_armed = fix.plan is not None
        return Reading(snapshot, self, tuple(notes), fix.plan, is_armed, recorded=self._paths[name])

    def _name(self, wanted: str | None) -> str:
        if wanted is None:
            return self.vessel_names[0]
        if wanted not in self._paths and wanted in self._aliases:
            return self._aliases[wanted]
        names = list(self.vessel_names)
        return names[find_vessel(wanted, names, names, self._file)]
