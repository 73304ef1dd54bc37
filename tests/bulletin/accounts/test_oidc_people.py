"""The accounts of people who come from the provider."""

import pytest
from django.test import Client

from bulletin.accounts.changes import PersonRecord, save_person, set_password
from bulletin.accounts.models import SignInEvent, User, Yard, people
from bulletin.accounts.roles import Role
from bulletin.accounts.tokens import create_token
from bulletin.journal.recording import history
from tests.support.people import signed_in, with_token
from vehicles.reading.faults import InputError


def person(subject="u1"):
    return User.objects.get(subject=subject)


def rights():
    return person().role, sorted(yard.code for yard in person().own_yards())


@pytest.mark.parametrize(
    ("groups", "expected"),
    [
        (["vil"], ("agent", ["VIL"])),
        ("vil", ("agent", ["VIL"])),
        (["staff", "man", "other", 7, "vil"], ("agent", ["MAN", "VIL"])),
        (["lost", "vil"], ("agent", ["VIL"])),
        (["staff", "drivers"], ("driver", [])),
        (["vil", "admins"], ("administrator", ["MAN", "VIL"])),
    ],
)
def test_the_first_listed_group_gives_the_role_and_yards_add_up(provider, groups, expected):
    Yard.objects.create(code="MAN", name="Mantes")
    provider.sign_in("u1", groups=groups)
    assert rights() == expected


@pytest.mark.parametrize(
    ("name", "claims"),
    [("realm.roles", {"realm": {"roles": ["vil"]}}), ("https://a.example/roles", {"https://a.example/roles": ["vil"]})],
)
def test_the_groups_may_be_in_another_claim(provider, configure, name, claims):
    configure(GROUPS_CLAIM=name)
    provider.sign_in("u1", groups=["admins"], **claims)
    assert rights() == ("agent", ["VIL"])


def test_each_sign_in_sets_the_rights_again_and_changes_are_logged(provider):
    for groups in (["admins"], ["vil"], ["vil"]):
        provider.sign_in("u1", groups=groups, preferred_username="ana")
    assert rights() == ("agent", ["VIL"])
    assert [str(entry) for entry in history("person", person().pk)] == [
        "Account ana: Yard agent, VIL, from the provider's groups",
        "Account ana: Administrator, from the provider's groups",
    ]


@pytest.mark.parametrize("claims", [{}, {"groups": []}, {"groups": ["Admins", "admins2"]}, {"groups": {"admins": 1}}])
def test_someone_in_no_listed_group_gets_no_account(provider, claims):
    answer = provider.sign_in("u1", **claims)
    assert (answer.status_code, people().count()) == (403, 0)
    assert "None of your groups" in answer.text


def test_an_unknown_yard_gives_nothing_not_even_the_next_role(provider, configure, caplog):
    configure(GROUPS="lost=agent:NOWHERE; staff=rules-manager")
    answer = provider.sign_in("u1", groups=["lost", "staff"])
    assert (answer.status_code, people().count()) == (403, 0)
    assert "no yard that this site has" in answer.text
    assert "names yards that the site lacks: NOWHERE" in caplog.text


@pytest.mark.parametrize("groups", [[], ["lost"]])
def test_whoever_leaves_the_groups_loses_everything_until_they_are_back(provider, groups):
    earlier = provider.sign_in("u1", groups=["vil"]).client
    idle = provider.sign_in("u1", groups=["vil"]).client
    program = with_token(create_token("tablet", user=person()))
    assert (earlier.get("/").status_code, program.get("/api/v1/token/").status_code) == (200, 200)

    assert provider.sign_in("u1", groups=groups).status_code == 403
    assert (earlier.get("/").status_code, program.get("/api/v1/token/").status_code) == (302, 401)
    assert (rights(), person().yards.count()) == (("reader", []), 0)

    assert provider.sign_in("u1", groups=["vil"]).client.get("/").status_code == 200
    assert (idle.get("/").status_code, program.get("/api/v1/token/").status_code) == (302, 200)


def test_a_closed_account_stays_closed_whatever_its_groups(provider, administrator):
    earlier = provider.sign_in("u1", groups=["vil"]).client
    admin, page = signed_in(administrator), f"/accounts/people/{person().pk}/"
    admin.post(page, {})
    assert earlier.get("/").status_code == 302
    for groups in ([], ["admins"]):
        assert "This account is closed" in provider.sign_in("u1", groups=groups).text
    admin.post(page, {"is_active": "on"})
    assert provider.sign_in("u1", groups=["vil"]).url == "/"


def test_the_same_name_and_address_take_over_nobody(provider, administrator):
    User.objects.update(email="chief@example.org")
    claims = {"preferred_username": "Administrator", "email": "chief@example.org", "groups": ["staff"]}
    provider.sign_in("administrator", **claims)
    provider.sign_in("u2", **claims)
    assert list(people().order_by("pk").values_list("username", "role", "subject")) == [
        ("administrator", "administrator", ""),
        ("Administrator-2", "reader", "administrator"),
        ("Administrator-3", "reader", "u2"),
    ]


def test_the_same_subject_at_another_issuer_is_someone_else(provider):
    other = User.objects.create(username="old", issuer="https://old.example", subject="u1", role=Role.DRIVER)
    provider.sign_in("u1", groups=["staff"])
    other.refresh_from_db()
    assert (people().count(), other.role) == (2, "driver")


@pytest.mark.parametrize(
    ("claims", "username", "printed"),
    [
        ({"name": "Zoé Le Gall", "preferred_username": "zlg", "email": "z@example.org"}, "zlg", "Zoé Le Gall"),
        ({"given_name": "Zoé", "family_name": "Le Gall"}, "Zoé-Le-Gall", "Zoé Le Gall"),
        ({"email": "z@example.org", "name": 7}, "z@example.org", "z@example.org"),
        ({"preferred_username": "token:operations", "name": " A\0\n B\u202e "}, "token-operations", "A B"),
        ({"name": "x" * 500}, "x" * 100, "x" * 120),
        ({}, "u1", "u1"),
    ],
    ids=range(6),
)
def test_a_person_gets_a_name_that_a_bulletin_can_print(provider, claims, username, printed):
    provider.sign_in("u1", groups=["staff"], **claims)
    assert (person().username, str(person())) == (username, printed)


def test_a_new_name_at_the_provider_is_the_same_person(provider):
    provider.sign_in("u1", groups=["staff"], name="Ana Roy", preferred_username="aroy")
    provider.sign_in("u1", groups=["staff"], name="Ana Petit", preferred_username="apetit")
    assert people().values_list("username", "first_name").get() == ("aroy", "Ana Petit")


def test_they_have_no_password_and_can_be_given_none(provider):
    own = provider.sign_in("u1", groups=["staff"]).client
    assert "Change my password" not in own.get("/").text
    assert "no password here" in own.get("/accounts/password/").text
    assert own.post("/accounts/password/", {"password": "x" * 12, "again": "x" * 12}).status_code == 403
    with pytest.raises(InputError, match="single sign-on"):
        set_password(None, person(), "three braked wagons")
    assert Client().post("/accounts/sign-in/", {"username": "u1", "password": person().password}).status_code == 200
    assert SignInEvent.objects.first().cause == "no-password"


def test_an_administrator_may_name_them_but_not_change_their_rights(provider, administrator):
    provider.sign_in("u1", groups=["vil"])
    admin, page = signed_in(administrator), f"/accounts/people/{person().pk}/"
    assert "Their groups at the provider set their role" in admin.get(page).text
    admin.post(page, {"full_name": "Ana Roy", "is_active": "on", "role": "administrator", "password": "x y z" * 4})
    assert (rights(), person().has_usable_password()) == (("agent", ["VIL"]), False)
    provider.sign_in("u1", groups=["vil"])
    assert str(person()) == "Ana Roy"
    with pytest.raises(InputError, match="provider's groups"):
        save_person(None, PersonRecord(username="u1", role=Role.PLANNER), person().pk)


def test_one_administrator_keeps_a_password(provider, administrator):
    provider.sign_in("u1", groups=["admins"])
    with pytest.raises(InputError, match="last administrator with a password"):
        save_person(person(), PersonRecord(username="administrator", role=Role.READER), administrator.pk)
