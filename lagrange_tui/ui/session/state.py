"""The state that all tabs share. Only the UI thread touches it."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Flag, auto
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from lagrange_tui.errors import InputError
from lagrange_tui.formats.saved_state import Preferences, SavedState
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.prediction import Prediction
from lagrange_tui.physics.settings import Settings
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.planning.drafts import Drafts, Place, VesselKey
from lagrange_tui.planning.history import Draft
from lagrange_tui.planning.outline import Outline
from lagrange_tui.planning.plan import Plan
from lagrange_tui.planning.record import BurnRecord, FlightRecord
from lagrange_tui.ui.session.hold_trace import HoldTrace
from lagrange_tui.ui.session.numbers import AS_IN_THE_MFD, FOR_PEOPLE, Numbers
from lagrange_tui.ui.session.plot_view import PlotView

if TYPE_CHECKING:
    from lagrange_tui.planning.launch_windows import LaunchWindow

Level = Literal["primary", "success", "warning", "error"]
_MOST_VESSELS_SAVED = 30


class Change(Flag):
    SNAPSHOT = auto()
    PLAN = auto()
    """Its burns, the selected one, or whether it is armed or frozen."""
    SETTINGS = auto()
    PREDICTION = auto()
    VIEW = auto()
    """What the plots show, and in which colours."""
    CURSOR = auto()
    STATUS = auto()
    JOBS = auto()
    """One has started or ended. Tabs are not told of this."""
    ALL = SNAPSHOT | PLAN | SETTINGS | PREDICTION | VIEW | CURSOR | STATUS


@dataclass(frozen=True)
class Notice:
    text: str
    level: Level = "primary"


@dataclass(frozen=True)
class Origin:
    """Where the snapshot on screen came from."""

    name: str = ""
    path: Path | None = None
    arrived_s: float = 0.0
    """By `time.time`."""
    is_sample: bool = False
    place: Place = Place.FILE

    @property
    def is_simulated(self) -> bool:
        return self.place is Place.SIMULATOR


class SharedState:
    """Read its attributes freely, and change them through its methods, which tell the listeners."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        """The user's own, also while the simulator runs."""
        self.orbiter: Path | None = None
        """The Orbiter that the folder belongs to. Unless the pilot objects, all use its world."""
        self.snapshot: Snapshot | None = None
        self.origin = Origin()
        self.vessel: VesselKey | None = None
        """The one on screen. `draft` is its own."""
        self.draft = Draft()
        self.records: dict[Place, FlightRecord] = {}
        self.preferences = Preferences()
        self.view = PlotView()
        self.prediction: Prediction | None = None
        """The newest. It has its own snapshot and settings, which may lag these a little."""
        self.outline: Outline | None = None
        """Of the prediction's target."""
        self.hold: HoldTrace | None = None
        """While the autopilot holds the vessel that is on screen."""
        self._launches: dict[VesselKey | None, tuple[str, LaunchWindow]] = {}
        self._cursor_mjd: float | None = None
        self.badges: dict[str, Notice] = {}
        self.problems: dict[str, Notice] = {}
        self._drafts = Drafts({}, self.draft)
        self._frozen: VesselKey | None = None
        self._before_simulation: VesselKey | None = None
        self._listeners: list[Callable[[Change], object]] = []

    def subscribe(self, listener: Callable[[Change], object]) -> None:
        """It is called at once after each change."""
        self._listeners.append(listener)

    def announce(self, changes: Change) -> None:
        for listener in tuple(self._listeners):
            listener(changes)

    def restore(self, saved: SavedState) -> None:
        self._drafts, self.draft = Drafts(saved.vessels, saved.draft), saved.draft
        self.preferences, self.records = saved.preferences, {Place.ORBITER: saved.record}

    def saved_state(self) -> SavedState:
        """Nothing of a simulated flight is kept."""
        drafts, unclaimed = self._drafts.by_vessel, self._drafts.unclaimed
        keys = [key for key in drafts if key.place is not Place.SIMULATOR][-_MOST_VESSELS_SAVED:]
        if keys and not unclaimed.plan.burns:
            unclaimed = Draft(settings=drafts[keys[-1]].settings)
        record = self.records.get(Place.ORBITER, FlightRecord())
        return SavedState(unclaimed, self.preferences, {key: drafts[key] for key in keys}, record)

    @property
    def plan(self) -> Plan:
        return self.draft.plan

    @property
    def unflown_plan(self) -> Plan:
        """Without the burns that the autopilot has lit, whatever dates they now have."""
        record = self.vessel and self.records.get(self.vessel.place)
        return record.unflown(self.vessel.name, self.plan) if record and self.vessel else self.plan

    def flown(self, burn: Burn) -> BurnRecord | None:
        record = self.vessel and self.records.get(self.vessel.place)
        return record.find(self.vessel.name, burn.id) if record and self.vessel else None

    @property
    def is_frozen(self) -> bool:
        return self._frozen is not None and self._frozen == self.vessel

    @property
    def is_simulating(self) -> bool:
        return self.vessel is not None and self.vessel.place is Place.SIMULATOR

    @property
    def settings(self) -> Settings:
        return self.draft.settings

    @property
    def is_armed(self) -> bool:
        return self.draft.is_armed

    @property
    def selected_burn(self) -> Burn | None:
        return self.plan.burns[self.draft.selected] if self.plan.burns else None

    @property
    def mode(self) -> Literal["LIVE", "PLAN", "FROZEN"]:
        if self.is_frozen:
            return "FROZEN"
        return "PLAN" if self.is_armed and self.unflown_plan.burns else "LIVE"

    def require_snapshot(self) -> Snapshot:
        if self.snapshot is None:
            raise InputError("There is no snapshot yet.", fix=f"Put one in {self.folder}.")
        return self.snapshot

    def require_prediction(self) -> Prediction:
        if self.prediction is None:
            raise InputError("There is no prediction yet.", fix="Wait for the first one.")
        return self.prediction

    def set_view(self, view: PlotView) -> None:
        self.view = view
        self.announce(Change.VIEW)

    def change_preferences(self, **changes: Any) -> None:
        self.preferences = replace(self.preferences, **changes)
        self.announce(Change.SETTINGS | Change.VIEW)

    def show_snapshot(self, snapshot: Snapshot, origin: Origin) -> None:
        self.snapshot, self.origin = snapshot, origin
        key = VesselKey(origin.place, snapshot.vessel.name)
        if key == self.vessel or origin.is_simulated:
            self.announce(Change.SNAPSHOT)
        else:
            draft = self._drafts.open(key, self.settings, may_claim=not origin.is_sample)
            self._turn_to(key, draft, Change.SNAPSHOT)

    def begin_simulation(self) -> None:
        """The simulated vessel gets a copy of the plan, without the burns already flown."""
        self._before_simulation = self.vessel
        key = VesselKey(Place.SIMULATOR, self.require_snapshot().vessel.name)
        if self.vessel in self._launches:
            self._launches[key] = self._launches[self.vessel]
        self._turn_to(key, replace(self.draft, plan=self.unflown_plan))

    def end_simulation(self) -> None:
        if self.vessel and (key := self._before_simulation):
            self._drafts.forget(self.vessel)
            self._launches.pop(self.vessel, None)
            self.records.pop(Place.SIMULATOR, None)
            self._before_simulation = None
            self._turn_to(key, self.draft_of(key))

    def _turn_to(self, key: VesselKey, draft: Draft, changes: Change = Change.PLAN) -> None:
        self.vessel, self.draft, self._cursor_mjd = key, _with_a_burn_selected(draft), None
        self._drafts.put(key, self.draft)
        self.announce(changes | Change.PLAN | Change.SETTINGS)

    def require_vessel(self, key: VesselKey | None) -> None:
        """For a result that was long in coming."""
        if key != self.vessel:
            raise InputError("Another vessel is on screen now.", fix="Try again for this one.")

    def show_prediction(self, prediction: Prediction, outline: Outline) -> None:
        if self.hold:
            self.hold.follow(self.prediction, prediction)
        self.prediction, self.outline = prediction, outline
        self.announce(Change.PREDICTION)

    @property
    def launch_window(self) -> "LaunchWindow | None":
        """The one chosen for the vessel on screen and its target."""
        target_name, window = self._launches.get(self.vessel, ("", None))
        return window if target_name == self.settings.target.name else None

    def set_launch_window(self, window: "LaunchWindow") -> None:
        self._launches[self.vessel] = (self.settings.target.name, window)
        self.announce(Change.STATUS)

    def forget_prediction(self) -> None:
        if self.prediction:
            self.prediction = self.outline = None
            self.announce(Change.PREDICTION)

    def set_hold(self, hold: HoldTrace | None) -> None:
        self.hold = hold
        self.announce(Change.VIEW)

    @property
    def numbers(self) -> Numbers:
        return AS_IN_THE_MFD if self.preferences.mfd_numbers else FOR_PEOPLE

    @property
    def cursor_s(self) -> float:
        """From the prediction's start. It keeps its date, and rests at 0 once that is past."""
        if self.prediction is None or self._cursor_mjd is None:
            return 0.0
        time_s = self.prediction.snapshot.seconds_to(self._cursor_mjd)
        return min(max(time_s, 0.0), self.prediction.trajectory.track.end_s)

    def move_cursor(self, time_s: float) -> None:
        snapshot = self.require_prediction().snapshot
        self._cursor_mjd = snapshot.mjd_after(time_s) if time_s > 0 else None
        self.announce(Change.CURSOR)

    def edit_plan(
        self,
        plan: Plan,
        *,
        settings: Settings | None = None,
        armed: bool | None = None,
        selected: int | None = None,
        gesture: str = "",
    ) -> None:
        """One step of the undo history, settings included. Refused while the plan is frozen."""
        self.require_unfrozen()
        after = Draft(
            plan,
            settings or self.settings,
            self.is_armed if armed is None else armed,
            self.draft.selected if selected is None else selected,
        )
        self._drafts.histories[self.vessel].record(self.draft, after, gesture, time.monotonic())
        self.set_draft(after)

    def draft_of(self, key: VesselKey, settings: Settings | None = None) -> Draft:
        """A vessel that has none yet starts with those settings, or the present ones."""
        return self._drafts.open(key, settings or self.settings)

    def replace_plan(self, key: VesselKey, plan: Plan) -> None:
        """For the autopilot: no undo step, allowed while frozen, and for a vessel out of sight."""
        draft = replace(self.draft_of(key), plan=plan)
        if key == self.vessel:
            self.set_draft(draft)
        else:
            self._drafts.put(key, draft)
            self.announce(Change.PLAN)

    def set_record(self, place: Place, record: FlightRecord) -> None:
        if record != self.records.get(place):
            self.records[place] = record
            self.announce(Change.PLAN)

    def change_every_vessels_settings(self, change: Callable[[Settings], Settings]) -> None:
        self._drafts.change_settings(change)
        self.set_settings(change(self.settings))

    def set_orbiter(self, folder: Path | None) -> None:
        if folder != self.orbiter:
            self.orbiter = folder
            self.change_every_vessels_settings(self._in_world)

    def use_orbiter(self, is_wanted: bool) -> None:
        self.change_preferences(uses_orbiter=is_wanted)
        self.change_every_vessels_settings(self._in_world)

    def _in_world(self, settings: Settings) -> Settings:
        """A plan or an undo step may come from another world, but the vessel flies in this one."""
        folder = self.orbiter if self.preferences.uses_orbiter else None
        if self.orbiter is None or settings.forces.orbiter == folder:
            return settings
        return replace(settings, forces=replace(settings.forces, orbiter=folder))

    def set_armed(self, armed: bool) -> None:
        self.set_draft(replace(self.draft, is_armed=armed))

    def set_settings(self, settings: Settings) -> None:
        self.set_draft(replace(self.draft, settings=settings))

    def select_burn(self, index: int) -> None:
        self.set_draft(replace(self.draft, selected=index))

    def set_frozen(self, key: VesselKey | None) -> None:
        """While a vessel is frozen, the panels show its live path and its plan cannot be edited."""
        if key != self._frozen:
            self._frozen = key
            self.announce(Change.PLAN)

    def require_unfrozen(self) -> None:
        if self.is_frozen:
            raise InputError("The plan is frozen during the burn.", fix="Wait for it, or abort.")

    def undo(self) -> bool:
        return self._travel(self._drafts.histories[self.vessel].undo)

    def redo(self) -> bool:
        return self._travel(self._drafts.histories[self.vessel].redo)

    def _travel(self, step: Callable[[Draft], Draft | None]) -> bool:
        self.require_unfrozen()
        if draft := step(self.draft):
            self.set_draft(draft)
        return draft is not None

    def set_draft(self, draft: Draft) -> None:
        before = self.draft
        draft = replace(draft, settings=self._in_world(draft.settings))
        self.draft = draft = _with_a_burn_selected(draft)
        self._drafts.put(self.vessel, draft)
        changes = Change.SETTINGS if draft.settings != before.settings else Change(0)
        if replace(draft, settings=before.settings) != before or draft.plan is not before.plan:
            changes |= Change.PLAN
        if changes:
            self.announce(changes)

    def set_badge(self, key: str, text: str, level: Level = "primary") -> None:
        """A few characters in the status line. No text removes it."""
        self._set_notice(self.badges, key, Notice(text, level))

    def set_problem(self, key: str, text: str, level: Level = "warning") -> None:
        """A sentence among the warnings, for as long as it holds. No text removes it."""
        self._set_notice(self.problems, key, Notice(text, level))

    def _set_notice(self, notices: dict[str, Notice], key: str, notice: Notice) -> None:
        if notices.get(key) != (notice if notice.text else None):
            notices[key] = notice
            if not notice.text:
                del notices[key]
            self.announce(Change.STATUS)


def _with_a_burn_selected(draft: Draft) -> Draft:
    return replace(draft, selected=max(min(draft.selected, len(draft.plan.burns) - 1), 0))
