"""A wagon is in one place. Live trains that list the same one each say so, with what the other knows of it."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from django.db.models import Q
from django.utils import timezone

from bulletin.trains.coupling import HALVES_BRAKING
from bulletin.trains.life import live, longest_journey
from bulletin.trains.models import BrakeTest, Disturbance, Listing, Train
from regles.engine.train import Notice
from vehicles import numbers
from vehicles.i18n import Message

MOST_TRAINS_NAMED = 3
IN_SERVICE = HALVES_BRAKING["on"]


class Listed(NamedTuple):
    """A vehicle as one live train lists it."""

    train_id: int
    number: str
    yard: str
    departure: datetime.datetime
    halves_braking: int
    weakened_at: datetime.datetime | None
    load_kg: int | None


def listed_in_live_trains(keys: Collection[str]) -> dict[str, list[Listed]]:
    """By key. The trains that say the worst of its brake come first."""
    rows = Listing.objects.filter(live("train__"), key__in=keys).order_by("halves_braking", "train__departure", "train")
    of_the_train = ("train", "train__number", "train__yard__code", "train__departure")
    found = defaultdict(list)
    for key, *facts in rows.values_list("key", *of_the_train, "halves_braking", "weakened_at", "load_kg"):
        found[key].append(Listed(*facts))
    return found


def shared_notices(elsewhere: Sequence[Listed], load_kg: int | None) -> Iterator[Notice]:
    for other in elsewhere[:MOST_TRAINS_NAMED]:
        when = f"{timezone.localtime(other.departure):%Y-%m-%d %H:%M}"
        text = Message("Also in train {number} ({yard}, {when}).", number=other.number, yard=other.yard, when=when)
        for fact in _what_it_knows(other, load_kg):
            text = Message("{first} {second}", first=text, second=fact)
        yield Notice("vehicle-shared", text)
    if (more := len(elsewhere) - MOST_TRAINS_NAMED) > 0:
        yield Notice("vehicle-shared", Message("Also in other trains: {count}.", count=more))


def _what_it_knows(other: Listed, load_kg: int | None) -> Iterator[Message]:
    if other.halves_braking < IN_SERVICE:
        is_half = other.halves_braking == HALVES_BRAKING["half"]
        yield Message("There, its brake is half isolated.") if is_half else Message("There, its brake is isolated.")
    if other.load_kg is not None and load_kg is not None and other.load_kg > load_kg:
        yield Message("There, it carries more: {load} kg.", load=other.load_kg)


def keep_listings(train: Train) -> None:
    """Call it whenever the train's vehicles are stored."""
    kept = {(row.vehicle_id, row.key): row for row in train.listings.all()}
    new, weakened = [], {}
    for entry in train.vehicles:
        key, halves, load_kg = numbers.key(entry["number"]), _halves_braking(entry), _load_kg(entry)
        was = kept.get((entry["id"], key))
        if was and (was.halves_braking, was.load_kg) == (halves, load_kg):
            del kept[entry["id"], key]
            continue
        row = Listing(train=train, vehicle_id=entry["id"], key=key, halves_braking=halves, load_kg=load_kg)
        if halves < (was.halves_braking if was else IN_SERVICE):
            row.weakened_at, weakened[key] = timezone.now(), halves
        elif was and halves < IN_SERVICE:
            row.weakened_at = was.weakened_at
        new.append(row)
    if kept:
        Listing.objects.filter(pk__in=[row.pk for row in kept.values()]).delete()
    Listing.objects.bulk_create(new)
    if weakened:
        _doubt_elsewhere(train, weakened)


def _doubt_elsewhere(train: Train, halves_by_key: dict[str, int]) -> None:
    """A brake that is isolated in one train counts in another only once it has been watched there again."""
    weakened = defaultdict(list)
    # A train that has ended by a mistyped date can be live again, with the test that it has had meanwhile.
    concerned = live("train__") | Q(train__brake_tests__at__gte=timezone.now() - longest_journey())
    for row in Listing.objects.filter(concerned, key__in=halves_by_key).exclude(train=train).distinct():
        weakened[row.train_id].append((row.vehicle_id, halves_by_key[row.key]))
    tests = BrakeTest.objects.filter(train__in=list(weakened), voided_at=None).values_list("pk", "train")
    Disturbance.objects.bulk_create(Disturbance(test_id=pk, weakened=weakened[train_id]) for pk, train_id in tests)


def _halves_braking(entry: dict[str, Any]) -> int:
    defects = entry.get("defects", [])
    sound_halves = 0 if "brake" in defects else max(IN_SERVICE - defects.count("half-brake"), 0)
    return int(min(HALVES_BRAKING[entry.get("brake_state", "on")], sound_halves))


def _load_kg(entry: dict[str, Any]) -> int | None:
    load_kg: int | None = entry.get("weighed_load_kg", entry.get("load_kg"))
    return load_kg
