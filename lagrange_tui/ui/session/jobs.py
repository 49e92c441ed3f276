"""The one way to work off the UI thread, with progress in the status line, and escape to cancel."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum
from functools import partial
from typing import TypeVar

from lagrange_tui.errors import CancelledError, LagrangeError
from lagrange_tui.progress import Progress

T = TypeVar("T")
Post = Callable[[Callable[[], object]], object]
"""Has a function called on the UI thread. Any thread may use it."""


class Shown(Enum):
    """After how many seconds a job's progress shows. Until then it is quiet."""

    AT_ONCE = 0.0
    IF_SLOW = 0.2
    NEVER = math.inf


@dataclass(eq=False)
class Job:
    title: str
    shown: Shown = Shown.AT_ONCE
    fraction: float = 0.0
    activity: str = ""
    is_cancelled: bool = False
    is_replaced: bool = False
    """A newer job of its title is waiting."""
    asked_s: float = field(default_factory=time.monotonic)
    has_ended: threading.Event = field(default_factory=threading.Event, repr=False)

    @property
    def is_quiet(self) -> bool:
        return bool(time.monotonic() - self.asked_s < self.shown.value)

    @property
    def is_wanted(self) -> bool:
        return not self.is_cancelled and (self.is_quiet or not self.is_replaced)

    def cancel(self) -> None:
        """The work stops at its next report of progress, and its result is dropped."""
        self.is_cancelled = True

    def report(self, fraction: float, activity: str) -> None:
        if not self.is_wanted:
            raise CancelledError(f"{self.title} was cancelled.")
        self.fraction, self.activity = fraction, activity


class Jobs:
    """Its threads are daemons, so that quitting never waits for one."""

    def __init__(
        self, post: Post, report: Callable[[LagrangeError], None], changed: Callable[[], None]
    ) -> None:
        self._post, self._report, self._changed = post, report, changed
        self._started: dict[str, Job] = {}
        self._waiting: dict[str, tuple[Job, Callable[[], None]]] = {}

    @property
    def running(self) -> list[Job]:
        """Those whose result is still wanted."""
        return [job for job in self._started.values() if job.is_wanted]

    @property
    def is_idle(self) -> bool:
        return not self._started

    def start(
        self,
        title: str,
        work: Callable[[Progress], T],
        done: Callable[[T], object],
        *,
        failed: Callable[[LagrangeError], object] | None = None,
        shown: Shown = Shown.AT_ONCE,
    ) -> Job:
        """Runs `work` in a thread, then `done` or `failed` on the UI thread.

        One job of a title runs at a time. A new one cancels it and waits for it, in place of any
        that was waiting, so a held key builds no backlog. A quiet job is not open to escape, and
        it is left to finish, so that results keep coming while the key is held.
        """
        job = Job(title, shown)

        def fail(error: LagrangeError) -> None:
            if not job.is_replaced:
                (failed or self._report)(error)

        def attempt() -> Callable[[], object]:
            # No frame may name the outcome: with an error's traceback that would make a cycle,
            # which keeps all of the work's arrays until a full collection.
            try:
                job.report(0.0, "")
                return partial(done, work(job.report))
            except LagrangeError as error:
                return partial(fail, error)
            except Exception as error:  # a bug: let the app show it, rather than hang
                return partial(_throw, error)
            finally:
                job.has_ended.set()

        def run() -> None:
            self._post(partial(self._finish, job, attempt()))

        def begin() -> None:
            self._started[title] = job
            threading.Thread(target=run, name=title, daemon=True).start()

        if earlier := self._started.get(title):
            earlier.is_replaced = True
            self._waiting[title] = job, begin
        else:
            begin()
        self._changed()
        return job

    def cancel(self, *, quiet_too: bool = False) -> None:
        for job in self._started.values():
            if quiet_too or not job.is_quiet:
                self.drop(job.title)

    def drop(self, title: str) -> None:
        """Cancels the job of that title, and any that waits for it."""
        if running := self._started.get(title):
            running.cancel()
        if title in self._waiting:
            self._waiting.pop(title)[0].cancel()

    def wait(self, most_s: float) -> bool:
        """Whether all work has ended within that time."""
        deadline_s = time.monotonic() + most_s
        return all(
            job.has_ended.wait(deadline_s - time.monotonic()) for job in self._started.values()
        )

    def _finish(self, job: Job, outcome: Callable[[], object]) -> None:
        del self._started[job.title]
        if job.title in self._waiting:
            _, begin = self._waiting.pop(job.title)
            begin()
        self._changed()
        if job.is_wanted:
            try:
                outcome()
            except LagrangeError as error:
                self._report(error)


def _throw(error: Exception) -> None:
    raise error
