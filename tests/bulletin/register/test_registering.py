from urllib.parse import urlencode

import pytest
from django.urls import reverse

from bulletin.register.changes import VehicleRecord, save_vehicles
from tests.support.people import signed_in
from tests.support.railway import WAGON, european, store_vehicles, wagon_number
from vehicles.markings import Markings
from vehicles.models import Vehicle
from vehicles.reading.validation import validate

NEW = wagon_number(500)
PAINTED = {
    "kind": "wagon",
    "tare_kg": "24 000",
    "length_m": "14,04",
    "max_load_t": "66",
    "max_speed_kmh": "100",
    "hand_brake_t": "20",
    "axles": "4",
    "units": "1",
    "bogies": "on",
    "device": "manual",
    "positions": "2",
    "regimes": ["G", "P"],
    "alike": "on",
    "step0_G": "26",
    "step1_G": "52",
    "step1_from": "44",
}


def address(number=NEW, **query):
    return f"{reverse('register:new-vehicle')}?{urlencode({'number': number, **query})}"


def from_markings(client, **changed):
    return client.post(address(**{"from": "markings"}), {**PAINTED, **changed})


@pytest.fixture
def client(agent):
    store_vehicles(wagons=2, locomotives=5)
    return signed_in(agent)


def test_one_touch_registers_from_a_type_and_returns_to_the_page_that_asked(client):
    response = client.post(address(next="/trains/4/?load=12#entry"), {"type": "Eaos"})
    assert response.url == "/trains/4/?load=12#entry"
    assert Vehicle.objects.get(key=NEW).markings == validate(Markings, WAGON)


def test_the_type_of_the_same_series_comes_before_a_commoner_one(client):
    assert [each.code for each in client.get(address()).context["types"]] == ["Eaos", "BB"]
    assert [each.code for each in client.get(address(european(33807929001))).context["types"]] == ["BB", "Eaos"]


@pytest.mark.parametrize("elsewhere", ["https://example.org/", "//example.org/", "/\\example.org", "x", "/a\nb"])
def test_it_never_sends_anyone_to_another_site(client, elsewhere):
    assert client.post(address(next=elsewhere), {"type": "Eaos"}).url == reverse("register:vehicle", args=[NEW])


def test_a_swap_that_the_check_digit_misses_is_offered_before_the_types(client):
    save_vehicles(None, [VehicleRecord(number="37 80 7929 409-6", type="Eaos")])
    page = client.get(address("37 80 7929 490-6", next="/trains/4/?number=x")).text
    assert page.index('href="/trains/4/?number=37+80+7929+409-6"') < page.index("From a type")


def test_a_wrong_check_digit_is_never_registered(client):
    wrong = NEW[:-1] + str((int(NEW[-1]) + 1) % 10)
    response = client.post(address(wrong), {"type": "Eaos"})
    assert (response.status_code, Vehicle.objects.filter(key=wrong).exists()) == (422, False)
    assert "is mistyped" in response.text


def test_a_vehicle_that_someone_registered_meanwhile_is_not_overwritten(client):
    save_vehicles(None, [VehicleRecord(number=NEW, type="BB")])
    response = from_markings(client)
    assert (response.status_code, Vehicle.objects.get(key=NEW).kind) == (409, "locomotive")
    assert "already in the register" in response.text


def test_the_markings_are_stored_as_painted_and_hidden_cells_are_ignored(client):
    from_markings(client, step0_P="99", step2_G="junk", step0_R="70")
    assert Vehicle.objects.get(key=NEW).markings == validate(Markings, WAGON)


def test_a_brake_with_no_figure_counts_the_tare(client):
    from_markings(client, device="fixed", step0_G="Tare", regimes=["G"])
    assert Vehicle.objects.get(key=NEW).steps == [{"G": "tare"}]


@pytest.mark.parametrize(
    ("changed", "field", "cause"),
    [
        ({"tare_kg": "24"}, "tare_kg", "looks like tonnes"),
        ({"max_load_t": "66000"}, "max_load_t", "in tonnes"),
        ({"step1_G": ""}, "step1_G", "required"),
        ({"step1_G": "5O"}, "step1_G", "not a number"),
        ({"step1_G": "5200"}, "step1_G", "0 to 999"),
        ({"step1_from": "0"}, "step1_from", "change weight above"),
        ({"alike": ""}, "step0_P", "required"),
        ({"regimes": []}, "regimes", "at least one regime"),
        ({"type": "\0"}, "type", "Null"),
    ],
)
def test_a_fault_is_shown_at_its_field_and_the_rest_is_kept(client, changed, field, cause):
    response = from_markings(client, **changed)
    assert cause in response.context["form"].errors[field][0]
    assert (response.status_code, Vehicle.objects.filter(key=NEW).exists()) == (422, False)
    assert 'value="14,04"' in response.text


@pytest.mark.parametrize("number", ["K/12", "..", "A/../B", "X/EDIT", "50%?#é", "~2F", "<b>"])
def test_any_identifier_has_a_page_of_its_own(client, number):
    response = client.post(address(number), {"type": "Eaos"}, follow=True)
    assert response.context["vehicle"].number == number
    assert "<b>" not in response.text.partition("<h1>")[2].partition("</h1>")[0]


def test_a_reader_registers_nothing(client, reader):
    assert signed_in(reader).post(address(), {"type": "Eaos"}).status_code == 403
