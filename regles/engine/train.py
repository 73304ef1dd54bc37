"""A train with nothing left to look up: what the engine judges."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar, cast

from regles.engine.codes import Code
from regles.engine.document import BrakeState, Braking, Section
from vehicles.declared import Declared
from vehicles.i18n import Message
from vehicles.markings import KG_PER_TONNE, DefectKind, Lever, Markings, Regime

if TYPE_CHECKING:
    from regles.engine.book import Book
    from regles.engine.methods.interface import Method

Item = TypeVar("Item")


class Notice(NamedTuple):
    """A finding that came of looking a train up. One about a vehicle doesn't name that vehicle."""

    code: Code
    message: Message
    positions: Sequence[int] = ()
    section: Section | None = None


@dataclass(slots=True)
class Vehicle:
    number: str
    key: str
    """The number without its spelling: see `vehicles.numbers.key`."""
    markings: Markings
    """Where it has several accounts, the safer figures of each, for this load."""
    load_kg: int
    working: bool
    regime: Regime | None = None
    lever: Lever | None = None
    brake_state: BrakeState = "on"
    hand_brake_manned: bool = False
    pipe_closed_behind: bool = False
    un_numbers: list[str] | None = None
    exceptional: str | None = None
    defects: Sequence[DefectKind] = ()
    """The settings above already allow for them."""
    danger_labels: list[str] | None = None
    note: str | None = None
    cautions: list[str] | None = None
    declared: Declared | None = None
    declared_regime: Regime | None = None
    """Where a declared braked weight is all that is known of its brake: the regime of that figure."""
    is_stale: bool = False
    """That figure was for a heavier load, and counts for nothing."""
    tare_known: bool = True
    """False where only a gross mass is declared. It then stands as the tare, with no load."""
    notices: Sequence[Notice] = ()

    @property
    def brake_is_out_of_order(self) -> bool:
        return "brake" in self.defects or self.defects.count("half-brake") > 1

    @property
    def most_load_kg(self) -> int:
        """The load, for a rule that is stricter with one: all of the mass where the tare is unknown."""
        return self.load_kg if self.tare_known else self.gross_kg

    @property
    def gross_kg(self) -> int:
        return self.markings.tare_kg + self.load_kg

    @property
    def screw_brake_t(self) -> int:
        """What its screw brake can hold: the marking, at most the gross mass, rounded down; nothing if defective."""
        if "hand-brake" in self.defects:
            return 0
        return min(int(self.markings.hand_brake_t or 0), self.gross_kg // KG_PER_TONNE)

    def as_entry(self) -> dict[str, Any]:
        """This vehicle in a train document, with its markings spelled out as far as they are known."""
        has_markings = self.tare_known and not self.is_stale
        entry = {
            "number": self.number,
            "load_kg": self.load_kg if self.tare_known else None,
            "regime": self.regime,
            "lever": self.lever,
            "brake_state": None if self.brake_state == "on" else self.brake_state,
            "hand_brake_manned": self.hand_brake_manned or None,
            "pipe_closed_behind": self.pipe_closed_behind or None,
            "working": self.working if self.markings.kind == "locomotive" else None,
            "defects": list(self.defects) or None,
            "un_numbers": self.un_numbers or None,
            "exceptional": self.exceptional,
            "danger_labels": self.danger_labels or None,
            "note": self.note,
            "cautions": self.cautions or None,
            "markings": self.markings.as_data() if has_markings else None,
            "declared": self.declared.as_data() if self.declared and not has_markings else None,
            "max_speed_kmh": None if has_markings else self.markings.max_speed_kmh,
        }
        return {key: value for key, value in entry.items() if value is not None}


Order = Sequence[tuple[int, Vehicle]]
"""Vehicles from head to tail, each with its position as listed."""


class Underway(NamedTuple):
    """A train that has left: its order now and after its next reversal, each with the settings that it was given."""

    now: Order
    next: Order
    turned: bool


@dataclass(slots=True)
class UnknownVehicle:
    """In the train, but not in the register, and with too few figures of its own."""

    number: str
    key: str
    entry: dict[str, Any]
    lacking: Sequence[str] = ()
    """The keys of the figures that it needs."""

    def as_entry(self) -> dict[str, Any]:
        return self.entry


class Border(NamedTuple):
    """From one section on, a train is judged under another book."""

    start: int
    """The index of that section in the route."""
    book: "Book"
    category: str
    braking: Braking | None = None
    notices: Sequence[Notice] = ()
    """About that book: see `Train.notices`."""

    def as_entry(self) -> dict[str, Any]:
        entry = {"before": self.start + 1, "rulebook": self.book.id, "category": self.category}
        return entry | {"braking": self.braking} if self.braking else entry


@dataclass(slots=True)
class Train:
    number: str
    date: datetime.date
    book: "Book"
    category: str
    sections: Sequence[Section]
    vehicles: Sequence[Vehicle | UnknownVehicle]
    speed_kmh: int | None = None
    braking: Braking | None = None
    notices: Sequence[Notice] = ()
    """About the whole train: a route that doesn't join, a book that is retired."""
    borders: Sequence[Border] = ()
    """Its `book`, `category` and `braking` hold as far as the first."""

    @property
    def method(self) -> "Method":
        """The way in which its book judges its category."""
        return self.book.method(self.category)

    @property
    def planned_kmh(self) -> int:
        """The speed of its category, or its own if that is lower."""
        category_kmh = self.book.categories[self.category].speed.value
        return min(category_kmh, self.speed_kmh or category_kmh)

    def slowest_category(self, names: Iterable[str | None]) -> str:
        """Of categories that it may run as. Of two at one speed, the one that it falls back to."""
        wanted = set(names)
        downwards = [name for name in self.method.may_run_as(self.category) if name in wanted]
        return min(reversed(downwards), key=lambda name: self.book.categories[name].speed.value)

    def known_vehicles(self) -> Sequence[Vehicle]:
        """Those that have their figures, which in most trains is all of them."""
        if set(map(type, self.vehicles)) == {Vehicle}:
            return cast("Sequence[Vehicle]", self.vehicles)
        return [vehicle for vehicle in self.vehicles if isinstance(vehicle, Vehicle)]

    def as_document(self) -> dict[str, Any]:
        """A train document that needs no register and no stored section."""
        document = {
            "number": self.number,
            "date": self.date.isoformat(),
            "rulebook": self.book.id,
            "category": self.category,
            "speed_kmh": self.speed_kmh,
            "braking": self.braking,
            "borders": [border.as_entry() for border in self.borders] or None,
            "route": [section.as_data() for section in self.sections],
            "vehicles": [vehicle.as_entry() for vehicle in self.vehicles],
        }
        return {key: value for key, value in document.items() if value is not None}


def count_leading(working: Iterable[bool]) -> int:
    """How many working locomotives are at the head, given whether each vehicle is one."""
    return len(list(takewhile(bool, working)))


def run_round(items: Sequence[Item], working: Sequence[bool]) -> list[Item]:
    """The order after a reversal: the working locomotives stay at the head, and the rest is inverted."""
    head = count_leading(working)
    return [*items[:head], *reversed(items[head:])]


def ends_turned(sections: Iterable[Section]) -> bool:
    """Whether the train faces the other way on the last of these sections."""
    return sum(section.reverses for section in sections) % 2 == 1
