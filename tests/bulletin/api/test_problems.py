import json

import pytest
from django.test import Client

from tests.support.people import with_token
from tests.support.processes import SAMPLES


def problem(response):
    assert response["Content-Type"] == "application/problem+json"
    body = response.json()
    assert body.keys() == {"type", "title", "status", "detail", "errors"}
    assert body["status"] == response.status_code
    return body


@pytest.mark.parametrize(
    ("method", "address", "status"),
    [
        ("GET", "/api/v1/nowhere/", 404),
        ("POST", "/api/v1/checks", 404),
        ("GET", "/api/v2/checks/", 404),
        ("GET", "/api/v1/yards/NOWHERE/", 404),
        ("GET", "/api/v1/yards/a%00b/", 404),
        ("GET", f"/api/v1/trains/{10**30}/", 404),
        ("GET", "/api/v1/checks/", 405),
        ("POST", "/api/v1/checks/", 400),
    ],
)
def test_every_error_is_problem_details(api, method, address, status):
    assert problem(api.generic(method, address))["status"] == status


@pytest.mark.parametrize("caller", [Client(), with_token(""), with_token("blt_unknown"), with_token("é")])
def test_without_a_good_token_the_answer_is_401(db, caller):
    response = caller.post("/api/v1/checks/")
    assert (problem(response)["status"], response["WWW-Authenticate"]) == (401, "Bearer")


def test_a_failure_is_a_problem_that_hides_its_cause(api, monkeypatch):
    monkeypatch.setattr("bulletin.accounts.api.paged", lambda *arguments: 1 / 0)
    api.raise_request_exception = False
    response = api.get("/api/v1/yards/")
    assert problem(response)["status"] == 500
    assert "division" not in response.text


def test_bad_input_names_each_fault_in_the_callers_language(api):
    train = json.loads((SAMPLES / "40030.json").read_text())
    train["vehicles"][3]["load_kg"] = 24
    train["vehicles"][4]["brake_stat"] = "isolated"
    body = problem(api.post("/api/v1/checks/", train, "application/json", headers={"Accept-Language": "fr"}))
    assert [error["path"] for error in body["errors"]] == ["vehicles[3].load_kg", "vehicles[4].brake_stat"]
    assert "Attendu" in body["errors"][0]["message"]


def test_a_body_past_the_limit_is_413(api):
    assert problem(api.post("/api/v1/checks/", b" " * (2**20 + 1), "application/json"))["status"] == 413


@pytest.mark.parametrize(
    ("query", "path"),
    [("limt=5", "limt"), ("limit=0", "limit"), ("limit=1&limit=2", "limit"), (f"offset={10**40}", "offset")],
)
def test_a_bad_query_is_refused_not_ignored(api, query, path):
    assert [error["path"] for error in problem(api.get(f"/api/v1/yards/?{query}"))["errors"]] == [path]
