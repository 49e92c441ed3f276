"""The Encounter tab's keys."""

from lagrange_tui.ui.places.actions import view_actions

ACTIONS = view_actions("encounter", alone=True)
