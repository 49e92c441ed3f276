"""Orbiter's folder as the scripts see it, with Windows' rules on every system."""

from pathlib import Path, PurePosixPath

Failure = tuple[None, bytes]


class Disk:
    """`Script` and `snapshots` are folders of the caller's.

    Going through Python also spares Lua a temporary path that its C library cannot spell.
    """

    def __init__(self, folder: Path, scripts: Path, settings: str) -> None:
        """`settings` is the text of Orbiter's own settings file."""
        self._roots, self._settings = {"Script": scripts, "snapshots": folder}, settings.encode()
        self._paths: dict[bytes, Path] = {}
        self.held_open: set[str] = set()
        """Names of files that another program is reading: they cannot be changed or removed."""
        self.locked: set[str] = set()
        """Names of files that cannot be read either."""
        self.renames = 0

    def read(self, name: bytes) -> bytes | Failure:
        if name == b"Orbiter_NG.cfg":
            return self._settings
        try:
            return self._path(name, self.locked).read_bytes()
        except OSError as error:
            return _failure(name, error)

    def write(self, name: bytes, data: bytes) -> bool | Failure:
        try:
            self._path(name, self.locked | self.held_open).write_bytes(data)
        except OSError as error:
            return _failure(name, error)
        return True

    def remove(self, name: bytes) -> bool | Failure:
        try:
            self._path(name, self.locked | self.held_open).unlink()
        except OSError as error:
            return _failure(name, error)
        return True

    def rename(self, name: bytes, new_name: bytes) -> bool | Failure:
        try:
            target = self._path(new_name, set())
            if target.exists():
                raise FileExistsError(0, "File exists")
            self._path(name, self.locked | self.held_open).rename(target)
        except OSError as error:
            return _failure(name, error)
        self.renames += 1
        return True

    def _path(self, name: bytes, refused: set[str]) -> Path:
        if name not in self._paths:
            root, *rest = PurePosixPath(name.decode("latin-1")).parts
            if root not in self._roots:
                raise FileNotFoundError(0, "No such file or directory")
            self._paths[name] = self._roots[root].joinpath(*rest)
        if self._paths[name].name in refused:
            raise PermissionError(0, "Permission denied")
        return self._paths[name]


def _failure(name: bytes, error: OSError) -> Failure:
    return None, name + b": " + str(error.strerror).encode("ascii", "replace")
