"""Judging a device's copy of a train, in the steps of `trains.journeys.judge_with`."""

from dataclasses import dataclass, field, replace

from bulletin.trains.core.entries import as_given, read_entries
from bulletin.trains.core.legs import Cut, Way, cut_into_legs, set_for_borders, spans_of
from bulletin.walk.device.copies import Composition, TrainCopy
from bulletin.walk.device.holdings import Holdings
from regles.engine import Section, Vehicle
from regles.engine.borders.options import Stage
from regles.engine.document import BorderEntry
from regles.engine.paths import Path
from regles.engine.resolving import resolve_vehicles
from regles.engine.train import Border, UnknownVehicle
from vehicles.i18n import Message
from vehicles.reading.faults import Fault
from vehicles.reading.validation import validate


@dataclass
class Judged:
    vehicles: list[Vehicle | UnknownVehicle]
    faults: list[Fault]
    legs: list[Cut] = field(default_factory=list)


class Judge:
    def __init__(self, copy: TrainCopy, holdings: Holdings) -> None:
        self._copy, self._holdings = copy, holdings
        sections = [validate(Section, data) for data in copy.sections]
        self._path = Path(sections, [each.as_notice() for each in copy.route_notices])

    def __call__(self, train: Composition) -> Judged:
        faults = [Fault("", Message("{value}", value=text)) for text in self._copy.faults]
        entries = read_entries(as_given(train.vehicles))
        judged = Judged([self._told_of(each) for each in resolve_vehicles(entries, self._holdings, faults)], faults)
        spans = spans_of(entries, self._path.sections, faults)
        book = self._holdings.book(train.rulebook, self._copy.date)
        if book is None or faults or not entries:
            return judged
        borders = [self._border(validate(BorderEntry, entry)) for entry in train.borders]
        way = Way(self._copy.date, book, self._path, borders)
        judged.legs = cut_into_legs(train, way, judged.vehicles, spans, self._holdings, faults)
        if judged.legs and (borders or any(leg.handles for leg in self._copy.legs.values())):
            self._set_handles(judged.legs, borders)
        for leg in judged.legs:
            retired = self._holdings.retirement(leg.train.book.id, leg.train.category)
            leg.train.notices = [*leg.train.notices, *retired]
        return judged

    def _told_of(self, vehicle: Vehicle | UnknownVehicle) -> Vehicle | UnknownVehicle:
        shared = [each.as_notice() for each in self._copy.shared.get(vehicle.key, ())]
        return (
            replace(vehicle, notices=(*vehicle.notices, *shared))
            if shared and isinstance(vehicle, Vehicle)
            else vehicle
        )

    def _border(self, entry: BorderEntry) -> Border:
        start = entry.before - 1
        return Border(
            start, self._holdings.book_by_hash(self._copy.borders_books[start]), entry.category, entry.braking
        )

    def _set_handles(self, legs: list[Cut], borders: list[Border]) -> None:
        def settle(stages: list[Stage]) -> None:
            for leg, stage in zip(legs, stages, strict=True):
                stage.settled = self._copy.legs[leg.start].handles if leg.start in self._copy.legs else None

        as_set = set_for_borders({leg.start: leg.train for leg in legs}, borders, settle)
        for leg, (train, _stage, _option) in zip(legs, as_set, strict=True):
            leg.train = train
