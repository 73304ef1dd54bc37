import datetime
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from pytest_django.asserts import assertContains, assertNotContains

from bulletin.accounts.models import Yard
from bulletin.journal.recording import history
from bulletin.register.changes import VehicleRecord, clear_defect, save_vehicles
from bulletin.trains import edits
from bulletin.trains.changes import change_train
from bulletin.trains.journeys import judge
from bulletin.trains.models import Train
from tests.support.people import signed_in
from tests.support.processes import SAMPLES
from tests.support.railway import WAGON, locomotive_number, store_vehicles, wagon_number
from tests.support.trains import consist, make_train
from vehicles.models import Defect, Vehicle
from vehicles.numbers import display, key


def listed(train):
    return [key(entry["number"]) for entry in train.vehicles]


def assessment(train):
    return judge(train).legs[0].assessment


@pytest.mark.parametrize("spell", [str, display, lambda number: number[-4:], lambda number: number[-7:-1]])
def test_every_spelling_of_a_number_adds_the_same_vehicle(desk, train, spell):
    assert desk.post(train, "add", number=spell(wagon_number(12)), load="12,5").status_code == 200
    assert train.entries()[-1] == {"number": display(wagon_number(12)), "load_kg": 12_500}


@pytest.mark.parametrize(
    ("load", "told"),
    [
        ("", "A wagon needs its load"),
        ("5O", "is not a number"),
        ("1,250", "could be 1.25 or 1250"),
        ("84000", "looks like kilograms"),
        ("0,05", "at least 0.2 t"),
        ("-3", "at least 0.2 t"),
    ],
)
def test_a_doubtful_load_adds_nothing(desk, train, load, told):
    assertContains(desk.post(train, "add", number=wagon_number(6), load=load), told, status_code=422)
    assert len(train.vehicles) == 6


def test_a_load_is_rounded_up_to_the_kilogram(desk, train):
    desk.post(train, "add", number=wagon_number(6), load="12.3451")
    assert train.vehicles[-1]["load_kg"] == 12_346


def test_a_swap_that_the_check_digit_misses_offers_the_near_match_first(desk, train):
    save_vehicles(None, [VehicleRecord(number="37 80 7929 409-6", type="Eaos")])
    page = desk.post(train, "add", number="37 80 7929 490-6", load="0").text
    assert page.index('data-choose="37 80 7929 409-6"') < page.index("Register this vehicle")
    assert len(train.vehicles) == 6


def test_last_digits_that_fit_several_vehicles_are_never_guessed(desk, train):
    save_vehicles(None, [VehicleRecord(number=number, type="Eaos") for number in ("K 104711", "K 204711")])
    assertContains(desk.post(train, "add", number="4711", load="0"), "data-choose", count=2, status_code=422)


def test_a_vehicle_is_not_added_twice(desk, train):
    assertContains(desk.post(train, "add", number=wagon_number(2), load="0"), "in position 3", status_code=422)


def test_a_locomotive_goes_to_the_head_only_if_none_is_there(desk, railway):
    train = make_train(vehicles=consist()[1:])
    desk.post(train, "add", number=locomotive_number(1))
    desk.post(train, "add", number=locomotive_number(2))
    assert listed(train)[::6] == [locomotive_number(1), locomotive_number(2)]
    assert "not-covered" in [finding.code for finding in assessment(train).findings]


def test_moving_removing_and_turning_are_each_undone_in_turn(desk, train):
    states = [train.vehicles]
    for word, position in [("down", 2), ("up", 6), ("remove", 3), ("isolate", 2), ("turn", None)]:
        desk.do(train, word, position)
        states.append(train.vehicles)
    assert listed(train) == [locomotive_number(), *map(wagon_number, [4, 5, 3, 2])]
    for state in reversed(states[:-1]):
        desk.do(train, "undo")
        assert train.vehicles == state
    assertContains(desk.do(train, "undo"), "nothing to undo", status_code=409)


def test_the_weighed_load_replaces_the_declared_and_the_train_is_judged_again(desk, railway):
    train = make_train(vehicles=consist(16))
    assert assessment(train).verdict == "compliant"
    assertContains(desk.set(train, 2, weighed_load_kg="66,5"), "Overloaded")
    assert (train.vehicles[1]["load_kg"], assessment(train).vehicles[1].gross_kg) == (56_000, 90_500)


def test_saving_a_form_untouched_changes_nothing(desk, railway):
    keys = {"load_kg": 12_345, "weighed_load_kg": 0, "lever": "empty", "un_numbers": ["0048"], "leaves_after": "A-B"}
    train = make_train(vehicles=consist(w2=keys))
    for position in (1, 3):
        assert desk.set(train, position).status_code == 200
    assert train.vehicles[2].items() >= keys.items()


def test_dangerous_goods_and_an_exceptional_consignment_are_recorded(desk, train):
    assertContains(desk.set(train, 2, un_numbers="12O3"), "four digits", status_code=422)
    assertContains(desk.set(train, 2, un_numbers="UN 1203, 1017", exceptional="<b>ATE 12"), "&lt;b&gt;ATE 12")
    assert assessment(train).train.vehicles[1].un_numbers == ["1203", "1017"]


def test_a_defect_follows_its_vehicle_into_the_next_train_until_cleared(desk, train):
    desk.set(train, 3, defect="brake")
    later = make_train(number="2")
    assert assessment(later).vehicles[2].braked_t == 0
    clear_defect(None, Defect.objects.get())
    assert assessment(later).vehicles[2].braked_t == 52


def test_another_number_drops_the_markings_of_the_first(desk, railway):
    train = make_train(vehicles=consist(w1={"number": "K 1", "markings": {**WAGON, "tare_kg": 9000}}))
    first_id = train.vehicles[1]["id"]
    desk.set(train, 2, number=wagon_number(9))
    assert (assessment(train).vehicles[1].gross_kg, train.vehicles[1]["id"] == first_id) == (80_000, False)


def test_a_fault_that_the_register_brings_stops_the_verdict_but_not_the_mending(desk, railway):
    train = make_train(vehicles=consist(w1={"hand_brake_manned": True}, w2={"hand_brake_manned": True}))
    Vehicle.objects.update(hand_brake_t=None)
    assertContains(desk.get(train), "May not leave")
    assertContains(desk.set(train, 2, hand_brake_manned=""), "vehicle 3, no. 31 87")
    assertNotContains(desk.set(train, 3, hand_brake_manned=""), "May not leave")


def test_a_pasted_list_with_a_fault_is_kept_in_the_form_and_adds_nothing(desk, train):
    text = f"{wagon_number(6)} 56\n{wagon_number(7)}"
    response = desk.post(train, "paste", text=text, load_unit="t")
    assertContains(response, f"vehicle 8, no. {display(wagon_number(7))}: A wagon needs its load", status_code=422)
    assertContains(response, text, status_code=422)
    assert len(train.vehicles) == 6


def test_the_sample_list_is_imported_exported_and_imported_again(desk, train):
    desk.post(train, "paste", file=(SAMPLES / "40030.csv").open("rb"), load_unit="t", replace="on")
    imported = train.entries()
    assert assessment(train).totals()["mass_t"] == 1221
    exported = SimpleUploadedFile("list.xlsx", desk.client.get(f"/files/trains/{train.pk}.xlsx").content)
    assert desk.post(train, "paste", file=exported, load_unit="t", replace="on").status_code == 200
    assert assessment(train).totals()["braked_t"] > 0
    assert [key(entry["number"]) for entry in imported] == listed(train)


def test_a_taf_message_is_imported_with_its_remarks(desk, train, reference_dir):
    with (reference_dir / "public/taf-tsi/train-40030.xml").open("rb") as file:
        response = desk.post(train, "paste", file=file, load_unit="t", replace="on")
    assert sum(entry.get("load_kg", 0) for entry in train.vehicles) == 736_000
    assert response.context["remarks"]


def test_the_second_of_two_agents_is_told_and_keeps_what_was_typed(desk, train):
    opened_at = train.revision
    desk.do(train, "isolate", 3)
    response = desk.set(train, 3, load_kg="10", revision=opened_at)
    assertContains(response, "isolated", status_code=409)
    assertContains(response, 'value="10"', status_code=409)
    assert train.vehicles[2]["load_kg"] == 56_000


def test_an_agent_reads_another_yards_train_but_cannot_change_it(desk, railway):
    Yard.objects.create(code="MAN", name="Mantes")
    train = make_train(yard="MAN")
    assertNotContains(desk.get(train), "entry-number")
    for page in ("add", "act", "paste", "heading", "brake-test", "issue", "delete", "line/incidents"):
        data = {"do": "turn", "number": wagon_number(9), "load": "0", "vehicle": wagon_number(1), "section": 1}
        assert desk.post(train, page, **data).status_code == 403, page
    assert Train.objects.get().revision == 1


def test_each_change_is_logged_with_its_author(desk, train):
    desk.do(train, "isolate", 2)
    entry = history("train", train.pk)[0]
    assert (entry.actor, str(entry)) == ("agent", f"Train 04712: brake of {display(wagon_number(1))} isolated")


def test_an_edit_takes_as_many_queries_for_sixty_vehicles_as_for_three(desk, railway):
    store_vehicles(wagons=60)
    counts = []
    for wagons in (2, 59):
        train = make_train(number=str(wagons), vehicles=consist(wagons))
        with CaptureQueriesContext(connection) as queries:
            assert desk.do(train, "isolate", 2).status_code == 200
        counts.append(len(queries))
        train.delete()
    assert counts[0] == counts[1]


def test_a_machine_alone_is_judged_and_drawn(desk, railway):
    Vehicle.objects.update(max_speed_kmh=80)
    train = make_train(vehicles=consist(0))
    assertContains(desk.get(train), "80 km/h")
    for page in ("advice/", "physics/", "settings/", "line/"):
        assert desk.get(train, page).status_code == 200


def test_the_setting_list_gives_each_handle_lever_and_cock(desk, railway):
    vehicles = consist(3, w1={"load_kg": 0}, w2={"brake_state": "isolated"})
    train = make_train(route="steep", rulebook="sncf-1947", category="marchandises", vehicles=vehicles)
    found = desk.get(train, "settings/").context["list"]
    assert [(each.regime, str(each.lever), str(each.cock), each.mountain) for each in found.settings[1:]] == [
        ("G", "empty", "in service", True),
        (None, "None", "isolated", False),
        ("G", "loaded", "in service", True),
    ]
    assert found.mountain_sections == ["Clairval – Dent"]


def test_a_form_sent_again_after_a_conflict_leaves_the_other_agents_change_alone(desk, train):
    page = f"vehicles/{train.vehicles[2]['id']}"
    opened = desk.get(train, f"{page}/").context
    desk.set(train, 3, brake_state="isolated", weighed_load_kg="60,1250")
    desk.do(train, "down", 3)
    typed = {**json.loads(opened["opened"]), "un_numbers": "1203"}
    told = desk.post(train, page, **typed, opened=opened["opened"], revision=opened["revision"])
    assert told.status_code == 409
    shown = {field.name: field.value() or "" for field in told.context["form"]}
    assert desk.post(train, page, **shown, opened=told.context["opened"]).status_code == 200
    assert train.vehicles[3].items() >= {"brake_state": "isolated", "weighed_load_kg": 60_125}.items()
    assert train.vehicles[3]["un_numbers"] == ["1203"]


def test_undo_says_whose_change_it_took_back(desk, train):
    change_train(None, train.pk, None, edits.set_brake(train.vehicles[1]["id"], isolated=True))
    assertContains(desk.do(train, "undo"), f"brake of {display(wagon_number(1))} isolated · bulletin")


def test_a_defect_given_with_a_corrected_number_goes_to_that_vehicle(desk, train):
    desk.set(train, 3, number=wagon_number(9), defect="brake")
    assert Defect.objects.get().vehicle.key == wagon_number(9)


def test_a_restricted_train_is_told_that_it_still_needs_its_test_and_bulletin(desk, train):
    page = desk.do(train, "isolate", 3)
    assertContains(page, "Compliant, with a restriction")
    assertContains(page, "it needs its brake test and its bulletin")


def test_an_open_page_learns_that_the_test_under_its_bulletin_has_lapsed(desk, bulletin, monkeypatch):
    stamp = desk.get(bulletin.train).context["composer"].stamp
    later = timezone.now() + datetime.timedelta(hours=25)
    monkeypatch.setattr(timezone, "now", lambda: later)
    answer = signed_in(desk.user).get(f"{bulletin.train.get_absolute_url()}poll/", {"stamp": stamp})
    assertContains(answer, "the last full test is too old")
