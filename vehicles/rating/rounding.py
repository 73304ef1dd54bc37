"""Rounding a float to the safe side, without letting binary noise cost a whole unit."""

import math


def settled(value: float) -> float:
    """29.999999999999996 is 30."""
    return round(value, 9)


def down(value: float) -> int:
    return math.floor(settled(value))


def up(value: float) -> int:
    return math.ceil(settled(value))
