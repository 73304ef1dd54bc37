"""The answer to an incident is a calculation. It says when that is not enough to run on."""

import pytest

from bulletin.trains.models import Train
from tests.support.railway import wagon_number
from tests.support.running import Running

pytestmark = pytest.mark.usefixtures("clock", "railway")


def outcome_of_losing(train, wagon):
    return train.call("POST", "incidents/", {"vehicle": wagon_number(wagon), "section": 2}).json()["outcome"]


def under_way(api):
    train = Running(api)
    train.clear()
    train.call("POST", "departure/")
    return train


def test_a_tested_train_needs_no_caution_however_long_it_has_run(api, clock):
    train = under_way(api)
    clock.pass_by(hours=30)
    assert [outcome_of_losing(train, wagon)["caution"] for wagon in (2, 5)] == [None, None]


def test_a_train_that_was_never_tested_is_told_so_first(api, desk):
    train = Running(api)
    outcome = outcome_of_losing(train, 2)
    assert (outcome["kind"], "full test" in outcome["caution"].lower()) == ("continue", True)
    page = desk.get(Train.objects.get(), "line/").text
    assert page.index(outcome["caution"]) < page.index("The train may go on")
    assert "notice success" not in page


def test_a_train_that_is_stopped_is_told_the_cause_first(api, desk):
    outcome = outcome_of_losing(Running(api), 10)
    page = desk.get(Train.objects.get(), "line/").text
    assert page.index("The last vehicle must be braked") < page.index(outcome["caution"]) < page.index("Set off")


def test_a_train_that_has_ended_is_cleared_for_no_run(api, clock):
    train = under_way(api)
    clock.pass_by(days=3)
    assert "has ended" in outcome_of_losing(train, 2)["caution"]


@pytest.mark.parametrize(("hours", "kind"), [(2, None), (30, "complet")])
def test_a_remedy_names_the_test_that_its_bulletin_will_need(api, clock, hours, kind):
    train = under_way(api)
    clock.pass_by(hours=hours)
    remedies = outcome_of_losing(train, 10)["remedies"]
    due = next(remedy["brake_test"] for remedy in remedies if remedy["summary"].startswith("Set off"))
    assert (due and due["kind"]) == kind
