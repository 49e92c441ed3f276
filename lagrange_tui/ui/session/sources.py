"""Where snapshots come from: the watched folder, a shipped sample, or the simulator."""

import time
from collections.abc import Callable, Mapping
from pathlib import Path

from lagrange_tui.bridge.link import LIVE_FILE
from lagrange_tui.bridge.watcher import FileEntry, FolderState, FolderWatcher
from lagrange_tui.errors import InputError, LagrangeError
from lagrange_tui.formats.config import COLORS_CFG
from lagrange_tui.formats.reader import read_file
from lagrange_tui.formats.reading import Reading
from lagrange_tui.physics.drag_estimate import DragEstimate
from lagrange_tui.planning.drafts import Place
from lagrange_tui.shipped_files import SAMPLES_FOLDER
from lagrange_tui.ui.session.jobs import Post
from lagrange_tui.ui.session.state import Change, Origin, SharedState

FIRST_SAMPLE = SAMPLES_FOLDER / "manual.txt"
_SIMULATOR = "simulator"


def sample_paths() -> list[Path]:
    return sorted(SAMPLES_FOLDER.glob("*.txt"), key=lambda path: (path != FIRST_SAMPLE, path))


class Sources:
    """Hands the session the snapshot that should be on screen."""

    def __init__(
        self,
        session: SharedState,
        post: Post,
        *,
        poll: bool = False,
        ephemeris: Path | None = None,
        orbiter: Path | None = None,
        option_keys: Mapping[str, str] | None = None,
    ) -> None:
        self._option_keys = option_keys or {}
        """The key that does here what a command-line option, such as --vessel, does."""
        self._session, self._post = session, post
        self.reading_listeners: list[Callable[[Reading], object]] = []
        """Each is called once a new reading is on screen."""
        self.reading: Reading | None = None
        """The one on screen."""
        self.watcher = FolderWatcher(
            session.folder, self._heard, poll=poll, ephemeris=ephemeris, orbiter=orbiter
        )
        self._drag = DragEstimate()
        self._simulator: FolderWatcher | None = None
        self._sample_sizes = {path.name: path.stat().st_size for path in sample_paths()}
        self._files_at_start: tuple[FileEntry, ...] | None = None
        self._samples: dict[Path, Reading] = {}
        self._chosen_sample: Path | None = None
        self._is_due = False

    @property
    def is_simulating(self) -> bool:
        return self._session.is_simulating

    @property
    def is_pinned(self) -> bool:
        return self.state.is_pinned or self._chosen_sample is not None

    @property
    def state(self) -> FolderState:
        return self.watcher.state

    @property
    def loading_text(self) -> str:
        """Empty unless a large file is being read."""
        entry = self.state.loading
        return f"Reading {entry.path.name} ({entry.size / 1e6:,.0f} MB)…" if entry else ""

    def start(self) -> None:
        self.watcher.start()

    def stop(self) -> None:
        self._stop_simulator_watcher()
        self.watcher.stop()

    def follow(self, path: Path | None = None) -> None:
        """Keeps one of the folder's files in view, or by default the newest arrival."""
        self.require_no_simulator()
        self._chosen_sample = None
        self.watcher.select(path)
        if path is None and not self.state.is_pinned:
            self._refresh()  # nothing changes for the watcher, so it will not call

    def show_sample(self, path: Path) -> None:
        self.require_no_simulator()
        self._chosen_sample = path
        self.watcher.select(None)
        self._refresh()

    def require_no_simulator(self) -> None:
        if self.is_simulating:
            raise InputError("The simulator is on screen.", fix="Stop it first.")

    def watch_simulator(self, folder: Path) -> None:
        """Shows that folder's snapshots, until `leave_simulator`."""
        self._stop_simulator_watcher()
        if not self.is_simulating:
            self._session.begin_simulation()
            for key in ("file", "folder", "loading", "notes"):
                self._session.set_problem(key, "")
        self._simulator, self._drag = FolderWatcher(folder, self._heard), DragEstimate()
        self._simulator.start()

    def leave_simulator(self) -> None:
        """Goes back to the user's folder, and to the plan from before the flight."""
        self._stop_simulator_watcher()
        if self.is_simulating:
            self._session.end_simulation()
            self.reading, self._drag = None, DragEstimate()
            self._refresh()

    def _stop_simulator_watcher(self) -> None:
        if self._simulator:
            self._simulator.stop()
        self._simulator = None

    def _heard(self, _: FolderState) -> None:
        """On a watcher's thread. However fast files come, one call waits for the UI."""
        if not self._is_due:
            self._is_due = True
            self._post(self._refresh)

    def _refresh(self) -> None:
        self._is_due = False
        if not self.is_simulating:
            self._show_folder(self.state)
            self._session.announce(Change.STATUS)  # the list of files may have changed
        elif self._simulator and (state := self._simulator.state).reading and state.shown:
            origin = Origin(_SIMULATOR, state.shown.path, time.time(), place=Place.SIMULATOR)
            self._show(state.reading, origin)

    def _show_folder(self, state: FolderState) -> None:
        session = self._session
        session.set_orbiter(state.orbiter)
        if self._files_at_start is None:
            self._files_at_start = state.files
        has_first_sample = any(entry.path.name == FIRST_SAMPLE.name for entry in state.files)
        has_only_samples = has_first_sample and all(
            self._is_sample(entry) and entry in self._files_at_start for entry in state.files
        )
        session.set_problem("file", self._described(state.error), "error")
        is_gone = not state.exists and state.reading is not None
        session.set_problem("folder", f"{session.folder} is gone; waiting for it." * is_gone)
        session.set_problem("loading", self.loading_text, "primary")

        if self._chosen_sample:
            self._show_sample(self._chosen_sample)
        elif state.loading and not session.origin.is_simulated:
            return  # whatever is on screen stays, and no sample stands in
        elif not (state.reading and state.shown) or (has_only_samples and not state.is_pinned):
            self._show_sample(FIRST_SAMPLE)
        else:
            entry = state.shown
            name, is_sample = entry.path.name, self._is_sample(entry)
            place = Place.ORBITER if name == LIVE_FILE else Place.FILE
            origin = Origin(name, entry.path, entry.modified_s, is_sample, place)
            self._show(state.reading, origin)

    def _is_sample(self, entry: FileEntry) -> bool:
        return self._sample_sizes.get(entry.path.name) == entry.size

    def _show_sample(self, path: Path) -> None:
        try:
            if path not in self._samples:
                self._samples[path] = read_file(path)
        except LagrangeError as error:
            self._session.set_problem("notes", f"The sample cannot be shown. {error}", "error")
        else:
            self._show(self._samples[path], Origin(path.name, path, is_sample=True))

    def _show(self, reading: Reading, origin: Origin) -> None:
        if reading is not self.reading:
            self.reading = reading
            notes = self._with_keys(" ".join(reading.notes))
            self._session.set_problem("notes", notes and f"{origin.name}: {notes}", "primary")
            is_live, snapshot = origin.place is not Place.FILE, reading.snapshot
            snapshot = self._drag.applied_to(snapshot) if is_live else snapshot
            self._session.show_snapshot(snapshot, origin)
            for listener in self.reading_listeners:
                listener(reading)
        elif not origin.is_simulated and origin != self._session.origin:
            self._session.show_snapshot(self._session.require_snapshot(), origin)

    def _described(self, error: InputError | None) -> str:
        """By the file's name alone."""
        if error is None or Path(error.file or "").name == COLORS_CFG:  # the config reads that
            return ""
        file = error.file
        if file and Path(file) != self._session.folder:
            file = Path(file).name
        fix = self._with_keys(error.fix)
        return str(InputError(error.cause, fix=fix, file=file, line=error.line))

    def _with_keys(self, text: str) -> str:
        for option, key in self._option_keys.items():
            text = text.replace(f"({option})", f"(press {key})")
        return text
