import gc
import platform
import subprocess
import sys
import weakref
from dataclasses import replace

import numpy as np
import pytest
from textual.strip import Strip

from lagrange_tui.errors import NoResultError
from lagrange_tui.ui import heap

LARGE_ARRAYS_IN_THREADS = """
import mmap, threading
from lagrange_tui.ui.heap import Heap

def resident_mb():
    return int(open("/proc/self/statm").read().split()[1]) * mmap.PAGESIZE / 1e6

def work():
    for _ in range(2):  # the first raises glibc's threshold, so that the second is in an arena
        data = b"x" * 25_000_000
        together.wait()
        del data

heap, together, before = Heap(), threading.Barrier(4), resident_mb()
threads = [threading.Thread(target=work) for _ in range(4)]
[thread.start() for thread in threads], [thread.join() for thread in threads]
heap.tidy()
print(resident_mb() - before)
"""


@pytest.fixture
def no_collector(monkeypatch):
    """Only counting references, and the test's own call of `tidy`, free anything."""
    monkeypatch.setattr("lagrange_tui.ui.app.TIDY_INTERVAL_S", 1e6)
    gc.disable()
    yield
    gc.enable()


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="only glibc has these arenas")
def test_what_threads_have_freed_goes_back_to_the_system():
    kept_mb = float(subprocess.check_output([sys.executable, "-c", LARGE_ARRAYS_IN_THREADS]))
    assert kept_mb < 10


def test_tidying_collects_only_once_there_is_enough_garbage(no_collector):
    def cycle(size):
        def knot():
            pass

        knot.ties = [knot, *(object() for _ in range(size))]
        return weakref.ref(knot)

    tidied, small = heap.Heap(), cycle(10)
    tidied.tidy()
    assert small() is not None
    large = cycle(100_000)
    tidied.tidy()
    assert small() is large() is None


async def test_closed_dialogs_leave_no_lines_behind(console, no_collector, monkeypatch):
    monkeypatch.setattr(heap, "_BLOCKS_WORTH_COLLECTING", 0)
    async with console() as ui:
        counts = []
        for _ in range(3):
            await ui.press("?")
            await ui.sees("esc close")
            page = ui.app.screen
            await ui.press("escape")
            await ui.until(lambda page=page: not page.is_attached)
            ui.app.heap.tidy()
            counts.append(sum(type(each) is Strip for each in gc.get_objects()))
        assert min(counts[-2:]) < counts[0] + 100


async def test_replaced_messages_leave_no_widgets_behind(console):
    async with console() as ui:
        counts = []
        for number in range(4):
            ui.app.tell(f"Message {number}")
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
        ui.app.jobs.start("Failing", work, print)
        await ui.sees("Nothing fits.")
        await ui.until(lambda: arrays[0]() is None, 10)


async def test_no_tab_keeps_an_old_prediction(console, no_collector):
    async with console() as ui:
        old = [
            weakref.ref(each) for each in (ui.session.prediction.dynamics, ui.session.prediction)
        ]
        for key, sign in zip("23451", ["Distance (", "X (", "X (", "Error (", "PRJ"], strict=True):
            await ui.press(key)
            await ui.sees(sign)
        ui.session.set_settings(replace(ui.session.settings, range_s=1e5))
        await ui.until(lambda: not any(each() for each in old), 30)
