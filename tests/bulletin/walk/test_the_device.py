"""What a phone does with no runtime installed: entry, the queue, installing and signing out. In Chromium."""

import pytest
from playwright.sync_api import expect

from bulletin.trains.changes import delete_train
from tests.support import composer
from tests.support.browser import assert_accessible
from tests.support.railway import wagon_number
from tests.support.services import wait_for
from tests.support.trains import consist, make_train
from vehicles.numbers import display, key

pytestmark = pytest.mark.usefixtures("railway")


@pytest.fixture
def train(railway):
    return make_train(vehicles=consist(4))


def out_of_coverage(phone, train):
    phone.open_board(with_engine=False)
    phone.set_coverage(False)
    phone.walk(train)


def test_with_no_runtime_entry_goes_on_and_there_is_no_verdict(phone, train):
    out_of_coverage(phone, train)
    phone.enter(wagon_number(5)[-4:], "56")
    phone.enter(wagon_number(6), "56")
    phone.row(6).get_by_role("button", name="Isolate").click()
    phone.expect_queue(3)
    phone.page.reload()
    expect(phone.row(6)).to_contain_text("isolated")
    phone.expect_verdict("No verdict", "This site can't judge with no network")
    expect(phone.page.locator("#totals")).to_be_hidden()
    assert_accessible(phone.page)

    phone.set_coverage(True)
    phone.expect_verdict("Compliant", "Checked by the server")
    train.refresh_from_db()
    added = [(key(entry["number"]), entry.get("brake_state")) for entry in train.vehicles[5:]]
    assert added == [(wagon_number(5), "isolated"), (wagon_number(6), None)]


def test_a_change_that_the_server_refuses_stays_in_view_until_it_is_dropped(phone, train):
    out_of_coverage(phone, train)
    phone.enter("9999", "56")
    phone.expect_queue(1)
    phone.set_coverage(True)
    expect(phone.page.locator("#decisions")).to_contain_text('No registered number ends with "9999".')
    phone.page.reload()
    phone.expect_verdict("A change awaits a decision")
    phone.press("Drop it")
    phone.expect_verdict("Compliant")


def test_the_changes_to_a_deleted_train_stay_until_they_are_discarded(phone, train):
    out_of_coverage(phone, train)
    phone.row(2).get_by_role("button", name="Isolate").click()
    phone.expect_queue(1)
    delete_train(None, train.pk, None)
    phone.set_coverage(True)
    expect(phone.page.locator("#decisions")).to_contain_text(f"Train {train.number} was deleted.")
    phone.expect_queue(1)
    phone.press("Discard these")
    phone.expect_queue(0)


def test_the_composer_hands_its_changes_to_the_walk(phone, train):
    phone.open_board(with_engine=False)
    page = phone.page
    page.goto(train.get_absolute_url())
    phone.enter(wagon_number(5), "56")
    expect(composer.rows(page)).to_have_count(6)
    phone.set_coverage(False)
    phone.enter(wagon_number(6), "56")
    page.get_by_role("link", name="Go on with no network").click()
    expect(page.locator("#rows li")).to_have_count(7)
    phone.expect_queue(1)

    phone.set_coverage(True)
    phone.expect_queue(0)
    expect(page.locator("#rows .number")).to_have_text([display(each["number"]) for each in consist(6)])


def test_signing_out_warns_of_what_is_unsent_then_clears_the_device(phone, train):
    out_of_coverage(phone, train)
    page = phone.page
    phone.row(2).get_by_role("button", name="Isolate").click()
    phone.expect_queue(1)
    page.get_by_role("link", name="Trains on this device").click()
    phone.answer = False
    phone.press("Sign out")
    wait_for(lambda: phone.page.title() and phone.questions, "the warning")
    phone.expect_queue(1)

    phone.answer = True
    phone.press("Sign out")
    expect(page.get_by_role("alert")).to_contain_text("This device is cleared.")
    assert [question.partition(". ")[0] for question in phone.questions] == [
        "Changes on this device that are not sent: 1"
    ] * 2
    left = "Promise.all([indexedDB.databases(), caches.keys(), navigator.serviceWorker.getRegistrations()])"
    assert page.evaluate(left) == [[], [], []]

    # The sign-in ends as soon as there is a network.
    phone.set_coverage(True)
    page.goto("/")
    page.wait_for_url("**/accounts/sign-in/")
    assert page.evaluate("indexedDB.databases()") == []
    assert page.request.get("/walk/board/", headers={"Accept": "application/json"}).status == 401


def test_the_site_can_be_installed_as_an_app(phone, train):
    phone.open_board(with_engine=False)
    session = phone.context.new_cdp_session(phone.page)
    assert session.send("Page.getAppManifest")["errors"] == []
    assert session.send("Page.getInstallabilityErrors")["installabilityErrors"] == []
