"""The bodies, and the constants that describe them."""

from enum import StrEnum


class Body(StrEnum):
    """What a frame, a plot or a Lagrange pair can be referred to."""

    EARTH = "earth"
    MOON = "moon"
    SUN = "sun"
    EMB = "emb"

    @property
    def label(self) -> str:
        return "E-M barycentre" if self is Body.EMB else self.capitalize()

    @property
    def noun(self) -> str:
        """As a sentence names it."""
        return self.label if self is Body.EARTH else f"the {self.label}"


ORBITER_G = 6.67259e-11  # m³/(kg s²); Orbiter's masses are right with this value only

# The Lagrange MFD manual's values, in m³/s²: the default where a snapshot gives none.
MANUAL_GM = {"Earth": 398600440157821.0, "Moon": 4902794935300.0, "Sun": 1.32712440018e20}

# JPL DE421 (Folkner, Williams and Boggs 2009), in m³/s². Planets include their moons.
DE421_GM = {
    "Earth": 398600.436233e9,
    "Moon": 4902.800076e9,
    "Sun": 132712440040.944e9,
    "Mercury": 22032.090e9,
    "Venus": 324858.592e9,
    "Mars": 42828.375214e9,
    "Jupiter": 126712764.8e9,
    "Saturn": 37940585.2e9,
    "Uranus": 5794548.6e9,
    "Neptune": 6836535.0e9,
}
PLANETS = ("Mercury", "Venus", "Mars", "Jupiter", "Saturn", "Uranus", "Neptune")
BODY_NAMES = ("Earth", "Moon", "Sun", *PLANETS)
"""In the order of every array of bodies. The planets may be left off."""
EARTH_ROW, MOON_ROW, SUN_ROW = range(3)

# Lagrange MFD's radii, from which its warnings measure altitude.
RADIUS_M = {Body.EARTH: 6371e3, Body.MOON: 1737e3, Body.SUN: 695700e3}
