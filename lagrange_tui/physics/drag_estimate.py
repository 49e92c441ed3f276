"""A vessel's drag coefficient, from the drag that a run of live snapshots reports."""

import math
from dataclasses import replace

from lagrange_tui.physics.atmosphere import dynamic_pressure_pa
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.units import DAY_S

_MEMORY_S = DAY_S  # Orbiter's air has a daily cycle, which a shorter mean would follow
_LONGEST_SAMPLE_S = 600.0


class DragEstimate:
    """The fading mean of the drag, over that of the dynamic pressure in our own air.

    One instant says little: drag changes twentyfold as a vessel turns, and is nothing at apogee.
    """

    def __init__(self) -> None:
        self._last: Snapshot | None = None
        self._drag = self._pressure = 0.0

    def applied_to(self, snapshot: Snapshot) -> Snapshot:
        """Takes in the snapshot's own coefficient, and gives it the mean in its place."""
        last, self._last, vessel = self._last, snapshot, snapshot.vessel
        if last is None or last.vessel.name != vessel.name:
            last, self._drag, self._pressure = snapshot, 0.0, 0.0
        if vessel.drag_m2_kg is not None:
            span_s = min(max(last.seconds_to(snapshot.mjd), 1e-3), _LONGEST_SAMPLE_S)
            pressure_pa = dynamic_pressure_pa((vessel.state - snapshot.earth).array, snapshot.mjd)
            kept = math.exp(-span_s / _MEMORY_S)
            self._drag = kept * self._drag + span_s * pressure_pa * vessel.drag_m2_kg
            self._pressure = kept * self._pressure + span_s * pressure_pa
        if not self._pressure:
            return snapshot
        return replace(snapshot, vessel=replace(vessel, drag_m2_kg=self._drag / self._pressure))
