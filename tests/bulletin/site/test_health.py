import datetime
import threading

import pytest
from django.db import OperationalError, connection
from django.utils import timezone

from bulletin.timetables import heartbeats, nights
from tests.support.people import signed_in, with_token


@pytest.fixture
def runner():
    """In place of the thread of `bulletin serve`."""
    stopped = threading.Event()
    thread = threading.Thread(target=stopped.wait, name=heartbeats.RUNNER_THREAD)
    thread.start()
    yield
    stopped.set()
    thread.join()


def test_a_stranger_learns_only_up_or_down(client, api, reader, runner):
    assert client.get("/readyz").json() == with_token("unknown").get("/readyz").json() == {"status": "ok"}
    parts = {"database": "ok", "broker": "none", "worker": "ok", "scheduler": "ok", "nightly_run": "none"}
    assert api.get("/readyz").json() == signed_in(reader).get("/readyz").json() == {"status": "ok", **parts}


def test_with_no_broker_and_no_runner_nothing_does_the_runs(api):
    response = api.get("/readyz")
    assert (response.status_code, response.json()["worker"], response.json()["scheduler"]) == (503, "down", "down")


def test_a_worker_and_the_scheduler_must_each_have_been_heard_lately(api, redis_server, settings):
    def seen():
        response = api.get("/readyz")
        return response.status_code, response.json()["worker"], response.json()["scheduler"]

    settings.REDIS_URL = redis_server.url
    heartbeats.beat("worker")
    assert seen() == (503, "ok", "down")
    heartbeats.beat("scheduler")
    assert seen() == (200, "ok", "ok")
    redis_server.client.expire("bulletin:heartbeat:worker", heartbeats.LIFE_SECONDS - 46)
    assert seen() == (503, "down", "ok")


def test_with_the_broker_down_the_site_is_not_ready_but_still_serves(client, api, redis_server, settings):
    settings.REDIS_URL = redis_server.url
    assert api.get("/readyz").json()["broker"] == "ok"
    redis_server.stop()
    assert (client.get("/readyz").status_code, client.get("/readyz").json()) == (503, {"status": "down"})
    assert api.get("/readyz").json()["broker"] == "down"
    assert client.get("/healthz").status_code == api.get("/api/v1/yards/").status_code == 200


def test_a_missed_night_is_not_ready(api, monkeypatch, runner):
    monkeypatch.setattr(nights, "last_night_due", lambda moment: timezone.localdate() - datetime.timedelta(days=2))
    response = api.get("/readyz")
    assert (response.status_code, response.json()["nightly_run"]) == (503, "missed")


@pytest.mark.parametrize("host", ["10.0.0.7:8000", "[fd00::7]", "web_1.internal", ""])
def test_a_node_is_probed_by_any_name_but_serves_no_page_under_it(client, db, runner, host):
    paths = ("/healthz", "/readyz", "/accounts/sign-in/")
    assert [client.get(path, headers={"Host": host}).status_code for path in paths] == [200, 200, 400]


@pytest.mark.parametrize("address", ["/healthz", "/readyz"])
def test_a_failing_database_is_down_and_its_error_is_not_shown(api, address):
    def fail(*arguments):
        raise OperationalError("no route to the database's host")

    with connection.execute_wrapper(fail):
        response = api.get(address)
    assert (response.status_code, response.json()) == (503, {"status": "down"})
