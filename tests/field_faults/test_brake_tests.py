"""A brake test follows the pipe, and only a valid bulletin is green."""

import pytest

from bulletin.issued.models import Bulletin
from bulletin.register.changes import clear_defect, record_defect
from bulletin.trains import edits
from bulletin.trains.changes import change_train
from bulletin.trains.models import BrakeTest, Train
from tests.support.bulletins import pdf_pages
from tests.support.railway import locomotive_number, wagon_number
from tests.support.rest import send
from tests.support.running import NAMES, Running
from tests.support.trains import consist

pytestmark = pytest.mark.usefixtures("clock", "railway")

EXTRA = {"number": wagon_number(15), "load_kg": 0}


def stored(train):
    return Train.objects.get(pk=train.id)


def void(train, test, reason="Wrong train"):
    return train.call("POST", f"brake-tests/{test['id']}/voiding/", {"reason": reason})


@pytest.mark.parametrize(
    ("there", "back", "due"),
    [
        (lambda v: v.insert(5, EXTRA), lambda v: v.pop(5), "continuite"),
        (lambda v: v.insert(5, {"number": "UNKNOWN 1"}), lambda v: v.pop(5), "continuite"),
        (lambda v: v.insert(7, v.pop(3)), lambda v: v.insert(3, v.pop(7)), "partiel"),
        (lambda v: v.insert(0, {"number": locomotive_number(2)}), lambda v: v.pop(0), "raccordement"),
        (lambda v: v[10].update(joins_before="B-C"), lambda v: v[10].pop("joins_before"), "partiel"),
        (lambda v: v[4].update(defects=["brake"]), lambda v: v[4].pop("defects"), "partiel"),
    ],
    ids=["in and out", "unknown, in and out", "moved and moved back", "a pilot engine", "left behind", "a defect"],
)
def test_putting_the_list_back_does_not_put_the_pipe_back(api, there, back, due):
    train = Running(api)
    bulletin = train.clear()
    train.shunt(there)
    train.shunt(back)
    assert (train.state(bulletin), train.due()[0], train.issue().status_code) == ("outdated", due, 409)

    train.test(due)
    assert (train.state(bulletin), train.issue().status_code) == ("outdated", 201)


def test_two_moves_do_not_pass_for_one_move_of_a_third_wagon(api):
    train = Running(api)
    train.test()
    train.shunt(lambda vehicles: vehicles.insert(1, vehicles.pop(3)))
    train.shunt(lambda vehicles: vehicles.insert(1, vehicles.pop(3)))
    assert {2, 3} <= set(train.due()[1])


def test_a_wagon_that_came_and_went_behind_the_tail_parted_nothing(api):
    train = Running(api)
    bulletin = train.clear()
    train.shunt(lambda vehicles: vehicles.append(EXTRA))
    train.shunt(list.pop)
    assert train.state(bulletin) == "valid"


def test_a_slip_that_is_undone_parted_nothing(api):
    train = Running(api)
    bulletin = train.clear()
    train.shunt(lambda vehicles: vehicles.insert(5, EXTRA))
    train.call("POST", "undo/")
    assert train.state(bulletin) == "valid"


def test_undoing_what_was_tested_is_shunting(api):
    train = Running(api)
    train.shunt(lambda vehicles: vehicles.insert(5, EXTRA))
    train.shunt(lambda vehicles: vehicles.pop(5))
    train.test()
    train.call("POST", "undo/")
    train.call("POST", "undo/")
    assert train.due()[0] == "continuite"


def test_a_list_that_replaces_the_present_one_keeps_a_brake_isolated(api):
    train = Running(api, vehicles=consist(10, w3={"brake_state": "isolated"}))
    journey = change_train(None, train.id, None, edits.add_list(consist(10), replace=True))
    assert journey.legs[0].assessment.braked_t == 70 + 9 * 52


def test_a_defect_cleared_during_the_walk_is_not_sealed_as_watched(api, desk):
    defect = record_defect(None, wagon_number(3), "brake")
    train = Running(api)
    seen = desk.get(stored(train), "brake-test/").context["seen"]
    clear_defect(None, defect)
    answer = desk.post(stored(train), "brake-test", kind="complet", seen=seen, **NAMES)

    assert "A brake came back into use during the test" in answer.text
    assert wagon_number(3) not in BrakeTest.objects.get().watched
    assert (train.due(), train.issue().status_code) == (("partiel", [4, 11]), 409)


@pytest.mark.parametrize("meanwhile", ["failed and repaired", "isolated in another train"])
def test_by_rest_too_a_test_covers_only_what_was_shown(api, meanwhile):
    train = Running(api)
    seen = train.leg()["brake_test"]["shown"]
    if meanwhile == "failed and repaired":
        clear_defect(None, record_defect(None, wagon_number(3), "brake"))
    else:
        Running(api, number="2", vehicles=consist(4, w3={"brake_state": "isolated"}))
    train.test(seen=seen)
    assert train.due() == ("partiel", [4, 11])
    train.test("partiel", seen=train.leg()["brake_test"]["shown"])
    assert train.due() is None


def test_a_test_of_another_list_is_not_recorded(api):
    train = Running(api)
    seen = train.leg()["brake_test"]["shown"]
    train.shunt(lambda vehicles: vehicles.insert(7, vehicles.pop(3)))
    assert train.call("POST", "legs/1/brake-tests/", {"kind": "complet", **NAMES, "seen": seen}).status_code == 412


@pytest.mark.parametrize("kind", ["raccordement", "continuite", "partiel"])
def test_a_lesser_test_does_not_renew_the_day(api, clock, kind):
    train = Running(api)
    train.test()
    clock.pass_by(hours=23)
    train.test(kind)
    clock.pass_by(hours=2)
    assert (train.due()[0], train.issue().status_code) == ("complet", 409)


def test_a_test_on_the_wrong_train_is_voided_with_those_that_rested_on_it(api):
    train = Running(api)
    wrong = train.test()
    train.shunt(lambda vehicles: vehicles.append(EXTRA))
    train.test("partiel")
    bulletin = train.issue().json()

    assert void(train, wrong, " ").status_code == 400
    assert void(train, wrong).json()["voiding"]["reason"] == "Wrong train"
    assert (void(train, wrong).status_code, void(train, wrong, "Other").status_code) == (200, 409)
    assert train.due()[0] == "complet"
    train.test()
    assert train.now(bulletin)["outdated"]["reason"].endswith("voided: Wrong train")


def test_voiding_a_test_leaves_due_what_it_had_met(api, desk):
    train = Running(api)
    train.test()
    train.shunt(lambda vehicles: vehicles.insert(5, EXTRA))
    train.shunt(lambda vehicles: vehicles.pop(5))
    test = train.test("continuite")
    assert desk.post(stored(train), f"brake-tests/{test['id']}/void", reason="Not done").status_code == 200
    assert train.due()[0] == "continuite"
    assert "voided: Not done" in desk.get(stored(train), "log/").text


def test_one_name_at_both_ends_is_asked_once_and_printed(api, desk):
    train, names = Running(api), {"kind": "complet", "applied_by": "A. Martin", "watched_by": "a. martin"}
    asked = desk.post(stored(train), "brake-test", **names)
    assert (asked.status_code, "Did one person apply and watch?" in asked.text) == (422, True)
    assert desk.post(stored(train), "brake-test", alone="on", **names).status_code == 200
    pdf = api.get(train.issue().json()["pdf_url"]).content
    assert "One person both applied the brake and watched it." in " ".join(pdf_pages(pdf))


def test_the_test_at_a_pick_up_does_not_count_before_the_train_has_left_its_origin(api, clock):
    train = Running(api, departure="2027-01-13T04:00", vehicles=consist(10, w4={"joins_before": "B-C"}))
    train.clear()
    assert "before the train left" in train.test("partiel", leg=2)["voiding"]["reason"]
    clock.pass_by(hours=7)
    assert train.issue(leg=2).status_code == 409

    train.test("partiel", leg=2)
    assert train.due(leg=2) is None
    train.call("POST", "departure/")
    assert train.due(leg=2) == ("partiel", [5, 11])
    train.test("partiel", leg=2)
    assert train.issue(leg=2).status_code == 201


def test_a_retried_issue_after_a_withdrawal_is_the_same_bulletin_in_its_present_state(api):
    train = Running(api)
    train.test()
    first = train.issue(Idempotency_Key="one").json()
    send(api, "POST", f"bulletins/{first['id']}/withdrawal/", {"reason": "Cancelled"})
    again = train.issue(Idempotency_Key="one")
    assert (again.json()["id"], again.json()["state"], again["Idempotent-Replayed"]) == (
        first["id"],
        "withdrawn",
        "true",
    )


def test_nor_does_a_form_that_is_sent_again_issue_another(api, desk):
    train = Running(api)
    train.test()
    form = {"settings_confirmed": "on", "seen": train.leg()["fingerprint"], "after": "0"}
    desk.post(stored(train), "issue", **form)
    send(api, "POST", f"bulletins/{Bulletin.objects.get().pk}/withdrawal/", {"reason": "Cancelled"})
    assert (desk.post(stored(train), "issue", **form).status_code, Bulletin.objects.count()) == (409, 1)


def test_only_a_valid_bulletin_is_green_or_says_that_the_train_may_leave(api, desk):
    train = Running(api)

    def is_green():
        composer, board = desk.get(stored(train)).text, desk.client.get("/").text
        signs = {'"verdict success"' in composer, "May leave" in composer, "badge success" in board}
        assert len(signs) == 1
        return signs.pop()

    assert not is_green()
    train.test()
    assert not is_green()
    train.issue()
    assert is_green()
    train.shunt(list.pop)
    assert not is_green()


def test_a_bulletin_that_prints_a_voided_test_is_outdated_though_an_earlier_test_holds(api):
    train = Running(api)
    train.test()
    printed = train.test()
    bulletin = train.issue().json()
    train.call("POST", f"brake-tests/{printed['id']}/voiding/", {"reason": "Wrong train"})
    assert (train.state(bulletin), train.due(), train.issue().status_code) == ("outdated", None, 201)
