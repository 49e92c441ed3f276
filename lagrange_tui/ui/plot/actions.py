"""The keys of the orbit plot that several tabs share, and those of the time cursor."""

from collections.abc import Callable
from functools import partial

from lagrange_tui.ui.places.actions import Action
from lagrange_tui.ui.plot import cursor
from lagrange_tui.ui.plot.director import Director, next_shot
from lagrange_tui.ui.session import Session

_PLOTS, _TIMELINES = ("orbit", "plan", "autopilot"), ("orbit", "encounter")
_TURN_DEG = 10.0


def on_start(session: Session) -> None:
    Director(session)


def _turning(name: str, key: str, arrow: str, help: str, by: tuple[int, int]) -> list[Action]:
    """On the Orbit tab it has a letter too, since macOS keeps ctrl and the arrows for itself."""

    def turn(session: Session) -> None:
        session.set_view(session.view.turned(by[0] * _TURN_DEG, by[1] * _TURN_DEG))

    row: Callable[..., Action] = partial(Action, f"view.{name}", label="Turn", help=help, run=turn)
    return [
        row(keys=f"{key} ctrl+{arrow}", places=_PLOTS[:1], footer=45),
        row(keys=f"ctrl+{arrow}", places=_PLOTS[1:]),
    ]


ACTIONS = (
    Action("view.best", "V", "Best view", "Go back to the best view; again, to the next best",
           next_shot, _PLOTS, footer=46),
    *_turning("turn_left", "j", "left", "Turn the scene to the left", (1, 0)),
    *_turning("turn_right", "J", "right", "Turn the scene to the right", (-1, 0)),
    *_turning("tilt_up", "k", "up", "Tilt the scene up, to look from lower down", (0, -1)),
    *_turning("tilt_down", "K", "down", "Tilt the scene down, to look from higher up", (0, 1)),
    Action("cursor.earlier", ",", "Time", "Move the time cursor back",
           places=_TIMELINES, footer=62, on_tab=partial(cursor.step, sign=-1)),
    Action("cursor.later", ".", "Time", "Move the time cursor ahead",
           places=_TIMELINES, footer=62, on_tab=partial(cursor.step, sign=1)),
    Action("cursor.next_event", "tab pagedown", "Event", "Move the cursor to the next event",
           partial(cursor.jump, sign=1), _TIMELINES, footer=61),
    Action("cursor.previous_event", "shift+tab pageup", "Event", "Move the cursor back an event",
           partial(cursor.jump, sign=-1), _TIMELINES),
    Action("cursor.now", "backspace", "Now", "Put the cursor back at the present",
           lambda session: session.move_cursor(0.0), _TIMELINES, footer=47,
           when=lambda tab: tab.session.cursor_s > 0),
    Action("cursor.add_burn", "i insert", "Burn here", "Add a burn at the cursor",
           cursor.add_burn, _TIMELINES, footer=58),
    Action("cursor.events", "e", "Events", "List the events, and go to one",
           cursor.choose_event, _TIMELINES, footer=41),
)  # fmt: skip
