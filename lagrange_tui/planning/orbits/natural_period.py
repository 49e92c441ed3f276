"""The mean period that an orbit of a given size has among the real bodies.

The real bodies shift it by a few parts in 10,000. A path that kept to the three-body period would
lag by more each year, and two arcs would not meet.
"""

import numpy as np

from lagrange_tui.errors import NoResultError
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.ephemeris.jpl import snapshot_at
from lagrange_tui.physics.snapshot import State
from lagrange_tui.physics.timescales import J2000_MJD
from lagrange_tui.planning.orbits.nominal import NominalOrbit
from lagrange_tui.planning.orbits.patches import PER_REVOLUTION, Patches
from lagrange_tui.planning.orbits.shooting import joined_up
from lagrange_tui.units import YEAR_S

_LEAST_STABILITY = 20.0  # calmer orbits are far from the points, where size does set the period
_MOST_REVOLUTIONS = 128
_LONGEST_TRIAL_S = 24 * YEAR_S
_MOST_TRIALS = 12  # an orbit that needs more has no steady period


def natural_period_s(nominal: NominalOrbit) -> float:
    """Measured among DE421's bodies of J2000, and rounded, so that every snapshot gets the same.

    It is the nominal orbit's own period where no better one is needed, or found.
    """
    if nominal.orbit.stability < _LEAST_STABILITY:
        return nominal.period_s
    seed = Dynamics(snapshot_at(J2000_MJD, State.from_array(np.zeros(6))), 0.0)
    revolutions = min(int(_LONGEST_TRIAL_S / nominal.period_s), _MOST_REVOLUTIONS)
    guess = Patches.along(nominal, seed, 0, revolutions * PER_REVOLUTION)
    try:
        path = joined_up(guess, most_trials=_MOST_TRIALS)
    except NoResultError:
        return nominal.period_s
    shift = np.polyfit(path.due_s, path.lags_s, 1)[0] if path.is_ballistic else 0.0
    return nominal.period_s * (1.0 + round(float(shift), 6))
