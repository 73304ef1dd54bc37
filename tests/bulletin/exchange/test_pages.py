import datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from bulletin.exchange.kinds import kind_named
from bulletin.exchange.models import Upload
from bulletin.formats.sheets import read_grid
from bulletin.formats.wagon_lists import read_wagon_list
from bulletin.trains.journeys import judge
from bulletin.trains.models import Train
from tests.support.browser import PHONE, assert_accessible
from tests.support.files import STRANGER, as_xlsx, taf_locomotive, taf_message, taf_section, taf_wagon
from tests.support.people import signed_in
from tests.support.railway import wagon_number
from tests.support.trains import consist, make_train
from vehicles.models import Vehicle

pytestmark = pytest.mark.usefixtures("railway")

SHEET = f"Wagon\tType\tTare (kg)\n<b>K 1\tEaos\t\n{wagon_number(1)}\tEaos\t24500\n{wagon_number(2)}\tEaos\t24000"
HEADING = {"yard": "VIL", "number": "04712", "departure": "2027-01-12T23:50", "route": "flat", "category": "rfn/ME100"}


def send(client, kind, **data):
    return client.post(reverse("exchange:imports", query={"kind": kind}), data, follow=True)


def confirm(client, preview):
    upload = preview.context["upload"]
    address = reverse("exchange:confirm", args=[upload.kind, upload.pk])
    return client.post(address, {"fingerprint": preview.context["fingerprint"]}, follow=True)


def tare():
    return Vehicle.objects.get(key=wagon_number(1)).tare_kg


def test_an_import_is_previewed_then_confirmed_once(agent):
    client = signed_in(agent)
    preview = send(client, "vehicles", text=SHEET)
    assert (preview.context["counts"], tare()) == ({"created": 1, "updated": 1, "unchanged": 1}, 24_000)
    assert "&lt;B&gt;K1" in preview.text
    assert "new: 1, changed: 1, unchanged: 1" in confirm(client, preview).text
    assert (tare(), Upload.objects.count()) == (24_500, 0)
    assert "no longer kept" in confirm(client, preview).text


def test_a_preview_that_no_longer_holds_is_shown_again(agent):
    client = signed_in(agent)
    preview = send(client, "vehicles", text=SHEET)
    kind_named("vehicles").load(None, f"Wagon;Tare (kg)\n{wagon_number(2)};25000", False)
    again = confirm(client, preview)
    assert (again.status_code, again.context["counts"]["updated"], tare()) == (409, 2, 24_000)
    confirm(client, again)
    assert tare() == 24_500


def test_an_upload_is_its_sender_s_alone_and_lasts_a_day(agent, rules_manager):
    preview = send(signed_in(agent), "vehicles", text=SHEET)
    assert "no longer kept" in confirm(signed_in(rules_manager), preview).text
    Upload.objects.update(at=timezone.now() - datetime.timedelta(hours=25))
    assert "no longer kept" in confirm(signed_in(agent), preview).text
    assert tare() == 24_000


@pytest.mark.parametrize(
    ("data", "status", "words"),
    [
        (lambda: {"text": "Wagon;Tare (kg)\nK 1;5O"}, 422, "Wagon;Tare (kg)\nK 1;5O</textarea>"),
        (dict, 422, "Choose a file or paste a text"),
        (lambda: {"text": "\0"}, 422, "Null characters"),
        (lambda: {"file": SimpleUploadedFile("a.csv", b"")}, 422, "The sheet is empty"),
        (
            lambda: {"file": SimpleUploadedFile("a.csv", b"x" * (20 * 2**20 + 1))},
            413,
            "<li>The file is larger than 20 MB",
        ),
    ],
)
def test_a_refusal_says_why_and_keeps_what_was_pasted(agent, data, status, words):
    response = send(signed_in(agent), "vehicles", **data())
    assert (response.status_code, words in response.text) == (status, True)


def test_each_kind_needs_its_own_right_and_anyone_may_export(agent, reader):
    assert [send(signed_in(agent), kind, text="Code\nA-B").status_code for kind in ("types", "sections")] == [403, 403]
    assert send(signed_in(reader), "vehicles", text=SHEET).status_code == 403
    assert "importing needs this right" in signed_in(reader).get(reverse("exchange:imports")).text
    for view, lines in (("export", 4), ("template", 1)):
        response = signed_in(reader).get(reverse(f"exchange:{view}", args=["sections", "xlsx"]))
        assert len(list(read_grid(response.content))) == lines


@pytest.mark.parametrize(
    "path", ["?kind=%00", "exports/users.csv", "exports/types.pdf", f"trains/{'9' * 30}.csv", f"bulletins/{'9' * 30}/"]
)
def test_what_does_not_exist_is_not_found(reader, path):
    assert signed_in(reader).get(f"/files/{path}").status_code == 404


def test_a_train_s_list_has_weighed_loads(reader):
    train = make_train(vehicles=consist(2, w1={"weighed_load_kg": 60_000}))
    response = signed_in(reader).get(reverse("exchange:wagon-list", args=[train.pk, "csv"]))
    assert read_wagon_list(response.content) == consist(2, w1={"load_kg": 60_000})


def opened(client, *sections):
    response = send(client, "taf", file=SimpleUploadedFile("a.xml", taf_message(*sections).encode()))
    return response.redirect_chain[0][0], response


def test_an_agent_makes_a_train_of_the_journey_section_chosen(agent):
    client = signed_in(agent)
    second = taf_section(taf_locomotive(), taf_wagon(1), taf_wagon(2, BrakeType="X"), start="&lt;i>Bourg")
    address, response = opened(client, taf_section(taf_locomotive(), TrainWeight=95), second)
    assert "differs" in response.text
    assert 'value="2027-01-12T23:50"' in response.text
    assert "&lt;i&gt;Bourg" in response.text
    address = address.replace("/1/", "/2/")
    assert client.post(address, HEADING).url == Train.objects.get().get_absolute_url()
    assert [each.brake_state for each in judge(Train.objects.get()).vehicles] == ["on", "on", "isolated"]
    assert "already has a train 04712" in client.post(address, HEADING).text
    assert client.get(address.replace("/2/", "/3/")).status_code == 404


def test_a_reader_sees_a_message_but_makes_no_train(reader):
    client = signed_in(reader)
    address, response = opened(client, taf_section(taf_locomotive()))
    assert (response.status_code, client.post(address, HEADING).status_code) == (200, 403)


def test_wagons_with_no_load_are_empty_only_once_the_agent_says_so(agent):
    client = signed_in(agent)
    address, _ = opened(client, taf_section(taf_locomotive(), taf_wagon(1), taf_wagon(2, TotalLoadWeight=None)))
    assert client.post(address, HEADING).status_code == 422
    client.post(address, {**HEADING, "empty_wagons": "on"})
    assert [each.get("load_kg") for each in Train.objects.get().vehicles] == [None, 56_000, 0]


def test_unknown_vehicles_come_as_a_sheet_to_complete(agent):
    client = signed_in(agent)
    address, response = opened(client, taf_section(taf_locomotive(), taf_wagon(1, STRANGER)))
    assert "1 vehicle lacks its markings" in response.text
    header, row = (line.cells for line in read_grid(client.get(f"{address}vehicles.xlsx").content))
    figures = dict(zip(header, row, strict=False)) | {
        "Max speed (km/h)": 100,
        "Device": "fixed",
        "Braked weight P (t)": 24,
    }
    confirm(
        client,
        send(client, "vehicles", file=SimpleUploadedFile("a.xlsx", as_xlsx([list(figures), list(figures.values())]))),
    )
    assert "lacks its markings" not in client.get(address).text


def test_files_go_through_a_phone_s_browser(open_page, agent):
    page = open_page(agent, PHONE)
    page.goto("/files/")
    page.get_by_label("File", exact=True).set_input_files(
        {"name": "a.csv", "mimeType": "text/csv", "buffer": SHEET.encode()}
    )
    assert_accessible(page)
    page.get_by_role("button", name="Preview the changes").click()
    expect(page.get_by_role("cell", name="24,500")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Confirm the import").click()
    expect(page.get_by_text("Imported")).to_be_visible()
    page.goto("/files/?kind=taf")
    page.get_by_label("Or paste it here").fill(taf_message(taf_section(taf_locomotive(), taf_wagon(1, STRANGER))))
    page.get_by_role("button", name="Read the message").click()
    expect(page.get_by_text("No braked weight")).to_be_visible()
    assert_accessible(page)
