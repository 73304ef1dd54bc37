import datetime

import pytest
import time_machine
from django.utils import timezone

from bulletin.issued.issuing import withdraw
from bulletin.issued.running import arrive, take_back_arrival
from tests.support.bulletins import amend, issue_tested
from tests.support.rest import send
from tests.support.trains import make_train

ENDED, ALARM = ("outdated", "ended"), ("outdated", None)


@pytest.fixture
def clock():
    with time_machine.travel(timezone.now()) as traveller:
        yield traveller


@pytest.fixture
def news(api):
    """Each call gives the next page of the feed."""
    cursor = 0

    def read(limit=100):
        nonlocal cursor
        page = send(api, "GET", f"bulletins/feed/?cursor={cursor}&limit={limit}").json()
        cursor = page["cursor"]
        return [(event["kind"], event["reason"]) for event in page["events"]]

    return read


def test_an_arrival_is_announced_once_and_taking_it_back_is_an_alarm(bulletin, news):
    assert news() == [("issued", None)]
    arrive(None, bulletin.train_id)
    assert (news(), news()) == ([ENDED], [])
    take_back_arrival(None, bulletin.train_id)
    assert (news(), news()) == ([ALARM], [])


@pytest.mark.parametrize("hours", [49, 30 * 24])
def test_an_outdated_bulletin_ends_too_however_late_the_reader_comes(bulletin, news, clock, hours):
    amend(bulletin.train, speed_kmh=80)
    assert news()[1:] == [ALARM]
    clock.shift(datetime.timedelta(hours=hours))
    assert (news(), news()) == ([ENDED], [])


def test_past_endings_come_a_page_at_a_time_and_spare_what_was_withdrawn(railway, news, clock):
    bulletins = [issue_tested(make_train(number=number)) for number in "ABCD"]
    withdraw(None, bulletins[0].pk, "Cancelled")
    news()
    clock.shift(datetime.timedelta(days=30))
    assert [news(limit=2) for _ in range(3)] == [[ENDED, ENDED], [ENDED], []]
