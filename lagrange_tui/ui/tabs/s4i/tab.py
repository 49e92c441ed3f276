"""The S4I tab."""

import textwrap
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from textual.app import ComposeResult
from textual.containers import Vertical
from textual.content import Content

from lagrange_tui.physics.drift import Drift
from lagrange_tui.physics.prediction import ERROR_WARNING_M, Prediction
from lagrange_tui.physics.settings import Engine
from lagrange_tui.progress import Progress
from lagrange_tui.ui.chart import Axis, Chart, Figure, Line, Pen
from lagrange_tui.ui.places.tab import Tab
from lagrange_tui.ui.plot.orbit_chart import scene_of
from lagrange_tui.ui.plot.paths import focus_name, focus_of
from lagrange_tui.ui.session import Change
from lagrange_tui.ui.tabs.s4i.controls import Controls
from lagrange_tui.ui.widgets.readout import MUTED, Fact, Readout, fact_lines
from lagrange_tui.ui.widgets.value_list import ValueList
from lagrange_tui.units import format_length, format_time

_HINT_LINES, _NAME_WIDTH = 4, 8
_DUMPS = {
    "s4i.dump_log": ("DML", "SNAP.csv and S4I.csv"),
    "s4i.dump_encounter": ("DME", "ENC.csv"),
    "s4i.dump_plot": ("DMO", "OrbPlot.csv"),
}


class S4ITab(Tab):
    def compose(self) -> ComposeResult:
        rows = Controls(self.session, self.session.predictor).rows()
        values = ValueList(self.with_shortcuts(rows), classes="panel sidebar")
        values.border_title = "Settings"
        yield values
        with Vertical(classes="fill"):
            yield Readout(self._result_lines, "Last prediction")
            yield Readout(self._model_lines, "Model")
            yield Readout(self._hint_lines, "About the selected setting", id="about")
            yield Readout(self._dump_lines, "Dumps", classes="panel padded tall-only")
            yield Chart(classes="tall-only")

    def session_changed(self, changes: Change) -> None:
        self.values.refresh()
        for readout in self.every(Readout):
            readout.renew()
        prediction, chart = self.session.prediction, self.chart
        if prediction is None:
            chart.show(Figure(message=self.session.waiting_text))
        elif changes & Change.PREDICTION:
            chart.show(_error_figure(prediction, self.session.predictor.drift_meter.drift))

    def on_value_list_selected(self) -> None:
        self.query_one("#about", Readout).renew()

    def _result_lines(self, width: int) -> list[Content]:
        prediction = self.session.prediction
        if prediction is None:
            return [Content.styled("None yet.", MUTED)]
        path = prediction.trajectory
        is_poor = path.error_m is not None and path.error_m > ERROR_WARNING_M
        error = "unknown" if path.error_m is None else self.session.numbers.length(path.error_m)
        ending = f"hits {path.impact.noun} in " if path.impact else ""
        facts: list[Fact] = [
            ("Estimated error", error, "bold $text-warning" if is_poor else "bold"),
            ("Calculation time", f"{path.calculation_time_s * 1e3:.1f} ms"),
            ("Energy drift", "-" if path.energy_drift is None else f"{path.energy_drift:.1e}"),
            ("Path", ending + format_time(path.track.end_s)),
        ]
        limit, advice = f"{ERROR_WARNING_M / 1e3:g} km", "the path is chaotic"
        if prediction.settings.engine is Engine.S4I:
            advice = f"{self.session.key_of('s4i.engine')} switches the engine"
        verdict = Content.styled(f"Over {limit}: {advice}.", "$text-warning")
        return [*fact_lines(facts, width), *[verdict] * is_poor]

    def _model_lines(self, width: int) -> list[Content]:
        prediction, meter = self.session.prediction, self.session.predictor.drift_meter
        if prediction is None:
            return [Content.styled("None yet.", MUTED)]
        model = prediction.dynamics.model
        forces = ", ".join(term.title for term in model.terms)
        facts = [
            ("Bodies", model.bodies.title, ""),
            ("Forces", f"point masses, {forces}" if forces else "point masses alone", ""),
            ("Drift", _drift_text(meter.drift), "bold" if meter.drift else MUTED),
        ]
        if meter.earlier:
            facts.append(("Earlier", _drift_text(meter.earlier), ""))
        return [
            Content.assemble(((name * (row == 0)).ljust(_NAME_WIDTH), MUTED), (line, style))
            for name, text, style in facts
            for row, line in enumerate(textwrap.wrap(text, max(width - _NAME_WIDTH, 1)))
        ]

    def _hint_lines(self, width: int) -> list[Content]:
        lines = textwrap.wrap(self.values.selected.hint, max(width, 1))
        height = _HINT_LINES if width < 60 else _HINT_LINES // 2
        return [Content(line) for line in lines + [""] * (height - len(lines))]

    def _dump_lines(self, width: int) -> list[Content]:
        return [
            Content.assemble(
                (f"{self.session.key_of(name)}  ", "bold $text-accent"),
                (f"{button}  ", MUTED),
                files,
            )
            for name, (button, files) in _DUMPS.items()
        ]

    def action_dump_log(self) -> None:
        from lagrange_tui.formats.dumps import dump_snapshot, dump_steps

        prediction = self.session.require_prediction()
        self._dump(
            "Writing S4I.csv",
            lambda folder, progress: [
                dump_snapshot(folder, prediction),
                dump_steps(folder, prediction, progress=progress),
            ],
        )

    def action_dump_encounter(self) -> None:
        from lagrange_tui.formats.dumps import dump_encounters

        prediction = self.session.require_prediction()
        self._dump("Writing ENC.csv", lambda folder, _: [dump_encounters(folder, prediction)])

    def action_dump_plot(self) -> None:
        from lagrange_tui.formats.dumps import dump_plot

        prediction, view = self.session.require_prediction(), self.session.view
        scene = scene_of(self.session, view)
        labels = {
            "MJD": f"{prediction.snapshot.mjd:.9f}",
            "LP": prediction.settings.target.title,
            "FRM": prediction.settings.frame.label,
            "FOC": focus_name(focus_of(view, prediction), prediction),
            "PRJ": "{:g} {:g}".format(*view.turn_deg) if view.turn_deg else view.projection.label,
            "ROT": "on" if view.is_rotating else "off",
        }
        self._dump(
            "Writing OrbPlot.csv", lambda folder, _: [dump_plot(folder, labels, scene.curves())]
        )

    def _dump(self, title: str, write: Callable[[Path, Progress], Sequence[Path]]) -> None:
        session = self.session
        folder = session.export_folder

        def done(paths: Sequence[Path]) -> None:
            session.tell(f"Wrote {' and '.join(path.name for path in paths)} in {folder}")

        session.jobs.start(title, lambda progress: write(folder, progress), done)


def _drift_text(drift: Drift | None) -> str:
    if drift is None:
        return "needs a later snapshot"
    return f"{format_length(drift.misses_m[-1])} after {format_time(drift.ages_s[-1])}"


def _error_figure(prediction: Prediction, drift: Drift | None) -> Figure:
    """The measured drift where there is one, and else the integration's own error."""
    path = prediction.trajectory
    if drift:
        ages_s, misses_m = np.array(drift.ages_s), np.array(drift.misses_m)
        line = Line(
            ages_s,
            misses_m,
            Pen("$accent"),
            "How far an earlier prediction is from the snapshots since",
        )
        return Figure([line], Axis("Age of the prediction", "s"), Axis("Drift", "m"))
    if path.errors_m is None:
        return Figure(message="This path is too long for an estimate of its error.")
    times_s = np.linspace(0.0, path.track.end_s, len(path.errors_m))
    line = Line(times_s, path.errors_m, Pen("$primary"), "Distance from a much finer integration")
    return Figure([line], Axis("Time from now", "s"), Axis("Error", "m"))


TAB = S4ITab
