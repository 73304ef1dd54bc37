"""A book's test trains: each spelled out in full, with the result that the operator's consigne gives it."""

import datetime
import hashlib
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Self

from pydantic import Field, model_validator

from regles.engine import Assessment, Book, Section, Sources, TrainDocument, assess, resolve
from regles.engine.codes import BY_NAME
from regles.engine.figures import TrainMass
from regles.engine.result import CALCULATED_VERDICTS, Verdict
from regles.rulebooks import ShippedSources
from vehicles.i18n import Message
from vehicles.markings import Known, Registered, Speed
from vehicles.reading.faults import Fault, InputError, quote, refusal
from vehicles.reading.fields import Identifier, Name, Strict
from vehicles.reading.validation import validate


class Expectation(Strict):
    """What is left out isn't compared."""

    verdict: Verdict
    speed_kmh: Speed | None = None
    braked_t: TrainMass | None = None
    required_t: TrainMass | None = Field(default=None, description="The greatest need for stopping, over the route.")
    codes: list[Identifier] = Field(default_factory=list, max_length=20, description="Findings that must be there.")

    @model_validator(mode="after")
    def _can_be_met(self) -> Self:
        faults = [
            Fault(f"codes[{index}]", Message("No finding has the code {code}.", code=quote(code)))
            for index, code in enumerate(self.codes)
            if code not in BY_NAME
        ]
        if self.verdict == "refused" and self.speed_kmh is not None:
            faults.append(Fault("speed_kmh", Message("A train that may not leave has no speed.")))
        if faults:
            raise InputError(faults)
        return self


class Case(Strict):
    name: Name
    train: TrainDocument
    expect: Expectation

    @property
    def key(self) -> str:
        """For addresses, in which a name can't stand."""
        return hashlib.sha256(self.name.encode()).hexdigest()[:10]


@dataclass(frozen=True)
class UnderBook:
    """Other sources, but this book whatever the one that a document names."""

    only: Book
    others: Sources

    def today(self) -> datetime.date:
        return self.others.today()

    def book(self, book_id: str, date: datetime.date) -> Book:
        return self.only

    def book_ids(self) -> Collection[str]:
        return [self.only.id]

    def sections(self, codes: Collection[str], date: datetime.date) -> Mapping[str, Section]:
        return self.others.sections(codes, date)

    def register(self, keys: Collection[str]) -> Mapping[str, Known | Registered]:
        return self.others.register(keys)


@dataclass(frozen=True)
class Outcome:
    case: Case
    assessment: Assessment | None
    """None where the book can't judge the train."""
    failures: list[Message]


def spelled_out(case: Case, book: Book, sources: Sources) -> dict[str, Any]:
    """The case as it is kept: a later change to the register or to a line must not make it pass or fail."""
    if case.train.borders:
        raise refusal(Message("A test train is judged under this book alone. Give one leg of it."), "train.borders")
    try:
        train = resolve(case.train, UnderBook(book, sources)).as_document()
    except InputError as error:
        raise InputError(Fault(f"train.{fault.path}", fault.message) for fault in error.faults) from None
    del train["date"]
    return {**case.as_data(), "train": train}


def read_cases(kept: list[dict[str, Any]]) -> list[Case]:
    return [validate(Case, data) for data in kept]


def outcome_of(case: Case, book: Book) -> Outcome:
    try:
        assessment = assess(resolve(case.train, UnderBook(book, ShippedSources())))
    except InputError as error:
        return Outcome(case, None, [fault.message for fault in error.faults])
    return Outcome(case, assessment, list(_failures(case.expect, assessment)))


def _failures(expect: Expectation, got: Assessment) -> Iterator[Message]:
    required_t = max((row.required_t for row in got.sections if row.required_t is not None), default=None)
    compared = [
        (Message("Verdict"), CALCULATED_VERDICTS[expect.verdict], CALCULATED_VERDICTS[got.verdict]),
        (Message("Speed (km/h)"), expect.speed_kmh, got.speed_kmh),
        (Message("Braked weight (t)"), expect.braked_t, got.braked_t),
        (Message("Braked weight needed (t)"), expect.required_t, required_t),
    ]
    for what, expected, found in compared:
        if expected is not None and expected != found:
            shown = "—" if found is None else found
            yield Message("{what}: expected “{expected}”, found “{found}”.", what=what, expected=expected, found=shown)
    for code in expect.codes:
        if all(finding.code != code for finding in got.findings):
            yield Message("The finding “{title}” was expected.", title=BY_NAME[code].heading)
