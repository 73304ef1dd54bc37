"""Networks: which books may judge on their sections, and what those books need to know of a section."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.db import transaction
from django.utils import timezone

from bulletin.accounts.models import User
from bulletin.journal.upserts import Changes, Table, upsert
from bulletin.lines.records import NetworkRecord
from regles import library
from regles.engine import Book, Section
from regles.engine.methods.interface import Method
from regles.models import RailNetwork
from vehicles.i18n import Message
from vehicles.reading.faults import Fault, InputError, quote

NETWORKS = Table(RailNetwork, "code", "network", lambda row: Message("the network {code}", code=row["code"]))


def known_books() -> dict[str, Book]:
    """By id: the version in force, or the first to come for a book that isn't in force yet."""
    editions = [each for each in library.editions() if each.stored and each.stored.in_force_from > timezone.localdate()]
    return {each.book_id: each.book for each in editions} | library.books_in_force(timezone.localdate())


@transaction.atomic
def save_network(user: User | None, network: NetworkRecord) -> Changes:
    """Create or replace by code."""
    if faults := list(_unknown_names(network, known_books())):
        raise InputError(faults)
    entering = network.entering
    row = {
        "code": network.code,
        "name": network.name,
        "books": list(dict.fromkeys(network.books)),
        "entry_rulebook": entering.rulebook if entering else "",
        "entry_category": entering.category if entering else "",
    }
    return upsert(user, NETWORKS, [row])


def _unknown_names(network: NetworkRecord, books: dict[str, Book]) -> Iterator[Fault]:
    for index, book_id in enumerate(network.books):
        if book_id not in books:
            message = Message(
                "There is no rule book {value}. The books are {known}.", value=quote(book_id), known=[*books]
            )
            yield Fault(f"books[{index}]", message)
    if (entering := network.entering) is None:
        return
    if entering.rulebook not in network.books:
        message = Message(
            "{value} is not among the books that may judge on this network.", value=quote(entering.rulebook)
        )
        yield Fault("entering.rulebook", message)
    elif entering.rulebook in books and entering.category not in books[entering.rulebook].categories:
        message = Message("{book} has no category {name}.", book=entering.rulebook, name=quote(entering.category))
        yield Fault("entering.category", message)


def networks_by_tables() -> set[str]:
    """The codes of those on which “forfaitaire” means nothing, since none of their books reads it."""
    networks = list(RailNetwork.objects.values_list("code", "books"))
    books = known_books().values() if networks else ()
    reading = {book.id for book in books if any("forfaitaire" in method.section_fields for method in book.methods)}
    return {code for code, book_ids in networks if reading.isdisjoint(book_ids)}


@dataclass(frozen=True)
class SectionNeeds:
    """What the books of a network read of a section. A section with no network may be judged by any book."""

    methods: list[Method]
    has_network: bool

    @classmethod
    def on(cls, network_code: str | None) -> "SectionNeeds":
        network = RailNetwork.objects.filter(code=network_code).first() if (network_code or "").isprintable() else None
        books = [book for book in known_books().values() if network is None or book.id in network.books]
        return cls([method for book in books for method in book.methods], network is not None)

    @property
    def fields(self) -> set[str]:
        """Besides its gradients and its speed."""
        asked = {name for method in self.methods for name in method.section_fields}
        asked |= {"line_class" for method in self.methods if method.book.line_classes}
        takes_percent = not self.has_network or any(method.takes_stated_percent for method in self.methods)
        return asked | {"required_percent"} if takes_percent else asked

    @property
    def stopping_distances_m(self) -> list[int]:
        """Those of the books' tables, where none of the books can judge a section that states no distance."""
        listed = [method.stopping_distances_m for method in self.methods]
        return sorted({distance_m for each in listed for distance_m in each}) if all(listed) else []

    def lacks_table_for(self, section: Section) -> bool:
        return bool(self.methods) and all(method.lacks_table_for(section) for method in self.methods)
