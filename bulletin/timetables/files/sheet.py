"""A timetable as a spreadsheet: a row for each train with its consist in one cell, or a row for each vehicle."""

import datetime
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import orjson

from bulletin.formats import marking_columns, wagon_lists
from bulletin.formats.lists.meanings import DECLARED, LOAD_COLUMN, SETTINGS, TODAYS_SPEED, declared_data
from bulletin.formats.marking_columns import MARKINGS, NUMBER, SPEED, filled
from bulletin.formats.sheets import Amount, Choice, Column, Limits, Row, Sheet, cells, read_sheet
from bulletin.formats.sheets.columns import ByHabit
from bulletin.timetables.files import shorthand
from bulletin.timetables.files.entries import Entry
from bulletin.timetables.files.spelling import Speller
from bulletin.timetables.models import Plan
from bulletin.timetables.records import PlanRecord
from vehicles.i18n import Message
from vehicles.reading.faults import Fault, InputError
from vehicles.reading.validation import validate

LIMITS = Limits(rows=1_000_000, megabytes=800, unpacked_megabytes=500)

_BRAKING = Choice({"G": ("G", "G", "M"), "P": ("P", "P", "V"), "LL": ("LL", "LL")})
_HEADING = [
    Column("train", "N° train", "Train number", cells.reference, ("n° de circulation", "sillon"), required=True),
    Column("date", "Date", "Date", cells.date, ("jour", "day")),
    Column("first_day", "Premier jour", "First day", cells.date, ("début", "valable du", "valid from", "start date")),
    Column("last_day", "Dernier jour", "Last day", cells.date, ("fin", "valable au", "valid to", "end date")),
    Column("weekdays", "Jours de circulation", "Running days", ByHabit(shorthand.weekdays_of), ("jours", "days")),
    Column("except_days", "Sauf", "Except", ByHabit(shorthand.dates_of), ("jours supprimés", "exceptions")),
    Column("extra_days", "Aussi", "Also", ByHabit(shorthand.dates_of), ("jours supplémentaires",)),
    Column("departure", "Départ", "Departure", cells.time, ("heure de départ", "departure time")),
    Column("arrival", "Arrivée", "Arrival", cells.time, ("heure d'arrivée", "arrival time")),
    Column("yard", "Chantier", "Yard"),
    Column("rulebook", "Règlement", "Rule book"),
    Column("category", "Catégorie", "Category", also=("indice", "indice de composition")),
    Column("speed_kmh", "Vitesse", "Speed", SPEED),
    Column("braking", "Freinage", "Braking", _BRAKING),
    Column("route", "Itinéraire", "Route"),
    Column("sections", "Sections", "Sections", shorthand.sections),
]
_RARE_HEADING = [
    Column("required_percent", "Pourcentage exigé", "Required percentage", Amount("%", whole=True)),
    Column("borders", "Frontières", "Borders", shorthand.borders),
]
_CONSIST = Column("consist", "Composition", "Consist", shorthand.consist)
_VEHICLE = [
    Column("type", "Type", "Type", also=("code du type", "type code", "série")),
    Column("count", "Quantité", "Count", Amount(whole=True), ("nombre", "nb", "quantity")),
    *(replace(column, required=False) for column in (NUMBER, LOAD_COLUMN, *SETTINGS)),
]
_TODAY = [TODAYS_SPEED, *DECLARED]
# Here “Vitesse” is the train's.
_MARKINGS = [replace(column, also=()) if column.key == "max_speed_kmh" else column for column in MARKINGS]
_OF_THE_TRAIN = [*_HEADING, *_RARE_HEADING]
USUAL_COLUMNS = [*_HEADING, _CONSIST]
_VEHICLE_PATH = re.compile(r"vehicles(?:\[(\d+)\])?")


def read_entries(content: bytes | str, remarks: list[Fault] | None = None) -> Iterator[Entry]:
    """Rows that are struck through are left out and named in `remarks`; without it, they are refused."""
    sheet = read_sheet(
        content, [*_MARKINGS, *_TODAY, *_VEHICLE, *_RARE_HEADING, *USUAL_COLUMNS], LIMITS, remarks=remarks
    )
    speller = Speller()
    rows: list[Row] = []
    for row in sheet.rows(keep_faulty=True):
        if rows and not _continues(rows[0].values, row.values):
            yield _entry(sheet, rows, speller)
            rows = []
        rows.append(row)
    yield _entry(sheet, rows, speller)


def _continues(first: dict[str, Any], values: dict[str, Any]) -> bool:
    """A row that has lost its train's number spoils the train above, which might otherwise pass without it."""
    if first.get("consist") or values.get("consist"):
        return False
    return all(values.get(key) in (None, first.get(key)) for key in ("train", "date", "first_day"))


def _entry(sheet: Sheet, rows: list[Row], speller: Speller) -> Entry:
    first = rows[0]
    data = filled(first.values, _OF_THE_TRAIN)
    faults = [fault for row in rows for fault in row.faults] or list(_disagreements(sheet, rows))
    data["number"] = data.pop("train", None)
    if "sections" in data:
        data["route"] = data.pop("sections")
    if written := first.values.get("consist"):
        data["vehicles"] = [shorthand.with_types(entry, speller.type_codes) for entry in written]
    else:
        data["vehicles"] = [_vehicle(row.values) for row in rows]
    speller.respell(data)
    if not faults and (doubt := speller.doubt_about(data["number"])):
        faults = [Fault(sheet.place(first.number, "train"), doubt)]
    entry = Entry(first.number, data, None, faults, partial(_place, sheet, rows))
    try:
        return entry if faults else replace(entry, record=validate(PlanRecord, data))
    except InputError as error:
        return replace(entry, faults=entry.placed(error.faults))


def _disagreements(sheet: Sheet, rows: list[Row]) -> Iterator[Fault]:
    first = rows[0]
    if first.values.get("route") and first.values.get("sections"):
        yield Fault(sheet.place(first.number, "sections"), Message("Give either a route or sections."))
    if first.values.get("consist") and _vehicle(first.values):
        message = Message("Give the consist in this cell, or a vehicle on each row, but not both.")
        yield Fault(sheet.place(first.number, "consist"), message)
    if not any(row.values.get("consist") or _vehicle(row.values) for row in rows):
        yield Fault(sheet.place(first.number, "consist"), Message("This train has no vehicle."))
    if len(rows) > 1:
        hidden = Message("This row is hidden or filtered out. Show it if it is in the train, or else delete it.")
        if not all(sheet.is_hidden(row.number) for row in rows):
            yield from (Fault(sheet.place(row.number), hidden) for row in rows if sheet.is_hidden(row.number))
    for row in rows[1:]:
        for key, value in filled(row.values, _OF_THE_TRAIN).items():
            if value != first.values.get(key):
                message = Message("Row {row}, of the same train, says otherwise.", row=str(first.number))
                yield Fault(sheet.place(row.number, key), message)


def _vehicle(values: dict[str, Any]) -> dict[str, Any]:
    markings = marking_columns.markings_data(values)
    more = {"markings": markings, "declared": declared_data(values), "max_speed_kmh": values.get(TODAYS_SPEED.key)}
    return {key: value for key, value in filled(values, _VEHICLE).items() if value != []} | {
        key: value for key, value in more.items() if value
    }


def _place(sheet: Sheet, rows: list[Row], path: str) -> Message:
    first = rows[0]
    if vehicle := _VEHICLE_PATH.match(path):
        index = int(vehicle[1] or 0)
        if first.values.get("consist"):
            cell = sheet.place(first.number, "consist")
            return Message("{cell}, item {item}", cell=cell, item=index + 1) if vehicle[1] else cell
        key = marking_columns.column_key(path) if _vehicle(rows[index].values) or len(rows) > 1 else "consist"
        return sheet.place(rows[index].number, key)
    key = re.split(r"[.\[]", path)[0]
    renamed = {"number": "train", "route": "sections" if first.values.get("sections") else "route"}
    return sheet.place(first.number, renamed.get(key, key))


def stored_rows() -> Iterator[dict[str, Any]]:
    type_codes = Speller().type_codes
    contents = Plan.objects.current().order_by("number", "first_day", "one_day").values_list("content", flat=True)
    for content in contents.iterator(500):
        plan = orjson.loads(content)
        heading, entries = _heading_values(plan), plan["vehicles"]
        if written := shorthand.write_consist(entries, type_codes):
            yield {**heading, "consist": written}
        else:
            for entry in entries:
                yield {**heading, **wagon_lists.entry_values(entry)}


def rare_columns() -> list[Column]:
    used = {key for row in stored_rows() for key, value in row.items() if value is not None}
    return [column for column in (*_RARE_HEADING, *_VEHICLE, *MARKINGS, *_TODAY) if column.key in used]


def _heading_values(plan: dict[str, Any]) -> dict[str, Any]:
    values = {**filled(plan, _OF_THE_TRAIN), "train": plan["number"]}
    for key in values.keys() & {"date", "first_day", "last_day"}:
        values[key] = datetime.date.fromisoformat(values[key])
    if "weekdays" in values:
        values["weekdays"] = "".join(map(str, values["weekdays"])) or "none"
    if "borders" in values:
        values["borders"] = shorthand.write_borders(values["borders"])
    if isinstance(values["route"], list):
        values["sections"] = shorthand.write_sections(values.pop("route"))
    return values
