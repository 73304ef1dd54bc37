"""Vehicles planned in two trains at once, found in one sweep through a day's departures."""

import datetime
import zlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.db.models import F

from bulletin.timetables.models import Plan
from bulletin.timetables.tables import batches

MOST_OTHERS = 3
"""Other trains named for one train."""
MOST_WATCHED = 500_000
"""Vehicles followed in one sweep. A day with more is swept in parts, to bound the memory."""
COLUMNS = ("day", "number", "other_day", "other_number", "vehicles", "certain")

_DAY_MINUTES = 24 * 60
_BATCH = 2000

ClashRow = tuple[str, str, str, str, str, bool]


class _Trip(NamedTuple):
    """Minutes count from the start of the day that is swept."""

    ends: int
    starts: int
    number: str
    day: str
    timed: bool


class _TooManyVehiclesError(Exception):
    pass


def overnight_ids(day: datetime.date) -> list[int]:
    """The trains of the day before that are still on their way at midnight."""
    running = Plan.objects.running_on(day - datetime.timedelta(days=1))
    return list(running.filter(arrival__lte=F("departure")).values_list("pk", flat=True))


def find_clashes(day: datetime.date, overnight: Sequence[int], plan_ids: Sequence[int]) -> list[ClashRow]:
    """`plan_ids` are in order of departure, those with none first."""
    parts = 1
    while True:
        try:
            return [row for part in range(parts) for row in _sweep(day, overnight, plan_ids, part, parts)]
        except _TooManyVehiclesError:
            parts *= 4


def _sweep(
    day: datetime.date, overnight: Sequence[int], plan_ids: Sequence[int], part: int, parts: int
) -> Iterator[ClashRow]:
    # For each vehicle, the train that keeps it longest so far.
    holders: dict[str, _Trip] = {}
    for offset, ids in ((-1, overnight), (0, plan_ids)):
        for trip, keys in _trips(day, offset, ids):
            shared: dict[_Trip, list[str]] = {}
            ends, starts = trip.ends, trip.starts
            for key in keys if parts == 1 else [key for key in keys if zlib.crc32(key.encode()) % parts == part]:
                holder = holders.get(key)
                if holder is None or holder.ends <= starts:
                    holders[key] = trip
                elif holder is not trip:
                    shared.setdefault(holder, []).append(key)
                    if ends > holder.ends:
                        holders[key] = trip
            if len(holders) > MOST_WATCHED:
                raise _TooManyVehiclesError
            if shared and offset == 0:
                for other in sorted(shared, key=lambda other: -len(shared[other]))[:MOST_OTHERS]:
                    vehicles = "\n".join(dict.fromkeys(shared[other]))
                    yield trip.day, trip.number, other.day, other.number, vehicles, trip.timed and other.timed


def _trips(day: datetime.date, offset: int, plan_ids: Sequence[int]) -> Iterator[tuple[_Trip, list[str]]]:
    own_day, shift = (day + datetime.timedelta(days=offset)).isoformat(), offset * _DAY_MINUTES
    for batch in batches(plan_ids, _BATCH):
        found = Plan.objects.filter(pk__in=batch).values_list("pk", "number", "departure", "arrival", "vehicle_keys")
        rows = {row[0]: row[1:] for row in found}
        for number, departure, arrival, keys in map(rows.__getitem__, batch):
            starts, ends = _span(departure, arrival)
            if keys:
                yield _Trip(ends + shift, starts + shift, number, own_day, arrival is not None), keys.split("\n")


def overlap(plan: Plan, day: datetime.date, other: Plan, other_day: datetime.date) -> bool:
    """Whether these two trains would need a vehicle at the same time."""
    (starts, ends), (other_starts, other_ends) = (_span(each.departure, each.arrival) for each in (plan, other))
    shift = (other_day - day).days * _DAY_MINUTES
    return starts < other_ends + shift and other_starts + shift < ends


def _span(departure: datetime.time | None, arrival: datetime.time | None) -> tuple[int, int]:
    """In minutes from the start of its day."""
    starts, ends = _minutes(departure, 0), _minutes(arrival, _DAY_MINUTES)
    return starts, ends + _DAY_MINUTES if ends <= starts else ends


def _minutes(time: datetime.time | None, default: int) -> int:
    return default if time is None else time.hour * 60 + time.minute
