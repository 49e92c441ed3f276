import math

import numpy as np
import pytest

from lagrange_tui.errors import InputError
from lagrange_tui.formats.reader import read_file
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.frames import cross, unit
from lagrange_tui.planning.launch_windows import find_windows
from lagrange_tui.planning.targets import find_target
from lagrange_tui.planning.transfers import Limits, solve
from tests.worlds import DAY, MANUAL, landed


@pytest.mark.parametrize(
    ("body", "latitude_deg", "name", "most_m_s"),
    [(Body.EARTH, 45.9, "moon:100km", 4050), (Body.MOON, 10.0, "entry", 900)],
)
def test_each_window_puts_the_site_in_a_plane_that_reaches_the_target(
    body, latitude_deg, name, most_m_s
):
    start, target = landed(body, latitude_deg), find_target(name)
    windows = find_windows(start, target, window_s=2 * DAY)
    assert windows[0].total_dv_m_s < most_m_s
    assert windows[0].total_dv_m_s < min(each.total_dv_m_s for each in windows) + 1
    for window in windows:
        assert 0 < start.seconds_to(window.mjd) <= 2 * DAY
        about = (window.parked.vessel.state - getattr(window.parked, body)).array
        site, normal = start.vessel.landing.from_body(window.mjd), unit(cross(about[:3], about[3:]))
        assert abs(site[:3] @ normal) < 100
        # The ground's own speed and the speed along the heading make up that of the orbit.
        east, up = unit(site[3:]), unit(site[:3])
        course = math.sin(window.heading_rad) * east + math.cos(window.heading_rad) * cross(
            up, east
        )
        flown = np.linalg.norm(about[3:]) * cross(normal, up) - site[3:]
        assert unit(flown) @ course == pytest.approx(1.0, abs=1e-5)
        assert abs(math.cos(window.inclination_rad)) <= math.cos(math.radians(latitude_deg)) + 1e-4
        assert window.plane_error_rad(window.parked) < 1e-9
    again = solve(windows[0].parked, target, Limits(1.5 * DAY, 7 * DAY)).cheapest
    assert again.total_dv_m_s == pytest.approx(windows[0].total_dv_m_s, abs=5)


def test_the_command_writes_the_parking_orbit_for_orbiters_own_landed_vessel(shared, cli, tmp_path):
    file, parked = shared / "orbiter" / "snapshots" / "landed-cape.txt", tmp_path / "parked.txt"
    result = cli("windows", file, "--window", "1.5d", "--altitude", "300km", "-o", parked, "--json")
    best = result.json["windows"][0]
    assert best["inclination_deg"] == pytest.approx(28.6, abs=0.1)  # due east from the Cape
    assert best["heading_deg"] == pytest.approx(90, abs=1)
    snapshot = read_file(parked).snapshot
    assert (snapshot.mjd - best["mjd"]) * DAY == pytest.approx(600, abs=1)
    height_m = math.dist(snapshot.vessel.state.position_m, snapshot.earth.position_m) - 6_371_010
    assert height_m == pytest.approx(300e3, abs=1)


def test_each_kind_of_vessel_is_sent_to_the_right_tool():
    with pytest.raises(InputError, match="not landed"):
        find_windows(MANUAL, find_target("EML1"))
    with pytest.raises(InputError, match="windows"):
        solve(landed(Body.EARTH, 0.0), find_target("EML1"))
    with pytest.raises(InputError, match="cannot be 5 km high"):
        find_windows(landed(Body.EARTH, 0.0), find_target("EML1"), 5e3)
