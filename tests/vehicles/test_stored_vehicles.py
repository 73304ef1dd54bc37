from decimal import Decimal

import pytest
from django.db import IntegrityError
from django.utils import timezone

from tests.support.railway import WAGON, store_vehicles, wagon_number
from vehicles import register
from vehicles.markings import Markings
from vehicles.models import Defect, Vehicle, VehicleType, columns_from_markings
from vehicles.reading.validation import validate

pytestmark = pytest.mark.django_db


@pytest.fixture
def wagon():
    store_vehicles(wagons=2, locomotives=0)
    return Vehicle.objects.get(key=wagon_number(1))


@pytest.mark.parametrize("model", [Vehicle, VehicleType])
@pytest.mark.parametrize(
    "change",
    [
        {"kind": "tram"},
        {"device": "vacuum"},
        {"device": "pipe"},
        {"steps": []},
        {"tare_kg": 999},
        {"length_m": 121},
        {"axles": 1},
        {"max_speed_kmh": 351},
        {"units": 7},
        {"max_load_kg": 500_001},
        {"hand_brake_t": -1},
    ],
    ids=str,
)
def test_the_database_refuses_markings_out_of_bounds(wagon, model, change):
    with pytest.raises(IntegrityError):
        model.objects.update(**change)


@pytest.mark.parametrize("key", ["", wagon_number(2)])
def test_the_database_keeps_one_vehicle_for_a_number(wagon, key):
    with pytest.raises(IntegrityError):
        Vehicle.objects.filter(pk=wagon.pk).update(key=key)


def test_a_vehicle_has_one_open_defect_of_a_kind(wagon):
    Defect.objects.create(vehicle=wagon, kind="brake", cleared_at=timezone.now())
    Defect.objects.create(vehicle=wagon, kind="brake")
    with pytest.raises(IntegrityError):
        Defect.objects.create(vehicle=wagon, kind="brake")


def test_one_query_gives_markings_and_open_defects(wagon, django_assert_num_queries):
    for kind, cleared_at in [("brake", timezone.now()), ("half-brake", None), ("hand-brake", None)]:
        Defect.objects.create(vehicle=wagon, kind=kind, cleared_at=cleared_at)
    with django_assert_num_queries(1):
        found = register.look_up([wagon_number(1), wagon_number(2), "absent"])
    assert {key: sorted(each.defects) for key, each in found.items()} == {
        wagon_number(1): ["half-brake", "hand-brake"],
        wagon_number(2): [],
    }
    assert found[wagon.key].markings == validate(Markings, WAGON)


def test_columns_round_to_the_safe_side():
    columns = columns_from_markings(validate(Markings, {**WAGON, "length_m": 14.0401, "hand_brake_t": 19.9999}))
    assert (columns["length_m"], columns["hand_brake_t"]) == (Decimal("14.041"), Decimal("19.999"))
