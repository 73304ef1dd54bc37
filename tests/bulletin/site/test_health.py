import datetime

import pytest
from django.db import OperationalError, connection
from django.utils import timezone

from bulletin.timetables import schedule
from tests.support.people import signed_in, with_token


def test_a_stranger_learns_only_up_or_down(client, api, reader):
    assert client.get("/readyz").json() == with_token("unknown").get("/readyz").json() == {"status": "ok"}
    parts = {"status": "ok", "database": "ok", "broker": "none", "nightly_run": "none"}
    assert api.get("/readyz").json() == signed_in(reader).get("/readyz").json() == parts


def test_with_the_broker_down_the_site_is_not_ready_but_still_serves(client, api, redis_server, settings):
    settings.REDIS_URL = redis_server.url
    assert api.get("/readyz").json()["broker"] == "ok"
    redis_server.stop()
    assert (client.get("/readyz").status_code, client.get("/readyz").json()) == (503, {"status": "down"})
    assert api.get("/readyz").json()["broker"] == "down"
    assert client.get("/healthz").status_code == api.get("/api/v1/yards/").status_code == 200


def test_a_missed_night_is_not_ready(api, monkeypatch):
    monkeypatch.setattr(schedule, "last_night_due", lambda moment: timezone.localdate() - datetime.timedelta(days=1))
    response = api.get("/readyz")
    assert (response.status_code, response.json()["nightly_run"]) == (503, "missed")


@pytest.mark.parametrize("address", ["/healthz", "/readyz"])
def test_a_failing_database_is_down_and_its_error_is_not_shown(api, address):
    def fail(*arguments):
        raise OperationalError("no route to the database's host")

    with connection.execute_wrapper(fail):
        response = api.get(address)
    assert (response.status_code, response.json()) == (503, {"status": "down"})
