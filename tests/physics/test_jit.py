import os

import pytest
from numba.core.codegen import CPUCodegen

from lagrange_tui.physics import kernel_cache
from lagrange_tui.physics.cpu_levels import CPU_LEVELS, levels_run_by
from lagrange_tui.physics.jit import kernel
from lagrange_tui.physics.source_digest import source_digest
from lagrange_tui.storage import write_atomically


def test_a_kernel_with_nowhere_to_be_cached_still_runs():
    def double(x):
        return 2 * x

    double.__code__ = double.__code__.replace(co_filename="no such folder/gone.py")
    assert kernel(double)(21) == 42


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache" / "kernels"


def triple(x):
    return 3 * x


def compilations(argument=7):
    """How many a new start of the program would need."""
    compiled = kernel(triple)
    assert compiled(argument) == 3 * argument
    return sum(compiled.stats.cache_misses.values())


def test_each_type_of_argument_compiles_once(cache):
    assert [compilations(x) for x in (7, 7, 0.5, 0.5, 7)] == [1, 0, 1, 0, 0]
    assert len(list(cache.iterdir())) == 2


def test_a_damaged_file_is_replaced(cache):
    compilations()
    (file,) = cache.iterdir()
    file.write_bytes(file.read_bytes()[:-9])
    assert [compilations(), compilations()] == [1, 0]


def test_shipped_kernels_serve_where_nothing_can_be_written(cache, tmp_path, monkeypatch):
    compilations()
    monkeypatch.setattr(kernel_cache, "KERNELS_FOLDER", cache.rename(tmp_path / "shipped"))
    cache.write_text("A file is in the folder's way.")
    assert [compilations(7), compilations(0.5)] == [0, 1]


MODERN = ",".join(f"+{name}" for name in sorted(CPU_LEVELS["x86-64-v3"]))


@pytest.mark.parametrize(
    ("features", "usable"),
    [
        (MODERN, ["x86-64-v3", "generic"]),
        (MODERN.replace("+fma", "-fma"), ["generic"]),
        ("", ["generic"]),
    ],
)
def test_a_processor_loads_only_shipped_code_that_it_runs(
    cache, tmp_path, monkeypatch, features, usable
):
    def pretend(processor, features):
        monkeypatch.setattr(CPUCodegen, "magic_tuple", lambda _: ("system", processor, features))

    assert levels_run_by(features) == usable
    for level in CPU_LEVELS:
        pretend(level, "")
        compilations()
        monkeypatch.setattr(kernel_cache, "KERNELS_FOLDER", cache.rename(tmp_path / level))
        pretend("the pilot's", features)
        assert compilations() == (level not in usable)


def test_the_oldest_files_of_a_kernel_make_room(cache, monkeypatch):
    monkeypatch.setattr(kernel_cache, "_MOST_FILES_A_KERNEL", 1)
    cache.mkdir(parents=True)
    old, other = cache / "test_jit.triple-0.kernel", cache / "test_jit.triple_too-0.kernel"
    for file in (old, other):
        file.touch()
        os.utime(file, (1e9, 1e9))
    assert [compilations(), compilations()] == [1, 0]
    assert (old.exists(), other.exists()) == (False, True)


@pytest.mark.parametrize(
    ("edited", "matters"), [("lanes.py", True), ("terms/drag.py", True), ("plot.py", False)]
)
def test_the_digest_follows_imports_and_ignores_the_place(tmp_path, edited, matters):
    files = {
        "main.py": "from lagrange_tui.terms import (\n    LIMIT,\n    drag,\n)\n",
        "terms/__init__.py": "LIMIT = 1\n",
        "terms/drag.py": "from lagrange_tui.lanes import WIDTH\n",
        "lanes.py": "WIDTH = 4\n",
        "plot.py": "from lagrange_tui.lanes import WIDTH\n",
    }

    def digest(package, files):
        for name, text in files.items():
            write_atomically(package / name, text)
        return source_digest(package / "main.py", package)

    before = digest(tmp_path / "here", files)
    after = digest(tmp_path / "there", files | {edited: files[edited] + "MORE = 2\n"})
    assert (before != after) == matters
