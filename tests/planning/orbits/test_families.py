import csv

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from lagrange_tui.errors import InputError, NoResultError
from lagrange_tui.physics.points import POINTS
from lagrange_tui.planning.orbits.catalogue import catalogue, next_member
from lagrange_tui.planning.orbits.choice import FAMILIES, Measure, OrbitFamily
from lagrange_tui.planning.orbits.periodic import Family
from lagrange_tui.planning.orbits.target import NAMED_ORBITS
from lagrange_tui.planning.orbits.three_body import coast, jacobi_constant
from lagrange_tui.planning.targets import find_target
from lagrange_tui.units import DAY_S

JPL_MASS_RATIO = 1.215058560962404e-02
# From JPL's Three-Body Periodic Orbit catalogue: period, x, z, Jacobi constant, stability.
JPL_ROWS = [
    ("EML1", "lyapunov", 4.3325073907419434, 0.76883096266863, 0.0, 3.00012663210497, 144.123574),
    ("EML1", "halo-north", 2.23455414583046, 0.8716218203, 0.1900308566, 2.99784448798, 1.041515),
    ("EML2", "halo-south", 1.511105462873046, 1.0220210834, -0.1820964878, 3.04650084239, 1.322815),
    ("EML1", "dro", 3.1376879598324829, 0.80912913293094424, 0.0, 2.9306452169696602, 1.0),
]  # fmt: skip


def with_period(point, kind, mass_ratio, period):
    family = OrbitFamily(POINTS[point], Family(kind), mass_ratio)
    return family.matching(Measure.PERIOD, period * family.system.time_s)


def motion(_, state, mass_ratio):
    position, velocity = state[:3], state[3:]
    pull = np.array([position[0] + 2 * velocity[1], position[1] - 2 * velocity[0], 0.0])
    for mass, x in ((1 - mass_ratio, -mass_ratio), (mass_ratio, 1 - mass_ratio)):
        apart = position - [x, 0, 0]
        pull -= mass * apart / np.linalg.norm(apart) ** 3
    return np.concatenate([velocity, pull])


@pytest.mark.parametrize(("point", "kind", "period", "x", "z", "jacobi", "stability"), JPL_ROWS)
def test_continuation_reaches_jpl_orbits(point, kind, period, x, z, jacobi, stability):
    (orbit,) = with_period(point, kind, JPL_MASS_RATIO, period)
    assert orbit.state[[0, 2]] == pytest.approx([x, z], abs=1e-9)
    assert orbit.jacobi == pytest.approx(jacobi, abs=1e-10)
    assert orbit.stability == pytest.approx(stability, rel=1e-6)


def test_continuation_reaches_every_outside_row(shared):
    files = sorted((shared / "outside" / "periodic").glob("*.csv"))
    rows = [row for file in files for row in csv.DictReader(file.read_text("utf-8").splitlines())]
    assert len(rows) == 35
    kinds = {"halo_N": "halo-north", "halo_S": "halo-south", "lyapunov": "lyapunov", "dro": "dro"}
    for row in rows:
        point = "EML" if row["system"] == "earth-moon" else "SEL"
        point += "2" if row["family"].startswith("L2") else "1"
        kind = next(kind for label, kind in kinds.items() if label in row["family"])
        orbit = with_period(point, kind, float(row["mass_ratio"]), float(row["period"]))[0]
        assert orbit.jacobi == pytest.approx(float(row["jacobi"]), abs=1e-10), row
        assert orbit.stability == pytest.approx(float(row["stability"]), rel=1e-5), row


@pytest.mark.parametrize("name", ["NRHO", "SOHO", "EML2-lyapunov-100000km", "DRO-25d"])
def test_an_orbit_closes_and_has_its_sizes_in_another_integrator(name):
    orbit = find_target(name).orbit
    system, times = orbit.system, np.linspace(0, orbit.period, 4001)
    path = solve_ivp(
        motion, times[[0, -1]], orbit.state, "DOP853", times, args=(system.mass_ratio,),
        rtol=1e-13, atol=1e-14,
    ).y.T  # fmt: skip
    from_minor_m = (path[:, :3] - [1 - system.mass_ratio, 0, 0]) * system.length_m
    assert path[-1] == pytest.approx(orbit.state, abs=1e-9)
    assert orbit.track.states(times)[:, :3] == pytest.approx(path[:, :3], abs=1e-8)
    assert orbit.closest_m == pytest.approx(np.linalg.norm(from_minor_m, axis=1).min(), rel=1e-5)
    if orbit.family is not Family.DRO:
        reach_m = np.abs(from_minor_m[:, 2 if orbit.family.is_halo else 1]).max()
        assert orbit.amplitude_m == pytest.approx(reach_m, rel=1e-5)


def test_the_transition_matrix_matches_differences_and_jacobi_is_kept():
    state = np.array([0.82, 0.02, 0.05, 0.01, 0.15, -0.02])
    arc = coast(JPL_MASS_RATIO, state, 2.0)
    ends = [
        [coast(JPL_MASS_RATIO, state + sign * nudge, 2.0).states[-1] for nudge in 1e-7 * np.eye(6)]
        for sign in (1, -1)
    ]
    assert arc.transition == pytest.approx(np.subtract(*ends).T / 2e-7, abs=1e-4)
    constants = [jacobi_constant(JPL_MASS_RATIO, each) for each in arc.states]
    assert np.ptp(constants) < 1e-12


def test_south_mirrors_north():
    north, south = (find_target(f"SEL2-halo-{side}-300000km").orbit for side in ("north", "south"))
    assert north.state[2] > 0
    assert south.state == pytest.approx(north.state * [1, 1, -1, 1, 1, 1], abs=1e-11)


def test_both_members_are_found_just_below_the_longest_period():
    family = OrbitFamily(POINTS["EML1"], Family.HALO_NORTH)
    longest_s = max(orbit.period_s for orbit in family.members(Measure.PERIOD))
    first, second = family.matching(Measure.PERIOD, longest_s - 0.1)
    assert 0 < second.amplitude_m - first.amplitude_m < 500e3
    with pytest.raises(NoResultError, match=r"runs from 7\.832 d to 12\.105 d"):
        family.matching(Measure.PERIOD, longest_s + 0.1)


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)
def test_a_family_runs_on_until_it_grazes_a_body(family):
    last, system = family.members(Measure.AMPLITUDE)[-1], family.system
    if family.kind is Family.DRO:
        assert last.state[0] + system.mass_ratio == pytest.approx(system.major_radius, rel=1e-3)
    else:
        assert last.closest_m == pytest.approx(system.minor_radius * system.length_m, rel=1e-3)


def test_the_nrho_is_like_gateways():
    orbit = NAMED_ORBITS["NRHO"].orbit
    assert 9 * orbit.period_s == pytest.approx(2 * 29.530589 * DAY_S, abs=1)
    assert 3_200e3 < orbit.closest_m < 3_400e3
    assert orbit.state[2] < 0


def test_the_catalogue_steps_one_way_through_a_fold_in_amplitude():
    members = catalogue(NAMED_ORBITS["NRHO"].family)
    assert len(members) > 25
    assert (np.diff([member.orbit.period_s for member in members]) < 0).all()
    assert [next_member(member, 1) for member in members] == [*members[1:], members[-1]]
    before, after = (next_member(NAMED_ORBITS["NRHO"], way).orbit.period_s for way in (-1, 1))
    assert 7 * DAY_S > before > NAMED_ORBITS["NRHO"].orbit.period_s > after > 6 * DAY_S


@pytest.mark.parametrize("mass_ratio", [0.0, -0.01, 0.5])
def test_a_mass_ratio_out_of_range_is_refused(mass_ratio):
    with pytest.raises(InputError, match="mass ratio"):
        with_period("EML1", "lyapunov", mass_ratio, 3.0)
