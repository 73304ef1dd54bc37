"""One user of each role, and ways to call the site as them."""

import pytest
from django.test import Client

from bulletin.accounts.models import User, Yard
from bulletin.accounts.roles import Role
from bulletin.accounts.tokens import create_token

PASSWORD = "a password for tests"
IN_ENGLISH = {"Accept-Language": "en"}


def make_user(role, *yards, name=None):
    user = User.objects.create_user(name or str(role), password=PASSWORD, role=role)
    user.yards.set(yards)
    return user


def signed_in(user, language="en"):
    client = Client(headers={"Accept-Language": language})
    client.force_login(user)
    return client


def with_token(secret):
    return Client(headers={"Authorization": f"Bearer {secret}", **IN_ENGLISH})


@pytest.fixture
def yard(db):
    return Yard.objects.create(code="VIL", name="Villeneuve")


@pytest.fixture
def reader(db):
    return make_user(Role.READER)


@pytest.fixture
def agent(yard):
    return make_user(Role.AGENT, yard)


@pytest.fixture
def planner(db):
    return make_user(Role.PLANNER)


@pytest.fixture
def rules_manager(db):
    return make_user(Role.RULES_MANAGER)


@pytest.fixture
def administrator(db):
    return make_user(Role.ADMINISTRATOR)


@pytest.fixture
def api(db):
    """The operations system: a client with a token of the usual scopes."""
    return with_token(create_token("operations"))
