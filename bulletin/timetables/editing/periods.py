"""The plans to store so that a change holds on some days of a plan, and on no others."""

import datetime
from collections.abc import Iterator, Sequence
from copy import copy
from typing import Any, NamedTuple

from django.utils import timezone

from bulletin.timetables.models import Plan
from bulletin.timetables.records import EVERY_DAY, MOST_EXCEPTIONS, PlanRecord, from_content
from vehicles.i18n import Message
from vehicles.reading.faults import refusal

ONE_DAY = datetime.timedelta(days=1)
MOST_DAYS = MOST_EXCEPTIONS
"""That are looked through, or get a plan each."""

_NO_CALENDAR = {"first_day": None, "last_day": None, "weekdays": EVERY_DAY, "except_days": [], "extra_days": []}


class Period(NamedTuple):
    first: datetime.date = datetime.date.min
    last: datetime.date = datetime.date.max

    def has(self, day: datetime.date) -> bool:
        return self.first <= day <= self.last


ALWAYS = Period()


def applies_on(plan: Plan, day: datetime.date, of_its_number: Sequence[Plan]) -> bool:
    """As `Plan.objects.running_on` decides, for plans that are already read."""
    covering = (each for each in of_its_number if each.covers(day))
    return plan == max(covering, key=lambda each: (each.one_day, each.first_day), default=None)


def days_applying(plan: Plan, period: Period, of_its_number: Sequence[Plan]) -> Iterator[datetime.date]:
    """In order. Of its usual days, only those of the first `MOST_DAYS` are looked at."""
    first, last = max(period.first, plan.first_day), min(period.last, plan.last_day)
    usual = {first + offset * ONE_DAY for offset in range(min((last - first).days + 1, MOST_DAYS))}
    extra = set(filter(period.has, _extra_days(plan)))
    return (day for day in sorted(usual | extra) if applies_on(plan, day, of_its_number))


def next_day(plan: Plan, of_its_number: Sequence[Plan]) -> datetime.date | None:
    return next(days_applying(plan, Period(timezone.localdate()), of_its_number), None)


def for_period(plan: Plan, changed: PlanRecord, period: Period, of_its_number: Sequence[Plan]) -> list[PlanRecord]:
    """`changed` has the plan's own calendar, unless the period takes in the whole plan."""
    if all(map(period.has, [plan.first_day, plan.last_day, *_extra_days(plan)])):
        return [changed]
    if not any(days_applying(plan, period, of_its_number)):
        raise refusal(Message("This plan of the train {number} applies on none of these days.", number=plan.number))

    # A further plan starts later than this one, and so comes before it. Days that it can't take get a plan each.
    first = max(period.first, plan.first_day)
    further = Period(_free_start(plan, first, of_its_number), min(period.last, plan.last_day))
    if plan.weekdays and (min(further) - first).days >= MOST_DAYS:
        message = Message(
            "The train {number} has another plan then, so each day would get a plan of its own. "
            "Give a last day within {most} days, or change its plans as a whole.",
            number=plan.number,
            most=MOST_DAYS,
        )
        raise refusal(message)
    is_further = further.first < further.last and bool(plan.weekdays)
    days = [day for day in days_applying(plan, period, of_its_number) if not (is_further and further.has(day))]
    records = [changed.model_copy(update=_NO_CALENDAR | {"date": day}) for day in days]
    if is_further:
        records.append(_over(changed, further))
    if is_further and further.last == plan.last_day:
        records.append(_ended_before(from_content(plan.content), further))
    return records


def _free_start(plan: Plan, first: datetime.date, of_its_number: Sequence[Plan]) -> datetime.date:
    """The first day from which a further plan would not overtake one that comes before this plan today."""
    start = max(first, plan.first_day + ONE_DAY)
    for other in sorted(of_its_number, key=lambda each: each.first_day):
        last_day = max([other.last_day, *_extra_days(other)])
        if not other.one_day and plan.first_day < other.first_day <= start <= last_day:
            start = min(last_day, ALWAYS.last - ONE_DAY) + ONE_DAY
    return start


def _over(record: PlanRecord, period: Period) -> PlanRecord:
    calendar: dict[str, Any] = {
        "first_day": period.first,
        "last_day": None if period.last == ALWAYS.last else period.last,
        "except_days": list(filter(period.has, record.except_days)),
        "extra_days": list(filter(period.has, record.extra_days)),
    }
    return record.model_copy(update=calendar)


def _ended_before(record: PlanRecord, period: Period) -> PlanRecord:
    extra_days = [day for day in record.extra_days if not period.has(day)]
    return record.model_copy(update={"last_day": period.first - ONE_DAY, "extra_days": extra_days})


def with_calendar(plan: Plan, changed: PlanRecord) -> Plan:
    """The plan as it would be stored, as far as its days and times go."""
    draft = copy(plan)
    draft.departure, draft.arrival = changed.departure, changed.arrival
    if not plan.one_day:
        draft.last_day, draft.weekdays = changed.last_day or ALWAYS.last, "".join(map(str, changed.weekdays))
        draft.except_days, draft.extra_days = (
            " ".join(map(str, days)) for days in (changed.except_days, changed.extra_days)
        )
    return draft


def days_of_others(
    plan: Plan, changed: PlanRecord, period: Period, of_its_number: Sequence[Plan]
) -> list[datetime.date]:
    """The coming days of the change, or that it takes off, on which the train would follow another of its plans."""
    draft, first = with_calendar(plan, changed), max(period.first, timezone.localdate(), plan.first_day)
    others = [each for each in of_its_number if each != plan]
    return [
        day
        for day in filter(period.has, (first + offset * ONE_DAY for offset in range(MOST_DAYS if others else 0)))
        if (plan.covers(day) or draft.covers(day))
        and any(other.covers(day) for other in others)
        and not applies_on(draft, day, [draft, *others])
    ]


def _extra_days(plan: Plan) -> list[datetime.date]:
    return [datetime.date.fromisoformat(day) for day in plan.extra_days.split()]
