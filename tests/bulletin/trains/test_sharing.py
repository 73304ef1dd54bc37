"""What one train learns from another that lists the same wagon."""

import pytest

from tests.support.railway import locomotive_number
from tests.support.running import Running
from tests.support.trains import consist

pytestmark = pytest.mark.usefixtures("clock", "railway")

# The third wagon, which is the fourth vehicle, and the last braked.
WATCH_IT_AGAIN = ("partiel", [4, 11])


def sharing_the_third_wagon(api, **heading):
    wagons = consist(15)
    return Running(api, number="2", vehicles=[{"number": locomotive_number(2)}, wagons[3], *wagons[11:]], **heading)


def update_first_wagon(train, **changes):
    train.shunt(lambda vehicles: vehicles[1].update(changes))


def test_a_wagon_that_has_left_in_one_train_is_no_longer_tested_in_the_other(api):
    standing, leaving = Running(api), sharing_the_third_wagon(api)
    bulletin = standing.clear()
    leaving.clear()
    assert standing.state(bulletin) == "valid"

    leaving.call("POST", "departure/")
    leaving.call("POST", "arrival/")
    assert (standing.state(bulletin), standing.due()) == ("outdated", WATCH_IT_AGAIN)
    assert "taken away in train 2" in standing.now(bulletin)["outdated"]["reason"]


def test_a_train_under_way_keeps_its_bulletin_until_it_is_found_not_to_have_left(api):
    first, second = Running(api), sharing_the_third_wagon(api)
    bulletin = first.clear()
    first.call("POST", "departure/")
    second.clear()
    second.call("POST", "departure/")
    assert first.state(bulletin) == "valid"

    first.call("DELETE", "departure/")
    assert (first.state(bulletin), first.due()) == ("outdated", WATCH_IT_AGAIN)


@pytest.mark.parametrize(
    ("said", "state"),
    [({"weighed_load_kg": 60_000}, "outdated"), ({"weighed_load_kg": 56_000}, "valid"), ({"load_kg": 60_000}, "valid")],
    ids=["weighed heavier", "weighed the same", "declared for a later trip"],
)
@pytest.mark.parametrize("was_said_to_have_left", [False, True])
def test_a_wagon_weighed_heavier_in_another_train_outdates_the_bulletin(api, said, state, was_said_to_have_left):
    train, other = Running(api), sharing_the_third_wagon(api)
    bulletin = train.clear()
    if was_said_to_have_left:
        train.call("POST", "departure/")
    update_first_wagon(other, **said)
    train.call("DELETE", "departure/")
    assert train.state(bulletin) == state


def test_undo_does_not_bring_back_a_brake_that_was_isolated_elsewhere_meanwhile(api):
    train, other = Running(api), sharing_the_third_wagon(api)
    bulletin = train.clear()
    train.shunt(lambda vehicles: vehicles.pop(3))
    assert other.said("vehicle-shared") == []
    update_first_wagon(other, brake_state="isolated")

    train.call("POST", "undo/")
    assert (train.state(bulletin), train.due()) == ("outdated", WATCH_IT_AGAIN)


def test_a_slip_that_is_undone_in_the_other_train_costs_no_test(api):
    train, other = Running(api), sharing_the_third_wagon(api)
    bulletin = train.clear()
    update_first_wagon(other, brake_state="isolated")
    assert train.state(bulletin) == "outdated"

    other.call("POST", "undo/")
    assert train.state(bulletin) == "valid"


def test_an_isolation_that_was_tested_in_the_other_train_was_no_slip(api):
    train, other = Running(api), sharing_the_third_wagon(api)
    bulletin = train.clear()
    update_first_wagon(other, brake_state="isolated")
    other.test()
    other.call("POST", "undo/")
    assert train.state(bulletin) == "outdated"


def test_an_undo_that_isolates_a_brake_again_counts_here_whatever_is_undone_next(api):
    other = sharing_the_third_wagon(api)
    update_first_wagon(other, brake_state="isolated")
    other.put(speed_kmh=80)
    update_first_wagon(other, brake_state="on")
    train = Running(api)
    bulletin = train.clear()
    for _ in range(2):
        other.call("POST", "undo/")
        assert (train.state(bulletin), train.due()) == ("outdated", WATCH_IT_AGAIN)


def test_correcting_the_list_of_last_months_train_says_nothing_of_today(api):
    train, old = Running(api), sharing_the_third_wagon(api, departure="2026-12-12T06:00")
    bulletin = train.clear()
    update_first_wagon(old, brake_state="isolated", weighed_load_kg=60_000)
    assert train.state(bulletin) == "valid"
