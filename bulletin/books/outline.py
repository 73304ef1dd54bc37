"""A book as a tree of titled entries, taken from the model.

The readable page, the editor and the differences all walk this tree, so a figure added to the model appears in each.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import reduce
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from bulletin.books.grids import tables_of
from regles.engine import Book
from regles.engine.book import SWITCHED_PARTS
from regles.engine.brake_tests import TEST_KINDS
from regles.engine.figures import BASES, Citation, Stricter, Wording
from regles.engine.figures import Worded as Worded
from vehicles.i18n import Message, render
from vehicles.reading.exact_json import child_path
from vehicles.reading.faults import Fault

Steps = tuple[str | int, ...]
Kind = Literal["figure", "rule", "wording", "plain", "choices", "group", "list", "named"]

# What is kept by publishing, or on pages of its own.
_SET_APART = ("format", "id", "version", "status", "validated_by", "tables")
_WORDS: dict[object, Message] = {
    True: Message("yes"),
    False: Message("no"),
    **dict(TEST_KINDS.items()),
    "none": Message("no test"),
}
_UNITS: dict[str, Message | str] = {
    "vehicles": Message("vehicles"),
    "axles": Message("axles"),
    **dict.fromkeys(("test", "names", "digit"), ""),
}


class _Series(Message):
    """Commas would be lost among decimal marks and thousands."""

    def __init__(self, values: list[object]) -> None:
        super().__init__("{value}", value=values)
        self.values = values

    def render(self, language: str) -> str:
        return " · ".join(render(value, language) for value in self.values)


@dataclass
class Entry:
    steps: Steps
    title: Message | str
    type: Any
    value: Any
    """None where the book leaves out an optional entry."""
    optional: bool
    kind: Kind
    children: list["Entry"] = field(default_factory=list)
    stricter: Stricter | None = None

    @property
    def key(self) -> str:
        """As a fault names it: `indices.categories.MA100.percents[0].percent`."""
        return reduce(child_path, self.steps, "")

    @property
    def is_cited(self) -> bool:
        return self.kind in ("figure", "rule")

    @property
    def unit(self) -> str:
        """As a figure stores it. Only a coefficient names its own."""
        return str(self.value.unit if self.value else next(iter(options(field_type(self.type, "unit"))), "1"))

    @property
    def shown_unit(self) -> Message | str:
        return _UNITS.get(self.unit, self.unit)

    @property
    def text(self) -> Message:
        """The value on one line, with its unit."""
        if self.kind == "wording":
            return Worded(self.value)
        if self.kind == "rule":
            return Message("applies")
        value = word(self.value.value if self.kind == "figure" else self.value)
        if self.kind == "figure" and isinstance(value, list):
            value = _Series(value)
        if self.kind == "figure" and self.shown_unit:
            return Message("{value} {unit}", value=value, unit=self.shown_unit)
        return Message("{value}", value=value)

    @property
    def is_heading(self) -> bool:
        return self.kind in ("group", "list", "named")

    def walk(self, titles: tuple[Message | str, ...] = ()) -> Iterator[tuple[tuple[Message | str, ...], "Entry"]]:
        """What the book holds under this entry, each with the titles above it."""
        for child in self.children:
            if child.value is not None:
                yield titles, child
                # The items of a list repeat its title.
                yield from child.walk(titles if child.kind == "list" else (*titles, child.title))

    def blank_item(self) -> "Entry":
        """What would be the next item of a list."""
        return _item(self, len(self.children), None)


def word(value: object) -> object:
    return _WORDS.get(value, value) if isinstance(value, (str, bool)) else value


def options(annotation: Any) -> tuple[Any, ...]:
    return get_args(annotation) if get_origin(annotation) is Literal else ()


def field_type(model: type[BaseModel], name: str) -> Any:
    return _bare(model.model_fields[name].annotation)


def parts(book: Book) -> list[Entry]:
    """The book in pieces that each fit a page: its name, each group of rules, each category, and its sources."""
    whole = _entry((), Message("Name and scope"), Book, book, optional=False)
    groups = [child for child in whole.children if child.kind in ("group", "named")]
    whole.children = [child for child in whole.children if child.kind not in ("group", "named")]
    found = [whole]
    for group in sorted(groups, key=lambda each: each.kind == "named"):
        # A book that hasn't switched one of these parts on still has the page on which to do so.
        if group.value is not None or group.key in SWITCHED_PARTS:
            categories = [each for child in group.children if child.kind == "named" for each in child.children]
            group.children = [child for child in group.children if child.kind != "named"]
            found += [*categories, group]
    return found


def leaves(book: Book) -> dict[str, tuple[Message, Entry]]:
    """Every value of a book but its tables, by key, with its place in words."""
    return {
        entry.key: (trail(part.title, *titles, entry.title), entry)
        for part in parts(book)
        for titles, entry in part.walk()
        if not entry.is_heading
    }


def in_words(book: Book, fault: Fault) -> Fault:
    """A fault whose path is put as the pages put it, where the book has that place."""
    path = str(fault.path)
    places = {part.key: trail(part.title) for part in parts(book) if part.key}
    places |= {placed.path: placed.title for placed in tables_of(book)}
    for part in parts(book):
        places |= {entry.key: trail(part.title, *titles, entry.title) for titles, entry in part.walk()}
    known = [key for key in places if path == key or path.startswith((f"{key}.", f"{key}["))]
    return Fault(places[max(known, key=len)], fault.message) if known else fault


def trail(first: object, *others: object) -> Message:
    place = Message("{value}", value=first)
    for title in others:
        place = Message("{whole} › {part}", whole=place, part=title)
    return place


def source_of(book: Book, citation: Citation) -> Message:
    """The source and the place in it, without the basis."""
    source = Worded(book.sources[citation.source])
    return Message("{value}", value=[source, citation.at]) if citation.at else source


def cited_in(book: Book, citation: Citation) -> Message:
    return Message("{source} ({basis})", source=source_of(book, citation), basis=BASES[citation.basis])


def _bare(annotation: Any) -> Any:
    """A type without its constraints and its `| None`."""
    if get_origin(annotation) is Annotated:
        return _bare(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return _bare(next(each for each in get_args(annotation) if each is not NoneType))
    return annotation


def _kind(annotation: Any) -> Kind:
    if get_origin(annotation) is dict:
        return "named"
    if get_origin(annotation) is list:
        return "choices" if options(_bare(get_args(annotation)[0])) else "list"
    if not (isinstance(annotation, type) and issubclass(annotation, BaseModel)):
        return "plain"
    if issubclass(annotation, Citation):
        return "figure" if "value" in annotation.model_fields else "rule"
    return "wording" if annotation is Wording else "group"


def _item(parent: Entry, index: int, value: object) -> Entry:
    title = Message("{title} ({rank})", title=parent.title, rank=index + 1)
    return _entry((*parent.steps, index), title, get_args(parent.type)[0], value, optional=True)


def _item_title(name: str, rank: int, item: object) -> Message | str:
    """A category is known by its code, but the key of a source means nothing to a reader."""
    return Message("{title} ({rank})", title=Message("Source"), rank=rank) if isinstance(item, Wording) else name


def _entry(
    steps: Steps, title: Message | str, annotation: Any, value: Any, optional: bool, stricter: Stricter | None = None
) -> Entry:
    model = _bare(annotation)
    entry = Entry(steps, title, model, value, optional, _kind(model), stricter=stricter)
    if entry.kind == "group":
        entry.children = [
            _entry(
                (*steps, name),
                Message(about.title) if about.title else name,
                about.annotation,
                getattr(value, name, None),
                optional=not about.is_required(),
                stricter=next((each for each in about.metadata if isinstance(each, Stricter)), None),
            )
            for name, about in model.model_fields.items()
            if steps or name not in _SET_APART
        ]
    elif entry.kind == "list":
        entry.children = [_item(entry, index, item) for index, item in enumerate(value or ())]
    elif entry.kind == "named":
        entry.children = [
            _entry((*steps, name), _item_title(name, rank, item), get_args(model)[1], item, optional=True)
            for rank, (name, item) in enumerate((value or {}).items(), start=1)
        ]
    return entry
