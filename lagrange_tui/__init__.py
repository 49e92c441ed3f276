"""A terminal console for flying to Lagrange points.

The names in `__all__` are the public API (docs/api.md), with those of `lagrange_tui.elements` and
`lagrange_tui.launch`. They load on first use, so that the command line starts quickly.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lagrange_tui.api import *  # noqa: F403

__version__ = "0.1.0"

# ruff: noqa: F405
__all__ = [
    "Body",
    "Burn",
    "Engine",
    "Forces",
    "InputError",
    "LagrangeError",
    "Limits",
    "NoResultError",
    "Plan",
    "Settings",
    "Snapshot",
    "State",
    "find_target",
    "find_windows",
    "predict",
    "read_plan",
    "read_snapshot",
    "solve",
    "write_plan",
]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module("lagrange_tui.api"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
