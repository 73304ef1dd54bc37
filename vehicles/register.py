"""Looking vehicles up in the register."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

from django.db.models import Count, Exists, FilteredRelation, OuterRef, Q, QuerySet

from vehicles import numbers
from vehicles.markings import Known, Markings, Registered
from vehicles.models import MARKING_COLUMNS, Defect, Vehicle, VehicleType, markings_from_columns
from vehicles.plausibility import brakes_less

_TYPE_COLUMNS = [f"type__{name}" for name in MARKING_COLUMNS]


def look_up(keys: Collection[str]) -> dict[str, Registered]:
    """The markings and open defects of those of these vehicles that are registered, in one query."""
    return {key: Registered(each.markings, each.defects) for key, each in _registered(keys).items() if each.markings}


def known_of(keys: Collection[str]) -> dict[str, Known]:
    """All that is known under these keys. Those that aren't registered take a second query, for their defects."""
    found = _registered(keys)
    if others := [key for key in keys if key not in found]:
        add_defects(found, open_defects().filter(vehicle_id__in=others).values_list("vehicle_id", "kind"))
    return found


def _registered(keys: Collection[str]) -> dict[str, Known]:
    rows = (
        Vehicle.objects.filter(key__in=keys)
        .annotate(open=FilteredRelation("defects", condition=Q(defects__cleared_at=None)))
        .order_by()
        .values_list("key", "open__kind", "type__code", *MARKING_COLUMNS, *_TYPE_COLUMNS)
    )
    found: dict[str, Known] = {}
    for key, defect, type_code, *columns in rows:
        if key not in found:
            own, of_type = columns[: len(MARKING_COLUMNS)], columns[len(MARKING_COLUMNS) :]
            found[key] = Known(markings := markings_from_columns(*own))
            if type_code is not None and own != of_type:
                found[key] = beside_type(markings, type_code, markings_from_columns(*of_type))
        add_defects(found, [(key, defect)] if defect else [])
    return found


def beside_type(markings: Markings, type_code: str, of_type: Markings) -> Known:
    return Known(markings, (), (type_code, of_type) if brakes_less(of_type, markings) else None)


def add_defects(known: dict[str, Known], defects: Iterable[Sequence[Any]]) -> None:
    """Each of `defects` is a key and a kind."""
    for key, kind in defects:
        before = known.get(key, Known(None))
        known[key] = before._replace(defects=(*before.defects, kind))


def open_defects() -> QuerySet[Defect]:
    return Defect.objects.filter(cleared_at=None).order_by()


def unregistered_defects() -> QuerySet[Defect]:
    """The open defects of numbers that are not in the register, newest first."""
    return open_defects().exclude(vehicle_id__in=Vehicle.objects.values("key")).order_by("-pk")


def marked_above(vehicle_type: VehicleType) -> list[Vehicle]:
    """Its vehicles whose own markings brake more than the type is now rated."""
    rated = vehicle_type.markings
    others = vehicle_type.vehicles.exclude(device=vehicle_type.device, steps=vehicle_type.steps)
    return [vehicle for vehicle in others if brakes_less(rated, vehicle.markings)]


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
    return Exists(Defect.objects.filter(vehicle_id=OuterRef("key"), cleared_at=None))


def likely_types(number: str, text: str = "") -> QuerySet[VehicleType]:
    """First the types of the vehicles in this number's series, counted as `in_series`; then the commonest."""
    key = numbers.key(number)
    series = Q(vehicles__key__regex=rf"^[0-9]{{2}}{key[2:8]}[0-9]{{4}}$") if numbers.is_european(key) else Q(pk=None)
    counted = search_types(text).annotate(in_series=Count("vehicles", filter=series), used=Count("vehicles"))
    return counted.order_by("-in_series", "-used", "code")
