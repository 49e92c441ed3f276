"""What the autopilot has flown. It is kept apart from the plan, so no edit or undo changes it."""

from dataclasses import dataclass, replace
from enum import StrEnum

from lagrange_tui.planning.plan import Plan

_MOST_BURNS = 500


class Ending(StrEnum):
    LIT = "lit"
    """Its end has not been heard of."""
    DONE = "done"
    CUT = "cut"


@dataclass(frozen=True)
class BurnRecord:
    vessel: str
    burn_id: str
    lit_mjd: float
    end_mjd: float
    """While it is lit, the time at which it should end."""
    ending: Ending
    gained_m_s: float
    left_m_s: float
    """Between the ordered dV and the measured one."""


@dataclass(frozen=True)
class FlightRecord:
    burns: tuple[BurnRecord, ...] = ()

    def find(self, vessel: str, burn_id: str) -> BurnRecord | None:
        return next((b for b in self.burns if (b.vessel, b.burn_id) == (vessel, burn_id)), None)

    def with_burn(self, burn: BurnRecord) -> "FlightRecord":
        earlier = self.find(burn.vessel, burn.burn_id)
        others = [each for each in self.burns if each is not earlier]
        return FlightRecord((*others[1 - _MOST_BURNS :], burn))

    def until(self, mjd: float) -> "FlightRecord":
        """After a quicksave is loaded, the burns that came later have not happened."""
        return FlightRecord(tuple(burn for burn in self.burns if burn.lit_mjd <= mjd))

    def unflown(self, vessel: str, plan: Plan) -> Plan:
        """The plan without the burns that were lit."""
        lit = {burn.burn_id for burn in self.burns if burn.vessel == vessel}
        burns = tuple(burn for burn in plan.burns if burn.id not in lit)
        return plan if len(burns) == len(plan.burns) else replace(plan, burns=burns)
