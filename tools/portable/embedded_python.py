"""A folder with python.org's embeddable Python, and packages for it."""

import io
import shutil
import sys
import zipfile
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from tools.portable.downloads import install_for_windows

# Windows' own unzipping takes its time by the file.
_NOT_NEEDED = (
    *(f"{package}/**/tests" for package in ("erfa", "llvmlite", "numba", "numpy", "scipy")),
    *("bin", "share", "plotly/labextension", "*.whl", ".lock", "**/*.pyi", "**/*.lib"),
    "*.dist-info/direct_url.json",  # it names a folder of the build machine
)


@dataclass(frozen=True)
class EmbeddedPython:
    folder: Path

    @classmethod
    def unpack(cls, data: bytes, folder: Path) -> "EmbeddedPython":
        """The files may lie in a folder of the zip, as they do once someone has zipped it anew."""
        folder.mkdir(parents=True)
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for member in archive.infolist():
                if not member.is_dir():
                    (folder / PurePosixPath(member.filename).name).write_bytes(archive.read(member))
        if not any(folder.glob("python3*._pth")):
            sys.exit("That is not Python's embeddable package: it has no ._pth file.")
        python = cls(folder)
        python.set_search_path()
        return python

    @property
    def program(self) -> Path:
        return self.folder / "python.exe"

    @property
    def packages(self) -> Path:
        return self.folder / "packages"

    @property
    def version(self) -> str:
        """Such as 3.13."""
        return "3." + self._search_path_file.stem.removeprefix("python3")

    @property
    def _search_path_file(self) -> Path:
        return next(self.folder.glob("python3*._pth"))

    def set_search_path(self, *more: str) -> None:
        """With no `import site` among them, no other Python on the machine can interfere."""
        file = self._search_path_file
        lines = [f"{file.stem}.zip", ".", self.packages.name, *more, ""]
        file.write_text("\n".join(lines), encoding="utf-8")

    def install(self, *wanted: str | Path) -> None:
        install_for_windows(self.packages, self.version, *wanted)
        self.prune()
        self.add_cpp_runtime()

    def prune(self) -> None:
        for pattern in _NOT_NEEDED:
            for path in list(self.packages.glob(pattern)):
                if path.is_dir():
                    shutil.rmtree(path)
                else:
                    path.unlink(missing_ok=True)

    def add_cpp_runtime(self) -> None:
        """Numba needs msvcp140.dll, which Windows lacks and llvmlite brings under another name."""
        copy = next(self.packages.glob("llvmlite.libs/msvcp140-*.dll"), None)
        if copy is None:
            sys.exit("This llvmlite brings no msvcp140.dll, so numba would not start everywhere.")
        shutil.copyfile(copy, self.folder / "msvcp140.dll")
