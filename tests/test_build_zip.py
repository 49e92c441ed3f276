"""The steps of the zip's build that need neither Wine nor a network."""

import io
import subprocess
import sys
import zipfile

import pytest

from lagrange_tui.storage import write_atomically
from tools import build_zip
from tools.portable import downloads
from tools.portable.embedded_python import EmbeddedPython
from tools.portable.licences import licences_text


def zipped(names):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name in names:
            archive.writestr(name, f"Text of {name}")
    return data.getvalue()


def add_package(python, name, files):
    info = f"{name}-1.0.dist-info"
    files = {path.format(info=info): text for path, text in files.items()}
    files[f"{info}/METADATA"] = f"Name: {name}\nVersion: 1.0\n"
    files[f"{info}/RECORD"] = "".join(f"{path},,\n" for path in files)
    for path, text in files.items():
        write_atomically(python.packages / path, text)


def names_in(folder):
    return {file.relative_to(folder).as_posix() for file in folder.rglob("*") if file.is_file()}


@pytest.fixture
def python(tmp_path):
    data = zipped(["python.exe", "python313._pth", "LICENSE.txt"])
    return EmbeddedPython.unpack(data, tmp_path / "lagrange-tui" / "python")


@pytest.mark.parametrize("inside", ["", "cp314/"])
def test_a_local_copy_of_python_sees_its_own_packages_alone(tmp_path, inside):
    copy = tmp_path / "embed.zip"
    copy.write_bytes(zipped([f"{inside}python.exe", f"{inside}python314._pth"]))
    python = EmbeddedPython.unpack(downloads.embeddable_python(str(copy)), tmp_path / "python")
    assert (python.version, python.program.is_file()) == ("3.14", True)
    search_path = (python.folder / "python314._pth").read_text().splitlines()
    assert search_path == ["python314.zip", ".", python.packages.name]


def test_another_zip_is_refused(tmp_path):
    with pytest.raises(SystemExit, match="not Python's embeddable package"):
        EmbeddedPython.unpack(zipped(["python.exe"]), tmp_path / "python")


def test_pruning_leaves_what_runs(python):
    needed = {"scipy/linalg/_flapack.pyd", "numpy/testing/__init__.py", "astropy/tests/runner.py"}
    spare = {"scipy/linalg/tests/test_a.py", "numpy/tests/a.pyi", "numpy/a.pyi", "bin/f2py"}
    for name in needed | spare:
        write_atomically(python.packages / name, "")
    python.prune()
    assert names_in(python.packages) == needed


def test_the_cpp_runtime_stands_where_windows_looks_first(python):
    with pytest.raises(SystemExit, match="msvcp140"):
        python.add_cpp_runtime()
    write_atomically(python.packages / "llvmlite.libs" / "msvcp140-8f14.dll", "the runtime")
    python.add_cpp_runtime()
    assert python.program.with_name("msvcp140.dll").read_text() == "the runtime"


def test_every_licence_is_carried_and_none_may_be_missing(python):
    add_package(python, "new", {"{info}/licenses/src/lapack.txt": "Terms © of LAPACK"})
    add_package(python, "old", {"{info}/COPYING": "Old terms", "old/notice.py": "Mere code"})
    text = licences_text(python)
    for part in ("Python 3.13", "Text of LICENSE.txt", "new 1.0", "Terms © of LAPACK", "Old terms"):
        assert part in text
    assert "Mere code" not in text
    add_package(python, "bare", {})
    with pytest.raises(SystemExit, match="bare brings no licence"):
        licences_text(python)


def test_the_zip_is_one_folder_with_one_file_to_start(python, tmp_path):
    build_zip.add_pilots_files(python.folder.parent, python)
    build_zip.write_zip(python.folder.parent, tmp_path / "dist" / "out.zip")
    top = zipfile.Path(tmp_path / "dist" / "out.zip")
    (folder,) = top.iterdir()
    names = {each.name for each in folder.iterdir()}
    assert names == {"lagrange-tui.cmd", "README.txt", "LICENCES.txt", "docs", "python"}
    script = (folder / "lagrange-tui.cmd").read_bytes()
    assert script.isascii()
    assert script.count(b"\n") == script.count(b"\r\n") > 0


def test_a_name_too_long_for_windows_stops_the_build(python, tmp_path, monkeypatch):
    monkeypatch.setattr(build_zip, "_LONGEST_NAME", len("lagrange-tui/python/LICENSE.txt"))
    with pytest.raises(SystemExit, match=r"python313\._pth"):
        build_zip.write_zip(python.folder.parent, tmp_path / "out.zip")


def test_bytecode_outlives_a_move_and_a_new_date_but_not_an_edit(tmp_path):
    def run(code, folder):
        command = [
            sys.executable,
            "-B",
            "-v",
            "-c",
            f"import sys; sys.path += sys.argv[1:]; {code}",
        ]
        return subprocess.run(
            [*command, build_zip.PROJECT, folder], capture_output=True, text=True, check=True
        )

    built, moved = tmp_path / "built", tmp_path / "moved"
    for name in ("used", "unused"):
        write_atomically(built / f"{name}.py", "print('first')")
    write = "from tools.portable.first_uses import *; write_bytecode(Path(sys.path[-1]))"
    run(f"import used; {write}", built)
    (bytecode,) = built.rglob("*.pyc")
    built.rename(moved)
    write_atomically(moved / "used.py", "print('first')")
    assert f"{bytecode.name} matches" in run("import used", moved).stderr
    write_atomically(moved / "used.py", "print('other')")
    assert run("import used", moved).stdout.strip() == "other"
