"""Where a route's borders are: those that the train states, and those that the networks on its way call for."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from regles.engine.book import Book
from regles.engine.document import MOST_BORDERS, BorderEntry, Section
from regles.engine.paths import NetworkBooks, Path
from vehicles.i18n import Message, in_sequence
from vehicles.reading.faults import Fault, InputError, refusal

FindBook = Callable[[str], Book | None]


class Origin(NamedTuple):
    """The book and the category under which a train sets out."""

    rulebook: str
    category: str


def borders_on(
    path: Path, origin: Origin, stated: Sequence[BorderEntry], find_book: FindBook | None
) -> list[BorderEntry]:
    """Every border in order, or an `InputError`. A train keeps its book for as long as the networks take it.

    With `find_book`, a border is added where they stop taking it. Without, the train must state every one.
    """
    if faults := list(_misplaced(stated, len(path.sections))):
        raise InputError(faults)
    if not path.networks:
        return list(stated)

    by_rank = {entry.before: entry for entry in stated}
    borders, rulebook = [], origin.rulebook
    for rank, (section, network) in enumerate(zip(path.sections, path.networks, strict=True), start=1):
        if entry := by_rank.get(rank):
            borders.append(entry)
            rulebook = entry.rulebook
        if network is None or rulebook in network.books:
            continue
        off_network = _off_its_network(rulebook, section, network)
        if entry or rank == 1:
            raise refusal(off_network, f"borders[{stated.index(entry)}].rulebook" if entry else "rulebook")
        if find_book is None:
            advice = Message("Add a border before section {rank}.", rank=rank)
            raise refusal(in_sequence(off_network, advice), f"route[{rank - 1}]")
        rulebook, category = _on_entering(network, section, origin, find_book)
        borders.append(BorderEntry(before=rank, rulebook=rulebook, category=category))
    if len(borders) > MOST_BORDERS:
        raise refusal(Message("A train crosses at most {most} borders.", most=MOST_BORDERS), "borders")
    return borders


def _misplaced(stated: Sequence[BorderEntry], section_count: int) -> Iterator[Fault]:
    last = 1
    for index, entry in enumerate(stated):
        place = f"borders[{index}].before"
        if entry.before > section_count:
            message = Message(
                "The route has no section {rank}: it has {count}.", rank=entry.before, count=section_count
            )
            yield Fault(place, message)
        elif entry.before <= last:
            yield Fault(place, Message("Expected more than {lower}, found {value}.", lower=last, value=entry.before))
        last = entry.before


def _on_entering(network: NetworkBooks, section: Section, origin: Origin, find_book: FindBook) -> Origin:
    """As the train set out, if that book is taken here; else as the network says; else its one book's one category."""
    if origin.rulebook in network.books:
        return origin
    if network.entry_rulebook:
        return Origin(network.entry_rulebook, network.entry_category)
    names = {"network": network.name, "section": section.name}
    books = [book for book_id in network.books if (book := find_book(book_id))]
    choices = [Origin(book.id, category) for book in books for category in book.categories]
    if len(choices) == 1:
        return choices[0]
    if choices:
        message = Message(
            "The train enters the network {network} before {section}. Under which book and category? It takes {books}.",
            books=[book.id for book in books],
            **names,
        )
    else:
        message = Message(
            "The train enters the network {network} before {section}, and none of its rule books is in force.", **names
        )
    raise refusal(message, "borders")


def _off_its_network(rulebook: str, section: Section, network: NetworkBooks) -> Message:
    return Message(
        "The rule book {book} may not judge on {section}: its network, {network}, takes only {books}.",
        book=rulebook,
        section=section.name,
        network=network.name,
        books=network.books,
    )
