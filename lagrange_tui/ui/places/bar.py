"""A line of items, each of which runs its action when clicked."""

from collections.abc import Iterable

from textual import events
from textual.content import Content
from textual.widget import Widget

from lagrange_tui.ui.session import Session
from lagrange_tui.ui.widgets.readout import looks

Item = tuple[Content, str | None]
"""Text, and the id of its action."""


class Bar(Widget):
    ALLOW_SELECT = False

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._items: list[Item] = []

    def items(self) -> list[Item]:
        raise NotImplementedError

    def spread(self, left: list[Item], right: list[Item]) -> list[Item]:
        gap = self.size.width - width_of(left + right)
        return [*left, (Content(" " * gap), None), *right] if gap >= 0 else left

    def renew(self) -> None:
        """Repaints only if that would show something new."""
        if looks(each for each, _ in self.items()) != looks(each for each, _ in self._items):
            self.refresh()

    def render(self) -> Content:
        self._items = self.items()
        return Content("").join(content for content, _ in self._items)

    def on_click(self, event: events.Click) -> None:
        end = 0
        for content, action_id in self._items:
            end += content.cell_length
            if event.x < end:
                if action_id:
                    self.session.perform(action_id)
                return


def width_of(items: Iterable[Item]) -> int:
    return sum(content.cell_length for content, _ in items)
