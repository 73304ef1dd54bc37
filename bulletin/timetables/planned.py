"""From plans to trains that the engine can judge."""

import datetime
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from django.db.models import F

from bulletin.timetables.models import Plan
from bulletin.timetables.records import PlannedVehicle, PlanRecord, from_content
from bulletin.timetables.sources import PlanSources, Snapshot, take_copy
from bulletin.timetables.tables import batches, one_moment
from regles.engine import Book, Train, Vehicle
from regles.engine.paths import Path
from regles.engine.resolving import build_train, follow_route, resolve_book, resolve_borders, resolve_vehicles
from regles.engine.train import UnknownVehicle
from vehicles.i18n import Message
from vehicles.reading.faults import Fault, InputError, quote

BATCH = 500
# Up to here, looking each train up is quicker than copying the register.
FEW = 50


@dataclass(frozen=True, slots=True)
class Planned:
    """A plan on one of its days."""

    plan: Plan
    day: datetime.date
    train: Train | None
    """None where there are faults."""
    faults: Sequence[Fault] = ()
    record: PlanRecord | None = None


def planned_trains(days: Iterable[datetime.date]) -> Iterator[Planned]:
    """Every train of these days, by day and departure, under the book in force on its day, in bounded memory."""
    with one_moment():
        plan_ids = {day: running_ids(day) for day in days}
        sources = Snapshot(take_copy(plan_ids)) if sum(map(len, plan_ids.values())) > FEW else PlanSources()
    for day, ids in plan_ids.items():
        for plan in plans_by_id(ids):
            yield on_day(plan, day, sources)


def running_ids(day: datetime.date) -> list[int]:
    in_order = Plan.objects.running_on(day).order_by(F("departure").asc(nulls_first=True), "number")
    return list(in_order.values_list("pk", flat=True))


def plans_by_id(ids: Iterable[int], *only: str) -> Iterator[Plan]:
    """`only` names the columns to read, where a few will do."""
    plans = Plan.objects.only(*only) if only else Plan.objects.defer("vehicle_keys")
    for batch in batches(ids, BATCH):
        found = plans.in_bulk(batch)
        yield from (found[pk] for pk in batch if pk in found)


def on_day(plan: Plan, day: datetime.date, sources: PlanSources) -> Planned:
    try:
        record = from_content(plan.content)
        return Planned(plan, day, resolve_plan(record, day, sources), record=record)
    except InputError as error:
        return Planned(plan, day, None, error.faults)


def resolve_plan(record: PlanRecord, day: datetime.date, sources: PlanSources) -> Train:
    """The train of that day, or an `InputError` with every fault."""
    faults: list[Fault] = []
    book = resolve_book(record.rulebook, record.category, day, sources, faults)
    path = _path(record, day, book, sources, faults)
    borders = resolve_borders(record, record.borders, path, day, sources, faults, by_networks=True)
    vehicles = _vehicles(record.vehicles, sources, faults)
    if faults or book is None:
        raise InputError(faults)
    return build_train(record, day, book, path, vehicles, sources, borders)


def one_by_one(record: PlanRecord) -> list[PlannedVehicle]:
    """The entry of each vehicle of the train, from head to tail."""
    return [each for each in record.vehicles for _ in range(each.count)]


def stand_in(type_code: str, rank: int) -> str:
    """What takes the place of a number, for a vehicle planned by type."""
    return f"{type_code[:32]} ?{rank}"


def _path(record: PlanRecord, day: datetime.date, book: Book | None, sources: PlanSources, faults: list[Fault]) -> Path:
    until = sources.last_day_under_way(day, record.departure)
    if not isinstance(record.route, str):
        codes = tuple(item for item in record.route if isinstance(item, str))
        if len(codes) == len(record.route) and (known := sources.path_over(codes, day, until)):
            return known
        return follow_route(record.route, day, sources, faults, until, book=book, category=record.category)
    path = sources.path(record.route, day, until)
    if not (path and path.sections):
        faults.append(Fault("route", Message("No route has the code {code}.", code=quote(record.route))))
    return path or Path([], [])


def _vehicles(
    planned: list[PlannedVehicle], sources: PlanSources, faults: list[Fault]
) -> list[Vehicle | UnknownVehicle]:
    if not any(each.type for each in planned):
        return resolve_vehicles(planned, sources, faults)
    entries: list[PlannedVehicle] = []
    origins: list[int] = []
    for index, each in enumerate(planned):
        if each.type is None:
            entries.append(each)
        elif markings := sources.type_markings(each.type):
            numbers = [stand_in(each.type, len(entries) + rank + 1) for rank in range(each.count)]
            entries += [each.model_copy(update={"number": number, "markings": markings}) for number in numbers]
        else:
            message = Message("No type has the code {code}.", code=quote(each.type))
            faults.append(Fault(f"vehicles[{index}].type", message))
        origins += [index] * (len(entries) - len(origins))
    found: list[Fault] = []
    vehicles = resolve_vehicles(entries, sources, found)
    # A fault of “22 × Eaos” is said once, at its place in the plan.
    by_path = {re.sub(r"\d+", lambda at: str(origins[int(at[0])]), str(each.path), count=1): each for each in found}
    faults += [Fault(path, each.message) for path, each in by_path.items()]
    return vehicles
