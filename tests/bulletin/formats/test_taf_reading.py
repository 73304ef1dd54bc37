import datetime
import re
from decimal import Decimal

import pytest

from bulletin.formats.taf import is_xml, read_message
from regles.engine import assess
from regles.engine.reading import read_data
from regles.rulebooks import ShippedSources
from tests.support.files import (
    DOCUMENT,
    REGISTER,
    STRANGER,
    refusal_of,
    taf_locomotive,
    taf_message,
    taf_section,
    taf_wagon,
)
from tests.support.railway import locomotive_number, wagon_number
from vehicles.markings import Markings, Registered
from vehicles.reading.faults import TooLargeError
from vehicles.reading.validation import validate

BUILT = {"tare_kg": 24_000, "length_m": 14.04, "axles": 4}


def read(content, register=REGISTER):
    return read_message(content, lambda keys: register)


def composed(*vehicles, register=REGISTER, **totals):
    return read(taf_message(taf_section(*vehicles, **totals)), register).compositions[0]


def remarks(composition):
    return "\n".join(map(str, composition.remarks))


@pytest.fixture
def real_message(reference_dir):
    return (reference_dir / "public/taf-tsi/train-40030.xml").read_bytes()


def test_a_real_message_in_the_sector_schema_is_read_whole(real_message):
    message = read(real_message, {})
    [composition] = message.compositions
    sums = {"count": 16, "tare_kg": 397_230, "load_kg": 736_000, "length_m": Decimal("423.96")}
    assert composition.wagon_sums.items() >= sums.items()
    assert (message.number, message.date) == ("40030", datetime.date(2019, 12, 10))
    assert composition.name == "Venlo grens → Kijfhoek Noord"
    assert composition.vehicles[1] == {
        "number": "338849610583",
        "load_kg": 43_000,
        "regime": "P",
        "declared": {"tare_kg": 27_120, "length_m": 29.59, "axles": 6, "hand_brake_t": 21},
        "max_speed_kmh": 100,
        "un_numbers": ["2794"],
        "danger_labels": ["8"],
    }
    declared = set(re.findall(r"<UN_Number>(\d+)", real_message.decode()))
    assert {number for each in composition.vehicles for number in each.get("un_numbers", ())} == declared
    assert len(composition.unknown) == 17
    assert "33 88 4961 559-0: No braked weight, in the message or in the register." in remarks(composition)


def test_with_its_vehicles_in_the_register_the_real_message_gives_the_totals_of_the_sample(real_message):
    register = {each["number"]: Registered(validate(Markings, each["markings"])) for each in DOCUMENT["vehicles"]}

    class Sources(ShippedSources):
        def register(self, keys):
            return register

    message = read(real_message, register)
    choices = {key: DOCUMENT[key] for key in ("rulebook", "category", "route")}
    document = message.document(message.compositions[0], date="2027-01-12", **choices)
    ours, expected = (assess(read_data(each, Sources())[1]) for each in (document, {**DOCUMENT, "date": "2027-01-12"}))
    assert (ours.verdict, ours.totals()) == (expected.verdict, expected.totals())
    assert remarks(message.compositions[0]) == "Mass (t): 1,227 declared, 1,221 by our count."


def test_each_journey_section_gives_its_own_document_and_zeros_are_kept():
    first = taf_section(taf_locomotive(), taf_wagon(2), taf_wagon(1), BrakeType=1)
    message = read(taf_message(first, taf_section(taf_locomotive(), taf_wagon(1), start="Bourg", end="Dent")))
    wagons = [{"number": wagon_number(rank), "load_kg": 56_000, "regime": "P", "declared": BUILT} for rank in (1, 2)]
    heading = {"number": "04712", "date": "2027-01-12", "speed_kmh": 100}
    assert [message.document(each) for each in message.compositions] == [
        {**heading, "braking": "P", "vehicles": [{"number": locomotive_number()}, *wagons]},
        {**heading, "vehicles": [{"number": locomotive_number()}, wagons[0]]},
    ]
    assert message.compositions[0].section.origin.code == "00318"


@pytest.mark.parametrize(
    ("code", "settings"),
    [
        *((code, {"regime": regime}) for code, regime in zip("0G1P3R6", [*"GGPPRR", "P+E"], strict=True)),
        *((code, {"brake_state": "isolated"}) for code in "2X"),
        (None, {}),
    ],
)
def test_brake_types_are_read_as_digits_or_letters(code, settings):
    assert composed(taf_wagon(1, BrakeType=code)).vehicles == [
        {"number": wagon_number(1), "load_kg": 56_000, "declared": BUILT, **settings}
    ]


def test_locomotives_stand_where_their_traction_mode_says():
    locomotives = [
        taf_locomotive(1, 31),
        taf_locomotive(2, 21, after=1),
        taf_locomotive(3, 11, 1),
        taf_locomotive(4, 41),
    ]
    composition = composed(*locomotives, taf_wagon(1), taf_wagon(2))
    order = [locomotive_number(3), wagon_number(1), locomotive_number(2), wagon_number(2), locomotive_number(1)]
    assert [each["number"] for each in composition.vehicles] == order
    assert "uncoupled banking locomotive is left out" in remarks(composition)


def test_an_unregistered_wagon_takes_the_figures_of_the_message():
    [entry] = composed(taf_wagon(1, STRANGER, BrakeWeight=52)).vehicles
    assert entry["declared"] == {**BUILT, "gross_kg": 80_000, "braked_t": 52, "regime": "P"}
    assert entry["max_speed_kmh"] == 100


@pytest.mark.parametrize(
    ("today", "totals", "words"),
    [
        ({}, {}, "No braked weight, in the message or in the register"),
        ({"BrakeWeight": 52, "BrakeType": None}, {}, "a braked weight with no regime"),
        ({"BrakeWeight": 52}, {"TrainMaxSpeed": None}, "No top speed"),
    ],
)
def test_what_neither_gives_is_reported_and_not_guessed(today, totals, words):
    composition = composed(taf_wagon(1, STRANGER, **today), **totals)
    assert len(composition.unknown) == 1
    assert words in remarks(composition)


def test_a_missing_load_is_not_zero():
    composition = composed(taf_wagon(1, TotalLoadWeight=None), TrainWeight=24)
    assert "load_kg" not in composition.vehicles[0]
    assert (composition.wagon_sums["load_kg"], composition.totals[0].ours) == (None, None)
    assert "gives no load" in remarks(composition)


def test_where_message_and_register_differ_the_figure_that_brakes_less_counts():
    worse = taf_wagon(1, built={"WagonWeightEmpty": 25_000, "HandBrakeType": 0}, BrakeWeight=40, WagonMaxSpeed=80)
    better = taf_wagon(
        2, built={"WagonWeightEmpty": 23_000, "LengthOverBuffers": 1300}, BrakeWeight=70, WagonMaxSpeed=120
    )
    composition = composed(worse, better)
    figures = [
        (each.figures["tare_kg"], each.figures["max_speed_kmh"], each.figures["hand_brake_t"], each.braked_t)
        for each in composition.members
    ]
    assert figures == [(25_000, 80, 0, 39), (24_000, 100, 20, 52)]
    assert "braked weight (t) in P: 52 in the register, 70 in the train" in remarks(composition)


@pytest.mark.parametrize(
    "wagon", [taf_wagon(1, BrakeWeight=0), taf_wagon(1, built={"AirBrakeType": 0})], ids=["0 t", "pipe"]
)
def test_a_wagon_declared_unbraked_brakes_nothing_whatever_the_register_says(wagon):
    assert composed(wagon).members[0].braked_t == 0


def test_only_the_declared_totals_that_differ_are_remarked():
    totals = {"TrainWeight": 170, "TrainLength": 33, "NumberOfVehicles": 3, "NumberOfAxles": 8}
    assert remarks(composed(taf_locomotive(), taf_wagon(1), **totals)).splitlines() == [
        "Vehicles: 3 declared, 2 by our count.",
        "Length (m): 33 declared, 34 by our count.",
    ]


def test_an_element_that_could_restrict_a_wagon_is_named():
    composition = composed(taf_wagon(1, BrakeTyp="X", RestrictionsDueToLoadOrDamage="07"))
    assert '"BrakeTyp"' in remarks(composition)
    assert "restriction 07" in remarks(composition)


def of(*vehicles, **options):
    return taf_message(taf_section(*vehicles), **options)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (of(taf_locomotive(), taf_wagon(1, BrakeType="8")), "line 2, element BrakeType: Expected one of 0, G, 1, P"),
        (of(taf_wagon(1, BrakeType="")), "element BrakeType"),
        (of(taf_wagon(1, BrakeWeight=10000)), "element BrakeWeight: Expected a whole number from 0 to 999 t"),
        (of(taf_wagon(1, TotalLoadWeight=56)), "element TotalLoadWeight: 56 looks like tonnes"),
        (of(taf_wagon(1, built={"LengthOverBuffers": 14040})), "element LengthOverBuffers"),
        (of(taf_wagon(1, built={"WagonWeightEmpty": None})), "The element WagonWeightEmpty is missing"),
        (of(taf_wagon(1, BrakeType="1</BrakeType><BrakeType>2")), "This element is repeated"),
        (of(taf_wagon(1), taf_wagon(1)), "Another wagon has the position 1"),
        (of(taf_wagon(1), taf_wagon(3)), "element WagonTrainPosition"),
        (of(taf_locomotive(mode=71)), "element TractionMode"),
        (of(taf_locomotive(mode=21), taf_wagon(1)), "TractionPositionInTrain is missing"),
        (of(taf_wagon(1, DangerousGoodsIndication="<UN_Number>12</UN_Number>")), "element UN_Number"),
        (of(taf_wagon(1), status=3), "This message cancels a composition"),
        (of(taf_wagon(1)).replace("2027-01-12", "2027-13-12"), "element ScheduledTimeAtHandover"),
        (of(*[taf_locomotive()] * 301), "Expected 1 to 300 vehicles, found 301"),
        (taf_message(), "Expected 1 to 99 journey sections"),
        ("<TrainReadyMessage/>", 'Expected TrainCompositionMessage, found "TrainReadyMessage"'),
        (of(taf_wagon(1))[:-5], "This is not well-formed XML"),
        (of(taf_wagon(1, BrakeType="&code;")), "This is not well-formed XML"),
    ],
    ids=lambda value: "" if value.startswith("<") else value[:50],
)
def test_a_wrong_message_is_refused_naming_the_element(content, words):
    assert words in refusal_of(read, content)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_no_entity_is_ever_resolved(tmp_path, encoding):
    (tmp_path / "code").write_text("1")
    declaration = f'<!DOCTYPE a [<!ENTITY code SYSTEM "{(tmp_path / "code").as_uri()}">]>'
    assert "may not have a DTD" in refusal_of(
        read, (declaration + of(taf_wagon(1, BrakeType="&code;"))).encode(encoding)
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "iso-8859-2"])
def test_a_message_is_read_in_its_encoding(encoding):
    text = f'<?xml version="1.0" encoding="{encoding}"?>\n' + taf_message(taf_section(taf_wagon(1), start="Łódź"))
    assert is_xml(text.encode(encoding))
    assert not is_xml("Wagon;Load".encode(encoding))
    assert read(text.encode(encoding)).compositions[0].name == "Łódź → Bourg"


def test_an_encoding_that_is_not_read_is_named_and_not_guessed():
    text = '<?xml version="1.0" encoding="KOI8-R"?>\n' + taf_message(taf_section(taf_wagon(1), start="Брест"))
    assert 'as "koi8-r"' in refusal_of(read, text.encode("koi8-r"))


def test_a_message_past_its_size_is_refused():
    assert "larger than 5 MB" in refusal_of(read, b" " * (5 * 2**20 + 1), error=TooLargeError)
