import io
import json
import logging

import pytest
from django.test import Client

from bulletin.web.logs import JsonLines, Lines
from tests.support.people import signed_in


@pytest.fixture
def log(request):
    handler = logging.StreamHandler(io.StringIO())
    handler.setFormatter(getattr(request, "param", Lines)())
    logging.getLogger().addHandler(handler)
    yield lambda: handler.stream.getvalue().splitlines()
    logging.getLogger().removeHandler(handler)


def test_an_answer_and_its_log_line_share_an_id(client, db, log):
    first, second = (client.get("/nowhere/")["X-Request-ID"] for _ in range(2))
    assert first != second
    assert [line.split()[2] for line in log()] == [first, second]


@pytest.mark.parametrize(
    ("given", "is_kept"), [("order-2027.0112", True), ("two words here", False), ("x" * 65, False)]
)
def test_a_callers_id_is_kept_if_it_is_plain(client, db, given, is_kept):
    assert (client.get("/healthz", headers={"X-Request-ID": given})["X-Request-ID"] == given) is is_kept


def test_users_text_cannot_start_a_log_line(log):
    logging.getLogger("bulletin").warning("Train %s", "1\n2027 ERROR forged\r\x1b[2K\u2028")
    (line,) = log()
    assert line.endswith(r"Train 1\n2027 ERROR forged\r\x1b[2K\u2028")


def test_a_failure_shows_its_id_and_every_line_of_its_traceback_has_it(reader, log, monkeypatch):
    def fail(*arguments):
        raise ValueError("typed\n2027 ERROR forged")

    monkeypatch.setattr("bulletin.journal.views.page_of", fail)
    browser = signed_in(reader)
    browser.raise_request_exception = False
    response = browser.get("/journal/")
    assert response.status_code == 500
    assert response["X-Request-ID"] in response.text
    assert "forged" not in response.text
    assert log()[-1].endswith(" | 2027 ERROR forged")
    assert {line.split()[2] for line in log()} == {response["X-Request-ID"]}


def test_pages_allow_no_foreign_script_no_frame_and_no_shared_cache(client, db):
    response = client.get("/accounts/sign-in/")
    assert "default-src 'self'" in response["Content-Security-Policy"]
    assert "unsafe" not in response["Content-Security-Policy"]
    assert response["X-Frame-Options"] == "DENY"
    assert "private" in client.get("/healthz")["Cache-Control"]


def test_an_unknown_host_is_told_which_setting_it_needs(db, log):
    response = Client(headers={"Host": "elsewhere.example"}).get("/accounts/sign-in/")
    assert response.status_code == 400
    assert "BULLETIN_PUBLIC_URL" in response.text
    assert len(log()) == 1


@pytest.mark.parametrize("log", [JsonLines], indirect=True)
def test_a_json_log_has_one_object_a_line_for_a_request_and_for_its_failure(reader, log, monkeypatch, caplog):
    def fail(*arguments):
        raise ValueError('typed\n{"level": "forged"}\u2028')

    monkeypatch.setattr("bulletin.journal.views.page_of", fail)
    caplog.set_level("INFO", "bulletin.requests")
    browser = signed_in(reader)
    browser.raise_request_exception = False
    name = browser.get("/journal/?key=hidden")["X-Request-ID"]
    failure, served = [each for each in map(json.loads, log()) if each["request_id"] == name]
    assert failure["level"] == "ERROR"
    assert failure["traceback"].endswith('ValueError: typed\n{"level": "forged"}\u2028')
    assert served.items() >= {"method": "GET", "path": "/journal/", "route": "journal:list", "status_code": 500}.items()
    assert "hidden" not in "".join(log())
