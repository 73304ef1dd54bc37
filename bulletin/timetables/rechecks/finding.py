"""Which planned trains a change touches. In doubt, a train is taken."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import reduce
from operator import or_

import orjson
from django.db.models import Q, QuerySet

from bulletin.timetables.models import Plan, Touch
from bulletin.timetables.tables import batches
from regles import network
from regles.models import RouteStep
from vehicles.models import Vehicle

MOST_SEARCHED = 20
"""Names that the database looks for. Past that, reading every plan is quicker."""
BATCH = 2000

Trains = dict[datetime.date, set[str]]
"""Train numbers, by day."""


def touched_trains(days: Collection[datetime.date], touches: Iterable[Touch]) -> Trains:
    """Those that run. One that a change took off its day is for the caller to add."""
    names: defaultdict[str, set[str]] = defaultdict(set)
    for touch in touches:
        names[touch.kind].update(touch.names)
    sections = None if Touch.Kind.EVERYTHING in names else _section_codes(names[Touch.Kind.SECTION])
    plans = Plan.objects.current().filter(Q(first_day__lte=max(days), last_day__gte=min(days)) | ~Q(extra_days=""))
    if sections is None:
        touched = dict(plans.values_list("pk", "number"))
    else:
        types, routes = names[Touch.Kind.TYPE], names[Touch.Kind.ROUTE]
        touched = dict(with_vehicles(plans, names[Touch.Kind.VEHICLE] | _vehicles_of(types)))
        touched.update(_naming(plans, types | routes | sections | _routes_over(sections)))
        if routes:
            # Where stored routes reverse, so does a train that lists the same sections.
            touched.update(plans.filter(content__contains='"route":[').values_list("pk", "number"))
    return {day: _on_day(day, touched, names[Touch.Kind.PLAN]) for day in days}


def _on_day(day: datetime.date, touched: dict[int, str], replanned: set[str]) -> set[str]:
    found: set[str] = set()
    for batch in batches({*touched.values(), *replanned}, BATCH):
        running = Plan.objects.running_on(day).filter(number__in=batch).values_list("pk", "number")
        found.update(number for pk, number in running if pk in touched or number in replanned)
    return found


def with_vehicles(plans: QuerySet[Plan], keys: set[str]) -> Iterator[tuple[int, str]]:
    """The id and the number of each of these plans that lists one of these vehicles."""
    for pk, number, listed in likely(plans, "vehicle_keys", keys):
        if not keys.isdisjoint(listed.split("\n")):
            yield pk, number


def _naming(plans: QuerySet[Plan], codes: set[str]) -> Iterator[tuple[int, str]]:
    """The same, for those that name one of these types, routes or sections."""
    for pk, number, content in likely(plans, "content", {orjson.dumps(code).decode() for code in codes}):
        plan = orjson.loads(content)
        route = plan["route"] if isinstance(plan["route"], list) else [plan["route"]]
        named = [item if isinstance(item, str) else item.get("code") for item in route]
        if not codes.isdisjoint([*named, *(each.get("type") for each in plan["vehicles"])]):
            yield pk, number


def likely(plans: QuerySet[Plan], column: str, texts: set[str]) -> Iterator[tuple[int, str, str]]:
    """The id, the number and that column of every plan whose column holds one of these texts, and maybe of others."""
    if not texts:
        return
    if len(texts) <= MOST_SEARCHED:
        plans = plans.filter(reduce(or_, (Q(**{f"{column}__contains": text}) for text in texts)))
    for batch in batches(list(plans.values_list("pk", flat=True)), BATCH):
        yield from Plan.objects.filter(pk__in=batch).values_list("pk", "number", column)


def _vehicles_of(types: set[str]) -> set[str]:
    """A vehicle gets a warning where its type is rated lower than it is marked."""
    found = (Vehicle.objects.filter(type__code__in=batch) for batch in batches(types, BATCH))
    return {key for vehicles in found for key in vehicles.values_list("key", flat=True)}


def _section_codes(names: set[str]) -> set[str] | None:
    """With those of the other direction. None where a section is gone, and its other code with it."""
    found = (network.sections_named(batch).values_list("code", "reverse_code") for batch in batches(names, BATCH))
    codes = {code for pairs in found for pair in pairs for code in pair if code}
    return codes if codes >= names else None


def _routes_over(sections: set[str]) -> set[str]:
    found = (RouteStep.objects.filter(section__code__in=batch) for batch in batches(sections, BATCH))
    return {code for steps in found for code in steps.values_list("route__code", flat=True)}
