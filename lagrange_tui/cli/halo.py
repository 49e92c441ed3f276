"""`lagrange-tui halo`: a periodic orbit about a Lagrange point."""

from typing import TYPE_CHECKING, Annotated

import typer

from lagrange_tui.cli.options import value_option
from lagrange_tui.cli.output import JsonOption, print_json, print_note, print_table
from lagrange_tui.errors import InputError
from lagrange_tui.units import parse_duration_s, parse_length_m, parse_number

if TYPE_CHECKING:
    from lagrange_tui.planning.orbits.choice import OrbitFamily
    from lagrange_tui.planning.orbits.target import OrbitTarget

_FAMILIES = "halo-north, halo-south, lyapunov or dro"
_MOST_DIGITS = 14  # a change of unit spoils the rest


def command(
    name: Annotated[
        str | None,
        typer.Argument(
            metavar="NAME", help="NRHO, JWST, SOHO, or a name like EML2-halo-south-20000km."
        ),
    ] = None,
    point: Annotated[
        str | None, value_option("--point", "POINT", "EML1, EML2, SEL1 or SEL2.")
    ] = None,
    family: Annotated[str | None, value_option("--family", "KIND", f"{_FAMILIES}.")] = None,
    amplitude: Annotated[
        str | None,
        value_option(
            "--amplitude",
            "LENGTH",
            "Such as 10000km: a halo's greatest height, a Lyapunov orbit's half width, or a"
            " DRO's distance from the Moon toward Earth.",
        ),
    ] = None,
    period: Annotated[str | None, value_option("--period", "TIME", "Such as 6.56d.")] = None,
    period_tu: Annotated[
        str | None, value_option("--period-tu", "T", "The period in the system's time unit.")
    ] = None,
    mass_ratio: Annotated[
        str | None,
        value_option(
            "--mass-ratio", "MU", "The minor body's share of the mass, in place of the real one."
        ),
    ] = None,
    member: Annotated[
        int | None,
        value_option("--member", "N", "Which orbit, where several fit. The default is the first."),
    ] = None,
    list_family: Annotated[
        bool, typer.Option("--list", help="List orbits along the whole family.")
    ] = False,
    as_json: JsonOption = False,
) -> None:
    """Find a halo, Lyapunov or distant retrograde orbit."""
    from lagrange_tui.planning.orbits.catalogue import catalogue

    sizes = {"--amplitude": amplitude, "--period": period, "--period-tu": period_tu}
    given = {flag: text for flag, text in sizes.items() if text is not None}
    if len(given) + list_family > 1:
        flags = " and ".join([*given, *["--list"] * list_family])
        raise InputError(f"{flags} cannot go together.", fix="Give one of them.")
    if name is None:
        chosen_family = _family(point, family, mass_ratio)
        matches = [] if list_family else _matches(chosen_family, given)
    elif given or (point, family, mass_ratio, member) != (None,) * 4:
        raise InputError(
            f"The name {name!r} says which orbit is meant.", fix="Give a name or options, not both."
        )
    else:
        matches = [_named(name)]
        chosen_family = matches[0].family

    if list_family:
        members = list(catalogue(chosen_family))
        if as_json:
            print_json({"members": [_as_json(member) for member in members]})
        else:
            _print_list(members)
        return
    if member is not None and not 1 <= member <= len(matches):
        fix = f"Give 1 to {len(matches)}." if len(matches) > 1 else "Only one orbit fits."
        raise InputError(f"--member cannot be {member}.", fix=fix)
    if len(matches) > 1 and member is None:
        print_note(f"{len(matches)} orbits fit. This is the first; choose another with --member.")
    chosen = matches[(member or 1) - 1]
    if as_json:
        print_json({**_as_json(chosen), "members": [_as_json(match) for match in matches]})
        return
    _print_orbit(chosen)
    if len(matches) > 1:
        typer.echo()
        _print_list(matches, numbered=True)


def _named(name: str) -> "OrbitTarget":
    from lagrange_tui.planning.orbits.target import NAME_EXAMPLES, NAMED_ORBITS, parse_orbit

    if (target := parse_orbit(name)) is None:
        raise InputError(
            f"There is no orbit named {name!r}.",
            fix=f"Choose {', '.join(NAMED_ORBITS)} or a name like {NAME_EXAMPLES};"
            " or give --point and --family.",
        )
    return target


def _family(point: str | None, kind: str | None, mass_ratio: str | None) -> "OrbitFamily":
    from lagrange_tui.planning.orbits.choice import ORBIT_POINTS, OrbitFamily
    from lagrange_tui.planning.orbits.periodic import Family

    if kind is None:
        raise InputError(
            "No orbit was chosen.",
            fix=f"Name one (NRHO, JWST, SOHO), or give --point and --family ({_FAMILIES}).",
        )
    if (family := {f.value: f for f in Family}.get(kind.strip().lower())) is None:
        raise InputError(f"There is no family named {kind!r}.", fix=f"Choose {_FAMILIES}.")
    point = "EML1" if point is None and family is Family.DRO else point
    if (place := ORBIT_POINTS.get((point or "").strip().upper())) is None:
        cause = "--point is missing." if point is None else f"--point cannot be {point!r}."
        raise InputError(cause, fix=f"Choose from: {', '.join(ORBIT_POINTS)}.")
    ratio = None if mass_ratio is None else parse_number(mass_ratio, "--mass-ratio")
    return OrbitFamily(place, family, ratio)


def _matches(family: "OrbitFamily", given: dict[str, str]) -> list["OrbitTarget"]:
    from lagrange_tui.planning.orbits.choice import Measure
    from lagrange_tui.planning.orbits.target import OrbitTarget

    measure, value = Measure.AMPLITUDE, family.usual_amplitude_m
    if not given:
        print_note(f"No size was given, so the amplitude is {measure.text(value)}.")
    for flag, text in given.items():
        if flag == "--amplitude":
            value = parse_length_m(text, flag)
        elif flag == "--period":
            measure, value = Measure.PERIOD, parse_duration_s(text, flag)
        else:
            measure, value = Measure.PERIOD, parse_number(text, flag) * family.system.time_s
        if value <= 0.0:
            raise InputError(f"{flag} cannot be {text}.", fix="It must be above zero.")
    size = float(f"{value / measure.unit_size:.{_MOST_DIGITS}g}")
    return OrbitTarget.choices(family, measure, size)


def _target_name(target: "OrbitTarget") -> str | None:
    """An orbit of another mass ratio cannot be flown to."""
    return target.name if target.family.mass_ratio is None else None


def _as_json(target: "OrbitTarget") -> dict[str, object]:
    orbit = target.orbit
    return {
        "state": orbit.state.tolist(),
        "period": orbit.period,
        "jacobi": orbit.jacobi,
        "stability": orbit.stability,
        "mass_ratio": orbit.system.mass_ratio,
        "period_s": orbit.period_s,
        "amplitude_m": orbit.amplitude_m,
        "closest_m": orbit.closest_m,
        "target": _target_name(target),
    }


def _print_orbit(target: "OrbitTarget") -> None:
    from lagrange_tui.planning.orbits import wording

    orbit, system = target.orbit, target.orbit.system
    notes = (
        "",
        f"{orbit.period:.10f} time units",
        "",
        wording.describe_stability(orbit),
        wording.describe_closest(orbit),
    )
    typer.echo(target.title if target.nickname else target.family.title)
    figures = zip(wording.HEADINGS, wording.describe(orbit), notes, strict=True)
    rows = [(label, f"{text} ({note})" if note else text) for label, text, note in figures]
    rows += [
        ("Position", "  ".join(f"{value: .12f}" for value in orbit.state[:3])),
        ("Velocity", "  ".join(f"{value: .12f}" for value in orbit.state[3:])),
        ("Mass ratio", f"{system.mass_ratio:.12g}"),
        ("Units", f"{system.length_m / 1e3:,.0f} km and {system.time_s:,.0f} s, rotating frame"),
    ]
    if name := _target_name(target):
        rows.append(("To fly there", f"--target {name}"))
    print_table(rows)


def _print_list(targets: list["OrbitTarget"], *, numbered: bool = False) -> None:
    from lagrange_tui.planning.orbits.wording import HEADINGS, describe

    rows: list[tuple[str, ...]] = [("Member" if numbered else "Target", *HEADINGS)]
    for number, target in enumerate(targets, 1):
        label = str(number) if numbered else _target_name(target) or "-"
        rows.append((label, *describe(target.orbit)))
    print_table(rows, align="<>>>>>")
