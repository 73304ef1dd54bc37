"""From a message to the vehicles of a train document, for each journey section."""

import datetime
import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from typing import Any, NamedTuple

from bulletin.formats.taf import codes
from bulletin.formats.taf.declared import JourneySection, Locomotive, Wagon, read_declared
from bulletin.formats.taf.wagons import Settled, consignment_keys, settle
from regles.engine.document import VehicleEntry
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.markings import KG_PER_TONNE, Registered
from vehicles.reading.faults import refusal
from vehicles.reading.validation import validate

LookUp = Callable[[Collection[str]], Mapping[str, Registered]]

_TOTAL_NAMES = {
    "vehicles": Message("Vehicles"),
    "axles": Message("Axles"),
    "length_m": Message("Length (m)"),
    "mass_t": Message("Mass (t)"),
    "braked_t": Message("Braked weight (t)"),
}


class Total(NamedTuple):
    """Of the whole train. Ours is None where a vehicle's figure is unknown."""

    key: str
    declared: int
    ours: int | None

    @property
    def name(self) -> Message:
        return _TOTAL_NAMES[self.key]

    @property
    def differs(self) -> bool:
        return self.ours is not None and self.ours != self.declared


class Member(NamedTuple):
    """A vehicle of the train; `wagon` is None for a locomotive."""

    settled: Settled
    wagon: Wagon | None

    @property
    def figures(self) -> dict[str, Any]:
        """Its markings, as far as they are known."""
        if markings := self.settled.markings:
            return {field.name: getattr(markings, field.name) for field in fields(markings)}
        return self.wagon.markings if self.wagon else {}

    @property
    def load_kg(self) -> int | None:
        return self.wagon.load_kg if self.wagon else 0

    @property
    def braked_t(self) -> int | None:
        """In the regime that the message gives; a locomotive has none there."""
        entry, markings, _ = self.settled
        if entry.brake_state == "isolated" or (markings and not markings.brake.steps):
            return 0
        if markings is None or entry.regime is None or self.load_kg is None:
            return None
        gross_kg = markings.tare_kg + self.load_kg
        return int((markings.braked_kg(entry.regime, markings.brake.due_step(gross_kg), gross_kg) or 0) // KG_PER_TONNE)


@dataclass(frozen=True)
class Composition:
    """The train over one journey section."""

    section: JourneySection
    members: list[Member]
    train_remarks: list[Message]

    @property
    def name(self) -> str:
        return f"{self.section.origin} → {self.section.destination}"

    @property
    def vehicles(self) -> list[dict[str, Any]]:
        return [member.settled.entry.as_data() for member in self.members]

    def with_empty_wagons(self, look_up: LookUp) -> "Composition":
        """Once a person has said that the wagons with no load are empty."""
        wagons = [replace(wagon, load_kg=wagon.load_kg or 0) for wagon in self.section.wagons]
        keys = {numbers.key(member.settled.entry.number) for member in self.members}
        return _composition(replace(self.section, wagons=wagons), look_up(keys))

    @property
    def unknown(self) -> list[Member]:
        """The vehicles that keep the train from being judged, until they have their figures."""
        return [member for member in self.members if member.settled.markings is None]

    @property
    def braking(self) -> str | None:
        """None where wagons in G run in a P train: that may be LL, for which the message has no code."""
        section = self.section
        is_mixed = section.regime == "P" and any(wagon.regime == "G" for wagon in section.wagons)
        return section.regime if section.regime in ("G", "P") and not is_mixed else None

    @property
    def wagon_sums(self) -> dict[str, Any]:
        """The message's own figures, added up."""
        wagons = self.section.wagons
        return {
            "count": len(wagons),
            "tare_kg": sum(wagon.markings["tare_kg"] for wagon in wagons),
            "load_kg": _sum([wagon.load_kg for wagon in wagons]),
            "length_m": sum((wagon.markings["length_m"] for wagon in wagons), Decimal(0)),
            "with_dangerous_goods": sum(bool(wagon.un_numbers) for wagon in wagons),
        }

    @property
    def totals(self) -> list[Total]:
        members = self.members
        length_m = _sum([member.figures.get("length_m") for member in members])
        mass_kg = _sum([figure for member in members for figure in (member.figures.get("tare_kg"), member.load_kg)])
        ours = {
            "vehicles": len(members),
            "axles": _sum([member.figures.get("axles") for member in members]),
            "length_m": length_m and math.ceil(length_m),
            "mass_t": mass_kg and -(-mass_kg // KG_PER_TONNE),
            "braked_t": _sum([member.braked_t for member in members]),
        }
        return [Total(key, value, ours[key]) for key, value in self.section.totals.items() if value is not None]

    @property
    def remarks(self) -> list[Message]:
        """All that the user must be shown. Vehicles with the same remark are named together."""
        found = [
            Message(
                "{name}: {declared} declared, {ours} by our count.",
                name=each.name,
                declared=each.declared,
                ours=each.ours,
            )
            for each in self.totals
            if each.differs
        ]
        alike: dict[str, tuple[Message, list[str]]] = {}
        for member in self.members:
            for remark in member.settled.remarks:
                alike.setdefault(repr(remark), (remark, []))[1].append(numbers.display(member.settled.entry.number))
        by_vehicle = [Message("{place}: {cause}", place=named, cause=remark) for remark, named in alike.values()]
        return [*found, *self.train_remarks, *by_vehicle]


@dataclass(frozen=True)
class TrainMessage:
    number: str
    version: str | None
    departure: datetime.datetime | None
    """With no time zone where the message gives none."""
    date: datetime.date | None
    compositions: list[Composition]

    def document(self, composition: Composition, **choices: object) -> dict[str, Any]:
        """A train document. No message has a rule book, a category or a route: `choices` adds them."""
        heading = {
            "number": self.number,
            "date": self.date and self.date.isoformat(),
            "speed_kmh": composition.section.speed_kmh,
            "braking": composition.braking,
            **choices,
        }
        return {**{key: value for key, value in heading.items() if value}, "vehicles": composition.vehicles}

    def composition(self, rank: int, path: str = "") -> Composition:
        if not 1 <= rank <= len(self.compositions):
            raise refusal(Message("Journey sections in this message: {count}.", count=len(self.compositions)), path)
        return self.compositions[rank - 1]


def _sum(figures: Sequence[Any]) -> Any:
    return None if None in figures else sum(figures)


def read_message(content: bytes | str, look_up: LookUp, zone: datetime.tzinfo | None = None) -> TrainMessage:
    """`look_up` gives what the register knows of some vehicles, by key. `zone` is the site's time zone."""
    declared = read_declared(content, zone)
    vehicles: list[Locomotive | Wagon] = []
    for part in declared.sections:
        vehicles += [*part.locomotives, *part.wagons]
    register = look_up({numbers.key(each.number) for each in vehicles if each.number})
    compositions = [_composition(section, register) for section in declared.sections]
    return TrainMessage(declared.number, declared.version, declared.departure, declared.date, compositions)


def _composition(section: JourneySection, register: Mapping[str, Registered]) -> Composition:
    remarks, cautions = list(section.cautions), tuple(section.cautions)
    placed = [
        ((wagon.position, ""), Member(settle(wagon, register.get(wagon.number), section.speed_kmh, cautions), wagon))
        for wagon in section.wagons
    ]
    for rank, locomotive in enumerate(section.locomotives, start=1):
        mode = locomotive.mode or codes.AT_HEAD
        if mode.startswith(codes.UNCOUPLED):
            remarks.append(Message("An uncoupled banking locomotive is left out: it brakes nothing of the train."))
        else:
            after = 0 if mode.startswith(codes.AT_HEAD) else locomotive.after_wagon or len(section.wagons)
            placed.append(((after, mode), Member(_settle_locomotive(locomotive, rank, register), None)))
    return Composition(section, [member for _, member in sorted(placed, key=lambda pair: pair[0])], remarks)


def _settle_locomotive(locomotive: Locomotive, rank: int, register: Mapping[str, Registered]) -> Settled:
    number = locomotive.number or f"? {rank}"
    registered = register.get(numbers.key(number))
    remarks = []
    if locomotive.number is None:
        remarks.append(Message("The message gives this locomotive no number."))
    elif registered is None:
        remarks.append(Message("Not in the register, and a message gives no mass or braked weight for a locomotive."))
    if locomotive.mode is None:
        remarks.append(Message("The message doesn't say where it stands. It is put at the head."))
    cautions = locomotive.consignment.cautions
    entry = validate(VehicleEntry, {"number": number, **consignment_keys(locomotive.consignment, cautions)})
    return Settled(entry, registered.markings if registered else None, [*remarks, *cautions])
