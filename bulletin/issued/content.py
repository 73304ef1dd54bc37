"""What a bulletin keeps. It copies all that it prints, so it outlives any change to the rest. No Django.

Stored bulletins can't be migrated. A later release may add a key that has a default; any other change needs a new
`format`, and `read_content` must go on reading the older ones.
"""

import datetime
import hashlib
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from regles.engine.book import BrakeTestKind
from regles.engine.document import Braking
from vehicles.markings import Regime

COUNTING = 2
"""2 joins a vehicle's accounts, catches markings that can't be, and knows a number with dots or as painted."""


class Kept(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class KeptLeg(Kept):
    number: int
    count: int = Field(description="How many legs the journey had.")
    start: int = Field(description="The index of the leg's first section in the route.")
    name: str


class KeptTick(Kept):
    """What an agent ticked at one vehicle: its handles as listed, or its brake applied or released."""

    vehicle: str
    kind: Literal["handles", "applied", "released"]
    at: datetime.datetime
    by: str


class KeptTest(Kept):
    kind: BrakeTestKind
    at: datetime.datetime
    applied_by: str
    watched_by: str
    watched: list[str] = Field(description="The numbers of the vehicles whose brakes were watched.")
    place: str = Field(default="", description="Empty on an older bulletin.")
    names: dict[str, str] = Field(default={}, description="By language, where its book has its own name for the kind.")
    ticks: list[KeptTick] = Field(default=[], description="Empty where the test was confirmed as a whole.")
    began_at: datetime.datetime | None = Field(default=None, description="Its first tick. `at` is its recording.")

    @property
    def made_at(self) -> datetime.datetime:
        return self.began_at or self.at


class KeptEasing(Kept):
    """Something that lets a vehicle count for more, done shortly before the bulletin."""

    vehicle: str
    what: dict[str, str] = Field(description="By language.")
    by: str
    at: datetime.datetime


class KeptStop(Kept):
    """Where the train's vehicles change, as was planned at the issue."""

    place: str
    is_at_start: bool = Field(description="It is where this leg starts, and so is done.")
    set_down: list[str] = Field(description="The vehicles' numbers, as is `picked_up`.")
    picked_up: list[str]


class Fact(Kept):
    label: str
    value: str
    note: str = ""


class Screen(Kept):
    """The figures to type into one system in the cab, in the order in which it asks for them."""

    name: str
    facts: list[Fact]
    notes: list[str]


class Restriction(Kept):
    order: str
    reason: str


class Marked(Kept):
    """A vehicle that the driver must know of."""

    rank: int
    number: str
    what: str


class Contingency(Kept):
    """What to do if any one of some brakes fails."""

    ranks: str
    order: str
    cab: str = ""
    stops: bool = False


class SectionLine(Kept):
    name: str
    need: str
    """The one that is met at this speed."""
    available: str
    speed: str


class Briefing(Kept):
    """What the driver must know, in one language. The first page prints it, and a phone shows it."""

    runs_as: Fact
    speed: Fact
    need: Fact | None
    restrictions: list[Restriction]
    totals: list[Fact]
    screens: list[Screen]
    reversal: str = Field(description="Where the train reverses, and how ranks are then read. Empty if it doesn't.")
    isolated: list[Marked]
    goods: list[Marked]
    stops: list[str]
    contingencies: list[Contingency]
    sections: list[SectionLine]
    observations: list[str]
    not_judged: list[str]


class KeptSetting(Kept):
    """The engine's `Setting`."""

    braking: Braking
    regimes: dict[str, tuple[Regime | None, Regime | None]]
    isolated: list[str]


class KeptHandles(Kept):
    """How one leg of a train that crosses a border was to be set."""

    leg: str = Field(description="Names its first section, so that it is found again on a route that has changed.")
    judged_as: str = Field(description="Its book, its category and any braking that it stated, as `rfn/MA100/G`.")
    setting: KeptSetting
    every_handle: KeptSetting = Field(description="The same, with no handle left to that book.")


class Particulars(Kept):
    """What the yard knows of a train, beyond its document. Times are local."""

    yard_code: str
    yard_name: str
    departure: datetime.datetime
    leg: KeptLeg
    brake_test: KeptTest | None
    easings: list[KeptEasing] = []
    stops: list[KeptStop] = []
    undertaking: str = ""
    handle_ticks: list[KeptTick] = []

    def ticks_by_vehicle(self) -> dict[str, dict[str, KeptTick]]:
        """Then by kind."""
        found: dict[str, dict[str, KeptTick]] = {}
        for tick in (*self.handle_ticks, *(self.brake_test.ticks if self.brake_test else ())):
            found.setdefault(tick.vehicle, {})[tick.kind] = tick
        return found


class Stamped(Particulars):
    """The same, once issued."""

    number: int
    reference: str
    issued_at: datetime.datetime
    issued_by: str
    supersedes: str | None
    state_url: str


class Content(Stamped):
    format: Literal[1]
    engine_version: str
    counting: int = 1
    """The `COUNTING` under which it was sealed."""
    fingerprint: str
    handles: list[KeptHandles] = []
    """For a train that crosses a border: those of its own leg, then those to which it says to turn for the next."""
    train: dict[str, Any]
    """A train document with every section and marking spelled out."""
    results: dict[str, dict[str, Any]]
    """By language."""
    briefings: dict[str, Briefing] = {}
    """By language. An older bulletin has none."""
    book_sha256: str
    pdf_sha256: dict[str, str]
    sheet_sha256: str | None = None
    """Of its international brake sheet. An older bulletin has none."""
    previous_sha256: str | None
    """That of the yard's previous bulletin, so that none can be rewritten without all the later ones."""


def read_content(text: str) -> Content:
    return Content.model_validate_json(text)


def sha256(data: str | bytes | memoryview) -> str:
    return hashlib.sha256(data.encode() if isinstance(data, str) else data).hexdigest()
