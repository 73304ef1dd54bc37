import datetime

import pytest
from django.utils import timezone

from bulletin.accounts.roles import Ability
from bulletin.accounts.tokens import create_token
from bulletin.issued import shapes
from bulletin.issued.content import sha256
from bulletin.issued.issuing import withdraw
from bulletin.issued.models import Bulletin
from bulletin.trains.changes import undo
from tests.support.bulletins import amend, issue_tested, pdf_pages
from tests.support.people import with_token
from tests.support.railway import store_section
from tests.support.trains import consist, make_train, pass_test

BULLETINS = "/api/v1/bulletins/"


def ask_issue(api, train, headers=None, **body):
    sent = {"settings_confirmed": True, **body}
    return api.post(f"/api/v1/trains/{train.pk}/bulletins/", sent, "application/json", headers=headers)


def references(api, **query):
    return [row["reference"] for row in api.get(BULLETINS, query).json()["results"]]


def read_feed(api, **query):
    answer = api.get(f"{BULLETINS}feed/", query).json()
    shapes.BulletinFeed.model_validate(answer)
    return [(event["reference"][-1], event["kind"]) for event in answer["events"]], answer["cursor"], answer["has_more"]


def test_a_bulletin_is_issued_once_and_read_as_json_and_pdf(api, train):
    pass_test(train)
    first, again = ask_issue(api, train), ask_issue(api, train)
    assert (first.status_code, again.status_code) == (201, 200)
    shown = api.get(first["Location"]).json()
    assert shown == first.json() == again.json()
    assert shown.keys() == shapes.WholeBulletin.model_fields.keys()
    assert shapes.WholeBulletin.model_validate(shown).state == "valid"
    assert api.post("/api/v1/checks/?train_data=true", shown["document"], "application/json").json() == shown["result"]
    for language, words in (("fr", "PEUT PARTIR"), ("en", "MAY LEAVE")):
        pdf = api.get(shown["pdf_url"], {"language": language}, headers={"Accept": "application/pdf"})
        assert (pdf["Content-Type"], pdf["Bulletin-State"]) == ("application/pdf", "valid")
        assert sha256(pdf.content) == shown["pdf_sha256"][language]
        assert words in pdf_pages(pdf.content)[0]


def test_a_retry_with_its_key_issues_nothing_even_after_a_change(api, train):
    pass_test(train)
    first = ask_issue(api, train, {"Idempotency-Key": "a"})
    amend(train, speed_kmh=80)
    again = ask_issue(api, train, {"Idempotency-Key": "a"}).json()
    assert (again["id"], again["state"]) == (first.json()["id"], "outdated")
    assert Bulletin.objects.count() == 1


@pytest.mark.parametrize(
    ("asked", "status"),
    [
        ({"settings_confirmed": False}, 409),
        ({"settings_confirmed": "yes"}, 400),
        ({"leg": 2}, 400),
        ({"seen": "0" * 64}, 412),
        ({"headers": {"If-Match": '"7"'}}, 412),
    ],
)
def test_a_request_that_is_refused_issues_nothing(api, train, asked, status):
    pass_test(train)
    assert ask_issue(api, train, **asked).status_code == status
    assert not Bulletin.objects.exists()


def test_a_token_that_only_reads_neither_issues_nor_withdraws(bulletin):
    reading = with_token(create_token("screen", [Ability.READ]))
    withdrawal = reading.post(f"{BULLETINS}{bulletin.pk}/withdrawal/", {"reason": "x"}, "application/json")
    assert (ask_issue(reading, bulletin.train).status_code, withdrawal.status_code) == (403, 403)


def test_a_withdrawn_bulletin_is_nowhere_valid(api, bulletin):
    shown = api.post(f"{BULLETINS}{bulletin.pk}/withdrawal/", {"reason": "Wrong train"}, "application/json").json()
    assert (shown["state"], shown["withdrawal"]["reason"]) == ("withdrawn", "Wrong train")
    assert (references(api, state="valid"), references(api, state="withdrawn")) == ([], ["VIL-000001"])
    pdf = api.get(shown["pdf_url"])
    assert (pdf["Bulletin-State"], pdf["Content-Disposition"][-14:]) == ("withdrawn", 'withdrawn.pdf"')


def test_an_outdated_bulletin_says_why(api, bulletin):
    amend(bulletin.train, vehicles=consist(8))
    shown = shapes.WholeBulletin.model_validate(api.get(f"{BULLETINS}{bulletin.pk}/").json())
    assert shown.state == "outdated"
    assert ("Length (m)", "90", "133") in [(each.what, each.before, each.after) for each in shown.outdated.differences]


def test_the_list_is_filtered(api, bulletin):
    issue_tested(amend(bulletin.train, speed_kmh=80))
    other = make_train(number="2")
    issue_tested(other)
    amend(other, speed_kmh=80)
    assert references(api, yard="VIL", limit=2) == ["VIL-000003", "VIL-000002"]
    assert [references(api, state=state) for state in ("superseded", "valid", "outdated")] == [
        [f"VIL-00000{number}"] for number in (1, 2, 3)
    ]
    assert references(api, train=other.pk) == references(api, train_number="2") == ["VIL-000003"]
    assert references(api, yard="MAN") == references(api, date="1999-01-01") == []


def test_an_old_bulletin_is_looked_for_by_state_only_with_its_train(api, bulletin, monkeypatch):
    later = timezone.now() + datetime.timedelta(hours=49)
    monkeypatch.setattr(timezone, "now", lambda: later)
    assert references(api, state="outdated") == []
    assert references(api, state="outdated", train=bulletin.train_id) == ["VIL-000001"]


def test_the_feed_tells_each_change_once(api, bulletin):
    assert read_feed(api) == ([("1", "issued")], 1, False)
    amend(bulletin.train, speed_kmh=80)
    assert read_feed(api, cursor=1) == ([("1", "outdated")], 2, False)
    assert read_feed(api, cursor=2) == ([], 2, False)
    undo(None, bulletin.train_id, None)
    assert read_feed(api, cursor=2) == ([("1", "reinstated")], 3, False)
    store_section("Amont", "Bourg", speed_kmh=60)
    assert read_feed(api, cursor=3) == ([("1", "outdated")], 4, False)
    withdraw(None, issue_tested(bulletin.train).pk, "Cancelled")
    assert read_feed(api, cursor=4, limit=2) == ([("1", "superseded"), ("2", "issued")], 6, True)
    assert read_feed(api, cursor=6) == ([("2", "withdrawn")], 7, False)


def test_a_cursor_past_the_end_is_refused_rather_than_left_to_skip(api, bulletin):
    assert api.get(f"{BULLETINS}feed/", {"cursor": 2}).status_code == 409


def test_a_draft_is_downloaded_and_unknown_ids_are_404(api, train):
    assert "No valid brake test" in pdf_pages(api.get(f"/api/v1/trains/{train.pk}/draft/").content)[0]
    huge = 10**30
    for path in (f"bulletins/{huge}/", f"bulletins/{huge}/pdf/", f"trains/{huge}/draft/"):
        assert api.get(f"/api/v1/{path}").status_code == 404
