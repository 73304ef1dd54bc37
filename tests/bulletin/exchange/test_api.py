import pytest

from bulletin.accounts.tokens import create_token
from bulletin.exchange.previews import ImportResult
from bulletin.formats.sheets import MEDIA_TYPES
from bulletin.formats.taf.report import TafReport
from bulletin.formats.wagon_lists import read_wagon_list
from tests.support.files import ENTRIES, SAMPLES, taf_locomotive, taf_message, taf_section, taf_wagon
from tests.support.people import with_token
from tests.support.railway import wagon_number
from tests.support.trains import consist
from vehicles.models import Vehicle

pytestmark = pytest.mark.usefixtures("railway")


def send(api, path, content, media_type="text/csv"):
    return api.post(f"/api/v1/imports/{path}", content, media_type)


def test_a_sheet_is_tried_then_imported(api):
    sheet = f"Wagon;Type;Longueur\nK 1;Eaos;\n{wagon_number(1)};BB;14,5"
    tried = send(api, "vehicles/?dry_run=true", sheet).json()
    assert ImportResult.model_validate(tried).created == ["K1"]
    assert tried["updated"] == {wagon_number(1): {"type": ["Eaos", "BB"], "length_m": [14.04, 14.5]}}
    assert Vehicle.objects.count() == 23
    assert send(api, "vehicles/", sheet).json() == {**tried, "dry_run": False}
    assert Vehicle.objects.count() == 24


def test_an_exported_workbook_imports_again(api):
    exported = api.get("/api/v1/exports/vehicles/?format=xlsx")
    assert exported["Content-Type"] == MEDIA_TYPES["xlsx"]
    assert send(api, "vehicles/", exported.content, MEDIA_TYPES["xlsx"]).json()["counts"]["unchanged"] == 23


def test_refusals_are_problem_details(api):
    assert (
        send(api, "vehicles/", "Wagon;Tare (kg)\nK 1;24").json()["errors"][0]["path"] == 'row 2, column B "Tare (kg)"'
    )
    assert send(api, "wagon-list/", "x" * (2**20 + 1)).status_code == 413
    assert "not within a form" in api.post("/api/v1/imports/vehicles/", {"file": "Wagon"}).json()["detail"]


@pytest.mark.parametrize("name", ["vehicles", "types", "sections"])
def test_a_token_that_only_reads_exports_and_does_not_import(name):
    api = with_token(create_token("reading", scopes=["read"]))
    exported = api.get(f"/api/v1/exports/{name}/")
    assert (exported.status_code, send(api, f"{name}/", exported.content).status_code) == (200, 403)


def test_wagon_lists_go_in_and_out(api, train):
    assert send(api, "wagon-list/", (SAMPLES / "40030.csv").read_bytes()).json() == {"vehicles": ENTRIES}
    assert send(api, "wagon-list/?load_unit=t", "K 1;12").json() == {"vehicles": [{"number": "K 1", "load_kg": 12_000}]}
    assert read_wagon_list(api.get(f"/api/v1/trains/{train.pk}/wagon-list/").content) == consist()


def test_a_message_gives_a_document_that_can_be_checked(api):
    message = taf_message(taf_section(taf_locomotive()), taf_section(taf_locomotive(), taf_wagon(1), TrainWeight=171))
    assert len(TafReport.model_validate(send(api, "taf/", message, "application/xml").json()).journey_sections) == 2
    query = "taf/?rulebook=rfn&category=ME100&section=A-B&section=B-C"
    assert send(api, query, message, "application/xml").json()["errors"][0]["path"] == "journey_section"
    [section] = send(api, f"{query}&journey_section=2", message, "application/xml").json()["journey_sections"]
    assert section["totals"] == [{"name": "mass_t", "declared": 171, "ours": 170, "differs": True}]
    assert api.post("/api/v1/checks/", section["train"], "application/json").json()["verdict"] == "compliant"
