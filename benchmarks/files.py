"""Reading files of the usual size and ten times that, refusing larger ones, and watching."""

import os
import statistics
import tempfile
import threading
import time
import tracemalloc
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from benchmarks import sample_files
from benchmarks.report import best_time_s
from lagrange_tui.bridge.watcher import FolderState, FolderWatcher
from lagrange_tui.cli.output import print_table
from lagrange_tui.errors import InputError
from lagrange_tui.formats.reader import MOST_TABLE_BYTES, read_file
from lagrange_tui.formats.reading import MOST_VESSELS
from lagrange_tui.formats.snapshot_writer import write_snapshot

_RUNS = 3
# Each kind, its maker and its usual size.
_FILES: tuple[tuple[str, Callable[[int], str | bytes], int], ...] = (
    ("OEM of {:,} rows", sample_files.oem, 85_000),
    ("OEM on TEME, of {:,} rows", partial(sample_files.oem, frame="TEME"), 10_000),
    ("OEM in XML, of {:,} rows", sample_files.oem_xml, 20_000),
    ("Horizons table of {:,} rows", sample_files.horizons, 50_000),
    ("SPK of {:,} states", sample_files.spk_of_states, 100_000),
    ("SPK of {:,} polynomials", sample_files.spk_of_polynomials, 10_000),
    ("OPM of {:,} manoeuvres", sample_files.opm, 100),
    ("TLEs of {:,} objects", sample_files.tle, 10_000),
    ("OMMs in XML, of {:,} objects", sample_files.omm_xml, 10_000),
    ("OMMs in JSON, of {:,} objects", sample_files.omm_json, 10_000),
    ("Scenario of {:,} vessels", sample_files.scenario, MOST_VESSELS // 10),
    ("Snapshot of {:,} vessels", sample_files.snapshot, MOST_VESSELS // 10),
)


def write(path: Path, content: str | bytes) -> None:
    path.write_bytes(content.encode() if isinstance(content, str) else content)


def cpu_times_s(work: Callable[[], object]) -> tuple[float, float]:
    """The median and the worst."""
    times_s = []
    for _ in range(_RUNS):
        started_s = time.process_time()
        work()
        times_s.append(time.process_time() - started_s)
    return statistics.median(times_s), max(times_s)


def peak_mb(path: Path) -> float:
    tracemalloc.start()
    read_file(path)
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return peak


def growth(
    path: Path, name: str, make: Callable[[int], str | bytes], usual: int
) -> tuple[str, ...]:
    write(path, make(10))
    read_file(path)  # imports
    costs = []
    for count in (usual, 10 * usual):
        write(path, make(count))
        costs.append((*cpu_times_s(lambda: read_file(path)), peak_mb(path)))
    (usual_s, _, usual_mb), (median_s, worst_s, most_mb) = costs
    return (
        f"{name.format(10 * usual)} ({path.stat().st_size / 1e6:.3g} MB), against a tenth",
        f"{median_s:.2f} s ({median_s / usual_s:.1f}x), worst {worst_s:.2f} s;"
        f" {most_mb:.3g} MB ({most_mb / usual_mb:.1f}x)",
        "about 10x",
    )


def refusal(path: Path, what: str) -> tuple[str, ...]:
    def attempt() -> None:
        with suppress(InputError):
            read_file(path)
            raise AssertionError(f"{path} was not refused")

    median_s, worst_s = cpu_times_s(attempt)
    return f"Refusing {what}", f"{median_s * 1e3:.1f} ms, worst {worst_s * 1e3:.1f} ms", "quick"


def watching(folder: Path, *, poll: bool) -> tuple[float, float]:
    """The 95th percentile of seconds from a write to its reading, and the idle share of a core."""
    sample, arrived = read_file(sample_files.SAMPLE).snapshot, threading.Event()
    delays_s: list[float] = []

    def on_change(state: FolderState) -> None:
        if state.reading and state.reading.snapshot.simulation_time_s == len(delays_s):
            arrived.set()

    folder.mkdir()
    with FolderWatcher(folder, on_change, poll=poll):
        for count in range(40):
            time.sleep(0.1 + count % 7 / 70)  # out of step with the polling
            arrived.clear()
            write_snapshot(folder / "live.txt", replace(sample, simulation_time_s=count))
            written_s = time.perf_counter()
            arrived.wait(10)
            delays_s.append(time.perf_counter() - written_s)
        time.sleep(3)
        started_s = time.process_time()
        time.sleep(3)
        return statistics.quantiles(delays_s, n=20)[-1], (time.process_time() - started_s) / 3


def main() -> None:
    live_ms = best_time_s(lambda: read_file(sample_files.SAMPLE), 50) * 1e3
    rows = [("Figure", "Measured", "Goal"), ("Reading a live snapshot", f"{live_ms:.2f} ms", "")]
    with tempfile.TemporaryDirectory() as name:
        path = Path(name) / "file"
        rows += [growth(path, *kind) for kind in _FILES]
        entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
        for what, content in (
            ("XML with entities", f'<!DOCTYPE oem [<!ENTITY e0 "x">{entities}]><oem>&e9;</oem>'),
            ("XML nested a million deep", "<oem>" + "<a>" * 1_000_000),
            (f"{10 * MOST_VESSELS:,} vessels", sample_files.scenario(10 * MOST_VESSELS)),
        ):
            write(path, content)
            rows.append(refusal(path, what))
        os.truncate(path, MOST_TABLE_BYTES + 1)
        rows.append(refusal(path, f"over {MOST_TABLE_BYTES / 1e6:g} MB"))
        for label, poll in (("events", False), ("polling", True)):
            delay_s, idle = watching(Path(name) / label, poll=poll)
            figure = f"Written to read, 95th percentile, by {label}"
            rows.append((figure, f"{delay_s * 1e3:.0f} ms", "under 250 ms"))
            rows.append((f"Idle CPU, by {label}", f"{idle:.2%}", "almost none"))
    print_table(rows)
