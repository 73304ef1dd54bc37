import json

import pytest

from bulletin.accounts.tokens import create_token
from bulletin.books import impact, schemas
from tests.bulletin.books.builders import MA100_PERCENT, STOP, case, document, in_days, tight
from tests.support.people import with_token
from tests.support.timetables import plan, store_plans

BOOKS = "/api/v1/rulebooks/"


class Caller:
    """Works on one draft, and sends back the last ETag that it was given."""

    def __init__(self, client):
        self.client = client
        made = client.post(f"{BOOKS}rfn/copy/", {}, "application/json")
        self.url, self.etag = f"{BOOKS}{made.json()['ref']}/", made["ETag"]

    def __call__(self, method, tail="", body="", status=200, **headers):
        body = json.dumps(body) if isinstance(body, dict) else body
        answer = self.client.generic(method, self.url + tail, body, headers={"If-Match": self.etag, **headers})
        assert answer.status_code == status, answer.content
        self.etag = answer.get("ETag", self.etag)
        return answer.json() if "json" in answer.get("Content-Type", "") else answer.content


@pytest.fixture
def call(rules_manager):
    return Caller(with_token(create_token("rules", user=rules_manager, scopes=["read", "rules"])))


def test_a_draft_is_changed_proved_and_published_and_checks_follow_it(call, railway, monkeypatch):
    monkeypatch.setattr(impact, "SLICE_S", -1)
    store_plans(*(plan(number, vehicles=tight(), date=in_days(0).isoformat()) for number in "12"))
    key = call("POST", "test-trains/", case())["key"]
    schemas.RuleBook.model_validate(call("PATCH", "", {"figures": {MA100_PERCENT: 60}}))
    changed = call("GET", "differences/")["differences"][0]
    assert (changed["key"], changed["before"], changed["after"]) == (MA100_PERCENT, "57 %", "60 %")

    falling, following = [], f"{call.url}impact/?days=2"
    while following:
        found = schemas.Impact.model_validate(call.client.get(following).json())
        falling, following = falling + [each.number for each in found.changes], found.next
    assert falling == ["1", "2"]

    today = {"in_force_from": in_days(0).isoformat()}
    assert "At the limit" in call("POST", "publish/", today, 409)["detail"]
    assert schemas.TestTrain.model_validate(call("PUT", f"test-trains/{key}/", case(percent=60))).passes
    first, retry = (call("POST", "publish/", today, **{"Idempotency-Key": "k"}) for _ in range(2))
    assert first == retry
    assert (first["ref"], first["standing"], first["validated_by"]) == ("rfn.v3", "in-force", "rules-manager")
    checked = call.client.post("/api/v1/checks/", document(59), "application/json").json()
    assert (checked["speed_kmh"], checked["rulebook"]["version"]) == (90, "3")
    listed = call.client.get(f"{BOOKS}?id=rfn&standing=replaced").json()["results"]
    assert [each["ref"] for each in listed] == ["rfn.v2", "rfn.v1"]


def test_a_write_needs_the_current_etag_and_the_right_and_a_draft(call, planner):
    api = with_token(create_token("planning", user=planner))
    change, read = {"figures": {MA100_PERCENT: 60}}, call.etag
    assert call.client.patch(call.url, change, "application/json").status_code == 412
    assert api.patch(call.url, change, "application/json", headers={"If-Match": read}).status_code == 403
    assert call.client.patch(f"{BOOKS}rfn/", change, "application/json").status_code == 409
    call("PATCH", "", change)
    call("DELETE", status=412, **{"If-Match": read})
    call("DELETE", status=204)
    call("GET", status=404)


def test_a_wrong_figure_or_key_is_refused_with_its_path(call):
    assert call("PATCH", "", {"figures": {MA100_PERCENT: 600}}, 400)["errors"][0]["path"] == f"{MA100_PERCENT}.value"
    assert MA100_PERCENT in call("PATCH", "", {"figures": {MA100_PERCENT[:-1]: 60}}, 400)["detail"]


def test_a_book_goes_out_and_in_as_toml_or_json(call):
    call("POST", "categories/", {"name": "V160", "like": "ME120"})
    book, toml = call("GET")["book"], call("GET", "toml/")
    assert "V160" not in call("DELETE", "categories/V160/")["book"]["indices"]["categories"]
    assert call("PUT", "", book)["book"] == book
    made = call.client.post(BOOKS, toml, "application/toml")
    assert (made.status_code, made.json()["book"]) == (201, book)


def test_tables_are_loaded_listed_printed_exported_and_removed(call):
    loaded = call("POST", "tables/?kind=stop&name=A&regime=G&stopping_distance_m=1000", STOP.replace(b"55", b"5"))
    assert schemas.BookTable.model_validate(loaded).rows[2] == [25, 30, 5, None]
    assert len(loaded["remarks"]) == 1
    assert call("GET", "tables/")["results"] == [loaded]
    assert call("GET", "baremes/")["results"][-1]["rows"] == loaded["rows"]
    assert call("GET", f"tables/{loaded['key']}/?format=xlsx").startswith(b"PK")
    assert call("POST", "tables/?kind=stop&name=A&category=MA100", STOP, 400)["errors"][0]["path"] == "category"
    assert "tables" not in call("DELETE", f"tables/{loaded['key']}/")["book"]
