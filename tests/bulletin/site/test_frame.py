from playwright.sync_api import expect

from tests.support.browser import PHONE, assert_accessible
from tests.support.people import PASSWORD
from tests.support.railway import store_lines, store_vehicles


def test_the_first_page_is_in_french_and_can_be_turned_to_english(open_page, agent):
    store_vehicles(wagons=2)
    store_lines()
    page = open_page(viewport=PHONE, language="de")
    page.goto("/journal/")
    expect(page.get_by_role("heading", name="Se connecter")).to_be_visible()
    page.get_by_role("button", name="English").click()
    page.get_by_label("Username").fill(agent.username)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()
    page.get_by_label("Search").fill("steep")
    expect(page.locator(".history li")).to_have_count(1)
    assert_accessible(page)
