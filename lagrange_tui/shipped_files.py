"""Scripts, scenarios and sample snapshots: inside the package in a wheel, beside it in a clone."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent

LUA_FOLDER = _ROOT / "lua"
SCENARIOS_FOLDER = _ROOT / "scenarios"
SAMPLES_FOLDER = _ROOT / "snapshots"
KERNELS_FOLDER = _PACKAGE / "shipped" / "kernels"
"""Compiled kernels, which only the portable zip has."""
