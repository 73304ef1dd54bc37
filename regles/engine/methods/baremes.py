"""What the methods' barèmes share. A barème is a ready reckoner, with which a train can be judged on paper."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from regles.engine.braking.formulas import STEEPEST_PERMILLE, Formulas
from regles.engine.methods.categories import Category
from regles.engine.tables import Tables
from vehicles.i18n import Message, in_sequence
from vehicles.reading.fields import Exact

MASSES_T = [*range(100, 2000, 50), *range(2000, 4001, 200)]
GRADIENTS = [*range(30), *range(30, STEEPEST_PERMILLE + 1, 5)]

GRADIENT = Message("Gradient (‰)")
PERCENT = Message("Percentage (%)")
HOW_TO_READ_ARRET = Message(
    "The braked percentage needed. Take the first pente and the first speed at or above the real ones. "
    "An empty cell, or none, forbids the speed."
)
HOW_TO_READ_DERIVE = Message(
    "The braked percentage needed. Take the first gradient at or above the steeper of pente and rampe. "
    "With no figure, the train may not run."
)

Rows = list[list[Exact | None]]


class Bareme(NamedTuple):
    title: Message
    how_to_read: Message
    columns: list[Message]
    rows: Rows
    """The first value of a row is that by which it is looked up."""


def speed_columns(speeds_kmh: list[int]) -> list[Message]:
    return [GRADIENT, *(Message("{speed} km/h", speed=speed) for speed in speeds_kmh)]


def with_cautions(how_to_read: Message, tables: Tables, categories: Collection[str] = ()) -> Message:
    """Tells the reader of the operator's tables that come before this barème."""
    cautions = []
    if any(table.category in categories for table in tables.forfait):
        cautions.append(Message("Where a forfaitaire table below serves the category and the section, use it instead."))
    if tables.length:
        cautions.append(Message("Apply the length factor to the available weight first."))
    return in_sequence(how_to_read, *cautions)


def arret_by_formula(
    formulas: Formulas, categories: Iterable[Category], distances_m: Collection[int]
) -> Iterator[tuple[int, list[Message], Rows]]:
    """For each stopping distance, the columns and rows of arrêt, up to the speed of these categories."""
    top_speeds = {category.speed.value for category in categories}
    speeds = sorted({*top_speeds, *formulas.speeds_below(max(top_speeds))})
    for distance_m in sorted(distances_m):
        rows: Rows = [
            [fall, *(formulas.arret_percent(fall, speed, distance_m) for speed in speeds)] for fall in GRADIENTS
        ]
        yield distance_m, speed_columns(speeds), rows
