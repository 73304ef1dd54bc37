from pytest_django.asserts import assertContains, assertNotContains

from bulletin.issued.issuing import issue
from bulletin.issued.states import state_of
from tests.support.railway import WAGON, store_route, wagon_number
from tests.support.trains import consist, make_train, pass_test
from vehicles.models import Defect

GOODS = {"rulebook": "sncf-1947", "category": "marchandises"}


def declare(desk, train, wagon, section=2, **more):
    return desk.post(train, "line/incidents", vehicle=wagon_number(wagon), section=section, **more)


def speeds(train):
    return [(row["name"], row["speed_kmh"]) for row in train.incidents.first().outcome["sections"]]


def test_each_isolated_brake_gives_the_speeds_for_the_rest_of_the_route(desk, railway):
    # 490 t braked 330 t. Without one wagon it is 56 %, an MA90; without two 46 %, under any index.
    train = make_train()
    declare(desk, train, 2)
    assert speeds(train) == [("Bourg – Clairval", 90)]
    declare(desk, train, 4)
    assert (train.incidents.first().outcome["kind"], speeds(train)) == ("undecided", [("Bourg – Clairval", None)])
    assertContains(desk.get(train, "line/"), "May not run")


def test_an_incident_outdates_the_bulletin_follows_the_wagon_and_cannot_be_undone(desk, train):
    pass_test(train)
    bulletin = issue(None, train.pk, settings_confirmed=True)
    declare(desk, train, 2, record_defect="on")
    assert state_of(bulletin) == "outdated"
    assert Defect.objects.get().vehicle.key == wagon_number(2)
    assert desk.do(train, "undo").status_code == 409


def test_a_brake_that_is_out_of_use_is_not_declared_again(desk, train):
    declare(desk, train, 2)
    assertContains(declare(desk, train, 2), "already out of use", status_code=422)
    assert train.incidents.count() == 1


def test_the_screw_brakes_for_a_rake_are_named_by_their_place_in_the_train(desk, railway):
    # 240 t on 12 ‰ need 9.2 %, so 23 t: two screw brakes of 20 t.
    train = make_train(**GOODS, vehicles=consist(8))
    context = desk.get(train, "line/", first=7, last=9, gradient="12").context
    assert (context["holding"].required_t, [item.position for item in context["to_apply"]]) == (23, [7, 8])
    assertContains(desk.get(train, "line/", first=7, last=9, gradient="40"), "suffice")
    assertContains(desk.get(train, "line/", first=9, last=7, gradient="12"), "Expected positions in order")


def test_a_brake_put_back_on_after_an_incident_does_not_revive_the_bulletin(desk, train):
    pass_test(train)
    bulletin = issue(None, train.pk, settings_confirmed=True)
    declare(desk, train, 2)
    assertContains(desk.do(train, "restore", 3), "Partial test")
    assert state_of(bulletin) == "outdated"


def test_the_answer_to_an_incident_is_void_once_the_train_changes(desk, train):
    declare(desk, train, 2, record_defect="on")
    assertContains(desk.get(train, "line/"), "The train may go on")
    desk.do(train, "isolate", 5)
    page = desk.get(train, "line/")
    assertContains(page, "This answer no longer holds")
    assertNotContains(page, "The train may go on")


def test_a_brake_that_comes_into_use_at_a_reversal_is_tested_there_and_can_fail_after_it(desk, railway):
    store_route("back", "A-B", "⇄B-A")
    only_in_p = {**WAGON, "brake": {"device": "manual", "steps": [{"P": 26}, {"from_t": 44, "P": 52}]}}
    train = make_train(route="back", category="ME100", braking="LL", vehicles=consist(12, w2={"markings": only_in_p}))
    assertContains(desk.get(train, "settings/"), "Due at the reversal: partial test")
    assert declare(desk, train, 2).status_code == 302
