"""The Plan tab's keys."""

from lagrange_tui.ui.places.actions import Action, value_actions, view_actions

ACTIONS = (
    Action("plan.arm", "a", "Arm", "Arm or disarm the plan", button="ARM", footer=65),
    Action("plan.mjd", "m", "MJD", "Select the burn's time", button="MJD"),
    Action("plan.prograde", "p", "PRO", "Select the prograde dV", button="PRO"),
    Action("plan.outward", "o", "OUT", "Select the outward dV", button="OUT"),
    Action("plan.plane", "l", "PLC", "Select the plane change dV", button="PLC"),
    Action("plan.total", "d", "TDV", "Select the total dV; again, lock or unlock it", button="TDV"),
    *value_actions("plan"),
    Action("plan.add", "i insert", "Add", "Add a burn after the selected one", footer=47),
    Action("plan.delete", "delete D", "Delete", "Delete the selected burn"),
    Action("plan.clear", "", "Clear", "Delete all burns"),
    Action("plan.next_burn", "j tab", "Burn", "Select the next burn", footer=46),
    Action("plan.previous_burn", "J shift+tab", "Burn", "Select the burn before", footer=46),
    Action("plan.orbit_later", "k", "Orbit", "Move the burn one orbit later", footer=40),
    Action("plan.orbit_earlier", "K", "Orbit", "Move the burn one orbit earlier", footer=40),
    Action("plan.apsis", "A", "Apsis", "Move the burn to the next apsis", footer=39),
    Action("plan.undo", "u ctrl+z", "Undo", "Undo the last change to the plan", footer=50),
    Action("plan.redo", "U ctrl+y", "Redo", "Redo it"),
    *view_actions("plan"),
)  # fmt: skip
