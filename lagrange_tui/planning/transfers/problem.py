"""The setting of one search: where the vessel coasts, where the target goes, and the limits."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lagrange_tui.errors import NoResultError
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import RADIUS_M, Body
from lagrange_tui.physics.burns import ignition_lead_s
from lagrange_tui.physics.conics import orbit_period_s
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import Adaptive
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.frames import burn_axes, norm
from lagrange_tui.physics.hazards import first_below_s
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.physics.targets import Target
from lagrange_tui.physics.track import Track
from lagrange_tui.planning.transfers.limits import Limits
from lagrange_tui.units import DAY_S, format_duration

COLUMNS, ROWS = 42, 20
"""The survey's cells, over departure time and flight time."""
PREPARATION_S = 600.0
"""Time for the pilot to arm a burn, and for the vessel to turn."""
DOMAIN_M = {Body.MOON: 80e6, Body.EARTH: 3e9, Body.SUN: np.inf}
"""Within these distances, two-body motion about that body is a useful first guess."""
_LOW_ORBIT_SHARE = 0.25
_TYPICAL_DEPARTURE_M_S = 3300.0


class Problem:
    """Its two ends are in the true model. The search coasts between them in the simplified one."""

    def __init__(self, snapshot: Snapshot, target: Target, limits: Limits, forces: Forces) -> None:
        self.target, self.limits = target, limits
        self.dynamics = Dynamics(snapshot, limits.window_s + limits.longest_s + DAY_S, forces)
        self.floors_m = limits.floors_m(snapshot)
        self.goal = target.track(self.dynamics)
        start = self.dynamics.from_earth(snapshot.vessel.state)
        self.origin = Adaptive(self.dynamics).leg(start, 0.0, limits.window_s + 60.0)[0]

        engine = snapshot.vessel.propulsion
        lead_s = ignition_lead_s(_TYPICAL_DEPARTURE_M_S, engine) if engine else 0.0
        latest_s = min(limits.window_s, self._coast_is_safe_until_s())
        earliest_s = min(PREPARATION_S + lead_s, latest_s / 2)
        self.departure_edges_s = np.linspace(earliest_s, latest_s, COLUMNS + 1)
        self.flight_edges_s = np.linspace(0.0, limits.longest_s, ROWS + 2)[1:]

        self.host = Body.EARTH
        """The body that the vessel orbits."""
        if self._reach_m(self.origin, Body.MOON)[0] < _LOW_ORBIT_SHARE * DOMAIN_M[Body.MOON]:
            self.host = Body.MOON
        elif self._reach_m(self.origin, Body.EARTH)[0] > DOMAIN_M[Body.EARTH]:
            self.host = Body.SUN
        about_host = self.about(self.host, self.origin, self.departure_edges_s)
        self.origin_radius_m = float(norm(about_host[:, :3]).min())
        self.origin_speed_m_s = float(norm(about_host[:, 3:]).max())
        self.origin_period_s = orbit_period_s(about_host[0], self.dynamics.gm_of(self.host))
        self.distance_m = float(np.median(self._reach_m(self.goal, self.host)))
        """From the host to the target."""

    @property
    def starts_deep(self) -> bool:
        """Whether the target lies far above the vessel's orbit."""
        return self.distance_m > 5 * self.origin_radius_m

    @cached_property
    def shared_centre(self) -> Body | None:
        """The body about which one conic can roughly join vessel and target, if there is one."""
        centre = next(
            body
            for body, domain_m in DOMAIN_M.items()
            if all(np.median(self._reach_m(t, body)) < domain_m for t in (self.origin, self.goal))
        )
        is_trapped = self.origin_radius_m < _LOW_ORBIT_SHARE * DOMAIN_M[self.host]
        return None if centre is not self.host and is_trapped else centre

    def about(self, body: Body, track: Track, times_s: Floats) -> Floats:
        states = track.states(times_s)
        return states if body is Body.EARTH else states - self.dynamics.track(body).states(times_s)

    def depart(self, times_s: Floats, steering_m_s: Floats) -> tuple[Floats, Floats]:
        """The states just after departure, and the burns on the host's axes.

        Out of a deep well, the far end of a path hangs on its energy, which any sideways burn
        adds to. So there the steering is a gain of energy and two angles, each scaled to a speed.
        Elsewhere it is the burn itself.
        """
        about_host = self.about(self.host, self.origin, times_s)
        burns_m_s = steering_m_s
        if self.starts_deep:
            before_m_s = norm(about_host[:, 3:])
            gain, climb, turn = steering_m_s.T / self.origin_speed_m_s
            after_m_s = np.sqrt(before_m_s**2 + 2 * gain * self.origin_speed_m_s**2)
            level_m_s = after_m_s * np.cos(climb)
            burns_m_s = np.column_stack(
                [
                    level_m_s * np.cos(turn) - before_m_s,
                    after_m_s * np.sin(climb),
                    level_m_s * np.sin(turn),
                ]
            )
        states = about_host if self.host is Body.EARTH else self.origin.states(times_s)
        states[:, 3:] += np.einsum("ni,nij->nj", burns_m_s, burn_axes(about_host))
        return states, burns_m_s

    def steering_for(self, times_s: Floats, burns_m_s: Floats) -> Floats:
        """The inverse of `depart`, from burns on the host's axes."""
        if not self.starts_deep:
            return burns_m_s
        before_m_s = norm(self.about(self.host, self.origin, times_s)[:, 3:])
        ahead, outward, plane = burns_m_s.T + np.outer([1.0, 0.0, 0.0], before_m_s)
        level = np.hypot(ahead, plane)
        gain = (level**2 + outward**2 - before_m_s**2) / (2 * self.origin_speed_m_s**2)
        angles = [np.arctan2(outward, level), np.arctan2(plane, ahead)]
        return np.asarray(np.column_stack([gain, *angles]) * self.origin_speed_m_s)

    def is_clear(self, closest_m: Floats) -> NDArray[np.bool_]:
        """With a margin for the batch engine's estimate and for finite burns."""
        floors_m = [
            floor_m + min(5e3, 0.05 * (floor_m - RADIUS_M[body]))
            for body, floor_m in self.floors_m.items()
        ]
        return np.asarray((closest_m >= floors_m).all(axis=1))

    def cell_of(self, departure_s: Floats, flight_s: Floats) -> NDArray[np.intp]:
        """Cells are numbered column by column."""
        column = np.searchsorted(self.departure_edges_s[1:-1], departure_s)
        return np.asarray(column * ROWS + np.searchsorted(self.flight_edges_s[1:-1], flight_s))

    def _reach_m(self, track: Track, body: Body) -> Floats:
        return norm(self.about(body, track, np.linspace(0.0, track.end_s, 64))[:, :3])

    def _coast_is_safe_until_s(self) -> float:
        until_s = self.origin.end_s
        for body, floor_m in self.floors_m.items():
            centre = self.dynamics.track(body)
            time_s = first_below_s(self.origin, centre, self.origin.turning_points(centre), floor_m)
            if time_s < 60.0:
                raise NoResultError(
                    f"No transfer: the vessel is below the safe altitude of"
                    f" {(floor_m - RADIUS_M[body]) / 1e3:.0f} km above {body.noun} in"
                    f" {format_duration(time_s)}. Raise its orbit, or lower the safe altitude."
                )
            until_s = min(until_s, time_s)
        return until_s
