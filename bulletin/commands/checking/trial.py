"""Tables that are tried on trains before they are published."""

from collections.abc import Callable

from bulletin.books.trial import remarks, with_tables
from regles.engine import Book
from regles.rulebooks import shipped_books


class TablesOnTrial:
    def __init__(self, stop: bytes | None, derive: bytes | None, say: Callable[[object], None]) -> None:
        """A bad table is refused here, and an odd cell told of, once and not for each train."""
        self._tables = stop, derive
        self._books: dict[tuple[str, str], Book] = {}
        any_book = next(iter(shipped_books().values()))
        for remark in remarks(with_tables(any_book, stop, derive)):
            say(remark)

    def put_in(self, book: Book) -> Book:
        key = book.id, book.version
        if key not in self._books:
            self._books[key] = with_tables(book, *self._tables)
        return self._books[key]
