"""The Orbit tab's keys."""

from lagrange_tui.ui.places.actions import Action, view_actions

ACTIONS = (
    Action("orbit.projection", "p", "View", "Cycle the top view and the two side views, square on",
           button="PRJ", footer=44),
    Action("orbit.focus", "o", "Focus", "Choose what the plot is drawn about",
           button="FOC", footer=43),
    Action("orbit.lock", "l", "Lock", "Lock the focus where it is on the screen", button="LCK"),
    Action("orbit.centre", "c", "Centre", "Keep the focus in the centre", button="CTR"),
    Action("orbit.scale", "a", "Scale", "Use one scale for all three views", button="SCA"),
    Action("orbit.rotate", "r", "Rotate", "Turn with the two bodies, so that they stand still",
           button="ROT", footer=42),
    Action("orbit.spin", "R", "Spin", "Start or stop spinning the view", button="RVA", footer=24),
    Action("orbit.sun", "S", "Sun", "Hide or show the Sun's track", button="PLS"),
    Action("orbit.earth", "E", "Earth", "Hide or show Earth's track", button="PLE"),
    Action("orbit.moon", "M", "Moon", "Hide or show the Moon's track", button="PLM"),
    *view_actions("orbit", alone=True),
)  # fmt: skip
