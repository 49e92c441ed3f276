"""The keys that belong to no one tab."""

from functools import partial

from lagrange_tui.ui.commands import files, snapshots, targets
from lagrange_tui.ui.places.actions import FLIGHT_TABS, Action
from lagrange_tui.ui.session import Session


def on_start(session: Session) -> None:
    session.sources.reading_listeners.append(files.FilePlans(session).offer)


ACTIONS = (
    Action("target.choose", "t", "Target", "Choose the target: a point, an orbit or a vessel",
           targets.choose_target, FLIGHT_TABS, "TGT", footer=60),
    Action("target.frame", "f", "Frame", "Choose the body that sets the axes",
           targets.choose_frame, FLIGHT_TABS, "FRM", footer=25),
    Action("snapshot.browse", "b", "Files", "Choose a file of the folder, or a sample",
           snapshots.browse, FLIGHT_TABS, footer=35),
    Action("snapshot.new", "n", "New", "Make a snapshot for any date",
           snapshots.make_new, FLIGHT_TABS, footer=15),
    Action("snapshot.vessel", "v", "Vessel", "Choose which of the file's vessels to fly",
           snapshots.choose_vessel, FLIGHT_TABS),
    Action("snapshot.time", "w", "When", "Choose the time in a table",
           snapshots.choose_time, FLIGHT_TABS),
    Action("file.export", "x", "Export", "Export the path as CSV or OEM",
           files.export, FLIGHT_TABS, footer=14),
    Action("file.page", "X", "Page", "Write the flight as a web page, to keep or share",
           partial(files.export, name="flight.html"), FLIGHT_TABS, footer=16),
    Action("file.save_plan", "ctrl+s", "Save", "Save the plan", files.save_plan, FLIGHT_TABS),
    Action("file.load_plan", "ctrl+o", "Load", "Load a plan", files.load_plan, FLIGHT_TABS),
)  # fmt: skip
