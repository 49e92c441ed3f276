"""`lagrange-tui fly`: a whole flight in the built-in simulator, through the Lua autopilot."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lagrange_tui.cli import options
from lagrange_tui.cli.output import JsonOption, print_json, print_note, print_table, progress_line
from lagrange_tui.cli.solver_options import (
    LongestOption,
    WindowOption,
    choose_limits,
    warn_of_upkeep,
)
from lagrange_tui.errors import InputError
from lagrange_tui.units import (
    DAY_S,
    YEAR_S,
    format_scaled,
    parse_duration_s,
    parse_length_m,
    parse_speed_m_s,
)

if TYPE_CHECKING:
    from lagrange_tui.flight.simulator.craft import Craft
    from lagrange_tui.flight.unattended import FlightReport, NavigationError
    from lagrange_tui.physics.snapshot import Snapshot

_USUAL_HOLD_S, _LONGEST_HOLD_S = 30 * DAY_S, 10 * YEAR_S
_MOST_POSITION_ERROR_M, _MOST_VELOCITY_ERROR_M_S = 100e3, 10.0


def command(
    file: options.FileArgument,
    target: options.TargetOption = None,
    plan: options.PlanOption = None,
    hold: Annotated[
        str | None, typer.Option(metavar="TIME", help="How long to stay; 0 for not. Default: 30d.")
    ] = None,
    seed: Annotated[
        int, typer.Option(metavar="N", min=0, help="For the attitude, the frames and all errors.")
    ] = 0,
    craft: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="delta-glider or tug, full. Default: the file's vessel."),
    ] = None,
    corrections: Annotated[bool, typer.Option(help="Make mid-course corrections.")] = True,
    position_error: Annotated[
        str, typer.Option(metavar="LENGTH", help="Of each fix in the hold, such as 1km.")
    ] = "0",
    velocity_error: Annotated[
        str, typer.Option(metavar="SPEED", help="Of each fix in the hold, such as 1cm/s.")
    ] = "0",
    window: WindowOption = None,
    longest: LongestOption = None,
    vessel: options.VesselOption = None,
    at: options.AtOption = None,
    planets: options.PlanetsOption = None,
    j2: options.J2Option = None,
    srp: options.SrpOption = None,
    ephemeris: options.EphemerisOption = None,
    orbiter: options.OrbiterOption = None,
    drag: options.DragOption = None,
    bodies: options.BodiesOption = None,
    three_body_planner: Annotated[
        bool,
        typer.Option(
            "--three-body-planner",
            help="Plan among three integrated bodies, whatever the simulator's world is.",
        ),
    ] = False,
    log: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Add the flight's log to this file.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Fly to a target and hold there, in the built-in simulator."""
    from lagrange_tui.flight.holding import distance_m
    from lagrange_tui.flight.log import FlightLog
    from lagrange_tui.flight.mission import Mission
    from lagrange_tui.flight.simulator.host import Setup
    from lagrange_tui.flight.unattended import fly
    from lagrange_tui.physics.forces import Forces
    from lagrange_tui.planning.destinations.about_body import BodyTarget
    from lagrange_tui.planning.plan import Plan
    from lagrange_tui.planning.station_keeping import HOLD_RADIUS_M
    from lagrange_tui.planning.transfers import solve

    hold_s, error = _hold_s(hold), _navigation_error(position_error, velocity_error)
    reading = options.load_reading(file, vessel, at, ephemeris, orbiter)
    given = options.load_plan(plan, reading.snapshot) if plan else None
    goal = options.choose_target(target, reading, given)
    if isinstance(goal, BodyTarget):
        if hold is not None and hold_s:
            raise InputError(f"There is no hold for {goal.title}.", fix="Leave out --hold.")
        hold_s = 0.0
    snapshot, hull = _with_craft(reading.snapshot, craft)
    chosen = options.ForceOptions(planets, j2, srp, ephemeris, orbiter, drag, bodies)
    world = chosen.choose(snapshot, given)
    forces = Forces(j2=False) if three_body_planner else world
    limits = choose_limits(goal, snapshot, window, longest)
    warn_of_upkeep(goal, snapshot, forces)
    flight_log = FlightLog(log)
    with progress_line() as progress:
        flown = given or Plan()
        if given is None and distance_m(snapshot, goal, forces) > HOLD_RADIUS_M:
            transfer = solve(snapshot, goal, limits, forces, progress).cheapest
            goal, flown = transfer.target, transfer.plan
        report = fly(
            snapshot,
            Mission(goal, flown, forces),
            Setup(hull, world, seed),
            hold_s,
            must_hold=hold is not None or flown.arrival_mjd is not None,
            corrections=corrections,
            error=error,
            progress=progress,
            log=flight_log,
        )
    if flight_log.problem:
        print_note(f"Note: {flight_log.problem}")
    if hold_s and not report.hold.days:
        print_note(f"Note: The plan ends too far from {goal.title} to hold there.")
    if as_json:
        totals = {"total_dv_m_s": report.total_dv_m_s, "craft": hull.class_name}
        print_json({"target": goal.name, **totals, **asdict(report)})
    else:
        _print_report(report, f"{hull.class_name or 'Vessel'} to {goal.title}, simulated")


def _hold_s(text: str | None) -> float:
    hold_s = _USUAL_HOLD_S if text is None else parse_duration_s(text, "--hold")
    if not 0 <= hold_s <= _LONGEST_HOLD_S:
        raise InputError(f"--hold cannot be {text}.", fix="Give from 0 to 10y.")
    return hold_s


def _navigation_error(position: str, velocity: str) -> "NavigationError":
    from lagrange_tui.flight.unattended import NavigationError

    position_m = parse_length_m(position, "--position-error")
    velocity_m_s = parse_speed_m_s(velocity, "--velocity-error")
    if not 0 <= position_m <= _MOST_POSITION_ERROR_M:
        raise InputError(f"--position-error cannot be {position}.", fix="Give from 0 to 100km.")
    if not 0 <= velocity_m_s <= _MOST_VELOCITY_ERROR_M_S:
        raise InputError(f"--velocity-error cannot be {velocity}.", fix="Give from 0 to 10m/s.")
    return NavigationError(position_m, velocity_m_s)


def _with_craft(snapshot: "Snapshot", name: str | None) -> "tuple[Snapshot, Craft]":
    from lagrange_tui.flight.simulator.craft import craft_for, find_craft

    hull = craft_for(snapshot.vessel) if name is None else find_craft(name)
    if name is None and snapshot.vessel.propulsion is None:
        kind = "tug" if hull is find_craft("tug") else "Delta-glider"
        print_note(f"Note: The file gives no mass or engine, so a full {kind} is flown.")
    vessel = replace(snapshot.vessel, propulsion=hull.propulsion, class_name=hull.class_name)
    if name is not None:
        vessel = replace(vessel, size_m=None)
    return replace(snapshot, vessel=vessel), hull


def _print_report(report: "FlightReport", title: str) -> None:
    typer.echo(title)
    if report.burns:
        burns = [
            (str(number), f"{burn.mjd:.6f}", f"{burn.dv_m_s:.3f}", f"{burn.error_m_s:.4f}")
            for number, burn in enumerate(report.burns, 1)
        ]
        typer.echo()
        print_table([("Burn", "MJD", "dV (m/s)", "Error (m/s)"), *burns], align=">>>>")
    arrival, hold = report.arrival, report.hold
    away = format_scaled(arrival.distance_m, "m", 1)
    rows = [
        ("Total dV", f"{report.total_dv_m_s:.3f} m/s, of {report.planned_dv_m_s:.3f} planned"),
        ("Arrival", f"MJD {arrival.mjd:.6f}, {away} and {arrival.speed_m_s:.4f} m/s away"),
    ][0 if report.burns else 1 :]
    if arrival.flight_path_deg is not None:
        rows[-1] = ("Entry", f"MJD {arrival.mjd:.6f}, at {arrival.flight_path_deg:.3f}°")
    if hold.days:
        farthest = format_scaled(hold.max_distance_m, "m", 1)
        cost = f"{hold.dv_m_s:.3f} m/s in {hold.burns} burn{'s' * (hold.burns != 1)}"
        rows.append(
            ("Hold", f"{hold.days:g} day{'s' * (hold.days != 1)} within {farthest}, for {cost}")
        )
    typer.echo()
    print_table([*rows, ("Fuel", f"{report.fuel_kg:,.2f} kg in all")])
