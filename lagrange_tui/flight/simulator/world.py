"""The simulator's bodies and vessels, carried on from a snapshot for as long as it runs."""

from dataclasses import replace

from lagrange_tui.errors import NoResultError
from lagrange_tui.flight.simulator.stabilisation import along_conic, periapsis_m, stabilising_body
from lagrange_tui.physics.arrays import Floats, as_vector
from lagrange_tui.physics.bodies import PLANETS, RADIUS_M, Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import COASTING, Adaptive, Thrust
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.snapshot import Snapshot, State
from lagrange_tui.units import DAY_S

BODY_NAMES = ("Earth", "Moon", "Sun", *PLANETS)
_EPHEMERIS_SPAN_S = 30 * DAY_S
_MASS_STEP = 1e-3
_SHORTEST_STABILISED_S = 30.0  # 1% of an orbit is longer than this everywhere


class World:
    """Right-handed. Its global frame is that of the bodies' source, and is inertial."""

    def __init__(self, snapshot: Snapshot, forces: Forces) -> None:
        self.forces, self.first_mjd = forces, snapshot.mjd
        self.time_s = 0.0
        self.vessel = (snapshot.vessel.state - snapshot.earth).array
        """From Earth."""
        self._bodies: Floats | None = None
        self._renew_dynamics(snapshot)

    @property
    def mjd(self) -> float:
        return self.first_mjd + self.time_s / DAY_S

    @property
    def dynamics_time_s(self) -> float:
        """The present, as `dynamics` counts."""
        return self.time_s - self._epoch_s

    def body_states(self) -> Floats:
        """[body, 6], global, in the order of `BODY_NAMES`."""
        if self._bodies is None:
            from_earth = self.dynamics.body_states(self.dynamics_time_s)
            self._bodies = from_earth + self.dynamics.ephemeris.global_earth(self.dynamics_time_s)
        return self._bodies

    def other_state(self, index: int) -> Floats:
        """From Earth. A vessel that has hit a body stays where it did."""
        return self._others[index].state(self.dynamics_time_s)

    def has_crashed(self, index: int) -> bool:
        return self._others[index].end_s < self.dynamics_time_s

    def snapshot(self) -> Snapshot:
        """The truth, but for the vessel's propulsion, which may be out of date."""
        earth, moon, sun, *planets = map(State.from_array, self.body_states())
        first = self.dynamics.snapshot
        return replace(
            first,
            mjd=self.mjd,
            earth=earth,
            moon=moon,
            sun=sun,
            planets=dict(zip(PLANETS, planets, strict=False)),
            vessel=replace(first.vessel, state=earth + State.from_array(self.vessel)),
            others=tuple(
                replace(other, state=earth + State.from_array(self.other_state(index)))
                for index, other in enumerate(first.others)
            ),
        )

    def follow_mass(self, mass_kg: float) -> None:
        """Orbiter's sunlight pushes a lighter vessel harder."""
        model, before = self.dynamics.model, self.dynamics.snapshot.vessel.propulsion
        is_stale = before and abs(mass_kg / before.mass_kg - 1) > _MASS_STEP
        if before and is_stale and model.is_orbiters and model.srp_m2_kg:
            snapshot = self.snapshot()
            vessel = replace(
                snapshot.vessel, propulsion=replace(before, mass_kg=mass_kg, fuel_kg=0.0)
            )
            self._renew_dynamics(replace(snapshot, vessel=vessel))

    def advance(self, step_s: float, change_m_s: Floats | None = None) -> None:
        """With thrust that adds `change_m_s` evenly. Raises NoResultError at an impact."""
        if self.dynamics_time_s + step_s > self.dynamics.end_s:
            self._renew_dynamics(self.snapshot())
        if step_s > _SHORTEST_STABILISED_S and self._advance_stabilised(step_s, change_m_s):
            return
        thrust = COASTING if change_m_s is None else Thrust(as_vector(change_m_s / step_s))
        start_s = self.dynamics_time_s
        self.time_s += step_s
        self._bodies = None
        track, self.vessel = self._engine.leg(self.vessel, start_s, self.dynamics_time_s, thrust)
        if track.end_s < self.dynamics_time_s:
            offsets = {b: self.vessel - self.dynamics.track(b).state(track.end_s) for b in RADIUS_M}
            body = min(offsets, key=lambda body: norm(offsets[body][:3]) / RADIUS_M[body])
            raise NoResultError(f"The vessel hit {body.noun} at MJD {self.mjd:.5f}.")

    def _advance_stabilised(self, step_s: float, change_m_s: Floats | None) -> bool:
        """False, with nothing done, for a frame that Orbiter would integrate in full."""
        from_bodies = self.vessel - self.dynamics.body_states(self.dynamics_time_s)[:3]
        index = stabilising_body(from_bodies, self.dynamics.gm[:3], step_s)
        if index is None or (change_m_s is not None and norm(change_m_s) > 1.0):
            return False
        state, gm, body = from_bodies[index], float(self.dynamics.gm[index]), list(Body)[index]
        if periapsis_m(state, gm) < RADIUS_M[body]:
            return False
        state = along_conic(state, gm, step_s)
        if change_m_s is not None:
            state += [*(change_m_s * step_s / 2), *change_m_s]
        self.time_s += step_s
        self.vessel, self._bodies = (
            state + self.dynamics.track(body).state(self.dynamics_time_s),
            None,
        )
        return True

    def _renew_dynamics(self, snapshot: Snapshot) -> None:
        self.dynamics = Dynamics(snapshot, _EPHEMERIS_SPAN_S, self.forces)
        self._engine, self._epoch_s = Adaptive(self.dynamics), self.time_s
        self._bodies = None
        self._others = [
            self._engine.leg(self.dynamics.from_earth(other.state), 0.0, self.dynamics.end_s)[0]
            for other in snapshot.others
        ]
