"""A train: its couplings, its route and its life."""

import datetime
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from tests.yard_model.physical.pipe import BrakeTest, Event, parting
from tests.yard_model.physical.stock import Coupled

LONGEST_RUN = datetime.timedelta(hours=48)


@dataclass(frozen=True)
class Makeup:
    """All that an agent can change, and that Undo brings back."""

    locomotive: str
    wagons: tuple[Coupled, ...]
    route: tuple[str, ...]
    planned: datetime.datetime
    category: str
    route_given_as: str = "codes"
    picked_up: Coupled | None = None
    """It joins at the tail after the first section, which starts a second leg."""

    def __str__(self):
        return self.differences_from(None)

    def differences_from(self, other):
        parts = {name: value for name, value in vars(self).items() if value != getattr(other, name, None)}
        texts = {
            name: " ".join(map(str, value)) if isinstance(value, tuple) else value for name, value in parts.items()
        }
        return ", ".join(f"{name} {text}" for name, text in texts.items())

    @property
    def numbers(self):
        return [each.number for each in self.wagons]

    @property
    def legs(self):
        return (1, 2) if self.picked_up else (1,)

    def wagons_on(self, leg):
        return self.wagons if leg == 1 else (*self.wagons, self.picked_up)

    def sections_on(self, leg):
        if not self.picked_up:
            return self.route
        return self.route[:1] if leg == 1 else self.route[1:]

    def with_wagon(self, position, **changes):
        wagons = list(self.wagons)
        wagons[position] = replace(wagons[position], **changes)
        return replace(self, wagons=tuple(wagons))


class Step(NamedTuple):
    before: Makeup
    at: datetime.datetime


@dataclass
class Train:
    id: int
    number: str
    makeup: Makeup
    formed_at: datetime.datetime
    events: list[Event] = field(default_factory=list)
    tests: list[BrakeTest] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    attested_at: datetime.datetime | None = None
    """The last test or bulletin: whatever was entered before it was no slip."""
    left_at: datetime.datetime | None = None
    left_with: frozenset[str] = frozenset()
    kept_percents: dict[str, int] | None = None
    has_arrived: bool = False

    @property
    def departure(self):
        return self.left_at or self.makeup.planned

    def leaves_at(self, now):
        return self.left_at or max(self.makeup.planned, now)

    def has_ended(self, now):
        return self.has_arrived or now > self.departure + LONGEST_RUN

    def change(self, makeup, now):
        self.steps.append(Step(self.makeup, now))
        self._become(makeup, now)

    def undo(self, now):
        step = self.steps.pop()
        if self.attested_at and self.attested_at > step.at:
            self._become(step.before, now)
        else:
            self.makeup, self.events = step.before, [event for event in self.events if event.at != step.at]

    def _become(self, makeup, now):
        self.events += [*_shunting(self.makeup, makeup, now), *_handling(self.makeup, makeup, now)]
        self.makeup = makeup


def _shunting(before, after, now):
    """One wagon at most goes out, comes in, or does both."""
    if before.locomotive != after.locomotive:
        yield Event(now, "parted", calls_for="raccordement")
    old, new = before.numbers, after.numbers
    if old == new:
        return
    (shunted,) = {each for each in old + new if [n for n in old if n != each] == [n for n in new if n != each]}
    yield from (parting(now, order.index(shunted), len(order)) for order in (old, new) if shunted in order)
    if shunted in new:
        yield Event(now, "joined", shunted)


def _handling(before, after, now):
    earlier = {each.number: each for each in before.wagons}
    for wagon in after.wagons:
        was = earlier.get(wagon.number, Coupled(wagon.number))
        if wagon.isolated != was.isolated:
            yield Event(now, "isolated" if wagon.isolated else "put back", wagon.number)
        if was.cock_closed and not wagon.cock_closed:
            yield Event(now, "parted", calls_for="continuite")
