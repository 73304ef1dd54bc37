"""The six needs of other networks, each met by a book of `tests/regles/books/` and by no code of its own."""

from decimal import Decimal
from pathlib import Path

import pytest

from bulletin.books.toml_files import from_toml, to_toml
from regles.engine import Book, assess
from regles.engine.brake_tests import Coupled, due_test
from regles.engine.margin import spare_brakes
from regles.engine.remedies import find_remedies
from regles.rulebooks import parse_toml, shipped_books
from tests.support.notation import codes, document, read
from vehicles.reading.faults import InputError
from vehicles.reading.validation import validate

FOLDER = Path(__file__).parent.parent / "books"
NAMES = ("rises", "stated", "by-line", "by-mass", "deduction", "last-two")
OWN = {"basis": "O", "source": "test"}


def book(name, **rules):
    common, own = (parse_toml((FOLDER / f"{each}.toml").read_bytes()) for each in ("common", name))
    return validate(Book, common | own | {"percentages": common["percentages"] | own["percentages"] | rules})


def under(test_book, train, route="level", **others):
    built = read(document(train, "freight", route, **others))
    built.book = test_book
    return assess(built)


def answer(assessment):
    return assessment.speed_kmh, *sorted(codes(assessment))


def braked_to(percent):
    return f"loco 100t GP={percent}, 9 × wagon 100t GP={percent}"


@pytest.mark.parametrize("name", NAMES)
def test_each_goes_to_a_file_and_back(name):
    assert from_toml(to_toml(book(name))) == book(name)


@pytest.mark.parametrize(
    ("route", "percent", "expected"),
    [
        ("stop=500", 80, (100,)),
        ("stop=699", 79, (60, "speed-reduced")),
        ("stop=1500", 35, (100,)),
        # The row for the rise asks for 40 %, where level track asks for 35 %.
        ("stop=1500 up=10", 40, (100,)),
        ("stop=1500 up=10", 39, (60, "speed-reduced")),
        # On 20 ‰ the row for the rise forbids 100 km/h, and the least percentage is 25 %.
        ("stop=1500 up=20", 90, (60, "speed-reduced")),
        ("stop=1500 up=20 60km/h", 25, (60,)),
        ("stop=1500 up=20 60km/h", 24, (None, "derive-insufficient")),
        ("stop=1500 up=21", 90, (None, "table-missing")),
    ],
)
def test_rows_for_rises_a_least_percentage_and_many_distances(route, percent, expected):
    assert answer(under(book("rises"), braked_to(percent), route)) == expected


@pytest.mark.parametrize(
    ("route", "for_the_path", "percent", "expected"),
    [
        ("level", None, 54, (80, "speed-reduced")),
        ("percent=54", None, 54, (100,)),
        ("percent=54", None, 53, (None, "braking-insufficient")),
        ("percent=54 down=25", None, 54, (100,)),
        ("level", 54, 54, (100,)),
        ("percent=56", 54, 55, (None, "braking-insufficient")),
    ],
)
def test_a_stated_percentage_in_place_of_a_table(route, for_the_path, percent, expected):
    assert answer(under(book("stated"), braked_to(percent), route, required_percent=for_the_path)) == expected


@pytest.mark.parametrize(
    ("percent", "braking", "speeds", "found"),
    [
        (70, "P", [100, 100], set()),
        (69, "P", [100, 80], {"speed-reduced"}),
        (55, "P", [80, 80], {"speed-reduced"}),
        (70, "G", [None, None], {"table-missing"}),
    ],
)
def test_tables_chosen_by_line(percent, braking, speeds, found):
    assessment = under(book("by-line"), braked_to(percent), "level, level", braking=braking)
    assert ([row.speed_kmh for row in assessment.sections], codes(assessment)) == (speeds, found)


@pytest.mark.parametrize(
    ("length_m", "expected"), [(500, (100,)), (501, (80, "speed-reduced")), (701, (None, "too-long"))]
)
def test_tables_by_speed_and_length(length_m, expected):
    train = f"loco 100t 20m P=56, 10 × wagon 100t {Decimal(length_m - 20) / 10}m P=56"
    assert answer(under(book("by-line"), train)) == expected


@pytest.mark.parametrize(
    ("hauled", "regimes", "found"),
    [
        ("8 × wagon 100t GP=70", "PPPPPPPPP", set()),
        ("7 × wagon 100t GP=70, wagon 100.1t GP=70 axles=6", "GPPPPPPPP", set()),
        ("13 × wagon 100t GP=70", "GGGGGGPPPPPPPP", set()),
        ("15 × wagon 100t GP=70, wagon 20t GP=20", "GGGGGGPPPPPPPPPPP", set()),
        ("16 × wagon 100t GP=70, wagon 32t GP=30", "GGGGGG" + "P" * 12, set()),
        ("16 × wagon 100t GP=70, wagon 31.9t GP=30", "GGGGGG" + "P" * 12, {"wagon-too-light"}),
        ("25 × wagon 100t GP=70, wagon 39t GP=30", "GGGGGG" + "P" * 21, {"wagon-too-light"}),
        ("41 × wagon 100t GP=70", "GGGGGG" + "P" * 36, {"too-heavy"}),
        ("wagon 100t GP=70 set=P, 12 × wagon 100t GP=70", "GPGGGGPPPPPPPP", {"regime-not-allowed"}),
    ],
)
def test_regimes_by_hauled_mass(hauled, regimes, found):
    assessment = under(book("by-mass"), f"loco 100t GP=70, {hauled}")
    assert ("".join(item.regime for item in assessment.vehicles), codes(assessment)) == (regimes, found)
    if found:
        assert find_remedies(assessment)


@pytest.mark.parametrize(
    ("rules", "weights"),
    [
        ({}, [80, 60, 80]),
        ({"g_counts_for_locomotives": OWN}, [60, 60, 80]),
        ({"g_counts": {"value": 80, "unit": "%", **OWN}}, [80, 64, 80]),
    ],
)
def test_a_deduction_for_a_vehicle_in_g_with_or_without_the_locomotive(rules, weights):
    train = "loco 100t G=80, wagon 100t GP=80 set=G, wagon 100t GP=80"
    assessment = under(book("deduction", **rules), train)
    assert ([item.braked_t for item in assessment.vehicles], assessment.verdict) == (weights, "compliant")
    assert [item.braked_t for item in under(book("deduction", **rules), train, braking="G").vehicles] == [80] * 3


def test_the_last_two_vehicles_brake():
    assert answer(under(book("last-two"), "loco 100t P=100, wagon 20t pipe, 2 × wagon 50t P=50")) == (100,)
    refused = under(book("last-two"), "loco 100t P=100, wagon 50t P=50, wagon 20t pipe, wagon 50t P=50")
    assert [(found.code, found.positions) for found in refused.findings] == [("tail-unbraked", [3])]
    assert find_remedies(refused)[0].order == [1, 3, 2, 4]


def test_a_stated_percentage_bounds_the_margin_under_any_book():
    train = document("loco 100t G=80, 9 × wagon 100t G=80", "MA100", "forfaitaire")
    assert [spare_brakes(assess(read(train | {"required_percent": each}))) for each in (None, 72, 73)] == [2, 1, 0]


def test_a_book_has_the_kinds_of_test_that_it_names():
    tested = [Coupled(1, True, 2), Coupled(2, False, 2)]
    due = due_test(book("stated").brake_tests, tested, tested, ["cock_closed"])
    assert (due.label.render("en"), due.met_by) == ("small test", ["complet", "partiel"])


def test_a_book_must_say_how_it_judges_a_brake_in_g():
    with pytest.raises(InputError, match=r"percentages\.both_modes: Say how a brake in G"):
        book("stated", one_regime=None)


def test_a_table_that_no_method_of_the_book_reads_is_refused():
    data = shipped_books()["rfn"].as_data()
    table = book("rises").tables.rise[0].as_data() | {"source": "project"}
    with pytest.raises(InputError, match=r"tables\.rise\[0\]: Only a book that judges by tables"):
        validate(Book, data | {"tables": {"rise": [table]}})
