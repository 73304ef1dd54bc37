from playwright.sync_api import expect

from bulletin.books import impact
from bulletin.issued import verifying
from bulletin.issued.models import Bulletin
from tests.bulletin.books.builders import in_days, tight
from tests.support.browser import assert_accessible
from tests.support.timetables import plan, store_plans


def test_a_manager_raises_ma100_sees_who_falls_and_publishes_and_an_older_bulletin_stands(
    open_page, rules_manager, bulletin, monkeypatch
):
    today = in_days(0).isoformat()
    store_plans(
        *(plan(number, vehicles=tight(), date=today) for number in ("47315", "47319")), plan("47317", date=today)
    )
    # A slice for each train, as on a large timetable.
    monkeypatch.setattr(impact, "SLICE_S", -1)
    page = open_page(rules_manager)
    sealed = Bulletin.objects.values().get()

    page.goto("/rulebooks/")
    page.get_by_role("link", name="Copy to a draft").and_(page.locator("[href*=rfn]")).first.click()
    page.get_by_role("button", name="Start the draft").click()
    page.get_by_role("link", name="Edit MA100").click()
    assert_accessible(page)
    page.get_by_role("textbox", name="Percentage by length (1) › Braked percentage").fill("60")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("57 % → 60 %. It now rests on: The operator's consigne")).to_be_in_viewport()

    page.get_by_role("link", name="Impact").click()
    expect(page.locator("#tally dd")).to_have_text(["3", "2", "0"])
    expect(page.get_by_text("Still comparing")).to_have_count(0)
    falling = page.locator("#changes > li")
    expect(falling).to_contain_text(["47315", "47319"])
    expect(falling.first).to_contain_text("Restricted 90 km/h")
    expect(falling.first).to_contain_text("594 t needed, 590 t available")
    assert_accessible(page)

    page.get_by_role("link", name="Review and publish").click()
    page.get_by_role("button", name="Validate and publish").click()
    expect(page.locator(".page-head")).to_contain_text("rfn v3 (validated by the operator) ✔ In force")
    expect(page.locator(".page-head")).to_contain_text("Validated by rules-manager")

    page.goto(f"/bulletins/{bulletin.pk}/")
    expect(page.locator("main")).to_contain_text("rfn v2 (indicative)")
    assert Bulletin.objects.values().get() == sealed
    assert list(verifying.faults()) == []
