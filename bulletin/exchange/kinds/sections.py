"""Line sections as a sheet."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from bulletin.accounts.models import User
from bulletin.accounts.roles import Ability
from bulletin.exchange.kinds import Kind
from bulletin.exchange.kinds.records import save_rows
from bulletin.formats.marking_columns import LINE_CLASS, SPEED, filled
from bulletin.formats.sheets import Amount, Cell, Column, Limits, cells, read_sheet
from bulletin.journal.upserts import Changes
from bulletin.lines.changes import SectionRecord, save_sections
from bulletin.lines.networks import networks_by_tables
from regles.models import LineSection
from vehicles.i18n import Message
from vehicles.reading.faults import quote, refusal
from vehicles.reading.fields import Exact


class _Gradient(Amount):
    """Written as a ratio, 12.5 ‰ would pass for level track."""

    def __call__(self, cell: Cell, unit: str = "", decimal_mark: str = "") -> Exact | str:
        permille = super().__call__(cell, unit, decimal_mark)
        if not isinstance(permille, str) and 0 < permille <= _STEEPEST / 1000:
            message = Message("{value} looks like a ratio. Give it in ‰: 12.5 for 0.0125.", value=quote(cell))
            raise refusal(message)
        return permille


_STEEPEST = Decimal(60)
_GRADIENT = _Gradient("‰", low=0, high=_STEEPEST)
_METRES = Amount("m", whole=True)
_COLUMNS = [
    Column("code", "Code", "Code", also=("section", "code de section", "section code"), required=True),
    Column("reverse_code", "Code inverse", "Reverse code", also=("code retour",)),
    Column("start", "Origine", "Start", also=("début", "départ", "from")),
    Column("end", "Fin", "End", also=("destination", "arrivée", "extrémité", "to")),
    Column("length_m", "Longueur", "Length", Amount("m", whole=True, sure_from=1000)),
    Column("forfaitaire", "Forfaitaire", "Forfaitaire", cells.boolean, ("freinage forfaitaire", "flat rate")),
    Column("down_permille", "Pente", "Down gradient", _GRADIENT, ("descente", "falling gradient", "downhill")),
    Column("up_permille", "Rampe", "Up gradient", _GRADIENT, ("montée", "rising gradient", "uphill")),
    Column("speed_kmh", "Vitesse", "Speed", SPEED, ("vitesse max", "vitesse limite", "max speed", "line speed")),
    Column("stopping_distance_m", "Distance d'arrêt", "Stopping distance", _METRES),
    Column("max_length_m", "Longueur max", "Max length", _METRES, ("longueur max des trains", "max train length")),
    Column("locomotive_surplus", "Excédent de la locomotive", "Locomotive surplus", cells.boolean),
    Column("mountain", "Montagne", "Mountain", cells.boolean),
    Column("required_percent", "Pourcentage exigé", "Required percentage", Amount("%", whole=True)),
    Column("line_class", "Catégorie de ligne", "Line class", LINE_CLASS),
    Column("network", "Réseau", "Network", also=("code du réseau", "network code")),
]
_LIMITS = Limits(rows=50_000, megabytes=10, unpacked_megabytes=60)


def _rows(sections: QuerySet[LineSection]) -> Iterator[dict[str, Any]]:
    for each in sections.values(*(column.key for column in _COLUMNS)).iterator():
        yield {**each, "reverse_code": each["reverse_code"] or None, "line_class": each["line_class"] or None}


def _complete(rows: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    stored = {each["code"]: each for each in _rows(LineSection.objects.filter(code__in=[row["code"] for row in rows]))}
    by_tables, completed = networks_by_tables(), []
    for row in rows:
        values = filled(stored.get(row["code"], {}) | row, _COLUMNS)
        # A blank cell takes these three away. Where no book reads “forfaitaire”, a sheet need not give it.
        unsaid: dict[str, object] = {"network": None, "required_percent": None, "line_class": None}
        completed.append(unsaid | ({"forfaitaire": False} if values.get("network") in by_tables else {}) | values)
    return completed


@transaction.atomic
def _load(user: User | None, content: bytes | str, dry_run: bool) -> Changes:
    sheet = read_sheet(content, _COLUMNS, _LIMITS, remarks=[])
    return save_rows(sheet, SectionRecord, _complete, lambda records: save_sections(user, records, dry_run))


KIND = Kind(
    title=Message("Sections"),
    summary=Message("One row for each line section. Its gradients are those from its start to its end."),
    ability=Ability.RULES,
    page="lines:routes",
    columns=_COLUMNS,
    limits=_LIMITS,
    load=_load,
    rows=lambda: _rows(LineSection.objects.all()),
)
