"""Stored sections and routes as the engine sees them on a given day, in a fixed number of queries."""

import datetime
from collections.abc import Collection

from django.db.models import OuterRef, Q, Subquery

from regles.engine import Section
from regles.models import LineSection, RouteStep, SpeedLimit


def _lowest_limit(section_field: str, date: datetime.date) -> Subquery:
    limits = SpeedLimit.objects.filter(section=OuterRef(section_field), first_day__lte=date, last_day__gte=date)
    return Subquery(limits.order_by("speed_kmh").values("speed_kmh")[:1])


def sections_by_code(codes: Collection[str], date: datetime.date) -> dict[str, Section]:
    wanted = [code for code in codes if code and code.isprintable()]
    stored = LineSection.objects.filter(Q(code__in=wanted) | Q(reverse_code__in=wanted))
    found = {}
    for section in stored.annotate(limit_kmh=_lowest_limit("pk", date)):
        for code, backwards in ((section.code, False), (section.reverse_code, True)):
            if code and code in codes:
                found[code] = section.travelled(backwards, limit_kmh=section.limit_kmh)
    return found


def route_sections(route_id: int, date: datetime.date) -> list[Section]:
    steps = RouteStep.objects.filter(route=route_id).select_related("section")
    return [
        step.section.travelled(step.backwards, step.reverses, step.limit_kmh)
        for step in steps.annotate(limit_kmh=_lowest_limit("section", date))
    ]
