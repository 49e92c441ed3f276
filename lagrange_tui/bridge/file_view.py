"""One watched file: read again only when it changes, and believed only once it is whole."""

import time
import zlib
from pathlib import Path

from lagrange_tui.bridge.arrivals import FileEntry
from lagrange_tui.errors import InputError
from lagrange_tui.formats.reader import MOST_TABLE_BYTES, open_data
from lagrange_tui.formats.reading import Reading, Source
from lagrange_tui.text import read_bytes

Choice = tuple[str | None, float | None]
"""A vessel and a time; None is the file's default."""

# A file that has not changed for this long is taken to be finished.
SETTLING_S = 0.3
_UNTERMINATED_SETTLING_S = 0.12
_PATIENCE_S = 1.5
_LARGE_BYTES = 1_000_000
_LINE_ENDS = (b"\n", b"\r", b"\n\0", b"-- End")


class FileView:
    def __init__(
        self,
        path: Path,
        ephemeris: Path | None,
        orbiter: Path | None,
        choice: Choice = (None, None),
    ) -> None:
        self.path, self._ephemeris, self._orbiter = path, ephemeris, orbiter
        self.entry: FileEntry | None = None
        """The version that was last read."""
        self.source: Source | None = None
        self.reading: Reading | None = None
        self.error: InputError | None = None
        """Only a lasting one: that of a file still being written is held back."""
        self.is_waiting = False
        """Whether to call `refresh` again soon, even if nothing changes."""
        self._choice = choice
        self._content: tuple[int, int] | None = None
        self._unreadable: FileEntry | None = None
        self._failure: InputError | None = None
        self._failing_since_s: float | None = None

    def choose(self, choice: Choice) -> None:
        self._choice = choice
        self._take_reading()

    def is_slow_to_read(self, entry: FileEntry) -> bool:
        """Whether this is a large version that has not been tried yet."""
        return entry.size > _LARGE_BYTES and entry not in (self.entry, self._unreadable)

    def refresh(self, entry: FileEntry, is_suspect: bool = False) -> None:
        """`is_suspect`: its content may have changed, though its date and size have not."""
        now_s = time.monotonic()
        quiet_s = now_s - entry.seen_s
        is_first, self.is_waiting = self._failure is None and self.entry is None, False
        if entry != self.entry or is_suspect or self._content is None:
            self._read(entry, quiet_s)
        if self._failure is None:
            self._failing_since_s = None
            return
        self._failing_since_s = self._failing_since_s or now_s
        failing_s = now_s - self._failing_since_s
        # A write can start between the look at the file's date and the reading.
        is_settled = quiet_s >= SETTLING_S and (is_first or failing_s >= SETTLING_S / 2)
        if is_settled or failing_s >= _PATIENCE_S:
            self.error = self._failure
        elif self.error is not self._failure:
            self.is_waiting = True

    def _read(self, entry: FileEntry, quiet_s: float) -> None:
        if entry.size > _LARGE_BYTES and quiet_s < SETTLING_S:
            self.is_waiting = True
            return
        try:
            data = read_bytes(self.path, MOST_TABLE_BYTES)
        except InputError as error:  # perhaps locked: with no content, it is tried again
            self._content, self._unreadable = None, entry
            self._fail(error)
            return
        content = (len(data), zlib.crc32(data))
        if content == self._content:
            self.entry = entry
        elif not data.endswith(_LINE_ENDS) and (
            quiet_s < _UNTERMINATED_SETTLING_S or len(data) != entry.size
        ):
            self.is_waiting = True  # its last number may still be growing
        else:
            self.entry, self._content = entry, content
            self._parse(data)

    def _parse(self, data: bytes) -> None:
        try:
            self.source = open_data(data, self.path, self._ephemeris, self._orbiter)
        except Exception as error:
            self._fail(self._reportable(error))
        else:
            self._failure = None
            self._take_reading()

    def _take_reading(self) -> None:
        if self.source is None:
            return
        vessel, at_mjd = self._choice
        try:
            self.reading = self.source.reading(vessel, at_mjd if self.source.span_mjd else None)
        except Exception as error:
            self.reading, self.error = None, self._unless_known(self._reportable(error))
        else:
            self.error = None

    def _fail(self, error: InputError) -> None:
        self.source = self.reading = None
        self._failure = self._unless_known(error)

    def _unless_known(self, error: InputError) -> InputError:
        """The same message stays the same object, so that it is not announced again."""
        return self.error if self.error and str(self.error) == str(error) else error

    def _reportable(self, error: Exception) -> InputError:
        """A fault in a reader must not end the watching."""
        if isinstance(error, InputError):
            return error.with_traceback(None)  # its frames hold the whole file
        return InputError(
            f"Reading it failed: {error!r}.", fix="Please report this as a bug.", file=self.path
        )
