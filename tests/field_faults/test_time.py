"""A train is judged for the time when it really runs, and its bulletin ends."""

import datetime

import pytest
from django.utils import timezone

from bulletin.lines.changes import add_limit
from bulletin.lines.records import LimitRecord
from regles.models import Retirement
from tests.bulletin.books.builders import in_days, published
from tests.support.people import signed_in
from tests.support.railway import locomotive_number, wagon_number
from tests.support.rest import send
from tests.support.running import Running
from tests.support.trains import consist, other_consist

pytestmark = pytest.mark.usefixtures("clock", "railway")

# Ten wagons give 66 %.
TOO_STRICT = 70


def limit(first, last):
    add_limit(None, LimitRecord(section="A-B", speed_kmh=40, first_day=in_days(first), last_day=in_days(last)))


def test_a_late_train_is_judged_under_the_book_of_the_day_on_which_it_is_issued(api, clock):
    train = Running(api, departure="2027-01-12T23:50")
    published(TOO_STRICT, days=1)
    before_midnight = train.clear()
    assert before_midnight["speed_kmh"] == 100

    clock.pass_by(hours=3)
    assert train.state(before_midnight) == "outdated"
    assert train.issue().json()["speed_kmh"] == 90


def test_midnight_alone_outdates_nothing(api, clock):
    train = Running(api, departure="2027-01-12T23:50")
    limit(0, 0)
    bulletin = train.clear()
    clock.pass_by(hours=3)
    assert train.state(bulletin) == "valid"


def test_a_train_dated_last_year_gets_no_bulletin_until_its_date_is_corrected(api):
    train = Running(api, departure="2026-01-12T23:50")
    train.test()
    refused = train.issue()
    assert (refused.status_code, train.read()["life"]) == (409, "ended")
    assert "correct that time" in refused.json()["detail"]
    train.put(departure="2027-01-12T23:50")
    assert train.issue().status_code == 201


@pytest.mark.parametrize(("first_day", "speed_kmh"), [(1, 40), (2, 40), (3, 100)])
def test_a_train_has_the_limits_of_every_day_on_which_it_may_be_under_way(api, first_day, speed_kmh):
    limit(first_day, 9)
    assert Running(api, departure="2027-01-12T23:55").clear()["speed_kmh"] == speed_kmh


def test_thirty_days_after_departure_a_bulletin_has_ended_and_is_no_alarm(api, agent, clock):
    train = Running(api)
    bulletin = train.clear()
    cursor = send(api, "GET", "bulletins/feed/").json()["cursor"]
    clock.pass_by(days=30)

    now = train.now(bulletin)
    assert (now["state"], now["reason"], now["outdated"]["reason"]) == ("outdated", "ended", "ended")
    assert send(api, "GET", f"bulletins/feed/?cursor={cursor}").json()["events"][-1]["reason"] == "ended"
    assert api.get(bulletin["pdf_url"])["Bulletin-State"] == "outdated"
    for address in (bulletin["state_url"], f"/bulletins/{bulletin['id']}/", "/bulletins/", f"/trains/{train.id}/"):
        page = signed_in(agent).get(address).text
        assert "■" in page, address
        assert not any(alarm in page for alarm in ("✖ Outdated", "Bulletin outdated", "✔ Valid")), address


def test_the_hours_run_from_the_departure_that_was_said_and_are_a_setting(api, clock, settings):
    settings.JOURNEY_HOURS = 12
    train = Running(api)
    bulletin = train.clear()
    clock.pass_by(hours=5)
    assert train.call("POST", "departure/").json()["life"] == "departed"
    clock.pass_by(hours=11, minutes=59)
    assert train.state(bulletin) == "valid"
    clock.pass_by(minutes=2)
    assert train.now(bulletin)["reason"] == "ended"


def test_putting_a_train_off_does_not_bring_its_ended_bulletin_back(api, clock):
    train = Running(api)
    bulletin = train.clear()
    clock.pass_by(days=3)
    train.put(departure=timezone.now().isoformat())
    assert (train.now(bulletin)["reason"], train.read()["life"]) == ("ended", "forming")


def test_arrival_ends_a_bulletin_and_taking_it_back_revives_nothing(api):
    train = Running(api)
    bulletin = train.clear()
    assert train.call("POST", "arrival/").json()["life"] == "ended"
    assert train.now(bulletin)["reason"] == "ended"
    assert (train.put(speed_kmh=80).status_code, train.issue().status_code) == (409, 409)

    train.call("DELETE", "arrival/")
    assert (train.state(bulletin), train.now(bulletin)["reason"], train.due()[0]) == ("outdated", None, "complet")


def test_a_train_that_has_left_keeps_its_book_and_one_that_has_not_does_not(api):
    left, standing = Running(api), Running(api, number="2", vehicles=other_consist())
    under_way, waiting = left.clear(), standing.clear()
    left.call("POST", "departure/")
    published(TOO_STRICT)
    assert (left.state(under_way), standing.state(waiting)) == ("valid", "outdated")

    left.call("DELETE", "departure/")
    assert left.state(under_way) == "outdated"
    assert left.call("POST", "departure/").status_code == 409


def test_a_test_ages_until_someone_says_that_the_train_has_left(api, clock):
    left, standing = Running(api), Running(api, number="2", vehicles=other_consist())
    under_way, waiting = left.clear(), standing.clear()
    left.call("POST", "departure/")
    clock.pass_by(hours=25)
    assert (left.state(under_way), left.due()) == ("valid", None)
    assert "nobody has said that the train left" in standing.now(waiting)["outdated"]["reason"]


def test_a_train_that_has_left_takes_no_other_day(api):
    train = Running(api)
    train.clear()
    train.call("POST", "departure/")
    refused = train.put(departure=(timezone.now() + datetime.timedelta(days=1)).isoformat())
    assert [error["path"] for error in refused.json()["errors"]] == ["departure"]


def test_a_train_cannot_leave_early_under_a_book_that_is_not_yet_in_force(api):
    published(TOO_STRICT)
    published(57, days=1)
    train = Running(api, departure="2027-01-13T06:00")
    train.clear()
    assert "Correct its departure" in train.call("POST", "departure/").json()["detail"]
    assert train.read()["departed_at"] is None


def test_retiring_a_book_changes_no_bulletin_and_gives_no_new_one(api):
    issued, forming = Running(api), Running(api, number="2")
    left = Running(api, number="3", vehicles=other_consist())
    bulletin = issued.clear()
    left.clear()
    left.call("POST", "departure/")
    Retirement.objects.create(book_id="rfn")

    assert (issued.state(bulletin), forming.read()["verdict"]) == ("valid", "refused")
    send(api, "POST", f"bulletins/{bulletin['id']}/withdrawal/", {"reason": "A slip"})
    assert "retired" in issued.issue().json()["detail"]
    left.shunt(list.pop)
    assert left.issue().status_code == 201


def test_the_same_wagon_in_two_trains_with_its_brake_isolated_in_one(api):
    one = Running(api)
    other = Running(api, number="2", vehicles=[{"number": locomotive_number(2)}, *consist(4)[3:]])
    bulletin = one.clear()
    assert "Also in train 2 (VIL, 2027-01-12 22:00)" in one.said("vehicle-shared")[0]
    assert "Also in train 04712" in other.said("vehicle-shared")[0]

    other.shunt(lambda vehicles: vehicles[1].update(brake_state="isolated", load_kg=60_000))
    assert "There, its brake is isolated. There, it carries more: 60,000 kg." in one.said("vehicle-shared")[0]
    assert (one.state(bulletin), one.due()) == ("outdated", ("partiel", [4, 11]))

    other.call("POST", "arrival/")
    assert (one.said("vehicle-shared"), other.said("vehicle-shared")) == ([], [])
    assert (one.state(bulletin), one.due()) == ("outdated", ("partiel", [4, 11]))


def test_a_wagon_is_shared_however_it_is_spelled_and_sharing_alone_outdates_nothing(api):
    one = Running(api)
    bulletin = one.clear()
    spelled = ".".join(wagon_number(3))
    Running(api, number="2", vehicles=[{"number": spelled, "load_kg": 0}])
    assert (len(one.said("vehicle-shared")), one.state(bulletin)) == (1, "valid")


def test_a_mistyped_date_does_not_hide_that_a_brake_was_isolated_in_another_train(api):
    train = Running(api, departure="2026-01-12T23:50")
    train.test()
    Running(api, number="2", vehicles=consist(4, w3={"brake_state": "isolated"}))
    train.put(departure="2027-01-12T23:50")
    assert train.due() == ("partiel", [4, 11])
