"""The status line, and the line of warnings and progress above it."""

import time

from textual.content import Content

from lagrange_tui.physics.snapshot import Vessel
from lagrange_tui.physics.timescales import format_date
from lagrange_tui.ui.places.bar import Bar, Item, width_of
from lagrange_tui.ui.session import Job, Level, Notice, Session
from lagrange_tui.ui.session.warnings import warnings_of
from lagrange_tui.ui.widgets.wording import format_age, shortened, target_label

_MODE_LEVELS: dict[str, Level] = {"LIVE": "success", "PLAN": "primary", "FROZEN": "warning"}
_PROGRESS_CELLS = 12


def badge(text: str, level: Level) -> Content:
    return Content.styled(f" {text} ", f"bold reverse $text-{level}")


class StatusLine(Bar):
    def items(self) -> list[Item]:
        session = self.session
        origin, snapshot = session.origin, session.snapshot
        badges = [Notice(session.mode, _MODE_LEVELS[session.mode]), *session.badges.values()]
        if origin.is_simulated and not any("SIMULATED" in each.text for each in badges):
            badges.insert(1, Notice("SIMULATED", "warning"))
        left: list[Item] = [(badge(each.text, each.level) + " ", None) for each in badges]
        target = target_label(session.settings.target, max(self.size.width // 5, 16))
        left.append((Content.styled(f"{target} ", "bold"), "target.choose"))
        if snapshot is None:
            return left
        left.append((Content.assemble((" MJD ", "$text-muted"), f"{snapshot.mjd:.5f} "), None))
        age = "sample" if origin.is_sample else format_age(time.time() - origin.arrived_s)
        age += ", pinned" * (session.sources.is_pinned and not origin.is_simulated)
        room = self.size.width - width_of(left) - len(age) - 3
        name = shortened(origin.name, max(min(room, 40), 1))
        source = Content.assemble(f" {name} ", (f"{age} ", "$text-muted"))
        right: list[Item] = [(source, "snapshot.browse")]
        frame = session.settings.frame.label
        extras: list[Item] = [
            (Content.assemble((" FRM ", "$text-muted"), f"{frame} "), "target.frame"),
            (Content.styled(f" {format_date(snapshot.mjd)} ", "$text-muted"), None),
        ]
        if (vessel := snapshot.vessel.name) != Vessel.name:  # the default stands for no name
            extras.insert(1, (Content(f" {shortened(vessel, 20)} "), "snapshot.vessel"))
        for extra in extras:
            if width_of([*left, extra, *right]) <= self.size.width:
                left.append(extra)
        return self.spread(left, right)


class NoticeLine(Bar):
    """A job's progress, then each warning. A click shows the warnings in full."""

    def items(self) -> list[Item]:
        session = self.session
        items: list[Item] = []
        if jobs := [job for job in session.jobs.running if not job.is_quiet]:
            items.append((_progress(jobs[-1], session.key_of("app.cancel")), None))
        elif step := _next_step(session):
            items.append((step, "autopilot.simulator"))
        show_all = "app.messages"
        for notice in warnings_of(session):
            sign = {"error": "!! ", "warning": "! "}.get(notice.level, "")
            text = f" {sign}{shortened(notice.text, 400)} "
            weight = "bold " if notice.level == "error" else ""
            items.append((Content.styled(text, f"{weight}$text-{notice.level}"), show_all))
        if width_of(items) <= self.size.width:
            return items
        more = Content.assemble(
            (f" {session.key_of('app.messages')}", "bold $text-accent"), " more "
        )
        line = Content("").join(content for content, _ in items)
        return [(line.truncate(self.size.width - more.cell_length, ellipsis=True) + more, show_all)]


def _next_step(session: Session) -> Content | None:
    """Once a sample has a plan, on any tab."""
    key = session.key_of("autopilot.simulator")
    if key and session.origin.is_sample and session.mode == "PLAN":
        return Content.assemble(" Next: ", (key, "bold $text-accent"), " starts the simulator. ")
    return None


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
