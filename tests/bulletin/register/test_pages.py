import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from bulletin.demo import stock
from bulletin.register.changes import TypeRecord, VehicleRecord, save_types, save_vehicles
from tests.support.forms import as_drawn
from tests.support.people import signed_in
from tests.support.railway import WAGON, locomotive_number, store_vehicles, wagon_number
from vehicles.markings import Markings
from vehicles.models import Defect, Vehicle, VehicleType
from vehicles.numbers import display
from vehicles.reading.validation import validate
from vehicles.register import look_up

KEY = wagon_number(1)
PAGE, EDIT = (reverse(f"register:{name}", args=[KEY]) for name in ("vehicle", "edit-vehicle"))


@pytest.fixture
def client(rules_manager):
    store_vehicles(wagons=3, locomotives=1)
    return signed_in(rules_manager)


def listed(client, view="register:vehicles", **query):
    return [vehicle.key for vehicle in client.get(reverse(view), query).context["page"]]


def record_defect(client, kind="brake", note=""):
    return client.post(reverse("register:record-defect", args=[KEY]), {"kind": kind, "note": note})


def test_a_vehicle_is_found_by_its_last_digits_as_painted_or_by_its_type(client):
    assert listed(client, q=display(KEY)[-7:]) == [KEY]
    assert listed(client, q="bb") == listed(client, type="BB") == [locomotive_number()]
    assert listed(client, q="\0%") == []


def test_a_search_that_misses_by_one_slip_offers_the_vehicle(client):
    slip = KEY[:4] + KEY[5] + KEY[4] + KEY[6:]
    assert f"Did you mean {display(KEY)}?" in client.get(reverse("register:vehicles"), {"q": slip}).text


def test_the_list_is_paged_and_its_queries_do_not_grow(client):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            listed(client)
        return len(captured)

    few = queries()
    store_vehicles(wagons=60, locomotives=1)
    assert (queries(), len(listed(client)), len(listed(client, page=2))) == (few, 50, 11)


def test_a_correction_shows_in_the_history_with_who_made_it(client):
    client.post(EDIT, as_drawn(client, EDIT) | {"tare_kg": "23 850", "type": "BB"})
    page = client.get(PAGE).text
    assert "<del>24,000</del> → <ins>23,850</ins>" in page
    assert "<del>Eaos</del> → <ins>BB</ins>" in page
    assert "· rules-manager" in page


@pytest.mark.parametrize("language", ["fr", "en"])
def test_saving_a_form_untouched_changes_no_kind_of_markings(client, rules_manager, language):
    ten_steps = [{"G": 10.125, "R": "tare"}, *({"from_t": 25 * n, "G": 10 + n, "R": 31 + n} for n in range(1, 10))]
    brakes = [stock.SERIES[code].brake for code in ("T", "Tb", "Zags", "E 4100")]
    client = signed_in(rules_manager, language)
    for brake in [*brakes, {"device": "automatic", "steps": ten_steps}, {"device": "none"}]:
        markings = validate(Markings, {**WAGON, "length_m": 14.045, "max_load_kg": 57_125, "brake": brake})
        save_vehicles(None, [VehicleRecord(number=KEY, markings=markings)])
        assert client.post(EDIT, as_drawn(client, EDIT)).status_code == 302
        assert Vehicle.objects.get(key=KEY).markings == markings


def test_the_second_of_two_editors_is_shown_the_first_ones_change_and_keeps_what_was_typed(client, agent):
    mine, theirs = as_drawn(client, EDIT), as_drawn(signed_in(agent), EDIT)
    signed_in(agent).post(EDIT, theirs | {"step1_G": "48"})
    refused = client.post(EDIT, mine | {"tare_kg": "23000"})
    assert (refused.status_code, Vehicle.objects.get(key=KEY).tare_kg) == (409, 24_000)
    assert "G 48" in refused.text
    client.post(EDIT, as_drawn(client, refused))
    assert Vehicle.objects.get(key=KEY).tare_kg == 23_000


def test_a_form_refused_for_a_typing_fault_still_notices_a_change_made_meanwhile(client):
    mine = as_drawn(client, EDIT)
    save_vehicles(None, [VehicleRecord(number=KEY, type="BB")])
    refused = client.post(EDIT, mine | {"tare_kg": "x"})
    assert client.post(EDIT, as_drawn(client, refused) | {"tare_kg": "23000"}).status_code == 409


def test_a_defect_reaches_the_engine_until_it_is_cleared(client):
    record_defect(client, note="<i>leak</i>")
    record_defect(client)
    assert (look_up([KEY])[KEY].defects, listed(client, "register:defects")) == (("brake",), [KEY])
    assert "&lt;i&gt;leak" in client.get(PAGE).text
    client.post(reverse("register:clear-defect", args=[Defect.objects.get().pk]))
    assert (look_up([KEY])[KEY].defects, listed(client, "register:defects")) == ((), [])


def test_a_defect_of_no_known_kind_is_refused_and_its_note_kept(client):
    response = record_defect(client, "rust", "left side")
    assert (response.status_code, Defect.objects.count()) == (422, 0)
    assert 'value="left side"' in response.text


def test_removing_a_vehicle_is_no_way_to_lose_its_defect(client):
    record_defect(client)
    remove = reverse("register:remove-vehicle", args=[KEY])
    assert "has an open defect" in client.post(remove, follow=True).text
    client.post(reverse("register:clear-defect", args=[Defect.objects.get().pk]))
    client.post(remove)
    assert client.get(PAGE).status_code == 404


def test_editing_a_type_leaves_its_vehicles_as_they_are_painted(client):
    edit = reverse("register:edit-type", args=["Eaos"])
    client.post(edit, as_drawn(client, edit) | {"tare_kg": "21000", "code": "Other"})
    assert (VehicleType.objects.get(code="Eaos").tare_kg, Vehicle.objects.get(key=KEY).tare_kg) == (21_000, 24_000)


def test_a_type_is_copied_under_a_new_code_but_never_over_another(client):
    new = reverse("register:new-type") + "?like=Eaos"
    assert client.post(new, as_drawn(client, new) | {"code": "BB"}).status_code == 409
    copied = client.post(new, as_drawn(client, new) | {"code": "Eanos"}, follow=True)
    assert copied.context["markings"] == validate(Markings, WAGON)
    assert VehicleType.objects.get(code="BB").kind == "locomotive"


def test_only_a_type_that_no_vehicle_has_is_removed(client):
    save_types(None, [TypeRecord(code="Spare", markings=validate(Markings, WAGON))])
    for code in ("Spare", "Eaos"):
        response = client.post(reverse("register:remove-type", args=[code]), follow=True)
    assert "is in use (3 times)" in response.text
    assert [each.code for each in client.get(reverse("register:types")).context["page"]] == ["BB", "Eaos"]


def test_an_agent_keeps_vehicles_but_not_types(client, agent):
    assert signed_in(agent).get(EDIT).status_code == 200
    assert signed_in(agent).get(reverse("register:edit-type", args=["Eaos"])).status_code == 403


@pytest.mark.parametrize("path", ["vehicles/%00/", "types/%00/", f"defects/{10**30}/clear/", "vehicles/none/defects/"])
def test_an_absurd_address_is_not_found(client, path):
    assert client.post(f"/register/{path}").status_code == 404
