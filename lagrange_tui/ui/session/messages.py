"""What a tab or a command may ask of the shell, which reads them in order, before the next key."""

from dataclasses import dataclass

from lagrange_tui.errors import LagrangeError
from lagrange_tui.ui.widgets.dialogs import Dialog


@dataclass(frozen=True)
class Tell:
    text: str


@dataclass(frozen=True)
class Report:
    error: LagrangeError


@dataclass(frozen=True)
class Open:
    dialog: Dialog


@dataclass(frozen=True)
class OpenTab:
    name: str
    is_shown: bool = True


@dataclass(frozen=True)
class Perform:
    action_id: str


Message = Tell | Report | Open | OpenTab | Perform
