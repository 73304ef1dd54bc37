from playwright.sync_api import expect

from regles.models import Route
from tests.support.browser import PHONE, assert_accessible
from tests.support.railway import store_lines


def test_a_line_is_made_from_a_pasted_profile_and_joined_to_a_route(open_page, rules_manager):
    store_lines()
    page = open_page(rules_manager, PHONE, theme="dark")
    page.goto("/lines/new-line/")
    page.get_by_label("Or rows pasted").fill("PK\tPente\tRampe\n000+000\t14\t\n002+500\t\t6\n004+000\t\t")
    page.get_by_role("button", name="Show the profile").click()
    for rank, name in enumerate(["Dent", "Écluse"]):
        page.get_by_label("Name").nth(rank).fill(name)
    page.get_by_label("Code of the line").fill("DE")
    page.get_by_label("Speed (km/h)").fill("60")
    page.get_by_role("button", name="Show the sections").click()
    expect(page.locator("#preview")).to_contain_text("Dent – Écluse")
    assert_accessible(page)
    page.get_by_role("button", name="Create the line").click()
    page.get_by_role("link", name="Dent – Écluse").click()
    expect(page.locator(".profile")).to_contain_text("Pente 14 ‰ 000+000 → 001+000")
    assert_accessible(page)

    page.goto("/lines/new-route/")
    page.get_by_label("Starting point").fill("Bourg")
    page.get_by_label("Destination").fill("écluse")
    page.keyboard.press("Enter")
    page.get_by_label("Reversal · Dent").check()
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Bourg → Écluse")
    assert_accessible(page)
    assert [step.reverses for step in Route.objects.get(code="BOU-ECL").steps.all()] == [False, False, True]
