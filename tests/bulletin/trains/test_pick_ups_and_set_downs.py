"""Brake tests on a journey that picks wagons up or sets them down."""

import pytest

from tests.support.running import Running
from tests.support.trains import consist

pytestmark = pytest.mark.usefixtures("clock", "railway")

PICKED_UP, SET_DOWN = {"joins_before": "B-C"}, {"leaves_after": "A-B"}


def cleared_for_both_legs(train, *, says_it_left=True):
    """Gives the second leg's bulletin."""
    train.clear()
    if says_it_left:
        train.call("POST", "departure/")
    train.test(train.due(2)[0], leg=2)
    return train.issue(2).json()


def test_a_pick_up_that_was_made_and_is_then_cancelled_has_parted_the_pipe(api):
    train = Running(api, vehicles=consist(10, w5=PICKED_UP))
    cleared_for_both_legs(train)
    train.shunt(lambda vehicles: vehicles.pop(5))
    assert (train.due()[0], train.issue().status_code) == ("continuite", 409)


def test_a_set_down_that_was_made_and_is_then_cancelled_adds_a_wagon(api):
    train = Running(api, vehicles=consist(10, w5=SET_DOWN))
    cleared_for_both_legs(train)
    train.shunt(lambda vehicles: vehicles[5].pop("leaves_after"))
    assert train.due() == ("partiel", [6, 11])


def test_a_pick_up_that_was_only_planned_is_cancelled_with_no_test(api):
    train = Running(api, vehicles=consist(10, w5=PICKED_UP))
    train.clear()
    train.shunt(lambda vehicles: vehicles.pop(5))
    assert train.due() is None


def test_the_brake_of_a_wagon_that_was_set_down_is_nothing_to_the_leg_that_goes_on(api):
    train = Running(api, vehicles=consist(10, w10=SET_DOWN))
    train.clear()
    train.call("POST", "departure/")
    onward = train.issue(2).json()
    Running(api, number="2", vehicles=consist(10, w10={"brake_state": "isolated"})[10:])
    assert train.state(onward) == "valid"

    Running(api, number="3", vehicles=consist(9, w9={"brake_state": "isolated"})[9:])
    assert train.state(onward) == "outdated"


def test_a_late_train_that_is_issued_at_its_origin_was_not_yet_tested_at_its_pick_up(api, clock):
    train = Running(api, vehicles=consist(10, w10=PICKED_UP))
    clock.pass_by(hours=2)
    train.test()
    train.test("partiel", leg=2)
    assert train.due(2) is None
    train.issue()
    assert train.due(2)[0] == "partiel"


def test_nor_was_a_train_that_has_not_left_after_all(api):
    train = Running(api, vehicles=consist(10, w10=PICKED_UP))
    onward = cleared_for_both_legs(train)
    assert train.state(onward) == "valid"
    train.call("DELETE", "departure/")
    assert (train.state(onward), train.due(2)[0]) == ("outdated", "partiel")
