"""Which rule book is in force on a day."""

import datetime

from regles.engine import Book
from regles.rulebooks import shipped_books


def books_in_force(date: datetime.date) -> dict[str, Book]:
    """By id."""
    return dict(shipped_books())
