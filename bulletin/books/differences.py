"""What differs between two books, and which changed figures still cite what they were copied with."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from itertools import islice

from bulletin.books.citing import CITATION_KEYS, OWN_RULE, citation_of
from bulletin.books.gains import with_gains
from bulletin.books.grids import Placed, Value, tables_of
from bulletin.books.outline import Entry, Worded, cited_in, leaves, trail
from regles.engine import Book
from regles.engine.figures import Citation
from vehicles.i18n import Message
from vehicles.reading.faults import Fault

MOST_CELLS_LISTED = 40


@dataclass(frozen=True)
class Difference:
    """Before or after is None where that book has no such thing."""

    key: str
    place: Message
    before: Message | None
    after: Message | None
    cited_before: Message | None = None
    cited_after: Message | None = None

    @property
    def summary(self) -> Message:
        before, after = self.before, self.after
        if before and after and before.content == after.content and self.cited_after:
            before, after = self.cited_before, self.cited_after
        return Message("{place}: {before} → {after}", place=self.place, before=before or "—", after=after or "—")


def differences(old: Book, new: Book) -> list[Difference]:
    return [*_in_rules(old, new), *_in_tables(old, new)]


def stale_citations(origin: Book, book: Book) -> list[Fault]:
    """The editor gives a changed figure a new source. A file or a program may not have."""
    was = {key: entry.value for key, (_, entry) in leaves(origin).items() if entry.is_cited}
    # A rule that is taken from the shipped book rightly cites what that one does.
    was = {key: entry.value for key, (_, entry) in leaves(with_gains(origin)).items() if entry.is_cited} | was
    now = [(place, entry.value, was.get(key)) for key, (place, entry) in leaves(book).items() if entry.is_cited]
    tables = {placed.use: placed.table for placed in tables_of(origin)}
    now += [(placed.title, placed.table, tables[placed.use]) for placed in tables_of(book) if placed.use in tables]
    inherited = {citation_of(cited) for cited in was.values()}
    return [
        Fault(place, Message("This is new or changed, but still cites {source}.", source=cited_in(book, cited)))
        for place, cited, before in now
        if citation_of(cited) in ({citation_of(before)} if before else inherited) - {OWN_RULE}
        and (before is None or _substance(before) != _substance(cited))
    ]


def _substance(cited: Citation) -> object:
    return cited.model_dump(exclude={*CITATION_KEYS, "name"})


def _in_rules(old: Book, new: Book) -> Iterator[Difference]:
    was, now = leaves(old), leaves(new)
    for key, (place, _) in (now | was).items():
        before, after = (side[key][1] if key in side else None for side in (was, now))
        if before is None or after is None or before.value != after.value:
            texts = [_text(entry, other) for entry, other in ((before, after), (after, before))]
            cited = [
                cited_in(book, entry.value) if entry and entry.is_cited else None
                for book, entry in ((old, before), (new, after))
            ]
            yield Difference(key, place, *texts, *cited)


def _text(entry: Entry | None, other: Entry | None) -> Message | None:
    if entry and other and entry.kind == "wording" and entry.value.fr != entry.value.en:
        # A change in one language must show to a reader of the other.
        changed = [
            language for language in ("fr", "en") if entry.value.render(language) != other.value.render(language)
        ]
        return Message("{value}", value=entry.value.render(changed[0])) if len(changed) == 1 else Worded(entry.value)
    return entry.text if entry else None


def _in_tables(old: Book, new: Book) -> Iterator[Difference]:
    was = {placed.use: placed for placed in tables_of(old)}
    now = {placed.use: placed for placed in tables_of(new)}
    for use, placed in (was | now).items():
        before, after = was.get(use), now.get(use)
        if before and after and before.table == after.table:
            continue
        key = f"tables.{placed.kind}"
        texts = [Message("{value}", value=[each.table.name, each.serves]) if each else None for each in (before, after)]
        cited = [cited_in(book, each.table) if each else None for book, each in ((old, before), (new, after))]
        yield Difference(key, placed.title, *texts, *cited)
        if before and after:
            changed = _in_cells(key, before, after)
            yield from islice(changed, MOST_CELLS_LISTED)
            if more := sum(1 for _ in changed):
                yield Difference(key, placed.title, None, Message("{count} more cells differ", count=more))


def _in_cells(key: str, before: Placed, after: Placed) -> Iterator[Difference]:
    was, now = _cells(before), _cells(after)
    for cell, (row, column, _) in (was | now).items():
        values = [side[cell][2] if cell in side else None for side in (was, now)]
        if values[0] != values[1]:
            old, new = (None if value is None else Message("{value}", value=value) for value in values)
            yield Difference(key, trail(after.title, row, column), old, new)


def _cells(placed: Placed) -> dict[tuple[Value, Hashable], tuple[Message, Message, Value]]:
    grid = placed.grid()
    head, *columns = grid.columns
    found = {}
    for first, *values in grid.rows:
        row = Message("{value} {unit}", value=head, unit=Message("no limit") if first is None else first)
        for column, value in zip(columns, values, strict=True):
            found[first, column.content] = (row, column, value)
    return found
