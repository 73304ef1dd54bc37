"""Join a train document with its rule book, its stored sections and the register."""

import datetime
from collections.abc import Collection, Mapping, Sequence
from typing import Protocol

from regles.engine.book import Book
from regles.engine.document import Section, TrainDocument, VehicleEntry
from regles.engine.joining import join
from regles.engine.joining import misfits as misfits
from regles.engine.train import Train, UnknownVehicle, Vehicle
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.markings import Known, Registered
from vehicles.reading.faults import Fault, InputError, quote


class Sources(Protocol):
    """Where the names in a document are looked up. Each method is called at most once for a train."""

    def today(self) -> datetime.date: ...

    def book(self, book_id: str, date: datetime.date) -> Book | None:
        """The version in force on that day."""

    def book_ids(self) -> Collection[str]: ...

    def sections(self, codes: Collection[str], date: datetime.date) -> Mapping[str, Section]:
        """Those of these codes that exist, as they are on that day."""

    def register(self, keys: Collection[str]) -> Mapping[str, Known | Registered]:
        """Those of these vehicles that are in the register, or have an open defect."""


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
        vehicle, misfitting = join(entry, key, register.get(key))
        vehicles.append(vehicle)
        if misfitting:
            faults += [Fault(f"vehicles[{index}].{name}", cause) for name, cause in misfitting.items()]
    return vehicles
