"""What a change would do to the coming trains, worked out before anything is stored."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from django.conf import settings
from django.utils import timezone

from bulletin.timetables import causes
from bulletin.timetables.editing.amending import Amendment, plans_by_number
from bulletin.timetables.editing.periods import Period, days_applying, with_calendar
from bulletin.timetables.models import Plan, Verdict
from bulletin.timetables.planned import resolve_plan
from bulletin.timetables.records import PlanRecord, from_content
from bulletin.timetables.sources import PlanSources
from regles.engine import assess
from vehicles.i18n import Message
from vehicles.reading.faults import InputError

MOST_SHOWN = 100


@dataclass(frozen=True)
class Standing:
    verdict: str
    speed_kmh: int | None = None
    reason: Message | None = None
    """The gravest finding of a train that fails."""


@dataclass(frozen=True)
class Effect:
    plan: Plan
    day: datetime.date
    before: Standing
    after: Standing


@dataclass(frozen=True)
class Effects:
    shown: list[Effect]
    others: int
    """Trains past `MOST_SHOWN`, which were not judged."""

    @property
    def still_failing(self) -> int:
        return sum(each.after.verdict != Verdict.COMPLIANT for each in self.shown)


def effects_of(amendments: Sequence[Amendment]) -> Effects:
    """On the next days of each plan, as many as a nightly run covers."""
    known, today = plans_by_number(each.plan.number for each in amendments), timezone.localdate()
    trains = []
    for each in amendments:
        coming = Period(max(each.period.first, today), each.period.last)
        draft = with_calendar(each.plan, each.changed)
        of_its_number = [draft if other == draft else other for other in known[draft.number]]
        days = islice(days_applying(draft, coming, of_its_number), settings.RUN_DAYS)
        trains += [(day, each._replace(plan=draft)) for day in days]
    trains.sort(key=lambda train: (train[0], train[1].plan.departure or datetime.time.min, train[1].plan.number))
    sources = PlanSources()
    shown = [
        Effect(plan, day, standing(from_content(plan.content), day, sources), standing(changed, day, sources))
        for day, (plan, changed, _) in trains[:MOST_SHOWN]
    ]
    return Effects(shown, len(trains) - len(shown))


def standing(record: PlanRecord, day: datetime.date, sources: PlanSources) -> Standing:
    try:
        assessment = assess(resolve_plan(record, day, sources))
    except InputError as error:
        return Standing(Verdict.INVALID, reason=error.faults[0].message)
    reason = None if assessment.verdict == "compliant" else causes.gravest_first(assessment.findings)[0].message
    return Standing(assessment.verdict, assessment.speed_kmh, reason)
