"""Retiring a book or a category, and bringing it back.

A retired category clears no train, not even by a fall-back. So none that clears trains may lead to a retired one.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from django.contrib.contenttypes.models import ContentType
from django.db import transaction
from django.utils import timezone

from bulletin.accounts.models import User
from bulletin.journal.recording import history, record
from bulletin.web.conflicts import ConflictError
from regles import clearing, library
from regles.clearing import WHOLE_BOOK, Retired
from regles.engine import Book
from regles.engine.methods.categories import Category
from regles.models import Retirement
from vehicles.i18n import Message
from vehicles.reading.faults import quote, refusal

JOURNAL_KIND = "clearing"
# The journal's key for the answers given on publishing. No book's code holds an underscore.
ON_PUBLISHING = "_publishing"


@dataclass(frozen=True)
class CategoryService:
    name: str
    category: Category
    is_retired: bool
    dependants: list[str]
    """The categories, not retired, whose trains may run as this one."""
    retired_below: list[str]
    """The retired categories that this one's trains could run as."""


@dataclass(frozen=True)
class Service:
    """What a book clears."""

    versions: list[Book]
    """Those that apply today or will, newest first."""
    retired: Retired

    @property
    def book(self) -> Book:
        return self.versions[0]

    @property
    def is_retired(self) -> bool:
        return self.retired.has_book(self.book.id)

    @property
    def categories(self) -> dict[str, CategoryService]:
        retired = self.retired.categories(self.book.id)
        known = {name: category for book in self.versions for name, category in book.categories.items()}
        links = {link for book in self.versions for link in _fall_backs(book)}
        return {
            name: CategoryService(
                name,
                category,
                name in retired,
                [upper for upper in known if (upper, name) in links and upper not in retired],
                [lower for lower in known if (name, lower) in links and lower in retired],
            )
            for name, category in known.items()
        }


def services(book_id: str | None = None) -> dict[str, Service]:
    """Of one book or of all, by id. A draft is no book yet."""
    today, retired = timezone.localdate(), clearing.retired()
    found: dict[str, Service] = {}
    for edition in library.editions(book_id):
        if edition.applies_on(max(today, edition.in_force_from or today)):
            found.setdefault(edition.book_id, Service([], retired)).versions.append(edition.book)
    return found


def books_in_service() -> list[Book]:
    return [service.book for service in services().values() if not service.is_retired]


def _fall_backs(book: Book) -> Iterator[tuple[str, str]]:
    """Each category, with each other that its trains may run as."""
    for method in reversed(book.methods):
        for name in method.categories:
            yield from ((name, lower) for lower in method.may_run_as(name) if lower != name)


def _take_turn() -> None:
    """Changes that bear on fall-backs run one at a time. The lock is on a row that is always there."""
    ContentType.objects.select_for_update().get_or_create(app_label="regles", model="retirement")


def _service(book_id: str, category: str) -> Service:
    service = services().get(book_id)
    if service is None:
        raise refusal(Message("There is no such rule book or version."), "book")
    if category != WHOLE_BOOK and category not in service.categories:
        message = Message("{book} has no category {name}.", book=book_id, name=quote(category))
        raise refusal(message, "category")
    return service


@transaction.atomic
def retire(user: User | None, book_id: str, category: str = WHOLE_BOOK, along_with: Collection[str] = ()) -> None:
    """`along_with` agrees to retire these too, where they fall back to the category."""
    _take_turn()
    service = _service(book_id, category)
    dependants = service.categories[category].dependants if category else []
    if not set(dependants) <= set(along_with):
        message = Message(
            "Trains of {others} may run as {category}. Retire them with it, or publish a version in which they can't.",
            others=dependants,
            category=category,
        )
        raise ConflictError(message)
    for name in [*dependants, category]:
        if Retirement.objects.get_or_create(book_id=book_id, category=name)[1]:
            record(user, JOURNAL_KIND, book_id, Message("Retired: {name}.", name=_named(book_id, name)))


@transaction.atomic
def bring_back(user: User | None, book_id: str, category: str = WHOLE_BOOK) -> None:
    _take_turn()
    service = _service(book_id, category)
    if category and (below := service.categories[category].retired_below):
        message = Message(
            "Trains of {category} may run as {others}: bring that back first.", category=category, others=below
        )
        raise ConflictError(message)
    if Retirement.objects.filter(book_id=book_id, category=category).delete()[0]:
        record(user, JOURNAL_KIND, book_id, Message("Brought back: {name}.", name=_named(book_id, category)))


def _named(book_id: str, category: str) -> Message:
    if category == WHOLE_BOOK:
        return Message("the rule book {book}", book=book_id)
    return Message("the category {category} of {book}", category=category, book=book_id)


def require_no_retired_fall_back(book: Book) -> None:
    """For a version about to be published, within that transaction."""
    _take_turn()
    retired = clearing.retired().categories(book.id)
    for upper, lower in _fall_backs(book):
        if lower in retired and upper not in retired:
            message = Message(
                "In this draft, trains of {category} may run as {other}, which is retired. "
                "Change that, or bring {other} back.",
                category=upper,
                other=lower,
            )
            raise ConflictError(message)


def books_to_ask_about(published_id: str) -> list[Book]:
    """The other books, until a publication has had its answer, and again with each new book."""
    if library.editions(published_id) and history(JOURNAL_KIND, ON_PUBLISHING).exists():
        return []
    return [book for book in books_in_service() if book.id != published_id]


def record_answer_on_publishing(user: User | None) -> None:
    kept = [book.id for book in books_in_service()]
    text = Message("Asked on publishing. These books clear trains: {books}.", books=kept)
    record(user, JOURNAL_KIND, ON_PUBLISHING, text)
