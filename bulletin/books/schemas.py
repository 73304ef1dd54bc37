"""What REST takes and gives for rule books."""

import datetime
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, StringConstraints

from bulletin.api.lists import Paging
from bulletin.api.results import Result
from bulletin.books.cases import Case, Outcome
from bulletin.books.citing import OWN_RULE
from bulletin.books.differences import Difference
from bulletin.books.grids import Grid, Placed, TableKind
from bulletin.books.impact import Change
from bulletin.books.order import table_remarks
from bulletin.books.subjects import Standing, Subject
from regles.engine import Book
from regles.engine.book import Status
from regles.engine.document import Braking, Date
from regles.engine.figures import Basis, Citation, StoppingDistance
from regles.engine.methods.categories import CategoryId
from regles.engine.result import Verdict
from vehicles.i18n import Message, current_language
from vehicles.reading.faults import Fault
from vehicles.reading.fields import Exact, Identifier, Name, Number, Sentence, Strict


class RuleBookQuery(Paging):
    id: Identifier | None = None
    standing: Standing | None = None


class NewDraft(Strict):
    id: Annotated[str, StringConstraints(max_length=40, pattern=r"^[a-z0-9][a-z0-9-]*$")] | None = Field(
        default=None, description="To start a separate book. By default, the draft is of this book's next version."
    )


class NewFigures(Strict):
    figures: dict[Name, Annotated[Exact, Number(0, 300_000)] | Identifier] = Field(
        max_length=500, description="By key, as `indices.categories.MA100.percents[0].percent`."
    )
    citation: Citation = Field(default=OWN_RULE, description="What the figures that change then rest on.")


class NewCategory(Strict):
    name: CategoryId
    like: Identifier = Field(description="The category whose figures are copied.")


class NewTable(Strict):
    kind: TableKind
    name: Name
    regime: Braking | None = Field(default=None, description="For arrêt, rises, lines and length. By default, any.")
    stopping_distance_m: StoppingDistance | None = Field(
        default=None, description="For arrêt and rises. By default, any."
    )
    category: Identifier | None = Field(default=None, description="Required for a forfaitaire table.")
    sections: Sentence | None = Field(
        default=None, description="For a forfaitaire or line table: codes, with commas between."
    )
    series: Name | None = Field(default=None, description="Where a sheet holds several series of length factors.")
    source: Identifier = OWN_RULE.source
    at: Name | None = None
    basis: Basis = OWN_RULE.basis


class SheetFormat(Strict):
    format: Literal["csv", "xlsx"] = "csv"


class Publication(Strict):
    in_force_from: Date
    note: Sentence | None = None
    accepted_remarks: Identifier | None = Field(default=None, description="The draft's `remarks_key`, if it has one.")


class RuleBookSummary(BaseModel):
    ref: str = Field(description="For addresses: `rfn.v2` or `draft.7`.")
    id: str
    version: str
    status: Status
    standing: Standing
    title: str
    in_force_from: datetime.date | None
    replaced_on: datetime.date | None
    validated_by: str | None
    note: str | None
    revision: int | None = Field(description="Of a draft.")
    lacks_shipped_gains: bool = Field(description="Whether a shipped book has since gained rules that this one lacks.")


class Remark(BaseModel):
    path: str
    message: str


class BookDifference(BaseModel):
    key: str
    place: str
    before: str | None
    after: str | None
    cited_before: str | None
    cited_after: str | None


class RuleBook(RuleBookSummary):
    book: Book
    remarks: list[Remark] = Field(description="What must be accepted before a draft is published.")
    remarks_key: str | None
    shipped_gains: list[BookDifference] = Field(description="What taking the shipped book's later rules would change.")


class BookDifferences(BaseModel):
    compared_with: str | None = Field(description="For a draft, the version in force; for a version, the one before.")
    differences: list[BookDifference]


class PrintedBareme(BaseModel):
    title: str
    how_to_read: str
    columns: list[str]
    rows: list[list[float | None]]


class BookTable(PrintedBareme):
    key: str
    kind: TableKind
    serves: str
    remarks: list[Remark]


class TestTrain(BaseModel):
    key: str
    case: Case
    passes: bool
    failures: list[str]
    result: Result | None


class ImpactSide(BaseModel):
    verdict: Verdict | None = Field(description="Null where the train can't be judged.")
    speed_kmh: int | None


class ImpactChange(BaseModel):
    number: str
    date: datetime.date
    category: str
    in_force: ImpactSide
    draft: ImpactSide
    worse: bool
    reasons: list[str]


class Impact(BaseModel):
    compared: int = Field(description="In this answer alone.")
    changes: list[ImpactChange]
    next: str | None = Field(description="Follow it until it is null, even after an answer with no change.")


def _text(message: Message | None) -> str | None:
    return None if message is None else str(message)


def _remarks(remarks: list[Fault]) -> list[dict[str, str]]:
    return [remark.as_dict(current_language()) for remark in remarks]


def summary(subject: Subject) -> dict[str, Any]:
    book, edition = subject.book, subject.edition
    return {
        "ref": subject.ref,
        "id": book.id,
        "version": book.version,
        "status": book.status,
        "standing": subject.standing,
        "title": book.title.render(current_language()),
        "in_force_from": edition and edition.in_force_from,
        "replaced_on": edition and edition.replaced_on,
        "validated_by": book.validated_by,
        "note": edition.stored.note if edition and edition.stored else None,
        "revision": subject.draft and subject.draft.revision,
        "lacks_shipped_gains": bool(subject.gained_by),
    }


def whole(subject: Subject) -> dict[str, Any]:
    review = subject.review if subject.draft else None
    return summary(subject) | {
        "book": subject.book.as_data(),
        "remarks": _remarks(review.remarks) if review else [],
        "remarks_key": (review and review.remarks_key) or None,
        "shipped_gains": [difference(each) for each in subject.gains],
    }


def difference(found: Difference) -> dict[str, Any]:
    return {name: _text(getattr(found, name)) for name in BookDifference.model_fields}


def bareme(grid: Grid) -> dict[str, Any]:
    columns = [str(column) for column in grid.columns]
    return {"title": str(grid.title), "how_to_read": str(grid.how_to_read), "columns": columns, "rows": grid.rows}


def table(placed: Placed) -> dict[str, Any]:
    about = {"key": placed.key, "kind": placed.kind, "serves": str(placed.serves)}
    return about | bareme(placed.grid()) | {"remarks": _remarks(table_remarks(placed))}


def test_train(outcome: Outcome) -> dict[str, Any]:
    return {
        "key": outcome.case.key,
        "case": outcome.case.as_data(),
        "passes": not outcome.failures,
        "failures": [str(failure) for failure in outcome.failures],
        "result": outcome.assessment and outcome.assessment.as_dict(current_language()),
    }


def change(found: Change) -> dict[str, Any]:
    return {
        "number": found.plan.number,
        "date": found.day,
        "category": found.plan.category,
        "in_force": {"verdict": found.before.verdict, "speed_kmh": found.before.speed_kmh},
        "draft": {"verdict": found.after.verdict, "speed_kmh": found.after.speed_kmh},
        "worse": found.is_worse,
        "reasons": [str(reason) for reason in found.reasons],
    }
