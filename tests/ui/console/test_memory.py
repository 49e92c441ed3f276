import gc
import weakref
from dataclasses import replace

import numpy as np
import pytest
from textual.strip import Strip

from lagrange_tui.errors import NoResultError


@pytest.fixture
def no_collector():
    """Only counting references, and the test's own collections, free anything."""
    gc.disable()
    yield
    gc.enable()


async def test_closed_dialogs_leave_no_lines_behind(console, no_collector):
    async with console() as ui:
        counts = []
        for _ in range(3):
            await ui.press("?")
            await ui.sees("esc close")
            page = ui.app.screen
            await ui.press("escape")
            await ui.until(lambda page=page: not page.is_attached)
            gc.collect()
            counts.append(sum(type(each) is Strip for each in gc.get_objects()))
        assert min(counts[-2:]) < counts[0] + 100


async def test_replaced_messages_leave_no_widgets_behind(console):
    async with console() as ui:
        counts = []
        for number in range(4):
            ui.session.tell(f"Message {number}")
            await ui.sees(f"Message {number}")
            counts.append(len(ui.app.screen.walk_children()))
        await ui.until(lambda: len(ui.app.screen.walk_children()) == counts[0], 30)


async def test_a_failed_job_keeps_none_of_its_arrays(console, no_collector):
    arrays = []

    def work(_):
        array = np.zeros(10)
        arrays.append(weakref.ref(array))
        raise NoResultError("Nothing fits.")

    async with console() as ui:
        ui.session.jobs.start("Failing", work, print)
        await ui.sees("Nothing fits.")
        await ui.until(lambda: arrays[0]() is None, 10)


async def test_no_tab_keeps_an_old_prediction(console, no_collector):
    async with console() as ui:
        old = [
            weakref.ref(each) for each in (ui.session.prediction.dynamics, ui.session.prediction)
        ]
        for key, sign in zip(
            "23451", ["Distance (", "Vessel", "Vessel", "Error (", "PRJ"], strict=True
        ):
            await ui.press(key)
            await ui.sees(sign)
        ui.session.set_settings(replace(ui.session.settings, range_s=1e5))
        await ui.until(lambda: not any(each() for each in old), 30)
