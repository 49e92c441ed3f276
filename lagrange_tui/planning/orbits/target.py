"""A periodic orbit as a target, and its name."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from lagrange_tui.errors import InputError, NoResultError
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.points import POINTS
from lagrange_tui.physics.targets import Pair
from lagrange_tui.physics.track import Track
from lagrange_tui.planning.orbits.choice import Measure, OrbitFamily
from lagrange_tui.planning.orbits.natural_period import natural_period_s
from lagrange_tui.planning.orbits.nominal import NominalOrbit
from lagrange_tui.planning.orbits.periodic import Family, PeriodicOrbit
from lagrange_tui.planning.orbits.reference import Gaps, reference_for
from lagrange_tui.units import DAY_S, YEAR_S, parse_number, parse_quantity

_NOTABLE_UPKEEP_M_S = 2.0
_SYNODIC_MONTH_D = 29.530589
_NAME = re.compile(
    r"(?:(?P<point>(?:EM|SE)L\d)-(?P<kind>HALO-NORTH|HALO-SOUTH|LYAPUNOV|DRO)|DRO)"
    r"(?:-(?P<size>[^#]*))?(?:#(?P<member>[0-9]{1,3}))?"
)
_START_DAY = re.compile(r"(?i)^(?!vessel:)(.+)~-?[0-9]{1,7}$")
NAME_EXAMPLES = "EML2-halo-south-20000km, SEL1-lyapunov-176d or DRO-65000km"


@dataclass(frozen=True)
class OrbitTarget:
    """A place that moves along the reference path of a periodic orbit."""

    family: OrbitFamily
    measure: Measure
    size: float
    """In the measure's own unit, kilometres or days, so that a name holds it exactly."""
    member: int | None = None
    """Counted from 1, where several have that size."""
    phase: float | None = None
    """How far ahead of the usual place it runs, in revolutions. None lets the solver choose."""
    nickname: str = ""
    description: str = field(default="", compare=False)

    @property
    def name(self) -> str:
        member = f"#{self.member}" if self.member else ""
        spelt_out = f"{self.family.name}-{_digits(self.size)}{self.measure.unit}{member}"
        phase = f"@{_digits(self.phase)}" if self.phase is not None else ""
        return (self.nickname or spelt_out) + phase

    @property
    def title(self) -> str:
        spelt_out = f"{self.family.title}, {self.size:,.8g} {self.measure.unit}"
        return self.description or spelt_out + (f" (#{self.member})" if self.member else "")

    @property
    def pair(self) -> Pair:
        return self.family.point.pair

    @property
    def default_range_s(self) -> float:
        """Long enough to show a revolution of most orbits."""
        return max(self.pair.range_s, 15 * DAY_S)

    @property
    def default_step_s(self) -> float:
        return self.pair.step_s

    @property
    def orbit(self) -> PeriodicOrbit:
        """Raises InputError, with the choices, unless exactly one member is meant."""
        try:
            matches = self.family.matching(self.measure, self.size * self.measure.unit_size)
        except NoResultError as error:
            raise InputError(str(error)) from error
        if (self.member or 1) <= len(matches) and (self.member or len(matches) == 1):
            return matches[(self.member or 1) - 1]
        other = self.measure.other
        choices = [
            f"{choice.name} ({other} {other.text(other(choice.orbit))})"
            for choice in self.choices(self.family, self.measure, self.size)
        ]
        cause = "is not in the family" if self.member else f"fits {len(matches)} orbits"
        raise InputError(f"{self.name} {cause}.", fix=f"Choose {' or '.join(choices)}.")

    @staticmethod
    def choices(family: OrbitFamily, measure: Measure, size: float) -> list["OrbitTarget"]:
        """One for each member of that size. Raises NoResultError if there is none."""
        count = len(family.matching(measure, size * measure.unit_size))
        numbers = range(1, count + 1) if count > 1 else [None]
        return [OrbitTarget(family, measure, size, number) for number in numbers]

    def at_phase(self, phase: float) -> "OrbitTarget":
        """The same orbit, with the phase rounded so that its name stays short."""
        return replace(self, phase=round(phase % 1.0, 4) % 1.0)

    def track(self, dynamics: Dynamics) -> Track:
        """The first call for a model takes about a second, and later ones a millisecond."""
        with self._explaining_failure():
            return reference_for(self.nominal, dynamics).track(dynamics)

    def upkeep_warning(self, dynamics: Dynamics) -> str:
        """A sentence if its path is far from ballistic, else nothing."""
        upkeep_m_s = self.gaps(dynamics, YEAR_S).total_m_s
        if upkeep_m_s <= _NOTABLE_UPKEEP_M_S:
            return ""
        return (
            f"The real bodies disturb {self.name}: following its path takes about"
            f" {upkeep_m_s:,.0f} m/s in the coming year."
        )

    def gaps(self, dynamics: Dynamics, span_s: float) -> Gaps:
        """How far from ballistic the reference path is, from the snapshot on."""
        with self._explaining_failure():
            return reference_for(self.nominal, dynamics).gaps(dynamics, span_s)

    @property
    def nominal(self) -> NominalOrbit:
        with self._explaining_failure():
            return replace(_nominal_of(self.orbit, self.pair), first_phase=self.phase or 0.0)

    @contextlib.contextmanager
    def _explaining_failure(self) -> Iterator[None]:
        try:
            yield
        except NoResultError as error:
            raise NoResultError(
                f"{self.name} has no reference path: {error}. Choose another size."
            ) from error


def _named(
    nickname: str, description: str, point: str, measure: Measure, size: float
) -> OrbitTarget:
    family = OrbitFamily(POINTS[point], Family.HALO_SOUTH)
    return OrbitTarget(family, measure, size, nickname=nickname, description=description)


NAMED_ORBITS = {
    target.nickname: target
    for target in (
        _named("NRHO", "Gateway-like 9:2 NRHO", "EML2", Measure.PERIOD, _SYNODIC_MONTH_D * 2 / 9),
        _named("JWST", "JWST-like SEL2 halo", "SEL2", Measure.AMPLITUDE, 430_000.0),
        _named("SOHO", "SOHO-like SEL1 halo", "SEL1", Measure.AMPLITUDE, 120_000.0),
    )
}


def without_start_day(name: str) -> str:
    """The first release ended some orbits' names with a day, as in DRO-22d~61400."""
    return _START_DAY.sub(r"\1", name)


def parse_orbit(name: str) -> OrbitTarget | None:
    """None if the name is not meant as an orbit's; InputError if it is, and is wrong."""
    stem, has_phase, phase = without_start_day(name.strip()).partition("@")
    if (target := NAMED_ORBITS.get(stem.upper()) or _spelt_out(stem)) is None:
        return None
    return target.at_phase(parse_number(phase, "An orbit's phase")) if has_phase else target


def parse_size(text: str) -> tuple[Measure, float]:
    """An amplitude in kilometres or a period in days, as its unit says."""
    measure = Measure.PERIOD if text.strip().lower().endswith("d") else Measure.AMPLITUDE
    size = parse_quantity(
        text, {measure.unit: 1.0}, name="An orbit's size", example="20000km or 6.56d"
    )
    return measure, size


def _spelt_out(stem: str) -> OrbitTarget | None:
    match = _NAME.fullmatch(stem.upper())
    if match is None or (point := POINTS.get(match["point"] or "EML1")) is None:
        return None
    family = OrbitFamily(point, Family((match["kind"] or "dro").lower()))
    if not match["size"]:
        raise InputError(f"{stem!r} lacks a size.", fix=f"Write it like {NAME_EXAMPLES}.")
    member = int(match["member"]) if match["member"] else None
    if member == 0:
        raise InputError(f"{stem!r} names no orbit.", fix="Members are counted from #1.")
    target = OrbitTarget(family, *parse_size(match["size"].lower()), member)
    _ = target.orbit  # a size that fits no member, or several, is reported where it was typed
    return target


@lru_cache(maxsize=64)
def _nominal_of(orbit: PeriodicOrbit, pair: Pair) -> NominalOrbit:
    nominal = NominalOrbit(orbit=orbit, pair=pair, period_s=float(f"{orbit.period_s:.8g}"))
    return replace(nominal, period_s=natural_period_s(nominal))


def _digits(value: float) -> str:
    return np.format_float_positional(value, trim="-")
