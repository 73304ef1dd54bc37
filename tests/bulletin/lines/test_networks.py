import pytest
from django.test import Client
from playwright.sync_api import expect

from bulletin.accounts import first_start
from bulletin.accounts.models import User
from bulletin.accounts.tokens import create_token
from bulletin.exchange.kinds import kind_named
from regles.models import LineSection, RailNetwork
from tests.support.browser import PHONE, assert_accessible
from tests.support.forms import as_drawn
from tests.support.people import PASSWORD, signed_in, with_token
from tests.support.railway import store_network, store_section
from tests.support.rest import send
from vehicles.reading.faults import InputError

CZECH = {"code": "CZ", "name": "Czech lines", "books": ["cz-173-1995"], "entering": None}
SECTION = {"start": "Alpha", "end": "Beta", "code": "A-B", "down_permille": 8, "up_permille": 3, "speed_kmh": 90}
ACCOUNT = {"username": "chief", "password": PASSWORD, "again": PASSWORD}


@pytest.fixture
def office(db):
    return with_token(create_token("office", ["read", "rules"]))


def test_the_first_start_asks_for_a_book_and_a_section_then_asks_only_what_it_needs(db):
    client, address = Client(headers={"Accept-Language": "en"}), first_start.address("")
    assert "Which rule book do you begin from?" in client.get(address).text
    assert client.post(address, ACCOUNT | {"first_book": "cz-173-1995"}).status_code == 302

    page = client.get("/lines/new-section/")
    drawn = as_drawn(client, page)
    assert drawn["network"] == ["main"]
    assert not [name for name in ("forfaitaire", "locomotive_surplus", "mountain") if f'name="{name}"' in page.text]
    assert "tables are for 400 / 700 / 1000 m" in page.text
    asked = drawn.keys() - {"csrfmiddlewaretoken", "revision"}
    assert [name for name in asked if f'id="id_{name}_helptext"' not in page.text] == []

    assert client.post("/lines/new-section/", drawn | SECTION).status_code == 422
    assert client.post("/lines/new-section/", drawn | SECTION | {"stopping_distance_m": 700}).status_code == 302
    assert LineSection.objects.get().network.books == ["cz-173-1995"]
    assert "By tables" in client.get("/lines/sections/").text


def test_the_first_book_cannot_be_retired_in_the_same_breath_and_may_be_left_for_later(db):
    address = first_start.address("")
    assert Client().post(address, ACCOUNT | {"first_book": "rfn", "clearing-rfn": "retire"}).status_code == 422
    assert not User.objects.filter(username="chief").exists()
    assert Client().post(address, ACCOUNT | {"first_book": "_later"}).status_code == 302
    assert not RailNetwork.objects.exists()


def test_a_field_that_holds_something_is_shown_and_kept_on_any_network(rules_manager):
    store_network("CZ", "cz-173-1995")
    store_section("Amont", "Bourg", network="CZ", stopping_distance_m=700, mountain=True, required_percent=54)
    client, address = signed_in(rules_manager), "/lines/sections/A-B/edit/"
    assert client.post(address, as_drawn(client, address) | {"speed_kmh": 80}).status_code == 302
    assert LineSection.objects.values_list("speed_kmh", "mountain", "required_percent").get() == (80, True, 54)


@pytest.mark.parametrize(
    ("distance_m", "fall", "is_warned"), [(399, 0, True), (400, 0, False), (700, 25, False), (700, 26, True)]
)
def test_a_section_for_which_its_book_has_no_table_says_so(rules_manager, distance_m, fall, is_warned):
    store_network("CZ", "cz-173-1995")
    store_section("Amont", "Bourg", network="CZ", stopping_distance_m=distance_m, down_permille=fall)
    assert ("no train will pass" in signed_in(rules_manager).get("/lines/sections/A-B/").text) == is_warned


def test_choosing_another_network_redraws_the_questions_and_keeps_the_answers(open_page, rules_manager):
    page = open_page(rules_manager, PHONE)
    for code, book in (("FR", "French national network"), ("CZ", "Czech Republic")):
        page.goto("/lines/networks/")
        page.get_by_role("link", name="New network").click()
        page.get_by_label("Name").fill(f"Net {code}")
        page.get_by_label("Code").fill(code)
        page.get_by_label(book).check()
        assert_accessible(page)
        page.get_by_role("button", name="Save").click()
    expect(page.locator("tbody")).to_contain_text("cz-173-1995")
    assert_accessible(page)

    page.goto("/lines/new-section/")
    page.get_by_label("Speed (km/h)").fill("90")
    expect(page.get_by_label("Forfaitaire")).to_be_visible()
    page.get_by_label("Network").select_option("CZ")
    expect(page.get_by_label("Forfaitaire")).to_have_count(0)
    expect(page.get_by_label("Speed (km/h)")).to_have_value("90")
    page.get_by_label("Network").select_option("FR")
    expect(page.get_by_label("Forfaitaire")).to_be_visible()
    assert_accessible(page)


def test_a_network_by_rest_stays_while_it_has_a_section(office):
    assert send(office, "POST", "networks/", CZECH).json() == CZECH
    section = SECTION | {"forfaitaire": False}
    send(office, "POST", "sections/", section | {"network": "CZ", "required_percent": 54})
    assert send(office, "GET", "sections/?network=CZ").json()["count"] == 1
    assert send(office, "DELETE", "networks/CZ/").status_code == 409

    # A program from before networks sends neither key, and takes neither away.
    kept = send(office, "PUT", "sections/A-B/", section).json()
    assert (kept["network"], kept["required_percent"]) == ("CZ", 54)
    assert send(office, "PUT", "sections/A-B/", section | {"network": None}).json()["network"] is None
    assert send(office, "DELETE", "networks/CZ/").status_code == 204


@pytest.mark.parametrize(
    ("address", "body", "path"),
    [
        ("networks/", CZECH | {"books": []}, "books"),
        ("networks/", CZECH | {"books": ["cz"]}, "books[0]"),
        ("networks/", CZECH | {"entering": {"rulebook": "rfn", "category": "MA100"}}, "entering.rulebook"),
        ("networks/", CZECH | {"entering": {"rulebook": "cz-173-1995", "category": "MA100"}}, "entering.category"),
        ("sections/", SECTION | {"forfaitaire": False, "network": "CZ"}, "network"),
    ],
)
def test_what_a_network_names_must_exist(office, address, body, path):
    assert [each["path"] for each in send(office, "POST", address, body).json()["errors"]] == [path]


def test_a_sheet_puts_sections_on_a_network_and_asks_no_forfait_where_none_is_read(db):
    store_network("CZ", "cz-173-1995")
    sections, head = kind_named("sections"), "code,start,end,pente,rampe,speed,stopping distance,network\n"
    sections.load(None, head + "A-B,Alpha,Beta,8,3,90,700,CZ\n", False)
    assert sections.load(None, sections.export("csv"), False).unchanged == 1
    with pytest.raises(InputError, match=r'row 2, column H .*No network has the code "SK"'):
        sections.load(None, head + "A-B,Alpha,Beta,8,3,90,700,SK\n", False)
    sections.load(None, "code,speed\nA-B,80\n", False)
    assert LineSection.objects.get().network_id == "CZ"
    sections.load(None, "code,speed,network\nA-B,80,\n", False)
    assert LineSection.objects.get().network_id is None
