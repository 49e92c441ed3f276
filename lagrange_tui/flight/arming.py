"""What must hold before anything is armed."""

from collections.abc import Sequence

from lagrange_tui.errors import InputError
from lagrange_tui.flight.corrections import hand_back_mjd
from lagrange_tui.flight.mission import Mission
from lagrange_tui.flight.states import State, Switch
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.snapshot import Vessel
from lagrange_tui.planning.destinations.about_body import BodyTarget
from lagrange_tui.planning.plan import overlap_warning, worth_flying
from lagrange_tui.planning.record import Ending, FlightRecord
from lagrange_tui.planning.station_keeping import HOLD_RADIUS_M


def refusal(state: State) -> InputError:
    """For a key that the table of transitions does not take in this state."""
    if state is State.ALIGN:
        fix = "Arm AB first, to hold at the arrival, or disarm the plan."
        return InputError("A planned burn is still to come.", fix=fix)
    if state is State.HOLD:
        return InputError("There is no burn to fly.", fix="Solve or enter a plan, and arm it.")
    return InputError("The script is at work on another order.", fix="Wait for it, or abort.")


def require_fit(
    state: State,
    mission: Mission,
    burns: Sequence[Burn],
    vessel: Vessel,
    is_near_target: bool | None,
) -> None:
    """Whether that state can be entered, with these burns ahead and this vessel in focus."""
    if mission.vessel != vessel.name:
        raise InputError(f"The plan is for {mission.vessel}, and {vessel.name} has the focus.")
    vessel.require_in_flight()
    if isinstance(mission.target, BodyTarget) and (
        Switch.HOLD in state.switches or state is State.MOVE
    ):
        raise InputError(f"There is no one place to stay at for {mission.target.title}.")
    is_coasting_home = Switch.BURN in state.switches and hand_back_mjd(mission.plan, mission.target)
    if Switch.ALIGN in state.switches and not burns and not is_coasting_home:
        raise refusal(State.HOLD)
    if Switch.BURN in state.switches and (warning := overlap_warning(burns, vessel.propulsion)):
        raise InputError(warning)
    if state is State.HOLD and burns:
        raise refusal(State.ALIGN)
    if state is State.HOLD and is_near_target is False:
        reach = f"{HOLD_RADIUS_M / 1e3:,.0f} km"
        raise InputError(f"AH needs the vessel within {reach} of {mission.target.title}.")


def require_earlier_burns_flown(mission: Mission, record: FlightRecord, now_mjd: float) -> None:
    """The later burns were planned for the path that the earlier ones give."""
    if number := cut_short(mission, record):
        raise InputError(
            f"Burn {number} was cut short, so the later burns no longer fit.",
            fix="Solve again, or delete that burn to fly the others as they are.",
        )
    for burn in worth_flying(record.unflown(mission.vessel, mission.plan).burns):
        if burn.mjd <= now_mjd:
            number = mission.plan.burns.index(burn) + 1
            raise InputError(
                f"The time of burn {number} has passed, and the autopilot did not fly it.",
                fix="If you flew it by hand, delete it. If not, solve again.",
            )


def cut_short(mission: Mission, record: FlightRecord) -> int | None:
    """The number of the plan's first burn that was lit and not finished."""
    for number, burn in enumerate(mission.plan.burns, 1):
        flown = record.find(mission.vessel, burn.id)
        if flown and flown.ending is not Ending.DONE:
            return number
    return None
