from pytest_django.asserts import assertContains, assertNotContains

from bulletin.accounts.changes import TokenRecord, YardRecord, create_yard, grant_token
from tests.support.people import signed_in
from tests.support.rest import send


def test_the_log_tells_of_tokens_to_administrators_alone(administrator, reader, api):
    grant_token(administrator, TokenRecord(name="weighbridge", scopes=[]))
    create_yard(administrator, YardRecord(code="MAN", name="Mantes"))
    assertContains(signed_in(administrator).get("/journal/"), "weighbridge")
    assertContains(signed_in(reader).get("/journal/"), "Mantes")
    assertNotContains(signed_in(reader).get("/journal/"), "weighbridge")
    assert [entry["kind"] for entry in send(api, "GET", "log/").json()["results"]] == ["yard"]


def test_the_log_is_searched_in_either_language(administrator):
    for code in ("MAN", "VIL"):
        create_yard(administrator, YardRecord(code=code, name=code))
    for words in ("yard MAN", "chantier MAN"):
        found = signed_in(administrator).get("/journal/", {"q": words}).context["page"]
        assert [entry.key for entry in found] == ["MAN"]
