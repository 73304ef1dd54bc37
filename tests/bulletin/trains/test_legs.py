import pytest
from pytest_django.asserts import assertContains

from bulletin.issued.issuing import issue
from bulletin.trains.journeys import judge
from bulletin.trains.remedies import remedies_for
from tests.support.railway import store_route, wagon_number
from tests.support.trains import consist, make_train, pass_test
from vehicles.reading.faults import InputError

ISOLATED = {"brake_state": "isolated"}


def wagons(leg):
    ranks = {wagon_number(rank): rank for rank in range(1, 21)}
    return [ranks[vehicle.key] for vehicle in leg.train.vehicles[1:]]


def test_vehicles_set_down_or_picked_up_split_the_journey_into_legs_each_with_its_bulletin(railway):
    train = make_train(vehicles=consist(3, w1={"leaves_after": "A-B"}, w3={"joins_before": "B-C"}))
    legs = judge(train).legs
    assert [(leg.name, wagons(leg)) for leg in legs] == [("Amont → Bourg", [1, 2]), ("Bourg → Clairval", [2, 3])]
    for leg, kind in [(1, "complet"), (2, "partiel")]:
        pass_test(train, kind, leg=leg)
        assert issue(None, train.pk, leg, settings_confirmed=True).leg_start == leg - 1


def test_a_leg_after_a_reversal_lists_the_train_as_it_then_stands(desk, railway):
    store_route("back", "A-B", "⇄B-A")
    train = make_train(route="back", category="MA80", vehicles=consist(4, w1=ISOLATED, w2={"leaves_after": "A-B"}))
    first, second = judge(train).legs
    assert wagons(second) == [4, 3, 1]
    assert (first.assessment.verdict, second.assessment.verdict) == ("compliant", "refused")
    assertContains(desk.get(train), "Leg 2 is refused")


@pytest.mark.parametrize("keys", [{"joins_before": "C-D"}, {"joins_before": "B-C", "leaves_after": "A-B"}])
def test_a_stop_that_is_not_on_the_way_is_refused(railway, keys):
    with pytest.raises(InputError, match=r"vehicles\[2\]\.\w+: This vehicle's route"):
        make_train(vehicles=consist(w2=keys))


def test_one_click_applies_a_remedy_and_a_second_click_does_nothing(desk, railway):
    train = make_train(vehicles=consist(8, w8=ISOLATED))
    seen = judge(train).legs[0].fingerprint
    assert desk.post(train, "act", do="remedy:1", leg=1, seen=seen).status_code == 200
    assert (judge(train).verdict, wagons(judge(train).legs[0])[-2:]) == ("compliant", [8, 7])
    assert desk.post(train, "act", do="remedy:1", leg=1, seen=seen).status_code == 409


@pytest.mark.parametrize("route", [("A-B", "B-C"), ("A-B", "⇄B-A")], ids=["straight", "reversing"])
def test_every_remedy_for_a_later_leg_mends_it_and_spares_the_first(desk, railway, route):
    store_route("way", *route)
    vehicles = consist(10, w1={"leaves_after": "A-B"}, w2=ISOLATED, w9=ISOLATED, w10={"leaves_after": "A-B"})
    train = make_train(route="way", category="MA80", vehicles=vehicles)
    journey = judge(train)
    assert [leg.assessment.verdict for leg in journey.legs] == ["compliant", "refused"]
    offered = remedies_for(journey, journey.legs[1])
    assert offered
    for rank, remedy in enumerate(offered, start=1):
        desk.post(train, "act", do=f"remedy:{rank}", leg=2, seen=journey.legs[1].fingerprint)
        first, second = judge(train).legs
        assert (first.assessment.verdict, len(first.indices)) == ("compliant", 11)
        assert second.assessment.as_dict() == remedy.assessment.as_dict()
        desk.do(train, "undo")
