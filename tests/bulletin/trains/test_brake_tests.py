import datetime

import pytest
from django.utils import timezone

from bulletin.issued.issuing import issue
from bulletin.issued.states import state_of
from bulletin.register.changes import clear_defect, record_defect
from bulletin.trains.brake_tests import standing
from bulletin.trains.changes import change_train, undo
from bulletin.trains.journeys import judge
from bulletin.trains.models import BrakeTest
from bulletin.web.conflicts import ConflictError
from tests.support.bulletins import amend, issue_tested, pdf_pages
from tests.support.railway import locomotive_number, store_route, wagon_number
from tests.support.trains import consist, make_train, pass_test
from vehicles.i18n import Message
from vehicles.models import Vehicle
from vehicles.reading.faults import InputError

NEW_WAGON = {"number": wagon_number(9), "load_kg": 0}


def alter(train, change):
    return change_train(None, train.pk, None, lambda locked: (change(locked.vehicles), Message("changed"))[1])


def due(train, leg=1):
    train.refresh_from_db()
    journey = judge(train)
    found = standing(journey, journey.legs[leg - 1]).due
    return found and (found.kind, list(found.positions))


def test_a_train_just_formed_needs_every_vehicle_tested(train):
    assert due(train) == ("complet", [1, 2, 3, 4, 5, 6])
    pass_test(train)
    assert due(train) is None


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        pytest.param(lambda v: v.insert(2, dict(NEW_WAGON)), ("partiel", [3, 7]), id="added"),
        pytest.param(lambda v: v.insert(1, v.pop()), ("partiel", [2, 6]), id="moved"),
        pytest.param(lambda v: v.pop(3), ("continuite", [5]), id="taken from the middle"),
        pytest.param(lambda v: v.pop(1), ("raccordement", [2]), id="taken from the head"),
        pytest.param(lambda v: v.insert(0, {"number": locomotive_number(2)}), ("raccordement", [3]), id="locomotive"),
        pytest.param(lambda v: (v.pop(3), v.pop(1)), ("continuite", [2, 4]), id="from the head and the middle"),
        pytest.param(lambda v: v.pop(), None, id="taken from the rear"),
        pytest.param(lambda v: v[2].update(brake_state="isolated"), None, id="isolated"),
        pytest.param(lambda v: v[2].update(load_kg=0), None, id="another load"),
    ],
)
def test_each_change_makes_its_test_due(train, change, expected):
    pass_test(train)
    alter(train, change)
    assert due(train) == expected


def test_a_brake_put_back_on_has_not_been_tested(railway):
    train = make_train(vehicles=consist(w2={"brake_state": "isolated"}))
    pass_test(train)
    alter(train, lambda vehicles: vehicles[2].update(brake_state="on"))
    assert due(train) == ("partiel", [3, 6])


def test_a_cock_closed_after_the_test_voids_it_even_once_reopened(train):
    pass_test(train)
    closed = alter(train, lambda vehicles: vehicles[0].update(pipe_closed_behind=True))
    assert [item.braked_t for item in closed.legs[0].assessment.vehicles] == [70, 0, 0, 0, 0, 0]
    with pytest.raises(ConflictError):
        pass_test(train)
    undo(None, train.pk, None)
    assert due(train) == ("continuite", [6])
    pass_test(train, "continuite")
    assert due(train) is None


def test_a_lesser_test_than_the_one_due_is_refused(train):
    with pytest.raises(InputError, match="full test"):
        pass_test(train, "partiel")
    assert not BrakeTest.objects.exists()


@pytest.mark.parametrize(("minutes", "expected"), [(24 * 60 - 5, None), (24 * 60 + 1, "complet")])
def test_a_test_lapses_after_a_day(train, minutes, expected):
    pass_test(train)
    BrakeTest.objects.update(at=timezone.now() - datetime.timedelta(minutes=minutes))
    assert (due(train) or [None])[0] == expected


def test_a_test_that_would_lapse_before_departure_is_void(railway):
    train = make_train(departure=timezone.now() + datetime.timedelta(hours=25))
    pass_test(train)
    assert due(train)[0] == "complet"


def test_a_later_leg_rests_on_the_earlier_test_if_only_the_rear_is_set_down(railway):
    train = make_train(vehicles=consist(w5={"leaves_after": "A-B"}))
    assert due(train, leg=2)[0] == "complet"
    pass_test(train)
    assert due(train, leg=2) is None


def test_a_wagon_picked_up_needs_a_test_of_its_own_leg(railway):
    train = make_train(vehicles=consist(w2={"joins_before": "B-C"}))
    pass_test(train)
    assert due(train, leg=2) == ("partiel", [3, 6])
    pass_test(train, "partiel", leg=2)
    assert (due(train, leg=1), due(train, leg=2)) == (None, None)


def test_a_locomotive_that_runs_round_between_legs_is_coupled_anew(railway):
    store_route("back", "A-B", "⇄B-A")
    train = make_train(route="back", vehicles=consist(w1={"leaves_after": "A-B"}))
    pass_test(train)
    assert due(train, leg=2) == ("raccordement", [2])


def test_a_reversal_within_a_leg_asks_for_its_test_and_the_next_leg_does_not_assume_it(desk, railway):
    store_route("back", "A-B", "⇄B-A")
    train = make_train(route="back")
    asked = "Due at the reversal: coupling test (essai de raccordement). Brakes to watch, by rank: 6."
    assert asked in desk.get(train, "settings/").text
    assert asked in " ".join(pdf_pages(issue_tested(train).printouts.get(language="en").pdf))

    store_route("hook", "B-A", "⇄A-B", "B-C")
    train = make_train(number="2", route="hook", vehicles=consist(w1={"leaves_after": "A-B"}))
    pass_test(train)
    assert due(train, leg=2) == ("raccordement", [2])


def test_a_test_recorded_ahead_for_a_later_leg_gives_way_to_the_next_test_of_an_earlier_one(railway):
    train = make_train(vehicles=consist(w2={"joins_before": "B-C"}))
    pass_test(train, leg=2)
    pass_test(train, leg=1)
    assert due(train, leg=2) == ("partiel", [3, 6])


@pytest.mark.parametrize("state", ["isolated", "half"])
def test_a_brake_isolated_and_put_back_since_the_test_is_tested_again(train, state):
    pass_test(train)
    alter(train, lambda vehicles: vehicles[2].update(brake_state=state))
    alter(train, lambda vehicles: vehicles[2].pop("brake_state"))
    assert due(amend(train, speed_kmh=80)) == ("partiel", [3, 6])
    pass_test(train, "partiel")
    assert due(train) is None


def test_a_brake_isolated_by_a_slip_and_undone_is_not(train):
    pass_test(train)
    alter(train, lambda vehicles: vehicles[2].update(brake_state="isolated"))
    undo(None, train.pk, None)
    assert due(train) is None


@pytest.mark.parametrize(
    ("change", "expected"),
    [(lambda v: v[2].update(brake_state="isolated"), [3, 6]), (lambda v: v.pop(), [6])],
    ids=["isolated", "taken from the rear"],
)
def test_what_a_bulletin_was_issued_without_does_not_come_back_untested_by_undoing(train, change, expected):
    pass_test(train)
    alter(train, change)
    issue(None, train.pk, settings_confirmed=True)
    undo(None, train.pk, None)
    assert due(train) == ("partiel", expected)


def test_a_brake_repaired_since_the_test_is_tested_again(train):
    bulletin = issue_tested(train)
    clear_defect(None, record_defect(None, Vehicle.objects.get(key=wagon_number(2)), "brake"))
    assert (due(train), state_of(bulletin)) == (("partiel", [3, 6]), "outdated")
    pass_test(train, "partiel")
    assert (due(train), state_of(bulletin)) == (None, "outdated")
