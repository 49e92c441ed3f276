"""What to press, for someone who has only the samples."""

from textual.content import Content

from lagrange_tui.ui.session import Session
from lagrange_tui.ui.widgets.wording import shortened, target_label

_KEY = "bold $text-accent"


def banner_lines(session: Session, width: int) -> list[Content]:
    steps = (
        (session.key_of("transfer.solve"), "solve"),
        (session.key_of("solver.accept"), "accept"),
        (session.key_of("autopilot.simulator"), "simulate"),
        (session.key_of("autopilot.fly"), "fly"),
    )
    flight = Content(", ").join(Content.assemble((key, _KEY), f" {name}") for key, name in steps)
    target = target_label(session.settings.target, max(width - 68, 12))
    opening = " This is a sample. For your own flight, drop a snapshot in "
    folder = str(session.folder.absolute())
    if len(opening + folder) >= width:
        folder = shortened(session.folder.absolute().name, width - len(opening) - 1)
    return [
        Content.assemble(opening, (shortened(folder, width), "bold")),
        Content.assemble(f" To fly to {target} without Orbiter: ", flight),
    ]
