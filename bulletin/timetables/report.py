"""A run's results as the page, REST and the command select and show them."""

import datetime
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from django.db.models import Q, QuerySet
from pydantic import BaseModel, Field

from bulletin.api.lists import narrowed
from bulletin.timetables import causes
from bulletin.timetables.models import Change, Clash, Plan, Result, Run
from bulletin.timetables.planned import Planned, on_day
from bulletin.timetables.records import Day
from bulletin.timetables.sources import PlanSources
from bulletin.trains.core.remedying import name_of
from regles.engine import Assessment, Vehicle, assess
from regles.engine.findings import Finding
from regles.engine.remedies import Remedy, find_remedies
from vehicles import numbers
from vehicles.i18n import current_language
from vehicles.reading.fields import Identifier, Name, Strict

AnyVerdict = Literal["compliant", "restricted", "refused", "invalid"]
ChangeKey = Literal["new", "cured", "still", "none"]
Selection = Literal["all", "report", "failing", "new", "cured", "still", "fragile"]

_SELECTIONS: dict[Selection, Q] = {
    "all": Q(),
    "report": Q(change__lt=Change.NONE),
    "failing": Q(change__in=[Change.NEW, Change.STILL]),
    "new": Q(change=Change.NEW),
    "cured": Q(change=Change.CURED),
    "still": Q(change=Change.STILL),
    "fragile": Q(fragile=True),
}


class Filters(Strict):
    show: Annotated[Selection, Field(description="`report` is new, cured and still; `failing` is new and still.")] = (
        "all"
    )
    verdict: AnyVerdict | None = None
    day: Day | None = None
    yard: Identifier | None = None
    cause: Identifier | None = None
    subject: Name | None = Field(default=None, description="With `cause` and without this, those with no subject.")
    q: Name | None = Field(default=None, description="Part of the train's number, of its route or of the subject.")


def select(run: Run, filters: Filters) -> QuerySet[Result]:
    """What is new comes first."""
    found = narrowed(run.results.filter(_SELECTIONS[filters.show]), filters, verdict="verdict", day="day", yard="yard")
    if filters.cause:
        found = found.filter(cause=filters.cause)
    if filters.cause or filters.subject:
        found = found.filter(subject=filters.subject or "")
    if text := filters.q:
        about = Q(subject__icontains=numbers.display(text))
        found = found.filter(Q(number__icontains=text) | Q(route_name__icontains=text) | about)
    return found.order_by("change", "day", "number", "line")


def clashes_of(run: Run) -> QuerySet[Clash]:
    return run.clashes.order_by("day", "number", "pk")


@dataclass(frozen=True)
class Review:
    """A train of the report, judged again as things stand now: a remedy for last night's state might be none."""

    planned: Planned
    assessment: Assessment | None
    remedies: list[Remedy]

    @property
    def findings(self) -> list[Finding]:
        return causes.gravest_first(self.assessment.findings) if self.assessment else []

    @property
    def named_remedies(self) -> list[tuple[str, Remedy]]:
        return [(name_of(remedy), remedy) for remedy in self.remedies]

    @property
    def defective(self) -> list[str]:
        """The numbers of the vehicles that have a defect."""
        vehicles = self.assessment.train.vehicles if self.assessment else []
        return [each.number for each in vehicles if isinstance(each, Vehicle) and each.defects]


def review(result: Result) -> Review | None:
    """None where the train is no longer planned on that day, or never was."""
    plan = None if result.line else Plan.objects.running_on(result.day).filter(number=result.number).first()
    return review_on(plan, result.day) if plan else None


def review_on(plan: Plan, day: datetime.date) -> Review:
    planned = on_day(plan, day, PlanSources())
    assessment = assess(planned.train) if planned.train else None
    return Review(planned, assessment, find_remedies(assessment) if assessment else [])


class RunCounts(BaseModel):
    compliant: int
    restricted: int
    refused: int
    invalid: int


class RunChanges(BaseModel):
    new: int
    cured: int
    still: int


class RunCause(BaseModel):
    cause: str
    title: str
    subject: str = Field(description="The vehicle or section to which it is owed; or empty.")
    trains: int
    new: int
    stopped: int = Field(description="Those that are refused or invalid.")


class RunSummary(BaseModel):
    id: int
    state: Literal["waiting", "running", "finished", "cancelled", "failed"]
    days: list[datetime.date]
    night: datetime.date | None = Field(description="Null for a run on demand.")
    started_by: str
    started_at: datetime.datetime
    ended_at: datetime.datetime | None
    rechecked_at: datetime.datetime | None = Field(description="When it last followed a later change.")
    compared_with: int | None
    total: int
    checked: int
    counts: RunCounts
    changes: RunChanges
    fragile: int = Field(description="Trains that one failed brake would slow.")
    clashes: int = Field(description="Pairs of trains that have a vehicle at once.")
    main_causes: list[RunCause]


class RunFinding(BaseModel):
    code: str
    severity: Literal["error", "restriction", "warning"]
    message: str


class RunResult(BaseModel):
    id: int
    number: str
    day: datetime.date
    line: int | None = Field(description="Of a line that couldn't be loaded from the run's file.")
    yard: str
    category: str
    rulebook: str
    verdict: AnyVerdict
    verdict_before: AnyVerdict | None
    rechecked_at: datetime.datetime | None = Field(description="Null unless a change since the run touched the train.")
    verdict_in_run: AnyVerdict | None = Field(description="What the run itself found. Null for a train planned since.")
    change: ChangeKey
    speed_kmh: int | None
    mass_t: int | None
    length_m: int | None
    braked_t: int | None
    fragile: bool
    cause: str
    subject: str
    findings: list[RunFinding]


class RunClash(BaseModel):
    number: str
    day: datetime.date
    other_number: str
    other_day: datetime.date
    vehicles: list[str]
    certain: bool = Field(description="False where a time is missing, and the rest of the day was assumed.")


def _shown(model: type[BaseModel], row: object, **others: object) -> dict[str, Any]:
    return {name: others[name] if name in others else getattr(row, name) for name in model.model_fields}


def cause_data(group: dict[str, Any]) -> dict[str, Any]:
    return {**group, "title": str(causes.title(group["cause"]))}


def run_data(run: Run) -> dict[str, Any]:
    return _shown(
        RunSummary,
        run,
        compared_with=run.baseline_id,
        fragile=run.tally.get("fragile", 0),
        clashes=run.tally.get("clashes", 0),
        main_causes=[cause_data(each) for each in run.main_causes],
    )


def result_data(result: Result) -> dict[str, Any]:
    return _shown(
        RunResult,
        result,
        line=result.line or None,
        verdict_before=result.verdict_before or None,
        verdict_in_run=result.own_verdict or None,
        change=Change(result.change).key,
        findings=result.findings_in(current_language()),
    )


def clash_data(clash: Clash) -> dict[str, Any]:
    return _shown(RunClash, clash, vehicles=clash.vehicle_keys)
