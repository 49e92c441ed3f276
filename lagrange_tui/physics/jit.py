"""How numba kernels are compiled."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from lagrange_tui.physics.kernel_cache import KernelCache

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Fused multiply-add only: reordering sums would make results depend on the optimiser.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}


def kernel(function: _Function) -> _Function:
    """Compiled on first use and cached on disk. It releases the GIL while it runs."""
    compiled = numba.njit(**_OPTIONS)(function)
    with contextlib.suppress(OSError):  # with no source to go by, it compiles at each start
        compiled._cache = KernelCache(function)
    return cast(_Function, compiled)


def inlined(function: _Function) -> _Function:
    """A piece of a kernel, merged into its callers and never called from Python."""
    wrapperless = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(_Function, numba.njit(forceinline=True, **wrapperless, **_OPTIONS)(function))
