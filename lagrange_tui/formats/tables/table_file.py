"""A parsed table, from which the user chooses an object and a time."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from lagrange_tui.errors import InputError, blaming
from lagrange_tui.formats.plausibility import why_unusable
from lagrange_tui.formats.reading import File, Reading, Sections, find_vessel
from lagrange_tui.formats.tables.interpolation import Estimate
from lagrange_tui.formats.tables.recorded_path import RecordedPath
from lagrange_tui.formats.tables.segments import Segment
from lagrange_tui.physics.ephemeris.jpl import notes_on, snapshot_at
from lagrange_tui.physics.snapshot import State
from lagrange_tui.physics.timescales import format_date
from lagrange_tui.units import format_scaled

_NEGLIGIBLE_M_S = 1e-3
_MOST_STARTS_TRIED = 40


class TableFile:
    """A `Source`."""

    def __init__(
        self,
        format_name: str,
        file: File,
        segments: Sequence[Segment],
        ephemeris: Path | None,
        notes: Iterable[str] = (),
    ) -> None:
        if not segments:
            raise InputError("Its table has no rows.", fix="Get the file again.", file=file)
        self.format_name, self._file, self._ephemeris = format_name, file, ephemeris
        self._notes = tuple(dict.fromkeys(notes))
        by_name = defaultdict(list)
        for segment in segments:
            by_name[segment.name].append(segment)
        self._paths = {name: RecordedPath(tuple(own), ephemeris) for name, own in by_name.items()}
        self.vessel_names = tuple(self._paths)
        self.span_mjd = RecordedPath(tuple(segments), ephemeris).span_mjd
        self.sections: Sections = {}

    def reading(self, vessel: str | None = None, at_mjd: float | None = None) -> Reading:
        names = list(self.vessel_names)
        name = names[0 if vessel is None else find_vessel(vessel, names, names, self._file)]
        path, notes = self._paths[name], list(self._notes)
        with blaming(self._file):
            mjd, estimate = _first_estimate(path) if at_mjd is None else path.estimate(at_mjd)
            state = State.from_array(estimate.state)
            snapshot = snapshot_at(mjd, state, name=name, file=self._ephemeris)
        segment = path.segment_at(mjd)
        if problem := why_unusable(snapshot.vessel.state, snapshot):
            raise InputError(
                f"At MJD {mjd:.6f}, {name} {problem}.",
                fix="Choose another time (--at), or the table of a craft in flight.",
                file=self._file,
                line=segment.line,
            )
        notes += notes_on(mjd, self._ephemeris)
        if at_mjd is None:
            first, last = map(format_date, path.span_mjd)
            notes.append(f"The table runs from {first} to {last} TDB. Choose any time (--at).")
        if vessel is None and len(names) > 1:
            notes.append(f"It holds {len(names)} objects, and this is the first (--vessel).")
        if not segment.has_velocities or estimate.error_m_s > _NEGLIGIBLE_M_S:
            notes.append(_accuracy_note(segment, estimate))
        return Reading(snapshot, self, tuple(notes), recorded=path)


def _first_estimate(path: RecordedPath) -> tuple[float, Estimate]:
    """At the start, or soon after it: a table of positions may start too near a body."""
    segment = min(path.segments, key=lambda segment: segment.span_mjd)
    rows = {min(int(1.4**power), len(segment.mjds) - 1) for power in range(_MOST_STARTS_TRIED)}
    starts = [segment.span_mjd[0], *segment.mjds[sorted(rows)].tolist()]
    return path.estimate(next(filter(path.covers, starts), starts[0]))


def _accuracy_note(segment: Segment, estimate: Estimate) -> str:
    speed = f"{max(estimate.error_m_s, _NEGLIGIBLE_M_S):.1g} m/s"
    if segment.has_velocities:
        distance = format_scaled(max(estimate.error_m, 1.0), "m", 0)
        return f"The state lies between rows, and is good to about {distance} and {speed}."
    return f"It has positions only. The velocity is derived from them, to about {speed}."
