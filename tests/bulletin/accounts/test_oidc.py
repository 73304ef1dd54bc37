"""The exchange with the provider. What it then gives a person is in test_oidc_people.py."""

import datetime
import socket
import time

import pytest
import time_machine
from cryptography.hazmat.primitives.asymmetric import rsa
from django.contrib.sessions.models import Session
from django.test import Client
from django.utils import timezone
from jwt.algorithms import RSAAlgorithm

from bulletin.accounts.models import SignInEvent, people
from tests.support.people import IN_ENGLISH, PASSWORD

DISCOVERY = "/.well-known/openid-configuration"


@pytest.fixture
def visitor(provider):
    provider.knows("u1", groups=["staff"])
    return Client(headers=IN_ENGLISH)


def assert_refused(answer, status, cause):
    assert (answer.status_code, SignInEvent.objects.first().cause) == (status, cause)
    assert 'role="alert"' in answer.text
    assert answer.client.get("/").status_code == 302
    assert not people().exists()


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [("/walk/fr/#/trains/3", "/walk/fr/#/trains/3"), ("", "/"), ("//elsewhere.example/", "/"), ("/" + "a" * 5000, "/")],
    ids=["ours", "none", "foreign", "huge"],
)
def test_a_sign_in_leads_back_to_a_page_of_this_site(provider, wanted, reached):
    answer = provider.sign_in("u1", wanted, groups=["staff"])
    assert answer.url == reached
    assert answer.client.get("/").status_code == 200
    assert SignInEvent.objects.values_list("event", "method", "address").get() == ("signed-in", "oidc", "127.0.0.1")


def test_starting_a_sign_in_stores_nothing(visitor):
    assert visitor.get("/accounts/oidc/").status_code == 302
    assert (Session.objects.count(), SignInEvent.objects.count()) == (0, 0)


def test_the_way_back_works_only_in_the_browser_that_left(provider, visitor):
    address, other = provider.way_back(visitor, "u1"), Client()
    assert_refused(other.get(address), 400, "stale")
    other.get("/accounts/oidc/")
    assert_refused(other.get(address), 400, "stale")
    assert visitor.get(address).url == "/"


def test_the_way_back_works_once(provider, visitor):
    address = provider.way_back(visitor, "u1")
    visitor.get(address)
    assert visitor.get(address).url == "/"
    visitor.post("/accounts/sign-out/")
    assert visitor.get(address).status_code == 400


def test_the_way_back_closes_after_a_quarter_of_an_hour(provider, visitor):
    address = provider.way_back(visitor, "u1")
    with time_machine.travel(timezone.now() + datetime.timedelta(minutes=16)):
        assert_refused(visitor.get(address), 400, "stale")


def test_a_refusal_at_the_provider_is_explained(provider, visitor):
    address = provider.way_back(visitor, "u1", action="deny")
    # The mock leaves the state out of a refusal.
    answer = visitor.get(f"{address}&state={provider.asked['state']}")
    assert_refused(answer, 403, "denied")


@pytest.mark.parametrize(
    ("claims", "logged"),
    [
        ({"iss": "https://elsewhere.example"}, "Invalid issuer"),
        ({"aud": "another"}, "Audience doesn't match"),
        ({"aud": None}, '"aud"'),
        ({"azp": "another"}, "another client"),
        ({"nonce": "another"}, "Nonce"),
        ({"nonce": None}, "Nonce"),
        ({"exp": 1}, "expired"),
        ({"exp": None}, '"exp"'),
        ({"sub": ""}, "subject"),
        ({"sub": "a\0b"}, "subject"),
    ],
    ids=str,
)
def test_a_token_that_is_not_for_this_sign_in_is_refused(provider, claims, logged, caplog):
    provider.token_claims = claims
    assert_refused(provider.sign_in("u1", groups=["admins"]), 502, "bad-answer")
    assert logged in caplog.text


def test_a_token_that_the_provider_did_not_sign_is_refused(provider, settings):
    other_key = rsa.generate_private_key(65537, 2048)
    for provider.sign in ((other_key, "RS256"), (None, "none"), (settings.OIDC.client_secret * 2, "HS256")):
        assert_refused(provider.sign_in("u1", groups=["admins"]), 502, "bad-answer")


def test_the_key_that_the_token_names_is_found_among_several(provider):
    other = RSAAlgorithm.to_jwk(rsa.generate_private_key(65537, 2048).public_key(), as_dict=True) | {"kid": "old"}
    # A token that is altered names its key, as the mock's own doesn't.
    provider.token_claims = {"name": "Ana Roy"}
    provider.answers["/jwks"] = lambda usual: {"keys": [other]}
    assert_refused(provider.sign_in("u1", groups=["staff"]), 502, "bad-answer")
    provider.answers["/jwks"] = lambda usual: {"keys": [other, *usual["keys"]]}
    assert provider.sign_in("u1", groups=["staff"]).url == "/"


def test_the_providers_clock_may_be_a_little_ahead(provider):
    provider.token_claims = {"iat": int(time.time()) + 50}
    assert provider.sign_in("u1", groups=["staff"]).url == "/"


def test_groups_and_name_may_come_from_the_user_information_alone(provider):
    provider.token_claims = {"groups": None, "name": None}
    provider.sign_in("u1", groups=["drivers"], name="Ana Roy")
    assert people().values_list("role", "first_name").get() == ("driver", "Ana Roy")


def test_user_information_about_someone_else_is_refused(provider):
    provider.token_claims = {"groups": None}
    provider.answers["/userinfo"] = lambda usual: usual | {"sub": "u2"}
    assert_refused(provider.sign_in("u1", groups=["admins"]), 502, "bad-answer")


def test_failing_user_information_takes_nobodys_role_away(provider):
    provider.answers["/userinfo"] = lambda usual: ("", 500)
    assert provider.sign_in("u1", groups=["drivers"]).url == "/"
    provider.token_claims = {"groups": None}
    assert provider.sign_in("u1", groups=["drivers"]).status_code == 503
    assert people().get().role == "driver"


def test_a_provider_may_want_the_secret_in_the_body(provider, configure):
    configure(**provider.register("http://testserver", "client_secret_post"))
    provider.answers[DISCOVERY] = lambda usual: (
        usual | {"token_endpoint_auth_methods_supported": ["client_secret_post"]}
    )
    assert provider.sign_in("u1", groups=["staff"]).url == "/"


def test_a_wrong_secret_is_named_in_the_servers_log_but_not_shown(provider, configure, caplog):
    configure(CLIENT_SECRET="not-the-secret")
    assert_refused(provider.sign_in("u1", groups=["staff"]), 502, "bad-answer")
    assert "invalid_client" in caplog.text
    assert "not-the-secret" not in caplog.text


@pytest.mark.parametrize("path", ["/oauth2/token", "/jwks"])
@pytest.mark.parametrize("body", ["<html>", {}, []], ids=str)
def test_a_malformed_answer_gives_a_plain_page(provider, path, body):
    provider.answers[path] = lambda usual: body
    assert_refused(provider.sign_in("u1", groups=["staff"]), 502, "bad-answer")


@pytest.mark.parametrize(
    "change", [{"issuer": "https://elsewhere.example"}, {"token_endpoint": "http://id.example"}, {"jwks_uri": None}]
)
def test_an_unsound_description_of_the_provider_is_refused(provider, visitor, change):
    provider.answers[DISCOVERY] = lambda usual: usual | change
    assert_refused(visitor.get("/accounts/oidc/"), 502, "bad-answer")


@pytest.mark.parametrize("is_frozen", [False, True])
def test_passwords_work_while_the_provider_is_down(visitor, configure, reader, is_frozen, monkeypatch, caplog):
    monkeypatch.setattr("bulletin.accounts.oidc.provider.TIMEOUT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        if is_frozen:
            silent.listen()
        configure(ISSUER=f"http://127.0.0.1:{silent.getsockname()[1]}")
        first, second = (visitor.get("/accounts/oidc/?next=/lines/") for _ in range(2))
    assert (first.status_code, second.status_code) == (503, 503)
    assert "Passwords still work" in first.text
    assert 'name="next" value="/lines/"' in first.text
    assert caplog.text.count("did not answer a moment ago") == 1
    assert visitor.post("/accounts/sign-in/", {"username": "reader", "password": PASSWORD}).url == "/"


def test_after_signing_out_the_provider_is_told_to_ask_who_is_there(provider, visitor):
    def prompt_of_next_sign_in():
        provider.sign_in("u1", browser=visitor, groups=["staff"])
        return provider.asked.get("prompt")

    assert prompt_of_next_sign_in() is None
    Session.objects.all().delete()
    assert visitor.post("/accounts/sign-out/").url == "/accounts/sign-in/"
    assert prompt_of_next_sign_in() == "login"
    # The test client goes on sending a cookie that was deleted.
    assert visitor.cookies.pop("oidc_afresh")["max-age"] == 0
    provider.sign_in("u2", browser=visitor, groups=[])
    assert prompt_of_next_sign_in() == "login"
