"""The yard agent's work, in Chromium."""

import io
import re

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from bulletin.issued.models import Bulletin
from bulletin.trains import edits
from bulletin.trains.changes import change_train
from bulletin.trains.models import Train
from tests.support.browser import DESKTOP, PHONE, assert_accessible
from tests.support.composer import enter, issue, press, record_test, rows, verdict
from tests.support.people import PASSWORD
from tests.support.railway import european, locomotive_number, wagon_number
from tests.support.trains import consist, make_train, pass_test
from vehicles.numbers import display

# As on a phone with a slow disk.
SLOW_TO_FORGET = """() => {
  const { dequeue } = store;
  store.dequeue = (places) => new Promise((later) => setTimeout(later, 1000)).then(() => dequeue(places));
}"""


@pytest.mark.parametrize(("viewport", "theme"), [(DESKTOP, "light"), (PHONE, "dark")], ids=["desktop", "phone"])
def test_from_an_empty_train_to_a_second_bulletin(open_page, agent, railway, viewport, theme):
    page = open_page(agent, viewport, theme=theme)
    page.goto("/")
    page.get_by_role("link", name="New train").click()
    page.get_by_label("Train number").fill("04712")
    page.get_by_label("Route").select_option("flat")
    page.get_by_label("Category").select_option("rfn/MA100")
    press(page, "Compose the train")
    expect(verdict(page)).to_contain_text("No vehicle yet")
    assert_accessible(page)

    enter(page, locomotive_number())
    for rank in range(1, 9):
        expect(rows(page)).to_have_count(rank)
        enter(page, wagon_number(rank)[-5:], "56")
    expect(verdict(page)).to_contain_text("730 t")

    press(page, "Isolate", ".vehicles li:last-child")
    expect(verdict(page)).to_contain_text(re.compile("May not leave.*Last vehicle unbraked", re.DOTALL))
    page.locator(".finding summary").click()
    expect(page.locator(".marked")).to_have_count(2)
    expect(page.locator(".remedy").first).to_contain_text("Swap")
    assert_accessible(page)
    press(page, "Apply")
    expect(verdict(page)).to_contain_text("Compliant 100 km/h")
    expect(page.locator("#record-test")).to_be_focused()

    record_test(page, "Full test")
    issue(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download").click()
    text = PdfReader(io.BytesIO(download.value.path().read_bytes())).pages[0].extract_text()
    assert "04712" in text
    assert "730" in text

    enter(page, wagon_number(9), "0")
    expect(verdict(page)).to_contain_text("Bulletin outdated")
    record_test(page, "Partial test")
    issue(page)
    expect(page.locator("#departure")).to_contain_text("Superseded")
    assert Bulletin.objects.count() == 2

    page.goto("/")
    expect(page.get_by_role("row", name="04712")).to_contain_text("Bulletin issued")
    assert_accessible(page)


def test_working_ahead_of_a_slow_server_loses_no_vehicle_and_no_tap(open_page, agent, train):
    page, held = open_page(agent), []
    page.goto(train.get_absolute_url())
    page.route("**/add/", lambda route: held.append(route), times=1)
    page.get_by_label("Vehicle number").focus()
    page.keyboard.type(f"{wagon_number(6)}\n12,5\n{wagon_number(7)}\n0\n{wagon_number(8)}\n30\n318")
    rows(page).nth(2).get_by_role("button", name="Isolate").dblclick()
    held[0].continue_()
    expect(rows(page).nth(2)).to_contain_text("isolated")
    expect(page.get_by_label("Vehicle number")).to_have_value("318")
    train.refresh_from_db()
    assert [entry["load_kg"] for entry in train.vehicles[6:]] == [12_500, 0, 30_000]

    page.route("**/add/", lambda route: held.append(route), times=1)
    page.get_by_label("Vehicle number").fill(wagon_number(9))
    page.keyboard.type(f"\n5O\n{wagon_number(10)}\n20\n")
    press(page, f"Take out {display(wagon_number(1))}")
    held[1].continue_()
    expect(page.get_by_label("Load (t)")).to_have_value("5O")
    page.get_by_label("Load (t)").fill("50")
    page.keyboard.press("Enter")
    press(page, f"{wagon_number(10)} · 20 t")
    page.keyboard.press("Enter")
    expect(rows(page)).to_have_count(11)
    press(page, f"Take out {display(wagon_number(1))}", "#unsent")
    expect(rows(page)).to_have_count(10)
    expect(page.locator("#unsent")).to_be_hidden()
    train.refresh_from_db()
    assert [entry["load_kg"] for entry in train.vehicles[8:]] == [50_000, 20_000]


def test_a_mistyped_number_is_told_at_once_and_the_near_match_offered(open_page, agent, train):
    page = open_page(agent)
    page.goto(train.get_absolute_url())
    right = wagon_number(17)
    page.get_by_label("Vehicle number").press_sequentially(right[:4] + right[5] + right[4] + right[6:])
    expect(page.locator("#suggestions")).to_contain_text("is mistyped")
    page.get_by_role("button", name=display(right)).click()
    page.keyboard.type("5O\n")
    expect(page.get_by_role("alert")).to_contain_text('"5O" is not a number')
    expect(page.get_by_label("Load (t)")).to_have_value("5O")
    expect(page.get_by_label("Vehicle number")).to_have_value(display(right))


def test_an_unknown_vehicle_is_registered_on_the_spot(open_page, agent, train):
    page, number = open_page(agent, PHONE), european(33807929409)
    pass_test(train)
    page.goto(train.get_absolute_url())
    page.evaluate(SLOW_TO_FORGET)
    enter(page, number, "30")
    page.locator("#feedback").get_by_role("link", name="Register this vehicle").click()
    page.get_by_role("button", name="Eaos").click()
    expect(page.get_by_label("Load (t)")).to_have_value("30")
    expect(page.get_by_text("not in the train yet")).to_be_visible()
    assert page.evaluate("store.queue()") == []
    page.locator("#issue").click()
    expect(page.get_by_text("entered but is not in this list")).to_be_visible()
    press(page, "Cancel")
    press(page, "Add")
    expect(rows(page).last).to_contain_text(display(number))


def test_what_waits_behind_an_unknown_vehicle_outlasts_its_registration(open_page, agent, train):
    page, held = open_page(agent), []
    page.goto(train.get_absolute_url())
    page.route("**/add/", lambda route: held.append(route), times=1)
    enter(page, european(33807929409), "30")
    enter(page, wagon_number(6), "20")
    press(page, f"Take out {display(wagon_number(1))}")
    held[0].continue_()
    page.locator("#feedback").get_by_role("link", name="Register this vehicle").click()
    page.get_by_role("button", name="Eaos").click()
    press(page, "Add")
    expect(rows(page)).to_have_count(7)
    press(page, f"{wagon_number(6)} · 20 t")
    page.keyboard.press("Enter")
    expect(rows(page)).to_have_count(8)

    page.reload()
    expect(page.locator("#unsent [data-change]")).to_have_text([f"Take out {display(wagon_number(1))}"])
    press(page, "Discard these")
    page.reload()
    expect(page.locator("#unsent")).to_be_hidden()
    expect(rows(page)).to_have_count(8)


def test_a_lost_connection_hides_the_verdict_and_keeps_what_was_typed(open_page, agent, train):
    page = open_page(agent)
    page.goto(train.get_absolute_url())
    page.route("**/*", lambda route: route.abort())
    enter(page, wagon_number(6), "56")
    expect(page.get_by_text("The connection is lost.")).to_be_visible()
    expect(page.get_by_text("Compliant 100 km/h")).to_be_hidden()
    expect(page.locator("#pending li")).to_have_text([f"{wagon_number(6)} · 56 t"])
    page.unroute("**/*")
    page.evaluate("dispatchEvent(new Event('online'))")
    expect(rows(page)).to_have_count(7)
    expect(page.get_by_text("Compliant 100 km/h")).to_be_visible()


def test_an_expired_sign_in_is_renewed_without_losing_an_open_form(open_page, agent, train):
    page = open_page(agent)
    page.goto(train.get_absolute_url())
    press(page, display(wagon_number(2)))
    page.get_by_label("Weighed load").fill("61,2")
    page.context.clear_cookies(name="sessionid")
    press(page, "Save")
    expect(page.get_by_text("Compliant 100 km/h")).to_be_hidden()
    with page.context.expect_page() as opened:
        page.get_by_role("link", name="Sign in again").click()
    opened.value.get_by_label("Username").fill(agent.username)
    opened.value.get_by_label("Password").fill(PASSWORD)
    press(opened.value, "Sign in")
    expect(opened.value.get_by_role("heading", name="Trains")).to_be_visible()
    press(page, "Try again")
    expect(rows(page).nth(2)).to_contain_text("85.2 t")


def test_a_dialog_does_not_take_the_keyboard_back_to_its_first_field(open_page, agent, train):
    page = open_page(agent)
    page.goto(train.get_absolute_url())
    # As on a slow tablet, htmx finishes with the dialog well after it has opened.
    page.evaluate("htmx.config.defaultSettleDelay = 1000")
    press(page, display(wagon_number(2)))
    expect(page.get_by_label("Declared load")).to_be_focused()
    page.get_by_label("Weighed load").focus()
    expect(page.locator(".htmx-settling")).to_have_count(0)
    page.keyboard.type("61,2")
    press(page, "Save")
    expect(rows(page).nth(2)).to_contain_text("85.2 t")


def test_an_open_page_learns_of_another_agents_change(open_page, agent, railway):
    train = make_train(vehicles=consist(3))
    pass_test(train)
    page, held = open_page(agent), []
    page.goto(train.get_absolute_url())
    change_train(None, train.pk, None, edits.set_brake(train.vehicles[-1]["id"], isolated=True))
    enter(page, wagon_number(4), "56")
    expect(page.get_by_role("alert")).to_contain_text("has changed this train meanwhile")
    expect(verdict(page)).to_contain_text("May not leave")
    assert len(Train.objects.get().vehicles) == 4

    change_train(None, train.pk, None, edits.set_brake(train.vehicles[-1]["id"], isolated=False))
    page.route("**/poll/*", lambda route: held.append(route), times=1)
    page.evaluate("dispatchEvent(new Event('online'))")
    expect(page.locator(".ruling")).to_have_css("opacity", "0.25")
    held[0].continue_()
    expect(verdict(page)).to_contain_text("Compliant 100 km/h")
    expect(page.locator(".ruling")).to_have_css("opacity", "1")


def test_a_list_pasted_from_the_tail_is_turned_round_and_that_undone(open_page, agent, railway):
    train = make_train(vehicles=[])
    page = open_page(agent)
    page.goto(train.get_absolute_url())
    press(page, "Paste a list")
    page.get_by_label("Paste a list").fill(f"{wagon_number(2)} 56\n{wagon_number(1)} 0\n{locomotive_number()}")
    press(page, "Add the vehicles")
    expect(verdict(page)).to_contain_text("May not leave")
    page.get_by_text("Other actions").click()
    press(page, "Turn the list round")
    expect(verdict(page)).to_contain_text("Compliant")
    page.keyboard.press("Control+z")
    expect(verdict(page)).to_contain_text("May not leave")
