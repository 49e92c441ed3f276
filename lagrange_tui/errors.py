"""The errors that users see. Each names its cause and, where there is one, the fix."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class LagrangeError(Exception):
    """Anything that the product reports in place of a result."""


class InputError(LagrangeError, ValueError):
    """A file, entry or argument that cannot be used. Commands exit with 2."""

    def __init__(
        self, cause: str, *, fix: str = "", file: Path | str | None = None, line: int | None = None
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.fix = fix
        self.file = file
        self.line = line

    def __str__(self) -> str:
        places = [str(self.file)] if self.file is not None else []
        if self.line is not None:
            places.append(f"line {self.line}")
        message = f"{self.cause} {self.fix}".strip()
        return f"{', '.join(places)}: {message}" if places else message


class NoResultError(LagrangeError):
    """Valid input with no answer, such as no transfer within the limits. Commands exit with 1."""


class CancelledError(LagrangeError):
    """Raised by a progress callback to stop long work."""


@contextmanager
def blaming(file: Path | str, line: int | None = None) -> Iterator[None]:
    """Names the file in errors that name none."""
    try:
        yield
    except InputError as error:
        if error.file is None:
            error.file, error.line = file, error.line or line
        raise


def require_known_version(
    version: float | None, newest: int, kind: str, fix: str = "Update lagrange-tui."
) -> None:
    """`kind` is the format, such as "a plan". A file that gives no version is taken as it is."""
    if version is not None and version > newest:
        cause = f"It is {kind} of version {version:g}, and this program reads {newest}."
        raise InputError(cause, fix=fix)
