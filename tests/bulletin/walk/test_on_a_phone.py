"""The walk in Chromium, at a phone's size, with the real engine under Pyodide."""

import io

import pypdf
import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from bulletin.accounts.roles import Role
from bulletin.issued.models import Bulletin
from bulletin.trains import edits
from bulletin.trains.changes import change_train
from bulletin.walk import release
from tests.support.browser import assert_accessible
from tests.support.people import PASSWORD, make_user
from tests.support.railway import european, wagon_number
from tests.support.services import wait_for
from tests.support.trains import consist, make_train
from vehicles.numbers import display, key

pytestmark = pytest.mark.usefixtures("with_runtime", "railway")


def listed(train):
    train.refresh_from_db()
    return [key(entry["number"]) for entry in train.vehicles[1:]]


def isolated(train):
    train.refresh_from_db()
    return [position for position, entry in enumerate(train.vehicles, 1) if entry.get("brake_state") == "isolated"]


def out_of_coverage(phone, train, tab="list"):
    phone.open_board()
    phone.set_coverage(False)
    phone.walk(train, tab)
    phone.wait_for_engine()


def test_twenty_wagons_are_walked_with_no_network_then_issued(phone):
    train, page = make_train(vehicles=consist(18)), phone.page
    phone.open_board()
    phone.set_coverage(False)

    # The train was never opened: it is on the board.
    page.goto("/")
    expect(page.get_by_role("link", name=train.number)).to_be_visible()
    assert_accessible(page)
    page.get_by_role("link", name=train.number).click()
    phone.enter(wagon_number(19), "56")
    phone.wait_for_engine()
    phone.enter(wagon_number(20)[-4:], "0")
    phone.expect_verdict("Compliant", "Provisional · data 0 min old", "1,634 t")
    assert_accessible(page)
    phone.row(21).get_by_role("button", name=display(wagon_number(20))).click()
    page.get_by_label("New load").fill("56")
    assert_accessible(page)
    phone.press("Save")
    phone.expect_verdict("1,690 t", "1,110 t")

    phone.press("Check the handles →")
    expect(page.locator("#card-position")).to_have_text("1 / 21")
    phone.tick("Seen, next →", 12)
    expect(page.locator("#wagon")).to_contain_text(display(wagon_number(12)))
    expect(page.locator("#wagon .handles dd")).to_have_text(["G", "loaded", "in service"])
    assert_accessible(page)
    phone.expect_queue(15)

    phone.switch_off()
    phone.switch_on()
    page = phone.page
    page.goto(train.get_absolute_url())
    phone.wait_for_engine()
    phone.expect_queue(15)
    phone.press("Check the handles →")
    expect(page.locator("#card-position")).to_have_text("13 / 21")
    phone.tick("Seen, next →", 9)

    phone.press("Check that the brakes apply →")
    expect(page.locator("#card-position")).to_have_text("21 / 21")
    phone.tick("Applied, next →", 10)
    expect(page.locator("#card-position")).to_have_text("11 / 21")
    phone.press("It fails: isolate")
    phone.expect_verdict("1,058 t")
    phone.tick("Isolated, next →", 1)
    phone.tick("Applied, next →", 10)
    phone.press("Check that the brakes release →")
    phone.tick("Released, next →", 20)
    phone.press("Record the test", "#thumb")
    page.get_by_label("Brake applied by").fill("Driver")
    assert_accessible(page)
    phone.press("Record the test", "#test")
    expect(page.locator("#next")).to_have_text("Find a network: only the server issues")
    page.locator("#open-queue").click()
    expect(page.locator("#queue-items li")).to_have_count(67)
    assert_accessible(page)
    phone.press("Close", "#queue")
    assert len(listed(train)) == 18

    phone.set_coverage(True)
    phone.expect_queue(0)
    phone.expect_verdict("Checked by the server")
    phone.press("Issue the bulletin")
    expect(page.locator("dialog")).to_contain_text("Handles ticked on the walk: 21 of 21.")
    expect(page.get_by_label("I have checked")).to_have_count(0)
    phone.press("Issue the bulletin", "dialog")
    expect(page.locator("#verdict")).to_contain_text("May leave")

    assert (listed(train), isolated(train)) == ([wagon_number(rank) for rank in range(1, 21)], [11])
    bulletin = Bulletin.objects.get()
    ticked = {number: sorted(ticks) for number, ticks in bulletin.kept.ticks_by_vehicle().items()}
    assert ticked.pop(display(wagon_number(10))) == ["handles"]
    assert list(ticked.values()) == [["applied", "handles", "released"]] * 20
    pdf = pypdf.PdfReader(io.BytesIO(bulletin.printouts.get(language="en").pdf))
    assert "Ticked on the walk" in "".join(each.extract_text() for each in pdf.pages)


def test_a_change_whose_reply_is_lost_is_made_once(phone, gate):
    train = make_train(vehicles=consist(4))
    out_of_coverage(phone, train)
    phone.row(2).get_by_role("button", name=display(wagon_number(1))).click()
    phone.press("Towards the tail")
    phone.expect_queue(1)
    moved_once = [wagon_number(rank) for rank in (2, 1, 3, 4)]

    gate.loses_replies_to = "/changes/"
    phone.set_coverage(True)
    wait_for(lambda: listed(train) == moved_once, "the change")
    phone.page.reload()
    phone.wait_for_engine()
    phone.expect_queue(1)
    expect(phone.row(3)).to_contain_text(display(wagon_number(1)))

    gate.loses_replies_to = None
    phone.page.locator("#open-queue").click()
    phone.press("Send now")
    phone.expect_queue(0)
    assert (listed(train), train.revision) == (moved_once, 2)


def test_a_colleagues_change_is_met_and_both_see_the_clash(phone, browser, live_server, yard):
    train, colleague = make_train(vehicles=consist(8)), make_user(Role.AGENT, yard, name="colleague")
    out_of_coverage(phone, train)
    phone.row(3).get_by_role("button", name="Isolate").click()
    phone.row(3).get_by_role("button", name="Put back on").click()
    phone.row(6).get_by_role("button", name="Isolate").click()
    phone.expect_queue(3)
    change_train(colleague, train.pk, None, edits.set_brake(train.vehicles[2]["id"], isolated=True))

    phone.set_coverage(True)
    phone.expect_verdict("A change awaits a decision")
    clash = f"Meanwhile, by colleague: Train {train.number}: brake of {display(wagon_number(2))} isolated."
    expect(phone.page.locator("#decisions")).to_contain_text(clash)
    assert_accessible(phone.page)
    assert isolated(train) == [3, 6]

    desk = browser.new_context(base_url=live_server.url, locale="en", service_workers="block").new_page()
    desk.goto(train.get_absolute_url())
    desk.get_by_label("Username").fill("colleague")
    desk.get_by_label("Password").fill(PASSWORD)
    desk.keyboard.press("Enter")
    expect(desk.locator("#undecided")).to_contain_text(f"Put the brake of {display(wagon_number(2))} back on · agent")
    assert_accessible(desk)
    desk.get_by_role("button", name="Drop it").click()
    expect(desk.locator("#verdict")).to_contain_text("Compliant")
    desk.context.close()

    phone.expect_verdict("Compliant", "Checked by the server")
    assert isolated(train) == [3, 6]


def test_a_new_release_takes_over_with_changes_still_queued(phone, monkeypatch):
    train = make_train(vehicles=consist(4))
    out_of_coverage(phone, train)
    phone.enter(wagon_number(5), "56")
    phone.row(3).get_by_role("button", name="Isolate").click()
    phone.expect_queue(2)

    # The sign-in has expired too, so the new release arrives before anything can be sent.
    Session.objects.all().delete()
    monkeypatch.setattr(release, "_code_hash", lambda: "thenextone")
    phone.set_coverage(True)
    phone.page.reload()
    expect(phone.page.locator("body")).to_have_attribute("data-release", release.release())
    expect(phone.page.locator("#signed-out")).to_be_visible()
    assert phone.page.evaluate("caches.keys()") == [f"bulletin-{release.release()}"]

    phone.set_coverage(False)
    phone.page.reload()
    phone.expect_queue(2)
    phone.wait_for_engine()
    phone.expect_verdict("Provisional", "490 t", "278 t")

    phone.set_coverage(True)
    phone.page.get_by_role("link", name="Sign in").click()
    phone.page.get_by_label("Username").fill("agent")
    phone.page.get_by_label("Password").fill(PASSWORD)
    phone.page.keyboard.press("Enter")
    phone.expect_queue(0)
    assert (listed(train), isolated(train)) == ([wagon_number(rank) for rank in range(1, 6)], [3])


def test_the_device_refuses_slips_takes_strangers_and_offers_remedies(phone):
    train, page = make_train(vehicles=consist(6)), phone.page
    out_of_coverage(phone, train)
    stranger = european(31806650001)
    phone.enter(stranger[:-1] + str((int(stranger[-1]) + 1) % 10), "20")
    expect(page.locator("#entry .faults")).to_contain_text("is mistyped")
    phone.enter(wagon_number(7), "56000")
    expect(page.locator("#entry .faults")).to_contain_text("looks like kilograms")
    expect(page.locator("#entry-load")).to_have_value("56000")
    phone.expect_queue(0)

    phone.enter(stranger, "20")
    phone.expect_verdict("May not leave")
    phone.row(8).get_by_role("button", name=display(stranger)).click()
    figures = {"Tare (t)": "22", "Length (m)": "14", "Axles": "4", "Braked weight (t)": "40", "Speed (km/h)": "100"}
    for label, value in figures.items():
        page.locator("#correction").get_by_label(label).fill(value)
    page.locator("#correction").get_by_label("In regime").select_option("G")
    phone.press("Save")
    phone.expect_verdict("Compliant", "612 t")

    phone.row(8).get_by_role("button", name="Isolate").click()
    phone.press("See why it may not leave →")
    expect(page.locator("#findings")).to_contain_text("Last vehicle")
    expect(page.locator("#remedies")).to_contain_text("Remedies")
    assert_accessible(page)
    phone.press("Apply")
    phone.expect_verdict("Compliant")
    page.get_by_role("button", name="Undo").dblclick()
    phone.expect_verdict("May not leave")
    phone.press("Apply")
    phone.expect_verdict("Compliant")
    phone.tab("List")
    shown = page.locator("#rows .number").all_inner_texts()

    phone.set_coverage(True)
    phone.expect_verdict("Compliant", "Checked by the server")
    assert listed(train) == [key(number) for number in shown[1:]]


def test_a_double_tap_ticks_one_wagon_and_a_tick_can_be_taken_back(phone):
    out_of_coverage(phone, make_train(vehicles=consist(4)), "handles")
    phone.page.locator("#next").dblclick()
    expect(phone.page.locator("#card-position")).to_have_text("2 / 5")
    phone.expect_queue(1)
    phone.press("Previous vehicle")
    phone.press("Take the tick back")
    expect(phone.page.locator("#count-handles")).to_have_text("0/5")
    phone.press("⇄ From the head")
    expect(phone.page.locator("#card-position")).to_have_text("5 / 5")
    small = phone.page.evaluate(
        """[...document.querySelectorAll('a, button')].filter((each) => each.offsetParent)
        .filter((each) => Math.min(each.offsetWidth, each.offsetHeight) < 44).map((each) => each.outerHTML)"""
    )
    assert small == []
