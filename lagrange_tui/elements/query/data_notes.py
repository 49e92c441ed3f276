"""What an answer should say of the user's own data: where it is mixed, and where it is idle."""

from collections.abc import Sequence

from lagrange_tui.elements.channels import Channel
from lagrange_tui.elements.datasets import Dataset

_FROM_TWO_SERIES = ("moving_perihelion", "climatic_precession", "insolation")


def data_notes(data: Dataset, channels: Sequence[Channel]) -> list[str]:
    solutions = dict.fromkeys(channel.solution.lower() for channel in channels)
    notes = [data.mixtures[name] for name in solutions if name in data.mixtures]
    sources = [channel.origin.source for channel in channels]
    # Such a channel names only the weaker of its two series.
    if any(c.solution == "series" and c.name.startswith(_FROM_TWO_SERIES) for c in channels):
        sources += [origin.source for name, (_, origin) in data.series.items() if name != "zeta"]
    if idle := [file.name for file in data.files if not any(file.name in s for s in sources)]:
        notes.append(f"Loaded, but not used in this answer: {', '.join(idle)}.")
    return notes
