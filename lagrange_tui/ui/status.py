"""The status line, and the line of warnings and progress above it."""

import time

from textual.content import Content

from lagrange_tui.physics.hazards import Hazard, HazardKind
from lagrange_tui.physics.prediction import ERROR_WARNING_M, Prediction
from lagrange_tui.physics.snapshot import Vessel
from lagrange_tui.physics.timescales import format_date
from lagrange_tui.planning.plan import overlap_warning
from lagrange_tui.ui.bars import Bar, Item, width_of
from lagrange_tui.ui.guide import next_step
from lagrange_tui.ui.jobs import Job
from lagrange_tui.ui.session import Level, Notice, Session
from lagrange_tui.ui.wording import shortened, target_label
from lagrange_tui.units import format_duration, format_scaled

_MODE_LEVELS: dict[str, Level] = {"LIVE": "success", "PLAN": "primary", "FROZEN": "warning"}
_URGENCY = ("error", "warning", "primary", "success")
_PROGRESS_CELLS = 12


def badge(text: str, level: Level) -> Content:
    return Content.styled(f" {text} ", f"bold reverse $text-{level}")


def format_age(age_s: float) -> str:
    """Coarse, so that an idle console seldom repaints."""
    for size_s, unit in ((86_400, "d"), (3600, "h"), (60, "m")):
        if age_s >= size_s:
            return f"{age_s // size_s:.0f}{unit} old"
    return f"{max(age_s, 0) // 1:.0f}s old"


def warnings_of(session: Session) -> list[Notice]:
    """The most urgent first."""
    notices = list(session.problems.values())
    if session.prediction:
        notices += _prediction_warnings(session.prediction)
    return sorted(notices, key=lambda notice: _URGENCY.index(notice.level))


def _prediction_warnings(prediction: Prediction) -> list[Notice]:
    trajectory = prediction.trajectory
    notices = [_hazard_notice(hazard) for hazard in trajectory.hazards]
    for flown in trajectory.burns:
        if flown.is_short_of_fuel:
            sizes = f"{flown.delivered_m_s:,.1f} of {flown.burn.total_m_s:,.1f} m/s"
            notices.append(Notice(f"Fuel runs out after {sizes}", "error"))
            break
    burns = (flown.burn for flown in trajectory.burns)
    if overlap := overlap_warning(burns, prediction.snapshot.vessel.propulsion):
        notices.append(Notice(overlap, "warning"))
    if trajectory.error_m is not None and trajectory.error_m > ERROR_WARNING_M:
        error = format_scaled(trajectory.error_m, "m", 0)
        notices.append(Notice(f"Prediction may be {error} off: see S4I", "warning"))
    return notices


def _hazard_notice(hazard: Hazard) -> Notice:
    when = f"in {format_duration(hazard.time_s)}" if hazard.time_s > 0 else "now"
    if hazard.kind is HazardKind.PROXIMITY:
        return Notice(f"{hazard.body.label} proximity {when}", "warning")
    what = "RE-ENTRY" if hazard.kind is HazardKind.REENTRY else "IMPACT"
    return Notice(f"{hazard.body.label} {what} {when}", "error")


class StatusLine(Bar):
    def items(self) -> list[Item]:
        app = self.console_app
        session, find = app.session, app.actions.find
        origin, snapshot = session.origin, session.snapshot
        badges = [Notice(session.mode, _MODE_LEVELS[session.mode]), *session.badges.values()]
        if origin.is_simulated and not any("SIMULATED" in each.text for each in badges):
            badges.insert(1, Notice("SIMULATED", "warning"))
        left: list[Item] = [(badge(each.text, each.level) + " ", None) for each in badges]
        target = target_label(session.settings.target, max(self.size.width // 5, 16))
        left.append((Content.styled(f"{target} ", "bold"), find("target.choose")))
        if snapshot is None:
            return left
        left.append((Content.assemble((" MJD ", "$text-muted"), f"{snapshot.mjd:.5f} "), None))
        age = "sample" if origin.is_sample else format_age(time.time() - origin.arrived_s)
        age += ", pinned" * (app.sources.is_pinned and not origin.is_simulated)
        room = self.size.width - width_of(left) - len(age) - 3
        name = shortened(origin.name, max(min(room, 40), 1))
        source = Content.assemble(f" {name} ", (f"{age} ", "$text-muted"))
        right: list[Item] = [(source, find("snapshot.browse"))]
        frame = session.settings.frame.label
        extras: list[Item] = [
            (Content.assemble((" FRM ", "$text-muted"), f"{frame} "), find("target.frame")),
            (Content.styled(f" {format_date(snapshot.mjd)} ", "$text-muted"), None),
        ]
        if (vessel := snapshot.vessel.name) != Vessel.name:  # the default stands for no name
            extras.insert(1, (Content(f" {shortened(vessel, 20)} "), find("snapshot.vessel")))
        for extra in extras:
            if width_of([*left, extra, *right]) <= self.size.width:
                left.append(extra)
        return self.spread(left, right)


class NoticeLine(Bar):
    """A job's progress, then each warning. A click shows the warnings in full."""

    def items(self) -> list[Item]:
        app = self.console_app
        items: list[Item] = []
        if jobs := [job for job in app.jobs.running if not job.quiet]:
            items.append((_progress(jobs[-1], app.key_of("app.cancel")), None))
        elif step := next_step(app):
            items.append((step, app.actions.find("autopilot.simulator")))
        show_all = app.actions.find("app.messages")
        for notice in warnings_of(app.session):
            sign = {"error": "!! ", "warning": "! "}.get(notice.level, "")
            text = f" {sign}{shortened(notice.text, 400)} "
            weight = "bold " if notice.level == "error" else ""
            items.append((Content.styled(text, f"{weight}$text-{notice.level}"), show_all))
        if width_of(items) <= self.size.width:
            return items
        more = Content.assemble((f" {app.key_of('app.messages')}", "bold $text-accent"), " more ")
        line = Content("").join(content for content, _ in items)
        return [(line.truncate(self.size.width - more.cell_length, ellipsis=True) + more, show_all)]


def _progress(job: Job, cancel_key: str) -> Content:
    filled = round(min(max(job.fraction, 0.0), 1.0) * _PROGRESS_CELLS)
    return Content.assemble(
        (f" {job.title} ", "bold $text-primary"),
        ("━" * filled, "$text-primary"),
        ("─" * (_PROGRESS_CELLS - filled), "$text-muted"),
        f" {job.fraction:4.0%} {shortened(job.activity, 36)} ",
        (cancel_key, "bold $text-accent"),
        " cancels ",
    )
