"""The S4I tab's keys."""

from lagrange_tui.ui.places.actions import Action, value_actions
from lagrange_tui.ui.places.tab import Tab


def _value(
    name: str, keys: str, label: str, help: str, button: str = "", footer: int = 0
) -> Action:
    """Selects the row of that name, and then does as the enter key would."""

    def run(tab: Tab) -> None:
        tab.values.select(name)
        tab.values.enter()

    return Action(f"s4i.{name}", keys, label, help, button=button, footer=footer, on_tab=run)


ACTIONS = (
    _value("arm", "a", "Arm", "Stop or restart the prediction", "ARM", footer=45),
    _value("engine", "e", "Engine", "Switch between S4I and the adaptive engine", footer=65),
    _value("range", "r", "Range", "Set how far ahead to predict", "RNG", footer=46),
    _value("iterations", "i", "Steps", "Set the number of steps", "ITR"),
    _value("step", "d", "Step", "Set the length of a step", "DT"),
    _value("calculation", "c", "Time", "Set how long a calculation should take", "RCT"),
    _value("hysteresis", "h", "Hysteresis", "Set how much closer a new encounter must be", "HYS"),
    _value("collar_start", "l", "Collar", "Set where the search for the encounter starts"),
    _value("collar_end", "L", "Collar", "Set where the search for the encounter ends"),
    _value("bodies", "m", "Bodies", "Switch the bodies: Orbiter's, integrated or JPL's"),
    _value("planets", "p", "Planets", "Switch the planets' gravity on or off"),
    _value("j2", "j", "J2", "Switch nonspherical gravity: as in Orbiter, on or off"),
    _value("sunlight", "u", "Sunlight", "Set the solar radiation pressure"),
    _value("drag", "D", "Drag", "Set the drag coefficient, or have it estimated"),
    _value("wait", "T", "Wait", "Set the least time between predictions", "WT"),
    _value("plot_count", "o", "Points", "Set the least number of points in a path", "OPC"),
    *value_actions("s4i", steps=False),
    Action("s4i.dump_log", "S", "Dump", "Write SNAP.csv and S4I.csv", button="DML"),
    Action("s4i.dump_encounter", "E", "Dump", "Write ENC.csv", button="DME"),
    Action("s4i.dump_plot", "O", "Dump", "Write OrbPlot.csv", button="DMO"),
)
