"""The shell's own keys. The row "app.name" calls the app's `action_name()`."""

from operator import methodcaller

from lagrange_tui.ui.places.actions import EVERY_PLACE, EVERY_TAB, TAB_TITLES, Action

ACTIONS = (
    *(
        Action(f"tab.{name}", str(digit), title, f"Go to the {title} tab",
               methodcaller("go_to", name), EVERY_TAB, "MOD")
        for digit, (name, title) in enumerate(TAB_TITLES.items(), 1)
    ),
    Action("app.help", "? f1", "Help", "List the keys",
           places=EVERY_PLACE, footer=99),
    Action("app.palette", ": ctrl+p", "Commands", "Search all actions, by name or MFD button",
           places=EVERY_PLACE, footer=10),
    Action("app.messages", "!", "Messages", "Show the warnings and the file's notes in full",
           places=EVERY_TAB),
    Action("app.theme", "f2", "Theme", "Choose a dark or light theme",
           places=EVERY_TAB),
    Action("app.markers", "f3", "Markers", "Switch the plots between braille and ASCII",
           places=EVERY_TAB),
    Action("app.numbers", "f4", "Numbers", "Switch between km and days, and the MFD's Mm and Ms",
           places=EVERY_TAB),
    Action("app.cancel", "escape", "Cancel", "Cancel the running job, or leave a text field",
           places=EVERY_TAB),
    Action("app.quit", "q ctrl+q ctrl+c", "Quit", "Quit",
           places=EVERY_TAB, footer=9),
)  # fmt: skip
