import codecs
import json
from functools import reduce
from operator import getitem
from random import Random

import pytest

from regles.engine import assess, read_train
from regles.engine.document import MOST_BYTES
from regles.engine.reading import read_data
from regles.rulebooks import ShippedSources
from tests.support.notation import document
from vehicles.reading import exact_json
from vehicles.reading.faults import InputError, TooLargeError

SOURCES = ShippedSources()
TRAIN = "loco 100t G=100 P+E=120, wagon 20t +30t manual G=20/40@40.5 screw=10 14.04m, wagon 20t G=tare"
TEXT = exact_json.dumps(document(TRAIN, route="forfaitaire down=4.5", date="2027-01-12")).decode()
MARKINGS = ("vehicles", 1, "markings")


def changed(path, value):
    data = json.loads(TEXT)
    reduce(getitem, path[:-1], data)[path[-1]] = value
    return json.dumps(data)


def faults(source):
    with pytest.raises(InputError) as refused:
        read_train(source, SOURCES)
    return {str(fault.path): fault.message.render("en") for fault in refused.value.faults}


def dotted(path):
    return reduce(exact_json.child_path, path, "")


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        (("vehicles", 1, "brakestate"), "isolated", 'Did you mean "brake_state"?'),
        (("route", 0, "down"), 5, 'Did you mean "down_permille"?'),
        ((*MARKINGS, "brake", "steps", 0, "PE"), 5, 'Did you mean "P+E"?'),
        (("zzz",), 1, "The known keys are number, date"),
        (("number",), 47315, "Expected a text in quotes, found 47315."),
        (("number",), "a\0b", "a text on one line"),
        (("number",), "4" * 41, "at most 40 characters"),
        (("date",), "2027-02-30", "Expected a date"),
        (("date",), 1800000000, "Expected a date"),
        (("date",), "20270112", "Expected a date"),
        (("rulebook",), "rnf", "The books are cz-173-1995, rfn, sncf-1947."),
        (("category",), "marchandises", "has no category"),
        (("route", 0), "A-B", 'No stored section has the code "A-B".'),
        (("route", 0), 7, "Expected an object"),
        (("route", 0, "forfaitaire"), "yes", "true or false"),
        (("route", 0, "down_permille"), "4.5", "a number from 0 to 60 ‰"),
        (("route", 0, "down_permille"), True, "a number from 0 to 60 ‰"),
        (("route", 0, "down_permille"), None, "found null"),
        (("route",), [], "At least 1"),
        (("vehicles",), [], "At least 1"),
        (("vehicles", 1, "load_kg"), 24, "24 looks like tonnes"),
        (("vehicles", 1, "load_kg"), 24000.0, "a whole number"),
        (("vehicles", 1, "load_kg"), False, "a whole number"),
        (("vehicles", 1, "load_kg"), None, "A wagon needs its load"),
        (("vehicles", 1, "regime"), "M", 'one of "G", "P", "R", "P+E"'),
        (("vehicles", 1, "lever"), "part", "has no position part"),
        (("vehicles", 1, "working"), True, "Only a locomotive"),
        (("vehicles", 1, "un_numbers"), "1203", "a list"),
        (("vehicles", 2, "hand_brake_manned"), True, "no hand brake"),
        ((*MARKINGS, "tare_kg"), 20, "20 looks like tonnes"),
        ((*MARKINGS, "length_m"), float("nan"), "not a finite number"),
    ],
)
def test_a_fault_is_named_with_its_place_and_what_was_expected(path, value, cause):
    found = faults(changed(path, value))
    assert list(found) == [dotted(path)]
    assert cause in found[dotted(path)]


@pytest.mark.parametrize(
    ("path", "lowest", "highest", "step"),
    [
        (("speed_kmh",), 5, 350, 1),
        (("route", 0, "up_permille"), 0, 60, 0.1),
        (("route", 0, "stopping_distance_m"), 200, 3000, 1),
        (("vehicles", 1, "load_kg"), 200, 500_000, 1),
        ((*MARKINGS, "tare_kg"), 1000, 500_000, 1),
        ((*MARKINGS, "length_m"), 3, 120, 0.01),
        ((*MARKINGS, "axles"), 2, 32, 1),
        ((*MARKINGS, "units"), 1, 6, 1),
        ((*MARKINGS, "brake", "steps", 0, "G"), 0, 999, 0.5),
    ],
)
def test_each_bound_is_allowed_and_what_is_past_it_refused(path, lowest, highest, step):
    for value in (lowest, highest):
        assert assess(read_train(changed(path, value), SOURCES)).makeup
    for value in (lowest - step, highest + step):
        assert list(faults(changed(path, value))) == [dotted(path)]


@pytest.mark.parametrize("number", ["120", 1203])
def test_a_un_number_is_four_digits_as_text(number):
    assert "four digits" in faults(changed(("vehicles", 1, "un_numbers"), [number]))["vehicles[1].un_numbers[0]"]


def test_every_key_is_kept_when_a_train_is_read_and_written_out_again():
    data = document("loco 100t G=100 dead half closed, wagon 20t pipe screw=10 manned defect=brake", date="2027-01-12")
    data["vehicles"][0] |= {"regime": "G"}
    data["vehicles"][1] |= {"brake_state": "isolated", "un_numbers": ["1203"], "exceptional": "TE 7"}
    assert read_data(read_data(data, SOURCES)[1].as_document(), SOURCES)[0] == read_data(data, SOURCES)[0]


def test_only_a_wagon_must_state_its_load():
    data = json.loads(changed(("vehicles", 0, "working"), True))
    del data["vehicles"][0]["load_kg"]
    assert assess(read_data(data, SOURCES)[1]).vehicles[0].gross_kg == 100_000


def test_every_fault_is_reported_at_once():
    data = json.loads(changed(("category",), "XX"))
    data["route"].append("A-B")
    data["vehicles"][1]["load_kg"] = "5O"
    del data["vehicles"][2]["load_kg"]
    assert set(faults(json.dumps(data))) == {"category", "route[1]", "vehicles[1].load_kg", "vehicles[2].load_kg"}


@pytest.mark.parametrize(
    ("key", "path"),
    [('"category"', "category"), ('"name"', "route[0].name"), ('"P+E"', "vehicles[0].markings.brake.steps[0].P+E")],
)
def test_a_repeated_key_is_refused_even_with_the_same_value(key, path):
    pair = TEXT[TEXT.index(key) :].split(",")[0].split("}")[0]
    assert faults(TEXT.replace(pair, f"{pair},{pair}")) == {path: "This key is repeated; give it once."}


def test_an_escaped_colon_hides_no_repeated_key():
    text = TEXT.replace('"S1"', '"S1", "name": "Dijon\\u003a triage"')
    assert faults(text) == {"route[0].name": "This key is repeated; give it once."}


def test_a_colon_in_a_name_is_no_repeated_key():
    assert read_train(TEXT.replace('"S1"', '"Dijon: triage"'), SOURCES).sections[0].name == "Dijon: triage"


@pytest.mark.parametrize("number", ["4.50000000000000000001", "450000000000000000001e-20", "1E-999", "1e999"])
def test_a_number_is_never_rounded_on_its_way_in(number):
    assert "not a finite number of at most 15 digits" in faults(TEXT.replace("4.5", number))["route[0].down_permille"]


@pytest.mark.parametrize("name", ["read in one pass", "read: carefully"])
def test_minus_zero_is_zero(name):
    (section,) = read_train(TEXT.replace("4.5", "-0.0").replace("S1", name), SOURCES).sections
    assert str(section.down_permille) == "0.0"


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (b"", "is empty"),
        (TEXT[: TEXT.index("[") + 1], "stops before its end"),
        (TEXT.replace(",", ";", 1), "not valid JSON"),
        ("[" * 100_000, "nested too deeply"),
        ("9" * 100_000, "absurd length"),
        ("[]", "Expected an object"),
        (b"\x81\x8d", "not text"),
    ],
    ids=range(7),
)
def test_what_is_no_document_is_refused(source, cause):
    assert cause in str(faults(source))


@pytest.mark.parametrize(("key", "most"), [("vehicles", 300), ("route", 500)])
def test_the_stated_limits_hold(key, most):
    item = json.loads(TEXT)[key][0]
    assert read_train(changed((key,), [item] * most), SOURCES)
    assert faults(changed((key,), [item] * (most + 1))) == {key: f"At most {most} expected, found {most + 1}."}


def test_a_document_is_at_most_one_megabyte():
    assert read_train(TEXT.ljust(MOST_BYTES), SOURCES)
    with pytest.raises(TooLargeError):
        read_train(TEXT.ljust(MOST_BYTES + 1), SOURCES)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_each_usual_encoding_is_read(encoding):
    assert read_train(codecs.encode(TEXT.replace("S1", "Bréval"), encoding), SOURCES).sections[0].name == "Bréval"


ODD_VALUES = [
    *("null", "true", "0", "-0.0", "1", "2.0", "1e2", "0.1234567891234", "999.0000001", "1e-320", "9" * 30, "NaN"),
    *('""', '" "', '"7"', '"tare"', '"G"', '"P+E"', '"loaded"', '"none"', '"\\ud800"', '"\\u0000"', '"{x}"'),
    *('"0001-01-01"', '"9999-12-31"', '"²²²²²²²²²²²²"', "[]", "{}", "[[]]", "[null]", '{"device":"pipe"}', '["brake"]'),
]


def places(value, path=()):
    yield path
    if isinstance(value, (dict, list)):
        for step, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from places(item, (*path, step))


def answer(reading):
    try:
        return exact_json.dumps(assess(reading()).as_dict("fr"))
    except InputError as error:
        assert error.faults  # noqa: PT017
        return str(error).encode() and None


def test_any_value_in_any_place_is_judged_or_refused_and_alike_from_text_and_from_values():
    optional = [("speed_kmh",), ("braking",), ("route", 0, "max_length_m"), (*MARKINGS, "max_load_kg")]
    optional += [("vehicles", 1, key) for key in ("regime", "lever", "working", "defects", "un_numbers", "exceptional")]
    answers = []
    for path in [*list(places(json.loads(TEXT)))[1:], *optional]:
        marked = changed(path, "@")
        for value in ODD_VALUES:
            text = marked.replace('"@"', value)
            answers.append(answer(lambda text=text: read_train(text, SOURCES)))
            assert answers[-1] == answer(lambda text=text: read_data(exact_json.parse(text), SOURCES)[1]), (path, value)
    assert 100 < sum(map(bool, answers)) < len(answers) / 2


def test_damaged_bytes_are_judged_or_refused():
    random, answers = Random(9), []
    for _ in range(2000):
        damaged = bytearray(TEXT.encode(random.choice(["utf-8", "utf-8", "utf-16"])))
        at = random.randrange(len(damaged))
        damaged[at : at + random.randint(0, 3)] = random.choice([random.randbytes(2), b"", b"1", b"-", b'"', b"e9"])
        answers.append(answer(lambda damaged=damaged: read_train(bytes(damaged), SOURCES)))
    assert 20 < sum(map(bool, answers)) < len(answers) / 2
