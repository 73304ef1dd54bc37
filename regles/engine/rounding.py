"""Rounding, always to the safe side: what is needed goes up, what is available goes down."""

from vehicles.markings import KG_PER_TONNE
from vehicles.reading.fields import Exact


def tonnes_up(mass_kg: int) -> int:
    return -(-mass_kg // KG_PER_TONNE)


def percent_up(percent: Exact, amount: int) -> int:
    numerator, denominator = percent.as_integer_ratio()
    return -(-numerator * amount // (100 * denominator))


def percent_down(percent: Exact, amount: Exact) -> int:
    (numerator, denominator), (times, per) = percent.as_integer_ratio(), amount.as_integer_ratio()
    return numerator * times // (100 * denominator * per)


def times_down(factor: Exact, amount: int) -> int:
    numerator, denominator = factor.as_integer_ratio()
    return numerator * amount // denominator
