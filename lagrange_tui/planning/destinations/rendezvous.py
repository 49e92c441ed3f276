"""Coming to rest on something that has a track: a point, a vessel or a periodic orbit."""

import math
from functools import cached_property

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.points import LagrangePoint
from lagrange_tui.physics.targets import Pair, VesselTarget
from lagrange_tui.physics.track import Track
from lagrange_tui.planning.destinations.destination import SLOWEST_S, Destination, Spans
from lagrange_tui.planning.orbits.target import OrbitTarget
from lagrange_tui.units import DAY_S

_NEARBY_ORBITS_M = 50e6


class Rendezvous(Destination):
    is_timed = True

    @cached_property
    def _track(self) -> Track:
        return self.target.track(self.dynamics)

    def spans(self) -> Spans:
        return Spans(14 * DAY_S, 7 * DAY_S, SLOWEST_S)

    def misses(self, times_s: Floats, states: Floats, phases: Floats) -> Floats:
        return states - self._track.states(times_s)

    def arrivals(self, times_s: Floats, random: np.random.Generator) -> tuple[Floats, Floats]:
        return self._track.states(times_s), np.zeros_like(times_s)


class AtPoint(Rendezvous):
    target: LagrangePoint

    def spans(self) -> Spans:
        if self.target.is_far_from_earth:
            return Spans(30 * DAY_S, 1000 * DAY_S)
        if self.target.pair is Pair.SUN_EARTH:
            return Spans(30 * DAY_S, 120 * DAY_S)
        return Spans(14 * DAY_S, (12 if self.target.number == 2 else 7) * DAY_S, SLOWEST_S)


class AtVessel(Rendezvous):
    target: VesselTarget

    def spans(self) -> Spans:
        snapshot = self.dynamics.snapshot
        places = [snapshot.vessel.state, snapshot.vessel_named(self.target.vessel_name).state]
        for body in (snapshot.earth, snapshot.moon):
            if all(math.dist(p.position_m, body.position_m) < _NEARBY_ORBITS_M for p in places):
                return Spans(DAY_S, DAY_S)
        return super().spans()


class OnOrbit(Rendezvous):
    target: OrbitTarget

    def spans(self) -> Spans:
        if self.target.pair is Pair.SUN_EARTH:
            return Spans(30 * DAY_S, 180 * DAY_S)
        return Spans(30 * DAY_S, 12 * DAY_S, SLOWEST_S)

    def at_any_phase(self) -> Destination | None:
        return _AnywhereOnOrbit(self.target, self.dynamics) if self.target.phase is None else None


class _AnywhereOnOrbit(OnOrbit):
    """Each phase has its own reference path, which takes seconds. The nominal orbit stands in."""

    has_phase = True

    def __init__(self, target: OrbitTarget, dynamics: Dynamics) -> None:
        super().__init__(target, dynamics)
        self._nominal = target.nominal

    def misses(self, times_s: Floats, states: Floats, phases: Floats) -> Floats:
        return states - self._nominal.states(self.dynamics, times_s, phases)

    def arrivals(self, times_s: Floats, random: np.random.Generator) -> tuple[Floats, Floats]:
        phases = random.random(len(times_s))
        return self._nominal.states(self.dynamics, times_s, phases), phases

    def at_phase(self, phase: float) -> Destination:
        return OnOrbit(self.target.at_phase(round(phase, 3)), self.dynamics)
