"""The top-level modules: units, time scales, atomic writes and the command's shell."""

import io
import os
import subprocess
import sys
from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lagrange_tui import __version__
from lagrange_tui.cli.output import print_table, spell_out_missing_signs
from lagrange_tui.errors import InputError
from lagrange_tui.physics.timescales import format_date, mjd_of, to_tdb
from lagrange_tui.storage import atomic_writer, write_atomically
from lagrange_tui.units import (
    format_duration,
    format_length,
    format_scaled,
    format_speed,
    format_time,
    parse_duration_s,
    parse_length_m,
)


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("4.5d", 388_800),
        ("90.5M", 5430),
        ("2 h", 7200),
        ("30", 30),
        ("0,5d", 43_200),
        ("6e5s", 6e5),
    ],
)
def test_durations(text, seconds):
    assert parse_duration_s(text) == seconds


def test_megametres_are_not_millimetres():
    assert parse_length_m("2Mm") == 2e6
    with pytest.raises(InputError, match="300km"):
        parse_length_m("2mm")


def test_a_comma_before_three_digits_is_ambiguous():
    with pytest.raises(InputError, match=r"1500 or 1\.500"):
        parse_length_m("1,500km")


@given(st.text("0123456789.,eE+- dhms−nif", max_size=10) | st.text())
def test_any_text_is_a_finite_duration_or_our_error(text):
    try:
        seconds = parse_duration_s(text)
    except InputError:
        seconds = None
    assert seconds is None or abs(seconds) < float("inf")


def test_numbers_are_shown_as_the_mfd_shows_them():
    assert format_scaled(341.6e6, "m") == "341.600Mm"
    assert format_scaled(999.9996, "m/s") == "1.000km/s"
    assert format_scaled(-0.0001, "m", at_least="k") == "0.000km"
    shown = [format_duration(seconds) for seconds in (12.5, 59.99, -3725, 86_390)]
    assert shown == ["12.5s", "1m 00s", "-1h 02m", "1d 00h"]


def test_utc_is_69_seconds_behind_in_2022():
    mjd = mjd_of(datetime(2022, 11, 27, 12))
    assert (mjd, format_date(mjd)) == (59910.5, "2022-11-27 12:00")
    assert (to_tdb(mjd, "UTC") - mjd) * 86_400 == pytest.approx(69.184, abs=0.002)


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path):
    def fill_the_disk():
        with atomic_writer(tmp_path / "plan.toml") as stream:
            stream.write("half")
            raise OSError(28, "No space left on device")

    write_atomically(tmp_path / "plan.toml", "whole")
    with pytest.raises(InputError, match="No space left"):
        fill_the_disk()
    assert [file.read_text() for file in tmp_path.iterdir()] == ["whole"]


def test_a_folder_is_not_written_over_nor_a_file_taken_for_one(tmp_path):
    with pytest.raises(InputError, match="it is a folder"):
        write_atomically(tmp_path, "text")
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="one of its folders is a file"):
        write_atomically(tmp_path / "file" / "plan.toml", "text")


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such pipes, and restricts links")
def test_a_link_is_written_through_and_a_pipe_is_left_alone(tmp_path):
    real, link, pipe = (tmp_path / name for name in ("real", "link", "pipe"))
    real.touch()
    link.symlink_to(real)
    write_atomically(link, "text")
    assert (link.is_symlink(), real.read_text()) == (True, "text")
    os.mkfifo(pipe)
    with pytest.raises(InputError, match="pipe"):
        write_atomically(pipe, "text")
    assert pipe.is_fifo()


def test_signs_that_a_code_page_lacks_are_spelled_out(monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stdout", stream)
    spell_out_missing_signs()
    print_table([("θ (°)", "ϖ+ψ, Ω"), ("ő", "月")])
    lines = stream.buffer.getvalue().decode("cp1252").splitlines()
    assert lines == ["theta (°)  varpi+psi, Omega", "o          ?"]


def test_help_is_a_word_too_and_no_summary_is_cut(cli):
    assert cli("help", "solve").out == cli("solve", "--help").out
    assert "...\n" not in cli("help").out.partition("Commands:")[2]


def test_version_and_a_mistyped_command(cli):
    assert cli("--version").out == f"lagrange-tui {__version__}\n"
    mistyped = cli("perdict", "file.txt")
    assert mistyped.code == 2
    assert "predict" in mistyped.err


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "lagrange_tui", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "predict" in result.stdout
    assert "typer" in loaded
    assert not loaded & {"numpy", "numba", "textual", "scipy"}


@pytest.mark.parametrize(
    ("show", "value", "text"),
    [
        (format_length, -0.0001, "0.000 m"),
        (format_length, 12.345678, "12.35 m"),
        (format_length, 999.96, "1.000 km"),
        (format_length, 99_996.0, "100.0 km"),
        (format_length, -384_400e3, "-384,400 km"),
        (format_length, 149.6e9, "149.6 million km"),
        (format_length, float("nan"), "-"),
        (format_speed, 3085.559518, "3,085.6 m/s"),
        (format_speed, 0.0123, "0.012 m/s"),
        (format_time, 2.1928e6, "25 d 09 h"),
        (format_time, -200.0, "-3 min 20 s"),
    ],
)
def test_numbers_for_people(show, value, text):
    assert show(value) == text
