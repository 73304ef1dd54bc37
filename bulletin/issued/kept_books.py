"""The books that bulletins were issued under, read back."""

import datetime
from functools import lru_cache

from django.utils import timezone

from bulletin.issued.models import KeptBook
from regles.engine import Book
from regles.library import from_content
from regles.models import BookVersion


@lru_cache(maxsize=32)
def kept_book(sha256: str) -> Book:
    return from_content(KeptBook.objects.get(sha256=sha256).content)


def was_in_force(book: Book, at: datetime.datetime) -> bool:
    """A train that leaves early was judged for a later day; one that leaves late may have been overtaken."""
    published = BookVersion.objects.filter(book_id=book.id)
    due = published.filter(published_at__lte=at, in_force_from__lte=timezone.localdate(at))
    if latest := due.order_by("-version").values_list("version", flat=True).first():
        return latest == int(book.version)
    return not published.filter(version=int(book.version)).exists()
