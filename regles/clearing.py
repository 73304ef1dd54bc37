"""Which books and categories clear trains: all of them, but for those that the operator has retired."""

from dataclasses import dataclass

from django.db import connection

from regles.engine.codes import Code
from regles.engine.train import Notice
from regles.models import Retirement
from vehicles.i18n import Message

WHOLE_BOOK = ""

# Every check asks this, and building the query with the ORM would cost several times more than running it.
_RETIRED = f"SELECT book_id, category FROM {Retirement._meta.db_table}"


@dataclass(frozen=True)
class Retired:
    """What was retired at one moment."""

    pairs: frozenset[tuple[str, str]] = frozenset()
    """A book's id, with a category or `WHOLE_BOOK`."""

    def has_book(self, book_id: str) -> bool:
        return (book_id, WHOLE_BOOK) in self.pairs

    def categories(self, book_id: str) -> set[str]:
        """Those retired one by one, which stay so when their book is brought back."""
        return {category for book, category in self.pairs if book == book_id and category != WHOLE_BOOK}

    def clears(self, book_id: str, category: str) -> bool:
        return not self.has_book(book_id) and (book_id, category) not in self.pairs

    def notices(self, book_id: str, category: str) -> list[Notice]:
        if self.clears(book_id, category):
            return []
        if self.has_book(book_id):
            message = Message(
                "The operator has retired the rule book {book}. "
                "Choose another book, or ask the rules manager to bring this one back.",
                book=book_id,
            )
        else:
            message = Message(
                "The operator has retired the category {category} of {book}. "
                "Choose another category, or ask the rules manager to bring this one back.",
                category=category,
                book=book_id,
            )
        return [Notice(Code.BOOK_RETIRED, message)]


def retired() -> Retired:
    with connection.cursor() as cursor:
        cursor.execute(_RETIRED)
        return Retired(frozenset(cursor.fetchall()))
