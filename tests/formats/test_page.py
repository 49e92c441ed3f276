import math
import re
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

from lagrange_tui.formats.reader import read_file
from lagrange_tui.formats.snapshot_writer import write_snapshot
from lagrange_tui.shipped_files import SAMPLES_FOLDER

LOW_ORBIT = SAMPLES_FOLDER / "low-orbit.txt"
NAME = "</title></script><script>window.hit=1</script>$x"
OTHER = "<a href=x>it</a><img src=x onerror=hit=1>"


@pytest.fixture
def page_file(cli, tmp_path):
    snapshot = read_file(LOW_ORBIT).snapshot
    other = replace(snapshot.vessel, name=OTHER)
    write_snapshot(
        tmp_path / "in.txt", replace(snapshot, vessel=replace(other, name=NAME), others=(other,))
    )
    options = (
        "--target",
        OTHER,
        "--burn",
        "61400.05,3000,0,0",
        "--burn",
        "61401,0,30,40",
        "--range",
        "3d",
    )
    run = cli("export", tmp_path / "in.txt", *options, "--output", tmp_path / "flight.html")
    assert run.code == 0, run.err
    return tmp_path / "flight.html"


@pytest.fixture
def browser():
    program = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if program is None:
        pytest.skip("needs Chromium or Chrome")
    playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as driver:
        flags = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]  # WebGL with no GPU
        yield driver.chromium.launch(executable_path=program, args=flags)


def test_the_budget_follows_the_rocket_equation_and_names_stay_text(page_file):
    text, engine = page_file.read_text("utf-8"), read_file(LOW_ORBIT).snapshot.vessel.propulsion
    fuel_kg = engine.mass_kg * (1 - math.exp(-3050 / engine.exhaust_speed_m_s))
    assert f"<td>Total</td><td>3,050.0 m/s</td><td>{fuel_kg:,.1f} kg</td>" in text
    assert "<td>Apogee</td>" in text
    assert "window.hit=1</script>" not in text
    assert "<img src=x" not in text


def test_a_page_for_an_entry_gives_its_angle(cli, tmp_path):
    options = ("--target", "entry", "--burn", "61400.05,-150,0,0", "--range", "4h")
    assert cli("export", LOW_ORBIT, *options, "--output", tmp_path / "a.html").code == 0
    text = (tmp_path / "a.html").read_text("utf-8")
    angle = re.search(r"Entry after [^:]+: (-[\d.]+°), at", text)[1]
    assert re.search(f"<tr><td>Entry</td>.*<td>{angle}</td>", text)
    assert "From the target" not in text


def test_a_page_takes_no_spacing_of_rows(cli, tmp_path):
    run = cli("export", LOW_ORBIT, "--every", "1h", "--output", tmp_path / "a.html")
    assert (run.code, list(tmp_path.iterdir())) == (2, [])
    assert "Leave out --every" in run.err


def test_the_plotting_library_waits_until_a_page_is_asked_for():
    code = "import sys, lagrange_tui.cli.export, lagrange_tui.formats.export; print(*sys.modules)"
    assert "plotly" not in subprocess.check_output([sys.executable, "-c", code], text=True)


def test_in_a_browser_it_draws_turns_and_answers_hovering_with_no_network(page_file, browser):
    page = browser.new_context(offline=True, viewport={"width": 1300, "height": 800}).new_page()
    troubles, requests = [], []
    page.on("pageerror", troubles.append)
    page.on("console", lambda message: message.type == "error" and troubles.append(message.text))
    page.on("request", lambda request: requests.append(request.url))
    page.set_default_timeout(120_000)
    page.goto(page_file.as_uri())
    for name in ("rotating", "inertial"):
        page.wait_for_selector(f"#{name} canvas")
        assert OTHER in page.locator(f"#{name} .legendtext").all_text_contents()
    assert page.inner_text("h1") == page.title() == f"{NAME} to {OTHER}"
    assert page.locator(".plots a[*|href], img").count() == 0
    assert page.evaluate("window.hit") is None

    # The camera looks at the middle of the plot, so move that to a point of the path.
    page.evaluate(
        """() => {
            const plot = document.getElementById("inertial-plot"), path = plot.data[0], change = {};
            for (const axis of "xyz") {
                const middle = path[axis][path[axis].length - 300];
                change[`scene.${axis}axis.range`] = [middle - 5e4, middle + 5e4];
            }
            return Plotly.relayout(plot, change);
        }"""
    )
    box = page.locator("#inertial canvas").last.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x - 3, y)
    page.mouse.move(x, y, steps=3)
    reading = page.locator("#inertial .hovertext").text_content()
    assert re.match(r"After .*Over Earth [\d,]+ km", reading)

    eye = "document.getElementById('inertial-plot').layout.scene.camera.eye.x"
    before = page.evaluate(eye)
    page.mouse.down()
    page.mouse.move(x + 120, y, steps=3)
    page.mouse.up()
    page.wait_for_function(f"Math.abs({eye} - {before}) > 0.2")
    assert (troubles, requests) == ([], [page_file.as_uri()])
