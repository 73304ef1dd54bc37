"""The barèmes of trains judged by axles."""

from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING

from regles.engine.methods.baremes import HOW_TO_READ_ARRET, Bareme, arret_by_formula, with_cautions
from regles.engine.methods.by_axles.schema import AxleRules
from regles.engine.rounding import percent_up
from vehicles.i18n import Message, in_sequence

if TYPE_CHECKING:
    from regles.engine.book import Book

MOST_AXLES = 100


def baremes(rules: AxleRules, book: "Book", distances_m: Collection[int]) -> Iterator[Bareme]:
    how_to_read = Message("The hauled axles that must brake in P. Take the first count at or above the real one.")
    whole_train = Message("Arrêt must be met too, on every section, by the whole train with its locomotives.")
    shares = [category.braked_axles.value for category in rules.categories.values()]
    yield Bareme(
        Message("Braked axles by category"),
        in_sequence(how_to_read, whole_train) if rules.arret else how_to_read,
        [Message("Hauled axles"), *(Message("{value}", value=name) for name in rules.categories)],
        [[axles, *(percent_up(share, axles) for share in shares)] for axles in range(2, MOST_AXLES + 1, 2)],
    )
    if rules.arret and book.goods and not book.tables.stop:
        distances_m = {book.goods.stopping_distance.value, *distances_m}
        for distance_m, columns, rows in arret_by_formula(book.goods.formulas, rules.categories.values(), distances_m):
            title = Message("Trains judged by axles: arrêt within {distance} m", distance=distance_m)
            yield Bareme(title, with_cautions(in_sequence(HOW_TO_READ_ARRET, whole_train), book.tables), columns, rows)
