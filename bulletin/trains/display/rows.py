"""The composer's list: a row for each vehicle, with every text ready, since it is drawn again at each edit."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django.utils.formats import get_format

from bulletin.trains.display.words import BRAKE_STATES, vehicle_index
from bulletin.trains.journeys import Journey, Leg, ends, section_key
from bulletin.web.figures import UNKNOWN
from regles.engine import Vehicle
from regles.engine.counting import Counted
from vehicles import models, numbers
from vehicles.i18n import Message
from vehicles.markings import DEFECTS, KG_PER_TONNE, KINDS, LEVERS

Tag = tuple[str, str]
"""A tone and a text."""


@dataclass(slots=True)
class Row:
    id: str
    position: str
    """On the leg shown; empty for a vehicle that isn't in it."""
    number: str
    is_known: bool
    about: str = ""
    note: str = ""
    mass: str = UNKNOWN
    setting: str = ""
    braked: str = UNKNOWN
    brake_action: str = ""
    is_faulty: bool = False
    is_locomotive: bool = False
    tags: list[Tag] = field(default_factory=list)


def rows_of(journey: Journey, leg: Leg | None) -> list[Row]:
    entries = journey.stored.vehicles
    indices = leg.indices if leg else range(len(entries))
    positions = {index: position for position, index in enumerate(indices, start=1)}
    counted = dict(zip(indices, leg.assessment.vehicles, strict=False)) if leg else {}
    findings = leg.assessment.findings if leg else []
    faulty = {indices[position - 1] for each in findings if each.severity == "error" for position in each.positions}
    faulty |= {index for fault in journey.faults if (index := vehicle_index(fault)) is not None}
    registered = models.Vehicle.objects.filter(key__in=[vehicle.key for vehicle in journey.vehicles])
    types = dict(registered.order_by().values_list("key", "type__code"))
    places = {section_key(section): ends(section) for section in journey.sections}
    decimals = _decimals([vehicle.gross_kg for vehicle in journey.vehicles if isinstance(vehicle, Vehicle)])
    decimal_sign, rows = get_format("DECIMAL_SEPARATOR"), []
    for index, (entry, vehicle) in enumerate(zip(entries, journey.vehicles, strict=True)):
        number = numbers.display(vehicle.number)
        row = Row(str(entry["id"]), str(positions.get(index, "")), number, isinstance(vehicle, Vehicle))
        row.is_faulty, row.note = index in faulty, entry.get("note", "")
        if isinstance(vehicle, Vehicle):
            _describe(row, entry, vehicle, types.get(vehicle.key), decimals, decimal_sign)
        if item := counted.get(index):
            _count(row, item)
        row.tags += _consignment_tags(entry, places)
        rows.append(row)
    return rows


def _decimals(masses_kg: list[int]) -> int:
    """As many as show every mass in tonnes exactly, so that the column lines up."""
    return next(count for count in (1, 2, 3) if all(mass_kg % 10 ** (3 - count) == 0 for mass_kg in masses_kg))


def _describe(
    row: Row, entry: dict[str, Any], vehicle: Vehicle, type_code: str | None, decimals: int, decimal_sign: str
) -> None:
    markings = vehicle.markings
    row.about = type_code or str(KINDS[markings.kind])
    row.is_locomotive = markings.kind == "locomotive"
    if vehicle.load_kg:
        row.about += " · " + str(Message("load {load} t", load=Decimal(vehicle.load_kg) / KG_PER_TONNE))
    if (
        markings.kind != "wagon"
        or {"load_kg", "weighed_load_kg"} & entry.keys()
        or "gross_kg" in entry.get("declared", ())
    ):
        row.mass = f"{Decimal(vehicle.gross_kg) / KG_PER_TONNE:.{decimals}f} t".replace(".", decimal_sign)
    if markings.brake.steps and not vehicle.brake_is_out_of_order:
        row.brake_action = "restore" if vehicle.brake_state == "isolated" else "isolate"
    if vehicle.declared_regime:
        row.tags.append(("", str(Message("declared figures"))))
    if vehicle.brake_state != "on":
        row.tags.append(("warning", str(BRAKE_STATES[vehicle.brake_state])))
    row.tags += [("warning", str(DEFECTS[defect])) for defect in vehicle.defects]
    if markings.kind == "locomotive" and not vehicle.working:
        row.tags.append(("", str(Message("hauled dead"))))
    if vehicle.hand_brake_manned:
        row.tags.append(("info", str(Message("screw brake manned"))))
    if vehicle.pipe_closed_behind:
        row.tags.append(("error", str(Message("cock closed behind"))))


def _count(row: Row, item: Counted) -> None:
    row.braked = f"{item.braked_t} t"
    if item.acts:
        row.setting = f"{item.regime} · {LEVERS[item.lever]}" if item.lever else str(item.regime)
    if item.prescribed_isolation:
        row.tags.append(("warning", str(Message("to isolate"))))


def _consignment_tags(entry: dict[str, Any], places: dict[str, tuple[str, str]]) -> Iterator[Tag]:
    if "weighed_load_kg" in entry:
        yield "info", str(Message("weighed"))
    for number in entry.get("un_numbers", ()):
        yield "warning", str(Message("UN {number}", number=number))
    for label in entry.get("danger_labels", ()):
        yield "warning", f"◆ {label}"
    if speed_kmh := entry.get("max_speed_kmh"):
        yield "", f"{speed_kmh} km/h"
    if reference := entry.get("exceptional"):
        yield "warning", str(Message("exceptional: {reference}", reference=reference))
    if key := entry.get("joins_before"):
        yield "info", str(Message("picked up at {place}", place=places.get(key, (key, key))[0]))
    if key := entry.get("leaves_after"):
        yield "info", str(Message("set down at {place}", place=places.get(key, (key, key))[1]))
