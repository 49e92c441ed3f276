"""Keeps keys in order in a text field or a dialog, however fast they come.

Textual hands a character straight to the field, but finds the binding of a key such as enter only
after that key has bubbled up, by when later characters have overtaken it.
"""

import asyncio
import contextlib
from typing import Any

from textual import events
from textual.app import App
from textual.widget import Widget
from textual.widgets import Input

_PATIENCE_S = 5.0  # only so that a widget that never answers cannot hold the keys for good


async def run_in_order(app: App[Any], event: events.Key) -> bool:
    """Runs the key's binding, if it has one, after all earlier keys and before any later one."""
    if app.focused is None:  # a dialog that has just opened is about to take the focus
        await caught_up(app.screen)
    focus = app.focused or app.screen
    is_text = isinstance(focus, Input) and event.is_printable
    if is_text or (bound := app.active_bindings.get(event.key)) is None:
        return False
    await caught_up(focus)
    was_run = await app.run_action(bound.binding.action, bound.node)
    await caught_up(focus)
    return was_run


async def caught_up(widget: Widget) -> None:
    """Waits until it and its ancestors have handled all that they have been sent."""
    for node in widget.ancestors_with_self:
        reached = asyncio.Event()
        if isinstance(node, Widget) and node.call_later(reached.set):
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(reached.wait(), _PATIENCE_S)
