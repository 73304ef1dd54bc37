"""The engine's look-ups, answered from the database."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property

from django.utils import timezone

from regles import clearing, library, network
from regles.engine import Book, Section, TrainDocument
from regles.engine.paths import Placed
from regles.engine.resolving import codes_in
from regles.engine.train import Notice
from vehicles import numbers, register
from vehicles.markings import Known
from vehicles.reading.faults import InputError

# Each is two parameters of a query, and SQLite takes 32,766.
MOST_CODES = 5000


class StoredSources:
    """Make one for each request or command: it remembers the books that it has looked up."""

    def __init__(self) -> None:
        self._books: dict[datetime.date, dict[str, Book]] = {}

    def today(self) -> datetime.date:
        return timezone.localdate()

    def books(self, date: datetime.date) -> dict[str, Book]:
        if date not in self._books:
            self._books[date] = library.books_in_force(date)
        return self._books[date]

    def book(self, book_id: str, date: datetime.date) -> Book | None:
        return self.books(date).get(book_id)

    def book_ids(self) -> Collection[str]:
        return self.books(self.today()).keys()

    @cached_property
    def _retired_books(self) -> clearing.Retired:
        return clearing.retired()

    def retirement(self, book_id: str, category: str) -> list[Notice]:
        """Nothing, where this book and category clear trains."""
        return self._retired_books.notices(book_id, category)

    def sections(self, codes: Collection[str], date: datetime.date) -> Mapping[str, Section]:
        return network.sections_by_code(codes, date)

    def placed_sections(
        self, codes: Collection[str], date: datetime.date, until: datetime.date
    ) -> Mapping[str, Placed]:
        """With their points, and the lowest limits from `date` to `until`."""
        return network.placed_by_code(codes, date, until)

    def register(self, keys: Collection[str]) -> Mapping[str, Known]:
        return register.known_of(keys)


class BatchSources(StoredSources):
    """Looks up the names of many documents at once. A name that none of them has is still looked up by itself."""

    def __init__(self) -> None:
        super().__init__()
        self._today = super().today()
        self._keys: set[str] = set()
        self._known: Mapping[str, Known] = {}
        self._placed: dict[datetime.date, Mapping[str, Placed]] = {}

    def today(self) -> datetime.date:
        return self._today

    def look_ahead(self, documents: Sequence[TrainDocument]) -> None:
        """It forgets the batch before, so a defect that is recorded meanwhile is seen."""
        self._today = super().today()
        self._keys = {numbers.key(entry.number) for document in documents for entry in document.vehicles}
        try:
            self._known = register.known_of(self._keys)
        except InputError:
            # Stored markings that can't be read refuse only the trains that have them.
            self._keys, self._known = set(), {}
        codes: defaultdict[datetime.date, set[str]] = defaultdict(set)
        for document in documents:
            codes[document.date or self._today] |= codes_in(document.route)
        self._placed = {
            date: network.placed_by_code(named, date) for date, named in codes.items() if 0 < len(named) <= MOST_CODES
        }

    def register(self, keys: Collection[str]) -> Mapping[str, Known]:
        return self._known if self._keys.issuperset(keys) else super().register(keys)

    def placed_sections(
        self, codes: Collection[str], date: datetime.date, until: datetime.date
    ) -> Mapping[str, Placed]:
        placed = self._placed.get(date, {})
        if until == date and all(code in placed for code in codes):
            return placed
        return super().placed_sections(codes, date, until)
