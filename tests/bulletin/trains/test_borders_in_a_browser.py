from playwright.sync_api import expect

from bulletin.issued.models import Bulletin
from tests.support.browser import PHONE, assert_accessible
from tests.support.composer import enter, issue, record_test, rows, verdict
from tests.support.railway import locomotive_number, store_border, wagon_number


def test_an_agent_takes_a_crossing_train_to_both_its_bulletins(open_page, railway, agent):
    # A locomotive and two wagons are 48 m long.
    store_border(max_length_m=50)
    page = open_page(agent, PHONE)
    page.goto("/trains/new/")
    page.get_by_label("Train number").fill("44120")
    page.get_by_label("Route").select_option("abroad")
    page.get_by_label("Category").select_option("rfn/MA100")
    page.get_by_role("button", name="Compose the train").click()
    enter(page, locomotive_number())
    for rank in (1, 2, 3):
        expect(rows(page)).to_have_count(rank)
        enter(page, wagon_number(rank), "56")

    expect(verdict(page)).to_contain_text("Leg 2 is refused · Clairval")
    expect(page.locator("#findings")).to_contain_text("From Clairval, under cz-173-1995, the train may not go on.")
    assert_accessible(page)
    page.get_by_role("button", name="Undo").click()
    expect(verdict(page)).not_to_contain_text("refused")

    record_test(page, "Full test")
    issue(page)
    page.get_by_role("link", name="2. Clairval → Hradec").click()
    expect(page.locator("#heading")).to_contain_text("cz-173-1995 v1 (from an official text)")
    expect(verdict(page)).to_contain_text("after κ")
    issue(page)
    expect(verdict(page)).to_contain_text("May leave")

    second, first = Bulletin.objects.all()
    assert [each.kept.train["rulebook"] for each in (first, second)] == ["rfn", "cz-173-1995"]
    page.get_by_role("link", name=second.reference).click()
    expect(page.locator("main")).to_contain_text("% after κ")
    expect(page.locator("main")).to_contain_text("leaves it to the operator")
    assert_accessible(page)
