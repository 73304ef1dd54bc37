"""Checks that involve more than one input, and reading between the lines of a table."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

from vehicles.i18n import Message
from vehicles.rating.rounding import settled
from vehicles.reading.faults import refusal

Point = tuple[float, float]


def require_within(what: Message, value: float, low: float, high: float, unit: str, path: str = "") -> None:
    if not settled(low) <= settled(value) <= settled(high):
        figures = {"what": what, "value": value, "low": low, "high": high, "unit": unit}
        raise refusal(Message("{what}: {value} {unit} is outside the range, {low} to {high} {unit}.", **figures), path)


def require_rising(values: Sequence[float], path: str) -> None:
    """`path` has a place for the index."""
    for index, (before, value) in enumerate(pairwise(values), start=1):
        if value <= before:
            message = Message("Expected more than {lower}, found {value}.", lower=before, value=value)
            raise refusal(message, path.format(index))


def neighbours(table: Sequence[Point], x: float) -> tuple[Point, Point]:
    """The two rows to read between; the nearest two, outside the table."""
    index = min(max(bisect_left(table, x, key=lambda row: row[0]), 1), len(table) - 1)
    return table[index - 1], table[index]


def interpolate(table: Sequence[Point], x: float) -> float:
    """Level beyond the table's ends."""
    if x <= table[0][0]:
        return table[0][1]
    if x >= table[-1][0]:
        return table[-1][1]
    (x0, y0), (x1, y1) = neighbours(table, x)
    return y0 + (y1 - y0) * (x - x0) / (x1 - x0)


def between_rows(table: Sequence[Point], x: float, symbol: str) -> str:
    """The formula of `interpolate`, for the working."""
    (x0, y0), (x1, y1) = neighbours(table, x)
    return f"{y0:g} + ({y1:g} − {y0:g}) × ({{{symbol}}} − {x0:g}) ÷ {x1 - x0:g}"
