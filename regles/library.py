"""The versions of each rule book, shipped or published, and which one is in force on a day.

The version in force is the last published of those whose date has come. Before any, it is the shipped one.

A number names one text on a site. So a version that ships after the operator has used its number is no edition there.
"""

import datetime
import hashlib
from dataclasses import dataclass
from functools import lru_cache

from django.db import connection

from regles.engine import Book
from regles.models import BookVersion
from regles.rulebooks import shipped_books, shipped_versions
from vehicles.i18n import Message
from vehicles.reading import exact_json
from vehicles.reading.faults import refusal
from vehicles.reading.validation import validate

# Every check asks this, and building the query with the ORM would cost several times more than running it.
_PUBLISHED = f"SELECT book_id, version, sha256, in_force_from <= %s FROM {BookVersion._meta.db_table} ORDER BY version"


def books_in_force(date: datetime.date) -> dict[str, Book]:
    """By id."""
    with connection.cursor() as cursor:
        cursor.execute(_PUBLISHED, [connection.ops.adapt_datefield_value(date)])
        rows = cursor.fetchall()
    latest = {book_id: sha256 for book_id, _, sha256, is_due in rows if is_due}
    books = shipped_books() | {book_id: _published(sha256) for book_id, sha256 in latest.items()}
    for book_id, version, _, _ in reversed(rows):
        if book_id not in latest and (before := _shipped_before(book_id, version)):
            books[book_id] = shipped_versions()[book_id][before[0]]
    return books


def _shipped_before(book_id: str, first_published: int | None) -> list[int]:
    """The numbers of a book's shipped editions, newest first."""
    numbers = reversed(shipped_versions().get(book_id, {}))
    return [number for number in numbers if first_published is None or number < first_published]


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
    is_earlier: bool = False
    """A shipped version that a later shipped one replaces, on every day."""

    @property
    def book(self) -> Book:
        return _published(self.stored.sha256) if self.stored else shipped_versions()[self.book_id][self.version]

    @property
    def in_force_from(self) -> datetime.date | None:
        return self.stored.in_force_from if self.stored else None

    def applies_on(self, date: datetime.date) -> bool:
        if self.is_earlier:
            return False
        return (self.in_force_from or date) <= date and (self.replaced_on is None or date < self.replaced_on)


def editions(book_id: str | None = None) -> list[Edition]:
    """Of one book or of all: by id, and newest first."""
    rows = BookVersion.objects.defer("content", "test_trains").order_by("-version")
    by_book: dict[str, list[BookVersion]] = {key: [] for key in shipped_books() if book_id in (None, key)}
    for row in rows if book_id is None else rows.filter(book_id=book_id):
        by_book.setdefault(row.book_id, []).append(row)
    found = []
    for key, published in sorted(by_book.items()):
        replaced_on = None
        for stored in published:
            found.append(Edition(key, stored.version, stored, replaced_on))
            replaced_on = min(stored.in_force_from, replaced_on or datetime.date.max)
        shipped = _shipped_before(key, published[-1].version if published else None)
        found += [Edition(key, number, None, replaced_on) for number in shipped[:1]]
        found += [Edition(key, number, None, None, is_earlier=True) for number in shipped[1:]]
    return found


def edition(book_id: str, version: int | None) -> Edition | None:
    return next((each for each in editions(book_id) if each.version == version), None)


def edition_on(book_id: str, date: datetime.date) -> Edition | None:
    return next((each for each in editions(book_id) if each.applies_on(date)), None)
