import html
import io
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import translation
from playwright.sync_api import expect
from pypdf import PdfReader

from bulletin.bench.forms import CalculationForm
from bulletin.bench.models import SavedRating
from regles.physics.catalogue import CALCULATIONS
from tests.support.browser import PHONE, assert_accessible
from tests.support.people import signed_in
from tests.support.railway import store_vehicles
from vehicles.models import Vehicle, VehicleType

K_FACTOR = "/bench/block-braked-mass/"


def typed(name, **changes):
    """What a browser sends for the form as it opens."""
    shown = {field.name: field.value() for field in CalculationForm(CALCULATIONS[name])}
    return {key: str(value) for key, value in shown.items() if value is not None and value is not False} | changes


def words(response):
    return html.unescape(response.content.decode()).replace("\N{NO-BREAK SPACE}", " ")


def pdf_text(content):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split())


def hidden(response, name):
    return html.unescape(re.search(rf'name="{name}" value="([^"]*)"', response.content.decode())[1])


def test_every_calculation_is_listed_and_opens_on_its_worked_example(reader):
    client = signed_in(reader)
    index = words(client.get("/bench/"))
    for name, calculation in CALCULATIONS.items():
        assert f'href="/bench/{name}/"' in index
        assert calculation.source in words(client.get(f"/bench/{name}/"))
    assert client.get("/bench/no-such/").status_code == 404


@pytest.mark.parametrize("language", ["fr", "en"])
def test_each_form_sent_back_unchanged_gives_its_example(language):
    with translation.override(language):
        for name, calculation in CALCULATIONS.items():
            assert CalculationForm(calculation, typed(name)).given() == CalculationForm(calculation).given(), name


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("block-braked-mass", {"efficiency": "0,95"}, "from 0.1 to 0.91"),
        ("block-braked-mass", {"blocks": "4"}, "outside the range, 5 to 55 kN"),
        ("block-braked-mass", {"blocks": ""}, "required"),
        ("passenger-trial", {"distance_m": "1,000"}, "could be 1 or 1000"),
        ("test-series", {"runs": "100 480 0\n\n100\t4800\t0"}, "line 2, Stopping distance: Expected a number from 100"),
        ("test-series", {"runs": "100 ; 480"}, "line 1: Expected 3 figures, found 2"),
        ("test-series", {"runs": "100 ; ; 0"}, "line 1: This field is required"),
        ("test-series", {"runs": "100 48\0 0"}, "Null characters"),
        ("characteristic-gradients", {"profile": "0 5\n0 6"}, "line 2, Starting at"),
        ("brake-tables", {"speeds_kmh": "30 fast"}, "is not a number"),
        ("coupler-forces", {"traces": "t;a\n0;x"}, "row 2, column B"),
    ],
)
def test_a_refused_form_says_why_and_keeps_what_was_typed(reader, name, changes, cause):
    response = signed_in(reader).post(f"/bench/{name}/", typed(name, **changes))
    assert response.status_code == 422
    assert cause in words(response)
    assert all(value in words(response) for value in changes.values())


def test_an_uploaded_sheet_is_plotted_and_comes_back_as_text(reader):
    sheet = SimpleUploadedFile("traces.csv", b"t;<b>head</b> (kg)\n0;500\n1;-9000\n")
    response = signed_in(reader).post("/bench/coupler-forces/", typed("coupler-forces", sheet=sheet))
    assert b"<b>" not in response.content
    assert "Over 8 t at: <b>head</b>." in words(response)
    assert "0;0.5\n1;-9\n" in words(response)


def test_anyone_can_print_a_report_of_what_they_typed(reader):
    response = signed_in(reader).post("/bench/p10-correction/", typed("p10-correction", tested_t="50", report=""))
    printed = pdf_text(response.content)
    assert "found by test 50 t" in printed
    assert "treated as a ceiling" in printed


def choose(client, **choice):
    given = hidden(client.post(K_FACTOR, typed("block-braked-mass", inscribe="")), "given")
    return lambda **more: client.post(
        f"{K_FACTOR}inscription/", {"given": given, "type": "Eaos", "step": 2, **choice, **more}
    )


def test_an_approved_rating_becomes_the_types_inscription_with_its_report(rules_manager):
    store_vehicles(wagons=1, locomotives=0)
    client = signed_in(rules_manager)
    send = choose(client)
    preview = send()
    assert not SavedRating.objects.exists()
    assert "One registered vehicle of this type is marked higher" in words(preview)
    assert "the worked example, not measurements" in words(preview)
    page = words(client.get(send(approve=hidden(preview, "approve")).url))
    assert VehicleType.objects.get(code="Eaos").steps[1] == {"from_t": 44, "G": 51, "P": 51}
    assert Vehicle.objects.get().steps[1]["P"] == 52
    assert "Regime P, step 2: 51 t" in page
    assert "Approved a rating of the type Eaos" in page
    printed = pdf_text(client.get(re.search(r"/bench/ratings/\d+/report/", page)[0]).content)
    assert "Approved by rules-manager" in printed
    assert "51.88 t" in printed

    VehicleType.objects.filter(code="Eaos").update(device="fixed", steps=[{"G": 51, "P": 51}])
    assert "changed since" in words(client.get("/bench/ratings/"))
    Vehicle.objects.all().delete()
    VehicleType.objects.all().delete()
    assert "Eaos" in words(client.get("/bench/ratings/"))


def test_only_the_figures_that_were_shown_can_be_approved(rules_manager):
    store_vehicles(wagons=0, locomotives=0)
    send = choose(signed_in(rules_manager))
    seen = hidden(send(), "approve")
    VehicleType.objects.filter(code="Eaos").update(steps=[{"G": 26, "P": 26}, {"from_t": 44, "G": 40, "P": 40}])
    response = send(approve=seen)
    assert (response.status_code, SavedRating.objects.exists()) == (422, False)
    assert "counts for more" in words(response)
    assert [send(**bad).status_code for bad in ({"type": "BB"}, {"type": "\0"}, {"step": ""}, {"step": "x"})] == [
        422
    ] * 4
    assert send(given="{").url == K_FACTOR


def test_a_loaded_rating_cannot_go_on_the_empty_step_but_may_cap_a_proportional_brake(rules_manager):
    store_vehicles(wagons=0, locomotives=0)
    send = choose(signed_in(rules_manager), step=1)
    assert "51 t is over 1.5 times the 24 t" in words(send())
    VehicleType.objects.filter(code="Eaos").update(device="proportional", steps=[{"G": 58, "P": 58}])
    assert send().status_code == 200


def test_only_a_rules_manager_inscribes_and_only_an_accepted_rating(agent, rules_manager):
    client = signed_in(agent)
    assert 'name="inscribe"' not in words(client.get(K_FACTOR))
    assert client.post(K_FACTOR, typed("block-braked-mass", inscribe="")).status_code == 403
    assert client.post(f"{K_FACTOR}inscription/").status_code == 403
    few = typed("wagon-trial", runs="100 100 480 0\n120 120 700 0", inscribe="")
    assert "can't become an inscription" in words(signed_in(rules_manager).post("/bench/wagon-trial/", few))


def test_the_result_follows_the_typing_through_to_an_inscription(open_page, rules_manager):
    store_vehicles(wagons=0, locomotives=0)
    page = open_page(rules_manager, PHONE)
    page.goto(K_FACTOR)
    assert_accessible(page)
    page.get_by_label("Number of blocks").fill("4")
    expect(page.get_by_role("alert").filter(has_text="5 to 55 kN")).to_be_visible()
    page.get_by_label("Number of blocks").fill("32")
    expect(page.locator("#answer dd").first).to_contain_text("65.41")
    page.get_by_role("button", name="Save as a type's inscription").click()
    page.get_by_label("Type").select_option("Eaos")
    page.get_by_label("Step that was rated").select_option("2")
    page.get_by_role("button", name="Approve and save").click()
    expect(page.get_by_text("Regime G, step 2: 65 t")).to_be_visible()
    assert_accessible(page)
