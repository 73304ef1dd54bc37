"""The book or the category that a new one is set against."""

from collections.abc import Iterable, Iterator

from regles.engine import Book
from vehicles.reading.fields import Strict

# Names and sources, which judge no train.
_WORDS = {"id", "version", "status", "validated_by", "title", "about", "sources", "name", "basis", "source", "at"}
_FOR_THE_PAPER = {"country", "etcs", "kvb"}


def figures(part: Strict) -> frozenset[tuple[str, object]]:
    """Every value that can bear on a verdict, with its path. Two parts with the same figures judge alike."""
    return frozenset(_figures(part.as_data(), ""))


def _figures(data: object, path: str) -> Iterator[tuple[str, object]]:
    if isinstance(data, dict):
        # A rule with no figure counts by being there.
        yield path, None
        for key, item in data.items():
            if key not in _WORDS | _FOR_THE_PAPER or path.endswith(".categories"):
                yield from _figures(item, f"{path}.{key}")
    elif isinstance(data, list):
        for index, item in enumerate(data):
            yield from _figures(item, f"{path}[{index}]")
    else:
        yield path, data


def nearest_book(book: Book, others: Iterable[Book]) -> Book:
    """The one whose figures differ least. Tables are left out: their cells would outnumber all the rest."""

    def rules(of: Book) -> set[tuple[str, object]]:
        return {(path, value) for path, value in figures(of) if not path.startswith(".tables")}

    own = rules(book)
    return min(others, key=lambda other: (len(own ^ rules(other)), other.id))


def nearest_category(name: str, book: Book, reference: Book) -> str:
    """Itself, or else the nearest in speed, judged the same way if there is one. Their figures settle a tie."""
    if name in reference.categories:
        return name
    category = book.categories[name]
    own = figures(category)

    def distance(other: str) -> tuple[bool, int, int]:
        each = reference.categories[other]
        return type(each) is not type(category), abs(each.speed.value - category.speed.value), len(own ^ figures(each))

    return min(reference.categories, key=distance)
