"""A wagon is in one place. Live trains that list the same one each say so, with what the other knows of it."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from django.db.models import Q
from django.utils import timezone

from bulletin.trains.coupling import HALVES_BRAKING
from bulletin.trains.life import has_ended, live
from bulletin.trains.models import BrakeTest, Disturbance, Listing, Train
from bulletin.web.figures import moment_in_figures
from regles.engine.codes import Code
from regles.engine.train import Notice
from regles.network import longest_journey
from vehicles import numbers
from vehicles.i18n import Message, in_sequence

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
    rows = Listing.objects.filter(live("train__"), key__in=keys, is_taken_out=False)
    rows = rows.order_by("halves_braking", "train__departure", "train")
    of_the_train = ("train", "train__number", "train__yard__code", "train__departure")
    found = defaultdict(list)
    for key, *facts in rows.values_list("key", *of_the_train, "halves_braking", "weakened_at", "load_kg"):
        found[key].append(Listed(*facts))
    return found


def shared_notices(elsewhere: Sequence[Listed], load_kg: int | None) -> Iterator[Notice]:
    for other in elsewhere[:MOST_TRAINS_NAMED]:
        when = moment_in_figures(other.departure)
        text = Message("Also in train {number} ({yard}, {when}).", number=other.number, yard=other.yard, when=when)
        yield Notice(Code.VEHICLE_SHARED, in_sequence(text, *_what_it_knows(other, load_kg)))
    if (more := len(elsewhere) - MOST_TRAINS_NAMED) > 0:
        yield Notice(Code.VEHICLE_SHARED, Message("Also in other trains: {count}.", count=more))


def _what_it_knows(other: Listed, load_kg: int | None) -> Iterator[Message]:
    if other.halves_braking < IN_SERVICE:
        is_half = other.halves_braking == HALVES_BRAKING["half"]
        yield Message("There, its brake is half isolated.") if is_half else Message("There, its brake is isolated.")
    if other.load_kg is not None and load_kg is not None and other.load_kg > load_kg:
        yield Message("There, it carries more: {load} kg.", load=other.load_kg)


def keep_listings(train: Train) -> None:
    """Call it whenever the train's vehicles are stored."""
    earlier = {(row.vehicle_id, row.key): row for row in train.listings.all()}
    new, replaced, weakened, weighed = [], [], {}, {}
    for entry in train.vehicles:
        key, facts = numbers.key(entry["number"]), _facts(entry)
        was = earlier.pop((entry["id"], key), None)
        if was and all(getattr(was, name) == value for name, value in facts.items()):
            continue
        row = Listing(train=train, vehicle_id=entry["id"], key=key, **facts)
        if row.halves_braking < (was.halves_braking if was else IN_SERVICE):
            row.weakened_at, weakened[row.key] = timezone.now(), row.halves_braking
        elif was:
            row.weakened_at = was.weakened_at
        if row.is_weighed and not (was and was.is_weighed and was.load_kg == row.load_kg):
            weighed[row.key] = row.load_kg or 0
        new.append(row)
        replaced += [was.pk] if was else []
    Listing.objects.filter(pk__in=replaced).delete()
    Listing.objects.filter(pk__in=[row.pk for row in earlier.values() if not row.is_taken_out]).update(
        is_taken_out=True
    )
    Listing.objects.bulk_create(new)
    if weakened and not has_ended(train):
        _doubt_elsewhere(train, weakened)
    if weighed and not has_ended(train):
        lighter = [row for row in _elsewhere(train, weighed) if (row.load_kg or 0) < weighed[row.key]]
        _uncouple(train, lighter, train.revision)


def note_departure(train: Train, keys: Collection[str]) -> None:
    """These vehicles have left in this train, so they are no longer coupled in any other."""
    _uncouple(train, _elsewhere(train, keys), None)


def note_return(train: Train, since: datetime.datetime) -> None:
    """It was thought to be under way, so it was not told of its vehicles that left or were weighed in other trains."""
    own = list(train.listings.all())
    others = Listing.objects.filter(key__in=[row.key for row in own], is_taken_out=False).exclude(train=train)
    gone = set(others.filter(train__departed_at__gte=since).values_list("key", flat=True))
    weighed = others.filter(live("train__"), is_weighed=True).order_by("load_kg")
    heaviest_kg = dict(weighed.values_list("key", "load_kg"))
    ids = [row.vehicle_id for row in own if row.key in gone or (row.load_kg or 0) < (heaviest_kg.get(row.key) or 0)]
    if ids:
        tests = train.brake_tests.filter(voided_at=None)
        Disturbance.objects.bulk_create(Disturbance(test=test, uncoupled=ids) for test in tests)


def _elsewhere(train: Train, keys: Collection[str]) -> list[Listing]:
    # A train that has ended by a mistyped date can be live again, with the test that it has had meanwhile.
    concerned = live("train__") | Q(train__brake_tests__at__gte=timezone.now() - longest_journey())
    return list(Listing.objects.filter(concerned, key__in=keys).exclude(train=train).distinct())


def _doubt_elsewhere(train: Train, halves_by_key: dict[str, int]) -> None:
    """A brake that is isolated in one train counts in another only once it has been watched there again."""
    weakened = defaultdict(list)
    for row in _elsewhere(train, halves_by_key):
        weakened[row.train_id].append((row.vehicle_id, halves_by_key[row.key]))
    tests = BrakeTest.objects.filter(train__in=list(weakened), voided_at=None).values_list("pk", "train")
    Disturbance.objects.bulk_create(
        Disturbance(test_id=pk, origin=train, revision=train.revision, weakened=weakened[train_id])
        for pk, train_id in tests
    )


def _uncouple(train: Train, rows: Sequence[Listing], revision: int | None) -> None:
    """Not from a train that has left: it has set these vehicles down, or arrived with nobody saying so."""
    ids = defaultdict(list)
    for row in rows:
        ids[row.train_id].append(row.vehicle_id)
    tests = BrakeTest.objects.filter(train__in=list(ids), train__departed_at=None, voided_at=None)
    Disturbance.objects.bulk_create(
        Disturbance(test_id=pk, origin=train, revision=revision, uncoupled=ids[train_id])
        for pk, train_id in tests.values_list("pk", "train")
    )


def _facts(entry: dict[str, Any]) -> dict[str, Any]:
    """As the fields of its `Listing`."""
    return {
        "halves_braking": _halves_braking(entry),
        "load_kg": entry.get("weighed_load_kg", entry.get("load_kg")),
        "is_weighed": "weighed_load_kg" in entry,
        "is_taken_out": False,
    }


def _halves_braking(entry: dict[str, Any]) -> int:
    defects = entry.get("defects", [])
    sound_halves = 0 if "brake" in defects else max(IN_SERVICE - defects.count("half-brake"), 0)
    return int(min(HALVES_BRAKING[entry.get("brake_state", "on")], sound_halves))
