"""Vehicle types as a sheet."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from bulletin.accounts.models import User
from bulletin.accounts.roles import Ability
from bulletin.exchange.kinds import Kind, marked
from bulletin.exchange.kinds.records import save_rows
from bulletin.formats.marking_columns import MARKINGS, markings_data
from bulletin.formats.sheets import Column, Limits, read_sheet
from bulletin.journal.upserts import Changes
from bulletin.register.changes import TypeRecord, save_types
from vehicles.i18n import Message
from vehicles.models import MARKING_COLUMNS, VehicleType

_OWN_COLUMNS = [
    Column("code", "Code", "Code", also=("type", "code du type", "type code"), required=True),
    Column("name", "Nom", "Name", also=("désignation", "libellé", "description")),
]
_LIMITS = Limits(rows=10_000, megabytes=5, unpacked_megabytes=30)


def _rows(types: QuerySet[VehicleType]) -> Iterator[dict[str, Any]]:
    for each in types.values("code", "name", *MARKING_COLUMNS):
        yield {"code": each["code"], "name": each["name"] or None, **marked.stored_values(each)}


def _complete(rows: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    stored = {each["code"]: each for each in _rows(VehicleType.objects.filter(code__in=[row["code"] for row in rows]))}
    merged = [stored.get(row["code"], {}) | row for row in rows]
    return [
        {"code": row["code"], "name": row.get("name"), "markings": markings_data(row) or {"brake": {}}}
        for row in merged
    ]


@transaction.atomic
def _load(user: User | None, content: bytes | str, dry_run: bool) -> Changes:
    sheet = read_sheet(content, [*_OWN_COLUMNS, *MARKINGS], _LIMITS, remarks=[])
    return save_rows(sheet, TypeRecord, _complete, lambda records: save_types(user, records, dry_run))


KIND = Kind(
    title=Message("Vehicle types"),
    summary=Message("One row for each type, with the markings that a new vehicle of that type starts from."),
    ability=Ability.RULES,
    page="register:types",
    columns=[*_OWN_COLUMNS, *marked.USUAL_COLUMNS],
    limits=_LIMITS,
    load=_load,
    rows=lambda: _rows(VehicleType.objects.all()),
    rare_columns=lambda: marked.rare_columns(
        VehicleType.objects.values_list("steps", flat=True), VehicleType.objects.all()
    ),
)
