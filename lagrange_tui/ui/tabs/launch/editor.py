"""The inputs being edited, and the rows that edit them."""

import math
from functools import partial

from lagrange_tui.launch import Launch, summary
from lagrange_tui.launch.inputs import CASES, Input, inputs_of
from lagrange_tui.launch.presets import PRESETS
from lagrange_tui.ui.widgets.value_list import Step, Value

PRESET_ROW = "preset"

_HEADINGS = {
    "observer_latitude_deg": "Observer",
    "object_density_kg_m3": "Object",
    "gm_m3_s2": "Central body",
    "method": "Integration",
}
# Each derived value stands under the last of the inputs that it follows from.
_DERIVED_AFTER = {
    "object_radius_m": ("Area", "Volume", "Mass"),
    "cd": ("Drag constant",),
    "outputs": ("Last output",),
}
_HINTS = {
    "latitude_deg": "Degrees; north is positive.",
    "longitude_deg": "Degrees; east is positive.",
    "elevation_deg": "Degrees above the level, from -90 to 90.",
    "azimuth_deg": "Degrees clockwise from north.",
    "speed_m_s": "m/s or km/s: over the ground in the Paris case, else against the stars.",
    "object_density_kg_m3": "kg/m³. Air at sea level has 1.225, and steel 7800.",
    "gm_m3_s2": "m³/s², such as 4.9028e12 for the Moon.",
    "step_s": "Seconds. The adaptive method picks its own steps: this only spaces its outputs.",
}
_UNIT_HINTS = {"m": "Metres, or with km, Mm, Gm or au.", "s": "Seconds, or with m, h or d."}

_BY_FACTOR = ("step_s", "steps_per_output", "outputs")
_FACTORS = (Step("×10", 10.0), Step("×2", 2.0))
_CIRCULAR = {"azimuth_deg": 0.0, "longitude_deg": -180.0, "observer_longitude_deg": -180.0}
_STEP_COUNT = 7


def preset_title(name: str) -> str:
    return name.replace("-", " ").capitalize()


class Editor:
    """Each preset keeps its own changes."""

    def __init__(self) -> None:
        self.preset = "paris"
        self.edited: dict[str, Launch] = {}

    @property
    def launch(self) -> Launch:
        return self.edited.get(self.preset, PRESETS[self.preset])

    @launch.setter
    def launch(self, launch: Launch) -> None:
        self.edited[self.preset] = launch

    def reset(self) -> None:
        self.edited.pop(self.preset, None)

    def rows(self) -> list[Value]:
        rows = [Value(PRESET_ROW, "Case", self._preset_text, self._next_case)]
        for entry in inputs_of(self.launch.case):
            rows.append(self._row(entry))
            rows += [
                Value(label, f"= {label}", partial(self._derived_text, label))
                for label in _DERIVED_AFTER.get(entry.name, ())
            ]
        return rows

    def _row(self, entry: Input) -> Value:
        label, heading = entry.label_in(self.launch.case), _HEADINGS.get(entry.name, "")

        def text() -> str:
            return summary.input_text(entry, self.launch)

        def enter(typed: str) -> None:
            self._set(entry, entry.parse(typed, self.launch.case))

        if entry.choices:
            return Value(entry.name, label, text, partial(self._cycle, entry), heading=heading)
        return Value(
            entry.name,
            label,
            text,
            partial(self._adjust, entry),
            enter,
            steps=self._steps(entry),
            first_step=0 if entry.name in _BY_FACTOR else 1,
            hint=_HINTS.get(entry.name.removeprefix("observer_"), _UNIT_HINTS.get(entry.unit, "")),
            heading=heading,
        )

    def _steps(self, entry: Input) -> tuple[Step, ...]:
        """Powers of ten, down from the size of the preset's value."""
        if entry.name in _BY_FACTOR:
            return _FACTORS
        usual = 10.0 if entry.unit == "°" else getattr(PRESETS[self.preset], entry.name) or 1e3
        top = math.floor(math.log10(usual))
        sizes = [10.0**power for power in range(top, top - _STEP_COUNT, -1)]
        return tuple(Step(f"{size:g}{entry.unit_suffix}", size) for size in sizes)

    def _preset_text(self) -> str:
        changed = self.launch != PRESETS[self.preset]
        return preset_title(self.preset) + " (changed)" * changed

    def _derived_text(self, label: str) -> str:
        return next((row[1] for row in summary.derived_rows(self.launch) if row[0] == label), "")

    def _next_case(self, sign: float) -> None:
        self.preset = CASES[(CASES.index(self.launch.case) + int(sign)) % len(CASES)]

    def _set(self, entry: Input, value: object) -> None:
        self.launch = self.launch.changed(**{entry.name: value})

    def _cycle(self, entry: Input, sign: float) -> None:
        index = entry.choices.index(getattr(self.launch, entry.name)) + int(sign)
        self._set(entry, entry.choices[index % len(entry.choices)])

    def _adjust(self, entry: Input, step: float) -> None:
        """Angles round the compass wrap. Others stop at a limit that is a usable value."""
        value, (low, high) = getattr(self.launch, entry.name), entry.limits
        if entry.name in _BY_FACTOR:
            value = max(value * step if step > 0 else value / -step, low)
        elif entry.name in _CIRCULAR:
            value = (value + step - _CIRCULAR[entry.name]) % 360 + _CIRCULAR[entry.name]
        else:
            value = max(value + step, low) if low <= 0 else value + step
        # Sums of decimal steps leave binary dust, which must not show.
        decimals = 10 - math.floor(math.log10(min(abs(step), abs(value) or 1.0)))
        self._set(entry, round(min(value, high), 0 if entry.whole else decimals))
