"""From a draft to a version that trains are judged under, and what must be looked at first."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from django.db import IntegrityError, transaction
from django.utils import timezone

from bulletin.accounts.models import User
from bulletin.books import changes, retiring
from bulletin.books.bypasses import bypasses
from bulletin.books.cases import Outcome, outcome_of, read_cases
from bulletin.books.differences import stale_citations
from bulletin.books.easing import easings
from bulletin.books.grids import tables_of
from bulletin.books.order import order_remarks
from bulletin.books.sweep import eased_trains, nearest_book, nearest_category
from bulletin.journal.recording import actor_name, record
from bulletin.web.conflicts import ConflictError
from regles import clearing, library, network
from regles.engine import Book
from regles.engine.tables import ForfaitTable, LineTable, StopTable
from regles.models import BookVersion, Draft
from vehicles.i18n import Message
from vehicles.reading import exact_json
from vehicles.reading.faults import Fault, refusal

JOURNAL_KIND = "rulebook"
FURTHEST_DAYS = 5 * 366
LONGEST_NAME = 120


@dataclass
class Review:
    """A draft set against the books around it."""

    draft: Draft

    @cached_property
    def book(self) -> Book:
        """Numbered as it would be published now."""
        version = str(changes.next_version(self.draft.book_id))
        return changes.book_of(self.draft).model_copy(update={"version": version})

    @cached_property
    def origin(self) -> library.Edition | None:
        return changes.origin_of(self.draft)

    @cached_property
    def reference(self) -> library.Edition | None:
        """The version in force today; for a new book, the one that it was copied from."""
        return library.edition_on(self.draft.book_id, timezone.localdate()) or self.origin

    @cached_property
    def measure(self) -> Book:
        """What its easing is measured from: the book in force that it follows or was copied from, else the nearest."""
        in_force = library.books_in_force(timezone.localdate())
        for book_id in (self.draft.book_id, self.draft.origin_id):
            if book_id in in_force:
                return in_force[book_id]
        return nearest_book(self.book, in_force.values())

    @cached_property
    def outcomes(self) -> list[Outcome]:
        return [outcome_of(case, self.book) for case in read_cases(self.draft.test_trains)]

    @property
    def failing(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if outcome.failures]

    @cached_property
    def remarks(self) -> list[Fault]:
        """What may be meant, but more often is a slip. Whoever publishes must accept them."""
        stale = stale_citations(self.origin.book, self.book) if self.origin else []
        # Trains show what an easing does. Figures show where it is, and cover rules that no generated train meets.
        eased = easings(self.origin.book if self.origin else self.measure, self.book)
        trains = [*self._revived(), *eased_trains(self.book, self.measure)]
        in_tables = [*order_remarks(self.book), *_any_distance(self.book), *_doubtful_sections(self.book)]
        return [*self._overtaken(), *stale, *eased, *trains, *self._dropped_cases(), *in_tables, *bypasses(self.book)]

    @property
    def remarks_key(self) -> str:
        """Accepting remarks names them by this, so that one which arose since isn't accepted unread."""
        said = [remark.render("en") for remark in self.remarks]
        return library.fingerprint(exact_json.dumps(said).decode())[:16] if said else ""

    def _revived(self) -> Iterator[Fault]:
        """Retired rules would clear trains again under another code."""
        measure, retired = self.measure, clearing.retired()
        in_service = [name for name in self.book.categories if retired.clears(self.book.id, name)]
        alike = {name: nearest_category(name, self.book, measure) for name in in_service}
        if names := [name for name, other in alike.items() if not retired.clears(measure.id, other)]:
            message = Message(
                "These would clear trains much as retired rules of {book} did: {names}.", book=measure.id, names=names
            )
            yield Fault("", message)

    def _dropped_cases(self) -> Iterator[Fault]:
        """Taking out a test train, or changing it, is the quick way past one that fails."""
        inherited = self.origin.stored.test_trains if self.origin and self.origin.stored else []
        if names := [case["name"] for case in inherited if case not in self.draft.test_trains]:
            yield Fault("", Message("Test trains changed or removed since the copy: {names}.", names=names))

    def _overtaken(self) -> Iterator[Fault]:
        last = next(iter(library.editions(self.draft.book_id)), None)
        if last is None:
            return
        if (last.book_id, last.version) != (self.draft.origin_id, self.draft.origin_version):
            message = Message(
                "This draft wasn't copied from {book}, the last version: publishing it undoes that version's changes.",
                book=last.book.label,
            )
            yield Fault("", message)
        if last.in_force_from and last.in_force_from > timezone.localdate():
            message = Message(
                "{book} is due on {date}. This draft replaces it too, from the day that you choose.",
                book=last.book.label,
                date=last.in_force_from.isoformat(),
            )
            yield Fault("", message)


def _any_distance(book: Book) -> Iterator[Fault]:
    """A table made for 1,000 m would otherwise clear trains where they have 400 m to stop in."""
    for placed in tables_of(book):
        if isinstance(placed.table, StopTable) and placed.table.stopping_distance_m is None:
            yield Fault(placed.title, Message("It states no stopping distance, so it serves even the shortest."))


def _doubtful_sections(book: Book) -> Iterator[Fault]:
    """A mistyped code, or a direction left out, would leave its section under the network's figures."""
    for placed in tables_of(book):
        if isinstance(placed.table, (ForfaitTable, LineTable)) and (listed := placed.table.sections):
            stored = network.sections_by_code(listed, timezone.localdate())
            if unknown := [code for code in listed if code not in stored]:
                yield Fault(placed.title, Message("No stored section has the code {code}.", code=unknown[:20]))
            if other_ways := _unserved_directions(placed.table, book):
                message = Message("The other direction has no table of its own: {codes}.", codes=other_ways[:20])
                yield Fault(placed.title, message)


def _unserved_directions(table: ForfaitTable | LineTable, book: Book) -> list[str]:
    if isinstance(table, LineTable):
        served = {code for each in book.tables.line for code in each.sections}
    else:
        served = {code for each in book.tables.forfait if each.category == table.category for code in each.sections}
    both_ways = network.sections_named(table.sections).values_list("code", "reverse_code")
    return [code for pair in both_ways for code in pair if code and code not in served]


def publish(
    user: User | None, draft: Draft, in_force_from: datetime.date, note: str = "", accepted_remarks: str = ""
) -> BookVersion:
    """The draft becomes the next version, validated by this user. `accepted_remarks` is a `Review.remarks_key`."""
    today = timezone.localdate()
    if not 0 <= (in_force_from - today).days <= FURTHEST_DAYS:
        message = Message("Choose today or a day of the next five years: trains already judged keep their rules.")
        raise refusal(message, "in_force_from")
    review = Review(draft)
    # The number is taken before the remarks are drawn up, so that a version published meanwhile collides with it.
    name = actor_name(user)[:LONGEST_NAME]
    book = review.book.model_copy(update={"status": "validated", "validated_by": name})
    if failing := [outcome.case.name for outcome in review.failing]:
        raise ConflictError(Message("It can't be published while a test train fails: {names}.", names=failing))
    if review.remarks and accepted_remarks != review.remarks_key:
        raise ConflictError(Message("Read and accept the remarks on this draft before publishing it."))
    content = library.as_content(book)
    # A version can't be mended, so it must be known to read back before it is stored.
    library.from_content(content)
    try:
        with transaction.atomic():
            retiring.require_no_retired_fall_back(book)
            changes.take_away(draft)
            version = BookVersion.objects.create(
                book_id=book.id,
                version=int(book.version),
                in_force_from=in_force_from,
                content=content,
                sha256=library.fingerprint(content),
                test_trains=draft.test_trains,
                note=note,
                published_by=name,
            )
            text = Message(
                "{book} published from draft {number}, in force from {date}. Remarks accepted: {count}.",
                book=str(version),
                number=str(draft.pk),
                date=in_force_from.isoformat(),
                count=len(review.remarks),
            )
            record(user, JOURNAL_KIND, book.id, text)
    except IntegrityError:
        raise ConflictError(Message("Another version of this book was published this instant. Look again.")) from None
    return version
