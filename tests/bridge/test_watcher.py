import math
import os
import queue
import shutil
import time
from itertools import groupby
from pathlib import Path
from unittest.mock import Mock

import pytest

from lagrange_tui.bridge import file_view
from lagrange_tui.bridge.watcher import FolderWatcher
from tests.formats import examples
from tests.formats.examples import OEM, PLAIN, SCENARIO, SIGNED


def snapshot(number, text=SIGNED):
    """The number shows in the MJD."""
    return text.replace("51987.250220876", f"51987.25{number:05}")


def number_of(state):
    return state.reading and round((state.reading.snapshot.mjd - 51987.25) * 1e7)


class Watch:
    def __init__(self, folder, poll):
        self.folder, self.states = folder, []
        self.watcher = FolderWatcher(folder, self.states.append, poll=poll)

    def start(self):
        self.watcher.start()
        return self.until(lambda state: True)

    def write(self, name, text, date_s=None):
        (self.folder / name).write_text(text, encoding="utf-8")
        if date_s:
            os.utime(self.folder / name, (date_s, date_s))

    def until(self, condition):
        deadline_s = time.monotonic() + 120
        while not (self.states and condition(self.states[-1])):
            assert time.monotonic() < deadline_s, self.states[-1:]
            time.sleep(0.005)
        return self.states[-1]

    def shows(self, number):
        return self.until(lambda state: number_of(state) == number and not state.error)


@pytest.fixture(params=[False, True], ids=["events", "polling"])
def watch(request, tmp_path):
    (tmp_path / "watched").mkdir()
    watch = Watch(tmp_path / "watched", request.param)
    yield watch
    watch.watcher.stop()


def test_it_starts_on_the_newest_file(watch):
    watch.write("a.txt", snapshot(1), date_s=2e9)
    watch.write("b.txt", snapshot(2), date_s=1e9)
    state = watch.start()
    assert number_of(state) == 1
    assert [entry.path.name for entry in state.files] == ["a.txt", "b.txt"]
    assert state.shown.modified_s == 2e9


def test_every_way_of_arriving_and_leaving(watch, tmp_path):
    assert watch.start().reading is None
    watch.write("a.txt", snapshot(1))
    watch.shows(1)
    watch.write("a.txt", snapshot(2))
    watch.shows(2)
    watch.write("b.tmp", snapshot(3))
    (watch.folder / "b.tmp").replace(watch.folder / "b.txt")
    watch.shows(3)
    watch.write("../old.txt", snapshot(4), date_s=1e9)
    shutil.copy2(tmp_path / "old.txt", watch.folder)
    assert [entry.path.name for entry in watch.shows(4).files] == ["old.txt", "b.txt", "a.txt"]
    (watch.folder / "old.txt").unlink()
    watch.shows(3)
    for name in ("a.txt", "b.txt"):
        (watch.folder / name).unlink()
    assert number_of(watch.until(lambda state: not state.files)) == 3


def test_a_rewrite_of_the_same_size_and_date(watch, monkeypatch):
    monkeypatch.setattr(
        "lagrange_tui.bridge.change_detector._COARSEST_DATE_S", math.inf
    )  # outlasts a stall
    watch.start()
    for number in (1, 2):
        watch.write("a.txt", snapshot(number), date_s=1e9)
        watch.shows(number)


def test_temporary_files_and_folders_are_ignored(watch):
    watch.start()
    for name in (".a.swp", "a.txt~", "#a#", "~$a.csv", "4913", "A.TMP", "lagrange-command.txt"):
        watch.write(name, snapshot(9))
    (watch.folder / "dumps").mkdir()
    watch.write("a.txt", snapshot(1))
    assert len(watch.shows(1).files) == 1
    assert 9 not in map(number_of, watch.states)


@pytest.mark.parametrize("text", [SIGNED, PLAIN], ids=["signed", "plain"])
def test_a_half_written_file_is_never_a_state(watch, text):
    watch.write("a.txt", snapshot(1), date_s=1e9)
    watch.start()
    whole = snapshot(2, text)
    watch.write("a.txt", whole[: whole.index("-3025.57") + 4])
    state = watch.until(lambda state: state.error)
    assert (number_of(state), state.error.file) == (1, watch.folder / "a.txt")
    assert set(map(number_of, watch.states)) == {1}
    watch.write("a.txt", whole)
    watch.shows(2)


def test_a_locked_file_is_read_once_it_is_free(watch, monkeypatch):
    real_open, locked = Path.open, [True]

    def open_unless_locked(path, mode="r", *arguments, **options):
        if locked and mode == "rb":
            raise PermissionError(13, "Used by another process")
        return real_open(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", open_unless_locked)
    watch.write("a.txt", snapshot(1), date_s=1e9)
    watch.start()
    assert "another process" in str(watch.until(lambda state: state.error).error)
    locked.clear()
    watch.shows(1)


def test_replacing_as_on_windows_never_shows_another_file(watch, monkeypatch):
    monkeypatch.setattr("lagrange_tui.bridge.arrivals.ABSENCE_ALLOWED_S", math.inf)
    watch.write("other.txt", snapshot(999), date_s=1e9)
    watch.write("live.txt", snapshot(1))
    watch.start()
    for number in range(2, 8):
        watch.write("live.tmp", snapshot(number))
        (watch.folder / "live.txt").unlink()
        time.sleep(0.03)
        (watch.folder / "live.tmp").rename(watch.folder / "live.txt")
        watch.shows(number)
    assert all(len(s.files) == 2 and number_of(s) < 999 and not s.error for s in watch.states)


def test_a_burst_of_a_thousand_files(watch):
    watch.start()
    for number in range(1, 1001):
        watch.write(f"{number:04}.txt", snapshot(number))
    watch.until(lambda state: len(state.files) == 1000 and number_of(state) == 1000)


def test_the_folder_may_be_missing_vanish_and_return(watch):
    watch.folder.rmdir()
    assert not watch.start().exists
    for number in (1, 2):
        watch.folder.mkdir()
        watch.write("a.txt", snapshot(number))
        watch.shows(number)
        watch.write("a.txt", snapshot(number + 2))  # once this shows, it has subscribed
        watch.shows(number + 2)
        shutil.rmtree(watch.folder)
        state = watch.until(lambda state: not state.exists)
        assert (number_of(state), state.files) == (number + 2, ())


def test_a_bad_newest_file_is_reported_beside_the_newest_good_one(watch):
    watch.write("good.txt", snapshot(1), date_s=1e9)
    watch.write("notes.txt", "Remember the milk\n", date_s=1.1e9)
    state = watch.start()
    assert (number_of(state), state.error.file.name) == (1, "notes.txt")


def test_a_picked_file_stays_until_it_is_deleted(watch):
    watch.write("a.txt", snapshot(1), date_s=1e9)
    watch.write("b.txt", snapshot(2))
    watch.start()
    watch.watcher.select(watch.folder / "a.txt")
    assert watch.shows(1).is_pinned
    watch.write("c.txt", snapshot(3))
    assert number_of(watch.until(lambda state: len(state.files) == 3)) == 1
    (watch.folder / "a.txt").unlink()
    assert not watch.shows(3).is_pinned


def test_choosing_a_vessel_when_the_focus_is_at_mars(watch):
    far = SCENARIO.replace("Ship Swift", "Ship Probe")
    watch.write("quick.scn", far, date_s=1e9)
    state = watch.start()
    assert "at Mars" in str(state.error)
    assert "Ferry" in state.source.vessel_names
    watch.watcher.choose("Ferry")
    watch.until(lambda state: state.reading and not state.error)
    watch.write("quick.scn", far.replace("51982.029", "51983"))
    state = watch.until(lambda state: state.reading.snapshot.mjd == 51983)
    assert state.reading.snapshot.vessel.name == "Ferry"


def test_choosing_a_time_does_not_parse_again(watch):
    watch.write("a.oem", OEM, date_s=1e9)
    source = watch.start().source
    watch.watcher.choose(at_mjd=60_000.03)
    assert watch.until(lambda state: state.reading.snapshot.mjd == 60_000.03).source is source


def test_a_fault_in_a_reader_does_not_end_the_watching(watch, monkeypatch):
    watch.start()
    with monkeypatch.context() as patch:
        patch.setattr(file_view, "open_data", lambda *_: 1 / 0)
        watch.write("a.txt", snapshot(1))
        assert "ZeroDivisionError" in str(watch.until(lambda state: state.error).error)
    watch.write("a.txt", snapshot(2))
    watch.shows(2)


def test_it_polls_by_itself_where_no_events_come(tmp_path, monkeypatch):
    monkeypatch.setattr("lagrange_tui.bridge.folder_events.FolderEvents.dispatch", lambda *_: None)
    watch = Watch(tmp_path, poll=False)
    with watch.watcher:
        for number in (1, 2, 3):  # two may be found by the looks before and as it listens
            watch.write("a.txt", snapshot(number))
            watch.shows(number)
        watch.until(lambda state: state.is_polling)


def test_a_large_file_is_announced_until_it_is_read(watch, monkeypatch):
    watch.write("a.txt", snapshot(1), date_s=1e9)
    watch.start()
    monkeypatch.setattr(file_view, "_LARGE_BYTES", len(SIGNED) + 100)
    watch.write("b.tmp", snapshot(2) + "\n" * 200)
    (watch.folder / "b.tmp").replace(watch.folder / "b.txt")
    watch.shows(2)
    seen = [(number_of(state), state.loading and state.loading.path.name) for state in watch.states]
    assert [pair for pair, _ in groupby(seen)] == [(1, None), (1, "b.txt"), (2, None)]


def test_any_format_can_be_dropped_in(watch):
    kernel = examples.spk(examples.row_segment(examples.circling, (-99, 399, 17)))
    files = {"CCSDS OEM": examples.as_xml(OEM), "CCSDS OPM": examples.OPM, "TLE": examples.TLE}
    watch.start()
    for name, content in (files | {"CCSDS OMM": examples.OMM, "SPK": kernel}).items():
        (watch.folder / name).write_bytes(content if name == "SPK" else content.encode())
        state = watch.until(
            lambda state, name=name: state.reading and state.shown.path.name == name
        )
        assert (state.reading.format_name, state.error) == (name, None)


@pytest.mark.parametrize("refusal", [queue.Empty(), OSError(28, "No watches are left")])
def test_where_it_cannot_subscribe_it_polls(watch, monkeypatch, refusal):
    monkeypatch.setattr("lagrange_tui.bridge.folder_events.Observer", Mock(side_effect=refusal))
    watch.start()
    watch.until(lambda state: state.is_polling)
    watch.write("a.txt", snapshot(1))
    assert watch.shows(1).is_polling


def test_a_fault_is_shown_once_and_the_watching_goes_on(watch, monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr("lagrange_tui.bridge.watcher._AFTER_A_FAULT_S", 0.001)
        search = Mock(side_effect=RuntimeError("a bug"))
        broken.setattr("lagrange_tui.bridge.watcher.find_orbiter", search)
        assert "Watching it failed: RuntimeError('a bug')" in str(watch.start().error)
        watch.until(lambda _: search.call_count > 3)
        assert len(watch.states) == 1
    watch.write("a.txt", snapshot(1))
    watch.shows(1)
