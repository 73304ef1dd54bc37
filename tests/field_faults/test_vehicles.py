"""How a vehicle's figures go wrong in a yard. The train is a 90 t locomotive and ten wagons of 80 t, braked 52 t."""

import io

import pytest
from pypdf import PdfReader

from bulletin.exchange import on_site
from bulletin.issued import verifying
from bulletin.issued.states import state_of
from bulletin.register.changes import (
    TypeRecord,
    VehicleRecord,
    clear_defect,
    record_defect,
    remove_vehicle,
    save_types,
    save_vehicles,
)
from bulletin.timetables.models import Result
from bulletin.trains import edits, records
from bulletin.trains.changes import change_train, replace_train
from bulletin.trains.incidents import declare
from bulletin.trains.journeys import judge
from bulletin.trains.models import Train
from tests.support import timetables
from tests.support.bulletins import issue_tested
from tests.support.files import taf_locomotive, taf_message, taf_section, taf_wagon
from tests.support.people import signed_in
from tests.support.railway import WAGON, european, wagon_number
from tests.support.trains import consist, make_train
from vehicles.models import Defect, Vehicle
from vehicles.numbers import display
from vehicles.reading.faults import InputError
from vehicles.reading.validation import validate

pytestmark = pytest.mark.usefixtures("railway")

WEAKER = {**WAGON, "brake": {"device": "manual", "steps": [{"G": 26, "P": 26}, {"from_t": 44, "G": 30, "P": 30}]}}
STRANGER = european(33807929409)
TODAY = {"tare_kg": 24_000, "gross_kg": 80_000, "length_m": 14.04, "axles": 4, "braked_t": 52, "regime": "G"}
FOREIGN = {"number": STRANGER, "declared": TODAY, "max_speed_kmh": 100}


def assessment(train):
    return judge(Train.objects.get(pk=train.pk)).legs[0].assessment


def codes(train):
    return {finding.code for finding in assessment(train).findings}


def mark(rank, markings, user=None):
    save_vehicles(user, [validate(VehicleRecord, {"number": wagon_number(rank), "type": "Eaos", "markings": markings})])


def amend(train, rank, user=None, **keys):
    train.refresh_from_db()
    change_train(user, train.pk, None, edits.amend(train.vehicles[rank]["id"], keys, rank))


def from_message(*wagons, **totals):
    return on_site.read_message(taf_message(taf_section(taf_locomotive(), *wagons, **totals))).compositions[0].vehicles


def message_wagons(**of_the_third):
    return [
        taf_wagon(rank, **{"BrakeType": "G", "BrakeWeight": 52, **(of_the_third if rank == 3 else {})})
        for rank in range(1, 11)
    ]


def printed(bulletin):
    pages = PdfReader(io.BytesIO(bytes(bulletin.printouts.get(language="en").pdf))).pages
    return " ".join(" ".join(page.extract_text().split()) for page in pages)


@pytest.mark.parametrize("source", ["spelled out", "message"])
def test_a_register_that_is_lowered_counts_against_the_trains_own_figures(source):
    vehicles = consist(10, w3={"markings": WAGON}) if source == "spelled out" else from_message(*message_wagons())
    bulletin = issue_tested(train := make_train(vehicles=vehicles))
    mark(3, WEAKER)
    assert (assessment(train).vehicles[3].braked_t, "figures-differ" in codes(train)) == (30, True)
    assert state_of(bulletin) == "outdated"
    assert "30 in the register, 52 in the train" in printed(issue_tested(train))
    assert list(verifying.faults()) == []


def test_a_messages_braked_weight_is_stale_once_the_wagon_is_weighed_lighter():
    train = make_train(vehicles=from_message(*message_wagons(number=STRANGER)))
    assert assessment(train).verdict == "compliant"
    amend(train, 3, weighed_load_kg=23_000)
    assert (assessment(train).verdict, "declared-stale" in codes(train)) == ("refused", True)


@pytest.mark.parametrize("spelling", ["31.87.5375.{}-{}", "31 RIV 87 F-SNCF 5375 {}-{}"])
def test_a_defective_wagon_is_the_same_with_dots_or_as_painted(spelling):
    record_defect(None, Vehicle.objects.get(key=wagon_number(3)), "brake")
    number = spelling.format(wagon_number(3)[8:11], wagon_number(3)[11])
    assert (
        assessment(make_train(vehicles=consist(10, w3={"number": number, "markings": WAGON}))).vehicles[3].braked_t == 0
    )


def test_a_second_half_brake_is_kept_and_one_repair_clears_only_one():
    train = make_train(vehicles=consist(10))
    one, _ = (record_defect(None, wagon_number(3), "half-brake") for _ in range(2))
    assert assessment(train).vehicles[3].brake_state == "isolated"
    clear_defect(None, one)
    assert assessment(train).vehicles[3].braked_t == 26


def test_a_brake_that_fails_on_the_line_follows_an_unregistered_number_to_every_door(agent):
    train = make_train(vehicles=consist(10, w3=FOREIGN))
    declare(agent, train.pk, None, records.IncidentRecord(vehicle=STRANGER, section=1))
    following = consist(10, w10=FOREIGN)
    assert "tail-unbraked" in codes(make_train(number="2", vehicles=following))
    timetables.store_plans(timetables.plan("3", vehicles=following))
    assert {each.verdict for each in Result.objects.filter(run=timetables.check())} == {"refused"}

    client = signed_in(agent)
    assert display(STRANGER) in client.get("/register/defects/").text
    assert client.post(f"/register/defects/{Defect.objects.get().pk}/clear/", follow=True).status_code == 200
    assert codes(make_train(number="4", vehicles=following)) == {"vehicle-shared"}


def test_a_repaired_wagon_that_is_removed_and_registered_again_still_needs_its_test():
    bulletin = issue_tested(make_train(vehicles=consist(10)))
    clear_defect(None, record_defect(None, wagon_number(3), "brake"))
    remove_vehicle(None, Vehicle.objects.get(key=wagon_number(3)))
    mark(3, WAGON)
    assert state_of(bulletin) == "outdated"


def test_a_later_heavier_load_counts_and_a_lighter_one_only_once_the_weighing_is_taken_back():
    train = make_train(vehicles=consist(10, w3={"load_kg": 0, "weighed_load_kg": 0}))

    def put(**keys):
        data = {**records.as_data(train), "vehicles": consist(10, w3=keys)}
        replace_train(None, train.pk, None, validate(records.TrainRecord, data))
        return assessment(train).vehicles[3].gross_kg

    assert put(load_kg=56_000, weighed_load_kg=0) == 80_000
    assert put(load_kg=56_000, weighed_load_kg=60_000) == 84_000
    assert put(load_kg=0) == 84_000
    assert put(load_kg=0, weighed_load_kg=None) == 24_000


def test_the_wagons_of_a_type_whose_rating_is_lowered_are_named(agent):
    train = make_train(vehicles=consist(2))
    timetables.store_plans(timetables.plan("3", vehicles=consist(2)))
    save_types(None, [validate(TypeRecord, {"code": "Eaos", "markings": WEAKER})])
    [finding] = assessment(train).findings
    assert (finding.code, finding.positions) == ("type-rated-lower", [2, 3])
    assert all("type-rated-lower" in each.findings for each in Result.objects.filter(run=timetables.check()))
    assert display(wagon_number(20)) in signed_in(agent).get("/register/types/Eaos/").text


def test_the_bulletin_says_who_raised_a_braked_weight_or_cleared_a_defect(agent):
    mark(1, WEAKER)
    train = make_train(vehicles=consist(10, w3={**FOREIGN, "declared": {**TODAY, "braked_t": 40}}))
    mark(1, WAGON, agent)
    clear_defect(agent, record_defect(None, wagon_number(2), "brake"))
    amend(train, 3, agent, declared=TODAY)
    bulletin = issue_tested(train)
    assert [(each.vehicle, each.by) for each in bulletin.kept.easings] == [
        (display(number), "agent") for number in (wagon_number(1), wagon_number(2), STRANGER)
    ]
    for words in ("G 26/30", "defect cleared (brake out of order), by agent", "raised from 40 to 52 t, by agent"):
        assert words in printed(bulletin)
    assert "raised from 40 to 52 t" in signed_in(agent).get(bulletin.get_absolute_url()).text


def test_a_van_with_a_load_limit_and_no_load_is_a_warning():
    van = {"number": "Van 1", "markings": {**WAGON, "kind": "van"}}
    assert codes(make_train(vehicles=[*consist(10), van])) == {"load-assumed"}
    assert codes(make_train(number="2", vehicles=[*consist(10), {**van, "load_kg": 0}])) == {"vehicle-shared"}


def test_non_under_exceptional_consignment_is_none():
    rows = [f"{wagon_number(rank)};56;{said}" for rank, said in enumerate(["non", "-", "ATE 7"], start=1)]
    vehicles = on_site.read_list("\n".join(["Wagon;Charge (t);Transport exceptionnel", *rows]), {}).vehicles()
    assert [entry.get("exceptional") for entry in vehicles] == [None, None, "ATE 7"]


@pytest.mark.parametrize("number", [None, STRANGER], ids=["registered", "unregistered"])
def test_what_a_message_says_of_a_brake_acts(number):
    faulty = make_train(vehicles=from_message(*message_wagons(number=number, RestrictionsDueToLoadOrDamage=31)))
    assert (assessment(faulty).vehicles[3].braked_t, "defect" in codes(faulty)) == (0, True)
    only_g = from_message(*message_wagons(number=number, BrakeType="P", built={"AirBrakeType": 1}))
    assert "regime-unavailable" in codes(make_train(number="2", vehicles=only_g))


def test_what_a_message_says_and_cannot_be_judged_stays_on_the_train_and_its_bulletin():
    wagons = message_wagons(InfoOnGoodsShapeTypeDanger=23, RestrictionsDueToLoadOrDamage=41, Sealed="no")
    message = taf_message(taf_section(taf_locomotive(), *wagons))
    gauged = message.replace(
        "</TrainRunningData>", "<ExceptionalGaugingInd>true</ExceptionalGaugingInd></TrainRunningData>"
    )
    train = make_train(vehicles=on_site.read_message(gauged).compositions[0].vehicles)
    assert codes(train) == {"not-judged"}
    text = printed(issue_tested(train))
    for words in ("label 2.3", "restriction 41", '"Sealed"', "exceptional gauge for the train"):
        assert words in text
    assert list(verifying.faults()) == []


def test_the_register_refuses_new_markings_that_cannot_be_and_keeps_those_that_it_has():
    steps = [{"G": 52}, {"from_t": 44, "G": 26}]
    swapped = {**WAGON, "brake": {"device": "manual", "steps": steps}}
    with pytest.raises(InputError, match="brakes less in G"):
        mark(3, swapped)
    Vehicle.objects.filter(key=wagon_number(3)).update(steps=steps)
    mark(3, swapped)
    assert "markings-implausible" in codes(make_train(vehicles=consist(10)))


def test_a_wagon_known_by_its_gross_mass_alone_gets_a_bulletin_and_takes_no_load_without_its_tare():
    gross_only = {**FOREIGN, "load_kg": None, "declared": {**TODAY, "tare_kg": None}}
    bulletin = issue_tested(train := make_train(vehicles=consist(10, w3=gross_only)))
    assert (state_of(bulletin), list(verifying.faults())) == ("valid", [])
    with pytest.raises(InputError, match="Give its tare"):
        amend(train, 3, weighed_load_kg=23_000)
