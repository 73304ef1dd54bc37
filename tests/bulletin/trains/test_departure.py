"""Saying that a train has left, at the time or afterwards."""

import pytest

from tests.bulletin.books.builders import published
from tests.support.railway import store_route
from tests.support.running import Running

pytestmark = pytest.mark.usefixtures("clock", "railway")


def say_left(train, at):
    return train.call("POST", f"departure/?at={at}")


def test_a_departure_that_is_said_late_keeps_the_book_and_the_test_of_that_time(api, clock):
    train = Running(api)
    bulletin = train.clear()
    clock.pass_by(hours=25)
    published(70)
    assert (train.state(bulletin), train.call("POST", "departure/").status_code) == ("outdated", 409)

    assert say_left(train, "2027-01-12T22:30").json()["life"] == "departed"
    assert (train.state(bulletin), train.due()) == ("valid", None)


@pytest.mark.parametrize("overtaken_by", ["a book", "the age of its test", "a change"])
def test_it_is_refused_if_the_bulletin_did_not_hold_at_that_time(api, clock, overtaken_by):
    train = Running(api)
    bulletin = train.clear()
    if overtaken_by == "a book":
        published(70)
    elif overtaken_by == "a change":
        train.shunt(list.pop)
    clock.pass_by(hours=30)

    refused = say_left(train, "2027-01-13T23:00" if overtaken_by == "the age of its test" else "2027-01-12T22:30")
    assert (refused.status_code, train.read()["departed_at"], train.state(bulletin)) == (409, None, "outdated")


@pytest.mark.parametrize("at", ["2027-01-12T21:00", "2027-01-12T23:00"], ids=["before the issue", "to come"])
def test_a_train_leaves_between_the_issue_of_its_bulletin_and_now(api, at):
    train = Running(api)
    train.clear()
    assert [error["path"] for error in say_left(train, at).json()["errors"]] == ["at"]


def test_a_train_that_has_left_is_diverted_but_keeps_its_first_section(api):
    store_route("home", "B-A")
    train = Running(api)
    train.clear()
    train.call("POST", "departure/")
    assert "must still start with Amont – Bourg" in train.put(route="home").json()["errors"][0]["message"]
    assert train.put(route="steep").status_code == 200
