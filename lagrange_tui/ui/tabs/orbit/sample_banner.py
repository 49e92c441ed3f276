"""What to press, for someone who has only the samples."""

from textual.content import Content

from lagrange_tui.ui.session import Session
from lagrange_tui.ui.widgets.wording import shortened, target_label

_KEY = "bold $text-accent"
_SOLVE, _SIMULATE = ("transfer.solve", "solve"), ("autopilot.simulator", "simulate")
_FROM_ORBIT = (_SOLVE, ("solver.accept", "accept"), _SIMULATE, ("autopilot.fly", "fly"))
_FROM_PAD = (("transfer.solve", "window"), _SIMULATE, _SOLVE, _FROM_ORBIT[-1])


def banner_lines(session: Session, width: int) -> list[Content]:
    is_landed = session.snapshot and session.snapshot.vessel.landing
    steps = [(session.key_of(it), name) for it, name in (_FROM_PAD if is_landed else _FROM_ORBIT)]
    flight = Content(", ").join(Content.assemble((key, _KEY), f" {name}") for key, name in steps)
    target = target_label(session.settings.target, max(width - 69, 11))
    opening = " This is a sample. For your own flight, drop a snapshot in "
    folder = str(session.folder.absolute())
    if session.orbiter:
        opening, folder = (
            " This is a sample. In Orbiter, launch a scenario from the folder ",
            "Lagrange",
        )
    elif len(opening + folder) >= width:
        folder = shortened(session.folder.absolute().name, width - len(opening) - 1)
    return [
        Content.assemble(opening, (shortened(folder, width), "bold")),
        Content.assemble(f" To fly to {target} without Orbiter: ", flight),
    ]
