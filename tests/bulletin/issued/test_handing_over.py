import pytest
from playwright.sync_api import expect

from bulletin.accounts.roles import Role
from bulletin.issued.issuing import withdraw
from bulletin.issued.models import Acceptance, Bulletin
from bulletin.issued.running import arrive, depart, take_back_departure
from bulletin.trains.models import Incident
from bulletin.trains.voiding import void_all
from tests.bulletin.books.builders import text_of
from tests.support import composer
from tests.support.browser import PHONE, assert_accessible
from tests.support.bulletins import amend, issue_tested, pdf_pages, state
from tests.support.people import IN_ENGLISH, PASSWORD, make_user, signed_in
from tests.support.railway import wagon_number
from tests.support.trains import consist, make_train
from vehicles.i18n import Message
from vehicles.register import open_defects


@pytest.fixture
def driver(db):
    driver = make_user(Role.DRIVER)
    driver.first_name = "Driver One"
    driver.save()
    return driver


def scan(user, bulletin):
    return text_of(signed_in(user).get(f"/b/{bulletin.code}"))


def accept(user, bulletin):
    return signed_in(user).post(f"/b/{bulletin.code}/accept/", follow=True)


def declare(user, bulletin, wagon, section):
    typed = {"vehicle": wagon_number(wagon), "section": section}
    return signed_in(user).post(f"/b/{bulletin.code}/failed-brake/", typed, follow=True)


def board(user):
    return text_of(signed_in(user).get("/"))


def test_a_driver_accepts_once_under_their_name_and_a_relief_driver_too(bulletin, driver, agent, api):
    assert "Not accepted yet" in board(agent)
    for user in (driver, driver, make_user(Role.DRIVER, name="relief")):
        assert f"Accepted by {user} at" in text_of(accept(user, bulletin))
    assert [each["by"] for each in api.get(f"/api/v1/bulletins/{bulletin.pk}/").json()["acceptances"]] == [
        "Driver One",
        "relief",
    ]
    assert "Accepted by Driver One at" in board(agent)
    assert "Bulletins that you accepted 04712" in board(driver)
    assert "bulletin VIL-000001 accepted" in text_of(signed_in(agent).get(f"/trains/{bulletin.train_id}/log/"))


def test_a_driver_with_no_qr_code_is_led_to_accept_from_the_bulletins_page(bulletin, driver, agent):
    pages = [signed_in(user).get(bulletin.get_absolute_url()).text for user in (driver, agent)]
    assert [f'href="/b/{bulletin.code}">Read and accept it' in page for page in pages] == [True, False]


def test_others_read_it_but_only_a_driver_accepts_or_declares(bulletin, agent, reader):
    for user in (agent, reader):
        assert ("If a brake fails" in scan(user, bulletin), "Accept this" in scan(user, bulletin)) == (True, False)
        assert (accept(user, bulletin).status_code, declare(user, bulletin, 2, 1).status_code) == (403, 403)


def test_a_driver_changes_nothing_else(bulletin, driver):
    client, train_id = signed_in(driver), bulletin.train_id
    addresses = [f"/trains/{train_id}/{tail}/" for tail in ("act", "issue", "line/incidents", "running")]
    assert {client.post(each).status_code for each in (*addresses, f"/bulletins/{bulletin.pk}/withdraw/")} == {403}


@pytest.mark.parametrize(
    ("spoil", "told"),
    [
        (lambda bulletin: amend(bulletin.train, vehicles=consist(4)), "Outdated"),
        (lambda bulletin: withdraw(None, bulletin.pk, "Wrong track"), "the yard has taken it back. Wrong track"),
        (
            lambda bulletin: issue_tested(amend(bulletin.train, vehicles=consist(4))),
            "Open the new bulletin, VIL-000002",
        ),
    ],
)
def test_one_that_no_longer_holds_is_not_accepted_and_shows_nothing_to_drive_by(bulletin, driver, spoil, told):
    spoil(bulletin)
    page = text_of(accept(driver, bulletin))
    assert [part for part in (told, "so it was not accepted") if part not in page] == []
    assert ("Brake percentage" in page, "Accept this" in page, Acceptance.objects.exists()) == (False, False, False)


def test_the_board_shows_a_driver_who_holds_a_bulletin_that_was_replaced(bulletin, driver, agent):
    accept(driver, bulletin)
    train = amend(bulletin.train, vehicles=consist(4))
    assert "Driver One holds a bulletin that is no longer valid" in board(agent)
    issue_tested(train)
    latest = issue_tested(amend(train, vehicles=consist(3)))
    assert "Driver One has not accepted the new bulletin" in board(agent)
    assert "Open the new bulletin, VIL-000003" in scan(driver, bulletin)
    accept(driver, latest)
    assert ("has not accepted" in board(agent), "Accepted by Driver One" in board(agent)) == (False, True)


def test_with_no_sign_in_the_page_adds_only_the_two_numbers(train, driver, client):
    first = issue_tested(amend(train, vehicles=consist(w2={"un_numbers": ["1203"]})))
    accept(driver, first)
    second = issue_tested(amend(train, vehicles=consist(4)))
    page = client.get(f"/b/{first.code}", headers={"Accept-Language": "en"}).content.decode()
    assert [part for part in ("VIL-000001", "The next bulletin is VIL-000002.") if part not in page] == []
    assert [part for part in ("Driver One", "1203", "km/h", "MA100", "Amont", second.code) if part in page] == []


def test_a_brake_that_fails_on_the_line_gets_the_answer_that_page_1_promised(bulletin, driver):
    assert "Rank 2–5Go on as MA90: at most 90 km/h." in scan(driver, bulletin)
    page = text_of(declare(driver, bulletin, 2, 2))
    assert [
        part
        for part in (
            "Go by the answer below",
            "may go on",
            "ETCS · 56 % · 90 km/h",
            "0.47 m/s²",
            "Bourg – Clairval90 km/h",
        )
        if part not in page
    ] == []
    assert (Incident.objects.get().declared_by, state(bulletin), open_defects().count()) == (
        "Driver One",
        "outdated",
        1,
    )
    again = declare(driver, bulletin, 2, 2)
    assert (again.status_code, "already out of use" in text_of(again)) == (422, True)
    assert "may not go on" in text_of(declare(driver, bulletin, 5, 2))


def test_a_brake_that_fails_in_the_yard_gives_no_leave_and_no_departure(bulletin, driver):
    page = text_of(declare(driver, bulletin, 2, 0))
    assert ("wait for a new bulletin" in page, "may go on" in page) == (True, False)
    bulletin.train.refresh_from_db()
    assert (bulletin.train.departed_at, state(bulletin), open_defects().count()) == (None, "outdated", 1)


STOP = "Stop, and call the yard."


@pytest.mark.parametrize(
    "take_back",
    [
        lambda bulletin: withdraw(None, bulletin.pk, "Masses wrong"),
        lambda bulletin: void_all(Message("Wrong train")),
        lambda bulletin: take_back_departure(None, bulletin.train_id),
        lambda bulletin: amend(bulletin.train, speed_kmh=80),
    ],
)
def test_the_yard_can_take_back_an_answer(bulletin, driver, take_back):
    assert "may go on" in text_of(declare(driver, bulletin, 2, 1))
    take_back(bulletin)
    page = scan(driver, bulletin)
    assert (STOP in page, "may go on" in page, "km/h" in page) == (True, False, False)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda bulletin, driver: withdraw(None, bulletin.pk, "Load shifted"),
        lambda bulletin, driver: declare(driver, bulletin, 4, 0),
    ],
)
def test_a_train_that_never_had_leave_is_given_no_speeds(railway, driver, spoil):
    bulletin = issue_tested(make_train(vehicles=consist(15)))
    spoil(bulletin, driver)
    page = text_of(declare(driver, bulletin, 2, 1))
    assert (Incident.objects.get().outcome["kind"], STOP in page, "may go on" in page) == ("continue", True, False)


def test_a_failure_declared_from_a_replaced_bulletin_shows_its_answer_there(bulletin, driver):
    issue_tested(amend(bulletin.train, vehicles=consist(2)))
    page = text_of(declare(driver, bulletin, 2, 1))
    assert [part for part in ("The failure is recorded.", "Superseded", "may not go on") if part not in page] == []


def test_a_failure_on_a_leg_with_no_bulletin_is_taken_and_shows_on_the_first_legs_page(railway, driver):
    bulletin = issue_tested(make_train(vehicles=consist(7, w6={"joins_before": "B-C"}, w7={"joins_before": "B-C"})))
    page = text_of(declare(driver, bulletin, 6, 2))
    assert (Incident.objects.get().section, STOP in page, "may go on" in page) == ("Bourg – Clairval", True, False)


@pytest.mark.parametrize(
    ("change", "is_told_to_stop"),
    [
        (lambda train: arrive(None, train.pk), False),
        (lambda train: amend(train, vehicles=[*consist(), {"number": wagon_number(99), "load_kg": 0}]), True),
        (lambda train: amend(train, vehicles=[consist()[0], *consist()[3:]]), True),
    ],
)
def test_where_the_train_cannot_take_the_news_the_defect_is_still_recorded(bulletin, driver, change, is_told_to_stop):
    change(bulletin.train)
    assert "3 · 31 87 5375 002-1" in scan(driver, bulletin)
    page = text_of(declare(driver, bulletin, 2, 1))
    assert (open_defects().get().vehicle_id, STOP in page) == (wagon_number(2), is_told_to_stop)


@pytest.mark.parametrize("action", ["accept", "failed-brake"])
def test_a_driver_whose_sign_in_expired_is_told_that_nothing_was_recorded(bulletin, driver, client, action):
    sign_in = client.post(f"/b/{bulletin.code}/{action}/").url
    page = client.post(sign_in, {"username": "driver", "password": PASSWORD}, follow=True, headers=IN_ENGLISH)
    assert "nothing was recorded" in text_of(page)


def test_a_train_that_has_left_is_not_said_to_be_in_the_yard(bulletin, driver):
    depart(None, bulletin.train_id)
    assert (declare(driver, bulletin, 2, 0).status_code, state(bulletin)) == (422, "valid")


def test_the_bulletin_says_what_is_set_down_and_picked_up_and_the_phone_says_when_that_changes(railway, driver):
    train = make_train(vehicles=consist(6, w5={"leaves_after": "A-B"}, w6={"joins_before": "B-C"}))
    bulletin = issue_tested(train)
    printed = pdf_pages(bulletin.printouts.get(language="en").pdf)[0]
    assert "Set down at Bourg: 1 vehicle (rank 6). Pick up at Bourg: 1 vehicle (31 87 5375 006-" in printed
    assert "This plan has changed" not in scan(driver, bulletin)
    amend(train, vehicles=consist(5, w5={"leaves_after": "A-B"}))
    assert "This plan has changed" in scan(driver, bulletin)


def test_from_issue_to_acceptance_replacement_and_a_new_acceptance(open_page, train, agent, driver):
    yard, cab = open_page(agent), open_page(None, PHONE)
    yard.goto(train.get_absolute_url())
    composer.record_test(yard, "Full test")
    composer.issue(yard)

    cab.goto(f"/b/{Bulletin.objects.get().code}")
    cab.get_by_role("link", name="Driver: sign in").click()
    cab.get_by_label("Username").fill("driver")
    cab.get_by_label("Password").fill(PASSWORD)
    cab.get_by_role("button", name="Sign in").click()
    expect(cab.locator("main")).to_contain_text("Brake percentage")
    assert_accessible(cab)
    cab.get_by_role("button", name="Accept this bulletin as Driver One").click()
    expect(cab.locator(".standing")).to_contain_text("Accepted by Driver One")

    yard.reload()
    expect(yard.locator("#departure")).to_contain_text("Accepted by Driver One")
    composer.enter(yard, wagon_number(6), "56")
    composer.record_test(yard, "Partial test")
    composer.issue(yard)

    # As when the phone is woken.
    cab.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    expect(cab.locator(".standing")).to_contain_text("a later one replaces it")
    expect(cab.locator("main")).not_to_contain_text("Brake percentage")
    assert_accessible(cab)
    cab.get_by_role("link", name="Open the new bulletin, VIL-000002").click()
    expect(cab.locator("main")).to_contain_text("Differences from VIL-000001")
    cab.get_by_role("button", name="Accept this bulletin").click()
    expect(cab.locator(".standing")).to_contain_text("Accepted by Driver One")
    yard.goto("/")
    expect(yard.locator(".board")).to_contain_text("Accepted by Driver One")
    assert [each.bulletin.number for each in Acceptance.objects.all()] == [1, 2]
