"""The one-line bars at the top and the bottom: the tabs, and the keys."""

from collections.abc import Callable
from itertools import groupby

from textual.content import Content

from lagrange_tui.ui.places.actions import EVERY_TAB, TAB_TITLES, Action
from lagrange_tui.ui.places.bar import Bar, Item, width_of
from lagrange_tui.ui.session import Session
from lagrange_tui.ui.shell.action_table import key_joint, key_text

_RIGHT_HAND_RANK = 90  # from here up, a key stands at the right end of the footer

Offer = tuple[Action, str]
"""An action, and a key of it that works now."""


class TabBar(Bar):
    current = EVERY_TAB[0]

    def items(self) -> list[Item]:
        tabs: list[Item] = []
        for name, title in TAB_TITLES.items():
            key = self.session.key_of(f"tab.{name}")
            if name == self.current:
                label = Content.styled(f" {key} {title} ", "bold reverse $text-primary")
            else:
                label = Content.assemble((f" {key} ", "$text-muted"), f"{title} ")
            tabs.append((label, f"tab.{name}"))
        return self.spread(tabs, [(Content.styled("lagrange-tui ", "$text-muted"), None)])


class KeyBar(Bar):
    """As many of the present keys as fit. Neighbours with one label share an entry."""

    def __init__(self, session: Session, offers: Callable[[], list[Offer]]) -> None:
        super().__init__(session)
        self._offers = offers
        self._made_for: object = None
        self._made: list[Item] = []

    def items(self) -> list[Item]:
        offers = self._offers()
        if (wanted := (offers, self.size.width)) != self._made_for:  # asked on every key press
            self._made_for, self._made = wanted, self._entries(offers)
        return self._made

    def _entries(self, offers: list[Offer]) -> list[Item]:
        offers = sorted(offers, key=lambda offer: -offer[0].footer)
        left: list[Item] = []
        right: list[Item] = []
        for label, neighbours in groupby(offers, lambda offer: offer[0].label):
            group, names = zip(*neighbours, strict=True)
            keys = list(map(key_text, names))
            joint = key_joint(keys)
            entry: list[Item] = [
                (Content.styled((joint if index else " ") + key, "bold $text-accent"), row.id)
                for index, (key, row) in enumerate(zip(keys, group, strict=True))
            ]
            entry.append((Content(f" {label} "), group[-1].id))
            if width_of(left + right + entry) > self.size.width:
                continue
            if group[0].footer >= _RIGHT_HAND_RANK:
                right = entry + right
            else:
                left += entry
        return self.spread(left, right)
