"""The solver's list of routes, as lines of text."""

from collections.abc import Sequence

from lagrange_tui.planning.transfers import Transfer
from lagrange_tui.planning.transfers.wording import HEADINGS, describe
from lagrange_tui.units import format_time


def route_table(transfers: Sequence[Transfer], *, is_cramped: bool) -> list[str]:
    """The headings, and then a numbered row for each."""
    rows: list[tuple[str, ...]] = [("", *HEADINGS)]
    for number, transfer in enumerate(transfers, 1):
        *costs, _, _, route = describe(transfer)
        times = format_time(transfer.departure_s), format_time(transfer.flight_s)
        rows.append((str(number), *costs, *times, route))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)][:-1]
    gap = " " if is_cramped else "  "
    return [f"{gap.join(map(str.rjust, row, widths))}  {row[-1]}" for row in rows]
