"""Starting the day's train from its plan."""

import datetime
from itertools import count
from typing import Any

from django.utils import timezone
from pydantic import Field

from bulletin.accounts.models import User
from bulletin.timetables.models import Plan
from bulletin.timetables.planned import one_by_one, stand_in
from bulletin.timetables.records import Clock, Day, PlanRecord, from_content
from bulletin.trains.changes import create_train
from bulletin.trains.models import Train
from bulletin.trains.records import TrainRecord
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.models import Vehicle
from vehicles.reading.faults import Fault, InputError, quote, refusal
from vehicles.reading.fields import Identifier, Strict
from vehicles.reading.validation import validate

_SHARED_WITH_THE_TRAIN = {"number", "rulebook", "category", "speed_kmh", "braking", "required_percent", "borders"}


class StartRecord(Strict):
    number: Identifier
    date: Day
    yard: Identifier | None = Field(default=None, description="By default, that of the plan.")
    departure: Clock | None = Field(default=None, description="By default, that of the plan.")


def start_train(user: User | None, given: StartRecord) -> Train:
    plan = Plan.objects.running_on(given.date).filter(number=given.number).first()
    if plan is None:
        message = Message("No train {number} is planned on {day}.", number=quote(given.number), day=str(given.date))
        raise refusal(message, "number")
    record = from_content(plan.content)
    yard, departure = given.yard or record.yard, given.departure or record.departure
    if yard is None or departure is None:
        missing = [name for name, value in (("yard", yard), ("departure", departure)) if value is None]
        raise InputError(Fault(name, Message("The plan doesn't say: give it here.")) for name in missing)
    data = {
        **record.model_dump(include=_SHARED_WITH_THE_TRAIN),
        "yard": yard,
        "departure": timezone.make_aware(datetime.datetime.combine(given.date, departure)),
        "route" if isinstance(record.route, str) else "sections": record.route,
        "vehicles": _vehicles(record),
    }
    return create_train(user, validate(TrainRecord, data)).stored


def _vehicles(record: PlanRecord) -> list[dict[str, Any]]:
    """A vehicle planned by type comes as an unknown one, which no bulletin passes until it has its real number."""
    planned = one_by_one(record)
    # Should someone have registered a stand-in, it would pass for a real vehicle in every later train.
    taken = set(Vehicle.objects.filter(key__contains="?").values_list("key", flat=True))
    entries = []
    for rank, each in enumerate(planned, start=1):
        entry = {key: value for key, value in each.as_data().items() if key not in ("type", "count")}
        if each.type:
            names = (stand_in(each.type, free) for free in count(rank, 1000))
            entry["number"] = next(name for name in names if numbers.key(name) not in taken)
        entries.append(entry)
    return entries
