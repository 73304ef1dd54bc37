"""Braked weights raised and defects cleared shortly before a bulletin, in the train or in the register."""

import datetime
from collections.abc import Iterator
from typing import Any

from django.utils import timezone

from bulletin.issued.content import KeptEasing
from bulletin.journal.models import Entry
from bulletin.journal.recording import history
from bulletin.register.changes import VEHICLES
from bulletin.trains.changes import JOURNAL_KIND
from bulletin.trains.easings import cleared, raised_markings
from bulletin.trains.journeys import Leg
from vehicles import numbers
from vehicles.i18n import Message, in_each_language
from vehicles.models import MARKING_COLUMNS, Defect, Vehicle, markings_data

# How long before a train was begun a change to the register may have been made for its sake.
LOOK_BACK = datetime.timedelta(hours=24)


def easings_of(leg: Leg) -> list[KeptEasing]:
    """Oldest first."""
    begun = history(JOURNAL_KIND, leg.stored.pk).values_list("at", flat=True).last() or timezone.now()
    since, keys = begun - LOOK_BACK, [vehicle.key for vehicle in leg.train.vehicles]
    found = [*_in_train(leg), *_repairs(keys, since), *_in_register(keys, since)]
    return sorted(found, key=lambda easing: easing.at)


def _kept(number: str, what: Message, by: str, at: datetime.datetime) -> KeptEasing:
    worded = in_each_language(what)
    return KeptEasing(vehicle=numbers.display(number), what=worded, by=by, at=timezone.localtime(at))


def _in_train(leg: Leg) -> Iterator[KeptEasing]:
    for index in leg.indices:
        entry = leg.stored.vehicles[index]
        for eased in entry.get("eased", ()):
            at = timezone.localtime(datetime.datetime.fromisoformat(eased["at"]))
            yield KeptEasing(vehicle=numbers.display(entry["number"]), what=eased["what"], by=eased["by"], at=at)


def _repairs(keys: list[str], since: datetime.datetime) -> Iterator[KeptEasing]:
    for defect in Defect.objects.filter(vehicle_id__in=keys, cleared_at__gte=since):
        yield _kept(defect.vehicle_number, cleared(defect.label), defect.cleared_by, defect.cleared_at or since)


def _in_register(keys: list[str], since: datetime.datetime) -> Iterator[KeptEasing]:
    """The log holds what changed, so each vehicle is wound back from today's markings, one entry at a time."""
    columns: dict[str, Any] = {
        row["key"]: row for row in Vehicle.objects.filter(key__in=keys).values("key", "number", *MARKING_COLUMNS)
    }
    for entry in Entry.objects.filter(kind=VEHICLES.kind, key__in=columns, at__gte=since).exclude(changes={}):
        after = columns[entry.key]
        before = columns[entry.key] = after | {name: values[0] for name, values in entry.changes.items()}
        if raised := raised_markings(markings_data(before), markings_data(after)):
            yield _kept(after["number"], raised, entry.actor, entry.at)
