"""The keys of the autopilot and the simulator."""

from lagrange_tui.bridge.link import LIVE_FILE
from lagrange_tui.ui.places.actions import EVERY_PLACE, EVERY_TAB, FLIGHT_TABS, Action, view_actions
from lagrange_tui.ui.places.tab import Tab
from lagrange_tui.ui.session import Session
from lagrange_tui.ui.session.messages import OpenTab


def _is_simulating(tab: Tab) -> bool:
    return tab.session.sources.is_simulating


def _has_bridge(session: Session) -> bool:
    files = session.sources.state.files
    return session.sources.is_simulating or any(entry.path.name == LIVE_FILE for entry in files)


def on_start(session: Session) -> None:
    """Builds the tab once there is a bridge, which may be in the middle of a burn."""
    is_built = False

    def look(_: object) -> None:
        nonlocal is_built
        if not is_built and _has_bridge(session):
            is_built = True
            session.post(OpenTab("autopilot", is_shown=False))

    session.subscribe(look)


ACTIONS = (
    Action("autopilot.align", "a", "Align", "Arm or disarm the turn to the next burn",
           button="AA", footer=55),
    Action("autopilot.burn", "e", "Burn", "Arm or disarm the plan's burns", button="AB", footer=54),
    Action("autopilot.hold", "h", "Hold", "Hold at the target: now, or when the plan arrives",
           button="AH", footer=53),
    Action("autopilot.corrections", "c", "Correct", "Allow or forbid mid-course corrections",
           footer=40),
    Action("autopilot.log", "l", "Log", "Say where the flight's log file is", footer=20),
    Action("autopilot.put_me_there", "P", "Move", "Put me there: move the vessel to the target",
           places=FLIGHT_TABS, button="PMT"),
    Action("autopilot.fly", "y", "Fly", "Arm the whole flight: burns, corrections and the hold",
           places=FLIGHT_TABS, footer=78),
    Action("autopilot.abort", "ctrl+x f9", "Abort", "Cut all thrust, and disarm the autopilot",
           places=EVERY_PLACE, urgent=True, footer=95, when=lambda tab: _has_bridge(tab.session)),
    Action("autopilot.simulator", "g", "Simulator", "Start the simulator from here, or stop it",
           places=EVERY_TAB, footer=79),
    Action("autopilot.craft", "G", "Craft", "Start the simulator with a choice of vessel",
           places=FLIGHT_TABS),
    Action("autopilot.pause", "space", "Pause", "Pause the simulator, or let it go on",
           places=FLIGHT_TABS, footer=65, when=_is_simulating),
    Action("autopilot.slower", "<", "Warp", "Divide the simulator's time warp by ten",
           places=FLIGHT_TABS, footer=64, when=_is_simulating),
    Action("autopilot.faster", ">", "Warp", "Multiply the simulator's time warp by ten",
           places=FLIGHT_TABS, footer=64, when=_is_simulating),
    Action("autopilot.automatic_warp", "W", "Auto", "Let the autopilot set the simulator's warp",
           places=FLIGHT_TABS, footer=28, when=_is_simulating),
    *view_actions("autopilot"),
)  # fmt: skip
