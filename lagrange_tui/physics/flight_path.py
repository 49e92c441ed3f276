"""A vessel's path through its burns, by either engine."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from lagrange_tui.physics.arrays import Floats, as_vector
from lagrange_tui.physics.burns import (
    Burn,
    FlownBurn,
    burn_duration_s,
    dv_available_m_s,
    fuel_needed_kg,
    ignition_lead_s,
)
from lagrange_tui.physics.engines import COASTING, Integrator, Thrust
from lagrange_tui.physics.frames import burn_axes
from lagrange_tui.physics.snapshot import Propulsion, State
from lagrange_tui.physics.track import Track

# An MJD resolves 0.6 µs, so a burn meant for the very end can fall just past it.
_END_SLACK_S = 1e-5


@dataclass(frozen=True, eq=False)
class FlightPath:
    track: Track
    burns: tuple[FlownBurn, ...]
    last_state: Floats
    """The integrator's whole state at the end of the track."""


def fly_burns(
    integrator: Integrator,
    burns: Iterable[Burn],
    end_s: float,
    resume: tuple[float, Floats] | None = None,
) -> FlightPath:
    """Flies the snapshot's vessel until `end_s`, or until it enters a body.

    Burns before the snapshot or after the end are left out. A finite burn that should have
    started already, or during the burn before it, starts as soon as it can. `resume` is a time
    and the integrator's state then, to skip a coast that is known already.
    """
    snapshot = integrator.dynamics.snapshot
    flight = _Flight(integrator, end_s)
    if resume:
        flight.time_s, flight.state = resume
    for burn in sorted(burns, key=lambda burn: burn.mjd):
        time_s = snapshot.seconds_to(burn.mjd)
        if 0.0 <= time_s <= end_s + _END_SLACK_S:
            flight.burn(burn, min(time_s, end_s))
    flight.advance(end_s)
    return FlightPath(Track.joined(flight.legs), tuple(flight.burns), flight.state)


class _Flight:
    def __init__(self, integrator: Integrator, end_s: float) -> None:
        vessel = integrator.dynamics.snapshot.vessel
        self.integrator, self.end_s = integrator, end_s
        self.state = integrator.initial(integrator.dynamics.from_earth(vessel.state))
        self.propulsion = vessel.propulsion
        self.time_s, self.crashed = 0.0, False
        self.legs: list[Track] = []
        self.burns: list[FlownBurn] = []

    def advance(self, until_s: float, thrust: Thrust = COASTING) -> None:
        if not self.crashed:
            until_s = min(max(until_s, self.time_s), self.end_s)
            leg, self.state = self.integrator.leg(self.state, self.time_s, until_s, thrust)
            self.legs.append(leg)
            self.time_s, self.crashed = leg.end_s, leg.end_s < until_s

    def burn(self, burn: Burn, time_s: float) -> None:
        size_m_s = burn.total_m_s
        lead_s = ignition_lead_s(size_m_s, self.propulsion) if self.propulsion else 0.0
        self.advance(time_s - lead_s)
        if self.crashed:
            return
        time_s = max(time_s, self.time_s)
        before = self.state[:6]
        if time_s > self.time_s:
            before = self.integrator.leg(self.state, self.time_s, time_s)[1][:6]
        axes = burn_axes(before - self.integrator.dynamics.track(burn.frame).state(time_s))
        change = np.array(burn.dv_m_s) @ axes
        flown = FlownBurn(
            burn, time_s, self.time_s, 0.0, State.from_array(before), as_vector(change), size_m_s, 0
        )
        if self.propulsion is None or size_m_s == 0.0:
            self.state = self.state.copy()
            self.state[3:6] += change
        else:
            flown = self._fire(flown, change / size_m_s, self.propulsion)
        self.burns.append(flown)

    def _fire(self, flown: FlownBurn, direction: Floats, engine: Propulsion) -> FlownBurn:
        delivered_m_s = min(flown.delivered_m_s, dv_available_m_s(engine))
        duration_s = burn_duration_s(delivered_m_s, engine)
        fuel_kg = min(fuel_needed_kg(delivered_m_s, engine), engine.fuel_kg)
        push_m_s2 = engine.thrust_n / engine.mass_kg
        thrust = Thrust(as_vector(direction * push_m_s2), push_m_s2 / engine.exhaust_speed_m_s)
        self.advance(self.time_s + duration_s, thrust)
        self.propulsion = replace(
            engine, mass_kg=engine.mass_kg - fuel_kg, fuel_kg=engine.fuel_kg - fuel_kg
        )
        return replace(flown, duration_s=duration_s, delivered_m_s=delivered_m_s, fuel_kg=fuel_kg)
