import json
from decimal import Decimal
from itertools import accumulate, pairwise
from math import ceil
from urllib.parse import urlencode

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from bulletin.lines.surveys import read_survey
from regles.models import LineProfile, LineSection, Route
from tests.support.forms import as_drawn
from tests.support.people import signed_in
from tests.support.railway import locomotive_number, store_section, store_vehicles, wagon_number
from vehicles.reading.faults import InputError

# Over any 1,000 m it falls 16 ‰ at most, from 012+000, and rises 7 ‰.
SHEET = "PK;Déclivité\n010+000;-2\n012+000;-25\n012+400;-10\n014+400;7\n016+000;\n"
IMPORT, PAGE, EDIT = (reverse(f"lines:{name}", args=["A-B"]) for name in ("import-profile", "section", "edit-section"))
NEW_LINE = reverse("lines:new-line")


@pytest.fixture
def client(rules_manager):
    store_section("Amont", "Bourg", length_m=None)
    return signed_in(rules_manager)


def imported(client, sheet=SHEET, **changed):
    preview = client.post(IMPORT, {"file": SimpleUploadedFile("profile.csv", sheet.encode())})
    return client.post(IMPORT, as_drawn(client, preview) | changed | {"save": ""})


def follow_the_profile(client):
    client.post(EDIT, as_drawn(client, EDIT) | {"derived": "on"})


def gradients():
    return LineSection.objects.values_list("down_permille", "up_permille", "derived").get(code="A-B")


def test_a_profile_is_drawn_with_its_governing_stretch_before_anything_is_stored(client):
    picture = client.post(IMPORT, {"pasted": SHEET, "save": ""}).context["picture"]
    assert (picture.fall, LineProfile.objects.count()) == (("33.33", "16.67", 16, "012+000", "013+000"), 0)


def test_published_gradients_come_first_and_a_steeper_profile_is_pointed_out(client):
    imported(client)
    assert gradients() == (5, 4, False)
    assert "steeper than the published figures" in client.get(PAGE).text


def test_derived_gradients_follow_each_new_profile_until_figures_are_published(client):
    imported(client)
    follow_the_profile(client)
    assert gradients() == (16, 7, True)
    imported(client, SHEET.replace(";7", ";9"))
    store_section("Amont", "Bourg", length_m=6000, down_permille=16, up_permille=9, speed_kmh=80)
    assert gradients() == (16, 9, True)
    store_section("Amont", "Bourg", length_m=6000, down_permille=18, up_permille=9)
    imported(client)
    assert gradients() == (18, 9, False)


def test_a_typed_gradient_is_never_dropped_for_the_derived_one(client):
    imported(client)
    follow_the_profile(client)
    response = client.post(EDIT, as_drawn(client, EDIT) | {"down_permille": "20"})
    assert list(response.context["form"].errors) == ["down_permille"]


def test_a_section_may_run_part_of_a_profile_against_its_kilometre_points(client):
    imported(client, start_m="016+000", end_m="12400")
    follow_the_profile(client)
    picture = client.get(PAGE).context["picture"]
    assert gradients() == (7, 10, True)
    assert (picture.first, picture.fall.left, picture.fall.start, picture.fall.end) == (
        "016+000",
        "0.00",
        "016+000",
        "015+000",
    )


def test_a_profile_and_its_section_must_stay_the_same_stretch(client):
    imported(client)
    assert "covers 4,000 m but the section is 6,000 m" in imported(client, end_m="014+000").text
    with pytest.raises(InputError, match="length_m"):
        store_section("Amont", "Bourg", length_m=7000)
    with pytest.raises(InputError, match="before swapping ends"):
        store_section("Bourg", "Amont", code="A-B", reverse_code="B-A", length_m=6000)


def test_a_profile_is_downloaded_as_imported_and_removed_only_if_nothing_rests_on_it(client):
    imported(client)
    download = client.get(reverse("lines:download-profile", args=["A-B"])).content
    assert read_survey(download).profile.stretches == read_survey(SHEET).profile.stretches
    follow_the_profile(client)
    remove = reverse("lines:remove-profile", args=["A-B"])
    assert "Give it published ones first" in client.post(remove, follow=True).text
    store_section("Amont", "Bourg", length_m=6000)
    client.post(remove)
    assert not LineProfile.objects.exists()


@pytest.mark.parametrize("sent", [{}, {"pasted": "PK;Pente\n<b>"}, {"carried": "altered"}])
def test_an_unreadable_upload_is_refused_and_pasted_rows_are_kept(client, sent):
    response = client.post(IMPORT, sent)
    assert (response.status_code, as_drawn(client, response)["pasted"]) == (422, [sent.get("pasted", "")])


def line_form(client, **changed):
    points = {"point0": "Nord", "point1": "Sud", "at2": "014+400", "point2": "Milieu"}
    drawn = as_drawn(client, client.post(NEW_LINE, {"pasted": SHEET}))
    return drawn | points | {"code": "L", "speed_kmh": "80", "save": ""} | changed


def test_a_line_is_cut_at_its_points_into_sections_with_a_route_each_way(client):
    client.post(NEW_LINE, line_form(client))
    made = LineSection.objects.filter(derived=True).values_list("code", "end", "down_permille", "up_permille")
    assert list(made) == [("L-1", "Milieu", 16, 0), ("L-2", "Sud", 0, 7)]
    assert [step.code for step in Route.objects.get(name="Sud → Nord").steps.all()] == ["L-2R", "L-1R"]


@pytest.mark.parametrize(
    ("changed", "field"),
    [
        ({"at2": "020+000"}, "at2"),
        ({"at2": "016+000"}, "at1"),
        ({"point1": ""}, "point1"),
        ({"speed_kmh": ""}, "speed_kmh"),
    ],
)
def test_a_line_with_a_fault_is_refused_at_its_field(client, changed, field):
    assert list(client.post(NEW_LINE, line_form(client, **changed)).context["form"].errors) == [field]


def test_a_line_whose_codes_are_taken_stores_nothing(client):
    store_section("Xa", "Ya", code="L-2")
    assert client.post(NEW_LINE, line_form(client)).status_code == 409
    assert (LineSection.objects.count(), LineProfile.objects.count()) == (2, 0)


def by_every_decimetre(track):
    """The pente and rampe between each two stops, worked out with none of the project's code."""
    stops = [int(stop * 10) for stop in track["stops"]["values"]]
    changes = [(int(at * 10), int(slope * 10)) for at, slope in track["gradients"]["values"]] + [(stops[-1], 0)]
    heights = [0, *accumulate(slope for (at, slope), (end, _) in pairwise(changes) for _ in range(end - at))]
    for start, end in pairwise(stops):
        climbs = [heights[at + 10_000] - heights[at] for at in range(start, end - 9_999)]
        yield tuple(Decimal(max(0, ceil(Decimal(climb) / 10_000))) / 10 for climb in (-min(climbs), max(climbs)))


@pytest.mark.parametrize(
    ("name", "points"),
    [
        ("Fribourg_Bern", ["Fribourg", "Bern"]),
        ("Stadelhofen_Altstetten", ["Stadelhofen", "HB", "Hardbrücke", "Altstetten"]),
    ],
)
def test_a_swiss_line_imports_and_a_train_is_judged_over_it_each_way(api, reference_dir, name, points):
    content = (reference_dir / "public" / "gradients" / f"CH_{name}.json").read_bytes()
    query = urlencode({"code": "CH", "point": points}, doseq=True)
    sections = api.post(f"/api/v1/lines/?{query}", content, "application/json").json()["sections"]
    expected = list(by_every_decimetre(json.loads(content, parse_float=Decimal)))
    assert list(LineSection.objects.values_list("down_permille", "up_permille")) == expected

    store_vehicles(wagons=12, locomotives=1)
    wagons = [{"number": wagon_number(rank), "load_kg": 56_000} for rank in range(1, 13)]
    train = {
        "number": "1",
        "rulebook": "sncf-1947",
        "category": "marchandises",
        "vehicles": [{"number": locomotive_number()}, *wagons],
    }
    there, back = (
        api.post("/api/v1/checks/", {**train, "route": route}, "application/json").json()
        for route in ([each["code"] for each in sections], [each["reverse_code"] for each in sections[::-1]])
    )
    assert (there["verdict"], back["verdict"]) == ("compliant", "compliant")
    for (down, up), out, home in zip(expected, there["sections"], back["sections"][::-1], strict=True):
        assert (out["required_t"] > home["required_t"]) == (down > up)
        assert out["derive_required_t"] == home["derive_required_t"] > 0
