"""Cutting a journey into legs: at borders, and where vehicles are picked up or set down."""

import datetime
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Protocol

from bulletin.trains.core.entries import TrainVehicle
from regles.engine import Assessment, Book, Section, Sources, Train, Vehicle, assess
from regles.engine.borders.handles import set_handles
from regles.engine.borders.options import Option, Stage
from regles.engine.codes import Code
from regles.engine.paths import Path
from regles.engine.resolving import Heading, build_train
from regles.engine.train import Border, Notice, UnknownVehicle, ends_turned, run_round
from vehicles.i18n import Message
from vehicles.reading.faults import Fault, quote


@dataclass
class Cut:
    """A stretch with the same vehicles and the same book. `journeys.Leg` explains the fields, and adds the site's."""

    number: int
    start: int
    indices: list[int]
    turned: bool
    train: Train
    border: Border | None

    @cached_property
    def assessment(self) -> Assessment:
        return assess(self.train)


class AnyLeg(Protocol):
    """A `Cut` or a `journeys.Leg`."""

    number: int
    start: int
    indices: list[int]
    train: Train
    border: Border | None

    @property
    def assessment(self) -> Assessment: ...


@dataclass(frozen=True)
class Way:
    """Where a train runs, and under which books."""

    date: datetime.date
    book: Book
    path: Path
    borders: Sequence[Border]


def section_key(section: Section) -> str:
    return section.code or section.name


def ends(section: Section) -> tuple[str, str]:
    """Where a section starts and ends; its whole name for both, unless it reads “A – B”."""
    start, _, end = section.name.partition(" – ")
    return start, end or start


def name_of_leg(leg: AnyLeg) -> str:
    sections = leg.train.sections
    return f"{ends(sections[0])[0]} → {ends(sections[-1])[1]}"


def is_working(vehicle: Vehicle | UnknownVehicle) -> bool:
    return isinstance(vehicle, Vehicle) and vehicle.working


def facing_back(indices: Sequence[int], vehicles: Sequence[Vehicle | UnknownVehicle]) -> list[int]:
    return run_round(indices, [is_working(vehicles[index]) for index in indices])


def spans_of(entries: Sequence[TrainVehicle], sections: list[Section], faults: list[Fault]) -> list[range]:
    return [_span(index, entry, sections, faults) for index, entry in enumerate(entries)]


def _span(index: int, entry: TrainVehicle, sections: list[Section], faults: list[Fault]) -> range:
    """The sections over which a vehicle is in the train."""
    if not (entry.joins_before or entry.leaves_after):
        return range(len(sections))
    keys = [section_key(section) for section in sections]
    first, last = 0, len(keys) - 1
    for name, key in (("joins_before", entry.joins_before), ("leaves_after", entry.leaves_after)):
        if key and keys[first:].count(key) != 1:
            message = Message("This vehicle's route must pass exactly once over the section {key}.", key=quote(key))
            faults.append(Fault(f"vehicles[{index}].{name}", message))
        elif key and name == "joins_before":
            first = keys.index(key)
        elif key:
            last = keys.index(key, first)
    return range(first, last + 1)


def cut_into_legs(
    heading: Heading,
    way: Way,
    vehicles: Sequence[Vehicle | UnknownVehicle],
    spans: Sequence[range],
    sources: Sources,
    faults: list[Fault],
) -> list[Cut]:
    route = way.path.sections
    changes_of_vehicles = {index for span in spans for index in (span.start, span.stop)}
    bounds = sorted({0, len(route), *changes_of_vehicles, *(border.start for border in way.borders)})
    legs = []
    for number, (start, stop) in enumerate(pairwise(bounds), start=1):
        indices = [index for index, span in enumerate(spans) if start in span]
        sections = route[start:stop]
        if not indices:
            faults.append(
                Fault("vehicles", Message("The train has no vehicle on {section}.", section=sections[0].name))
            )
            return []
        # A later leg starts with the train already turned, so that its bulletin lists the vehicles as they stand.
        turned = bool(start) and ends_turned(route[: start + 1])
        if start:
            sections[0] = sections[0].model_copy(update={"reverses": False})
        if turned:
            indices = facing_back(indices, vehicles)
        consist = [vehicles[index] for index in indices]
        train = build_train(heading, way.date, way.book, Path(sections, []), consist, sources)
        # The caller says whether a retirement counts for this leg.
        train.notices = way.path.notices
        if border := next((each for each in reversed(way.borders) if each.start <= start), None):
            train = replace(train, book=border.book, category=border.category, braking=border.braking)
        legs.append(Cut(number, start, indices, turned, train, border))
    return legs


def set_for_borders(
    legs: Mapping[int, Train], borders: Sequence[Border], settle: Callable[[list[Stage]], None]
) -> list[tuple[Train, Stage, Option]]:
    """Each leg with its handles set. `legs` are by their `start`, and `settle` fixes the handles that are a fact.

    Each that ends at a border says so, for its bulletin.
    """
    stages = [Stage(leg, assess, is_first=start == 0) for start, leg in legs.items()]
    settle(stages)
    as_set = set_handles(stages)
    trains, border_starts = [each.train for each in as_set], {border.start for border in borders}
    for index, start in enumerate(legs):
        if start in border_starts:
            arriving = trains[index - 1]
            trains[index - 1] = replace(arriving, notices=[*arriving.notices, _ends_at_a_border(legs[start])])
    return list(zip(trains, stages, [each.option for each in as_set], strict=True))


def _ends_at_a_border(beyond: Train) -> Notice:
    message = Message(
        "This leg ends at the border before {section}. Beyond it, the train needs the bulletin of its next leg.",
        section=beyond.sections[0].name,
    )
    return Notice(Code.BORDER, message)


def new_faults(now: Sequence[Fault], before: Sequence[Fault]) -> list[Fault]:
    """A fault that the register or a route brought earlier must not block the edits that mend it."""
    new = Counter(fault.message.content for fault in now) - Counter(fault.message.content for fault in before)
    return [fault for fault in now if fault.message.content in new]
