"""The search for a transfer: its progress, then the map and the short list to choose from."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.widgets import OptionList, Static

from lagrange_tui.errors import InputError, LagrangeError
from lagrange_tui.planning.transfers import CostMap, Limits, Search, Transfer, default_limits, solve
from lagrange_tui.planning.transfers.problem import COLUMNS, ROWS
from lagrange_tui.planning.transfers.wording import LIMIT_NAMES
from lagrange_tui.ui.chart import Chart, Figure
from lagrange_tui.ui.places.action_dialog import ActionDialog
from lagrange_tui.ui.session import Job, Session, Shown
from lagrange_tui.ui.session.trip import has_just_launched
from lagrange_tui.ui.transfer.porkchop import porkchop
from lagrange_tui.ui.transfer.route_picture import route_figure
from lagrange_tui.ui.transfer.route_table import route_table
from lagrange_tui.ui.widgets.dialogs import Field, FormDialog
from lagrange_tui.ui.widgets.wording import printable_lines
from lagrange_tui.units import DAY_S, format_time, parse_duration_s, parse_length_m

_AFTER_LAUNCH_S = 2 * DAY_S
_ROOMY_COLUMNS = 86
_BAR_WIDTH = 30
_MOST_ADDED = 3
_SOLVING, _ADDING, _DRAWING = "Solving", "Adding a route", "Drawing the route"
_pilots_limits: WeakKeyDictionary[Session, dict[str, Limits]] = WeakKeyDictionary()


class SolverDialog(ActionDialog):
    """It starts searching as it opens, and lists routes as they are found."""

    AREA = "solver"
    JOB_TITLES = (_SOLVING, _ADDING, _DRAWING)

    def __init__(self, session: Session) -> None:
        self._target, self._vessel = session.settings.target, session.vessel
        super().__init__(session, f"Transfer to {self._target.title}")
        usual = default_limits(self._target, session.require_snapshot(), slow=True)
        if has_just_launched(session):
            usual = replace(usual, window_s=min(usual.window_s, _AFTER_LAUNCH_S))
        self._limits = _pilots_limits.setdefault(session, {}).get(self._target.name, usual)
        self._job: Job | None = None
        self._search: Search | None = None
        self._transfers: list[Transfer] = []
        self._added: list[Transfer] = []
        self._map: CostMap | None = None
        self._cursor, self._has_chosen = (0, 0), False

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
        self._search, self._map, self._transfers, self._added = None, None, [], []
        self._has_chosen = False
        self._list(0)
        heard: list[Search] = []  # the job's thread adds to it, and a new search has its own
        self._heard = heard
        self._job = self.session.jobs.start(
            _SOLVING,
            lambda progress: solve(snapshot, self._target, limits, forces, progress, heard.append),
            self._solved,
            failed=self._failed,
        )
        self._show_progress()

    def _show_progress(self) -> None:
        if self._job and self._heard:
            self._show(self._heard[-1])
        elif self._job:
            done = round(self._job.fraction * _BAR_WIDTH)
            bar = "━" * done + "·" * (_BAR_WIDTH - done)
            self._say(f"{self._job.activity or 'Starting'}\n\n{bar} {self._job.fraction:4.0%}")
        limits = self._limits
        line = f"Leaving within {format_time(limits.window_s)},"
        line += f" flying at most {format_time(limits.longest_s)}"
        if self._job and self._search:
            line += f" · still searching, {self._job.fraction:.0%}"
        elif self._search and (reached := self._search.limits_reached):
            line += f" · best limited by {LIMIT_NAMES[reached[0]]}"
        self.query_one("#limits", Static).update(line)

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
        self._job = None
        self._show(search)
        self._show_progress()

    def _show(self, search: Search) -> None:
        """A route of months never takes the selection by itself, nor any from the pilot."""
        if search is self._search:
            return
        kept = [self._transfers[self._selected]] if self._has_chosen else []
        listed = [*search.options, *self._added]
        listed += [transfer for transfer in kept if transfer not in listed]
        usual_s = default_limits(self._target, self._snapshot).longest_s + DAY_S
        quick = [transfer for transfer in listed if transfer.flight_s <= usual_s]
        self._search, self._transfers = search, listed
        self._say("")
        self._list(listed.index((kept or quick or listed)[0]))

    def on_resize(self) -> None:
        self._write_table(self._selected)

    def _list(self, selected: int) -> None:
        self.query_one("#cell", Static).update("")
        self._write_table(selected)
        self._select(selected)

    def _write_table(self, selected: int) -> None:
        heading, *rows = route_table(self._transfers, is_cramped=self.size.width < _ROOMY_COLUMNS)
        self.query_one("#headings", Static).update(heading if rows else "")
        options = self.query_one(OptionList).set_options(map(Content, rows))
        options.display, options.highlighted = bool(rows), selected

    def _select(self, index: int) -> None:
        """Round past either end. The map and its cursor go along."""
        if self._search and self._transfers:
            self.query_one(OptionList).highlighted = index = index % len(self._transfers)
            transfer = self._transfers[index]
            self._map = self._search.map_of(transfer)
            if self._map is None:
                self.query_one("#map", Chart).show(Figure(message="The map is on its way."))
            self._point_at(transfer.departure_s, transfer.flight_s)
            self._draw(transfer)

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
        self._has_chosen = bool(self._transfers)
        self._select(self._selected - 1)

    def action_next(self) -> None:
        self._has_chosen = bool(self._transfers)
        self._select(self._selected + 1)

    def action_cheapest(self) -> None:
        self._has_chosen = bool(self._transfers)
        self._select(0)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        event.stop()
        self.action_accept()

    def on_chart_clicked(self, event: Chart.Clicked) -> None:
        if event.chart.id == "map":
            self._point_at(event.x, event.y)
            self.action_take()

    def _point_at(self, departure_s: float, flight_s: float) -> None:
        if self._map:
            cell = self._map.problem.cell_of(np.array(departure_s), np.array(flight_s))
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
        if self._map is None:
            return
        self._has_chosen |= bool(right or up)
        column, row = self._cursor
        self._cursor = (min(max(column + right, 0), COLUMNS - 1), min(max(row + up, 0), ROWS - 1))
        self.query_one("#map", Chart).show(porkchop(self._map, self._transfers, self._cursor))
        cost_m_s = self._map.total_dv_m_s[self._cursor]
        key = self.session.key_of("solver.take")
        words = f"about {cost_m_s:,.0f} m/s; {key} adds it to the list"
        self.query_one("#cell", Static).update(
            f"At the cursor: {'nothing was found' if np.isnan(cost_m_s) else words}"
        )

    def action_take(self) -> None:
        def add(transfer: Transfer) -> None:
            others = [each for each in self._transfers if each not in self._added]
            self._added, self._has_chosen = [*self._added, transfer][-_MOST_ADDED:], True
            self._transfers = [*others, *self._added]
            self._list(len(self._transfers) - 1)

        def refuse(error: LagrangeError) -> None:
            self.query_one("#cell", Static).update(printable_lines(str(error)))

        if costs := self._map:
            cursor = self._cursor
            self.session.jobs.start(
                _ADDING, lambda _: costs.transfer_in(*cursor), add, failed=refuse
            )

    def action_accept(self) -> None:
        if self._transfers:
            self.finish(self._load)

    def _load(self) -> None:
        session = self.session
        transfer = self._transfers[self._selected]
        session.require_vessel(self._vessel)
        waited_s = self._snapshot.seconds_to(session.require_snapshot().mjd)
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
            Field("Burns on the way", "yes" if limits.flyby else "no"),
        ]
        hint = "Times take y, d, h, m or s. With no burns on the way, a route has two at most."
        self.session.open(FormDialog("Limits", fields, self._set_limits, hint=hint))

    def _set_limits(self, texts: list[str]) -> None:
        window, longest, altitude, flyby = texts
        if flyby.lower() not in ("yes", "y", "no", "n"):
            raise InputError(f"Burns on the way cannot be {flyby!r}.", fix="Write yes or no.")
        self._limits = replace(
            self._limits,
            window_s=parse_duration_s(window, "The departure window"),
            longest_s=parse_duration_s(longest, "The longest flight"),
            safe_altitude_m=parse_length_m(altitude, "The safe altitude") if altitude else None,
            flyby=flyby.lower().startswith("y"),
        )
        _pilots_limits[self.session][self._target.name] = self._limits
        self._start()
