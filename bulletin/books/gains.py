"""What the shipped books have gained since their earlier versions, and a book that came from those still lacks."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, reduce
from typing import Any

from regles.engine import Book
from regles.engine.book import citations
from regles.engine.figures import Citation
from regles.rulebooks import shipped_books, shipped_versions
from vehicles.reading.fields import Strict
from vehicles.reading.validation import validate

# On offer to a book of the same method, whether or not an earlier version lacked them.
_FOR_ANY_BOOK = ("line_classes", "dangerous_goods", "etcs")


@dataclass(frozen=True)
class Gain:
    """A rule that is new, or now rests on another source."""

    shipped: Book
    steps: tuple[str, ...]
    was: Strict | None
    now: Strict


def gains_lacking(book: Book) -> list[Gain]:
    """A copy may have any code, so its kin is told by how it judges. What the operator has set itself is left alone."""
    found: dict[tuple[str, ...], Gain] = {}
    for gain in _all_gains():
        is_kin = any(getattr(gain.shipped, method.key) for method in book.methods)
        holder: object = book
        for step in gain.steps[:-1]:
            holder = getattr(holder, step, None)
        if is_kin and holder and getattr(holder, gain.steps[-1]) == gain.was:
            found.setdefault(gain.steps, gain)
    return [gain for gain in found.values() if _fits(book, gain)]


def _fits(book: Book, gain: Gain) -> bool:
    """A rule may need a part that this book has dropped, as arrêt by axles needs the goods trains' formula."""
    gained = _replaced(book, gain.steps, gain.now)
    return not [fault for method in gained.methods for fault in method.faults()]


def _replaced(part: Any, steps: tuple[str, ...], value: Strict) -> Any:
    first, below = steps[0], steps[1:]
    return part.model_copy(update={first: _replaced(getattr(part, first), below, value) if below else value})


def with_gains(book: Book) -> Book:
    data = book.as_data()
    for gain in gains_lacking(book):
        holder: dict[str, Any] = reduce(dict.__getitem__, gain.steps[:-1], data)
        holder[gain.steps[-1]] = gain.now.as_data()
        for _, citation in citations(gain.now):
            data["sources"].setdefault(citation.source, gain.shipped.sources[citation.source].as_data())
    return validate(Book, data)


def is_earlier_shipped(book: Book) -> bool:
    return book != shipped_books().get(book.id) and book in shipped_versions().get(book.id, {}).values()


@cache
def _all_gains() -> list[Gain]:
    return [
        gain
        for latest in shipped_books().values()
        for earlier in (*shipped_versions()[latest.id].values(), latest.model_copy(update=dict.fromkeys(_FOR_ANY_BOOK)))
        for gain in _between(latest, (), earlier, latest)
    ]


def _between(shipped: Book, steps: tuple[str, ...], was: Any, now: Any) -> Iterator[Gain]:
    if was == now or not isinstance(now, Strict):
        return
    if was is not None and not isinstance(now, Citation):
        for name in type(now).model_fields:
            yield from _between(shipped, (*steps, name), getattr(was, name), getattr(now, name))
    else:
        yield Gain(shipped, steps, was, now)
