"""A yard's trains, over the vehicles and lines of `railway`."""

import pytest
from django.utils import timezone

from bulletin.trains.brake_tests import record_test
from bulletin.trains.changes import create_train
from bulletin.trains.records import BrakeTestRecord, TrainRecord
from tests.support.railway import locomotive_number, store_lines, store_vehicles, wagon_number
from vehicles.reading.validation import validate


def consist(wagons=5, **by_rank):
    """A locomotive and loaded wagons. `w3={...}` sets keys on the third wagon."""
    hauled = [
        {"number": wagon_number(rank), "load_kg": 56_000, **by_rank.get(f"w{rank}", {})}
        for rank in range(1, wagons + 1)
    ]
    return [{"number": locomotive_number()}, *hauled]


def other_consist():
    """Ten loaded wagons and a locomotive, none of which is in `consist(10)`."""
    return [{"number": locomotive_number(2)}, *consist(20)[11:]]


def train_data(**changes):
    """A compliant MA100 that leaves now."""
    heading = {"yard": "VIL", "number": "04712", "departure": timezone.now().isoformat(), "route": "flat"}
    return {**heading, "rulebook": "rfn", "category": "MA100", "vehicles": consist(), **changes}


def make_train(user=None, **changes):
    return create_train(user, validate(TrainRecord, train_data(**changes))).stored


def pass_test(train, kind="complet", leg=1, user=None):
    given = BrakeTestRecord(kind=kind, applied_by="Driver", watched_by="Tail agent")
    return record_test(user, train.pk, None, given, leg)


@pytest.fixture
def railway(yard):
    """The yard VIL, 3 locomotives, 20 wagons, and the routes `flat` and `steep`."""
    store_vehicles()
    store_lines()


@pytest.fixture
def train(railway):
    return make_train()
