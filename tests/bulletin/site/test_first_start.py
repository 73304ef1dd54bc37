import datetime
import re

import pytest
from django.test import Client
from playwright.sync_api import expect

from bulletin.accounts import first_start
from bulletin.accounts.models import User, Yard
from tests.support.browser import PHONE, assert_accessible
from tests.support.bulletins import issue_tested
from tests.support.people import PASSWORD, signed_in
from tests.support.railway import store_lines, store_vehicles
from tests.support.services import wait_for
from tests.support.trains import make_train

FORM = {"username": "chief", "password": PASSWORD, "again": PASSWORD}


def test_the_address_that_the_server_prints_leads_to_the_first_steps(site, browser):
    server = site.serve()
    address = wait_for(lambda: re.search(r"http\S+first-start\S+", server.log.read_text()), "the address")[0]
    with browser.new_context(locale="en", viewport=PHONE) as context:
        page = context.new_page()
        page.goto(server.url)
        expect(page.get_by_text("No one has an account yet")).to_be_visible()
        page.goto(address)
        page.get_by_label("Username").fill("chief")
        page.get_by_label("New password").fill(PASSWORD)
        page.get_by_label("The same again").fill(PASSWORD)
        page.get_by_role("button", name="Create and sign in").click()
        page.locator(".first-steps").get_by_role("link", name="Add a yard").click()
        page.get_by_label("Code").fill("VIL")
        page.get_by_label("Name").fill("Villeneuve")
        page.get_by_role("button", name="Add the yard").click()
        expect(page.locator("[aria-current=step] h3")).to_have_text("Load the vehicles")
        assert_accessible(page)


def test_the_address_works_once(api):
    """A token made beforehand doesn't count as an administrator."""
    address = first_start.address("")
    assert Client().post(address, FORM).status_code == 302
    assert Client().post(address, {**FORM, "username": "second"}).status_code == 403
    assert first_start.address("") is None
    assert not User.objects.filter(username="second").exists()


@pytest.mark.parametrize("key", ["", "first", "first.1.guess", "%00", "é.é.é"])
def test_no_one_takes_the_site_without_the_key(db, key):
    assert Client().post(f"/accounts/first-start/?key={key}", FORM).status_code == 403
    assert not User.objects.exists()


def test_an_old_address_is_dead(db, monkeypatch):
    address = first_start.address("")
    monkeypatch.setattr(first_start, "VALID_FOR", datetime.timedelta(seconds=-1))
    assert Client().post(address, FORM).status_code == 403


def test_a_weak_password_does_not_use_the_address_up(db):
    address = first_start.address("")
    assert Client().post(address, {**FORM, "password": "short", "again": "short"}).status_code == 422
    assert Client().post(address, FORM).status_code == 302


def test_the_checklist_moves_on_and_ends_with_the_first_bulletin(administrator, reader):
    browser = signed_in(administrator)

    def next_step():
        step = re.search(r'aria-current="step".*?<h3>(.*?)</h3>(.*?)</li>', browser.get("/").text, re.DOTALL)
        if step:
            assert {browser.get(link).status_code for link in re.findall(r'href="(.*?)"', step[2])} == {200}
        return step and step[1]

    assert "first-steps" not in signed_in(reader).get("/").text
    assert next_step() == "Add a yard"
    Yard.objects.create(code="VIL", name="Villeneuve")
    assert next_step() == "Load the vehicles"
    store_vehicles()
    assert next_step() == "Describe the lines"
    assert 'href="/files/?kind=sections"' in browser.get("/").text
    store_lines()
    assert next_step() == "Compose a first train"
    train = make_train()
    assert next_step() == "Issue its bulletin"
    issue_tested(train)
    assert next_step() is None
