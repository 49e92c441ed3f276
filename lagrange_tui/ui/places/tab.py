"""What every tab has in common."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

from textual.containers import Container
from textual.widget import Widget

from lagrange_tui.ui.chart import Chart
from lagrange_tui.ui.session import Change, Session
from lagrange_tui.ui.widgets.value_list import Value, ValueList

W = TypeVar("W", bound=Widget)


class Tab(Container):
    """Built when it is first needed. Its id is the name of its package."""

    def __init__(self, session: Session, name: str) -> None:
        super().__init__(id=name)
        self.session = session

    @property
    def values(self) -> ValueList:
        """The list that the value keys work."""
        return self.every(ValueList)[0]

    @property
    def chart(self) -> Chart:
        """The chart that the view keys work."""
        return self.every(Chart)[0]

    def every(self, kind: type[W]) -> list[W]:
        """Its widgets of a kind. This is several times as fast as a query."""
        return self.walk_children(kind)

    def with_shortcuts(self, rows: Iterable[Value]) -> list[Value]:
        """Each row with the key of the action that is named after the tab and the row."""
        key_of = self.session.key_of
        return [replace(row, shortcut=key_of(f"{self.id}.{row.key}")) for row in rows]

    def session_changed(self, changes: Change) -> None:
        """Called while the tab shows, with changes merged, and with all of them as it appears."""

    def export(self) -> None:
        """For a tab that has the `export_action`."""
        raise NotImplementedError


class PredictionTab(Tab):
    """A tab whose charts are made from the prediction."""

    def on_hide(self) -> None:
        for chart in () if self.display else self.every(Chart):
            chart.clear()
