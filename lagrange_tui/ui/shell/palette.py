"""The command palette's entries."""

from collections.abc import Iterator
from functools import partial
from typing import Protocol, cast

from textual.command import DiscoveryHit, Hit, Hits, Provider
from textual.content import Content

from lagrange_tui.ui.places.actions import DIALOG_TITLES, PLACE_TITLES, Action
from lagrange_tui.ui.shell.action_table import ActionTable
from lagrange_tui.ui.shell.help import keys_text


class _Dispatcher(Protocol):
    actions: ActionTable

    @property
    def place(self) -> str: ...

    def allows(self, action: Action) -> bool: ...

    async def perform(self, action: Action) -> None: ...


class ActionProvider(Provider):
    """Offers the present tab's actions first, and goes to another tab to run one of its own.

    A dialog's actions are offered in that dialog, and are all that is offered there.
    """

    @property
    def _console(self) -> _Dispatcher:
        return cast(_Dispatcher, self.app)

    def _commands(self) -> Iterator[tuple[str, Action]]:
        app, place = self._console, self._console.place
        rows = [row for row in app.actions.rows if row.area not in DIALOG_TITLES]
        if place in DIALOG_TITLES:
            rows = app.actions.in_place(place)
        seen = {"app.palette"}
        for row in sorted(rows, key=lambda row: (place not in row.scope, len(row.scope))):
            if row.id not in seen and app.allows(row):
                seen.add(row.id)
                area = PLACE_TITLES.get(row.area, row.area.capitalize())
                yield f"{area}: {row.help}" + f" ({row.button})" * bool(row.button), row

    async def discover(self) -> Hits:
        for text, row in self._commands():
            yield DiscoveryHit(_with_keys(text, row), partial(self._console.perform, row), text)

    async def search(self, query: str) -> Hits:
        words = query.casefold().split()
        for text, row in self._commands():
            if all(word in f"{text} {row.label} {row.id}".casefold() for word in words):
                score = 1.0 if words == [row.button.casefold()] else 0.5
                yield Hit(score, _with_keys(text, row), partial(self._console.perform, row), text)


def _with_keys(text: str, row: Action) -> Content:
    return Content.assemble(text, (f"  {keys_text(row)}", "bold $text-accent"))
