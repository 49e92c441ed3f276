"""All that a tab knows of the console: the shared state, its services, and messages to post."""

from lagrange_tui.ui.session.jobs import Job, Shown
from lagrange_tui.ui.session.services import Session
from lagrange_tui.ui.session.state import Change, Level, Notice

__all__ = ["Change", "Job", "Level", "Notice", "Session", "Shown"]
