"""The orbit plot of the present session, for any tab that shows it."""

from lagrange_tui.physics.prediction import Prediction
from lagrange_tui.ui.chart import Figure
from lagrange_tui.ui.plot.scene import Scene
from lagrange_tui.ui.session import Session


def scene_of(session: Session, prediction: Prediction) -> Scene:
    reading = session.sources.reading
    recorded = None
    if reading and reading.recorded:
        recorded = reading.recorded.track(prediction.snapshot.mjd, 0.0, prediction.settings.range_s)
    count = session.preferences.plot_count
    return Scene(prediction, session.view, session.pens, count, session.selected_burn, recorded)


def orbit_figure(session: Session) -> Figure:
    prediction = session.prediction
    return (
        scene_of(session, prediction).figure()
        if prediction
        else Figure(message=session.waiting_text)
    )
