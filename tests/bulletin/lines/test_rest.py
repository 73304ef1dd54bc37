import pytest

from regles.models import LineProfile, LineSection
from tests.support.railway import store_lines

SHEET = "PK;Déclivité\n0;-12\n8000;3\n20000;\n"
PROFILE = "/api/v1/sections/A-B/profile/"


@pytest.fixture(autouse=True)
def _stored(db):
    store_lines()


def send(method, path, body, **headers):
    return method(f"/api/v1/{path}", body, content_type="application/json", headers=headers)


def test_a_section_is_read_changed_and_not_overwritten_from_a_stale_reading(api):
    read = api.get("/api/v1/sections/A-B/")
    tag = {"If-Match": read["ETag"]}
    assert send(api.put, "sections/A-B/", {**read.json(), "down_permille": 8.5}, **tag).json()["down_permille"] == 8.5
    assert send(api.put, "sections/A-B/", read.json(), **tag).status_code == 412
    assert api.get("/api/v1/sections/A-B/history/").json()["results"][0]["changes"] == {"down_permille": [5, 8.5]}
    assert [api.delete("/api/v1/sections/A-B/").status_code, api.get("/api/v1/sections/B-A/").status_code] == [409, 404]


def test_listed_sections_are_written_back_in_bulk_all_or_nothing(api):
    listed = api.get("/api/v1/sections/", {"forfaitaire": "true"}).json()["results"]
    assert send(api.patch, "sections/", {"sections": listed}).json() == {"created": [], "updated": {}, "unchanged": 2}
    broken = [{**listed[0], "speed_kmh": 50}, {**listed[1], "derived": True}]
    assert send(api.patch, "sections/", {"sections": broken}).json()["errors"][0]["path"] == "sections[1].derived"
    assert LineSection.objects.get(code="A-B").speed_kmh == 120


def test_a_route_is_built_from_its_points_and_spelled_out_with_the_limits_of_a_day(api):
    way = api.get("/api/v1/ways/", {"point": ["Dent", "Bourg"]}).json()
    assert send(api.post, "routes/", {"code": "down", "name": "Down", **way}).status_code == 201
    limit = {"section": "D-C", "speed_kmh": 30, "first_day": "2027-01-12", "last_day": "2027-01-12"}
    stored = send(api.post, "limits/", limit).json()
    first = api.get("/api/v1/routes/down/sections/", {"date": "2027-01-12"}).json()["route"][0]
    assert (first["code"], first["down_permille"], first["temporary_speed_kmh"]) == ("D-C", 12, 30)
    assert api.get("/api/v1/limits/", {"section": "C-D", "date": "2027-01-12"}).json()["results"] == [stored]
    assert api.delete(f"/api/v1/limits/{stored['id']}/").status_code == 204
    assert api.get(f"/api/v1/limits/{stored['id']}/").status_code == 404


def test_a_route_is_replaced_and_removed(api):
    changed = {**api.get("/api/v1/routes/flat/").json(), "steps": [{"section": "B-A", "reverses": False}]}
    assert send(api.put, "routes/flat/", changed).json() == changed
    assert api.delete("/api/v1/routes/steep/").status_code == 204
    assert api.get("/api/v1/routes/").json()["results"] == [changed]


def test_a_profile_is_tried_stored_and_removed(api):
    tried = api.put(f"{PROFILE}?dry_run=true", SHEET, "text/csv")
    assert (tried.json()["down_permille"], LineProfile.objects.count()) == (12, 0)
    stored = api.put(PROFILE, SHEET, "text/csv", headers={"If-Match": tried["ETag"]}).json()
    assert stored == tried.json() == api.get(PROFILE).json()
    assert (stored["fall"], stored["derived"]) == ({"start_m": 0, "end_m": 1000, "permille": -12}, False)
    assert api.put(PROFILE, {"stretches": stored["stretches"]}, "application/json").json() == stored
    assert [api.delete(PROFILE).status_code for _ in range(2)] == [204, 404]


def test_a_line_can_be_tried_and_needs_a_name_for_each_position(api):
    line = "/api/v1/lines/?code=L&speed_kmh=80&point=X&point=Y"
    assert api.post(f"{line}&dry_run=true", SHEET, "text/csv").json()["routes"] == ["L", "L-R"]
    assert api.post(f"{line}&point=Z", SHEET, "text/csv").json()["errors"][0]["path"] == "point"
    assert LineSection.objects.count() == 3
    made = api.post(f"{line}&at_m=7500&at_m=8500.5", SHEET, "text/csv")
    assert (made.status_code, made.json()["sections"][0]["down_permille"]) == (201, 4.5)
