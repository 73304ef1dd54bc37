"""The plans to store so that a change holds on some days of a plan, and on no others."""

import datetime
from collections.abc import Iterator, Sequence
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
    within = Period(max(period.first, plan.first_day), min(period.last, plan.last_day))
    if within.first >= within.last or plan.extra_days:
        return _day_by_day(plan, changed, period, of_its_number)

    was = from_content(plan.content)
    if within.first == plan.first_day:
        # It takes the plan's place, so the rest becomes a plan of its own.
        new_start = within.last + ONE_DAY
        records = [_over(changed, within), _over(was, Period(new_start, plan.last_day))]
    elif within.last == plan.last_day:
        new_start = within.first
        records = [_over(was, Period(plan.first_day, new_start - ONE_DAY)), _over(changed, within)]
    else:
        # Starting later, it comes before the plan, which stays as it is.
        new_start, records = within.first, [_over(changed, within)]
    if any(_would_be_overtaken(other, plan, new_start) for other in of_its_number):
        return _day_by_day(plan, changed, period, of_its_number)
    return records


def _would_be_overtaken(other: Plan, plan: Plan, new_start: datetime.date) -> bool:
    """Whether `other` comes before the plan today, but would not come before a part of it that starts later."""
    last_day = max([other.last_day, *_extra_days(other)])
    return not other.one_day and plan.first_day < other.first_day <= new_start <= last_day


def _day_by_day(plan: Plan, changed: PlanRecord, period: Period, of_its_number: Sequence[Plan]) -> list[PlanRecord]:
    if (min(period.last, plan.last_day) - max(period.first, plan.first_day)).days >= MOST_DAYS:
        message = Message(
            "The train {number} has extra days or other plans then, so each day would get a plan of its own. "
            "Give a last day within {most} days, or change its plans as a whole.",
            number=plan.number,
            most=MOST_DAYS,
        )
        raise refusal(message)
    days = days_applying(plan, period, of_its_number)
    return [changed.model_copy(update=_NO_CALENDAR | {"date": day}) for day in days]


def _over(record: PlanRecord, period: Period) -> PlanRecord:
    calendar: dict[str, Any] = {
        "first_day": period.first,
        "last_day": None if period.last == datetime.date.max else period.last,
        "except_days": list(filter(period.has, record.except_days)),
    }
    return record.model_copy(update=calendar)


def _extra_days(plan: Plan) -> list[datetime.date]:
    return [datetime.date.fromisoformat(day) for day in plan.extra_days.split()]
