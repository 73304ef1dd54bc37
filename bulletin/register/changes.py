"""Every change to the register goes through here, whichever door it came by."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any

from django.db import transaction
from django.db.models import Manager
from django.utils import timezone
from pydantic import StringConstraints

from bulletin.accounts.models import User
from bulletin.journal.recording import actor_name, record
from bulletin.journal.upserts import Changes, Table, upsert
from bulletin.records.revisions import lock, remove
from bulletin.web.conflicts import ConflictError
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.markings import DEFECTS, DefectKind, Markings
from vehicles.models import Defect, Vehicle, VehicleType, columns_from_markings
from vehicles.numbers import mistyped as mistyped
from vehicles.plausibility import implausibility
from vehicles.reading.faults import Fault, InputError, quote, refusal
from vehicles.reading.fields import Identifier, Name, Sentence, Strict

TYPES = Table(VehicleType, "code", "type", lambda row: Message("the type {code}", code=row["code"]))
VEHICLES = Table(Vehicle, "key", "vehicle", lambda row: Message("the vehicle {number}", number=row["number"]))

Note = Annotated[Sentence, StringConstraints(max_length=200)]


class TypeRecord(Strict):
    code: Identifier
    name: Name | None = None
    markings: Markings


class VehicleRecord(Strict):
    """With no markings of its own, a vehicle takes those of its type."""

    number: Identifier
    type: Identifier | None = None
    markings: Markings | None = None


class DefectRecord(Strict):
    kind: DefectKind
    note: Note | None = None


def repeats(keys: Iterable[str], field: str) -> list[Fault]:
    """A fault at `[index].field` for each key that an earlier record has."""
    first_seen: dict[str, int] = {}
    return [
        Fault(f"[{index}].{field}", Message("{value} stands twice in the list.", value=quote(key)))
        for index, key in enumerate(keys)
        if first_seen.setdefault(key, index) != index
    ]


def save_types(user: User | None, records: Sequence[TypeRecord], dry_run: bool = False) -> Changes:
    """Create or update by code. Faults have paths like `[3].code`."""
    faults = repeats((each.code for each in records), "code")
    for index, each in enumerate(records):
        faults += _newly_implausible(index, each.markings, VehicleType.objects, {"code": each.code})
    if faults:
        raise InputError(faults)
    rows = [{"code": each.code, "name": each.name or "", **columns_from_markings(each.markings)} for each in records]
    return upsert(user, TYPES, rows, dry_run)


def save_vehicles(user: User | None, records: Sequence[VehicleRecord], dry_run: bool = False) -> Changes:
    """Create or update by number. Faults have paths like `[3].number`."""
    keys = [numbers.key(each.number) for each in records]
    faults = repeats(keys, "number")
    named = VehicleType.objects.filter(code__in={each.type for each in records if each.type})
    types = {each.code: (each.pk, each.markings) for each in named}
    rows = []
    for index, (key, each) in enumerate(zip(keys, records, strict=True)):
        type_id, type_markings = types.get(each.type or "", (None, None))
        markings = each.markings or type_markings
        if numbers.is_mistyped(key):
            faults.append(Fault(f"[{index}].number", mistyped(each.number)))
        if each.type and type_id is None:
            faults.append(Fault(f"[{index}].type", Message("No type has the code {code}.", code=quote(each.type))))
        elif markings is None:
            faults.append(Fault(f"[{index}].markings", Message("Give the markings, or a type to take them from.")))
        else:
            faults += _newly_implausible(index, markings, Vehicle.objects, {"key": key})
            number = numbers.display(each.number)
            rows.append({"key": key, "number": number, "type_id": type_id, **columns_from_markings(markings)})
    if faults:
        raise InputError(faults)
    return upsert(user, VEHICLES, rows, dry_run)


def _newly_implausible(index: int, markings: Markings, table: "Manager[Any]", key: Mapping[str, str]) -> list[Fault]:
    """Such markings that are stored already stay, so that an export imports again. No train passes with them."""
    fault = implausibility(markings)
    if fault is None or any(stored.markings == markings for stored in table.filter(**key)):
        return []
    return [Fault(f"[{index}].markings.{fault.path}", fault.message)]


@transaction.atomic
def record_defect(user: User | None, vehicle: Vehicle | str, kind: DefectKind, note: str = "") -> Defect:
    """For a vehicle of the register, or for any number.

    Recording one that is already open changes nothing, except for half a brake: that may be the other half.
    """
    number = numbers.display(vehicle if isinstance(vehicle, str) else vehicle.number)
    key = numbers.key(number)
    if numbers.is_mistyped(key):
        raise refusal(mistyped(number), "vehicle")
    lock(VEHICLES, key)
    details = {"number": number, "note": note, "recorded_by": actor_name(user)}
    if kind == "half-brake":
        defect, created = Defect.objects.create(vehicle_id=key, kind=kind, **details), True
    else:
        defect, created = Defect.objects.get_or_create(vehicle_id=key, kind=kind, cleared_at=None, defaults=details)
    if created:
        text = Message("Recorded a defect of {number}: {defect}", number=number, defect=DEFECTS[kind])
        record(user, VEHICLES.kind, key, text)
    return defect


@transaction.atomic
def clear_defect(user: User | None, defect: Defect) -> None:
    if Defect.objects.filter(pk=defect.pk, cleared_at=None).update(
        cleared_at=timezone.now(), cleared_by=actor_name(user)
    ):
        text = Message("Cleared a defect of {number}: {defect}", number=defect.vehicle_number, defect=defect.label)
        record(user, VEHICLES.kind, defect.vehicle_id, text)


@transaction.atomic
def remove_vehicle(user: User | None, vehicle: Vehicle) -> None:
    """Its history stays, and its repairs too: a brake that was repaired is still to be tested."""
    lock(VEHICLES, vehicle.key)
    if vehicle.defects.filter(cleared_at=None).exists():
        raise ConflictError(Message("This vehicle has an open defect, so it stays in the register."))
    remove(user, VEHICLES, vehicle.key)
