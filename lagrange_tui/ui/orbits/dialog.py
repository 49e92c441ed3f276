"""The chooser: named orbits and whole families, each with a preview."""

from collections.abc import Callable

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.widgets import OptionList, Static

from lagrange_tui.planning.orbits.catalogue import next_member
from lagrange_tui.planning.orbits.choice import FAMILIES, Measure, OrbitFamily
from lagrange_tui.planning.orbits.target import NAMED_ORBITS, OrbitTarget
from lagrange_tui.planning.orbits.wording import describe
from lagrange_tui.ui.chart import Chart, Figure
from lagrange_tui.ui.commands.targets import aim_at_orbit
from lagrange_tui.ui.orbits.preview import Preview
from lagrange_tui.ui.places.action_dialog import ActionDialog
from lagrange_tui.ui.session import Session, Shown
from lagrange_tui.ui.widgets.dialogs import Choice, ChoiceDialog, EntryDialog
from lagrange_tui.units import parse_quantity

_ROWS: tuple[OrbitTarget | OrbitFamily, ...] = (*NAMED_ORBITS.values(), *FAMILIES)
_FINDING, _LOOKING_UP = "Finding the orbit", "Finding that size"


class OrbitDialog(ActionDialog):
    """Each family remembers the member last shown."""

    AREA = "chooser"
    JOB_TITLES = (_FINDING, _LOOKING_UP)

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Periodic orbits")
        self._turns = 0
        self._preview: Preview | None = None
        self._members: dict[OrbitTarget | OrbitFamily, OrbitTarget] = {}
        self._row, self._steps = 0, 0
        """`_steps` are those asked for from the row's member, and not yet taken."""
        if isinstance(target := session.settings.target, OrbitTarget):
            self._remember(target)

    def compose_body(self) -> ComposeResult:
        with Horizontal(id="body"):
            options = OptionList(*(Content(row.title) for row in _ROWS), compact=True)
            options.can_focus, options.highlighted = False, self._row
            yield options
            with Vertical(id="shown"):
                yield Static(id="name", markup=False)
                with Horizontal(id="charts"):
                    yield Chart()
                    yield Chart(classes="wide-only")
                yield Static(id="facts")

    def on_mount(self) -> None:
        self.query_one(Chart).show(Figure(message=f"{_FINDING}…"))
        self._renew()

    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        event.stop()
        if (row := event.option_list.highlighted or 0) != self._row:  # by the mouse
            self._go_to(row)

    def action_previous(self) -> None:
        self._go_to(self._row - 1)

    def action_next(self) -> None:
        self._go_to(self._row + 1)

    def _go_to(self, row: int) -> None:
        self._row, self._steps = row % len(_ROWS), 0
        self._renew()

    def action_smaller(self) -> None:
        self._steps -= 1
        self._renew()

    def action_larger(self) -> None:
        self._steps += 1
        self._renew()

    def action_view(self) -> None:
        self._turns += 1
        self._draw()

    def action_amplitude(self) -> None:
        self._ask_for(Measure.AMPLITUDE)

    def action_period(self) -> None:
        self._ask_for(Measure.PERIOD)

    def _ask_for(self, measure: Measure) -> None:
        family = self._member().family

        def look_up(text: str) -> None:
            example = "20000km" if measure is Measure.AMPLITUDE else "6.56d"
            units = {"": 1.0, measure.unit: 1.0}
            size = parse_quantity(text, units, name=f"The {measure}", example=example)
            self.session.jobs.start(
                _LOOKING_UP,
                lambda _: OrbitTarget.choices(family, measure, size),
                self._offer,
                failed=self.show_error,
            )

        hint = f"{family.title}, in {'kilometres' if measure is Measure.AMPLITUDE else 'days'}."
        self.session.open(EntryDialog(measure.capitalize(), look_up, hint=hint))

    def action_accept(self) -> None:
        self.finish(lambda: aim_at_orbit(self.session, self._wanted()))

    def _member(self) -> OrbitTarget:
        usual = row = _ROWS[self._row]
        if isinstance(usual, OrbitFamily):
            usual = OrbitTarget(usual, Measure.AMPLITUDE, usual.usual_amplitude_m / 1e3)
        return self._members.get(row, usual)

    def _wanted(self) -> Callable[[], OrbitTarget]:
        """What the keys so far have chosen. Keys can be quicker than finding an orbit."""
        start, steps = self._member(), self._steps

        def find() -> OrbitTarget:
            target = start
            for _ in range(abs(steps)):
                target = next_member(target, 1 if steps > 0 else -1)
            return target

        return find

    def _remember(self, target: OrbitTarget) -> None:
        row = NAMED_ORBITS.get(target.nickname, target.family)
        self._members[row], self._row, self._steps = target, _ROWS.index(row), 0

    def _renew(self) -> None:
        self.query_one(OptionList).highlighted = self._row
        self.show_error(None)
        find, asked = self._wanted(), (self._member(), self._steps)

        def show(preview: Preview) -> None:
            if asked == (self._member(), self._steps):
                self._remember(preview.target)
                self.query_one(OptionList).highlighted = self._row
                self._preview = preview
                self._draw()

        self.session.jobs.start(
            _FINDING, lambda _: Preview.of(find()), show, failed=self.show_error, shown=Shown.NEVER
        )

    def _draw(self) -> None:
        if (preview := self._preview) is None:
            return
        self.query_one("#name", Static).update(preview.target.name)
        width = max(len(label) for label, _ in preview.facts) + 2
        lines = [
            Content.assemble((label.ljust(width), "$text-muted"), text)
            for label, text in preview.facts
        ]
        self.query_one("#facts", Static).update(Content("\n").join(lines))
        views = preview.views
        for index, chart in enumerate(self.query(Chart)):
            chart.styles.display = None if index < len(views) else "none"
            chart.reset()
            chart.show(preview.figure(views[(self._turns + index) % len(views)], self.session.pens))

    def _offer(self, choices: list[OrbitTarget]) -> None:
        def take(target: OrbitTarget) -> None:
            self._remember(target)
            self._renew()

        if len(choices) == 1:
            take(choices[0])
            return
        detail = "amplitude {0}, period {1}, stability {3}"
        rows = [Choice(c, f"#{c.member}", detail.format(*describe(c.orbit))) for c in choices]
        self.session.open(ChoiceDialog(f"{len(rows)} orbits fit", rows, take))
