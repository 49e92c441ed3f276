"""The timeline: the burns and events from now to the path's end, and the cursor among them."""

from textual import events
from textual.content import Content

from lagrange_tui.physics.events import EventKind
from lagrange_tui.ui.chart.raster import plain_text
from lagrange_tui.ui.plot.cursor import is_under_cursor, named_events
from lagrange_tui.ui.session import Session
from lagrange_tui.ui.widgets.appearance import uses_ascii
from lagrange_tui.ui.widgets.readout import MUTED, Readout

# Where several share a cell, or their names would overlap, the first here wins.
SIGNS = {
    EventKind.IMPACT: ("×", "$text-error"),
    EventKind.ENTRY: ("▼", "$text-error"),
    EventKind.BURN: ("▲", "$text-accent"),
    EventKind.ENCOUNTER: ("◆", "$text-primary"),
    EventKind.PERIAPSIS: ("p", "$text-secondary"),
    EventKind.APOAPSIS: ("a", "$text-secondary"),
}
_START = " now "


class Timeline(Readout):
    """A click or a drag moves the cursor."""

    ALLOW_SELECT = False

    def __init__(self, session: Session) -> None:
        super().__init__(self._timeline, classes=None)
        self._session = session

    def _ending(self) -> str:
        return f" {self._session.numbers.time(self._end_s)} "

    @property
    def _end_s(self) -> float:
        return self._session.require_prediction().trajectory.track.end_s

    def _cells(self, width: int) -> int:
        return max(width - len(_START + self._ending()), 2)

    def _timeline(self, width: int) -> list[Content]:
        session = self._session
        if session.prediction is None:
            return [Content(), Content()]
        count, settings = self._cells(width), session.prediction.settings

        def cell_of(time_s: float) -> int:
            return round(time_s / (self._end_s or 1.0) * (count - 1))

        cursor = cell_of(session.cursor_s)
        signs = {}
        for share, sign in zip(settings.collar, "[]", strict=True):
            if 0 < share < 1 and share * settings.range_s <= self._end_s:
                signs[cell_of(share * settings.range_s)] = (sign, "$text-primary")
        names: dict[int, tuple[str, str]] = {}
        ranked = sorted(
            named_events(session),
            key=lambda it: (not is_under_cursor(session, it[1]), list(SIGNS).index(it[1].kind)),
        )
        for name, event in ranked:
            if (cell := cell_of(event.time_s)) not in signs:
                signs[cell] = SIGNS[event.kind]
                start = min(max(len(_START) + cell - len(name) // 2, 1), width - len(name) - 1)
                if all(
                    start > at + len(it[0]) or at > start + len(name) for at, it in names.items()
                ):
                    names[start] = (name, SIGNS[event.kind][1])
        sign, style = signs.get(cursor, ("●", "$text-success"))
        signs[cursor] = (sign, f"bold reverse {style}")

        track: list[tuple[str, str]] = []
        last = -1
        for cell in (*sorted(signs), count):
            dash = ("━", "$text-primary") if cell <= cursor else ("─", MUTED)
            track += [(dash[0] * (cell - last - 1), dash[1]), signs.get(cell, ("", ""))]
            last = cell
        if uses_ascii(self.app):
            track = [(plain_text(text), style) for text, style in track]
        labels = Content()
        for start, (name, style) in sorted(names.items()):
            labels = Content.assemble(labels, " " * (start - labels.cell_length), (name, style))
        return [Content.assemble((_START, MUTED), *track, (self._ending(), MUTED)), labels]

    def on_mouse_down(self, event: events.MouseDown) -> None:
        self._point(event)

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if event.button:
            self._point(event)

    def _point(self, event: events.MouseEvent) -> None:
        """On an event's cell, it goes to the event itself."""
        if prediction := self._session.prediction:
            cell_s = self._end_s / (self._cells(self.size.width) - 1)
            time_s = (event.x - len(_START)) * cell_s
            near = (e for e in prediction.events if abs(e.time_s - time_s) <= cell_s / 2)
            chosen = min(near, key=lambda e: list(SIGNS).index(e.kind), default=None)
            self._session.move_cursor(chosen.time_s if chosen else time_s)
