"""`lagrange-tui solve`: find the burns that reach a target."""

from dataclasses import replace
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
from lagrange_tui.units import DAY_S, format_duration, parse_length_m

if TYPE_CHECKING:
    from lagrange_tui.planning.transfers import Transfer


def command(
    file: options.FileArgument,
    target: options.TargetOption = None,
    window: WindowOption = None,
    longest: LongestOption = None,
    safe_altitude: Annotated[
        str | None,
        typer.Option(metavar="LENGTH", help="Default: 150km over Earth, 50km over the Moon."),
    ] = None,
    flyby: Annotated[
        bool, typer.Option(help="Allow burns on the way: at the Moon, or in mid-course.")
    ] = True,
    choose: Annotated[
        int, typer.Option(metavar="N", min=1, help="Which of the list to take; 1 is the cheapest.")
    ] = 1,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="PLAN", help="Save the plan in this file."),
    ] = None,
    vessel: options.VesselOption = None,
    at: options.AtOption = None,
    planets: options.PlanetsOption = None,
    j2: options.J2Option = None,
    srp: options.SrpOption = None,
    ephemeris: options.EphemerisOption = None,
    orbiter: options.OrbiterOption = None,
    drag: options.DragOption = None,
    bodies: options.BodiesOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find the burns that reach a target."""
    from lagrange_tui.formats.plan_file import write_plan
    from lagrange_tui.planning.transfers import default_limits, solve
    from lagrange_tui.planning.transfers.wording import LIMIT_ADVICE

    options.require_another_file(output, file)
    reading = options.load_reading(file, vessel, at, ephemeris, orbiter)
    goal = options.choose_target(target, reading)
    limits = replace(choose_limits(goal, reading.snapshot, window, longest), flyby=flyby)
    if safe_altitude is not None:
        limits = replace(limits, safe_altitude_m=parse_length_m(safe_altitude, "--safe-altitude"))
    typed = options.ForceOptions(planets, j2, srp, ephemeris, orbiter, drag, bodies)
    forces = typed.choose(reading.snapshot)
    warn_of_upkeep(goal, reading.snapshot, forces)
    with progress_line() as progress:
        search = solve(reading.snapshot, goal, limits, forces, progress)
    transfers = search.options
    if choose > len(transfers):
        raise InputError(f"--choose cannot be {choose}.", fix=f"The list has {len(transfers)}.")
    chosen = transfers[choose - 1]
    if as_json:
        listed = [_summary(option) for option in transfers]
        print_json({**_summary(chosen), "options": listed, "limits_reached": search.limits_reached})
    else:
        _print_report(transfers, chosen)
    for limit in search.limits_reached:
        print_note(f"Note: {LIMIT_ADVICE[limit]} (--{limit.replace('_', '-')}).")
    slow = default_limits(goal, reading.snapshot, slow=True)
    if longest is None and slow.longest_s > limits.longest_s:
        days = f"--window {slow.window_s / DAY_S:g}d --longest {slow.longest_s / DAY_S:g}d"
        print_note(f"Note: Slower routes are often cheaper. To look for them, add {days}.")
    if chosen.target != goal:
        print_note(
            f"Note: It joins the orbit at its best place. The target is {chosen.target.name}."
        )
    if output:
        write_plan(output, chosen.plan)
        print_note(f"Saved the plan as {output}")


def _summary(transfer: "Transfer") -> dict[str, object]:
    return {
        "target": transfer.target.name,
        "total_dv_m_s": transfer.total_dv_m_s,
        "route": transfer.route,
        "allowance_m_s": transfer.allowance_m_s,
        "fuel_kg": transfer.fuel_kg or None,
        "burns": [
            {"mjd": flown.burn.mjd, "dv_m_s": flown.burn.dv_m_s, "duration_s": flown.duration_s}
            for flown in transfer.burns
        ],
        "arrival": {
            "mjd": transfer.arrival_mjd,
            "distance_m": transfer.distance_m,
            "speed_m_s": transfer.speed_m_s,
        },
    }


def _print_report(transfers: "tuple[Transfer, ...]", chosen: "Transfer") -> None:
    from lagrange_tui.planning.transfers.wording import HEADINGS, describe

    typer.echo(f"Transfers to {chosen.target.title}, from the cheapest to the soonest")
    rows = [
        (f"{'>' if transfer is chosen else ' '} {number}", *describe(transfer))
        for number, transfer in enumerate(transfers, 1)
    ]
    print_table([("", *HEADINGS), *rows], align=">" * len(HEADINGS) + "<")
    typer.echo("\nBurns, in m/s on Earth-frame axes")
    burns = [
        (
            f"{flown.burn.mjd:.6f}",
            *(f"{part:z.3f}" for part in (*flown.burn.dv_m_s, flown.burn.total_m_s)),
            format_duration(flown.duration_s) if flown.duration_s else "impulse",
        )
        for flown in chosen.burns
    ]
    print_table([("MJD", "Prograde", "Outward", "Plane", "Total", "Length"), *burns], align=">" * 6)
    typer.echo(
        f"\nArrives at MJD {chosen.arrival_mjd:.6f}, {chosen.distance_m:.2f} m and"
        f" {chosen.speed_m_s:.5f} m/s from the target."
    )
    heights = (
        f"{m / 1e3:,.0f} km over {body.noun}" for body, m in chosen.lowest_altitude_m.items()
    )
    typer.echo(f"Passes no lower than {' and '.join(heights)}.")
    typer.echo("To replay it, use --output or --json: the figures above are rounded.")
