"""A plan, a target and an undo history for each vessel, as in Lagrange MFD."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum

from lagrange_tui.physics.settings import Settings
from lagrange_tui.physics.targets import VesselTarget
from lagrange_tui.planning.history import Draft, History


class Place(StrEnum):
    FILE = "file"
    ORBITER = "orbiter"
    SIMULATOR = "simulator"


@dataclass(frozen=True)
class VesselKey:
    """A vessel in a file is not the live one, even if it has the same name."""

    place: Place
    name: str


class Drafts:
    def __init__(self, saved: Mapping[VesselKey, Draft], unclaimed: Draft) -> None:
        """`unclaimed` may hold a plan from a time when there was one for all vessels."""
        self.by_vessel = dict(saved)
        """The one last changed is last."""
        self.unclaimed = unclaimed
        self.histories: defaultdict[VesselKey | None, History] = defaultdict(History)
        self._opened: set[VesselKey] = set()

    def open(self, key: VesselKey, settings: Settings, *, may_claim: bool = True) -> Draft:
        """A vessel with no plan starts with a copy of its namesake's, or with these settings."""
        draft = self.by_vessel.get(key)
        if key not in self._opened and not (draft and draft.plan.burns):
            draft = self._first_draft(key, settings, may_claim)
        self._opened.add(key)
        self.by_vessel[key] = draft or Draft(settings=settings)
        return self.by_vessel[key]

    def put(self, key: VesselKey | None, draft: Draft) -> None:
        if key is None:
            self.unclaimed = draft
        else:
            self.by_vessel.pop(key, None)
            self.by_vessel[key] = draft
            self._opened.add(key)

    def forget(self, key: VesselKey) -> None:
        self.by_vessel.pop(key, None)
        self.histories.pop(key, None)
        self._opened.discard(key)

    def change_settings(self, change: Callable[[Settings], Settings]) -> None:
        """Every vessel's."""
        for key, draft in [(None, self.unclaimed), *self.by_vessel.items()]:
            changed = replace(draft, settings=change(draft.settings))
            if key is None:
                self.unclaimed = changed
            else:
                self.by_vessel[key] = changed

    def _first_draft(self, key: VesselKey, settings: Settings, may_claim: bool) -> Draft:
        other_place = Place.FILE if key.place is Place.ORBITER else Place.ORBITER
        namesake = self.by_vessel.get(VesselKey(other_place, key.name))
        if namesake and namesake.plan.burns:
            return namesake
        if key in self.by_vessel:
            return self.by_vessel[key]
        if (draft := self.unclaimed).plan.burns:
            if may_claim:
                self.unclaimed = Draft(settings=draft.settings)
            return draft
        if settings.target == VesselTarget(key.name):
            settings = settings.aimed_at(Settings().target)
        return Draft(settings=settings)
