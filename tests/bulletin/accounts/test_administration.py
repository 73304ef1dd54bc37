import re

import pytest
from django.test import Client

from bulletin.accounts.changes import PersonRecord, save_person
from bulletin.accounts.models import Token, User, Yard
from bulletin.accounts.roles import Role
from bulletin.accounts.tokens import create_token
from bulletin.journal.models import Entry
from tests.support.people import PASSWORD, make_user, signed_in, with_token
from vehicles.reading.validation import validate

NEW_PASSWORD = "three braked wagons"


@pytest.fixture
def admin(administrator):
    return signed_in(administrator)


def person(**changes):
    return {"username": "night", "role": "reader", "password": NEW_PASSWORD, "is_active": "on", **changes}


def signs_in(username, password):
    return Client().post("/accounts/sign-in/", {"username": username, "password": password}).status_code == 302


def test_a_new_agent_signs_in_and_works_in_their_yard_alone(admin, yard):
    other = Yard.objects.create(code="MAN", name="Mantes")
    admin.post("/accounts/people/new/", person(role="agent", yards=["VIL"], full_name="Night shift"))
    added = User.objects.get(username="night")
    assert signs_in("night", NEW_PASSWORD)
    assert (added.works_in(yard.pk), added.works_in(other.pk), str(added)) == (True, False, "Night shift")
    logged = [entry.text_en for entry in Entry.objects.filter(kind="person")]
    assert logged == ["Account night: password set", "Account night: Yard agent, VIL"]


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"username": "ADMINISTRATOR"}, "username"),
        ({"username": "token:operations"}, "username"),
        ({"username": "a\0b"}, "username"),
        ({"full_name": "two\nlines"}, "full_name"),
        ({"password": "short"}, "password"),
        ({"password": "password123"}, "password"),
        ({"password": ""}, "password"),
        ({"role": "agent"}, "yards"),
        ({"role": "guard"}, "role"),
        ({"yards": [10**30]}, "yards"),
    ],
)
def test_a_bad_account_is_refused_at_its_field_and_nothing_is_stored(admin, changes, field):
    response = admin.post("/accounts/people/new/", person(**changes))
    assert (response.status_code, list(response.context["form"].errors)) == (422, [field])
    assert (User.objects.count(), Entry.objects.count()) == (1, 0)


@pytest.mark.parametrize("change", [{"role": "reader"}, {"role": "administrator", "is_active": ""}])
def test_the_last_administrator_cannot_lock_themselves_out(admin, administrator, api, change):
    """The account behind the token `api` is no administrator: no one can sign in to it."""
    form = person(username="administrator", password="", **change)
    assert b"last administrator" in admin.post(f"/accounts/people/{administrator.pk}/", form).content
    assert admin.get("/accounts/people/").status_code == 200

    make_user(Role.ADMINISTRATOR, name="deputy")
    assert admin.post(f"/accounts/people/{administrator.pk}/", form).status_code == 302
    assert admin.get("/accounts/people/").status_code != 200


def test_an_empty_password_keeps_the_present_one(admin, reader):
    admin.post(f"/accounts/people/{reader.pk}/", person(username="reader", role="planner", password=""))
    assert User.objects.get(pk=reader.pk).role == Role.PLANNER
    assert signs_in("reader", PASSWORD)


def test_closing_an_account_ends_its_sessions_and_tokens(admin, reader):
    browser, program = signed_in(reader), with_token(create_token("own", user=reader))
    assert (browser.get("/journal/").status_code, program.get("/api/v1/yards/").status_code) == (200, 200)
    admin.post(f"/accounts/people/{reader.pk}/", person(username="reader", password="", is_active=""))
    assert (browser.get("/journal/").status_code, program.get("/api/v1/yards/").status_code) == (302, 401)


def test_a_token_is_shown_once_stored_hashed_and_revoked_at_once(admin):
    response = admin.post("/accounts/tokens/", {"name": "operations", "scopes": ["compose"]})
    (secret,) = re.findall(r"blt_[\w-]+", response.text)
    token = Token.objects.get()
    assert "no-store" in response["Cache-Control"]
    assert token.scopes == ["compose", "read"]
    assert secret not in admin.get("/accounts/tokens/").text + str([*Token.objects.values(), *Entry.objects.values()])
    assert with_token(secret).get("/api/v1/yards/").status_code == 200

    admin.post(f"/accounts/tokens/{token.pk}/revoke/")
    assert with_token(secret).get("/api/v1/yards/").status_code == 401


def test_a_persons_token_cannot_be_given_more_than_their_role(admin, agent):
    response = admin.post("/accounts/tokens/", {"name": "tablet", "owner": agent.pk, "scopes": ["compose", "rules"]})
    assert response.context["form"].errors == {"scopes": ["The account agent lacks these rights: rules."]}


def test_a_yard_is_renamed_but_keeps_its_code(admin, yard):
    admin.post(f"/accounts/yards/{yard.pk}/", {"code": "NEW", "name": "Villeneuve triage"})
    assert list(Yard.objects.values_list("code", "name")) == [("VIL", "Villeneuve triage")]


@pytest.mark.parametrize("code", ["vil", "two words", "a/b", "é"])
def test_a_yards_code_is_plain_and_its_own(admin, yard, code):
    assert admin.post("/accounts/yards/", {"code": code, "name": "Other"}).status_code == 422
    assert Yard.objects.count() == 1


def test_only_a_yard_with_no_train_is_deleted(admin, train):
    unused = Yard.objects.create(code="MAN", name="Mantes")
    assert "has trains" in admin.post(f"/accounts/yards/{train.yard_id}/delete/", follow=True).text
    admin.post(f"/accounts/yards/{unused.pk}/delete/")
    assert [yard.code for yard in Yard.objects.all()] == ["VIL"]


def test_changing_ones_password_needs_the_present_one_and_ends_other_sessions(reader):
    here, elsewhere = signed_in(reader), signed_in(reader)
    form = {"present": PASSWORD, "password": NEW_PASSWORD, "again": NEW_PASSWORD}
    for field in ("present", "again"):
        assert list(here.post("/accounts/password/", {**form, field: "wrong"}).context["form"].errors) == [field]
    here.post("/accounts/password/", form)
    assert (here.get("/journal/").status_code, elsewhere.get("/journal/").status_code) == (200, 302)
    assert signs_in("reader", NEW_PASSWORD)


@pytest.mark.parametrize("role", Role)
def test_a_person_of_any_role_can_be_made(administrator, yard, role):
    given = {"username": "new", "role": role, "yards": [yard.code], "password": NEW_PASSWORD}
    assert save_person(administrator, validate(PersonRecord, given)).role == role
