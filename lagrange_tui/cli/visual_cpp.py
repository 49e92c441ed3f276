"""Numba's compiler needs Microsoft's C++ runtime, which neither Windows nor Python brings."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from lagrange_tui.errors import LagrangeError

_INSTALLER = "https://aka.ms/vs/17/release/vc_redist.x64.exe"


@contextmanager
def naming_a_missing_runtime() -> Iterator[None]:
    """Windows does not say which library another one lacks, so this looks once loading fails."""
    try:
        yield
    except (ImportError, OSError) as error:
        if _has_runtime():
            raise
        raise LagrangeError(
            "Microsoft's Visual C++ runtime for 64-bit programs (msvcp140.dll) is missing."
            f" Install it from {_INSTALLER} and start again."
        ) from error


def _has_runtime() -> bool:
    if sys.platform == "win32":
        import ctypes

        try:
            ctypes.WinDLL("msvcp140.dll")
        except OSError:
            return False
    return True
