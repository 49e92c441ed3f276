"""A digest of a source file and of all that it imports from this package."""

import hashlib
import re
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# Only imports at the top level can reach a kernel. Parsing the files would slow every start.
_IMPORT = re.compile(r"^from lagrange_tui([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def source_digest(source: Path, package: Path = _PACKAGE) -> str:
    """It does not depend on where the package is, nor on dates or line ends."""
    digests: dict[Path, str] = {}
    waiting = [source]
    while waiting:
        if (path := waiting.pop()) not in digests:
            digests[path], imported = _read(path, package)
            waiting += imported
    return hashlib.sha256("".join(sorted(digests.values())).encode()).hexdigest()


@cache
def _read(path: Path, package: Path) -> tuple[str, list[Path]]:
    """The file's own digest, and the files that it imports."""
    text = path.read_text(encoding="utf-8")
    imported = []
    for module, names in _IMPORT.findall(text):
        place = package.joinpath(*module.split("."))
        if place.is_dir():  # then each name may be a module
            files = (place / f"{name}.py" for name in ["__init__", *re.findall(r"\w+", names)])
            imported += [file for file in files if file.is_file()]
        else:
            imported.append(place.with_suffix(".py"))
    return hashlib.sha256(text.encode()).hexdigest(), imported
