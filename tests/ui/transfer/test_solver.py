import pytest

from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.settings import Engine
from lagrange_tui.planning.plan import Plan

SOLVING_S = 180


def encounter(ui):
    return ui.session.prediction.planned.encounter


async def test_solve_choose_on_the_map_accept_and_undo(console):
    async with console(size=(80, 24)) as ui:
        before = ui.session.draft
        await ui.press("s", "l", "down")
        await ui.enter("7d")
        await ui.sees("flying at most 7 d", SOLVING_S)
        await ui.settle()
        await ui.sees("Departure in")
        await ui.sees("Earth  ")  # in the picture of the route
        assert "▀" * 20 in ui.text
        await ui.press("up", "right", "right", "shift+up", "space")
        await ui.settle()
        costs, cross, *_ = ui.app.screen.query_one("#map").figure.layers
        await ui.press("enter")
        await ui.until(lambda: ui.app.tab_name == "plan")
        await ui.settle()

        column_s = (costs.x_range[1] - costs.x_range[0]) / costs.shares.shape[1]
        departure_s = ui.session.prediction.planned.burns[0].time_s
        assert departure_s == pytest.approx(cross.x, abs=column_s)
        assert ui.session.settings.engine is Engine.ADAPTIVE
        assert encounter(ui).distance_m < 10
        assert encounter(ui).speed_m_s < 1e-3
        await ui.press(ui.session.key_of("plan.undo"))
        assert ui.session.draft == before


async def test_a_route_can_be_taken_while_the_slow_ones_are_still_sought(console):
    async with console() as ui:
        await ui.press("s")
        await ui.sees("flying at most 130 d · still searching", SOLVING_S)
        await ui.press("enter")
        await ui.until(lambda: ui.app.tab_name == "plan")
        await ui.settle()
        assert encounter(ui).distance_m < 10
        assert encounter(ui).time_s < 21 * 86_400


async def test_limits_that_allow_nothing_are_explained_and_escape_cancels(console):
    async with console() as ui:
        await ui.press("s")
        await ui.sees("Leaving within 30 d")
        await ui.press("l")
        await ui.sees("Fly at most")
        await ui.press("down")
        await ui.enter("1h")
        await ui.sees("Press l to change the limits", SOLVING_S)
        assert "No transfer to Earth-Moon L1" in ui.text
        await ui.press("enter", "escape", "s")
        await ui.sees("flying at most 1 h")
        await ui.press("escape")
        await ui.settle()
        assert ui.session.plan == Plan()


async def test_refine_match_and_correct_a_plan_made_by_hand(console):
    async with console(tab="plan") as ui:
        await ui.press("r")
        await ui.sees("no burn to refine")
        ui.session.edit_plan(Plan((Burn(51987.485383, 3083, 10, -25),)), armed=True)
        await ui.press("c")
        await ui.sees("no arrival to restore", SOLVING_S)

        await ui.press("r")
        await ui.settle()
        assert encounter(ui).distance_m < 10
        assert encounter(ui).speed_m_s == pytest.approx(850, abs=30)

        await ui.press("e")
        await ui.settle()
        assert len(ui.session.plan.burns) == 2
        assert encounter(ui).speed_m_s < 1e-3

        await ui.press("c")
        await ui.sees("No extra burn is needed", SOLVING_S)
