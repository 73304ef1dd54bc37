import datetime

import pytest
import time_machine
from django.utils import timezone

from bulletin.accounts.models import Token
from bulletin.accounts.tokens import create_token, live_token
from tests.support.people import signed_in, with_token


def in_days(days):
    return timezone.localdate() + datetime.timedelta(days=days)


def test_a_token_works_to_the_end_of_its_last_day_in_the_sites_time(db):
    secret = create_token("trial", expires_on=datetime.date(2031, 3, 1))
    with time_machine.travel("2031-03-01T23:59+01:00", tick=False):
        assert with_token(secret).get("/api/v1/token/").json()["expires_on"] == "2031-03-01"
    with time_machine.travel("2031-03-02T00:00+01:00", tick=False):
        answer = with_token(secret).get("/api/v1/token/")
        assert live_token(secret) is None
    assert (answer.status_code, answer["WWW-Authenticate"]) == (401, "Bearer")
    assert "has expired: its last day was 2031-03-01" in answer.json()["detail"]


def test_a_token_with_no_last_day_never_expires(api):
    with time_machine.travel("2090-01-01"):
        assert api.get("/api/v1/token/").json()["expires_on"] is None


def test_the_page_takes_a_last_day_that_is_not_past(administrator):
    admin = signed_in(administrator)
    assert "This day is past" in admin.post("/accounts/tokens/", {"name": "a", "expires_on": in_days(-1)}).text
    admin.post("/accounts/tokens/", {"name": "b", "expires_on": in_days(30)})
    assert Token.objects.values_list("name", "expires_on").get() == ("b", in_days(30))


@pytest.mark.parametrize(("days", "badges"), [(15, []), (14, ["Expires soon"]), (-1, ["Expired"])])
def test_the_list_warns_of_the_end(administrator, days, badges):
    create_token("trial", expires_on=in_days(days))
    page = signed_in(administrator).get("/accounts/tokens/").text
    assert [badge for badge in ("Expires soon", "Expired") if badge in page] == badges
