import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation
from scipy.special import lpmv

from lagrange_tui.errors import InputError
from lagrange_tui.physics.atmosphere import drag_area_m2_kg
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import Adaptive, Thrust
from lagrange_tui.physics.fleet import coast_many
from lagrange_tui.physics.force_terms.drag import Drag
from lagrange_tui.physics.force_terms.sunlight import Sunlight
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.frames import norm, unit
from lagrange_tui.physics.model import choose_model
from lagrange_tui.physics.placement import at_target, bodies_on, in_parking_orbit
from lagrange_tui.physics.points import POINTS
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.settings import Engine, Settings
from tests.small_orbiter import FIELDS, MJD
from tests.worlds import DAY, GLIDER, MANUAL, gap_m, with_engine

# Precession's node and tilt, its period in days, the node, the obliquity, the offset and the day.
TURNING = {
    "earth.tab": (0.0, 0.0, -9_413_000, 0.0, 0.409, 4.9, 86_164.1),
    "moon.sha": (0.5, 0.01, -6800, 1.7, 0.027, 4.8, 2_360_588),
}


def with_terms(dynamics, *terms):
    model = replace(dynamics.model, terms=terms)
    return Dynamics(dynamics.snapshot, dynamics.end_s, dynamics.forces, model)


def push_m_s2(dynamics, term, state, time_s):
    """What one term adds to the acceleration, as the track of an instant has it."""
    pushed, plain = (
        Adaptive(with_terms(dynamics, *terms, Drag(0.0))).leg(state, time_s, time_s + 1.0)[0]
        for terms in ([term], [])
    )
    return 2.0 * (pushed.terms[0, 2] - plain.terms[0, 2])


def potential(name, degree, place_m):
    radius_km, gm_km3_s2, (cosines, sines) = FIELDS[name]
    r = np.linalg.norm(place_m)
    longitude, total = math.atan2(place_m[1], place_m[0]), 0.0
    for n in range(2, degree + 1):
        for m in range(n + 1):
            scale = (2 - (m == 0)) * (2 * n + 1) * math.factorial(n - m) / math.factorial(n + m)
            wave = cosines[n, m] * math.cos(m * longitude) + sines[n, m] * math.sin(m * longitude)
            legendre = (-1) ** m * math.sqrt(scale) * lpmv(m, n, place_m[2] / r)
            total += (radius_km * 1e3 / r) ** n * legendre * wave
    return gm_km3_s2 * 1e9 / r * total


def body_to_ecliptic(name, mjd):
    lan, tilt, precession_d, node, obliquity, offset, period_s = TURNING[name]
    days = mjd - 51_544.5
    p = math.tau * days / precession_d
    spin = offset + math.tau * DAY * days / period_s - p * math.cos(obliquity)
    outer = Rotation.from_euler("ZX", [lan, -tilt])
    return outer * Rotation.from_euler("ZXZ", [node + p, -obliquity, spin])


@pytest.mark.parametrize(("row", "name", "degree"), [(0, "earth.tab", 4), (1, "moon.sha", 5)])
@pytest.mark.parametrize("place", [(1.0, 0.3, -0.2), (-0.1, 0.42, 1.0), (-3.0, 4.0, 2.0)])
def test_a_field_is_the_gradient_of_its_turning_potential(small_orbiter, row, name, degree, place):
    snapshot, time_s = bodies_on(MJD, orbiter=small_orbiter), 40.3 * DAY
    dynamics = Dynamics(snapshot, 41 * DAY, Forces(j2=True, orbiter=small_orbiter))
    field, offset_m = dynamics.model.terms[1 + row], np.array(place) * FIELDS[name][0] * 1e3
    assert field.degree == degree, "the cut-off, or the file's own degree"
    state = dynamics.body_states(time_s)[row] + np.append(offset_m, np.zeros(3))

    turn = body_to_ecliptic(name, MJD + 40.3)
    ends = [
        [potential(name, degree, turn.inv().apply(offset_m + s * d)) for d in np.eye(3)]
        for s in (10, -10)
    ]
    gradient = np.subtract(*ends) / 20
    assert push_m_s2(dynamics, field, state, time_s) == pytest.approx(gradient, abs=1e-11)
    assert field.rotation.axes(MJD + 40.3) == pytest.approx(turn.as_matrix().T, abs=1e-9)


def test_an_older_orbiters_zonal_line_is_a_field_too(small_orbiter):
    config = small_orbiter / "Config" / "Earth.cfg"
    config.write_text(config.read_text().replace("GravModelPath = earth.tab", "JCoeff = 1e-3"))
    snapshot = bodies_on(MJD, orbiter=small_orbiter)
    dynamics = Dynamics(snapshot, DAY, Forces(j2=True, orbiter=small_orbiter))
    pole = body_to_ecliptic("earth.tab", MJD).apply([0, 0, 1])
    push = push_m_s2(dynamics, dynamics.model.terms[1], np.append(7e6 * pole, np.zeros(3)), 0.0)
    assert push == pytest.approx(3e-3 * dynamics.gm[0] * 6.371e6**2 / 7e6**4 * pole, abs=1e-10)


def test_a_vessel_flies_as_in_orbiters_global_frame_with_its_rule(small_orbiter):
    snapshot = bodies_on(MJD, orbiter=small_orbiter)
    dynamics = Dynamics(snapshot, 3 * DAY, Forces(orbiter=small_orbiter))
    ephemeris, start = dynamics.ephemeris, np.array([2e7, 0, 0, 0, 5000.0, 3700.0])
    counted = set()

    def rates(time_s, state):
        """From the first Earth, moving evenly: an inertial frame that keeps its digits."""
        earth = ephemeris.global_earth(time_s)[0, :3] - first[:3] - first[3:] * time_s
        toward = dynamics.body_states(time_s)[:, :3] + earth - state[:3]
        strengths = dynamics.gm / norm(toward) ** 2
        counts = strengths > 1e-6 * strengths.sum()
        counted.add(int(counts.sum()))
        return np.append(state[3:], (strengths * counts) @ unit(toward))

    first, last = ephemeris.global_earth([0.0, 3 * DAY])
    end = solve_ivp(rates, (0, 3 * DAY), start, "DOP853", rtol=1e-12, atol=1e-9).y[:3, -1]
    end -= last[:3] - first[:3] - first[3:] * 3 * DAY
    assert {3, 4, 5} <= counted, "planets must join on the way"
    assert gap_m(Adaptive(dynamics).leg(start, 0.0, 3 * DAY)[1], end) < 0.2
    assert 100 < gap_m(Adaptive(dynamics.simplified).leg(start, 0.0, 3 * DAY)[1], end) < 1000e3


def test_an_end_moves_smoothly_with_its_start_across_every_switch(small_orbiter):
    snapshot = in_parking_orbit(MJD, 300e3, orbiter=small_orbiter)
    dynamics = Dynamics(snapshot, 5 * DAY, Forces(False, True, 0.05, None, small_orbiter, 1e-3))
    states, gains = (
        np.tile(dynamics.from_earth(snapshot.vessel.state), (41, 1)),
        np.linspace(-1, 1, 41),
    )
    states[:, 3:] *= 1.39 + 1e-4 * gains[:, None]
    ends = coast_many(dynamics, states, 0.0, 5 * DAY).states[:, :3]
    curve = np.polynomial.polynomial.polyfit(gains, ends, 8)
    assert np.abs(np.polynomial.polynomial.polyval(gains, curve).T - ends).max() < 0.02


@pytest.mark.parametrize(
    ("behind_m", "aside_m", "share"),
    [
        (-7e6, 0.0, 1.0),
        (7e6, 0.0, 0.0),
        (4e7, 6.371e6, 0.5),
        (4e7, 7e6, 1.0),
        (2.8e9, 0.0, 0.758),  # 1 - (6371 / 2.8e6 x 1.5e8 / 696000)²
    ],
)
def test_earth_shades_the_sunlight(behind_m, aside_m, share):
    dynamics = Dynamics(in_parking_orbit(MJD, 300e3), DAY)
    sun = dynamics.track(Body.SUN).state(0.0)[:3]
    place = -behind_m * unit(sun) + aside_m * unit(np.cross(sun, [0, 0, 1]))
    push = push_m_s2(dynamics, Sunlight(1.0, True), np.append(place, np.zeros(3)), 0.0)
    full = 4.5398e-6 * 1.495978707e11**2 * (place - sun) / norm(place - sun) ** 3
    assert push == pytest.approx(share * full, abs=0.005 * norm(full))


def test_orbiters_options_come_from_the_user_then_the_snapshot_then_its_file(small_orbiter):
    snapshot = with_engine(bodies_on(MJD, orbiter=small_orbiter), GLIDER)
    glider = replace(snapshot, vessel=replace(snapshot.vessel, class_name="DeltaGlider"))

    def titles(snapshot, **chosen):
        model = choose_model(snapshot, Forces(orbiter=small_orbiter, **chosen))
        return " ".join([*(term.title for term in model.terms), *model.notes])

    assert titles(glider) == "planets"
    (small_orbiter / "Orbiter.cfg").write_text(
        "NonsphericalGravitySources = TRUE\nRadiationPressure = TRUE\n"
    )
    assert titles(glider).endswith("Moon field to degree 5 sunlight at 0.006122 m2/kg")
    assert "size or mass is unknown" in titles(snapshot)
    reported = replace(glider, nonspherical_gravity=False, radiation_pressure=False)
    assert titles(reported) == "planets"
    assert titles(reported, j2=True, srp_m2_kg=0.5).endswith("degree 5 sunlight at 0.5 m2/kg")
    dragged = replace(reported, vessel=replace(glider.vessel, drag_m2_kg=2e-4))
    assert titles(dragged) == "planets drag at 0.0002 m2/kg"
    assert titles(dragged, drag_m2_kg=0.0) == "planets"


@pytest.mark.parametrize("engine", Engine)
def test_drag_lowers_an_orbit_at_the_textbook_rate(engine):
    snapshot, radius_m = in_parking_orbit(MJD, 325e3, 0.0), 6696e3
    gm = snapshot.gm("Earth")

    def axis_m(drag_m2_kg):
        settings = Settings(range_s=DAY, engine=engine, forces=Forces(drag_m2_kg=drag_m2_kg))
        end = predict(snapshot, (), settings).live.end.array
        return 1 / (2 / norm(end[:3]) - norm(end[3:]) ** 2 / gm)

    # King-Hele's da/dt for a circle, in air that turns with Earth.
    density = math.sqrt(1.916e-11 * 7.014e-12)
    wind = 1 - 7.292e-5 * radius_m / math.sqrt(gm / radius_m)
    loss_m = density * 0.002 * math.sqrt(gm * radius_m) * wind**2 * DAY
    assert axis_m(0.0) - axis_m(0.002) == pytest.approx(loss_m, rel=0.01)


def test_a_reported_drag_gives_back_its_coefficient():
    snapshot = in_parking_orbit(MJD, 237e3, 1.0)
    dynamics = Dynamics(snapshot, DAY)
    state = dynamics.from_earth(snapshot.vessel.state)
    felt_m_s2 = float(norm(push_m_s2(dynamics, Drag(0.01), state, 0.0)))
    assert drag_area_m2_kg(felt_m_s2, state, MJD) == pytest.approx(0.01, rel=1e-4)
    assert drag_area_m2_kg(felt_m_s2, 2 * state, MJD) is None
    with pytest.raises(InputError, match="Drag cannot be 2 "):
        Forces(drag_m2_kg=2.0)


@pytest.mark.parametrize("engine", Engine)
def test_a_decaying_orbit_ends_on_the_ground(engine):
    settings = Settings(engine=engine, forces=Forces(drag_m2_kg=1.0))
    path = predict(in_parking_orbit(MJD, 200e3), (), settings).live
    assert path.impact is Body.EARTH
    assert norm(path.end.array[:3]) == pytest.approx(6371e3, abs=1)


@pytest.mark.parametrize("forces", [Forces(), Forces(True, True, 0.05)])
@pytest.mark.parametrize("gain", [1.0, 1.4])
def test_collocation_agrees_with_the_taylor_series(forces, gain):
    simple = Dynamics(MANUAL, 6 * DAY, forces)
    general = with_terms(simple, *simple.model.terms, Drag(0.0))
    start = simple.from_earth(MANUAL.vessel.state) * np.repeat([1.0, gain], 3)
    for end_s, thrust in ((6 * DAY, Thrust()), (900.0, Thrust((3.0, -1.0, 2.0), 3e-4))):
        times_s = np.linspace(0, end_s, 777)
        ours, theirs = (Adaptive(d).leg(start, 0, end_s, thrust)[0] for d in (general, simple))
        gaps = np.abs(ours.states(times_s) - theirs.states(times_s))
        assert gaps[:, :3].max() < 0.1
        assert gaps[:, 3:].max() < 1e-4


def test_a_batch_by_collocation_flies_back_and_reports_passes_and_losses():
    dynamics = with_terms(Dynamics(MANUAL, 3 * DAY), Drag(0.0))
    states = np.array([[4e7, 0, 0, 0, 1500, 0], [4e7, 0, 0, 0, 0, 0], [0, 9e7, 0, 900, 0, 900]])
    coasts = coast_many(dynamics, states, 0, [30_000, DAY, 3 * DAY])
    assert np.isnan(coasts.states).all(axis=1).tolist() == [False, True, False]
    axis_m = 1 / (2 / 4e7 - 1500**2 / MANUAL.gm("Earth"))
    assert coasts.closest_m[0, 0] == pytest.approx(2 * axis_m - 4e7, abs=10e3)
    assert gap_m(coast_many(dynamics, coasts.states[2], 3 * DAY, 0).states[0], states[2]) < 1e-3


def test_s4i_converges_on_the_adaptive_path_in_orbiters_world(small_orbiter):
    forces = Forces(False, True, 0.05, None, small_orbiter, 1e-3)
    low = in_parking_orbit(MJD, 300e3, 1.0, orbiter=small_orbiter)
    coarse, fine = (
        predict(low, (), Settings(range_s=DAY, step_s=step_s, forces=forces)).live
        for step_s in (30.0, 1.0)
    )
    assert fine.error_m < 1.0 < coarse.error_m < 2000
    assert fine.energy_drift is None
    high = at_target(MJD, POINTS["EML2"], orbiter=small_orbiter)
    assert predict(high, (), Settings(forces=forces)).live.error_m < 0.1
