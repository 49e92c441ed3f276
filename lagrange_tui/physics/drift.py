"""How far an earlier prediction turns out to be from later snapshots of the same coast."""

from dataclasses import dataclass

from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.prediction import Prediction
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.physics.track import Track

_SMALLEST_BURN_M_S = 5e-4
_STRONGEST_UNMODELLED_M_S2 = 0.05  # twice Earth's J2 in low orbit
_MOST_SAMPLES = 400


@dataclass(frozen=True)
class Drift:
    """The misses of one prediction, each at its age."""

    ages_s: tuple[float, ...]
    misses_m: tuple[float, ...]


@dataclass(frozen=True)
class _Forecast:
    snapshot: Snapshot
    track: Track
    model: object

    @staticmethod
    def of(prediction: Prediction) -> "_Forecast":
        settings = prediction.settings
        model = (prediction.snapshot.vessel.name, settings.forces, settings.engine, settings.step_s)
        return _Forecast(prediction.snapshot, prediction.live.track, model)

    def miss(self, later: "_Forecast") -> tuple[float, float, float] | None:
        """The age, and the miss in m and m/s. None if it did not predict that snapshot."""
        age_s = self.snapshot.seconds_to(later.snapshot.mjd)
        if later.model != self.model or not 0.0 <= age_s <= self.track.end_s:
            return None
        gap = self.track.state(age_s) - (later.snapshot.vessel.state - later.snapshot.earth).array
        return age_s, float(norm(gap[:3])), float(norm(gap[3:]))


class DriftMeter:
    """It keeps the oldest prediction that no burn, jump or change of model has made void."""

    def __init__(self) -> None:
        self.drift: Drift | None = None
        """Of that prediction."""
        self.earlier: Drift | None = None
        """Of the longest-lived one before it, for this vessel and model."""
        self._first: _Forecast | None = None
        self._last: _Forecast | None = None

    def observe(self, prediction: Prediction) -> None:
        now, first, last = _Forecast.of(prediction), self._first, self._last
        self._last = now
        if first is None or last is None or now.model != first.model:
            self._first, self.drift, self.earlier = now, None, None
        elif (miss := first.miss(now)) is None or _has_manoeuvred(last, now):
            ended = filter(None, (self.drift, self.earlier))
            self.earlier = max(ended, key=lambda drift: drift.ages_s[-1], default=None)
            self._first, self.drift = now, None
        elif miss[0] > 0.0:
            self.drift = _extended(self.drift or Drift((0.0,), (0.0,)), *miss[:2])


def _has_manoeuvred(last: _Forecast, now: _Forecast) -> bool:
    if (miss := last.miss(now)) is None:
        return True
    age_s, _, miss_m_s = miss
    before, after = last.snapshot.vessel.propulsion, now.snapshot.vessel.propulsion
    has_used_fuel = bool(before and after and before.mass_kg != after.mass_kg)
    return miss_m_s > _SMALLEST_BURN_M_S + _STRONGEST_UNMODELLED_M_S2 * age_s * (not has_used_fuel)


def _extended(drift: Drift, age_s: float, miss_m: float) -> Drift:
    """A sample too near the one before is only kept until the next."""
    rows = list(zip(drift.ages_s, drift.misses_m, strict=True))
    if len(rows) > 1 and rows[-1][0] - rows[-2][0] < age_s / _MOST_SAMPLES:
        rows.pop()
    if len(rows) >= 2 * _MOST_SAMPLES:
        rows = rows[::2]
    ages_s, misses_m = zip(*rows, (age_s, miss_m), strict=True)
    return Drift(ages_s, misses_m)
