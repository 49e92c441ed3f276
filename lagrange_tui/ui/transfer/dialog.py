"""The search for a transfer: its progress, then the map and the short list to choose from."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.widgets import OptionList, Static

from lagrange_tui.errors import InputError, LagrangeError
from lagrange_tui.planning.transfers import Limits, Search, Transfer, default_limits, solve
from lagrange_tui.planning.transfers.problem import COLUMNS, ROWS
from lagrange_tui.planning.transfers.wording import HEADINGS, describe
from lagrange_tui.ui.chart import Chart, Figure
from lagrange_tui.ui.places.action_dialog import ActionDialog
from lagrange_tui.ui.session import Job, Session, Shown
from lagrange_tui.ui.transfer.porkchop import porkchop
from lagrange_tui.ui.transfer.route_picture import route_figure
from lagrange_tui.ui.widgets.dialogs import Field, FormDialog
from lagrange_tui.ui.widgets.wording import printable_lines
from lagrange_tui.units import DAY_S, format_time, parse_duration_s, parse_length_m

_WIDTHS = (10, 10, 11, 10, 14, 14)
_BAR_WIDTH = 30
_MOST_LISTED = 9
_SOLVING, _DRAWING = "Solving", "Drawing the route"
_pilots_limits: WeakKeyDictionary[Session, dict[str, Limits]] = WeakKeyDictionary()


class SolverDialog(ActionDialog):
    """It starts searching as it opens, with the limits last used for this target."""

    AREA = "solver"
    JOB_TITLES = (_SOLVING, _DRAWING)

    def __init__(self, session: Session) -> None:
        self._target, self._vessel = session.settings.target, session.vessel
        super().__init__(session, f"Transfer to {self._target.title}")
        usual = default_limits(self._target, session.require_snapshot())
        self._limits = _pilots_limits.setdefault(session, {}).get(self._target.name, usual)
        self._job: Job | None = None
        self._search: Search | None = None
        self._transfers: list[Transfer] = []
        self._cursor = (0, 0)

    def compose_body(self) -> ComposeResult:
        yield Static(id="limits", markup=False)
        yield Static(id="message", markup=False)
        with Horizontal(id="found"):
            yield Chart(id="map")
            yield Chart(classes="route cramped-only", has_legend=False)
        yield Static(id="cell", markup=False)
        with Horizontal(id="choices"):
            with Vertical(id="list"):
                yield Static(id="headings", markup=False)
                options = OptionList(compact=True)
                options.can_focus = False
                yield options
            yield Chart(classes="route roomy-only", has_legend=False)

    def on_mount(self) -> None:
        self.set_interval(0.2, self._show_progress)
        self._start()

    def _start(self) -> None:
        session, limits = self.session, self._limits
        snapshot, forces = session.require_snapshot(), session.settings.forces
        self._vessel, self._snapshot = session.vessel, snapshot
        self._search, self._transfers = None, []
        self._list(0)
        self.query_one("#limits", Static).update(
            f"Leaving within {format_time(limits.window_s)},"
            f" flying at most {format_time(limits.longest_s)}"
        )
        self._job = self.session.jobs.start(
            _SOLVING,
            lambda progress: solve(snapshot, self._target, limits, forces, progress),
            self._solved,
            failed=self._failed,
        )
        self._show_progress()

    def _show_progress(self) -> None:
        if self._job:
            done = round(self._job.fraction * _BAR_WIDTH)
            bar = "━" * done + "·" * (_BAR_WIDTH - done)
            words = self._job.activity or "Starting"
            self._say(f"{words}\n\n{bar} {self._job.fraction:4.0%}")

    def _failed(self, error: LagrangeError) -> None:
        self._job = None
        key = self.session.key_of("solver.limits")
        self._say(f"{printable_lines(str(error))}\n\nPress {key} to change the limits.")

    def _say(self, message: str) -> None:
        """In place of the map, which comes back with an empty message."""
        self.query_one("#message", Static).update(message)
        self.query_one("#message").display = bool(message)
        self.query_one("#found").display = self.query_one("#choices").display = not message

    def _solved(self, search: Search) -> None:
        self._job, self._search, self._transfers = None, search, list(search.options)
        self._say("")
        self._list(0)

    def _list(self, selected: int) -> None:
        def row(number: str, cells: tuple[str, ...]) -> str:
            return number + "".join(map(str.rjust, cells, _WIDTHS))

        self.query_one("#headings", Static).update(row(" ", HEADINGS) if self._transfers else "")
        self.query_one("#cell", Static).update("")
        rows = [row(str(n), describe(transfer)) for n, transfer in enumerate(self._transfers, 1)]
        options = self.query_one(OptionList).set_options(map(Content, rows))
        options.display = bool(rows)
        self._select(selected)

    def _select(self, index: int) -> None:
        """Round past either end. The map's cursor goes along."""
        if self._transfers:
            self.query_one(OptionList).highlighted = index = index % len(self._transfers)
            first, *_, last = self._transfers[index].burns
            self._point_at(first.time_s, last.time_s - first.time_s)
            self._draw(self._transfers[index])

    def _draw(self, transfer: Transfer) -> None:
        def show(figure: Figure) -> None:
            for chart in self.query(".route").results(Chart):
                chart.show(figure)

        snapshot, pens = self._snapshot, self.session.pens
        self.session.jobs.start(
            _DRAWING, lambda _: route_figure(snapshot, transfer, pens), show, shown=Shown.NEVER
        )

    @property
    def _selected(self) -> int:
        return self.query_one(OptionList).highlighted or 0

    def action_previous(self) -> None:
        self._select(self._selected - 1)

    def action_next(self) -> None:
        self._select(self._selected + 1)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        event.stop()
        self.action_accept()

    def on_chart_clicked(self, event: Chart.Clicked) -> None:
        if event.chart.id == "map":
            self._point_at(event.x, event.y)
            self.action_take()

    def _point_at(self, departure_s: float, flight_s: float) -> None:
        if self._search:
            cell = self._search.problem.cell_of(np.array(departure_s), np.array(flight_s))
            self._cursor = divmod(int(cell), ROWS)
            self._move(0, 0)

    def action_earlier(self) -> None:
        self._move(-1, 0)

    def action_later(self) -> None:
        self._move(1, 0)

    def action_longer(self) -> None:
        self._move(0, 1)

    def action_shorter(self) -> None:
        self._move(0, -1)

    def _move(self, right: int, up: int) -> None:
        if self._search is None:
            return
        column, row = self._cursor
        self._cursor = (min(max(column + right, 0), COLUMNS - 1), min(max(row + up, 0), ROWS - 1))
        self.query_one("#map", Chart).show(porkchop(self._search, self._transfers, self._cursor))
        cost_m_s = self._search.total_dv_m_s[self._cursor]
        key = self.session.key_of("solver.take")
        words = f"about {cost_m_s:,.0f} m/s; {key} adds it to the list"
        self.query_one("#cell", Static).update(
            f"At the cursor: {'nothing was found' if np.isnan(cost_m_s) else words}"
        )

    def action_take(self) -> None:
        def add(transfer: Transfer) -> None:
            self._transfers = [*self._transfers[: _MOST_LISTED - 1], transfer]
            self._list(len(self._transfers) - 1)

        def refuse(error: LagrangeError) -> None:
            self.query_one("#cell", Static).update(printable_lines(str(error)))

        if search := self._search:
            cursor = self._cursor
            self.session.jobs.start(
                _SOLVING, lambda _: search.transfer_in(*cursor), add, failed=refuse
            )

    def action_accept(self) -> None:
        if self._transfers:
            self.finish(self._load)

    def _load(self) -> None:
        session = self.session
        transfer = self._transfers[self._selected]
        assert self._search is not None
        session.require_vessel(self._vessel)
        waited_s = self._search.problem.dynamics.snapshot.seconds_to(session.require_snapshot().mjd)
        if not -1.0 < waited_s < transfer.burns[0].ignition_s:
            raise InputError(
                "The snapshot's time has left that departure behind.",
                fix="Take a later one, or solve again.",
            )
        settings = transfer.settings_for(session.settings)
        session.edit_plan(transfer.plan, settings=settings, armed=True, selected=0)
        self.session.go_to("plan")

    def action_limits(self) -> None:
        limits, altitude_m = self._limits, self._limits.safe_altitude_m
        altitude = "" if altitude_m is None else f"{altitude_m / 1e3:g}km"
        fields = [
            Field("Leave within", f"{limits.window_s / DAY_S:g}d"),
            Field("Fly at most", f"{limits.longest_s / DAY_S:g}d"),
            Field("Safe altitude", altitude, "150km over Earth, 50km over the Moon"),
            Field("Lunar flyby", "yes" if limits.flyby else "no"),
        ]
        hint = "Times take y, d, h, m or s. A flyby is tried for EML2 and orbits near the Moon."
        self.session.open(FormDialog("Limits", fields, self._set_limits, hint=hint))

    def _set_limits(self, texts: list[str]) -> None:
        window, longest, altitude, flyby = texts
        if flyby.lower() not in ("yes", "y", "no", "n"):
            raise InputError(f"Lunar flyby cannot be {flyby!r}.", fix="Write yes or no.")
        self._limits = replace(
            self._limits,
            window_s=parse_duration_s(window, "The departure window"),
            longest_s=parse_duration_s(longest, "The longest flight"),
            safe_altitude_m=parse_length_m(altitude, "The safe altitude") if altitude else None,
            flyby=flyby.lower().startswith("y"),
        )
        _pilots_limits[self.session][self._target.name] = self._limits
        self._start()
