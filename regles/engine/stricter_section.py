"""Two accounts of one section, spelled out and stored: the stricter of each figure counts."""

from typing import Any

from regles.engine.book import Book
from regles.engine.codes import Code
from regles.engine.document import Section
from regles.engine.train import Notice
from vehicles.i18n import Message
from vehicles.line_classes import RANKS, LineClass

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
    if (stored.required_percent or 0) > (given.required_percent or 0):
        changes["required_percent"] = stored.required_percent
    if stored.line_class and (line_class := _weaker_class(given.line_class, stored.line_class)) != given.line_class:
        changes["line_class"] = line_class
    # A temporary limit has a warning of its own.
    if differing := [name for name in changes if name != "temporary_speed_kmh"]:
        message = Message(
            "The stored section {code} is stricter than the one given, and counts for {names}.",
            code=given.code,
            names=differing,
        )
        notices.append(Notice(Code.FIGURES_DIFFER, message))
    return given.model_copy(update=changes) if changes else given


def _weaker_class(one: LineClass | None, other: LineClass) -> LineClass:
    """The last class that both cover."""
    both = (RANKS[one or other], RANKS[other])
    covered = [name for name, ranks in RANKS.items() if all(line.covers(ranks) for line in both)]
    return covered[-1]


def _lower(one: int | None, other: int | None, unstated: int | None) -> int | None:
    if one and other:
        return min(one, other)
    stated = one or other
    return None if stated and unstated and unstated < stated else stated


def _if_unstated(name: str, book: Book | None, category: str | None) -> int | None:
    """The book's figure, for a section that gives none."""
    if book is None or category is None or category not in book.categories:
        return None
    method = book.method(category)
    figures = {"stopping_distance_m": method.usual_stopping_distance, "max_length_m": method.usual_line_length}
    return figure.value if (figure := figures.get(name)) else None
