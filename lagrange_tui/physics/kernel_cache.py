"""Compiled kernels on disk: those that came with the program, and those in the user's own folder.

Numba's own cache will not do. On Windows its probe of a read-only folder never ends, and it
misses a change in any file but the kernel's own. Here a file's name is a digest of all that its
machine code depends on, so a file is never stale, and any number of installs share one folder.
"""

import contextlib
import hashlib
import os
import pickle
import sys
import uuid
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
import platformdirs
from numba.core import caching, compiler, serialize

from lagrange_tui.physics.cpu_levels import levels_run_by
from lagrange_tui.physics.source_digest import source_digest
from lagrange_tui.shipped_files import KERNELS_FOLDER

_VERSION = 1
_MOST_FILES_A_KERNEL = 24  # for its argument types, in a few releases
_TOOLS = (sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__)

_Machine = tuple[str, str, str]
"""As LLVM names them: the system, the processor and its features."""


def cache_folder() -> Path:
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    return Path(chosen or platformdirs.user_cache_dir("lagrange-tui", False)) / "kernels"


class KernelCache(caching.NullCache):  # type: ignore[misc]
    """One kernel's files. Whatever goes wrong with them costs only the time to compile."""

    def __init__(self, function: Callable[..., Any]) -> None:
        """Raises OSError if the function's source cannot be read."""
        source = Path(function.__code__.co_filename)
        self._stem = f"{source.stem}.{function.__name__}"
        # Now, since the files may be replaced while the program runs.
        self._identity = (function.__module__, function.__qualname__, source_digest(source))

    @property
    def has_files(self) -> bool:
        folders = (KERNELS_FOLDER, cache_folder())
        return any(any(folder.glob(f"{self._stem}-*.kernel")) for folder in folders)

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        for file in self._files_best_first(signature, context.codegen().magic_tuple()):
            with contextlib.suppress(Exception):  # absent or damaged: zlib checks every byte
                parts = pickle.loads(zlib.decompress(file.read_bytes()))
                return compiler.CompileResult._rebuild(context, *parts)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:  # it holds addresses of this process
            return
        folder = cache_folder()
        draft = folder / f"{uuid.uuid4().hex[:12]}.tmp"
        with contextlib.suppress(OSError, UnicodeError):
            folder.mkdir(parents=True, exist_ok=True)
            try:
                draft.write_bytes(zlib.compress(serialize.dumps(result._reduce())))
                draft.replace(folder / self._file_name(signature, result.codegen.magic_tuple()))
            finally:
                draft.unlink(missing_ok=True)
            files = sorted(folder.glob(f"{self._stem}-*.kernel"), key=os.path.getmtime)
            for old in files[:-_MOST_FILES_A_KERNEL]:
                old.unlink()

    def _files_best_first(self, signature: Any, machine: _Machine) -> Iterator[Path]:
        """Code for this very processor, and then shipped code for a whole class of them."""
        name = self._file_name(signature, machine)
        yield KERNELS_FOLDER / name
        yield cache_folder() / name
        system, _, features = machine
        for level in levels_run_by(features):
            yield KERNELS_FOLDER / self._file_name(signature, (system, level, ""))

    def _file_name(self, signature: Any, machine: _Machine) -> str:
        target = (machine, int(numba.config.OPT), numba.config.BOUNDSCHECK)
        key = repr((_VERSION, _TOOLS, target, self._identity, str(signature)))
        return f"{self._stem}-{hashlib.sha256(key.encode()).hexdigest()[:20]}.kernel"
