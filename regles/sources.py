"""The engine's look-ups, answered from the database."""

import datetime
from collections.abc import Collection, Mapping
from functools import cached_property

from django.utils import timezone

from regles import clearing, library, network
from regles.engine import Book, Section
from regles.engine.paths import Placed
from regles.engine.train import Notice
from vehicles import register
from vehicles.markings import Known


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
