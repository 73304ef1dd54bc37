"""Routes come from the URL configuration, so a new one is tested without being named here."""

import json
import re
from contextlib import contextmanager
from urllib.parse import urlencode

import pytest
from django.db import connection

from bulletin.accounts.models import Yard
from bulletin.accounts.roles import Role
from bulletin.accounts.tokens import create_token
from bulletin.issued import feed
from regles.physics.catalogue import CALCULATIONS
from tests.support.people import make_user, signed_in, with_token
from tests.support.railway import wagon_number
from tests.support.trains import train_data
from tests.support.world import routes

WRITING = ("POST", "PUT", "PATCH", "DELETE")
# A session, and the count of a token's calls.
BOOKKEEPING = re.compile(r'django_session|"accounts_token" SET "minute"')
FORM = "application/x-www-form-urlencoded"

OPEN = {
    "/healthz",
    "/readyz",
    # It has a token of its own.
    "/metrics",
    "/language/",
    "/accounts/sign-in/",
    "/accounts/sign-out/",
    "/accounts/oidc/",
    "/accounts/oidc/callback/",
    "/accounts/first-start/",
    "/b/<slug:code>",
    # The app itself, which holds no data.
    *("/service-worker.js", "/manifest.webmanifest", "/walk/<slug:language>/", "/walk/worker.js", "/walk/engine.zip"),
    "/walk/runtime/<slug:version>/<str:name>",
    # Says that there is no such endpoint.
    "/api/v1/",
}
# What a reader may send: these work something out, or touch only the reader's own account.
STORES_NOTHING = {
    "/accounts/password/",
    "/api/v1/checks/",
    "/api/v1/imports/taf/",
    "/api/v1/imports/wagon-list/",
    *(f"/api/v1/calculations/{name}/" for name in CALCULATIONS),
    "/bench/<slug:name>/",
    "/files/bulletins/<int:bulletin_id>/",
}
GOOD_BODIES = {
    "api:train": train_data(),
    "api:remedies": {"rank": 1, "fingerprint": "any"},
    "api:brake-tests": {"kind": "complet", "applied_by": "Driver", "watched_by": "Tail agent"},
    "api:incidents": {"vehicle": "any", "section": 1},
    "api:train-bulletins": {"settings_confirmed": True},
    "api:bulletin-withdrawal": {"reason": "Any"},
    "api:voiding": {"reason": "Any"},
    "trains:running": {"news": "arrived"},
    "trains:add": {"number": wagon_number(20), "load": "56"},
    "trains:act": {"do": "turn"},
    "trains:declare": {"vehicle": wagon_number(1), "section": 1},
    "issued:withdraw": {"reason": "Any"},
}


@contextmanager
def writes():
    found = []

    def watch(execute, sql, *arguments):
        if re.match(r"\s*(INSERT|UPDATE|DELETE)", sql) and not BOOKKEEPING.search(sql):
            found.append(sql[:80])
        return execute(sql, *arguments)

    with connection.execute_wrapper(watch):
        yield found


def callers(user):
    """For a route, this user's browser or token."""
    browser, program = signed_in(user), with_token(create_token("own", user.abilities, user))
    return lambda route: program if route.is_rest else browser


def closed_routes():
    return [route for route in routes() if route.pattern not in OPEN]


def test_nothing_is_open_but_sign_in_health_the_app_and_a_bulletins_qr_page(world, client):
    def is_turned_away(route, method):
        response = client.generic(method, world.address(route.pattern))
        if route.is_rest:
            return response.status_code == 401
        return response.status_code == 302 and response.url.startswith("/accounts/sign-in/?next=")

    methods = ("GET", "OPTIONS", *WRITING)
    assert {route.pattern for route in routes() if not all(is_turned_away(route, each) for each in methods)} == OPEN


def test_a_token_opens_no_page_and_a_session_no_endpoint_but_the_schema(world, api, administrator):
    browser = signed_in(administrator)
    opened = {
        route.pattern
        for route in closed_routes()
        if (browser if route.is_rest else api).get(world.address(route.pattern)).status_code not in (302, 401)
    }
    assert opened == {"/api/v1/schema/"}


@pytest.mark.slow
def test_a_reader_writes_nowhere(world, reader):
    caller, accepted = callers(reader), set()
    # Reading the feed announces what has become outdated, whoever reads it.
    feed.catch_up()
    with writes() as written:
        for route in closed_routes():
            address = world.address(route.pattern)
            caller(route).get(address)
            if {caller(route).generic(method, address).status_code for method in WRITING} - {403, 405}:
                accepted.add(route.pattern)
    assert accepted == STORES_NOTHING
    assert written == []


def test_an_agent_changes_no_train_or_bulletin_of_another_yard(world):
    """A bad body is refused before the yard is looked at, so each endpoint gets a good one."""
    stranger = make_user(Role.AGENT, Yard.objects.create(code="MAN", name="Mantes"))
    caller, accepted = callers(stranger), {}
    with writes() as written:
        for route in closed_routes():
            if re.search(r"/(trains|bulletins)/<int:", route.pattern) and route.pattern not in STORES_NOTHING:
                data = GOOD_BODIES.get(route.name, {})
                body = (json.dumps(data), "application/json") if route.is_rest else (urlencode(data), FORM)
                for method in WRITING:
                    response = caller(route).generic(method, world.address(route.pattern), *body)
                    if response.status_code not in (403, 405):
                        accepted[method, route.pattern] = response.status_code
    assert (accepted, written) == ({}, [])


def test_only_an_administrator_sees_people_and_tokens(world):
    guarded = [route for route in routes() if re.match("/accounts/(people|yards|tokens|sign-ins)/", route.pattern)]
    for role in set(Role) - {Role.ADMINISTRATOR}:
        browser = signed_in(make_user(role))
        addresses = [world.address(route.pattern) for route in guarded]
        assert {browser.generic(method, each).status_code for each in addresses for method in ("GET", "POST")} == {403}


@pytest.mark.slow
def test_no_odd_address_makes_a_route_fail(world, administrator):
    """A failure would be raised here by the client."""
    caller = callers(administrator)
    for route in closed_routes():
        assert caller(route).get(world.address(route.pattern)).status_code < 500
        if "<" in route.pattern:
            for odd in (str(10**30), "a%00b"):
                assert caller(route).get(re.sub(r"<[\w:]+>", odd, route.pattern)).status_code in (404, 405), route
