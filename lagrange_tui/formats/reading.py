"""What every reader gives, whatever the format."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from lagrange_tui.errors import InputError
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.physics.timescales import Scale
from lagrange_tui.planning.plan import Plan
from lagrange_tui.text import excerpt

if TYPE_CHECKING:
    from lagrange_tui.formats.recorded_path import RecordedPath

MOST_VESSELS = 10_000
_MOST_NAMES_LISTED = 20

File = Path | str
"""A path, or the name by which messages refer to data that came without one."""
Sections = Mapping[str, Mapping[str, str]]


class Source(Protocol):
    """A parsed file. It may hold several vessels or times, and gives a reading of each quickly."""

    @property
    def format_name(self) -> str: ...

    @property
    def vessel_names(self) -> tuple[str, ...]:
        """Those that can be chosen."""
        ...

    @property
    def span_mjd(self) -> tuple[float, float] | None:
        """The times that can be chosen, where there is more than one."""
        ...

    @property
    def time_scale(self) -> Scale | None:
        """That of the dates which a user may copy from it."""
        ...

    @property
    def sections(self) -> Sections:
        """A snapshot's sections that the reader has no use for, by lower-case title."""
        ...

    def reading(self, vessel: str | None = None, at_mjd: float | None = None) -> "Reading":
        """By default, of the file's own focus vessel and first time."""
        ...


@dataclass(frozen=True, eq=False)
class Reading:
    """One vessel at one time, and what else its file had to say."""

    snapshot: Snapshot
    source: Source = field(repr=False)
    notes: tuple[str, ...] = ()
    """What the user should know: each assumption made, and the error that it brings."""
    plan: Plan | None = None
    is_plan_armed: bool = False
    target: str | None = None
    recorded: "RecordedPath | None" = None

    @property
    def format_name(self) -> str:
        return self.source.format_name

    @property
    def sections(self) -> Sections:
        return self.source.sections


class UnusableVesselError(InputError):
    """The wanted vessel is absent or out of reach. `usable` names the others."""

    def __init__(
        self, cause: str, usable: Iterable[str], *, file: File, line: int | None = None
    ) -> None:
        self.usable = tuple(usable)
        fix = f"Choose a vessel that can be used (--vessel): {listed(self.usable)}."
        if not self.usable:
            fix = "Use a file with a vessel on Earth or the Moon, or in flight near them."
        super().__init__(cause, fix=fix, file=file, line=line)


def listed(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMES_LISTED
    return ", ".join(names[:_MOST_NAMES_LISTED]) + f" and {more:,} more" * (more > 0)


def find_vessel(wanted: str, names: list[str], usable: Iterable[str], file: File) -> int:
    """The index of an exact match, or failing that of one in another case."""
    if wanted in names:
        return names.index(wanted)
    for index, name in enumerate(names):
        if name.casefold() == wanted.casefold():
            return index
    raise UnusableVesselError(f"It has no vessel named {excerpt(wanted)}.", usable, file=file)


def require_vessel_count(count: int, file: File, line: int | None = None) -> None:
    if count > MOST_VESSELS:
        raise InputError(
            f"It has more than {MOST_VESSELS:,} vessels, which is the limit.",
            fix="Remove those that you do not need.",
            file=file,
            line=line,
        )
