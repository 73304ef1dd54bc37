"""Which vehicles are free to take another's place, and who else has the one that was chosen."""

import datetime
from collections.abc import Sequence
from typing import NamedTuple

from django.utils import timezone

from bulletin.timetables import clashes
from bulletin.timetables.editing.amending import plans_by_number
from bulletin.timetables.editing.effects import Effect
from bulletin.timetables.editing.periods import ONE_DAY, applies_on
from bulletin.timetables.editing.replacing import Replacement, plans_listing
from bulletin.timetables.models import Plan
from bulletin.timetables.rechecks.finding import likely
from bulletin.trains.sharing import Listed, listed_in_live_trains
from vehicles import numbers, register
from vehicles.models import Vehicle

MOST_CONSIDERED, MOST_OFFERED = 500, 10


def free_like(number: str) -> list[str]:
    """Vehicles of its type that have no defect, and are in no coming plan and in no yard's train."""
    of_its_type = Vehicle.objects.filter(type__vehicles__key=numbers.key(number)).exclude(key=numbers.key(number))
    keys = set(of_its_type.exclude(register.has_open_defect()).values_list("key", flat=True)[:MOST_CONSIDERED])
    free = keys - listed_in_live_trains(keys).keys()
    for _pk, _number, listed in likely(
        Plan.objects.current().filter(last_day__gte=timezone.localdate()), "vehicle_keys", keys
    ):
        free.difference_update(listed.split("\n"))
    return [numbers.display(key) for key in sorted(free)[:MOST_OFFERED]]


def in_the_yards(replacement: Replacement) -> list[Listed]:
    """The yards' trains that have the replacing vehicle, and have not ended."""
    keys = [numbers.key(replacement.by["number"])] if "number" in replacement.by else []
    return [train for trains in listed_in_live_trains(keys).values() for train in trains]


class Rival(NamedTuple):
    """Another train that has the replacing vehicle at the same time."""

    effect: Effect
    plan: Plan
    day: datetime.date


def rivals(replacement: Replacement, effects: Sequence[Effect]) -> list[Rival]:
    holders = plans_listing(replacement.by["number"]) if "number" in replacement.by else []
    known = plans_by_number(plan.number for plan in holders)
    return [
        Rival(each, other, day)
        for each in effects
        for day in (each.day - ONE_DAY, each.day, each.day + ONE_DAY)
        for other in holders
        if (other, day) != (each.plan, each.day)
        and applies_on(other, day, known[other.number])
        and clashes.overlap(each.plan, each.day, other, day)
    ]
