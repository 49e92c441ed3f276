"""Snapshots and an independent integration, for tests of any layer."""

import math
from dataclasses import replace

import numpy as np
from scipy.integrate import solve_ivp

from lagrange_tui.physics.landing import Landing
from lagrange_tui.physics.placement import in_parking_orbit, with_vessel_at
from lagrange_tui.physics.snapshot import Propulsion, Snapshot, State, Vessel

DAY = 86_400.0
GLIDER = Propulsion(24_500.0, 320e3, 40_000.0, 12_900.0)

# Printed in the Lagrange MFD manual (Stokes and Gelling).
MANUAL = Snapshot(
    51987.250220876,
    State(
        (-149508665534.05, 2635582735.6114, 21269682.320874),
        (-1162.176500679, -29901.58660315, 0.78700526732017),
    ),
    State(
        (-149339150764.12, 2268244892.3456, 13600127.396682),
        (-281.13300397464, -29510.988872506, -82.803656389856),
    ),
    State(
        (-598586284.83708, -775318010.03728, 21094585.025077),
        (14.440446183745, -5.1243342754206, -0.32898982217866),
    ),
    Vessel(
        State(
            (-149506285915.75, 2633449799.5878, 27193356.262695),
            (5897.4800025109, -30415.309360392, -3025.5718902154),
        )
    ),
)


def with_engine(snapshot, propulsion=GLIDER):
    return replace(snapshot, vessel=replace(snapshot.vessel, propulsion=propulsion))


def later(prediction, time_s):
    """The snapshot that the predicted path leads to."""
    snapshot = prediction.snapshot
    _, moon, sun = (
        snapshot.earth + State.from_array(s) for s in prediction.dynamics.body_states(time_s)[:3]
    )
    moved = replace(snapshot, mjd=snapshot.mjd_after(time_s), moon=moon, sun=sun)
    if engine := snapshot.vessel.propulsion:
        used_kg = sum(burn.fuel_kg for burn in prediction.trajectory.burns if burn.time_s < time_s)
        engine = replace(engine, mass_kg=engine.mass_kg - used_kg, fuel_kg=engine.fuel_kg - used_kg)
        moved = with_engine(moved, engine)
    return with_vessel_at(moved, prediction.trajectory.track.state(time_s))


def gap_m(a, b):
    return float(np.linalg.norm(np.subtract(a[:3], b[:3])))


class Newton:
    """Four bodies in the inertial frame by scipy's DOP853. It shares no code with the engines."""

    def __init__(self, snapshot):
        self.gm = [snapshot.gm(name) for name in ("Earth", "Moon", "Sun")]
        bodies = (snapshot.earth, snapshot.moon, snapshot.sun, snapshot.vessel.state)
        self.states = np.array([body.array - snapshot.earth.array for body in bodies])
        self.time_s = 0.0

    @property
    def vessel(self):
        return self.states[3] - self.states[0]

    def advance(self, end_s, push=lambda time_s, places: 0.0):
        def rates(time_s, flat):
            # Earth's row is inertial, and the others are offsets from it, to keep their digits.
            rows = flat.reshape(4, 6)
            places = np.vstack([np.zeros(3), rows[1:, :3]])
            apart = places[None, :3] - places[:, None]
            cubes = np.linalg.norm(apart, axis=2) ** 3
            cubes[range(3), range(3)] = np.inf
            pulls = (apart * (self.gm / cubes)[:, :, None]).sum(axis=1)
            pulls[3] += push(time_s, places)
            pulls[1:] -= pulls[0]
            return np.hstack([rows[:, 3:], pulls]).ravel()

        start = np.vstack([self.states[:1], self.states[1:] - self.states[0]]).ravel()
        span_s = (self.time_s, end_s)
        end = (
            solve_ivp(rates, span_s, start, "DOP853", rtol=1e-13, atol=1e-9).y[:, -1].reshape(4, 6)
        )
        self.states, self.time_s = np.vstack([np.zeros(6), end[1:]]), end_s
        return self


def landed(body, latitude_deg, mjd=61400.0):
    snapshot, landing = in_parking_orbit(mjd, 200e3), Landing(body, math.radians(latitude_deg), 1.0)
    state = getattr(snapshot, body) + State.from_array(landing.from_body(mjd))
    return replace(snapshot, vessel=Vessel(state, "Lander", propulsion=GLIDER, landing=landing))
