"""Forms for the targets about Earth and the Moon, so that no name has to be spelt."""

from collections.abc import Callable

from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.targets import Target
from lagrange_tui.planning.destinations.body_orbit import BodyOrbit
from lagrange_tui.planning.destinations.entry import Entry, FreeReturn
from lagrange_tui.planning.destinations.names import degrees, kilometres
from lagrange_tui.ui.session import Session
from lagrange_tui.ui.widgets.dialogs import Field, FormDialog

Accept = Callable[[Target], object]
_USUAL_KM = {Body.EARTH: 400.0, Body.MOON: 100.0}


def ask_orbit(body: Body, session: Session, accept: Accept) -> None:
    def made(texts: list[str]) -> None:
        low_km, high_km = sorted(kilometres(t or texts[0], "An altitude") for t in texts[:2])
        tilt_deg = degrees(texts[2], "The inclination") if texts[2] else None
        accept(BodyOrbit(body=body, lowest_km=low_km, highest_km=high_km, inclination_deg=tilt_deg))

    now = session.settings.target
    if not (isinstance(now, BodyOrbit) and now.body is body):
        now = BodyOrbit(body=body, lowest_km=_USUAL_KM[body], highest_km=_USUAL_KM[body])
    highest = f"{now.highest_km:g}" * (now.highest_km != now.lowest_km)
    tilt = "" if now.inclination_deg is None else f"{now.inclination_deg:g}"
    fields = [
        Field("Lowest, km", f"{now.lowest_km:g}"),
        Field("Highest, km", highest, "the same"),
        Field("Inclination, °", tilt, "whichever is cheapest"),
    ]
    hint = "The inclination is to its equator: 90 is polar."
    session.open(FormDialog(f"Orbit about {body.noun}", fields, made, hint=hint))


def ask_entry(session: Session, accept: Accept) -> None:
    def made(texts: list[str]) -> None:
        accept(Entry(angle_deg=-abs(degrees(texts[0], "The angle"))))

    now = session.settings.target
    angle_deg = (now if isinstance(now, Entry) else Entry()).angle_deg
    hint = "The angle of the path below the horizon, 122 km up. Apollo's was -6.5°."
    session.open(FormDialog("Earth entry", [Field("Angle, °", f"{angle_deg:g}")], made, hint=hint))


def ask_free_return(session: Session, accept: Accept) -> None:
    def made(texts: list[str]) -> None:
        accept(FreeReturn(perilune_km=kilometres(texts[0], "The altitude")))

    now = session.settings.target
    field = Field(
        "Over the far side, km",
        f"{(now if isinstance(now, FreeReturn) else FreeReturn()).perilune_km:g}",
    )
    hint = "One burn takes the vessel round the Moon and back to Earth's air."
    session.open(FormDialog("Free return", [field], made, hint=hint))
