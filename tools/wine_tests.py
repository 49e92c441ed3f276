"""Runs the tests in Windows' Python, under Wine: `python -m tools.wine_tests [ARGUMENTS]`.

The arguments go to pytest. It needs the extra `zip`, and sets the rest up in build/, once.
"""

import hashlib
import shutil
import sys

from tools.portable import PROJECT, downloads
from tools.portable.embedded_python import EmbeddedPython
from tools.portable.wine import Wine, windows_path

_BUILD = PROJECT / "build"
# shutil.copy2 would call it, and Wine 8 aborts there.
_SITE_CUSTOMIZE = "import _winapi\n\ndel _winapi.CopyFile2\n"


def python_for_tests() -> EmbeddedPython:
    """As in the zip, but with the project's source and the tests' own packages."""
    recipe, folder = PROJECT / "pyproject.toml", _BUILD / "test-python"
    stamp = folder / f"installed-{hashlib.sha256(recipe.read_bytes()).hexdigest()[:12]}"
    python = EmbeddedPython(folder)
    if not stamp.exists():
        shutil.rmtree(folder, ignore_errors=True)
        EmbeddedPython.unpack(downloads.embeddable_python("pypi"), folder)
        python.install("--requirements", recipe, "--extra", "test")
        (python.packages / "sitecustomize.py").write_text(_SITE_CUSTOMIZE, encoding="ascii")
        stamp.touch()
    python.set_search_path(windows_path(PROJECT), "import site")
    return python


def main(arguments: list[str]) -> int:
    wine = Wine(_BUILD / "wine")
    pytest = ["-m", "pytest", "--numprocesses=auto", "--maxprocesses=4"]
    return wine.call(python_for_tests().program, *pytest, *arguments, cwd=PROJECT)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
