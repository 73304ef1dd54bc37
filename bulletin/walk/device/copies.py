"""What a device holds of a train and of the register. The server writes these, and the device reads them.

A device may read, with a new release, what it fetched under the last. So a new key needs a default.
"""

import datetime
from typing import Any

from pydantic import BaseModel

from bulletin.trains.core.ticks import Ticked
from regles.engine.borders.options import Setting
from regles.engine.brake_tests import Change, Coupled
from regles.engine.codes import Code
from regles.engine.document import Braking
from regles.engine.train import Notice
from vehicles.i18n import Message
from vehicles.markings import DefectKind

Data = dict[str, Any]


class Told(BaseModel):
    """A notice, already in the reader's language."""

    code: Code
    text: str

    @classmethod
    def of(cls, notice: Notice) -> "Told":
        return cls(code=notice.code, text=str(notice.message))

    def as_notice(self) -> Notice:
        return Notice(self.code, Message("{value}", value=self.text))


class StockCopy(BaseModel):
    """Most vehicles share their markings, so each names its own by an index."""

    markings: list[Data] = []
    vehicles: dict[str, tuple[str, str, int]] = {}
    """By key: its number, the code of its type, and its markings."""
    defects: dict[str, list[DefectKind]] = {}
    lower_types: dict[str, int] = {}
    """By key, the markings of a type that brakes less than its vehicle."""


class Composition(BaseModel):
    """All that a change can alter. It is a `resolving.Heading` and a `remedying.Composed`."""

    number: str
    rulebook: str
    category: str
    speed_kmh: int | None
    braking: Braking | None
    required_percent: int | None
    borders: list[Data]
    vehicles: list[Data]
    composition: str


class LegCopy(BaseModel):
    tested: list[Coupled] = []
    """With `events`, as in `brake_tests.Standing`. Empty where no test stands."""
    events: list[Change] = []
    touched_ms: dict[str, int] = {}
    tested_ms: int = 0
    """These two are a `ticks.Touched`."""
    handles: Setting | None = None
    """For a train that has left and crosses a border."""


class TrainCopy(BaseModel):
    now: Composition
    undoable: tuple[str, Composition] | None = None
    """The id of the last change, if it came from a device, and the train before it."""
    date: datetime.date
    books: dict[str, str]
    """By id, the hash of its text."""
    borders_books: dict[int, str] = {}
    """By the index of a border's section. A train that has left may run under two versions of one book."""
    sections: list[Data]
    route_notices: list[Told] = []
    retired: dict[str, list[Told]] = {}
    """By book and category, as `rfn/MA100`."""
    shared: dict[str, list[Told]] = {}
    """By key, what other trains say of a vehicle."""
    faults: list[str] = []
    """Those of its book and route, which no change on a device can mend."""
    stock: StockCopy
    legs: dict[int, LegCopy] = {}
    """By the index of its first section."""
    ticks: list[Ticked] = []
