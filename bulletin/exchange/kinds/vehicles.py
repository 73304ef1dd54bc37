"""The register as a sheet."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from bulletin.accounts.models import User
from bulletin.accounts.roles import Ability
from bulletin.exchange.kinds import Kind, marked
from bulletin.exchange.kinds.records import save_rows
from bulletin.formats.marking_columns import MARKINGS, NUMBER, filled, markings_data
from bulletin.formats.sheets import Column, Limits, read_sheet
from bulletin.journal.upserts import Changes
from bulletin.register.changes import VehicleRecord, save_vehicles
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.models import MARKING_COLUMNS, Vehicle, VehicleType

_OWN_COLUMNS = [NUMBER, Column("type", "Type", "Type", also=("code du type", "type code", "série"))]
_LIMITS = Limits(rows=100_000, megabytes=20, unpacked_megabytes=150)


def _rows(vehicles: QuerySet[Vehicle]) -> Iterator[dict[str, Any]]:
    for each in vehicles.values("number", "type__code", *MARKING_COLUMNS).iterator():
        yield {"number": each["number"], "type": each["type__code"], **marked.stored_values(each)}


def _complete(rows: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    keys = [numbers.key(row["number"]) for row in rows]
    stored = {numbers.key(each["number"]): each for each in _rows(Vehicle.objects.filter(key__in=keys))}
    named = VehicleType.objects.filter(code__in={row["type"] for row in rows if row.get("type")})
    types = {each["code"]: marked.stored_values(each) for each in named.values("code", *MARKING_COLUMNS)}
    return [_record(row, stored.get(key), types.get(row.get("type"))) for key, row in zip(keys, rows, strict=True)]


def _record(row: dict[str, Any], stored: dict[str, Any] | None, of_type: dict[str, Any] | None) -> dict[str, Any]:
    """A vehicle keeps what it has; a new one starts from its type. A row with no marking at all clears none."""
    given = row if filled(row, MARKINGS) else {key: row[key] for key in ("number", "type") if key in row}
    values = (stored or of_type or {}) | given
    return {"number": values["number"], "type": values.get("type"), "markings": markings_data(values)}


@transaction.atomic
def _load(user: User | None, content: bytes | str, dry_run: bool) -> Changes:
    sheet = read_sheet(content, [*_OWN_COLUMNS, *MARKINGS], _LIMITS, remarks=[])
    return save_rows(sheet, VehicleRecord, _complete, lambda records: save_vehicles(user, records, dry_run))


KIND = Kind(
    title=Message("Vehicles"),
    summary=Message("One row for each vehicle of the register: its number, then its markings or its type."),
    ability=Ability.REGISTER,
    page="register:vehicles",
    columns=[*_OWN_COLUMNS, *marked.USUAL_COLUMNS],
    limits=_LIMITS,
    load=_load,
    rows=lambda: _rows(Vehicle.objects.all()),
    rare_columns=lambda: marked.rare_columns(
        Vehicle.objects.values_list("steps", flat=True).iterator(), Vehicle.objects.all()
    ),
)
