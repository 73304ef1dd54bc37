"""The versions of each rule book, shipped or published, and which one is in force on a day.

The version in force is the last published of those whose date has come. Before any, it is the shipped one.
"""

import datetime
import hashlib
from dataclasses import dataclass
from functools import lru_cache

from django.db import connection

from regles.engine import Book
from regles.models import BookVersion
from regles.rulebooks import shipped_books
from vehicles.i18n import Message
from vehicles.reading import exact_json
from vehicles.reading.faults import refusal
from vehicles.reading.validation import validate

# Every check asks this, and building the query with the ORM would cost several times more than running it.
_DUE = f"SELECT book_id, sha256 FROM {BookVersion._meta.db_table} WHERE in_force_from <= %s ORDER BY version"


def books_in_force(date: datetime.date) -> dict[str, Book]:
    """By id."""
    with connection.cursor() as cursor:
        cursor.execute(_DUE, [connection.ops.adapt_datefield_value(date)])
        latest = dict(cursor.fetchall())
    return shipped_books() | {book_id: _published(sha256) for book_id, sha256 in latest.items()}


def as_content(book: Book) -> str:
    return exact_json.dumps(book.as_data()).decode()


def from_content(content: str) -> Book:
    return validate(Book, exact_json.parse(content))


def fingerprint(content: str) -> str:
    return hashlib.sha256(content.encode()).hexdigest()


@lru_cache(maxsize=128)
def _published(sha256: str) -> Book:
    """Remembered by fingerprint: after a restore, a row's number or a version's may stand for another text."""
    stored = BookVersion.objects.get(sha256=sha256)
    if fingerprint(stored.content) != sha256:
        message = Message("{book} was altered in the database after it was published. Restore it.", book=str(stored))
        raise refusal(message, "rulebook")
    return from_content(stored.content)


@dataclass(frozen=True)
class Edition:
    """A version of a book, and the days on which it applies."""

    book_id: str
    version: int
    stored: BookVersion | None
    """None for a shipped book."""
    replaced_on: datetime.date | None

    @property
    def book(self) -> Book:
        return _published(self.stored.sha256) if self.stored else shipped_books()[self.book_id]

    @property
    def in_force_from(self) -> datetime.date | None:
        return self.stored.in_force_from if self.stored else None

    def applies_on(self, date: datetime.date) -> bool:
        return (self.in_force_from or date) <= date and (self.replaced_on is None or date < self.replaced_on)


def editions(book_id: str | None = None) -> list[Edition]:
    """Of one book or of all: by id, and newest first."""
    rows = BookVersion.objects.defer("content", "test_trains").order_by("-version")
    by_book: dict[str, list[tuple[int, BookVersion | None]]] = {}
    for row in rows if book_id is None else rows.filter(book_id=book_id):
        by_book.setdefault(row.book_id, []).append((row.version, row))
    for book in shipped_books().values():
        if book_id in (None, book.id):
            by_book.setdefault(book.id, []).append((int(book.version), None))
    found = []
    for key, versions in sorted(by_book.items()):
        replaced_on = None
        for version, stored in versions:
            found.append(Edition(key, version, stored, replaced_on))
            if stored:
                replaced_on = min(stored.in_force_from, replaced_on or datetime.date.max)
    return found


def edition(book_id: str, version: int | None) -> Edition | None:
    return next((each for each in editions(book_id) if each.version == version), None)


def edition_on(book_id: str, date: datetime.date) -> Edition | None:
    return next((each for each in editions(book_id) if each.applies_on(date)), None)
