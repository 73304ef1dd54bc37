"""From someone else's list to a bulletin, in Chromium, counting the agent's taps."""

import pytest
from playwright.sync_api import expect

from bulletin.issued.models import Bulletin
from bulletin.register.changes import VehicleRecord, save_vehicles
from tests.bulletin.formats.lists.support import HEADER, LOAD, SPEED, grid, text
from tests.support.browser import DESKTOP, PHONE, assert_accessible
from tests.support.composer import press, rows, verdict
from tests.support.files import DOCUMENT
from tests.support.railway import european, store_lines
from tests.support.trains import consist, make_train
from vehicles.models import Vehicle
from vehicles.reading.validation import validate

both_screens = pytest.mark.parametrize(
    ("viewport", "theme"), [(DESKTOP, "light"), (PHONE, "dark")], ids=["desktop", "phone"]
)


class Finger:
    """A tap is a click, or Enter. A choice from a list takes two, and so does choosing a file. Typing takes none."""

    def __init__(self, page):
        self.page, self.taps = page, 0

    def tap(self, target):
        self.taps += 1
        target.click()

    def button(self, name, within="body"):
        self.tap(self.page.locator(within).get_by_role("button", name=name).first)

    def choose(self, label, value):
        self.taps += 2
        self.page.get_by_label(label, exact=True).select_option(value)

    def type_where_the_cursor_is(self, label, typed):
        expect(self.page.get_by_label(label, exact=True)).to_be_focused()
        self.taps += typed.count("\n")
        self.page.keyboard.type(typed)


def test_an_operators_form_becomes_a_bulletin_in_fifteen_taps_on_a_new_site(open_page, agent, yard, reference_dir):
    store_lines()
    locomotive = DOCUMENT["vehicles"][0]
    save_vehicles(None, [validate(VehicleRecord, {key: locomotive[key] for key in ("number", "markings")})])
    page = open_page(agent)
    finger = Finger(page)
    page.goto("/")
    finger.tap(page.get_by_role("link", name="New train").first)
    finger.type_where_the_cursor_is("Train number", "40030")
    finger.choose("Route", "flat")
    finger.choose("Category", "rfn/ME100")
    finger.button("Compose the train")
    with page.expect_file_chooser() as chooser:
        finger.button("Import a file")
    finger.taps += 1
    chooser.value.set_files(reference_dir / "public/wagon-list-form/train-40030.xlsx")
    expect(page.get_by_text("16 vehicles are ready")).to_be_visible()
    assert_accessible(page)
    finger.button("Add the vehicles")
    finger.button("Record the test")
    finger.type_where_the_cursor_is("Brake applied by", "Driver\n")
    finger.tap(page.locator("#issue:enabled"))
    finger.tap(page.get_by_label("I have checked"))
    finger.button("Issue the bulletin", "dialog")
    expect(page.locator("#departure")).to_contain_text("Valid")
    totals = Bulletin.objects.get().kept.results["en"]["totals"]
    assert (totals["mass_t"], totals["length_m"], totals["braked_t"], Vehicle.objects.count()) == (1221, 444, 1185, 1)
    assert finger.taps <= 15


@both_screens
def test_twenty_like_wagons_take_thirty_taps_beside_their_numbers_and_loads(open_page, agent, railway, viewport, theme):
    train, page = make_train(vehicles=consist(0)), open_page(agent, viewport, theme=theme)
    finger = Finger(page)
    page.goto(train.get_absolute_url())
    page.get_by_label("Vehicle number").focus()
    for rank in range(1, 21):
        page.keyboard.type(f"{european(33807929000 + rank)}\n{55 + rank % 5}")
        if rank == 1:
            finger.tap(page.get_by_label("Tare (t)"))
            finger.type_where_the_cursor_is("Tare (t)", "24\n14,04\n4\n52\n")
            finger.choose("In regime", "G")
            assert_accessible(page)
            finger.tap(page.get_by_label("Speed (km/h)"))
            finger.type_where_the_cursor_is("Speed (km/h)", "100\n")
        elif rank == 2:
            finger.button("Same as the last")
        else:
            finger.type_where_the_cursor_is("Load (t)", "\n")
        expect(rows(page)).to_have_count(rank + 1)
    expect(verdict(page)).to_contain_text("1,710 t")
    assert finger.taps <= 30


@both_screens
def test_a_pasted_list_is_corrected_completed_in_a_grid_and_changed_at_once(open_page, agent, railway, viewport, theme):
    train, page = make_train(vehicles=consist(0)), open_page(agent, viewport, theme=theme)
    page.goto(train.get_absolute_url())
    press(page, "Paste a list")
    lines = grid(header=[*HEADER[:LOAD], "Poids", *HEADER[LOAD + 1 :]])
    page.get_by_label("Paste a list").fill(text([line[:SPEED] for line in lines], "\t"))
    page.get_by_label("What does it hold?").select_option("load:t")
    page.get_by_label("wagon by wagon").check()
    expect(page.get_by_text("3 vehicles are ready")).to_be_visible()
    assert_accessible(page)
    press(page, "Add the vehicles")

    page.locator(".figure-grid").get_by_label("Speed (km/h)").first.fill("100")
    press(page, "↓ Fill the blanks below")
    assert_accessible(page)
    press(page, "Save")
    expect(verdict(page)).to_contain_text("234 t")

    rows(page).nth(1).get_by_role("checkbox").check()
    press(page, "All the wagons")
    assert_accessible(page)
    page.get_by_role("button", name="Change the selected").click()
    page.get_by_label("Dangerous goods (UN numbers)").fill("1203")
    press(page, "Save")
    expect(page.get_by_text("UN 1203")).to_have_count(3)
    expect(page.locator("#selection")).to_be_hidden()
