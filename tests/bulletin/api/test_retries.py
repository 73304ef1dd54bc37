"""Idempotency-Key and If-Match."""

import datetime

import pytest
from django.db.models import F

from bulletin.accounts.tokens import create_token
from bulletin.api.models import KeptAnswer
from bulletin.trains.models import Train
from tests.support.people import with_token
from tests.support.rest import at_once, call
from tests.support.trains import train_data


def create(caller, data, key="order-1"):
    return caller.post("/api/v1/trains/", data, "application/json", headers={"Idempotency-Key": key})


def test_a_retry_gets_the_first_answer_and_another_body_is_refused(api, railway):
    data = train_data()
    first, retry = create(api, data), create(api, data)
    assert (first.status_code, retry.status_code, retry.content) == (201, 201, first.content)
    assert [retry[name] for name in ("ETag", "Location")] == [first["ETag"], first["Location"]]
    assert (retry["Content-Type"], retry["Idempotent-Replayed"]) == ("application/json", "true")
    assert create(api, {**data, "number": "2"}).status_code == 422
    assert Train.objects.count() == 1


def test_a_refused_request_does_not_use_up_its_key(api, railway):
    assert create(api, train_data(route="nowhere")).status_code == 400
    assert create(api, train_data()).status_code == 201


def test_the_work_is_undone_if_its_answer_cannot_be_kept(api, railway, monkeypatch):
    monkeypatch.setattr("bulletin.api.idempotency._keep", lambda *arguments: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        create(api, train_data())
    assert (Train.objects.count(), KeptAnswer.objects.count()) == (0, 0)


def test_a_key_is_its_accounts_own_and_outlives_a_change_of_token(api, railway):
    data = train_data()
    create(api, data)
    assert create(with_token(create_token("operations")), data).status_code == 201
    assert create(with_token(create_token("another program")), data).status_code == 409


def test_a_key_is_forgotten_after_a_week(api, railway):
    create(api, train_data())
    KeptAnswer.objects.update(at=F("at") - datetime.timedelta(days=8))
    assert create(api, train_data(number="2")).status_code == 201


@pytest.mark.parametrize("key", ["", "two words", "x" * 201, "é"])
def test_a_bad_key_is_named(api, railway, key):
    assert create(api, train_data(), key).json()["errors"][0]["path"] == "Idempotency-Key"


@pytest.mark.parametrize(
    ("sent", "status"), [('"1"', 200), ('W/"1"', 200), ("*", 200), ('"2"', 412), ('"x"', 412), ("", 412)]
)
def test_if_match_names_the_revision_that_was_read(api, train, sent, status):
    address = f"/api/v1/trains/{train.pk}/"
    response = api.put(address, train_data(number="2"), "application/json", headers={"If-Match": sent})
    assert response.status_code == status
    assert api.get(address).json()["train"]["number"] == ("2" if status == 200 else "04712")


@pytest.mark.parametrize("installation", ["site", "postgres_site"])
@pytest.mark.slow
def test_on_a_real_server_of_simultaneous_calls_one_does_the_work(request, installation):
    site = request.getfixturevalue(installation)
    token = site.run("token", "create", "operations", "--scope", "administer", "--scope", "compose").stdout.strip()
    server = site.serve()

    def send(*arguments, **headers):
        return call(server, token, *arguments, **headers)

    yard = {"code": "VIL", "name": "Villeneuve"}
    assert at_once(8, lambda rank: send("POST", "yards/", yard, Idempotency_Key="once")) == [(201, yard)] * 8

    level = {"name": "A-B", "forfaitaire": True, "down_permille": 0, "up_permille": 0, "speed_kmh": 100}
    data = train_data(route=None, sections=[level], vehicles=[])
    address = f"trains/{send('POST', 'trains/', data)[1]['id']}/"
    answers = at_once(8, lambda rank: send("PUT", address, {**data, "number": str(rank)}, If_Match='"1"'))
    assert sorted(status for status, _ in answers) == [200] + [412] * 7
    assert (200, send("GET", address)[1]) in answers
