import contextlib
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lagrange_tui.errors import InputError
from lagrange_tui.physics.placement import in_parking_orbit
from lagrange_tui.physics.targets import VesselTarget
from lagrange_tui.planning.orbits.choice import Measure
from lagrange_tui.planning.orbits.target import NAMED_ORBITS, OrbitTarget
from lagrange_tui.planning.targets import find_target


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        (" nrho ", "NRHO"),
        ("Jwst@1.25", "JWST@0.25"),
        ("soho@0", "SOHO@0"),
        ("dro-22d@0.5~61400", "DRO-22d@0.5"),
        ("eml2-HALO-south-2e4KM", "EML2-halo-south-20000km"),
        ("EML1-halo-north-12D#2@0,5", "EML1-halo-north-12d#2@0.5"),
        ("EML2-dro-13,5d", "DRO-13.5d"),
    ],
)
def test_names_are_read_in_any_case_and_round_trip(typed, name):
    target = find_target(typed)
    assert target.name == name
    assert {target} == {find_target(name)}


@given(st.floats(100, 60_000), st.floats(-3, 3))
def test_any_size_and_phase_round_trip(amplitude_km, phase):
    family = NAMED_ORBITS["NRHO"].family
    target = OrbitTarget(family, Measure.AMPLITUDE, amplitude_km).at_phase(phase)
    assert find_target(target.name) == target
    assert target.orbit.amplitude_m == pytest.approx(amplitude_km * 1e3, abs=0.1)


@given(st.sampled_from(["DRO", "EML2-halo-south-", "NRHO"]), st.text("019.,-#@~edkm ", max_size=8))
def test_a_garbled_name_is_an_orbit_or_an_input_error(start, rest):
    with contextlib.suppress(InputError):
        assert find_target(start + rest).orbit.period > 0


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("EML1-halo-north-12d", r"fits 2 orbits.*#1 \(amplitude 22,443 km\).*#2"),
        ("EML1-halo-north-12d#3", "is not in the family"),
        ("EML1-halo-north-12d#0", "counted from #1"),
        ("EML2-halo-south-90000km", "runs from 6 km to 77,787 km"),
        ("EML2-halo-south", "lacks a size"),
        ("EML2-halo-south-20000", "20000km or 6.56d"),
        ("EML4-lyapunov-100km", "EML1, EML2, SEL1, SEL2"),
        ("SEL2-dro-100km", "round the Moon"),
        ("NRHO@soon", "phase"),
        ("Gateway", "NRHO, JWST, SOHO"),
    ],
)
def test_a_wrong_name_says_what_would_do(name, message):
    with pytest.raises(InputError, match=message):
        find_target(name)


def test_a_vessel_named_like_an_orbit_is_reached_by_its_prefix():
    snapshot = in_parking_orbit(61_400, 300e3)
    snapshot = replace(snapshot, others=(replace(snapshot.vessel, name="JWST"),))
    assert find_target("JWST", snapshot) == NAMED_ORBITS["JWST"]
    assert find_target("vessel:jwst", snapshot) == VesselTarget("JWST")
