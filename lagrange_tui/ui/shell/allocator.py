"""Has glibc give the memory of large arrays back to the system.

By default each job's thread gets an arena of its own, and after the first large array is freed,
those of up to 32 MB stay in it. The console then holds hundreds of MB that nothing uses.
"""

import contextlib
import ctypes
import os
import sys

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8  # of malloc.h
_LARGE_BYTES = 4 << 20  # a default prediction's arrays are smaller, and so are reused


def return_large_arrays() -> None:
    """Call it before any thread starts. With another C library it does nothing."""
    with contextlib.suppress(ValueError, OSError):
        if sys.platform == "linux" and os.confstr("CS_GNU_LIBC_VERSION"):
            mallopt = ctypes.CDLL(None).mallopt
            mallopt(_M_ARENA_MAX, 1)
            mallopt(_M_MMAP_THRESHOLD, _LARGE_BYTES)
            mallopt(_M_TRIM_THRESHOLD, 4 * _LARGE_BYTES)
