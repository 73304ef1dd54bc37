"""Looking vehicles up in the register."""

from collections.abc import Collection

from django.db.models import FilteredRelation, Q, QuerySet

from vehicles import numbers
from vehicles.markings import Registered
from vehicles.models import MARKING_COLUMNS, Vehicle, markings_from_columns


def look_up(keys: Collection[str]) -> dict[str, Registered]:
    """The markings and open defects of these vehicles, in one query."""
    rows = (
        Vehicle.objects.filter(key__in=keys)
        .annotate(open=FilteredRelation("defects", condition=Q(defects__cleared_at=None)))
        .order_by()
        .values_list("key", "open__kind", *MARKING_COLUMNS)
    )
    found: dict[str, Registered] = {}
    for key, defect, *columns in rows:
        markings, defects = found.get(key) or Registered(markings_from_columns(*columns))
        found[key] = Registered(markings, (*defects, defect) if defect else defects)
    return found


def ending_with(text: str) -> QuerySet[Vehicle]:
    """Vehicles whose number ends with these digits, typed with the check digit or without; or holds this text."""
    key = numbers.key(text)
    if key.isascii() and key.isdigit():
        return Vehicle.objects.filter(key__contains=key).filter(key__regex=rf"{key}[0-9]?$")
    return Vehicle.objects.filter(key__contains=key)


def near_matches(number: str) -> QuerySet[Vehicle]:
    """Registered vehicles that one slip of the finger would turn into this number."""
    return Vehicle.objects.filter(key__in=numbers.near_misses(numbers.key(number)))
