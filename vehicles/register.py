"""Looking vehicles up in the register."""

from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from typing import Any

from django.db import connection
from django.db.models import Count, Exists, OuterRef, Q, QuerySet

from vehicles import numbers
from vehicles.markings import Known, Markings, Registered
from vehicles.models import MARKING_COLUMNS, Defect, Vehicle, VehicleType, markings_data
from vehicles.plausibility import brakes_less
from vehicles.reading.exact_json import dumps
from vehicles.reading.validation import validate
from vehicles.shared_brakes import stored_brake

# The keys go as one JSON list, so there may be any number of them.
_EACH_OF_A_LIST = {"sqlite": "json_each(%s)", "postgresql": "json_array_elements_text(%s::json)"}


def _columns(table: str) -> str:
    return ", ".join(
        f"CAST({table}.steps AS TEXT)" if name == "steps" else f"{table}.{name}" for name in MARKING_COLUMNS
    )


# Every check asks this, and building the query with the ORM would cost several times more than running it.
# A type is read only where it could brake less: its brake is another, or goes by the tare.
_KNOWN = f"""
    SELECT asked.value, defect.kind, of_type.code, {_columns("own")}, {_columns("of_type")}
    FROM {{keys}} AS asked
    LEFT JOIN {Vehicle._meta.db_table} AS own ON own.key = asked.value
    LEFT JOIN {Defect._meta.db_table} AS defect ON defect.vehicle_id = asked.value AND defect.cleared_at IS NULL
    LEFT JOIN {VehicleType._meta.db_table} AS of_type ON of_type.id = own.type_id
        AND (of_type.device <> own.device OR of_type.steps <> own.steps OR CAST(own.steps AS TEXT) LIKE '%%tare%%')
    WHERE own.key IS NOT NULL OR defect.kind IS NOT NULL
"""
_OWN, _OF_TYPE = slice(3, 3 + len(MARKING_COLUMNS)), slice(3 + len(MARKING_COLUMNS), None)


def look_up(keys: Collection[str]) -> dict[str, Registered]:
    """The markings and open defects of those of these vehicles that are registered, in one query."""
    return {key: Registered(each.markings, each.defects) for key, each in known_of(keys).items() if each.markings}


def known_of(keys: Collection[str]) -> dict[str, Known]:
    """All that is known under these keys, in one query."""
    if not keys:
        return {}
    with connection.cursor() as cursor:
        # Each key once, or its defects would be doubled. In order, the index is read faster.
        cursor.execute(_KNOWN.format(keys=_EACH_OF_A_LIST[connection.vendor]), [dumps(sorted(set(keys))).decode()])
        rows = cursor.fetchall()
    found = {row[0]: _known(row[_OWN], row[2], row[_OF_TYPE]) for row in rows}
    add_defects(found, [row[:2] for row in rows if row[1]])
    return found


def _known(own: Sequence[Any], type_code: str | None, of_type: Sequence[Any]) -> Known:
    if own[0] is None:
        return Known(None)
    markings = _markings(own)
    if type_code is None or own == of_type:
        return Known(markings)
    return beside_type(markings, type_code, _markings_of_type(of_type))


def _markings(values: Sequence[Any]) -> Markings:
    """From the values of `MARKING_COLUMNS`, as either database gives them."""
    columns = dict(zip(MARKING_COLUMNS, values, strict=True))
    data = markings_data(columns)
    data["bogies"], data["brake"] = bool(columns["bogies"]), stored_brake(columns["device"], columns["steps"])
    return validate(Markings, data)


_markings_of_type = lru_cache(maxsize=1024)(_markings)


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
