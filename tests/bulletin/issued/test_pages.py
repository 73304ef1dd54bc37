import datetime
from pathlib import Path

import pytest
from django.test import Client
from django.utils import timezone
from playwright.sync_api import expect

from bulletin.issued.issuing import issue, withdraw
from bulletin.issued.models import Bulletin
from tests.support.browser import DESKTOP, PHONE, assert_accessible
from tests.support.bulletins import amend, issue_tested, pdf_pages, state
from tests.support.people import IN_ENGLISH, signed_in
from tests.support.sealed import unsealed
from tests.support.trains import consist, make_train, pass_test


def scanned(bulletin):
    """What the QR code opens, with no sign-in."""
    return Client(headers=IN_ENGLISH).get(bulletin.kept.state_url.removeprefix("http://127.0.0.1:8000"))


def everywhere(user, bulletin):
    client = signed_in(user)
    answers = [client.get("/bulletins/", {"q": bulletin.reference}), client.get(bulletin.get_absolute_url())]
    return [answer.text for answer in (*answers, scanned(bulletin))]


def test_a_stale_sheet_is_outdated_everywhere_at_once_and_then_superseded(bulletin, reader):
    assert all("✔ Valid" in page for page in everywhere(reader, bulletin))
    amend(bulletin.train, vehicles=consist(8))
    assert all("✖ Outdated" in page and "✔" not in page for page in everywhere(reader, bulletin))
    following = issue_tested(bulletin.train)
    assert all(" Superseded<" in page and "✔" not in page for page in everywhere(reader, bulletin))
    assert "<ins>133</ins>" in signed_in(reader).get(following.get_absolute_url()).text


def test_a_withdrawn_sheet_is_nowhere_valid_and_an_old_link_does_not_print_it(bulletin, agent):
    client, address = signed_in(agent), bulletin.get_absolute_url()
    sealed = client.get(f"{address}pdf/").content
    assert client.post(f"{address}withdraw/", {"reason": "<b>Wrong</b> train"}).status_code == 302
    assert all("✖ Withdrawn" in page and "✔" not in page for page in everywhere(agent, bulletin))
    assert "&lt;b&gt;Wrong" in client.get(address).text
    assert "its PDF was not opened" in client.get(f"{address}pdf/", follow=True).text
    assert client.get(f"{address}pdf/?archive").content == sealed


@pytest.mark.parametrize("leaves", ["2027-01-12T23:50+01:00", "2027-03-27T23:50+01:00", "2027-10-31T00:10+02:00"])
def test_after_midnight_or_a_change_of_the_clocks_it_is_the_same_bulletin(railway, reader, monkeypatch, leaves):
    departure = now = datetime.datetime.fromisoformat(leaves).astimezone(datetime.UTC)
    monkeypatch.setattr(timezone, "now", lambda: now)
    train = make_train(departure=leaves)
    pass_test(train)
    train.brake_tests.update(at=departure)
    bulletin = issue(None, train.pk, settings_confirmed=True)
    for minutes in (20, 240):
        now = departure + datetime.timedelta(minutes=minutes)
        assert issue(None, train.pk, settings_confirmed=True) == bulletin
        assert "VIL-000001" in signed_in(reader).get("/bulletins/", {"date": leaves[:10], "state": "valid"}).text
        assert f"{int(leaves[8:10])} {departure:%b} 2027" in scanned(bulletin).text


def test_the_open_page_gives_only_number_train_date_and_state(bulletin, agent):
    withdraw(agent, bulletin.pk, "A private reason")
    answer = scanned(bulletin)
    assert ("04712" in answer.text, "VIL-000001" in answer.text) == (True, True)
    assert [word for word in ("private", "agent", "Villeneuve", "Amont", "km/h") if word in answer.text] == []
    assert "no-store" in answer["Cache-Control"]
    assert len(bulletin.code) >= 22
    unknown = Client(headers=IN_ENGLISH).get(f"/b/{bulletin.code[:-1]}")
    assert (unknown.status_code, "Unknown bulletin" in unknown.text) == (404, True)


def test_only_who_may_withdraw_is_offered_it(bulletin, agent, reader):
    address = bulletin.get_absolute_url()
    assert ["Withdraw this bulletin" in signed_in(user).get(address).text for user in (agent, reader)] == [True, False]
    assert signed_in(reader).post(f"{address}withdraw/", {"reason": "x"}).status_code == 403


def test_a_refused_withdrawal_keeps_what_was_typed_or_says_what_happened(bulletin, agent):
    client, address = signed_in(agent), f"{bulletin.get_absolute_url()}withdraw/"
    answer = client.post(address, {"reason": "bell\x07 rung"})
    assert (answer.status_code, "bell\x07 rung" in answer.text, state(bulletin)) == (422, True, "valid")
    withdraw(None, bulletin.pk, "First")
    answer = client.post(address, {"reason": "Second"})
    assert (answer.status_code, "has already withdrawn" in answer.text) == (409, True)


@pytest.mark.parametrize("query", ["q=%00x", "state=x", "yard=%00", "date=0000-99-99", "date=9999-12-31&page=-1"])
def test_an_absurd_search_finds_nothing(bulletin, reader, query):
    assert "No bulletin matches" in signed_in(reader).get(f"/bulletins/?{query}").text


def test_a_draft_is_of_the_leg_as_it_stands_or_says_why_there_is_none(train, reader):
    client = signed_in(reader, "fr")
    assert "BROUILLON" in pdf_pages(client.get(f"/bulletins/draft/{train.pk}/1/").content)[0]
    assert client.get(f"/bulletins/draft/{train.pk}/2/").status_code == 404
    answer = signed_in(reader).get(f"/bulletins/draft/{make_train(number='2', vehicles=[]).pk}/1/")
    assert (answer.status_code, "no vehicle yet" in answer.text) == (409, True)


def test_a_bulletin_stored_in_the_first_format_still_opens(bulletin, reader, api):
    with unsealed(Bulletin):
        Bulletin.objects.update(content=Path(__file__).with_name("format-1.json").read_text(encoding="utf-8"))
    assert "Runs as MA90" in signed_in(reader).get(bulletin.get_absolute_url()).text
    assert api.get(f"/api/v1/bulletins/{bulletin.pk}/").json()["result"]["speed_kmh"] == 90


@pytest.mark.parametrize(("viewport", "theme"), [(DESKTOP, "light"), (PHONE, "dark")])
def test_an_agent_finds_a_bulletin_and_withdraws_it(open_page, bulletin, agent, viewport, theme):
    following = issue_tested(amend(bulletin.train, vehicles=consist(6, w2={"un_numbers": ["1203"]})))
    page = open_page(agent, viewport, theme=theme)
    page.goto("/bulletins/")
    assert_accessible(page)
    page.get_by_label("State").select_option("valid")
    expect(page.get_by_role("link", name="VIL-000001")).to_have_count(0)
    page.get_by_role("link", name="VIL-000002").click()
    page.get_by_label("Reason for withdrawing").fill("Wrong train")
    assert_accessible(page)
    left_open = page.context.new_page()
    left_open.goto(f"/b/{following.code}")
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Withdraw").click()
    page.get_by_role("link", name="What the QR code shows").click()
    expect(page.get_by_text("the yard has taken it back")).to_be_visible()
    assert_accessible(page)
    assert state(following) == "withdrawn"
    left_open.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    expect(left_open.get_by_text("the yard has taken it back")).to_be_visible()
