import pytest

from regles.engine import assess
from regles.engine.reading import read_data
from regles.sources import StoredSources
from tests.support.railway import WAGON, locomotive_number, store_lines, store_vehicles, wagon_number
from vehicles import numbers
from vehicles.models import Defect, Vehicle

pytestmark = pytest.mark.django_db


def judge(wagons, route=("A-B",)):
    vehicles = [{"number": locomotive_number()}, *({"load_kg": 56_000, **wagon} for wagon in wagons)]
    data = {"number": "1", "rulebook": "rfn", "category": "MA80", "route": list(route), "vehicles": vehicles}
    return assess(read_data(data, StoredSources())[1])


@pytest.fixture(autouse=True)
def _railway():
    store_vehicles()
    store_lines()


def test_a_formatted_number_finds_its_vehicle():
    assert judge([{"number": numbers.display(wagon_number(1))}]).braked_t == 70 + 52


def test_a_lower_tare_that_is_spelled_out_does_not_replace_the_registers():
    assert judge([{"number": wagon_number(1), "markings": {**WAGON, "tare_kg": 20_000}}]).makeup.hauled_mass_t == 80


@pytest.mark.parametrize("markings", [None, WAGON])
def test_a_defect_follows_its_vehicle_until_it_is_cleared(markings):
    defect = Defect.objects.create(vehicle=Vehicle.objects.get(key=wagon_number(1)), kind="brake", recorded_by="agent")
    wagons = [{"number": wagon_number(1), "markings": markings, "brake_state": "on"}]
    assert judge(wagons).braked_t == 70
    Defect.objects.update(cleared_at=defect.recorded_at)
    assert judge(wagons).braked_t == 70 + 52


def test_the_queries_do_not_grow_with_vehicles_or_sections(django_assert_num_queries, django_assert_max_num_queries):
    with django_assert_max_num_queries(4) as short:
        judge([{"number": wagon_number(1)}])
    with django_assert_num_queries(len(short)):
        judge([{"number": wagon_number(rank)} for rank in range(1, 21)], ["A-B", "B-C", "C-B", "B-A"] * 10)
