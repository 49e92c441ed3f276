"""The autopilot's accuracy and cost, all flown through the Lua scripts in the simulator."""

import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.starts import circular_orbit, days, spread
from benchmarks.world import FOLDER, ORBITER
from lagrange_tui.bridge.commands import Align
from lagrange_tui.bridge.link import Link
from lagrange_tui.cli.output import print_table
from lagrange_tui.errors import NoResultError
from lagrange_tui.flight.mission import Mission
from lagrange_tui.flight.simulator.craft import CRAFT, Craft
from lagrange_tui.flight.simulator.host import Setup, Simulator
from lagrange_tui.flight.simulator.rigid_body import Flaws
from lagrange_tui.flight.unattended import Flight, HoldReport, NavigationError, fly
from lagrange_tui.formats.reader import read_file
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.placement import at_target, in_parking_orbit
from lagrange_tui.physics.points import POINTS
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.settings import Engine, Settings
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.planning.plan import Plan
from lagrange_tui.planning.targets import find_target
from lagrange_tui.planning.transfers import solve
from lagrange_tui.shipped_files import SAMPLES_FOLDER
from lagrange_tui.units import YEAR_S

Row = tuple[str, str]
MANUAL = SAMPLES_FOLDER / "manual.txt"
EML1 = POINTS["EML1"]


def setups(craft: Craft, count: int) -> Iterator[Setup]:
    """Odd seeds imitate a scenario's script in Orbiter 2016, and even ones the console in 2024."""
    for seed in range(count):
        yield Setup(
            craft, seed=seed, edition=(2024, 2016)[seed % 2], scripts_run_after_step=seed % 2 == 1
        )


def with_engine(snapshot: Snapshot, craft: Craft) -> Snapshot:
    return replace(snapshot, vessel=replace(snapshot.vessel, propulsion=craft.propulsion))


def alignment_error_deg(snapshot: Snapshot, setup: Setup) -> float:
    """From a random attitude and a 5°/s tumble, with four unannounced changes of warp."""
    spin = np.random.default_rng(setup.seed).normal(size=3)
    with tempfile.TemporaryDirectory() as folder:
        simulator, link = Simulator(snapshot, Path(folder), setup), Link(Path(folder))
        simulator.body.spin_rad_s[:] = math.radians(5) * spin / np.linalg.norm(spin)
        simulator.enter("run('lagrange')")
        link.read()
        link.send(Align((1.0, 0.0, 0.0), (0.0, 0.0, 1.0), snapshot.mjd + 100, 60.0))
        for warp, until_wall_s in ((1, 0.5), (100, 1), (10, 1.5), (1, 2), (1000, 15)):
            simulator.warp = warp
            while simulator.wall_time_s < until_wall_s:
                simulator.frame()
    nose, top = simulator.body.rotation[:, 1], simulator.body.rotation[:, 2]
    return math.degrees(max(math.dist(nose, (1, 0, 0)), math.dist(top, (0, 0, 1))))


def off_plane_error_m_s(snapshot: Snapshot, setup: Setup) -> float:
    """The velocity after the trim, against a prediction made before the turn."""
    burn = Burn(snapshot.mjd_after(900), 0.0, 700.0, -300.0)
    with Flight(snapshot, Mission(EML1, Plan((burn,))), setup) as flight:
        flight.fly_plan()
        world = flight.simulator.world
    settings = Settings(range_s=world.time_s, engine=Engine.ADAPTIVE)
    return math.dist(world.vessel[3:], predict(snapshot, [burn], settings).trajectory.end.array[3:])


def craft_rows(name: str, craft: Craft) -> Iterator[Row]:
    snapshot = with_engine(read_file(MANUAL).snapshot, craft)
    error_deg = max(alignment_error_deg(snapshot, setup) for setup in setups(craft, 20))
    yield f"{name}: alignment, worst of 20", f"{error_deg:.1e} deg"
    error_m_s = max(
        off_plane_error_m_s(snapshot, replace(setup, flaws=Flaws(main_share=share)))
        for setup, share in product(setups(craft, 6), (-0.01, 0.01))
    )
    yield f"{name}: off-plane burn, worst of 12", f"{error_m_s:.3f} m/s"
    plan = solve(snapshot, EML1).cheapest.plan
    flights = [fly(snapshot, Mission(EML1, plan), setup) for setup in setups(craft, 4)]
    distance_m = max(flight.arrival.distance_m for flight in flights)
    speed_m_s = max(flight.arrival.speed_m_s for flight in flights)
    extra = max(flight.total_dv_m_s for flight in flights) / plan.total_dv_m_s - 1
    arrival = f"{distance_m:.0f} m, {speed_m_s:.4f} m/s"
    yield f"{name}: arrival at EML1, worst of 4", arrival
    yield f"{name}: dV beyond the plan, worst of 4", f"{extra:.2%}"


def command_row() -> Row:
    start_s = time.perf_counter()
    command = [sys.executable, "-m", "lagrange_tui", "fly", str(MANUAL), "--hold", "30d"]
    subprocess.run(command, check=True, capture_output=True)
    return "fly to EML1 with 30 days of hold", f"{time.perf_counter() - start_s:.1f} s"


def hold_text(hold: HoldReport) -> str:
    return f"{hold.dv_m_s:.2f} m/s, {hold.max_distance_m / 1e3:.1f} km, {hold.burns} burns"


def hold_rows() -> Iterator[Row]:
    """`python -m benchmarks halo` holds at every point, with impulses."""
    for name, place in (("tug", "EML1"), ("delta-glider", "SEL2"), ("delta-glider", "EML4-free")):
        target = find_target(place)
        hold = fly(at_target(61_400.0, target), Mission(target), Setup(CRAFT[name]), YEAR_S).hold
        yield f"{name}: a year at {place}", hold_text(hold)


def orbit_rows() -> Iterator[Row]:
    """A Delta-glider from 200 km, then a year with 1 km and 1 cm/s of navigation error."""
    craft = CRAFT["delta-glider"]
    snapshot = with_engine(in_parking_orbit(61_400.0, 200e3), craft)
    for name in ("NRHO", "JWST"):
        transfer = solve(snapshot, find_target(name)).cheapest
        mission = Mission(transfer.target, transfer.plan)
        flight = fly(snapshot, mission, Setup(craft), YEAR_S, error=NavigationError(1e3, 0.01))
        yield f"flight to {name}", f"{flight.total_dv_m_s:.1f} m/s"
        yield f"a year on {name}", hold_text(flight.hold)


def unlike_model_rows() -> Iterator[Row]:
    """The simulator has Orbiter's bodies. The planner has them too, or integrates its own."""
    if not FOLDER.is_dir():
        return
    setup = Setup(CRAFT["delta-glider"], forces=ORBITER)
    parked = with_engine(in_parking_orbit(61_400.0, 200e3, orbiter=FOLDER), setup.craft)
    for title, forces in (("Orbiter's bodies", ORBITER), ("integrated bodies", Forces())):
        plan = solve(parked, EML1, forces=forces).cheapest.plan
        flight = fly(parked, Mission(EML1, plan, forces), setup)
        extra = f"{flight.total_dv_m_s - plan.total_dv_m_s:.1f} m/s beyond the plan"
        yield f"planned among {title}: to EML1", f"{flight.arrival.distance_m:.0f} m, {extra}"
        for target in map(find_target, ("EML1", "EML2", "NRHO")):
            start = at_target(61_400.0, target, orbiter=FOLDER)
            hold = fly(start, Mission(target, forces=forces), setup, YEAR_S).hold
            yield f"planned among {title}: a year at {target.name}", hold_text(hold)


def allowance_rows() -> Iterator[Row]:
    """Five low-energy routes to the NRHO among Orbiter's bodies, each with four seeded vessels."""
    if not FOLDER.is_dir():
        return
    random, extras_m_s, allowed_m_s = np.random.default_rng(7), [], []
    for number, name in enumerate(("delta-glider", "tug", "delta-glider", "tug", "delta-glider")):
        start = with_engine(circular_orbit(random, Body.EARTH, 300e3, 30, FOLDER), CRAFT[name])
        best = solve(start, find_target("NRHO"), days(30, 130), ORBITER).cheapest
        for setup in setups(CRAFT[name], 4):
            seeded = replace(setup, seed=4 * number + setup.seed)
            try:
                flight = fly(start, Mission(best.target, best.plan, ORBITER), seeded)
                extras_m_s.append(flight.total_dv_m_s - best.total_dv_m_s)
            except NoResultError as error:
                print(f"Seed {seeded.seed}: {error}", flush=True)
                extras_m_s.append(math.inf)
            allowed_m_s.append(best.allowance_m_s)
    covered = np.less_equal(extras_m_s, allowed_m_s)
    yield "130 days to the NRHO: m/s beyond the plan", spread(extras_m_s)
    yield "130 days to the NRHO: m/s allowed for that", spread(allowed_m_s)
    yield "130 days to the NRHO: flights within the allowance", f"{covered.sum()} of {covered.size}"


def main() -> None:
    rows = [row for name, craft in CRAFT.items() for row in craft_rows(name, craft)]
    print_table([*rows, command_row()])
    for section in (hold_rows, orbit_rows, unlike_model_rows, allowance_rows):
        print_table(list(section()))
