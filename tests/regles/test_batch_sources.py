"""Many documents' names are looked up at once, and each gets what it would get alone."""

import pytest

from regles.engine import TrainDocument, assess
from regles.engine.resolving import resolve
from regles.sources import BatchSources, StoredSources
from tests.support.railway import WAGON, locomotive_number, wagon_number
from vehicles import register
from vehicles.models import Defect, Vehicle, VehicleType
from vehicles.reading.faults import InputError
from vehicles.reading.validation import validate

STRANGER = {"number": wagon_number(900), "load_kg": 0, "markings": WAGON}


def train(*wagons, route=("A-B", "B-C")):
    entries = [each if isinstance(each, dict) else {"number": wagon_number(each), "load_kg": 0} for each in wagons]
    heading = {"number": "1", "rulebook": "rfn", "category": "MA100", "route": list(route)}
    return validate(TrainDocument, {**heading, "vehicles": [{"number": locomotive_number()}, *entries]})


def results(documents, sources):
    return [assess(resolve(each, sources)).as_dict("en") for each in documents]


def looking_ahead(documents):
    sources = BatchSources()
    sources.look_ahead(documents)
    return sources


def test_a_batch_gives_the_same_results_with_no_query_for_each_train(railway, django_assert_max_num_queries):
    for rank in (2, 900):
        Defect.objects.create(vehicle_id=wagon_number(rank), kind="half-brake")
    documents = [train(rank, 2, STRANGER, route=["A-B", "B-C"][: 1 + rank % 2]) for rank in range(3, 20)]
    with django_assert_max_num_queries(5):
        found = results(documents, looking_ahead(documents))
    assert found == results(documents, StoredSources())
    assert [row["brake_state"] for row in found[0]["vehicles"]] == ["on", "on", "half", "half"]


def test_what_the_batch_did_not_name_is_still_looked_up(railway):
    Defect.objects.create(vehicle_id=wagon_number(5), kind="brake")
    other = [train(5, 6)]
    assert results(other, looking_ahead([train(1, route=["A-B"])])) == results(other, StoredSources())


def test_the_next_batch_sees_a_new_defect(railway):
    documents = [train(1, 2)]
    sources = looking_ahead(documents)
    Defect.objects.create(vehicle_id=wagon_number(1), kind="brake")
    sources.look_ahead(documents)
    assert results(documents, sources)[0]["vehicles"][1]["brake_state"] == "isolated"


def test_stored_markings_that_cannot_be_read_refuse_only_their_own_train(railway):
    Vehicle.objects.filter(key=wagon_number(1)).update(steps=[{"G": "heavy"}])
    sources = looking_ahead([train(1), train(2)])
    assert results([train(2)], sources) == results([train(2)], StoredSources())
    with pytest.raises(InputError, match=r"brake.steps\[0\].G"):
        resolve(train(1), sources)


def test_a_type_whose_brake_goes_by_a_lower_tare_is_seen_to_brake_less(railway):
    by_tare = {"device": "fixed", "steps": [{"G": "tare"}]}
    Vehicle.objects.update(**by_tare)
    VehicleType.objects.update(**by_tare, tare_kg=WAGON["tare_kg"] - 2000)
    assert register.known_of([wagon_number(1)])[wagon_number(1)].lower_type
