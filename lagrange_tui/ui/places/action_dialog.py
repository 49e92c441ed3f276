"""A dialog with keys of its own, which are rows of the action table like a tab's."""

from typing import ClassVar

from lagrange_tui.ui.session import Session
from lagrange_tui.ui.widgets.dialogs import Dialog


class ActionDialog(Dialog):
    """The row "AREA.name" calls its `action_name()`. The shell lists its keys as it opens it."""

    DEFAULT_CLASSES = "-large"
    AUTO_FOCUS = ""
    AREA: ClassVar[str]
    """Its key in `DIALOG_TITLES`."""
    JOB_TITLES: ClassVar[tuple[str, ...]]
    """These are cancelled as it closes, so that no result finds its widgets gone."""

    def __init__(self, session: Session, title: str) -> None:
        super().__init__(title)
        self.session = session

    def action_close(self) -> None:
        if self.is_active:
            for title in self.JOB_TITLES:
                self.session.jobs.drop(title)
        super().action_close()
