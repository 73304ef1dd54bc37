"""Join a train document with its rule book, its stored sections and the register."""

import datetime
from collections.abc import Collection, Mapping, Sequence
from typing import Protocol

from regles.engine.book import Book
from regles.engine.document import Section, TrainDocument, VehicleEntry
from regles.engine.train import Train, UnknownVehicle, Vehicle
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.markings import DefectKind, Markings, Registered
from vehicles.reading.faults import Fault, InputError, quote


class Sources(Protocol):
    """Where the names in a document are looked up. Each method is called at most once for a train."""

    def today(self) -> datetime.date: ...

    def book(self, book_id: str, date: datetime.date) -> Book | None:
        """The version in force on that day."""

    def book_ids(self) -> Collection[str]: ...

    def sections(self, codes: Collection[str], date: datetime.date) -> Mapping[str, Section]:
        """Those of these codes that exist, as they are on that day."""

    def register(self, keys: Collection[str]) -> Mapping[str, Registered]:
        """Those of these vehicles that are in the register."""


def resolve(document: TrainDocument, sources: Sources) -> Train:
    """The train to judge, or an `InputError` with every fault."""
    faults: list[Fault] = []
    date = document.date or sources.today()
    book = resolve_book(document.rulebook, document.category, date, sources, faults)
    sections = resolve_route(document.route, date, sources, faults)
    vehicles = resolve_vehicles(document.vehicles, sources, faults)
    if faults or book is None:
        raise InputError(faults)
    return Train(
        document.number, date, book, document.category, sections, vehicles, document.speed_kmh, document.braking
    )


def resolve_book(
    book_id: str, category: str | None, date: datetime.date, sources: Sources, faults: list[Fault]
) -> Book | None:
    book = sources.book(book_id, date)
    if book is None:
        message = Message(
            "No rule book {value} is in force on {date}. The books are {known}.",
            value=quote(book_id),
            date=date.isoformat(),
            known=sorted(sources.book_ids()),
        )
        faults.append(Fault("rulebook", message))
    elif category is not None and category not in book.categories:
        message = Message(
            "The rule book {book} has no category {value}. It has {known}.",
            book=book.id,
            value=quote(category),
            known=list(book.categories),
        )
        faults.append(Fault("category", message))
    return book


def resolve_route(
    route: Sequence[str | Section | None], date: datetime.date, sources: Sources, faults: list[Fault]
) -> list[Section]:
    """The sections of a route. None stands for an item whose fault is already known."""
    codes = {item for item in route if isinstance(item, str)}
    stored = sources.sections(codes, date) if codes else {}
    sections = []
    for index, item in enumerate(route):
        if isinstance(item, str) and item not in stored:
            faults.append(Fault(f"route[{index}]", Message("No stored section has the code {code}.", code=quote(item))))
        elif item is not None:
            sections.append(stored[item] if isinstance(item, str) else item)
    return sections


def resolve_vehicles(
    entries: Sequence[VehicleEntry | None], sources: Sources, faults: list[Fault]
) -> list[Vehicle | UnknownVehicle]:
    """The vehicles of a train. None stands for an entry whose fault is already known."""
    keys = [numbers.key(entry.number) if entry else "" for entry in entries]
    register = sources.register(keys) if any(keys) else {}
    vehicles: list[Vehicle | UnknownVehicle] = []
    for index, (entry, key) in enumerate(zip(entries, keys, strict=True)):
        if entry is None:
            continue
        # Markings that are spelled out come before the register's, but a recorded defect follows its vehicle.
        registered, defects = register.get(key, (None, ()))
        markings = entry.markings or registered
        if markings is None:
            vehicles.append(UnknownVehicle(entry.number, key, entry.as_data()))
            continue
        load_kg, working = entry.load_kg, entry.working
        if load_kg is None or working or entry.lever or entry.hand_brake_manned:
            faults += [Fault(f"vehicles[{index}].{name}", cause) for name, cause in misfits(entry, markings).items()]
        vehicle = Vehicle(
            entry.number,
            key,
            markings,
            load_kg or 0,
            markings.kind == "locomotive" if working is None else working,
            entry.regime,
            entry.lever,
            entry.brake_state,
            entry.hand_brake_manned,
            entry.pipe_closed_behind,
            entry.un_numbers,
            entry.exceptional,
        )
        if defects or entry.defects:
            _allow_for_defects(vehicle, sorted({*defects, *(entry.defects or ())}))
        vehicles.append(vehicle)
    return vehicles


def _allow_for_defects(vehicle: Vehicle, defects: Sequence[DefectKind]) -> None:
    """A defect overrides what the document says, and only ever takes braking away."""
    vehicle.defects = defects
    if "brake" in defects:
        vehicle.brake_state = "isolated"
    elif "half-brake" in defects and vehicle.brake_state == "on":
        vehicle.brake_state = "half"
    if "dynamic-brake" in defects and vehicle.regime == "P+E":
        vehicle.regime = "P"
    if "hand-brake" in defects:
        vehicle.hand_brake_manned = False


def misfits(entry: VehicleEntry, markings: Markings) -> dict[str, Message]:
    """The keys of an entry that these markings rule out, or that they call for."""
    found = {}
    if entry.load_kg is None and markings.kind == "wagon":
        found["load_kg"] = Message("A wagon needs its load: 0 if it is empty.")
    if entry.working and markings.kind != "locomotive":
        found["working"] = Message("Only a locomotive can be working.")
    if entry.hand_brake_manned and not markings.hand_brake_t:
        found["hand_brake_manned"] = Message("This vehicle has no hand brake to man.")
    levers = markings.brake.levers
    if entry.lever and levers and entry.lever not in levers:
        found["lever"] = Message("This lever has no position {value}, only {known}.", value=entry.lever, known=levers)
    return found
