import pytest
from playwright.sync_api import expect

from tests.support.browser import DESKTOP, PHONE, assert_accessible
from tests.support.railway import store_vehicles, wagon_number
from vehicles.models import Vehicle

NEW = wagon_number(77)


@pytest.mark.parametrize(("viewport", "theme"), [(DESKTOP, "light"), (PHONE, "dark")], ids=["desktop", "phone"])
def test_a_wagon_is_registered_from_its_markings_with_the_keypad_alone(open_page, agent, viewport, theme):
    store_vehicles(wagons=1)
    page = open_page(agent, viewport, theme=theme)
    page.goto(f"/register/new/?number={NEW}")
    page.get_by_role("searchbox").fill("bb")
    expect(page.get_by_role("button", name="Eaos")).to_have_count(0)
    page.get_by_role("link", name="From its markings").click()
    page.get_by_label("Positions").select_option("3")
    expect(page.locator(".plate input:visible")).to_have_count(5)
    assert_accessible(page)
    page.get_by_label("Tare", exact=True).click()
    for figure in ["21500", "14,04", "", "100", "20", "4", "1", "24", "38", "52", "36", "58"]:
        page.keyboard.type(f"{figure}\n")
    page.keyboard.press("Enter")
    expect(page.get_by_role("status")).to_contain_text("is now in the register")
    assert_accessible(page)
    steps = [{"G": 24, "P": 24}, {"from_t": 36, "G": 38, "P": 38}, {"from_t": 58, "G": 52, "P": 52}]
    assert Vehicle.objects.values_list("tare_kg", "steps").get(key=NEW) == (21_500, steps)
