"""The amounts in which a method measures brakes. The margin and the remedies rank the vehicles by them."""

from collections.abc import Callable
from operator import attrgetter
from typing import NamedTuple

from regles.engine.counting import Counted
from regles.engine.result import SectionResult


class Measure(NamedTuple):
    strength: Callable[[Counted], int]
    """What one vehicle brings."""
    surplus: Callable[[SectionResult], int]
    """What a section leaves over, or 0 where one subtraction doesn't tell."""


def _surplus_t(row: SectionResult) -> int:
    if row.has_derive or row.required_t is None or row.section.required_percent:
        return 0
    return (row.available_t or 0) - row.required_t


def _surplus_axles(row: SectionResult) -> int:
    return (row.available_axles or 0) - (row.required_axles or 0)


TONNES = Measure(attrgetter("braked_t"), _surplus_t)
AXLES = Measure(attrgetter("braked_axles"), _surplus_axles)


def worst_braked_first(hauled: list[Counted]) -> list[Counted]:
    """By how far each falls short of the train's own ratio, the rearmost of equals first."""
    braked_t, mass_kg = sum(item.braked_t for item in hauled) + 1, sum(item.gross_kg for item in hauled)
    return sorted(hauled, key=lambda item: (item.braked_t * mass_kg - braked_t * item.gross_kg, -item.position))


def most_unbraked_axles_first(hauled: list[Counted]) -> list[Counted]:
    return sorted(hauled, key=lambda item: (item.braked_axles - item.vehicle.markings.axles, -item.position))
