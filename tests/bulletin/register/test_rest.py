import pytest

from bulletin.accounts.roles import Ability
from bulletin.accounts.tokens import create_token
from tests.support.people import with_token
from tests.support.railway import WAGON, locomotive_number, store_vehicles, wagon_number
from vehicles.models import Vehicle
from vehicles.numbers import display

KEY = wagon_number(1)
ONE = f"/api/v1/vehicles/{KEY}/"


@pytest.fixture(autouse=True)
def _stored(db):
    store_vehicles(wagons=2, locomotives=1)


def send(method, path, body, **headers):
    return method(path, body, content_type="application/json", headers=headers)


def numbers(api, **query):
    return [each["number"] for each in api.get("/api/v1/vehicles/", query).json()["results"]]


def test_a_vehicle_is_read_by_any_spelling_of_its_number(api):
    expected = {"number": display(KEY), "type": "Eaos", "markings": WAGON, "defects": []}
    assert api.get(ONE).json() == api.get(f"/api/v1/vehicles/{display(KEY)}/").json() == expected


def test_a_bulk_upsert_says_what_it_did_and_a_dry_run_does_nothing(api):
    vehicles = [
        {"number": KEY, "type": "Eaos", "markings": {**WAGON, "tare_kg": 23_000}},
        {"number": wagon_number(2), "type": "Eaos"},
        {"number": "K/12", "markings": WAGON},
    ]
    expected = {"created": ["K/12"], "updated": {KEY: ["tare_kg"]}, "unchanged": 1}
    assert send(api.patch, "/api/v1/vehicles/?dry_run=true", {"vehicles": vehicles}).json() == expected
    assert Vehicle.objects.count() == 3
    assert send(api.patch, "/api/v1/vehicles/", {"vehicles": vehicles}).json() == expected
    assert api.get("/api/v1/vehicles/K%2F12/").json() == api.get("/api/v1/vehicles/K~2F12/").json()
    assert api.get(f"{ONE}history/").json()["results"][0]["changes"] == {"tare_kg": [24_000, 23_000]}


def test_a_bulk_upsert_with_any_fault_stores_nothing_and_names_each(api):
    vehicles = [{"number": "K 1", "type": "Eaos"}, {"number": "k-1", "type": "Zans"}, {"number": KEY + "0"}]
    response = send(api.patch, "/api/v1/vehicles/", {"vehicles": vehicles})
    paths = {"vehicles[1].number", "vehicles[1].type", "vehicles[2].number", "vehicles[2].markings"}
    assert ({each["path"] for each in response.json()["errors"]}, Vehicle.objects.count()) == (paths, 3)


def test_a_write_from_a_stale_reading_is_refused(api):
    tag = {"If-Match": api.get(ONE)["ETag"]}
    assert send(api.put, ONE, {"number": KEY, "type": "BB"}, **tag).status_code == 200
    assert send(api.put, ONE, {"number": KEY, "type": "Eaos"}, **tag).status_code == 412
    assert api.delete(ONE, headers=tag).status_code == 412
    assert api.get(ONE).json()["type"] == "BB"


def test_post_never_replaces_and_put_keeps_to_its_address(api):
    assert send(api.post, "/api/v1/vehicles/", {"number": KEY, "type": "BB"}).status_code == 409
    assert send(api.put, ONE, {"number": wagon_number(2), "type": "BB"}).status_code == 400
    assert send(api.put, "/api/v1/vehicles/K1/", {"number": "K 1", "type": "Eaos"}).status_code == 201
    assert send(api.post, "/api/v1/vehicles/", {"number": "K 2", "type": "?"}).json()["errors"][0]["path"] == "type"
    assert numbers(api, kind="locomotive") == [display(locomotive_number())]


def test_a_defect_is_recorded_listed_and_cleared(api):
    defect = send(api.post, "/api/v1/defects/", {"vehicle": display(KEY), "kind": "half-brake"}).json()
    assert (api.get(ONE).json()["defects"], numbers(api, defective="true")) == (["half-brake"], [display(KEY)])
    assert api.delete(ONE).status_code == 409
    assert api.post(f"/api/v1/defects/{defect['id']}/clear/").json()["cleared_at"]
    assert [api.get("/api/v1/defects/", {"vehicle": KEY, "open": o}).json()["count"] for o in ("true", "false")] == [
        0,
        1,
    ]
    assert (api.delete(ONE).status_code, api.get(ONE).status_code) == (204, 404)


def test_a_defect_of_a_number_that_is_not_registered_is_recorded_listed_and_cleared(api):
    defect = send(api.post, "/api/v1/defects/", {"vehicle": "K 77", "kind": "brake"}).json()
    assert api.get("/api/v1/defects/", {"vehicle": "k77"}).json()["results"] == [defect]
    cleared = api.post(f"/api/v1/defects/{defect['id']}/clear/").json()
    assert (cleared["vehicle"], bool(cleared["cleared_at"])) == ("K 77", True)


def test_a_type_that_is_read_can_be_written_back(api):
    stored = api.get("/api/v1/types/Eaos/").json()
    assert send(api.patch, "/api/v1/types/", {"types": [stored]}).json()["unchanged"] == 1
    assert send(api.post, "/api/v1/types/", {**stored, "code": "Eanos"}).status_code == 201
    assert send(api.put, "/api/v1/types/Eanos/", {**stored, "code": "Eanos", "name": "Open"}).json()["name"] == "Open"
    assert [api.delete(f"/api/v1/types/{code}/").status_code for code in ("Eanos", "Eaos")] == [204, 409]
    assert api.get("/api/v1/types/", {"q": "ea"}).json()["results"] == [stored]


def test_a_token_for_the_register_keeps_no_types():
    api = with_token(create_token("depot", [Ability.READ, Ability.REGISTER]))
    assert send(api.patch, "/api/v1/vehicles/", {"vehicles": []}).status_code == 200
    assert send(api.patch, "/api/v1/types/", {"types": []}).status_code == 403
