"""Join a train document with its rule book, its stored sections and the register."""

import datetime
from collections.abc import Collection, Mapping, Sequence
from typing import Protocol, cast

from regles.engine.book import Book
from regles.engine.borders.networks import Origin, borders_on
from regles.engine.document import BorderEntry, Braking, Section, TrainDocument, VehicleEntry
from regles.engine.joining import join
from regles.engine.joining import misfits as misfits
from regles.engine.paths import BETWEEN_POINTS, Path, Placed, path_of
from regles.engine.stricter_section import stricter
from regles.engine.train import Border, Notice, Train, UnknownVehicle, Vehicle
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.markings import Known, Registered
from vehicles.reading.faults import Fault, InputError, quote


class Sources(Protocol):
    """Where the names in a document are looked up. Each method is called at most once for a document.

    Two more are optional, and `regles.sources.StoredSources` has both. `placed_sections` stands for `sections`:
    without it, a section's points are read from its name, as “A – B”. Without `retirement`, every book clears trains.
    """

    def today(self) -> datetime.date: ...

    def book(self, book_id: str, date: datetime.date) -> Book | None:
        """The version in force on that day."""

    def book_ids(self) -> Collection[str]: ...

    def sections(self, codes: Collection[str], date: datetime.date) -> Mapping[str, Section]:
        """Those of these codes that exist, as they are on that day."""

    def register(self, keys: Collection[str]) -> Mapping[str, Known | Registered]:
        """Those of these vehicles that are in the register, or have an open defect."""


class Heading(Protocol):
    """What a document, a plan and a composed train each say of the train as a whole."""

    @property
    def number(self) -> str: ...

    @property
    def rulebook(self) -> str: ...
    @property
    def category(self) -> str: ...

    @property
    def speed_kmh(self) -> int | None: ...

    @property
    def braking(self) -> str | None: ...
    @property
    def required_percent(self) -> int | None: ...


def resolve(document: TrainDocument, sources: Sources) -> Train:
    """The train to judge, or an `InputError` with every fault."""
    faults: list[Fault] = []
    date = document.date or sources.today()
    book = resolve_book(document.rulebook, document.category, date, sources, faults)
    path = follow_route(document.route, date, sources, faults, book=book, category=document.category)
    borders = resolve_borders(document, document.borders, path, date, sources, faults)
    vehicles = resolve_vehicles(document.vehicles, sources, faults)
    if faults or book is None:
        raise InputError(faults)
    return build_train(document, date, book, path, vehicles, sources, borders)


def build_train(
    heading: Heading,
    date: datetime.date,
    book: Book,
    path: Path,
    vehicles: Sequence[Vehicle | UnknownVehicle],
    sources: Sources,
    borders: Sequence[Border] = (),
) -> Train:
    """The one way into the engine, for a document, a plan, and each leg of a composed train.

    It hands on what refuses a train before any counting: a gap in its route, a book or a category that is retired.
    """
    notices = [*path.notices, *_retirement(book, heading.category, sources)]
    braking = cast("Braking | None", heading.braking or None)
    sections = path.sections
    # A percentage that is stated for the path is one that every section states.
    if for_the_path := heading.required_percent:
        sections = [
            section.model_copy(update={"required_percent": max(for_the_path, section.required_percent or 0)})
            for section in sections
        ]
    return Train(
        heading.number, date, book, heading.category, sections, vehicles, heading.speed_kmh, braking, notices, borders
    )


def _retirement(book: Book, category: str, sources: Sources) -> Sequence[Notice]:
    retirement = getattr(sources, "retirement", None)
    return retirement(book.id, category) if retirement else ()


def resolve_borders(
    heading: Heading,
    stated: Sequence[BorderEntry],
    path: Path,
    date: datetime.date,
    sources: Sources,
    faults: list[Fault],
    *,
    by_networks: bool = False,
) -> Sequence[Border]:
    """The borders that a train states; and `by_networks`, those that its sections' networks call for.

    They are not looked for while there are `faults`, since the path may then lack a section.
    """
    if faults or not (stated or path.networks):
        return ()
    find_book = (lambda book_id: sources.book(book_id, date)) if by_networks else None
    try:
        entries = borders_on(path, Origin(heading.rulebook, heading.category), stated, find_book)
    except InputError as error:
        faults += error.faults
        return ()

    borders = []
    for entry in entries:
        start, found = entry.before - 1, list[Fault]()
        book = resolve_book(entry.rulebook, entry.category, date, sources, found)
        for fault in found:
            place = f"borders[{stated.index(entry)}].{fault.path}" if entry in stated else "borders"
            section = path.sections[start].name
            faults.append(
                Fault(place, Message("Border before {section}. {cause}", section=section, cause=fault.message))
            )
        if book and not found:
            borders.append(
                Border(start, book, entry.category, entry.braking, _retirement(book, entry.category, sources))
            )
    return borders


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
    return follow_route(route, date, sources, faults).sections


def follow_route(
    items: Sequence[str | Section | None],
    date: datetime.date,
    sources: Sources,
    faults: list[Fault],
    until: datetime.date | None = None,
    *,
    book: Book | None = None,
    category: str | None = None,
) -> Path:
    """The path of these sections, under the lowest limits from `date` to `until`.

    Give the train's `book` and `category`: a section that states no stopping distance or length has theirs.
    """
    codes = codes_in(items)
    stored = _placed(codes, date, until or date, sources) if codes else {}
    if not stored and not any(isinstance(item, str) for item in items):
        return Path([item for item in items if isinstance(item, Section)], [])
    steps: list[Placed] = []
    differences: list[Notice] = []
    for index, item in enumerate(items):
        if isinstance(item, str):
            if item in stored:
                steps.append(stored[item])
            else:
                message = Message("No stored section has the code {code}.", code=quote(item))
                faults.append(Fault(f"route[{index}]", message))
        elif item is not None and item.code and item.code in stored:
            named = _as_travelled(stored[item.code], item)
            steps.append(named._replace(section=stricter(item, named.section, book, category, differences)))
        elif item is not None:
            steps.append(Placed(item))
    path = path_of(steps)
    path.notices.extend(differences)
    return path


def codes_in(items: Sequence[str | Section | None]) -> set[str]:
    """The stored sections that a route names."""
    return {code for item in items if (code := item.code if isinstance(item, Section) else item) is not None}


def _placed(
    codes: Collection[str], date: datetime.date, until: datetime.date, sources: Sources
) -> Mapping[str, Placed]:
    if placed_sections := getattr(sources, "placed_sections", None):
        found: Mapping[str, Placed] = placed_sections(codes, date, until)
        return found
    lowest = dict(sources.sections(codes, date))
    for offset in range((until - date).days):
        for code, section in sources.sections(codes, date + datetime.timedelta(offset + 1)).items():
            if code in lowest:
                lowest[code] = stricter(lowest[code], section, None, None, [])
    return {code: Placed.by_name(section) for code, section in lowest.items()}


def _as_travelled(stored: Placed, given: Section) -> Placed:
    """A one-way section has a single code, so only its name tells that a stored route ran it backwards."""
    is_backwards = stored.one_way and given.name == f"{stored.end}{BETWEEN_POINTS}{stored.start}" != stored.section.name
    return stored.backwards() if is_backwards else stored


def resolve_vehicles(
    entries: Sequence[VehicleEntry | None], sources: Sources, faults: list[Fault]
) -> list[Vehicle | UnknownVehicle]:
    """The vehicles of a train. None stands for an entry whose fault is already known."""
    keys = [numbers.key(entry.number) if entry else "" for entry in entries]
    register = sources.register(keys) if any(keys) else {}
    vehicles: list[Vehicle | UnknownVehicle] = []
    for index, entry in enumerate(entries):
        if entry is None:
            continue
        key = keys[index]
        vehicle, misfitting = join(entry, key, register.get(key))
        vehicles.append(vehicle)
        if misfitting:
            faults += [Fault(f"vehicles[{index}].{name}", cause) for name, cause in misfitting.items()]
    return vehicles
