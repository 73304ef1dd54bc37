"""The engine's remedies, carried over to a plan."""

import datetime
from itertools import groupby
from typing import Any, NamedTuple

from bulletin.timetables.models import Plan
from bulletin.timetables.planned import one_by_one
from bulletin.timetables.records import PlanRecord, from_content
from bulletin.timetables.report import review_on
from bulletin.trains.core.remedying import NO_LONGER_OFFERED, named_remedy
from bulletin.web.conflicts import ConflictError
from regles.engine.remedies import Remedy
from vehicles.i18n import Message
from vehicles.reading.validation import validate


class Remedied(NamedTuple):
    record: PlanRecord
    summary: Message


def remedied(plan: Plan, day: datetime.date, name: str) -> Remedied:
    """The remedies are searched again, so one that no longer helps is never applied."""
    remedy = named_remedy(review_on(plan, day).remedies, name)
    if remedy is None:
        raise ConflictError(NO_LONGER_OFFERED)
    return Remedied(_amended(from_content(plan.content), remedy), remedy.summary)


def _amended(record: PlanRecord, remedy: Remedy) -> PlanRecord:
    vehicles = [each.model_copy(update={"count": 1}).as_data() for each in one_by_one(record)]
    data = remedy.amend({**record.as_data(), "vehicles": vehicles})
    return validate(PlanRecord, {**data, "vehicles": _counted(data["vehicles"])})


def _counted(entries: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Like vehicles of a type that follow each other become one entry again."""
    counted = []
    for entry, alike in groupby(entries):
        count = len(list(alike))
        counted += [{**entry, "count": count}] if "type" in entry else [entry] * count
    return counted
