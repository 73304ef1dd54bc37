"""The books that bulletins were issued under, read back."""

from functools import lru_cache

from bulletin.issued.models import KeptBook
from regles.engine import Book
from regles.library import from_content


@lru_cache(maxsize=32)
def kept_book(sha256: str) -> Book:
    return from_content(KeptBook.objects.get(sha256=sha256).content)
