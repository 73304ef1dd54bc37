from types import SimpleNamespace

import pytest

from bulletin.accounts.tokens import create_token
from bulletin.api import rate_limit
from tests.support.people import with_token


@pytest.fixture
def clock(monkeypatch):
    """Stopped at 45 seconds past a minute."""
    stopped = SimpleNamespace(now=60 * 30_000_000 + 45)
    monkeypatch.setattr(rate_limit, "time", SimpleNamespace(time=lambda: stopped.now))
    return stopped


def statuses(caller, calls):
    return [caller.get("/api/v1/token/").status_code for _ in range(calls)]


def test_a_token_past_its_limit_waits_for_the_next_minute_and_others_dont(api, clock, settings):
    settings.CALLS_A_MINUTE = 3
    assert statuses(api, 4) == [200, 200, 200, 429]
    refused = api.get("/api/v1/yards/")
    assert (refused["Retry-After"], refused.json()["status"]) == ("15", 429)
    assert statuses(with_token(create_token("other")), 1) == [200]
    clock.now += 15
    assert statuses(api, 4) == [200, 200, 200, 429]


def test_processes_share_the_count_through_the_database_alone(api, clock, settings, monkeypatch):
    settings.CALLS_A_MINUTE = 300
    memories = [rate_limit._Unreported() for _ in range(4)]
    allowed = 0
    for turn in range(320):
        monkeypatch.setattr(rate_limit, "_unreported", memories[turn % 4])
        allowed += statuses(api, 1) == [200]
    assert 300 <= allowed <= 309


def test_ordinary_use_writes_nothing(api, django_assert_num_queries):
    with django_assert_num_queries(1):
        assert api.get("/api/v1/token/").json()["name"] == "operations"
