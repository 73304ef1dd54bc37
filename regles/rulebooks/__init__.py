"""The rule books that ship, and the reading of a book from TOML. Nothing in a book is ever executed."""

import datetime
import tomllib
from collections.abc import Collection, Mapping
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Any

from regles.engine import Book, Section
from regles.engine.braking.formulas import Formulas
from vehicles.i18n import Message
from vehicles.markings import Registered
from vehicles.reading.exact_json import exact_number
from vehicles.reading.faults import Fault, TooLargeError, refusal
from vehicles.reading.text import decode
from vehicles.reading.validation import validate

MOST_BYTES = 2 * 1024 * 1024
# By shipped version, the categories in which it gives a train the speeds of the version before, or else refuses it.
_SAME_SPEEDS_AS_BEFORE = {
    ("rfn", "2"): ("ME120", "ME100", "MA100", "MA90", "MA80"),
    ("sncf-1947", "2"): ("marchandises",),
}


def parse_toml(source: bytes) -> dict[str, Any]:
    if len(source) > MOST_BYTES:
        raise TooLargeError([Fault("", Message("A rule book is at most {size} MB.", size=MOST_BYTES // 2**20))])
    text = decode(source)
    try:
        return tomllib.loads(text, parse_float=exact_number)
    except (ValueError, RecursionError) as error:
        raise refusal(Message("This is not valid TOML: {cause}", cause=str(error)[:200])) from None


def read_book(source: bytes) -> Book:
    return validate(Book, parse_toml(source))


@cache
def shipped_books() -> dict[str, Book]:
    """The latest version of each, by id."""
    return {book.id: book for book in _books_in(files(__name__))}


@cache
def shipped_versions() -> dict[str, dict[int, Book]]:
    """Every version that was ever shipped, by id and then by number, oldest first."""
    books = [*_books_in(files(__name__) / "earlier"), *shipped_books().values()]
    books.sort(key=lambda book: int(book.version))
    return {key: {int(book.version): book for book in books if book.id == key} for key in shipped_books()}


def shipped_formulas() -> Formulas:
    """The formulas of 1910, with the exact figures of the shipped 1947 book."""
    return next(method.formulas for method in shipped_books()["sncf-1947"].methods if method.formulas)


def earlier_version_alike(book: Book, category: str) -> Book | None:
    """The version before this shipped one, where a train of this category that both clear has the same speeds."""
    if book is shipped_books().get(book.id) and category in _SAME_SPEEDS_AS_BEFORE.get((book.id, book.version), ()):
        return shipped_versions()[book.id][int(book.version) - 1]
    return None


def _books_in(folder: Traversable) -> list[Book]:
    return [read_book(path.read_bytes()) for path in sorted(folder.iterdir(), key=str) if path.name.endswith(".toml")]


class ShippedSources:
    """The shipped books and nothing else: enough for a train whose sections and markings are spelled out."""

    def today(self) -> datetime.date:
        return datetime.date.today()  # noqa: DTZ011 (with no site, the day is the machine's)

    def book(self, book_id: str, date: datetime.date) -> Book | None:
        return shipped_books().get(book_id)

    def book_ids(self) -> Collection[str]:
        return shipped_books().keys()

    def sections(self, codes: Collection[str], date: datetime.date) -> Mapping[str, Section]:
        return {}

    def register(self, keys: Collection[str]) -> Mapping[str, Registered]:
        return {}
