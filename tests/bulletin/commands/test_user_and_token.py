import pytest
import time_machine
from django.test import Client

from bulletin import cli
from bulletin.accounts.models import Token
from tests.support.people import with_token


@pytest.fixture
def run(db, capsys):
    """`bulletin …` in this process, on the test's database: its status, output and messages."""

    def command(*arguments):
        with pytest.raises(SystemExit) as ended:
            cli.main([*arguments, "--lang", "en"])
        return ended.value.code, *capsys.readouterr()

    return command


def test_a_token_is_created_listed_and_revoked(run):
    _, out, _ = run("token", "create", "operations")
    program = with_token(out.splitlines()[-1])
    assert program.get("/api/v1/yards/").status_code == 200
    assert "operations\ttoken:operations\tcompose,plan,read,register,rules\tlast activity" in run("token", "list")[1]
    assert run("token", "revoke", "operations")[0] == 0
    assert program.get("/api/v1/yards/").status_code == 401


def test_a_persons_token_has_the_scopes_of_their_role(run, agent):
    run("token", "create", "tablet", "--user", "agent")
    assert Token.objects.get(user=agent).scopes == ["compose", "read", "register"]


def test_during_a_rotation_the_token_to_revoke_is_named_by_its_id(run):
    for _ in range(2):
        run("token", "create", "operations", "--scope", "compose")
    old, new = Token.objects.order_by("pk")
    assert f"--id with one of {old.pk}, {new.pk}" in run("token", "revoke", "operations")[2]
    run("token", "revoke", "operations", "--id", str(old.pk))
    assert list(Token.objects.filter(revoked_at=None)) == [new]


def test_a_lost_password_is_replaced(run, yard):
    def signs_in(output):
        form = {"username": "night", "password": output.strip()}
        return Client().post("/accounts/sign-in/", form).status_code == 302

    _, first, _ = run("user", "create", "night", "--role", "agent", "--yard", "VIL")
    assert signs_in(first)
    _, second, _ = run("user", "password", "night")
    assert (signs_in(first), signs_in(second)) == (False, True)
    assert run("user", "list")[1] == "night\tagent\tVIL\t\n"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["token", "create"], "Give a name"),
        (["token", "create", "x" * 200], "at most 120"),
        (["token", "create", "x", "--scope", "all"], "one of read, compose"),
        (["token", "create", "x", "--user", "nobody"], "No one has the username"),
        (["token", "create", "x", "--expires", "soon"], "--expires: Expected YYYY-MM-DD"),
        (["token", "create", "x", "--expires", "2020-01-01"], "This day is past"),
        (["token", "revoke", "x"], "no such token"),
        (["user", "password", "\udcff"], "No one has the username"),
        (["user", "create", "x", "--role", "guard"], "one of reader, agent"),
        (["user", "create", "x", "--role", "agent", "--yard", "NOWHERE"], "No yard has the code"),
    ],
)
def test_bad_input_is_named(run, arguments, cause):
    status, out, messages = run(*arguments)
    assert (status, out) == (2, "")
    assert cause in messages


def test_a_token_is_listed_with_its_last_day(run):
    def expiry_on(day):
        with time_machine.travel(f"{day}T12:00Z"):
            return run("token", "list")[1].strip().split("\t")[-1]

    run("token", "create", "trial", "--expires", "2081-03-01")
    assert expiry_on("2081-01-01") == "until 2081-03-01"
    assert expiry_on("2081-03-01") == "until 2081-03-01: expires soon"
    assert expiry_on("2081-03-02") == "expired after 2081-03-01"
