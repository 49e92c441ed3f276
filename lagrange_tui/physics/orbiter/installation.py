"""One Orbiter: its bodies as a theory, its gravity fields and its options."""

import threading
from functools import cached_property
from pathlib import Path

import numpy as np

from lagrange_tui.errors import InputError
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import BODY_NAMES, DE421_GM, ORBITER_G, PLANETS
from lagrange_tui.physics.ephemeris.fitted import Theory
from lagrange_tui.physics.ephemeris.jpl import sampled_positions_m
from lagrange_tui.physics.force_terms.gravity_field import GravityField
from lagrange_tui.physics.orbiter.elp82 import Elp82
from lagrange_tui.physics.orbiter.fields import read_field
from lagrange_tui.physics.orbiter.files import ConfigFile, NumberFile, OrbiterFiles
from lagrange_tui.physics.orbiter.vsop87 import Vsop87

_OPTIONS_FILES = ("Orbiter_NG.cfg", "Orbiter.cfg")
_DEFAULT_ERROR_LIMIT = 1e-6
_MOST_KEPT = 4


class Installation(Theory):
    """Raises InputError for a file that is missing or damaged."""

    title = "Orbiter's series"
    is_law = True

    def __init__(self, files: OrbiterFiles) -> None:
        super().__init__()
        self._files = files
        self._configs = {name: ConfigFile(files, f"Config/{name}.cfg") for name in BODY_NAMES[:3]}
        self.gm_m3_s2 = DE421_GM | {name: self._gm(name) for name in self._configs}
        self._earth = Vsop87(*self._series("Earth", "Vsop87B"), is_spherical=True)
        self._sun = Vsop87(*self._series("Sun", "Vsop87E"), is_spherical=False)
        self._moon = Elp82(*self._series("Moon", "ELP82"))

    def positions_m(self, mjds: Floats, offsets_d: Floats) -> Floats:
        """The planets are the real ones, from the Sun: their pull differs by parts in a million."""
        sun = -self._earth.positions_m(mjds, offsets_d)
        earth = self._sun.positions_m(mjds, offsets_d) - sun
        near = np.stack([earth, self._moon.positions_m(mjds, offsets_d), sun], axis=2)
        real = sampled_positions_m(("Sun", *PLANETS), mjds, offsets_d)
        return np.concatenate([near, real[:, :, 1:] - real[:, :, :1] + sun[:, :, None]], axis=2)

    @cached_property
    def fields(self) -> tuple[GravityField, ...]:
        """Of Earth and the Moon."""
        fields = (read_field(self._files, self._configs[BODY_NAMES[row]], row) for row in (0, 1))
        return tuple(field for field in fields if field)

    def option(self, key: str) -> bool:
        """Off unless it is written."""
        return self._options is not None and self._options.flag(key)

    @cached_property
    def _options(self) -> ConfigFile | None:
        """Each of Orbiter's two programs has its own. The one that ran last wrote last."""
        names = [name for name in _OPTIONS_FILES if self._files.has(name)]
        return ConfigFile(self._files, max(names, key=self._files.written_ns)) if names else None

    def _gm(self, name: str) -> float:
        usual_kg = DE421_GM[name] / ORBITER_G
        return ORBITER_G * self._configs[name].number("Mass", None, usual_kg / 2, usual_kg * 2)

    def _series(self, name: str, stem: str) -> tuple[NumberFile, float]:
        error_limit = self._configs[name].number("ErrorLimit", _DEFAULT_ERROR_LIMIT, 0.0, 0.01)
        return NumberFile(self._files, f"Config/{name}/Data/{stem}.dat"), error_limit


_opened: dict[Path, tuple[OrbiterFiles, Installation | InputError]] = {}
_lock = threading.Lock()


def open_installation(folder: Path) -> Installation:
    """The same one, or the same refusal, until one of its files changes."""
    with _lock:
        if folder not in _opened or _opened[folder][0].is_stale:
            if len(_opened) >= _MOST_KEPT:
                del _opened[next(iter(_opened))]
            files = OrbiterFiles(folder)
            try:
                _opened[folder] = files, Installation(files)
            except InputError as error:
                _opened[folder] = files, error
        found = _opened[folder][1]
    if isinstance(found, InputError):
        raise found.with_traceback(None)
    return found
