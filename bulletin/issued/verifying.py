"""Check that every bulletin is as it was issued, and that the engine still finds what it says."""

import datetime
from collections.abc import Collection, Iterator
from typing import Any

from django.db import connection
from django.db.models import Count, Q
from pydantic import ValidationError

from bulletin.issued import feed
from bulletin.issued.content import sha256
from bulletin.issued.models import Bulletin, Event, KeptBook, Restore
from bulletin.issued.numbering import number_after
from regles.engine import Book, Train, Vehicle, assess
from regles.engine.codes import Trait, codes_with
from regles.engine.reading import read_data
from regles.engine.train_data import with_train_data
from regles.library import fingerprint, from_content
from regles.models import BookVersion
from regles.rulebooks import ShippedSources
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.reading.exact_json import child_path
from vehicles.reading.faults import Fault, InputError
from vehicles.sealing import broken_seals

BATCH = 50

# Sentences may be reworded in a later release; figures may not change.
_WORDING = {"message", "rule", "working", "notes"}


class KeptSources(ShippedSources):
    """The book that a bulletin kept, and nothing of today's register or lines."""

    def __init__(self, book: Book) -> None:
        self._book = book

    def book(self, book_id: str, date: datetime.date) -> Book | None:
        return self._book if book_id == self._book.id else None

    def book_ids(self) -> Collection[str]:
        return [self._book.id]


def faults() -> Iterator[Fault]:
    """Call it on a snapshot, if the site is running."""
    for table in broken_seals(connection):
        yield Fault(table, Message("The database no longer refuses changes to this table: a trigger is missing."))
    for version in BookVersion.objects.iterator(BATCH):
        if fingerprint(version.content) != version.sha256:
            yield Fault(str(version), Message("Its content doesn't match its hash."))
    yield from _bulletin_faults()
    yield from _feed_faults()


def _bulletin_faults() -> Iterator[Fault]:
    books = {kept.sha256: _book_of(kept) for kept in KeptBook.objects.iterator(BATCH)}
    rows = Bulletin.objects.order_by("yard_id", "number").prefetch_related(
        "printouts", "supersedes", "international_sheet"
    )
    restores, previous = list(Restore.objects.all()), None
    for bulletin in rows.iterator(BATCH):
        if previous and previous.yard_id != bulletin.yard_id:
            previous = None
        expected = number_after(previous.number if previous else 0, bulletin.yard_id, restores)
        for message in _faults_of(bulletin, previous, expected, books.get(bulletin.book_id)):
            yield Fault(bulletin.reference, message)
        previous = bulletin


def _book_of(kept: KeptBook) -> Book | None:
    try:
        return from_content(kept.content) if sha256(kept.content) == kept.sha256 else None
    except InputError:
        return None


def _faults_of(bulletin: Bulletin, previous: Bulletin | None, expected: int, book: Book | None) -> Iterator[Message]:
    if bulletin.number != expected:
        yield Message("The numbering has a gap before it: number {number} is missing.", number=str(expected))
    if sha256(bulletin.content) != bulletin.sha256:
        yield Message("Its content doesn't match its hash.")
        return
    try:
        kept = bulletin.kept
    except ValidationError:
        yield Message("Its content can't be read by this release.")
        return
    if bulletin.number == expected and kept.previous_sha256 != (previous.sha256 if previous else None):
        yield Message("The yard's previous bulletin is not the one that it was issued after.")
    altered = [name for name, value in Bulletin.columns_of(kept).items() if getattr(bulletin, name) != value]
    if kept.supersedes != (bulletin.supersedes and bulletin.supersedes.reference):
        altered.append("supersedes")
    if altered:
        yield Message("These columns differ from its content: {names}.", names=altered)
    stored = {printout.language: sha256(printout.pdf) for printout in bulletin.printouts.all()}
    for language, digest in kept.pdf_sha256.items():
        if stored.get(language) != digest:
            yield Message("Its PDF ({language}) is missing or altered.", language=language)
    sheet = getattr(bulletin, "international_sheet", None)
    if (sha256(sheet.pdf) if sheet else None) != kept.sheet_sha256:
        yield Message("Its international brake sheet is missing or altered.")
    yield from _recomputed(bulletin, book) if book else [Message("The rule book that it kept is missing or altered.")]


def _recomputed(bulletin: Bulletin, book: Book) -> Iterator[Message]:
    kept = bulletin.kept
    try:
        train = read_data(kept.train, KeptSources(book))[1]
    except InputError as error:
        yield Message("The train can't be judged: {cause}", cause=error.faults[0])
        return
    if kept.counting == 1:
        _as_first_counted(train)
    found_then, found_now = _repeatable(kept.results["en"]), _repeatable(with_train_data(assess(train), "en"))
    if places := list(_disagreements(found_then, found_now, "")):
        yield Message(
            "Worked out again, it differs from what version {version} found, at {places}.",
            version=kept.engine_version,
            places=places[:5],
        )


def _as_first_counted(train: Train) -> None:
    """A rule that came later doesn't judge an earlier bulletin."""
    for vehicle in train.vehicles:
        vehicle.key = numbers.plain_key(vehicle.number)
        if isinstance(vehicle, Vehicle):
            vehicle.notices = ()


def _repeatable(result: dict[str, Any]) -> dict[str, Any]:
    """A bulletin keeps the figures that counted, and not the accounts between which they were chosen."""
    left_out = codes_with(Trait.FROM_THE_ACCOUNTS)
    return result | {"findings": [found for found in result["findings"] if found["code"] not in left_out]}


def _disagreements(kept: Any, now: Any, path: str) -> Iterator[str]:
    """A key that the engine has gained since is none."""
    if isinstance(kept, dict) and isinstance(now, dict):
        for key, value in kept.items():
            if key not in _WORDING:
                yield from _disagreements(value, now.get(key), child_path(path, key))
    elif isinstance(kept, list) and isinstance(now, list) and len(kept) == len(now):
        for index, (before, after) in enumerate(zip(kept, now, strict=True)):
            yield from _disagreements(before, after, child_path(path, index))
    elif kept != now:
        yield path


def _feed_faults() -> Iterator[Fault]:
    """The feed is a second record: it gives away a withdrawal, or a yard's last bulletin, that was removed."""
    if Event.objects.count() != feed.last_position():
        yield Fault("", Message("Events are missing from the feed."))
    for position in Event.objects.exclude(bulletin__in=Bulletin.objects.values("pk")).values_list("pk", flat=True):
        yield Fault("", Message("Event {position} of the feed is of a bulletin that is missing.", position=position))
    told = {kind: Count("events", filter=Q(events__kind=kind)) for kind in ("issued", "withdrawn", "superseded")}
    sound = Q(issued=1) & (
        Q(withdrawn=1, superseded=0, withdrawal__isnull=False)
        | Q(withdrawn=0, superseded=1, withdrawal__isnull=True, successor__isnull=False)
        | Q(withdrawn=0, superseded=0, withdrawal__isnull=True, successor__isnull=True)
    )
    agreeing = Bulletin.objects.values("pk").annotate(**told).filter(sound).values("pk")
    for reference in Bulletin.objects.exclude(pk__in=agreeing).values_list("reference", flat=True):
        yield Fault(reference, Message("Its state is not the one that the feed recorded."))
