"""The S4I tab's choice of bodies and forces."""

from dataclasses import replace
from typing import Any

from lagrange_tui.errors import InputError
from lagrange_tui.physics.forces import Bodies, Forces
from lagrange_tui.physics.model import Model
from lagrange_tui.ui.session import Session
from lagrange_tui.ui.tabs.s4i.round_numbers import next_round
from lagrange_tui.ui.widgets.value_list import Value
from lagrange_tui.units import parse_number

_J2_ORDER = (None, True, False)
_ORBITERS = "Orbiter's"
_BODIES = {Bodies.INTEGRATED: "integrated", Bodies.JPL: "JPL's"}


class ModelControls:
    def __init__(self, session: Session) -> None:
        self._session = session

    @property
    def _forces(self) -> Forces:
        return self._session.settings.forces

    @property
    def _model(self) -> Model | None:
        """What the forces came to in the last prediction."""
        prediction = self._session.prediction
        return prediction.dynamics.model if prediction else None

    @property
    def _is_orbiters(self) -> bool:
        return bool(self._forces.orbiter and self._model and self._model.is_orbiters)

    def rows(self) -> list[Value]:
        return [
            Value(
                "bodies",
                "     Bodies",
                self._bodies_text,
                self._cycle_bodies,
                heading="Model",
                hint="Orbiter's own, if the folder is Orbiter's; integrated from the snapshot, as "
                "in Lagrange MFD; or JPL's, for a real mission.",
            ),
            Value(
                "planets",
                "     Planets",
                lambda: "auto" if self._is_orbiters else _on_or_off(self._forces.planets),
                lambda _: self._switch_planets(),
                hint="The other planets, from the snapshot if it has them, else from DE421. In "
                "Orbiter's world they pull when Orbiter counts them.",
            ),
            Value(
                "j2",
                "     Nonspherical",
                self._j2_text,
                self._cycle_j2,
                hint="Earth's J2, or in Orbiter's world the gravity fields of Earth and the Moon. "
                "On auto it follows Orbiter's nonspherical gravity option.",
            ),
            Value(
                "sunlight",
                "     Light, m²/kg",
                self._sunlight_text,
                lambda sign: self._change(
                    srp_m2_kg=next_round(self._forces.srp_m2_kg, sign, least=0.01)
                ),
                lambda text: self._change(srp_m2_kg=parse_number(text)),
                lambda: f"{self._forces.srp_m2_kg:g}",
                hint="Reflectivity times area over mass. Most craft have 0.01 to 0.05. With 0 it "
                "is off, or in Orbiter's world follows Orbiter's option.",
            ),
            Value(
                "drag",
                "     Drag, m²/kg",
                self._drag_text,
                self._step_drag,
                self._enter_drag,
                lambda: "auto" if (drag := self._forces.drag_m2_kg) is None else f"{drag:g}",
                hint="Drag coefficient times area over mass; 0 is none. With auto, Orbiter's world "
                "takes the mean of what the script reports.",
            ),
        ]

    def _change(self, **changes: Any) -> None:
        settings = self._session.settings
        self._session.set_settings(replace(settings, forces=replace(settings.forces, **changes)))

    def _bodies_text(self) -> str:
        forces, model = self._forces, self._model
        chosen = _ORBITERS if forces.orbiter else _BODIES[forces.bodies]
        has_failed = model and model.is_integrated and chosen != _BODIES[Bodies.INTEGRATED]
        return f"{chosen} (unfit)" if has_failed and model and model.notes else chosen

    def _cycle_bodies(self, sign: float) -> None:
        session, forces = self._session, self._forces
        order: list[Bodies | None] = [None] * bool(session.orbiter or forces.orbiter)
        order += Bodies
        index = order.index(None if forces.orbiter else forces.bodies) + int(sign)
        chosen = order[index % len(order)]
        if session.orbiter:
            session.use_orbiter(chosen is None)
        if chosen:
            self._change(bodies=chosen, orbiter=None)

    def _switch_planets(self) -> None:
        if self._is_orbiters:
            raise InputError("In Orbiter's world, Orbiter's own rule says which planets pull.")
        self._change(planets=not self._forces.planets)

    def _j2_text(self) -> str:
        if self._forces.j2 is not None:
            return _on_or_off(self._forces.j2)
        return f"auto ({_on_or_off(bool(self._model and self._model.is_nonspherical))})"

    def _cycle_j2(self, sign: float) -> None:
        index = _J2_ORDER.index(self._forces.j2) + int(sign)
        self._change(j2=_J2_ORDER[index % len(_J2_ORDER)])

    def _sunlight_text(self) -> str:
        if self._forces.srp_m2_kg or not (self._is_orbiters and self._model):
            return _coefficient(self._forces.srp_m2_kg)
        return f"auto ({_coefficient(self._model.srp_m2_kg)})"

    def _drag_text(self) -> str:
        if self._forces.drag_m2_kg is not None:
            return _coefficient(self._forces.drag_m2_kg)
        return f"auto ({_coefficient(self._model.drag_m2_kg if self._model else 0.0)})"

    def _step_drag(self, sign: float) -> None:
        """Auto comes below none."""
        drag = self._forces.drag_m2_kg
        if drag is None and sign > 0:
            self._change(drag_m2_kg=0.0)
        elif drag is not None:
            is_past_none = drag == 0 and sign < 0
            self._change(drag_m2_kg=None if is_past_none else next_round(drag, sign, least=1e-5))

    def _enter_drag(self, text: str) -> None:
        is_auto = text.strip().lower() in ("auto", "")
        self._change(drag_m2_kg=None if is_auto else parse_number(text, "The drag"))


def _on_or_off(is_on: bool) -> str:
    return "on" if is_on else "off"


def _coefficient(m2_kg: float) -> str:
    return f"{m2_kg:.3g}" if m2_kg else "off"
