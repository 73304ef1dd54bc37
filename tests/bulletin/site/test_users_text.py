"""What users type stays text on every way out. Logs are in `test_requests`."""

import csv
import io
import re
from html import unescape

import openpyxl
import pytest
from lxml import etree

from bulletin.accounts.models import Token, User, Yard
from bulletin.issued.issuing import issue, withdraw
from bulletin.lines.changes import RouteRecord, save_route
from bulletin.register.changes import TypeRecord, VehicleRecord, record_defect, save_types, save_vehicles
from bulletin.trains.brake_tests import record_test
from bulletin.trains.records import BrakeTestRecord
from tests.support import timetables
from tests.support.bulletins import pdf_pages
from tests.support.people import signed_in
from tests.support.railway import WAGON, store_section
from tests.support.trains import consist, make_train
from tests.support.world import routes
from vehicles.models import Vehicle
from vehicles.reading.validation import validate

# A formula, the end of an attribute, a tag and the start of an entity, in the room that TAF TSI gives a train's number.
TEXT = "=\"'<ZZ>&"
CODES = {"sender": "9001", "recipient": "9002", "origin": "FR1", "destination": "FR2"}


@pytest.fixture
def marked(world, administrator):
    """The world, whose examples now have `TEXT` wherever a user may type."""
    User.objects.update(first_name=TEXT)
    Yard.objects.update(name=TEXT)
    Token.objects.update(name=TEXT)
    administrator.refresh_from_db()
    save_types(administrator, [validate(TypeRecord, {"code": "x1", "name": TEXT, "markings": WAGON})])
    save_types(administrator, [validate(TypeRecord, {"code": TEXT, "markings": WAGON})])
    save_vehicles(administrator, [VehicleRecord(number=TEXT, type=TEXT)])
    record_defect(administrator, Vehicle.objects.get(number="x1"), "hand-brake", TEXT)
    store_section(TEXT, f"Z{TEXT}", code="marked", reverse_code=TEXT)
    save_route(administrator, validate(RouteRecord, {"code": "marked", "name": TEXT, "steps": [{"section": "marked"}]}))
    train = make_train(administrator, number=TEXT, route="marked", vehicles=consist(w1={"exceptional": TEXT}))
    record_test(administrator, train.pk, None, BrakeTestRecord(kind="complet", applied_by=TEXT, watched_by=TEXT), 1)
    bulletin = issue(administrator, train.pk, 1, settings_confirmed=True)
    timetables.store_plans(timetables.plan(TEXT, vehicles=[*timetables.by_type(), {"number": TEXT, "load_kg": 0}]))
    world.examples |= {
        **dict.fromkeys(("train_id", "trains"), train.pk),
        **dict.fromkeys(("sections", "routes"), "marked"),
        "vehicle_id": train.vehicles[1]["id"],
        "bulletins": bulletin.pk,
        "b": bulletin.code,
        "runs": timetables.check().pk,
    }
    return world


def test_no_page_takes_it_for_markup(marked, administrator):
    withdraw(administrator, marked.examples["bulletins"], TEXT)
    browser, showing = signed_in(administrator), 0
    for route in (route for route in routes() if not route.is_rest):
        for query in ({}, {"q": TEXT, "number": TEXT}):
            response = browser.get(marked.address(route.pattern), query)
            if response["Content-Type"].startswith("text/html"):
                assert "<zz" not in response.text.lower(), route
                showing += not query and TEXT in unescape(response.text)
    assert showing > 40


def test_no_sheet_takes_it_for_a_formula(marked, api):
    kinds = [f"exports/{kind}/" for kind in ("vehicles", "types", "sections", "timetable")]
    for path in (*kinds, "trains/{train_id}/wagon-list/", "runs/{run_id}/export/"):
        address = marked.address(f"/api/v1/{path}")
        fields = [
            field for row in csv.reader(io.StringIO(api.get(address).content.decode("utf-8-sig"))) for field in row
        ]
        assert f"'{TEXT}" in fields, path
        assert [field for field in fields if field.startswith(("=", "+", "-", "@"))] == [], path
        book = openpyxl.load_workbook(io.BytesIO(api.get(address, {"format": "xlsx"}).content))
        cells = [cell for row in book.active.iter_rows() for cell in row]
        assert TEXT in [cell.value for cell in cells], path
        assert "f" not in {cell.data_type for cell in cells}, path


def test_it_stays_text_in_xml_and_pdf_and_stays_out_of_headers(marked, api):
    message = api.get(marked.address("/api/v1/bulletins/{bulletin_id}/taf/"), CODES)
    assert message.status_code == 200, message.text
    elements = list(etree.fromstring(message.content).iter())
    assert TEXT in [element.text for element in elements]
    assert "ZZ" not in [etree.QName(element).localname for element in elements]
    pdf = api.get(marked.address("/api/v1/bulletins/{bulletin_id}/pdf/"))
    assert pdf_pages(pdf.content)[0].count(TEXT) > 5
    for path in ("bulletins/{bulletin_id}/pdf/", "trains/{train_id}/draft/", "trains/{train_id}/wagon-list/"):
        disposition = api.get(marked.address(f"/api/v1/{path}"))["Content-Disposition"]
        assert re.fullmatch(r'(inline|attachment); filename="[\w.-]+"', disposition, re.ASCII)
