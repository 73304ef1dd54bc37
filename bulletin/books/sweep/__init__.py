"""What a draft lets through that the book before it didn't, found by judging generated trains under both. No Django."""

from bulletin.books.sweep.comparing import eased_trains
from bulletin.books.sweep.likeness import nearest_book, nearest_category

__all__ = ["eased_trains", "nearest_book", "nearest_category"]
