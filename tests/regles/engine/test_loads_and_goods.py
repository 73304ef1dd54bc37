"""What `tests/cases/` can't say of line classes and dangerous goods: remedies, books that lack them, two accounts."""

import pytest

from regles.engine import Book, assess, labels
from regles.engine.document import Section, VehicleEntry
from regles.engine.joining import join
from regles.engine.remedies import find_remedies
from regles.engine.stricter_section import stricter
from regles.rulebooks import shipped_books, shipped_versions
from tests.support import notation
from tests.support.files import refusal_of
from tests.support.notation import codes, judged
from tests.support.railway import WAGON
from vehicles.load_tables import LoadTable, as_painted, read_painted, safer_table
from vehicles.markings import Known, Markings
from vehicles.reading.validation import validate

LOCO, PLAIN, SHORT = "loco 90t G=90", "wagon 20t G=20", "wagon 20t G=20 axles=2"
BANG, FUEL = f"{PLAIN} label=1", f"{PLAIN} label=3"


def best(*vehicles, **others):
    refused = judged(", ".join([LOCO, *vehicles]), **others)
    remedy = find_remedies(refused)[0]
    assert (refused.verdict, remedy.assessment.verdict) == ("refused", "compliant")
    return remedy


@pytest.mark.parametrize(
    ("vehicles", "order"),
    [
        ([BANG, FUEL, PLAIN], [1, 2, 4, 3]),
        ([PLAIN, FUEL, BANG], [1, 3, 2, 4]),
        ([BANG, FUEL, SHORT, SHORT], [1, 2, 4, 5, 3]),
        ([BANG, SHORT, FUEL, SHORT], [1, 2, 3, 5, 4]),
        ([FUEL, FUEL, BANG], [1, 2, 3]),
        ([f"{PLAIN} label=1&3", PLAIN], [1, 3]),
    ],
)
def test_goods_are_parted_by_a_plain_wagon_or_else_set_off(vehicles, order):
    assert best(*vehicles).order == order


def test_many_pairs_are_cured_with_nothing_left_behind():
    remedies = find_remedies(judged(", ".join([LOCO, *[BANG, FUEL, FUEL] * 5, *[PLAIN] * 3])))
    assert any(len(remedy.order) == 19 for remedy in remedies)


def test_a_wagon_that_is_too_heavy_for_the_line_is_set_off():
    assert best(PLAIN, "wagon 90t G=60 20m", PLAIN, route="forfaitaire class=C4").order == [1, 2, 4]


def test_a_book_without_the_rules_refuses_nothing_and_says_that_it_reads_no_class():
    train = notation.read(notation.document(f"{LOCO}, {BANG}, {FUEL}, wagon 90t G=60", route="forfaitaire class=A"))
    train.book = shipped_versions()["rfn"][1]
    result = assess(train)
    assert (result.verdict, codes(result), result.as_dict()["totals"]["line_class"]) == (
        "compliant",
        {"not-judged"},
        None,
    )


@pytest.mark.parametrize(
    ("part", "key", "value", "path"),
    [
        (("line_classes", "per_axle"), "C", 18, "line_classes.per_axle.C.value"),
        (("dangerous_goods",), "kept_from", ["3", "4"], "dangerous_goods.kept_from.value"),
        (("kvb", "tables", 0), "percents", [47, 50], "kvb.tables[0].decelerations.value"),
        (("kvb", "tables", 0), "bands", [20, 100, 100], "kvb.tables[0].bands.value"),
        (("kvb", "tables", 1), "categories", ["MA80"], "kvb.tables[1].categories.value"),
    ],
)
def test_a_slip_in_a_book_is_refused_at_its_place(part, key, value, path):
    holder = data = shipped_books()["rfn"].as_data()
    for step in part:
        holder = holder[step]
    holder[key]["value"] = value
    assert path in refusal_of(validate, Book, data)


@pytest.mark.parametrize(
    ("typed", "painted"),
    [
        ("a b c d\nS 40,5 48 56 66\n120 00,0\n★★", "A B C D / S 40.5 48 56 66 / 120 0 0 0 0 / **"),
        ("| C | D |; 90 100; 100 80 90", "C D / 90 100 / 100 80 90"),
    ],
)
def test_a_load_table_is_read_as_it_is_painted(typed, painted):
    assert as_painted(read_painted(typed)) == painted == as_painted(read_painted(painted))


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("A B C", "Expected a load table"),
        ("A F / S 40 48", "Expected a load table"),
        ("A B C / S 40 48", "each of the 3 classes"),
        ("A B C / 100 40 48", "Class A can't take more load than class B"),
        ("A B / S 40 4x", "Expected a load in tonnes"),
        ("C C2 / S 40 40", "stands twice"),
        ("A / S 40 / ****", "0 to 3"),
    ],
)
def test_a_slip_in_a_load_table_is_refused_with_its_cause(typed, cause):
    assert cause in refusal_of(read_painted, typed)


def test_of_two_accounts_the_safer_table_and_class_count():
    def marked(table, line_class):
        return {**WAGON, "load_table": read_painted(table), "line_class": line_class}

    entry = validate(VehicleEntry, {"number": "W", "load_kg": 0, "markings": marked("C2 D / S 54 68 / *", "D2")})
    vehicle, _ = join(entry, "W", Known(validate(Markings, marked("B C D / S 48 56 66 / SS 0 / **", "C4"))))
    assert vehicle.markings.load_table == validate(LoadTable, read_painted("C D / S 54 66 / *"))
    assert (vehicle.markings.line_class, [notice.code for notice in vehicle.notices]) == ("D4", ["figures-differ"])


@pytest.mark.parametrize(("given", "stored", "counts"), [(None, "C4", "C4"), ("C4", None, "C4"), ("D2", "C4", "C2")])
def test_of_two_accounts_of_a_section_what_both_take_counts(given, stored, counts):
    one, other = (validate(Section, notation.section("level", 1) | {"line_class": each}) for each in (given, stored))
    assert stricter(one, other, None, None, []).line_class == counts


@pytest.mark.parametrize(
    ("one", "other", "both"),
    [
        ("C D / S 56 66", "C D / 50 60", "C D / 50 60"),
        ("C D / S 56 66", "C D / 100 50 70", "C D / S 50 66"),
        ("D / S 66", "B C / S 40 50", "D / S 50"),
        ("C4 / S 56", "D2 / S 66", "D4 / S 56"),
        ("C / 58 / S 56 / SS 40", "C / S 57", "C / 57 / S 56"),
    ],
)
def test_two_tables_allow_only_what_both_do(one, other, both):
    assert str(safer_table([validate(LoadTable, read_painted(each)) for each in (one, other)])) == both


@pytest.mark.parametrize(("tare_kg", "verdict"), [(24_000, "compliant"), (24_001, "refused")])
def test_a_heavier_tare_leaves_less_of_a_load_table(tare_kg, verdict):
    data = notation.document(f"{LOCO}, wagon 24t +56t G=60 table=C_D/S_56_66", route="forfaitaire class=C2")
    data["vehicles"][1]["declared"] = {"tare_kg": tare_kg}
    assert assess(notation.read(data)).verdict == verdict


@pytest.mark.parametrize(
    ("written", "parts"), [("1,5", ["1.5"]), ("1,4S", ["1.4"]), ("1,1d", ["1"]), ("1.1 D+8", ["1", "8"])]
)
def test_a_class_1_label_is_read_however_it_is_written(written, parts):
    assert labels.parts_of(written) == parts
