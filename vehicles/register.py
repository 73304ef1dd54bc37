"""Looking vehicles up in the register."""

from collections.abc import Collection

from django.db.models import Count, Exists, FilteredRelation, OuterRef, Q, QuerySet

from vehicles import numbers
from vehicles.markings import Registered
from vehicles.models import MARKING_COLUMNS, Defect, Vehicle, VehicleType, markings_from_columns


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


def search(text: str) -> QuerySet[Vehicle]:
    """By any part of the number, or by the code or name of the type."""
    by_type = Q(type__code__icontains=text) | Q(type__name__icontains=text)
    return Vehicle.objects.filter(Q(key__contains=numbers.key(text)) | by_type) if text else Vehicle.objects.all()


def search_types(text: str) -> QuerySet[VehicleType]:
    return VehicleType.objects.filter(Q(code__icontains=text) | Q(name__icontains=text))


def has_open_defect() -> Exists:
    """To filter or annotate vehicles with."""
    return Exists(Defect.objects.filter(vehicle=OuterRef("pk"), cleared_at=None))


def likely_types(number: str, text: str = "") -> QuerySet[VehicleType]:
    """First the types of the vehicles in this number's series, counted as `in_series`; then the commonest."""
    key = numbers.key(number)
    series = Q(vehicles__key__regex=rf"^[0-9]{{2}}{key[2:8]}[0-9]{{4}}$") if numbers.is_european(key) else Q(pk=None)
    counted = search_types(text).annotate(in_series=Count("vehicles", filter=series), used=Count("vehicles"))
    return counted.order_by("-in_series", "-used", "code")
