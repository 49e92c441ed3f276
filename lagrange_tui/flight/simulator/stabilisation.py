"""Orbiter's orbit stabilisation: through a long frame, a vessel feels its main body alone."""

import math

import numpy as np

from lagrange_tui.physics.arrays import Floats

_LONGEST_ORBIT_SHARE = 0.01  # Orbiter's StabiliseSLimit
_LEAST_PULL_SHARE = 0.95  # 1 - StabilisePLimit


def stabilising_body(from_bodies: Floats, gm_m3_s2: Floats, step_s: float) -> int | None:
    """Which body, if any. `from_bodies` has the vessel's state from each."""
    distances_m = np.linalg.norm(from_bodies[:, :3], axis=1)
    pulls = gm_m3_s2 / distances_m**2
    body = int(pulls.argmax())
    orbit_share = math.hypot(*from_bodies[body, 3:]) * step_s / (math.tau * distances_m[body])
    is_alone = pulls[body] > _LEAST_PULL_SHARE * pulls.sum()
    return body if is_alone and orbit_share > _LONGEST_ORBIT_SHARE else None


def along_conic(state: Floats, gm_m3_s2: float, step_s: float) -> Floats:
    """By the universal variable and Lagrange's f and g (Bate, Mueller and White 1971, 4.4)."""
    position, velocity, root_gm = state[:3], state[3:], math.sqrt(gm_m3_s2)
    start_m = math.hypot(*position)
    alpha = 2 / start_m - float(velocity @ velocity) / gm_m3_s2
    sigma = float(position @ velocity) / root_gm
    low, high = 0.0, root_gm * step_s / periapsis_m(state, gm_m3_s2)
    x = min(root_gm * step_s / start_m, high)
    for _ in range(100):
        c, s = _stumpff(alpha * x * x)
        late = sigma * x * x * c + (1 - alpha * start_m) * x**3 * s + start_m * x - root_gm * step_s
        end_m = sigma * x * (1 - alpha * x * x * s) + (1 - alpha * start_m) * x * x * c + start_m
        if abs(late) < 1e-13 * root_gm * step_s:
            break
        low, high = (low, x) if late > 0 else (x, high)
        x = newton if low < (newton := x - late / end_m) < high else (low + high) / 2
    f, g = 1 - x * x * c / start_m, step_s - x**3 * s / root_gm
    f_rate = root_gm * x * (alpha * x * x * s - 1) / (end_m * start_m)
    g_rate = 1 - x * x * c / end_m
    return np.concatenate([f * position + g * velocity, f_rate * position + g_rate * velocity])


def periapsis_m(state: Floats, gm_m3_s2: float) -> float:
    position, velocity = state[:3], state[3:]
    square_m2, speed_m2_s2 = float(position @ position), float(velocity @ velocity)
    latus_m = (square_m2 * speed_m2_s2 - float(position @ velocity) ** 2) / gm_m3_s2
    alpha = 2 / math.sqrt(square_m2) - speed_m2_s2 / gm_m3_s2
    return latus_m / (1 + math.sqrt(max(1 - alpha * latus_m, 0.0)))


def _stumpff(z: float) -> tuple[float, float]:
    if abs(z) < 1e-3:
        return 1 / 2 - z / 24 + z * z / 720, 1 / 6 - z / 120 + z * z / 5040
    root = math.sqrt(abs(z))
    if z > 0:
        return 2 * math.sin(root / 2) ** 2 / z, (root - math.sin(root)) / root**3
    return -2 * math.sinh(root / 2) ** 2 / z, (math.sinh(root) - root) / root**3
