"""What an address names: `rfn` is the version in force, `rfn.v2` a version, and `draft.7` a draft."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from django.http import Http404
from django.utils import timezone

from bulletin.books.baremes import baremes
from bulletin.books.cases import Case, Outcome, outcome_of, read_cases
from bulletin.books.differences import Difference, differences
from bulletin.books.gains import gains_lacking, with_gains
from bulletin.books.grids import Grid, Placed, tables_of
from bulletin.books.publishing import Review
from bulletin.web.conflicts import ConflictError
from regles import library
from regles.engine import Book
from regles.models import Draft, LineSection
from vehicles.i18n import Message

Standing = Literal["draft", "scheduled", "in-force", "replaced"]

_REF = re.compile(r"draft\.(?P<draft>\d{1,18})|(?P<book>[a-z0-9-]{1,40})(?:\.v(?P<version>\d{1,9}))?", re.ASCII)


@dataclass
class Subject:
    held: Draft | library.Edition

    @property
    def draft(self) -> Draft | None:
        return self.held if isinstance(self.held, Draft) else None

    @property
    def edition(self) -> library.Edition | None:
        return None if isinstance(self.held, Draft) else self.held

    @property
    def ref(self) -> str:
        held = self.held
        return f"draft.{held.pk}" if isinstance(held, Draft) else f"{held.book_id}.v{held.version}"

    @cached_property
    def review(self) -> Review:
        return Review(self.editable())

    @property
    def book(self) -> Book:
        return self.review.book if isinstance(self.held, Draft) else self.held.book

    @property
    def standing(self) -> Standing:
        held, today = self.held, timezone.localdate()
        if isinstance(held, Draft):
            return "draft"
        if held.applies_on(today):
            return "in-force"
        start = held.in_force_from
        return "scheduled" if start and start > today and held.applies_on(start) else "replaced"

    @cached_property
    def compared_with(self) -> library.Edition | None:
        """For a draft, the version in force. For a version, the one before it."""
        held = self.held
        if isinstance(held, Draft):
            return self.review.reference
        return next((each for each in library.editions(held.book_id) if each.version < held.version), None)

    @property
    def differences(self) -> list[Difference]:
        return differences(self.compared_with.book, self.book) if self.compared_with else []

    @cached_property
    def gained_by(self) -> list[str]:
        """The shipped books whose later rules it lacks. None if it is replaced, or a version to come has them."""
        if self.standing == "replaced":
            return []
        lacking = gains_lacking(self.book)
        if lacking and self.edition and not gains_lacking(library.editions(self.book.id)[0].book):
            return []
        return sorted({gain.shipped.id for gain in lacking})

    @cached_property
    def gains(self) -> list[Difference]:
        """What taking those rules would change."""
        found = differences(self.book, with_gains(self.book)) if self.gained_by else []
        return [each for each in found if not each.key.startswith("sources")]

    @property
    def cases(self) -> list[Case]:
        holder = self.held if isinstance(self.held, Draft) else self.held.stored
        return read_cases(holder.test_trains) if holder else []

    @property
    def outcomes(self) -> list[Outcome]:
        return [outcome_of(case, self.book) for case in self.cases]

    def baremes(self) -> list[Grid]:
        distances_m = LineSection.objects.order_by().values_list("stopping_distance_m", flat=True).distinct()
        return baremes(self.book, [each for each in distances_m if each])

    def editable(self) -> Draft:
        if not isinstance(self.held, Draft):
            raise ConflictError(Message("A published version never changes. Copy it to a draft."))
        return self.held

    def table(self, key: str) -> Placed:
        for placed in tables_of(self.book):
            if placed.key == key:
                return placed
        raise Http404

    def case(self, key: str) -> Case:
        for case in self.cases:
            if case.key == key:
                return case
        raise Http404


def subject_at(ref: str) -> Subject:
    held: Draft | library.Edition | None = None
    if named := _REF.fullmatch(ref):
        if named["draft"]:
            held = Draft.objects.filter(pk=named["draft"]).first()
        elif named["version"]:
            held = library.edition(named["book"], int(named["version"]))
        else:
            held = library.edition_on(named["book"], timezone.localdate())
    if held is None:
        raise Http404
    return Subject(held)


def draft_at(ref: str) -> Subject:
    subject = subject_at(ref)
    if subject.draft is None:
        raise Http404
    return subject


def all_subjects() -> list[Subject]:
    return [*map(Subject, library.editions()), *map(Subject, Draft.objects.defer("test_trains"))]
