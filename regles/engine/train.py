"""A train with nothing left to look up: what the engine judges."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from regles.engine.book import Book
from regles.engine.document import BrakeState, Braking, Section
from vehicles.markings import KG_PER_TONNE, DefectKind, Lever, Markings, Regime

Item = TypeVar("Item")


@dataclass(slots=True)
class Vehicle:
    number: str
    key: str
    """The number without its spelling: see `vehicles.numbers.key`."""
    markings: Markings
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
        """This vehicle in a train document, with its markings spelled out."""
        entry = {
            "number": self.number,
            "load_kg": self.load_kg,
            "regime": self.regime,
            "lever": self.lever,
            "brake_state": None if self.brake_state == "on" else self.brake_state,
            "hand_brake_manned": self.hand_brake_manned or None,
            "pipe_closed_behind": self.pipe_closed_behind or None,
            "working": self.working if self.markings.kind == "locomotive" else None,
            "defects": list(self.defects) or None,
            "un_numbers": self.un_numbers or None,
            "exceptional": self.exceptional,
            "markings": self.markings.as_data(),
        }
        return {key: value for key, value in entry.items() if value is not None}


Order = Sequence[tuple[int, Vehicle]]
"""Vehicles from head to tail, each with its position as listed."""


@dataclass(slots=True)
class UnknownVehicle:
    """In the train, but with no markings given and not in the register."""

    number: str
    key: str
    entry: dict[str, Any]

    def as_entry(self) -> dict[str, Any]:
        return self.entry


@dataclass(slots=True)
class Train:
    number: str
    date: datetime.date
    book: Book
    category: str
    sections: Sequence[Section]
    vehicles: Sequence[Vehicle | UnknownVehicle]
    speed_kmh: int | None = None
    braking: Braking | None = None

    def as_document(self) -> dict[str, Any]:
        """A train document that needs no register and no stored section."""
        document = {
            "number": self.number,
            "date": self.date.isoformat(),
            "rulebook": self.book.id,
            "category": self.category,
            "speed_kmh": self.speed_kmh,
            "braking": self.braking,
            "route": [section.as_data() for section in self.sections],
            "vehicles": [vehicle.as_entry() for vehicle in self.vehicles],
        }
        return {key: value for key, value in document.items() if value is not None}


def run_round(items: Sequence[Item], working: Sequence[bool]) -> list[Item]:
    """The order after a reversal: the working locomotives stay at the head, and the rest is inverted."""
    head = next((index for index, works in enumerate(working) if not works), len(items))
    return [*items[:head], *reversed(items[head:])]
