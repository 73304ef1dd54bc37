"""Line classes and dangerous goods: stored, exported, switched on, and judged in the yard, by REST and at night."""

import json

import pytest
from lxml import etree

from bulletin.books import changes
from bulletin.books.publishing import Review
from bulletin.exchange.bulletin_messages import message_for
from bulletin.exchange.kinds import sections, vehicles
from bulletin.formats.taf import read_message
from bulletin.formats.taf.writing import Addressing
from bulletin.formats.wagon_lists import read_wagon_list, write_wagon_list
from bulletin.register.changes import VehicleRecord, save_vehicles
from regles.models import LineSection
from regles.rulebooks import shipped_books
from tests.bulletin.books.builders import address, fill, stored, text_of
from tests.bulletin.formats.test_taf_writing import CODES
from tests.support import timetables
from tests.support.bulletins import issue_tested, state
from tests.support.files import DOCUMENT, SAMPLES, taf_locomotive, taf_message, taf_section, taf_wagon
from tests.support.people import signed_in
from tests.support.railway import WAGON, store_section, wagon_number
from tests.support.rest import send
from tests.support.trains import consist, make_train
from vehicles.load_tables import read_painted
from vehicles.models import Vehicle
from vehicles.reading.validation import validate
from vehicles.register import look_up

CHLORINE = {"un_numbers": ["1017"], "danger_labels": ["2.3+5.1+8"]}
EXPLOSIVES = {"un_numbers": ["0081"], "danger_labels": ["1"]}
TABLE = "C D / 56 66 / S 50 60"
PARTS = ("line_classes", "dangerous_goods", "etcs", "kvb")


def paint_table(rank):
    markings = {**WAGON, "load_table": read_painted(TABLE)}
    save_vehicles(None, [validate(VehicleRecord, {"number": wagon_number(rank), "markings": markings})])


def test_the_yard_and_the_night_find_both_faults_and_a_remedy_mends_them(railway, api, agent):
    store_section("Bourg", "Clairval", line_class="C4")
    paint_table(1)
    listed = consist(6, w2=CHLORINE, w3=EXPLOSIVES, w6={"load_kg": 56_200})
    expected = {"protective-distance", "line-class", "vehicle-speed"}
    timetables.store_plans(timetables.plan("1", vehicles=listed))
    assert expected <= {code for code, *_ in json.loads(timetables.check().results.get().findings)}

    train = make_train(vehicles=listed)
    assert "Dangerous goods too close together" in text_of(signed_in(agent).get(train.get_absolute_url()))
    leg = f"/api/v1/trains/{train.pk}/legs/1/"
    assert {found["code"] for found in api.get(leg).json()["result"]["findings"]} == expected
    offered = api.get(f"{leg}remedies/").json()
    api.post(f"{leg}remedies/", {"rank": 1, "fingerprint": offered["fingerprint"]}, "application/json")
    result = api.get(f"{leg}?train_data=true").json()["result"]
    assert (result["verdict"], result["totals"]["line_class"], result["train_data"]["etcs"]["speed_kmh"]) == (
        "restricted",
        "C2",
        80,
    )


@pytest.mark.parametrize("change", [lambda: store_section("Amont", "Bourg", line_class="D4"), lambda: paint_table(2)])
def test_a_class_or_a_table_that_comes_later_outdates_the_bulletin(bulletin, change):
    change()
    assert state(bulletin) == "outdated"


def test_train_data_is_given_on_request_and_on_every_bulletin(bulletin, api):
    def checked(query):
        return send(api, "POST", f"checks/{query}", DOCUMENT).json()

    assert ("train_data" in checked(""), checked("?train_data=true")["train_data"]["kvb"]["deceleration"]) == (
        False,
        0.82,
    )
    assert send(api, "GET", f"bulletins/{bulletin.pk}/").json()["result"]["train_data"]["etcs"]["percent"] == 67


def test_the_command_gives_train_data(site):
    command = ("check", SAMPLES / "40030.json", "--train-data")
    assert json.loads(site.run(*command, "--format", "json").stdout)["train_data"]["etcs"]["percent"] == 97
    assert "Deceleration (m/s²) 0.82\n  The KVB coefficients rest on one" in site.run(*command, "--lang", "en").stdout


def test_a_table_and_a_class_are_typed_exported_and_imported(railway, rules_manager, api):
    manager = signed_in(rules_manager)
    fill(manager, f"/register/vehicles/{wagon_number(1)}/edit/", {"load_table": TABLE.replace(" / ", "\r\n")})
    fill(manager, "/lines/sections/A-B/edit/", {"line_class": "C4"})
    assert "Load table (t) CD —5666S5060" in text_of(manager.get(f"/register/vehicles/{wagon_number(1)}/"))
    # A program that knows nothing of classes leaves the section's.
    store_section("Amont", "Bourg")
    exported = {
        kind: api.get(f"/api/v1/exports/{name}/").content
        for kind, name in ((vehicles, "vehicles"), (sections, "sections"))
    }
    Vehicle.objects.update(load_table="")
    LineSection.objects.update(line_class="")
    for kind, content in exported.items():
        kind.KIND.load(None, content, False)
    assert (Vehicle.objects.get(key=wagon_number(1)).load_table, LineSection.objects.get(code="A-B").line_class) == (
        TABLE,
        "C4",
    )


def test_a_wagon_list_carries_labels_and_tables_both_ways():
    marked = {
        "number": "W 2",
        "load_kg": 0,
        "markings": {**WAGON, "load_table": read_painted(TABLE)},
        "danger_labels": ["?"],
    }
    entries = [{"number": "W 1", "load_kg": 20_000, **CHLORINE}, marked]
    assert read_wagon_list(write_wagon_list(entries, "csv", "fr")) == entries


def test_a_lists_line_class_is_kept_as_a_note_where_it_has_no_markings():
    (entry,) = read_wagon_list(f"Wagon;Load (t);Line class\n{wagon_number(1)};20;D\n")
    assert entry["note"] == "Line class: D2"


def test_a_message_carries_labels_and_the_tables_speed_out_and_back(railway, reference_dir):
    paint_table(5)
    several = {"un_numbers": ["1203", "2794"], "danger_labels": ["3+6.1", "8", "9", "2.2", "7A"]}
    unknown = {"un_numbers": ["1789"], "danger_labels": ["8", "?"]}
    listed = consist(w1=CHLORINE, w2=several, w3=unknown, w4={"danger_labels": ["1.4S (+13)"]}, w5={"load_kg": 62_000})
    written = message_for(issue_tested(make_train(vehicles=listed)), Addressing(**CODES))
    etree.XMLSchema(etree.parse(reference_dir / "public/taf-tsi/taf_cat_complete.xsd")).assertValid(
        etree.fromstring(written)
    )
    message = read_message(written, look_up)
    _, *wagons = message.document(message.compositions[0])["vehicles"]
    labels = [["2.3+5.1+8"], ["3", "6.1", "8", "9", "2.2", "7A"], ["8", "?"], ["1.4"], None]
    assert ([each.get("danger_labels") for each in wagons], wagons[4]["max_speed_kmh"]) == (labels, 80)


def test_one_containers_label_does_not_pass_for_that_of_another():
    goods = "<UN_Number>2794</UN_Number><DangerLabel>8</DangerLabel></DangerousGoodsIndication>"
    goods += "<DangerousGoodsIndication><UN_Number>1203</UN_Number>"
    message = read_message(
        taf_message(taf_section(taf_locomotive(), taf_wagon(1, DangerousGoodsIndication=goods))), lambda keys: {}
    )
    assert message.document(message.compositions[0])["vehicles"][1]["danger_labels"] == ["8", "?"]


def test_a_label_that_nobody_could_type_blocks_no_other_change(railway, desk):
    train = make_train(vehicles=consist(w1={"danger_labels": ["XYZ"]}))
    desk.set(train, 2, brake_state="isolated")
    assert (train.vehicles[1]["brake_state"], train.vehicles[1]["danger_labels"]) == ("isolated", ["XYZ"])


@pytest.mark.parametrize("book_id", ["rfn", "cz-173-1995"])
def test_an_operator_switches_each_part_off_and_on_again_on_the_books_pages(rules_manager, book_id):
    manager, draft, shipped = signed_in(rules_manager), changes.copy_book(None, book_id), shipped_books()[book_id]
    for part in PARTS:
        fill(manager, address(draft, f"edit/{part}/"), {})
    assert [getattr(stored(draft), part) for part in PARTS] == [getattr(shipped, part) for part in PARTS]

    keys = ("explosives", "kept_from", "distance", "wagons", "axles")
    fill(manager, address(draft, "edit/dangerous_goods/"), {f"dangerous_goods.{key}": "" for key in keys})
    assert stored(draft).dangerous_goods is None
    assert "may ask less of a train" in " ".join(map(str, Review(draft).remarks))
    fill(manager, address(draft), {}, "differences")
    assert stored(draft).dangerous_goods == shipped.dangerous_goods


def test_a_series_is_typed_in_one_box_and_then_rests_on_the_operators_source(rules_manager):
    manager, draft = signed_in(rules_manager, "fr"), changes.copy_book(None, "rfn")
    fill(
        manager,
        address(draft, "edit/kvb/"),
        {"kvb.tables[0].percents": "47 60", "kvb.tables[0].decelerations": "0,4; 0,5"},
    )
    figure = stored(draft).kvb.tables[0].decelerations
    assert ([str(each) for each in figure.value], figure.basis) == (["0.4", "0.5"], "O")
    assert "0,4 · 0,5 m/s²" in text_of(manager.get(address(draft)))
