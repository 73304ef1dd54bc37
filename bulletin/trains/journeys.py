"""Judge a yard's train as it stands now, leg by leg."""

import datetime
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from bulletin.issued.content import KeptHandles
from bulletin.issued.kept_books import kept_book
from bulletin.trains import life
from bulletin.trains.borders import borders_of, with_networks_as_it_left
from bulletin.trains.core.entries import read_entries
from bulletin.trains.core.legs import Cut, Way, cut_into_legs, name_of_leg, spans_of
from bulletin.trains.core.legs import ends as ends
from bulletin.trains.core.legs import facing_back as facing_back
from bulletin.trains.core.legs import is_working as is_working
from bulletin.trains.core.legs import section_key as section_key
from bulletin.trains.handles import set_legs
from bulletin.trains.lookups import AIR_BRAKE_DEFECTS as AIR_BRAKE_DEFECTS
from bulletin.trains.lookups import LOOK_UP_BATCH as LOOK_UP_BATCH
from bulletin.trains.lookups import Lookups as Lookups
from bulletin.trains.models import Train
from bulletin.trains.sharing import Listed, shared_notices
from bulletin.web.conflicts import ConflictError
from regles import engine
from regles.engine import Assessment, Book, Section, Vehicle, assess
from regles.engine.codes import Code
from regles.engine.paths import NetworkBooks, Path
from regles.engine.resolving import follow_route, resolve_book, resolve_vehicles
from regles.engine.result import WORST_FIRST as WORST_FIRST
from regles.engine.result import Verdict
from regles.engine.train import Border, Notice, UnknownVehicle
from regles.rulebooks import earlier_version_alike
from vehicles.i18n import Message
from vehicles.reading.exact_json import dumps
from vehicles.reading.faults import Fault, refusal
from vehicles.reading.validation import validate


@dataclass
class Leg:
    """A stretch with the same vehicles and the same book. Each has its own verdict, brake test and bulletin."""

    stored: Train
    number: int
    start: int
    """The index of its first section in the route. Tests and bulletins name their leg by it."""
    indices: list[int]
    """For each vehicle from head to tail on this leg, its index in `stored.vehicles`."""
    turned: bool
    """The train faces the other way than at departure."""
    train: engine.Train
    put_back: dict[int, datetime.datetime]
    """By vehicle id, when a brake that was isolated or out of order last came back into use."""
    weakened_elsewhere: dict[int, datetime.datetime] = field(default_factory=dict)
    """By vehicle id, when another live train last said that its brake is isolated."""
    border: Border | None = None
    """The last that the train crossed before it. None under the book with which the train sets out."""
    handles: KeptHandles | None = None
    """For a train that crosses a border, or that left set for one: what its bulletin would say of the handles."""
    retired: Sequence[Notice] = ()
    """Why it can have no new bulletin under its book or category."""

    @cached_property
    def assessment(self) -> Assessment:
        return assess(self.train)

    @cached_property
    def fingerprint(self) -> str:
        """Changes with the train, its vehicles, its sections or its rules, and with whatever voids a brake test."""
        stored = self.stored
        put_back = [(vehicle_id, moment.timestamp()) for vehicle_id, moment in self.put_back.items()]
        state = [self.train.as_document(), int(stored.departure.timestamp()), stored.cock_revision, self.ids, put_back]
        # Its bulletin says which handles are turned at a border.
        state += [each.positions for each in self.train.notices if each.code is Code.SETTINGS_CHANGE]
        # While a change from the ground awaits a decision, the list may not be the train.
        state += ["undecided"] if stored.undecided_changes else []
        return hashlib.sha256(
            dumps(state, sort_keys=True) + dumps(self.train.book.as_data(), sort_keys=True)
        ).hexdigest()

    def is_sealed_as(self, fingerprint: str) -> bool:
        """A bulletin still holds under the next version of a shipped book, where that changes no speed."""
        if fingerprint == self.fingerprint:
            return True
        earlier = earlier_version_alike(self.train.book, self.train.category)
        return earlier is not None and fingerprint == replace(self, train=replace(self.train, book=earlier)).fingerprint

    @property
    def ids(self) -> list[int]:
        return [self.stored.vehicles[index]["id"] for index in self.indices]

    @property
    def name(self) -> str:
        return name_of_leg(self)


@dataclass
class Journey:
    stored: Train
    book: Book | None
    sections: list[Section]
    vehicles: list[Vehicle | UnknownVehicle]
    """One for each of `stored.vehicles`."""
    faults: list[Fault]
    """What keeps the train from being judged. A change to the register or to a route can bring one."""
    legs: list[Leg] = field(default_factory=list)
    """Empty where there is a fault, or no vehicle."""
    retired: Sequence[Notice] = ()
    """Why it can have no new bulletin under the book or category with which it sets out."""
    borders: Sequence[Border] = ()
    networks: Sequence[NetworkBooks | None] = ()
    """As in `Path`."""
    route_notices: Sequence[Notice] = ()

    @property
    def verdict(self) -> Verdict | None:
        verdicts = {leg.assessment.verdict for leg in self.legs}
        return next((verdict for verdict in WORST_FIRST if verdict in verdicts), None)

    @property
    def fingerprints(self) -> set[str]:
        """An answer that was given for any other no longer holds."""
        return {leg.fingerprint for leg in self.legs}

    def leg_from(self, start: int) -> Leg | None:
        return next((leg for leg in self.legs if leg.start == start), None)

    def leg_over(self, index: int) -> Leg | None:
        """The leg that runs over the section of this index. Past the route's end, the last."""
        return next((leg for leg in reversed(self.legs) if leg.start <= index), None)


def judge(train: Train) -> Journey:
    """In a fixed number of queries."""
    return judge_many([train])[0]


def judge_as_told(train: Train) -> Journey:
    """For news from the line: the handles are where bulletins put them, whatever would be prescribed now."""
    return judge_with(train, Lookups([train]), as_told=True)


def judge_many(trains: Sequence[Train]) -> list[Journey]:
    lookups = Lookups(trains)
    return [judge_with(train, lookups) for train in trains]


def leg_of(journey: Journey, number: int) -> Leg:
    """The leg of this number, from 1, or a refusal that says why there is none."""
    if journey.faults:
        raise ConflictError(Message("The train can't be judged: {cause}", cause=journey.faults[0].message))
    if not journey.legs:
        raise ConflictError(Message("The train has no vehicle yet."))
    if not 1 <= number <= len(journey.legs):
        raise refusal(Message("Expected a leg from 1 to {count}.", count=len(journey.legs)), "leg")
    return journey.legs[number - 1]


def known_vehicles(leg: Leg) -> list[Vehicle]:
    """While a vehicle is unknown nothing is counted, and an empty list would read as nothing to do."""
    if leg.assessment.makeup is None:
        raise ConflictError(Message("Give the figures of the unknown vehicles first."))
    return [item.vehicle for item in leg.assessment.vehicles]


def judge_with(train: Train, lookups: Lookups, *, as_told: bool = False) -> Journey:
    """`lookups` must have been made for a train with all these vehicles."""
    faults: list[Fault] = []
    book = _book(train, lookups, faults)
    path = with_networks_as_it_left(_path(train, book, lookups, faults), train)
    sections, borders = path.sections, borders_of(train, path, lookups, faults)
    entries = read_entries(train.entries())
    vehicles = resolve_vehicles(entries, lookups, faults)
    elsewhere = lookups.elsewhere(train, [vehicle.key for vehicle in vehicles])
    journey = Journey(train, book, sections, [_told_of(each, elsewhere.get(each.key)) for each in vehicles], faults)
    journey.borders, journey.networks, journey.route_notices = borders, path.networks, path.notices
    if not _runs_as_it_left(train):
        journey.retired = lookups.retirement(train.rulebook, train.category)
    spans = spans_of(entries, sections, faults)
    if book and entries and not faults:
        cuts = cut_into_legs(train, Way(train.date, book, path, borders), journey.vehicles, spans, lookups, faults)
        journey.legs = [_leg(train, cut, lookups) for cut in cuts]
    if journey.legs and (borders or train.is_set_for_a_border):
        as_given = {leg.start: leg.train for leg in journey.legs}
        for leg, as_set in zip(journey.legs, set_legs(train, as_given, borders, lookups, as_told), strict=True):
            leg.train, leg.handles = as_set
    for leg in journey.legs:
        leg.retired = leg.border.notices if leg.border else journey.retired
        # Retiring a book strands no train that has left, and changes no bulletin that was issued before.
        if leg.retired and not any(map(leg.is_sealed_as, lookups.issued_fingerprints[train.pk])):
            leg.train.notices = [*leg.train.notices, *leg.retired]
        leg.weakened_elsewhere = _weakened_elsewhere(leg, elsewhere)
    return journey


def _book(train: Train, lookups: Lookups, faults: list[Fault]) -> Book | None:
    """A train that has left keeps its book, unless it is put under another."""
    if train.departed_under:
        kept = kept_book(train.departed_under)
        if kept.id == train.rulebook and train.category in kept.categories:
            return kept
    return resolve_book(train.rulebook, train.category, life.rules_day(train), lookups, faults)


def _runs_as_it_left(train: Train) -> bool:
    """No retirement strands a train on the line, but none is escaped by changing category there."""
    return train.departed_as == f"{train.rulebook}/{train.category}"


def _path(train: Train, book: Book | None, lookups: Lookups, faults: list[Fault]) -> Path:
    first_day, last_day = life.days_under_way(train)
    if train.route_id:
        return lookups.path(train.route_id, first_day, last_day)
    items = [item if isinstance(item, str) else validate(Section, item) for item in train.sections]
    found: list[Fault] = []
    path = follow_route(items, first_day, lookups, found, last_day, book=book, category=train.category)
    faults += [Fault(str(fault.path).replace("route", "sections"), fault.message) for fault in found]
    return path


def _told_of(vehicle: Vehicle | UnknownVehicle, elsewhere: Sequence[Listed] | None) -> Vehicle | UnknownVehicle:
    if not elsewhere or isinstance(vehicle, UnknownVehicle):
        return vehicle
    notices = shared_notices(elsewhere, vehicle.load_kg if vehicle.tare_known else None)
    return replace(vehicle, notices=(*vehicle.notices, *notices))


def _weakened_elsewhere(leg: Leg, elsewhere: dict[str, list[Listed]]) -> dict[int, datetime.datetime]:
    return {
        vehicle_id: max(moments)
        for vehicle_id, vehicle in zip(leg.ids, leg.train.vehicles, strict=True)
        if (moments := [other.weakened_at for other in elsewhere.get(vehicle.key, ()) if other.weakened_at])
    }


def _leg(stored: Train, cut: Cut, lookups: Lookups) -> Leg:
    put_back = {
        stored.vehicles[index]["id"]: moment
        for index, vehicle in zip(cut.indices, cut.train.vehicles, strict=True)
        if (moment := lookups.put_back_at(stored.vehicles[index], vehicle.key))
    }
    return Leg(stored, cut.number, cut.start, cut.indices, cut.turned, cut.train, put_back, border=cut.border)
