"""The bodies and force terms that a choice of forces comes to, for one snapshot."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from lagrange_tui.errors import InputError
from lagrange_tui.physics.ephemeris.fitted import FittedBodies
from lagrange_tui.physics.ephemeris.integrated import IntegratedBodies
from lagrange_tui.physics.ephemeris.jpl import notes_on, real_bodies
from lagrange_tui.physics.ephemeris.table import BodySource
from lagrange_tui.physics.force_terms.drag import Drag
from lagrange_tui.physics.force_terms.gravity_field import GravityField
from lagrange_tui.physics.force_terms.oblateness import Oblateness
from lagrange_tui.physics.force_terms.planets import ORBITERS_LEAST_SHARE, Planets
from lagrange_tui.physics.force_terms.sunlight import Sunlight
from lagrange_tui.physics.force_terms.term import ForceTerm
from lagrange_tui.physics.forces import EARTH_EQUATORIAL_RADIUS_M, MOST_SRP_M2_KG, Bodies, Forces
from lagrange_tui.physics.orbiter.installation import open_installation
from lagrange_tui.physics.snapshot import Snapshot, Vessel

_ORBITERS_LUMINOSITY_W = 3.846e26
_ORBITERS_REFLECTIVITY = 1.5  # on the square of the vessel's size
_STOCK_SIZES_M = {"deltaglider": 10.0, "dg-s": 10.0, "shuttlea": 17.0, "shuttlepb": 3.5}


@dataclass(frozen=True)
class Model:
    bodies: BodySource
    terms: tuple[ForceTerm, ...] = ()
    notes: tuple[str, ...] = field(default=(), compare=False)
    """What the user should know: where it is not what they asked for, and why."""

    @property
    def title(self) -> str:
        forces = ", ".join(["Sun, Earth, Moon", *(term.title for term in self.terms)])
        return f"{forces}; bodies {self.bodies.title}"

    @property
    def is_simple(self) -> bool:
        """Whether the Taylor kernels, which are the fastest, have all of its terms."""
        return all(term.simplified == term for term in self.terms)

    @property
    def is_nonspherical(self) -> bool:
        return any(isinstance(term, Oblateness | GravityField) for term in self.terms)

    @property
    def drag_m2_kg(self) -> float:
        return sum(term.area_m2_kg for term in self.terms if isinstance(term, Drag))

    @property
    def srp_m2_kg(self) -> float:
        return sum(term.area_m2_kg for term in self.terms if isinstance(term, Sunlight))

    @property
    def is_integrated(self) -> bool:
        return isinstance(self.bodies, IntegratedBodies)

    @property
    def is_orbiters(self) -> bool:
        return isinstance(self.bodies, FittedBodies) and self.bodies.theory.is_law

    @property
    def simplified(self) -> "Model":
        """The nearest simple model."""
        terms = tuple(simple for term in self.terms if (simple := term.simplified))
        return Model(self.bodies if Planets() in terms else self.bodies.without_planets, terms)

    @property
    def steady(self) -> "Model":
        """Without what changes from one snapshot to the next, as a vessel turns and burns fuel."""
        return Model(self.bodies, tuple(_steady(t) for t in self.terms if not isinstance(t, Drag)))


def _steady(term: ForceTerm) -> ForceTerm:
    if isinstance(term, Sunlight) and term.shines_from_origin:
        return replace(term, area_m2_kg=float(f"{term.area_m2_kg:.2g}"))
    return term


def choose_model(snapshot: Snapshot, forces: Forces) -> Model:
    """Where the chosen bodies cannot be had, or are not the snapshot's, they are integrated."""
    notes: tuple[str, ...] = ()
    try:
        if forces.orbiter:
            return _orbiters_model(snapshot, forces, forces.orbiter)
        if forces.bodies is Bodies.JPL:
            real = FittedBodies(real_bodies(forces.ephemeris), forces.planets)
            real.require_match(snapshot)
            terms = tuple(_chosen_terms(snapshot, forces, has_shadow=True))
            return Model(real, terms, tuple(notes_on(snapshot.mjd, forces.ephemeris)))
    except InputError as error:
        problem = InputError(error.cause, file=error.file, line=error.line)
        notes = (f"{problem} The bodies are integrated from the snapshot instead.",)
    # The Moon feels the bulge whatever Orbiter's option says, and by more than the planets.
    feels_bulge = forces.planets or forces.uses_j2(snapshot)
    bodies = IntegratedBodies(forces.planets, feels_bulge, forces.ephemeris)
    return Model(bodies, tuple(_chosen_terms(snapshot, forces, has_shadow=False)), notes)


def _chosen_terms(snapshot: Snapshot, forces: Forces, has_shadow: bool) -> Iterator[ForceTerm]:
    if forces.planets:
        yield Planets()
    if forces.uses_j2(snapshot):
        yield Oblateness(radius_m=snapshot.j2_radius_m or EARTH_EQUATORIAL_RADIUS_M)
    if forces.srp_m2_kg:
        yield Sunlight(forces.srp_m2_kg, has_shadow)
    if forces.drag_m2_kg:
        yield Drag(forces.drag_m2_kg)


def _orbiters_model(snapshot: Snapshot, forces: Forces, folder: Path) -> Model:
    """An option is as the user says, or else as the snapshot reports, or else as Orbiter's file."""
    orbiter = open_installation(folder)
    bodies = FittedBodies(orbiter)
    bodies.require_match(snapshot)
    terms: list[ForceTerm] = [Planets(ORBITERS_LEAST_SHARE)]
    notes = []

    is_nonspherical = snapshot.nonspherical_gravity if forces.j2 is None else forces.j2
    if orbiter.option("NonsphericalGravitySources") if is_nonspherical is None else is_nonspherical:
        terms += orbiter.fields

    is_lit = snapshot.radiation_pressure
    if forces.srp_m2_kg or (orbiter.option("RadiationPressure") if is_lit is None else is_lit):
        if area_m2_kg := forces.srp_m2_kg or _lit_area_m2_kg(snapshot.vessel):
            terms.append(Sunlight(area_m2_kg, True, _ORBITERS_LUMINOSITY_W, True))
        else:
            notes.append(
                "Orbiter's radiation pressure is left out, as the vessel's size or mass is unknown."
                " Give 1.5 x size² / mass as the sunlight's m²/kg (--srp)."
            )

    drag_m2_kg = snapshot.vessel.drag_m2_kg if forces.drag_m2_kg is None else forces.drag_m2_kg
    if drag_m2_kg:
        terms.append(Drag(drag_m2_kg))
    return Model(bodies, tuple(terms), tuple(notes))


def known_size_m(vessel: Vessel) -> float:
    """Zero if it is neither reported nor that of a stock vessel."""
    return vessel.size_m or _STOCK_SIZES_M.get(vessel.class_name.lower(), 0.0)


def _lit_area_m2_kg(vessel: Vessel) -> float:
    size_m, engine = known_size_m(vessel), vessel.propulsion
    area_m2_kg = _ORBITERS_REFLECTIVITY * size_m**2 / engine.mass_kg if engine else 0.0
    return min(area_m2_kg, MOST_SRP_M2_KG)
