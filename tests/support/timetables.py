"""Plans over the railway of `tests.support.railway`, and a quick way to check them."""

import datetime

import pytest
import time_machine

from bulletin.timetables.changes import PlanRecord, save_plans
from bulletin.timetables.rechecks.queueing import queue_rechecks
from bulletin.timetables.runs import coming_days, perform_next, start_run, wait
from tests.support.railway import locomotive_number, wagon_number
from vehicles.reading.validation import validate

MONDAY = datetime.date(2027, 1, 11)


def day(offset):
    return MONDAY + datetime.timedelta(days=offset)


def consist(*wagons, locomotive=1):
    """A locomotive, then these wagons with 56 t each."""
    loaded = [{"number": wagon_number(rank), "load_kg": 56_000} for rank in wagons]
    return [{"number": locomotive_number(locomotive)}, *loaded]


def by_type(wagons=10):
    return [{"type": "BB"}, {"type": "Eaos", "count": wagons, "load_kg": 56_000}]


def plan(number="47315", **changes):
    """A compliant train that runs every day from `MONDAY`, unless it is given a `date`."""
    usual = {"rulebook": "rfn", "category": "MA100", "route": "flat", "vehicles": by_type()}
    calendar = {} if "date" in changes else {"first_day": MONDAY.isoformat()}
    return {
        key: value for key, value in {"number": number, **calendar, **usual, **changes}.items() if value is not None
    }


def store_plans(*plans):
    return save_plans(None, [validate(PlanRecord, each) for each in plans])


def check(first=MONDAY, days=1):
    return wait(start_run(None, coming_days(first, days)))


def catch_up():
    """Do all that the workers would."""
    queue_rechecks()
    while perform_next():
        pass


@pytest.fixture
def on_monday():
    with time_machine.travel(datetime.datetime.combine(MONDAY, datetime.time(1), datetime.UTC)) as traveller:
        yield traveller
