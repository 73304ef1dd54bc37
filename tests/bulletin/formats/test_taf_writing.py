import pytest
from django.urls import reverse
from lxml import etree

from bulletin.exchange.bulletin_messages import message_for
from bulletin.formats.taf import read_message
from bulletin.formats.taf.writing import Addressing
from bulletin.issued.issuing import issue, withdraw
from bulletin.issued.models import Bulletin
from bulletin.web.conflicts import ConflictError
from tests.support.bulletins import amend, issue_tested
from tests.support.people import signed_in
from tests.support.railway import WAGON, locomotive_number, wagon_number
from tests.support.trains import consist, make_train
from vehicles.reading.faults import InputError
from vehicles.register import look_up

CODES = {"sender": "9001", "recipient": "0084", "origin": "FR00318", "destination": "FR4410"}


@pytest.fixture(scope="module")
def schema(reference_dir):
    return etree.XMLSchema(etree.parse(reference_dir / "public/taf-tsi/taf_cat_complete.xsd"))


def written(bulletin, via=()):
    return etree.fromstring(message_for(Bulletin.objects.get(pk=bulletin.pk), Addressing(**CODES, via=list(via))))


def texts(message, name):
    return [element.text for element in message.iter(f"{{*}}{name}")]


def varied():
    pipe = {**WAGON, "length_m": 14.045, "hand_brake_t": 20.9, "brake": {"device": "pipe"}}
    wagons = consist(
        14,
        w2={"brake_state": "isolated"},
        w3={"un_numbers": ["1203", "0012"], "danger_labels": ["3", "1.4"], "exceptional": "ATE <7> & co"},
        w5={"markings": pipe, "load_kg": 0},
        w6={"brake_state": "half"},
    )
    return [
        {"number": locomotive_number(2)},
        wagons[0],
        {"number": locomotive_number(3), "working": False},
        *wagons[1:],
    ]


@pytest.mark.parametrize(
    "changes",
    [{}, {"vehicles": varied()}, {"vehicles": consist(0)}, {"rulebook": "sncf-1947", "category": "marchandises"}],
    ids=["usual", "varied", "a machine alone", "the other book"],
)
def test_a_bulletin_s_message_is_valid_against_the_schema(railway, schema, changes):
    bulletin = issue_tested(make_train(**changes))
    schema.assertValid(written(bulletin))
    withdraw(None, bulletin.pk, "Wrong track")
    schema.assertValid(written(bulletin))


def test_the_message_gives_the_figures_of_the_bulletin_and_the_codes_as_typed(railway):
    bulletin = issue_tested(make_train(vehicles=varied()))
    message, totals = written(bulletin), bulletin.kept.results["en"]["totals"]
    assert texts(message, "TrainWeight") == [str(totals["mass_t"])]
    assert texts(message, "BrakeWeight")[:8] == [str(totals["braked_t"]), "70", "52", "0", "52", "52", "0", "26"]
    assert texts(message, "BrakeType")[:4] == ["0", "0", "0", "2"]
    assert (texts(message, "LengthOverBuffers")[5], texts(message, "HandBrakeBrakedWeight")[5]) == ("1405", "20")
    assert texts(message, "OperationalTrainNumber") + texts(message, "LocationPrimaryCode") == [
        "04712",
        "00318",
        "4410",
    ]
    assert texts(message, "ExceptionalGaugingCode") + texts(message, "UN_Number") == ["ATE <7> & co", "1203", "0012"]


def test_the_message_reads_back_as_the_same_train(bulletin):
    [composition] = read_message(etree.tostring(written(bulletin)), look_up).compositions
    built = {"tare_kg": 24_000, "length_m": 14.04, "axles": 4, "hand_brake_t": 20}
    today = {"load_kg": 56_000, "regime": "G", "max_speed_kmh": 100}
    declared = {**built, "gross_kg": 80_000, "braked_t": 52, "regime": "G"}
    wagons = [{"number": wagon_number(rank), **today, "declared": declared} for rank in range(1, 6)]
    assert composition.vehicles == [{"number": locomotive_number()}, *wagons]
    assert (composition.name, composition.remarks) == ("Amont → Clairval", [])


def test_the_status_follows_the_bulletin_and_a_stale_one_has_no_message(train, bulletin):
    assert texts(written(bulletin), "MessageStatus") == ["1"]
    changed = amend(train, vehicles=consist(6))
    with pytest.raises(ConflictError, match="no longer describes"):
        written(bulletin)
    second = issue_tested(changed)
    assert texts(written(second), "MessageStatus") == ["2"]
    withdraw(None, second.pk, "Wrong track")
    assert texts(written(second), "MessageStatus") == ["3"]
    with pytest.raises(ConflictError, match="no longer describes"):
        written(bulletin)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"number": "123456789"}, "OperationalTrainNumber"),
        ({"vehicles": consist(w1={"number": "K 1", "markings": WAGON})}, "12-digit number"),
    ],
)
def test_what_the_schema_can_t_carry_is_refused(railway, changes, words):
    with pytest.raises(ConflictError, match=words):
        written(issue_tested(make_train(**changes)))


def test_rest_needs_every_code_and_gives_the_same_message_twice(api, bulletin):
    address = reverse("api:bulletin-taf", args=[bulletin.pk])
    refused = api.get(address, {"sender": "9001", "origin": "FR0"}).json()
    assert [fault["path"] for fault in refused["errors"]] == ["recipient", "origin", "destination"]
    first = api.get(address, CODES)
    assert (first["Content-Type"], first.content) == ("application/xml", api.get(address, CODES).content)


def test_the_page_asks_for_the_codes_and_offers_them_again(reader, bulletin):
    client, address = signed_in(reader), reverse("exchange:bulletin-message", args=[bulletin.pk])
    assert address in client.get(bulletin.get_absolute_url()).text
    assert not any(client.get(address).context["form"].initial.values())
    refused = client.post(address, {**CODES, "origin": "318"})
    assert (refused.status_code, list(refused.context["form"].errors)) == (422, ["origin"])
    assert b"<LocationPrimaryCode>00318<" in client.post(address, {**CODES, "origin": "fr 00318"}).content
    assert client.get(address).context["form"].initial == CODES


CREATION, MODIFICATION, DELETION = ["1"], ["2"], ["3"]


def status(bulletin, via=()):
    return texts(written(bulletin, via), "MessageStatus")


@pytest.fixture
def two_legs(railway):
    train = make_train(vehicles=consist(w5={"leaves_after": "A-B"}))
    return issue_tested(train), issue(None, train.pk, 2, settings_confirmed=True)


def test_a_bulletin_that_follows_a_deletion_is_a_creation_and_its_successor_a_modification(railway):
    train = make_train()
    first = issue_tested(train)
    withdraw(None, first.pk, "Wrong track")
    assert status(first) == DELETION
    assert status(issue_tested(train)) == CREATION
    assert status(issue_tested(amend(train, vehicles=consist(4)))) == MODIFICATION


def test_a_train_of_two_legs_gives_one_message_with_two_sections(two_legs, schema):
    message = written(two_legs[0], ["FR777"])
    schema.assertValid(message)
    assert texts(message, "MessageStatus") == CREATION
    assert texts(message, "NumberOfVehicles") == ["6", "5"]
    assert texts(message, "PrimaryLocationName") == ["Amont", "Bourg", "Bourg", "Clairval"]
    assert texts(message, "LocationPrimaryCode") == ["00318", "777", "777", "4410"]


def test_a_leg_that_is_issued_later_modifies_the_message_of_the_first(railway):
    train = make_train(vehicles=consist(w5={"leaves_after": "A-B"}))
    first = written(issue_tested(train))
    assert (texts(first, "MessageStatus"), texts(first, "NumberOfVehicles")) == (CREATION, ["6"])
    both = written(issue(None, train.pk, 2, settings_confirmed=True), ["FR777"])
    assert (texts(both, "MessageStatus"), texts(both, "NumberOfVehicles")) == (MODIFICATION, ["6", "5"])


def test_withdrawing_one_leg_keeps_the_other_and_withdrawing_both_deletes(two_legs, schema):
    first, second = two_legs
    withdraw(None, second.pk, "Wrong wagon")
    left = written(second)
    schema.assertValid(left)
    assert (texts(left, "MessageStatus"), texts(left, "NumberOfVehicles")) == (MODIFICATION, ["6"])
    again = issue(None, first.train_id, 2, settings_confirmed=True)
    assert status(again, ["FR777"]) == MODIFICATION
    withdraw(None, again.pk, "Cancelled")
    assert texts(written(again), "MessageIdentifier") != texts(left, "MessageIdentifier")
    withdraw(None, first.pk, "Cancelled")
    assert status(first) == DELETION
    assert status(issue(None, first.train_id, 2, settings_confirmed=True)) == CREATION


def test_the_code_of_a_place_between_two_legs_is_asked_for_by_name(two_legs, api):
    with pytest.raises(InputError, match="Bourg"):
        written(two_legs[1], ["FR777", "FR778"])
    address = reverse("api:bulletin-taf", args=[two_legs[1].pk])
    assert api.get(address, CODES).content.count(b"<TrainCompositionJourneySection>") == 1, "as release 1.0.0 called it"
    assert api.get(address, {**CODES, "via": "FR777"}).content.count(b"<TrainCompositionJourneySection>") == 2


def test_the_page_has_a_field_for_the_place_between_two_legs(two_legs, agent):
    client, address = signed_in(agent), reverse("exchange:bulletin-message", args=[two_legs[1].pk])
    assert list(client.post(address, {**CODES, "via_0": "777"}).context["form"].errors) == ["via_0"]
    assert client.post(address, {**CODES, "via_0": "FR777"}).content.count(b"<TrainCompositionJourneySection>") == 2
    field = client.get(address).context["form"]["via_0"]
    assert ("Bourg" in field.label, field.value()) == (True, "FR777")
