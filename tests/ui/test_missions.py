"""Follows the table of keys on each mission's page, as a reader would."""

import re
from pathlib import Path

import pytest

from lagrange_tui.physics.events import EventKind

DOCS = Path(__file__).resolve().parents[2] / "docs"
PATIENCE_S = 300


async def follow(ui, page):
    text = (DOCS / page).read_text("utf-8")
    steps = re.findall(r"^\| ((?:type )?`.+?`) \| `([^`]+)` \|", text, re.MULTILINE)
    assert steps
    for keys, expected in steps:
        for is_typed, word in re.findall(r"(type )?`(.+?)`", keys):
            if is_typed:
                await ui.until(lambda: ui.app.focused is not None)
            await ui.press(*(word if is_typed else [word]))
        await ui.sees(expected, PATIENCE_S)


@pytest.mark.usefixtures("hurried")
async def test_a_cheap_way_to_the_nrho(console):
    async with console(size=(100, 24)) as ui:
        await follow(ui, "missions/nrho.md")
        assert ui.session.settings.target.name.startswith("NRHO@")
        assert ui.session.plan.total_dv_m_s < 3290
        await ui.until(lambda: ui.session.prediction.now.distance_m < 10e3)


@pytest.mark.usefixtures("hurried")
async def test_from_the_pad_round_the_moon_and_home(console):
    async with console(size=(80, 24)) as ui:
        await follow(ui, "missions/moon.md")
        assert ui.session.plan.total_dv_m_s < 3200
        await ui.until(lambda: ui.session.prediction.events[0].kind is EventKind.ENTRY)
        assert ui.session.prediction.entry.flight_path_rad == pytest.approx(-0.1134, abs=1e-3)


async def test_an_ice_age(console):
    async with console(size=(160, 48)) as ui:
        await follow(ui, "missions/ice-age.md")
        assert "-100" in ui.text
