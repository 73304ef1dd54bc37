"""Each failing train is put down to one cause, so that the report can say it once for all the trains it stops."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

from django.db.models import Count, Q, QuerySet

from bulletin.timetables.models import Change, Result, Run, Verdict
from bulletin.timetables.planned import Planned, one_by_one
from regles.engine import Assessment, Vehicle, assess
from regles.engine.codes import BY_NAME, Code, Trait, codes_with
from regles.engine.findings import Finding
from vehicles import numbers
from vehicles.i18n import Message

DEFECT, BAD_PLAN, BAD_LINE = Code.DEFECT.value, "invalid-plan", "invalid-line"
MAIN_CAUSES = 8

_TITLES = {
    DEFECT: Message("Defective vehicle"),
    BAD_PLAN: Message("Plan that can't be judged"),
    BAD_LINE: Message("Line that can't be read"),
}
_GRAVITY = {"error": 0, "restriction": 1, "warning": 2}
_OWED_TO_THE_VEHICLE = codes_with(Trait.FOLLOWS_THE_VEHICLE)


def title(cause: str) -> Message | str:
    return _TITLES.get(cause) or (BY_NAME[cause].heading if cause in BY_NAME else cause)


def titled(groups: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    return [{**each, "title": title(each["cause"]), "of_vehicle": is_about_a_vehicle(each["cause"])} for each in groups]


def is_about_a_vehicle(cause: str) -> bool:
    return cause == DEFECT or cause in _OWED_TO_THE_VEHICLE


def gravest_first(findings: list[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: _GRAVITY[finding.severity])


def cause_of(planned: Planned, assessment: Assessment, gravest: Finding) -> tuple[str, str]:
    """A finding's code and its subject: a defect, where the train would do better without it, or the gravest."""
    vehicles = assessment.train.vehicles
    if any(finding.code == DEFECT for finding in assessment.findings):
        defective = [index for index, each in enumerate(vehicles) if isinstance(each, Vehicle) and each.defects]
        if _does_better_mended(planned, assessment, defective):
            alone = (index for index in defective if _does_better_mended(planned, assessment, [index]))
            culprit = defective[0] if len(defective) == 1 else next(alone, defective[0])
            return DEFECT, numbers.display(vehicles[culprit].number)
    if gravest.code in _OWED_TO_THE_VEHICLE and gravest.positions:
        return gravest.code.value, numbers.display(vehicles[gravest.positions[0] - 1].number)
    if gravest.code is Code.ROUTE_BROKEN:
        return gravest.code.value, str(gravest.message.figures["code"])
    return gravest.code.value, gravest.section or ""


def _does_better_mended(planned: Planned, assessment: Assessment, indices: Collection[int]) -> bool:
    assert planned.record is not None
    entries = one_by_one(planned.record)
    vehicles = list(assessment.train.vehicles)
    for index in indices:
        vehicle, entry = vehicles[index], entries[index]
        if isinstance(vehicle, Vehicle):
            settings = {name: getattr(entry, name) for name in ("brake_state", "regime", "hand_brake_manned")}
            vehicles[index] = replace(vehicle, defects=(), **settings)
    return _standing(assess(replace(assessment.train, vehicles=vehicles))) > _standing(assessment)


def _standing(assessment: Assessment) -> tuple[int, int]:
    return -Verdict.values.index(assessment.verdict), assessment.speed_kmh or 0


def group(results: QuerySet[Result]) -> QuerySet[Result, dict[str, Any]]:
    """The failing trains by cause: those with most new trains first."""
    failing = results.filter(change__in=[Change.NEW, Change.STILL]).order_by().values("cause", "subject")
    counted: QuerySet[Result, dict[str, Any]] = failing.annotate(
        trains=Count("*"),
        new=Count("change", filter=Q(change=Change.NEW)),
        stopped=Count("change", filter=~Q(verdict=Verdict.RESTRICTED)),
    )
    return counted.order_by("-new", "-trains", "cause", "subject")


def main_causes(run: Run) -> list[dict[str, Any]]:
    return list(group(run.results.all())[:MAIN_CAUSES])
