import pytest

from bulletin.accounts.oidc.configuration import Grant
from bulletin.accounts.roles import Role
from vehicles.reading.faults import InputError

GOOD = {"ISSUER": "https://id.example.org/rail/", "CLIENT_ID": "b", "CLIENT_SECRET": "hush", "GROUPS": "a=reader"}


def test_without_settings_there_are_passwords_alone(configure, client, db):
    assert configure() is None
    assert "/accounts/oidc/" not in client.get("/accounts/sign-in/").text
    assert [client.get(f"/accounts/oidc/{end}").status_code for end in ("", "callback/")] == [404, 404]


def test_four_settings_are_enough(configure):
    found = configure(**GOOD)
    assert (found.issuer, found.groups_claim) == ("https://id.example.org/rail", "groups")
    assert found.scopes == "openid profile email"
    assert "hush" not in repr(found)
    assert configure(SCOPES="profile, groups").scopes == "openid profile groups"


def test_a_group_may_have_any_name_that_a_directory_gives(configure):
    groups = "cn=driver team,ou=groups=driver;\n /Fret/Yard staff = agent: VIL, MAN \ncn=reader,ou=x=reader;"
    assert configure(**GOOD | {"GROUPS": groups}).grants == (
        Grant("cn=driver team,ou=groups", Role.DRIVER, ()),
        Grant("/Fret/Yard staff", Role.AGENT, ("VIL", "MAN")),
        Grant("cn=reader,ou=x", Role.READER, ()),
    )


@pytest.mark.parametrize(
    ("name", "value", "expected"),
    [
        *((name, "", "needs this setting too") for name in GOOD),
        ("ISSUER", "id.example.org", "the issuer's address"),
        ("ISSUER", "http://id.example.org", "the issuer's address"),
        ("ISSUER", "http://localhost.example.org", "the issuer's address"),
        ("ISSUER", "https://id.example.org/.well-known/openid-configuration", "the issuer's address"),
        ("GROUPS", ";", "group=role"),
        ("GROUPS", "staff", "group=role"),
        ("GROUPS", "a=reader, b=administrator", "with a semicolon"),
        ("GROUPS", "a=agent:VIL b=administrator", "with a semicolon"),
        ("GROUPS", "a=guard", "one of reader, agent"),
        ("GROUPS", "a=agent", "the codes of the agent's yards"),
        ("GROUPS", "a=agent:*", "the codes of the agent's yards"),
        ("GROUPS", "a=administrator:VIL", "only a yard agent"),
    ],
)
def test_nonsense_is_refused_with_the_name_of_its_variable(configure, name, value, expected):
    with pytest.raises(InputError, match=f"^BULLETIN_OIDC_{name}: .*{expected}"):
        configure(**GOOD | {name: value})
