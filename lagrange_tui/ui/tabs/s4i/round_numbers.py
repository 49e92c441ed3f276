"""Stepping a value through 1, 1.5, 2, 3, 5, 7, 10 and so on."""

import math

_ROUND_DIGITS = (1.0, 1.5, 2.0, 3.0, 5.0, 7.0)


def next_round(value: float, sign: float, *, least: float = 0.0) -> float:
    """The next round number up or down. With a `least`, zero comes below that."""
    if value < least or (value == least and sign < 0):
        return least if sign > 0 else 0.0
    power = math.floor(math.log10(value))
    rounds = [float(f"{digit}e{power + shift}") for shift in (-1, 0, 1) for digit in _ROUND_DIGITS]
    if sign > 0:
        return next(each for each in rounds if each > value * (1 + 1e-9))
    return next(each for each in reversed(rounds) if each < value * (1 - 1e-9))
