"""The chooser's rows of the action table."""

from lagrange_tui.ui.places.actions import FLIGHT_TABS, Action
from lagrange_tui.ui.session import Session


def _choose(session: Session) -> None:
    from lagrange_tui.ui.orbits.dialog import OrbitDialog

    session.require_unfrozen()
    session.open(OrbitDialog(session))


ACTIONS = (
    Action("orbits.choose", "H", "Halo", "Choose a halo or other periodic orbit as the target",
           _choose, FLIGHT_TABS, footer=20),
    Action("chooser.previous", "up", "Select", "Select the orbit or family above"),
    Action("chooser.next", "down", "Select", "Select the orbit or family below"),
    Action("chooser.smaller", "left -", "Size", "Step to a smaller orbit of the family", footer=50),
    Action("chooser.larger", "right + =", "Size", "Step to a larger orbit of the family",
           footer=50),
    Action("chooser.amplitude", "a", "Amplitude", "Type the orbit's amplitude", footer=40),
    Action("chooser.period", "p", "Period", "Type the orbit's period", footer=30),
    Action("chooser.view", "v", "View", "Look at the orbit from another side", footer=20),
    Action("chooser.accept", "enter", "Accept", "Make this orbit the target", footer=10),
    Action("chooser.close", "escape", "Cancel", "Close the chooser, and keep the target as it is"),
)  # fmt: skip
