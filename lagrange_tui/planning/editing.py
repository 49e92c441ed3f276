"""Changing one burn of a plan by hand."""

import math
import secrets
from dataclasses import replace

from lagrange_tui.errors import InputError
from lagrange_tui.physics.burns import Burn
from lagrange_tui.planning.plan import Plan
from lagrange_tui.units import DAY_S

PROGRADE, OUTWARD, PLANE = range(3)
NEW_BURN_DELAY_S = 900.0  # as in Lagrange MFD
_LEAST_SCALABLE_M_S = 1e-3


def with_component(burn: Burn, axis: int, value_m_s: float, *, keep_total: bool = False) -> Burn:
    """With `keep_total`, the other two components scale to make up for the change.

    Where they cannot, being zero or too small for the new value, the total gives way.
    """
    others_m_s = math.hypot(*(part for i, part in enumerate(burn.dv_m_s) if i != axis))
    scale = 1.0
    if keep_total and others_m_s > _LEAST_SCALABLE_M_S:
        total_m_s, size_m_s = burn.total_m_s, min(abs(value_m_s), burn.total_m_s)
        scale = math.sqrt((total_m_s - size_m_s) * (total_m_s + size_m_s)) / others_m_s
    parts = [value_m_s if i == axis else part * scale for i, part in enumerate(burn.dv_m_s)]
    return _with_parts(burn, parts)


def with_total(burn: Burn, total_m_s: float) -> Burn:
    """In the same direction, or prograde if it has none."""
    if total_m_s < 0:
        raise InputError(f"The total dV cannot be {total_m_s:g} m/s.", fix="Give 0 or more.")
    if burn.total_m_s == 0:
        return _with_parts(burn, [total_m_s, 0.0, 0.0])
    return _with_parts(burn, [part / burn.total_m_s * total_m_s for part in burn.dv_m_s])


def _with_parts(burn: Burn, parts_m_s: list[float]) -> Burn:
    prograde, outward, plane = (part + 0.0 for part in parts_m_s)  # no negative zeros
    return replace(burn, prograde_m_s=prograde, outward_m_s=outward, plane_m_s=plane)


def as_new(burn: Burn) -> Burn:
    """With an id that no burn has had before."""
    return replace(burn, id=secrets.token_hex(4))


def with_burn(plan: Plan, burn: Burn, in_place_of: int | None = None) -> tuple[Plan, int]:
    """The new plan, and where the burn has come to stand in it."""
    burns = list(plan.burns)
    if in_place_of is None:
        burns.append(burn := as_new(burn))
    else:
        burns[in_place_of] = burn
    changed = replace(plan, burns=tuple(burns))
    return changed, next(i for i, other in enumerate(changed.burns) if other.id == burn.id)


def without_burn(plan: Plan, index: int) -> Plan:
    burns = plan.burns[:index] + plan.burns[index + 1 :]
    return replace(plan, burns=burns) if burns else Plan()


def brought_forward(plan: Plan, now_mjd: float) -> Plan:
    """A plan that is wholly in the past, as new burns that start shortly; any other, as it is."""
    if not plan.burns or plan.burns[-1].mjd >= now_mjd:
        return plan
    delay_d = now_mjd + NEW_BURN_DELAY_S / DAY_S - plan.burns[0].mjd
    burns = tuple(as_new(replace(burn, mjd=burn.mjd + delay_d)) for burn in plan.burns)
    return replace(plan, burns=burns, arrival_mjd=None)
