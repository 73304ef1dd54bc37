"""The planned trains whose verdict or speed a draft would change.

A timetable may hold half a million trains, so it is gone through in slices of about a second, each of which says
where the next starts. Nothing is stored, and no request lasts.
"""

import datetime
import time
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Annotated, NamedTuple

from django.utils import timezone
from pydantic import Field

from bulletin.timetables.models import Plan
from bulletin.timetables.planned import BATCH, resolve_plan
from bulletin.timetables.records import Day, PlanRecord, from_content
from bulletin.timetables.sources import PlanSources
from regles import library
from regles.engine import Book, assess
from regles.engine.result import Verdict
from regles.models import Draft, RailNetwork
from vehicles.i18n import Message
from vehicles.markings import Known, Markings
from vehicles.reading.faults import InputError
from vehicles.reading.fields import Strict, Whole

SLICE_S = 1.0
MOST_IN_A_SLICE = 200
MOST_DAYS = 31
MOST_REASONS = 5
_WORST_FIRST = (None, "refused", "restricted", "compliant")


class Stretch(Strict):
    first_day: Day = Field(default_factory=timezone.localdate, description="By default, today.")
    days: Annotated[int, Whole(1, MOST_DAYS)] = 7
    after: Annotated[int, Whole(0, 10**15)] = Field(default=0, description="Where the first day was left off.")


class Judged(NamedTuple):
    verdict: Verdict | None
    """None where the train can't be judged."""
    speed_kmh: int | None
    reasons: list[Message]
    pace: int = 0
    """For a train that crosses a border, the sum of its legs' speeds: the slowest leg may be under another book."""

    @property
    def rank(self) -> tuple[int, int, int]:
        """A slower train is worse off, even where a lower limit in the book makes it compliant."""
        return self.speed_kmh or 0, self.pace, _WORST_FIRST.index(self.verdict)


@dataclass(frozen=True)
class Change:
    plan: Plan
    day: datetime.date
    before: Judged
    after: Judged

    @property
    def is_worse(self) -> bool:
        return self.after.rank < self.before.rank

    @property
    def reasons(self) -> list[Message]:
        """What only the draft finds, then what it no longer does."""
        was, now = ({each.content: each for each in side.reasons} for side in (self.before, self.after))
        found = [reason for content, reason in now.items() if content not in was]
        if not (found and self.is_worse):
            found += [Message("No longer: {reason}", reason=each) for key, each in was.items() if key not in now]
        return found[:MOST_REASONS] or [Message("The speed of its category changes.")]


@dataclass
class Slice:
    compared: int = 0
    changes: list[Change] = field(default_factory=list)
    rest: Stretch | None = None
    """None once every day is gone through."""


class _Lookups(PlanSources):
    """Remembers what it reads for the length of a slice, and gives the draft for some books, if asked to."""

    def __init__(self) -> None:
        super().__init__()
        self.replaced: Mapping[str, Book] = {}
        self._type = cache(super().type_markings)
        self._registered: dict[str, Known] = {}

    def book(self, book_id: str, date: datetime.date) -> Book | None:
        return self.replaced.get(book_id) or super().book(book_id, date)

    def type_markings(self, code: str) -> Markings | None:
        return self._type(code)

    def register(self, keys: Collection[str]) -> Mapping[str, Known]:
        if unread := [key for key in keys if key not in self._registered]:
            self._registered.update(super().register(unread))
        return self._registered


def books_concerned(draft: Draft) -> list[str]:
    """A new book has no trains yet, so it is also tried on those of the book that it was copied from."""
    is_new = draft.origin_id and not library.editions(draft.book_id)
    return [draft.book_id, draft.origin_id] if is_new else [draft.book_id]


def compare(draft: Draft, book: Book, stretch: Stretch) -> Slice:
    """The first slice of these days, each train under the book in force on its day and under `book`."""
    concerned, lookups, found = books_concerned(draft), _Lookups(), Slice()
    in_their_place = dict.fromkeys(concerned, book)
    # A plan may enter a network of this book without naming it.
    has_network = any(set(books) & set(concerned) for books in RailNetwork.objects.values_list("books", flat=True))
    deadline = time.monotonic() + SLICE_S
    for day, plan in _plans(stretch):
        record = from_content(plan.content)
        named = [record.rulebook, *(border.rulebook for border in record.borders)]
        if not set(named).isdisjoint(concerned) or (has_network and _crosses_into(concerned, record, day, lookups)):
            before, after = _judged(record, day, {}, lookups), _judged(record, day, in_their_place, lookups)
            found.compared += 1
            if before.rank != after.rank:
                found.changes.append(Change(plan, day, before, after))
        if len(found.changes) >= MOST_IN_A_SLICE or time.monotonic() > deadline:
            days = stretch.days - (day - stretch.first_day).days
            found.rest = stretch.model_copy(update={"first_day": day, "days": days, "after": plan.pk})
            break
    return found


def _plans(stretch: Stretch) -> Iterator[tuple[datetime.date, Plan]]:
    for offset in range(stretch.days):
        day, after = stretch.first_day + datetime.timedelta(days=offset), 0 if offset else stretch.after
        while batch := list(Plan.objects.running_on(day).filter(pk__gt=after).order_by("pk")[:BATCH]):
            yield from ((day, plan) for plan in batch)
            after = batch[-1].pk


def _crosses_into(book_ids: Collection[str], record: PlanRecord, day: datetime.date, lookups: _Lookups) -> bool:
    lookups.replaced = {}
    try:
        return any(border.book.id in book_ids for border in resolve_plan(record, day, lookups).borders)
    except InputError:
        return False


def _judged(record: PlanRecord, day: datetime.date, replaced: Mapping[str, Book], lookups: _Lookups) -> Judged:
    lookups.replaced = replaced
    try:
        result = assess(resolve_plan(record, day, lookups))
    except InputError as error:
        return Judged(None, None, [fault.message for fault in error.faults])
    reasons = [finding.message for finding in result.findings if finding.severity != "warning"]
    pace = sum(leg.speed_kmh or 0 for leg in result.legs) if result.speed_kmh else 0
    return Judged(result.verdict, result.speed_kmh, reasons, pace)
