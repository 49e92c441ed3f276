"""Launch windows, for a vessel that is landed."""

from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.planning.destinations.names import kilometres
from lagrange_tui.planning.launch_windows import (
    HEADINGS,
    USUAL_ALTITUDE_M,
    USUAL_WINDOW_S,
    LaunchWindow,
    find_windows,
)
from lagrange_tui.ui.session import Session
from lagrange_tui.ui.widgets.dialogs import Choice, ChoiceDialog, Field, FormDialog
from lagrange_tui.units import DAY_S, format_time, parse_duration_s

_WIDTHS = (12, 9, 13, 10)


def _cells(window: LaunchWindow, snapshot: Snapshot) -> tuple[str, ...]:
    date, _, *others = window.describe(snapshot)
    return date, format_time(snapshot.seconds_to(window.mjd)), *others


def choose_window(
    session: Session, altitude_m: float | None = None, window_s: float = USUAL_WINDOW_S
) -> None:
    snapshot, vessel, settings = session.require_snapshot(), session.vessel, session.settings
    assert snapshot.vessel.landing is not None
    height_m = USUAL_ALTITUDE_M[snapshot.vessel.landing.body] if altitude_m is None else altitude_m

    def search_again(texts: list[str]) -> None:
        chosen_m = 1e3 * kilometres(texts[0], "The altitude")
        choose_window(session, chosen_m, parse_duration_s(texts[1], "The window"))

    def accept(window: LaunchWindow | None) -> None:
        session.require_vessel(vessel)
        if window:
            session.set_launch_window(window)
            return
        fields = [
            Field("Parking orbit, km", f"{height_m / 1e3:g}"),
            Field("Lift off within", f"{window_s / DAY_S:g}d"),
        ]
        session.open(FormDialog("Launch windows", fields, search_again))

    def show(windows: tuple[LaunchWindow, ...]) -> None:
        rows = [_cells(window, snapshot) for window in windows]
        choices: list[Choice[LaunchWindow | None]] = [
            Choice(window, date, "".join(map(str.rjust, cells, _WIDTHS)))
            for window, (date, *cells) in zip(windows, rows, strict=True)
        ]
        session.open(
            ChoiceDialog(
                f"Launch windows to {settings.target.title}",
                [*choices, Choice(None, "Change…", "the parking orbit, or how far ahead")],
                accept,
                heading=HEADINGS[0].ljust(len(rows[0][0]) + 2)
                + "".join(map(str.rjust, HEADINGS[1:], _WIDTHS)),
                hint=f"The best come first. You fly the ascent, and the dV counts from a"
                f" {height_m / 1e3:,g} km parking orbit.",
            ).add_class("-table")
        )

    session.jobs.start(
        "Finding launch windows",
        lambda progress: find_windows(
            snapshot, settings.target, height_m, window_s, settings.forces, progress
        ),
        show,
    )
