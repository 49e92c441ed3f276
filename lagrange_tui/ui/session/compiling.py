"""Says so while numba compiles, which it does once for each kernel after an install."""

from collections.abc import Callable

from numba.core import event

_KIND = "numba:compile"


class CompileWatch(event.Listener):  # type: ignore[misc]
    """Calls `changed`, on the compiling thread, as compiling starts and ends."""

    def __init__(self, changed: Callable[[bool], object]) -> None:
        self._changed = changed
        self._depth = 0  # numba compiles under one lock, so no two threads count at once

    def start(self) -> None:
        event.register(_KIND, self)

    def stop(self) -> None:
        event.unregister(_KIND, self)

    def on_start(self, _: object) -> None:
        self._depth += 1
        if self._depth == 1:
            self._changed(True)

    def on_end(self, _: object) -> None:
        self._depth = max(self._depth - 1, 0)
        if self._depth == 0:
            self._changed(False)
