"""How long a sign-in lasts, and what is kept of it."""

import datetime

import time_machine
from axes.models import AccessAttempt
from django.contrib.sessions.models import Session
from django.test import Client
from django.utils import timezone

from bulletin.accounts import sign_ins
from bulletin.accounts.models import SignInEvent, User
from bulletin.timetables import schedule
from tests.support.people import PASSWORD, signed_in


def sign_in(username, password=PASSWORD, address="192.0.2.1"):
    return Client(REMOTE_ADDR=address).post("/accounts/sign-in/", {"username": username, "password": password}).client


def logged(*fields):
    return list(SignInEvent.objects.order_by("pk").values_list(*fields))


def later(**span):
    return time_machine.travel(timezone.now() + datetime.timedelta(**span))


def test_a_sign_in_ends_after_the_set_time_whatever_is_done_in_it(reader, settings):
    settings.SESSION_COOKIE_AGE = 8 * 3600
    browser = sign_in("reader")
    with later(hours=7):
        new = "three braked wagons"
        browser.post("/accounts/password/", {"present": PASSWORD, "password": new, "again": new})
        assert browser.get("/").status_code == 200
    with later(hours=8, minutes=1):
        assert browser.get("/").status_code == 302


def test_each_outcome_is_logged_here_and_by_the_server(reader, agent, caplog):
    User.objects.filter(pk=agent.pk).update(is_active=False)
    sign_in("reader", address="2001:db8::7").post("/accounts/sign-out/")
    sign_in("agent")
    sign_in("reader", "")
    for _ in range(6):
        sign_in("reader", "a wrong password")
    assert logged("event", "username", "address", "cause", "times") == [
        ("signed-in", "reader", "2001:db8::7", "", 1),
        ("signed-out", "reader", "2001:db8::7", "", 1),
        ("failed", "agent", "192.0.2.1", "closed", 1),
        ("failed", "reader", "192.0.2.1", "wrong-password", 4),
        ("locked-out", "reader", "192.0.2.1", "", 2),
    ]
    lines = [record.getMessage() for record in caplog.records if record.name == "bulletin.sign_ins"]
    assert len(lines) == 9
    assert lines[0] == "event=signed-in method=password username=reader address=2001:db8::7"


def test_a_password_typed_as_the_name_is_kept_nowhere_but_is_throttled(reader, caplog):
    for _ in range(5):
        sign_in(PASSWORD, "reader")
    assert logged("event", "username", "cause") == [("failed", "", "unknown-name"), ("locked-out", "", "")]
    assert PASSWORD not in f"{caplog.text} {list(AccessAttempt.objects.values())}"


def test_refusals_are_bounded_and_push_no_sign_in_out(reader, monkeypatch):
    monkeypatch.setattr(sign_ins, "MOST_REFUSALS", 2)
    sign_in("reader")
    for number in range(5):
        sign_in(f"guess{number}", address=f"198.51.100.{number}")
    assert logged("address") == [("192.0.2.1",), ("198.51.100.3",), ("198.51.100.4",)]


def test_the_administrator_searches_the_log_which_others_never_see(reader, agent, administrator):
    sign_in("reader", address="198.51.100.1")
    sign_in("agent", address="203.0.113.9")
    for text in ("READ", "198.51"):
        page = signed_in(administrator).get("/accounts/sign-ins/", {"q": text}).text
        assert ("198.51.100.1" in page, "203.0.113.9" in page) == (True, False)
    assert signed_in(reader).get("/accounts/sign-ins/").status_code == 403


def test_the_scheduler_clears_what_is_past_and_nothing_else(reader, settings):
    settings.SIGN_IN_LOG_DAYS = 20
    sign_in("reader")
    with later(days=15):
        present = sign_in("reader")
        schedule.tick()
        assert (Session.objects.count(), SignInEvent.objects.count()) == (1, 2)
    with later(days=21):
        schedule.tick()
        assert (present.get("/").status_code, SignInEvent.objects.count()) == (200, 1)


def test_with_nothing_to_clear_nothing_is_written(reader, django_assert_num_queries):
    sign_in("reader")
    with django_assert_num_queries(2) as made:
        sign_ins.clear_expired()
    assert all(query["sql"].startswith("SELECT") for query in made.captured_queries)
