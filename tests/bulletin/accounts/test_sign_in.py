import datetime

import pytest
from axes.models import AccessAttempt
from django.db.models import F
from django.test import Client, RequestFactory

from bulletin.accounts.changes import set_password
from bulletin.accounts.throttle import client_address
from tests.support.people import IN_ENGLISH, PASSWORD


def sign_in(username, password=PASSWORD, address="192.0.2.1", **headers):
    form = {"username": username, "password": password}
    return Client(headers={**IN_ENGLISH, **headers}).post("/accounts/sign-in/", form, REMOTE_ADDR=address)


def fail(times=5, **options):
    return [sign_in("reader", "a wrong password", **options).status_code for _ in range(times)]


def test_five_failures_hold_back_that_user_at_that_address_alone(reader, agent):
    assert fail() == [200, 200, 200, 200, 429]
    held = sign_in("reader")
    assert (held.status_code, held["Retry-After"]) == (429, "600")
    assert "Wait 10 minutes" in held.text
    assert sign_in("agent").status_code == 302
    assert sign_in("reader", address="192.0.2.2").status_code == 302
    assert "a wrong password" not in str(list(AccessAttempt.objects.values()))


def test_the_lock_ends_after_its_cool_off(reader):
    fail()
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - datetime.timedelta(minutes=11))
    assert sign_in("reader").status_code == 302


def test_a_new_password_lifts_the_lock(reader):
    fail()
    set_password(None, reader, "three braked wagons")
    assert sign_in("reader", "three braked wagons").status_code == 302


def test_a_success_starts_the_count_again(reader):
    fail(4)
    sign_in("reader")
    assert fail(4) == [200] * 4


@pytest.mark.parametrize(("port", "next_port"), [("", ""), (":50123", ":50124")])
def test_behind_a_proxy_clients_are_told_apart(reader, settings, port, next_port):
    settings.PROXIES = 1
    fail(X_Forwarded_For=f"198.51.100.1{port}")
    assert sign_in("reader", X_Forwarded_For=f"203.0.113.9, 198.51.100.1{next_port}").status_code == 429
    assert sign_in("reader", X_Forwarded_For=f"198.51.100.2{port}").status_code == 302


@pytest.mark.parametrize(
    ("proxies", "forwarded", "expected"),
    [
        (0, "198.51.100.1", "192.0.2.1"),
        (1, "203.0.113.9, 198.51.100.1", "198.51.100.1"),
        (2, "203.0.113.9, 198.51.100.1, 192.0.2.7", "198.51.100.1"),
        (1, "", "192.0.2.1"),
        (1, "not an address", "192.0.2.1"),
        (1, "2001:db8::1:2:3:4", "2001:db8::"),
        (1, "::ffff:198.51.100.1", "198.51.100.1"),
        (1, "198.51.100.1:50123", "198.51.100.1"),
        (1, "8.8.8.8, 10.0.0.7:50123", "10.0.0.7"),
        (1, 'nonsense, ", 198.51.100.1:50123', "198.51.100.1"),
        (1, "203.0.113.9, unknown", "192.0.2.1"),
        (2, "203.0.113.9:1, 198.51.100.1:2, 192.0.2.7:3", "198.51.100.1"),
        (1, "[2001:db8::1:2:3:4]:50123", "2001:db8::"),
        (1, "2001:db8::1:2:3:4:50123", "2001:db8::"),
        (0, "198.51.100.1:50123", "192.0.2.1"),
    ],
)
def test_only_our_own_proxies_are_believed(settings, proxies, forwarded, expected):
    settings.PROXIES = proxies
    request = RequestFactory().get("/", headers={"X-Forwarded-For": forwarded}, REMOTE_ADDR="192.0.2.1")
    assert client_address(request) == expected


@pytest.mark.parametrize("username", ["a\0b", "x" * 5000, "", "token:operations"])
def test_odd_usernames_are_simply_refused(api, username):
    assert sign_in(username).status_code == 200


def test_a_form_without_its_csrf_token_is_refused(reader):
    form = {"username": "reader", "password": PASSWORD}
    assert Client(enforce_csrf_checks=True).post("/accounts/sign-in/", form).status_code == 403


def test_signing_in_never_leads_to_another_site(reader):
    form = {"username": "reader", "password": PASSWORD, "next": "https://elsewhere.example/"}
    assert Client().post("/accounts/sign-in/", form).url == "/"
