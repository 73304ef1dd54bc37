"""Maison's formulas (circular of 4 January 1910). Gradients are in ‰, positive downhill; forces in kg a tonne."""

import math

from vehicles.rating.rounding import settled

INERTIA = 4.24
AIR_RESISTANCE = 0.0006
ROLLING_RESISTANCE = 3


def f1(down_permille: float) -> float:
    """The friction allowed for a moving train. It falls on steep gradients as a margin, not as a fact."""
    return 0.100 - 0.00133 * max(down_permille - 15, 0)


def f2(permille: float) -> float:
    """The friction allowed for a rake at rest."""
    if permille <= 10:
        return 0.140 - 0.008 * max(permille - 5, 0)
    return 0.100 - 0.001 * (permille - 10)


def push(down_permille: float, ratio: float) -> float:
    """What is left of gravity once the brakes and rolling resistance are taken off."""
    return down_permille - ROLLING_RESISTANCE - 1000 * f1(down_permille) * ratio


def stopping_distance_m(speed_kmh: float, down_permille: float, ratio: float) -> float | None:
    """None where the train never stops."""
    retardation = AIR_RESISTANCE * speed_kmh**2 - push(down_permille, ratio)
    return INERTIA * speed_kmh**2 / retardation if settled(retardation) > 0 else None


def stopping_ratio(speed_kmh: float, down_permille: float, distance_m: float) -> float:
    """0 where the train stops in time with no brake at all."""
    needed = (INERTIA / distance_m - AIR_RESISTANCE) * speed_kmh**2 + push(down_permille, 0)
    return max(needed, 0) / (1000 * f1(down_permille))


def runaway_speed_kmh(down_permille: float, ratio: float, length_m: float) -> float:
    """From rest; 0 where the rake doesn't move."""
    return math.sqrt(max(settled(push(down_permille, ratio)), 0) / (INERTIA / length_m + AIR_RESISTANCE))


def holding_ratio(permille: float) -> float:
    return max(permille - ROLLING_RESISTANCE, 0) / (1000 * f2(permille))
