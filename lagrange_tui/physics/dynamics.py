"""An ephemeris and a list of force terms: all that the engines need to fly a vessel."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from lagrange_tui.errors import InputError
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import SUN_ROW, Body
from lagrange_tui.physics.ephemeris.integrated import IntegratedEphemeris
from lagrange_tui.physics.force_terms.oblateness import Oblateness
from lagrange_tui.physics.force_terms.sunlight import Sunlight
from lagrange_tui.physics.force_terms.table import pack_terms
from lagrange_tui.physics.forces import Forces, earth_pole
from lagrange_tui.physics.kernels.lanes import WIDTH
from lagrange_tui.physics.model import Model, choose_model
from lagrange_tui.physics.snapshot import Snapshot, State
from lagrange_tui.physics.track import Track
from lagrange_tui.units import YEAR_S

LONGEST_SPAN_S = 30 * YEAR_S


class Dynamics:
    """The world from a snapshot on, for `span_s` or more, and for any number of vessels.

    Times are seconds since the snapshot, and states are relative to Earth's centre. `model` is
    what `forces` come to for this snapshot, unless another is given.
    """

    def __init__(
        self,
        snapshot: Snapshot,
        span_s: float,
        forces: Forces | None = None,
        model: Model | None = None,
    ) -> None:
        if not 0 <= span_s <= LONGEST_SPAN_S:
            raise InputError(
                f"Cannot predict {span_s / YEAR_S:.4g} years ahead.",
                fix=f"The limit is {LONGEST_SPAN_S / YEAR_S:.0f} years.",
            )
        self.snapshot, self.forces, self._span_s = snapshot, forces or Forces(), span_s
        self.model = model or choose_model(snapshot, self.forces)
        self.is_simple = self.model.is_simple
        self.ephemeris = self.model.bodies.ephemeris(snapshot, span_s)
        self.gm, self.end_s = self.ephemeris.gm, self.ephemeris.end_s

    @property
    def simplified(self) -> "Dynamics":
        """Several times as quick to fly, and near enough for a search or a derivative."""
        return self if self.is_simple else self._simplified

    def require(self, start_s: float, end_s: float) -> None:
        if not 0.0 <= start_s <= end_s <= self.end_s:
            raise ValueError(f"the dynamics cover 0 to {self.end_s} s, not {start_s} to {end_s} s")

    def gm_of(self, body: Body) -> float:
        earth, moon, sun = map(float, self.gm[:3])
        return {Body.EARTH: earth, Body.MOON: moon, Body.SUN: sun, Body.EMB: earth + moon}[body]

    def from_earth(self, state: State) -> Floats:
        """One of the snapshot's states, as the engines take it."""
        return state.array - self.snapshot.earth.array

    def track(self, body: Body) -> Track:
        return self.ephemeris.track(body)

    def body_states(self, time_s: float) -> Floats:
        """[body, 6], in the order of `gm`."""
        return self.ephemeris.body_states(time_s)

    def snapshot_after(self, time_s: float) -> Snapshot:
        """At any time, earlier or later, with its origin at Earth. Only the bodies are moved."""
        if 0.0 <= time_s <= self.end_s:
            states = self.body_states(time_s)
        else:
            states = self.model.bodies.bodies_after(self.snapshot, time_s)
        return replace(self.snapshot.with_bodies(states), mjd=self.snapshot.mjd_after(time_s))

    def moved(self, start_s: float, span_s: float) -> "Dynamics":
        """The same world over another span, which may start at any time."""
        return Dynamics(self.snapshot_after(start_s), span_s, self.forces, self.model)

    @cached_property
    def term_arrays(self) -> tuple[Floats, Floats, int, int, Floats, Floats]:
        """The leading arguments of the kernels that take any force terms."""
        ephemeris, packed = self.ephemeris, pack_terms(self.model.terms, self.snapshot.mjd, self.gm)
        return ephemeris.times_s, ephemeris.table, ephemeris.degree, ephemeris.rows, self.gm, packed

    @cached_property
    def simple_arrays(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The leading arguments of the kernels that have a simple model's terms built in."""
        ephemeris = self.ephemeris
        felt_gm = np.zeros(ephemeris.table.shape[1] * WIDTH)
        felt_gm[: len(self.gm)] = self.gm
        bulge_m2 = ephemeris.bulge_m2 if isinstance(ephemeris, IntegratedEphemeris) else 0.0
        oblateness = np.array([*earth_pole(self.snapshot.mjd), 0.0, bulge_m2])
        for term in self.model.terms:
            if isinstance(term, Sunlight):
                felt_gm[SUN_ROW] -= term.gm_m3_s2
            elif isinstance(term, Oblateness):
                oblateness[3] = term.strength_m2
        return ephemeris.times_s, ephemeris.table, felt_gm, oblateness

    @cached_property
    def _simplified(self) -> "Dynamics":
        return Dynamics(self.snapshot, self._span_s, self.forces, self.model.simplified)
