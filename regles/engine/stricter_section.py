"""Two accounts of one section, spelled out and stored: the stricter of each figure counts."""

from typing import Any

from regles.engine.book import Book
from regles.engine.document import Section
from regles.engine.train import Notice
from vehicles.i18n import Message

_STRICTER: dict[str, Any] = {
    "forfaitaire": min,
    "down_permille": max,
    "up_permille": max,
    "speed_kmh": min,
    "locomotive_surplus": min,
    "mountain": max,
}


def stricter(
    given: Section, stored: Section, book: Book | None, category: str | None, notices: list[Notice]
) -> Section:
    """`given` itself, where it is as strict."""
    changes: dict[str, Any] = {}
    for name, choose in _STRICTER.items():
        own, other = getattr(given, name), getattr(stored, name)
        if own != other and choose(own, other) == other:
            changes[name] = other
    for name in ("stopping_distance_m", "max_length_m", "temporary_speed_kmh"):
        own, other = getattr(given, name), getattr(stored, name)
        if own != other and _lower(own, other, _if_unstated(name, book, category)) == other:
            changes[name] = other
    # A temporary limit has a warning of its own.
    if differing := [name for name in changes if name != "temporary_speed_kmh"]:
        message = Message(
            "The stored section {code} is stricter than the one given, and counts for {names}.",
            code=given.code,
            names=differing,
        )
        notices.append(Notice("figures-differ", message))
    return given.model_copy(update=changes) if changes else given


def _lower(one: int | None, other: int | None, unstated: int | None) -> int | None:
    if one and other:
        return min(one, other)
    stated = one or other
    return None if stated and unstated and unstated < stated else stated


def _if_unstated(name: str, book: Book | None, category: str | None) -> int | None:
    """The book's figure, for a section that gives none."""
    figures: dict[str, Any] = {}
    if book and book.indices and category in book.indices.categories:
        figures = {"stopping_distance_m": book.indices.stopping_distance, "max_length_m": book.indices.line_length}
    elif book and book.goods and category in book.goods.categories:
        figures = {"stopping_distance_m": book.goods.stopping_distance}
    return figure.value if (figure := figures.get(name)) else None
