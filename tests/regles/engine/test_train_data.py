import re
from decimal import Decimal
from math import ceil

import pytest

from regles.engine import Book, assess
from regles.engine.train_data import deceleration, train_data, with_train_data
from regles.rulebooks import shipped_books, shipped_versions
from tests.support import notation
from tests.support.files import DOCUMENT
from tests.support.notation import judged
from vehicles.reading.validation import validate

KVB = shipped_books()["rfn"].kvb
STEPS = {
    "MA100": ("47 50 57 65 73 82 91 101", "0.45 0.47 0.54 0.62 0.69 0.78 0.86 0.96"),
    "ME100": ("60 64 69 74 79 85 91 99", "0.58 0.62 0.67 0.72 0.77 0.82 0.88 0.96"),
    "ME120": ("77 81 85 89 94 99 104 110", "0.67 0.70 0.74 0.77 0.82 0.86 0.90 0.96"),
}


def data(*arguments, **others):
    return with_train_data(judged(*arguments, **others), "en")["train_data"]


def under(book, *arguments, **others):
    train = notation.read(notation.document(*arguments, **others))
    train.book = book
    return assess(train)


def test_train_40030_is_one_tonne_short_of_the_next_kvb_step():
    result = with_train_data(assess(notation.read(DOCUMENT)), "en")
    etcs = {"category": "FP", "length_m": 444, "percent": 97, "speed_kmh": 100, "axle_load_category": "D2"}
    assert result["train_data"]["etcs"] == etcs
    assert result["train_data"]["kvb"] == {"speed_kmh": 100, "length_m": 500, "deceleration": 0.82}
    assert "one unofficial source" in result["train_data"]["notes"][0]
    assert result["totals"]["line_class"] == "D2"
    assert deceleration(KVB.table_for("ME100"), 1221, 1186) == Decimal("0.88")


@pytest.mark.parametrize("category", STEPS)
def test_every_kvb_step_of_every_band_has_both_its_sides(category):
    table, (percents, figures) = KVB.table_for(category), (each.split() for each in STEPS[category])
    tops = table.bands.value
    for bottom, top in zip([each + 1 for each in tops], tops[1:], strict=False):
        for step, percent in enumerate(map(int, percents)):
            need_t = ceil(Decimal(percent) * (top if step else bottom) / 100)
            for mass_t in (bottom, top):
                assert deceleration(table, mass_t, need_t) == Decimal(figures[step])
                assert deceleration(table, mass_t, need_t - 1) == (Decimal(figures[step - 1]) if step else None)
    assert [deceleration(table, mass_t, 9999) for mass_t in (20, tops[-1] + 1)] == [None, None]


def test_the_kvb_bands_are_those_of_the_reference(reference_dir):
    text = (reference_dir / "driver-data.md").read_text(encoding="utf-8")
    for category in ("MA100", "MA90", "MA80", "ME100", "ME120"):
        listed = re.search(rf"^- {category[:2]}: (.*)\.$", text, re.MULTILINE)[1]
        assert KVB.table_for(category).bands.value == [int(each) for each in listed.split(",")]


def test_kvb_reads_the_table_of_the_index_that_the_train_runs_as():
    # 600 t is the top of an MA band, and 57 % of it is 342 t.
    lowered = data("loco 100t P=90, 5 × wagon 100t P=52", "ME100")
    assert lowered["kvb"] == {"speed_kmh": 100, "length_m": 100, "deceleration": 0.54}


@pytest.mark.parametrize(("length", "etcs_m", "kvb_m"), [("390", 400, 400), ("390.01", 401, 500)])
def test_lengths_are_rounded_up(length, etcs_m, kvb_m):
    found = data(f"loco 90t G=90, 3 × wagon 20t G=20 100m, wagon 20t G=20 {Decimal(length) - 300}m")
    assert (found["etcs"]["length_m"], found["kvb"]["length_m"]) == (etcs_m, kvb_m)


@pytest.mark.parametrize(
    ("train", "category", "braking", "expected"),
    [
        ("loco 90t GP=90, 6 × wagon 20t GP=20", "MA100", "G", "FG"),
        ("loco 90t GP=90, 6 × wagon 20t GP=20", "MA100", "P", "FP"),
        ("loco 90t GP=90, 6 × wagon 20t GP=20", "ME100", "LL", "FP"),
        ("loco 90t GP=90, 6 × wagon 20t GP=20", "freight", "P", "FP"),
        ("loco 90t GP=90, 6 × wagon 20t GP=20, wagon 20t G=20", "freight", "P", "FG"),
    ],
)
def test_the_category_follows_the_braking_and_has_no_digit(train, category, braking, expected):
    assert data(train, category, "forfaitaire stop=1000 80km/h", braking=braking)["etcs"]["category"] == expected


def test_the_operators_digit_is_printed_once_it_is_set():
    book = shipped_books()["rfn"].as_data()
    book["etcs"]["category_digit"] = {"value": 3, "unit": "digit", "source": "project", "basis": "O"}
    assert train_data(under(validate(Book, book), "loco 90t G=90")).etcs.category == "FG 3"


@pytest.mark.parametrize(("braked_t", "percent"), [(9, None), (10, 10), (250, 250), (251, 250)])
def test_the_percentage_is_from_10_to_250(braked_t, percent):
    assert data(f"loco 100t G={braked_t}")["etcs"]["percent"] == percent


def test_the_percentage_has_every_deduction():
    in_ll = judged("loco 100t GP=100, 6 × wagon 100t GP=100", "ME100", braking="LL")
    assert train_data(in_ll).etcs.percent == (100 + 5 * 75 + 100) * 100 // 700
    long = judged("loco 100t P=100, 6 × wagon 100t P=100 110m", "freight", "stop=1000 80km/h")
    assert train_data(long).etcs.percent == long.percent_after_factor < long.percent


@pytest.mark.parametrize(
    ("wagon", "others", "speed_kmh"),
    [
        ("G=57", {}, 100),
        ("G=52", {}, 90),
        ("G=57 95km/h", {}, 95),
        ("G=57 94km/h", {}, 90),
        ("G=57 table=D/66", {}, 80),
        ("G=57", {"speed_kmh": 70}, 70),
        ("G=57", {"route": "forfaitaire 60km/h temporary=30"}, 100),
    ],
)
def test_the_speed_is_that_of_the_index_and_the_slowest_vehicle(wagon, others, speed_kmh):
    assert data(f"loco 100t G=57, 4 × wagon 100t {wagon}", **others)["etcs"]["speed_kmh"] == speed_kmh


def test_a_speed_reduced_on_a_section_does_not_lower_it():
    assessment = judged("loco 100t P=50, 4 × wagon 100t P=50 100km/h", "freight", "stop=1000")
    assert "speed-reduced" in notation.codes(assessment)
    assert assessment.speed_kmh < train_data(assessment).etcs.speed_kmh == 100


def test_the_axle_load_category_takes_in_the_locomotives():
    result = with_train_data(judged("loco 90t G=90 20m, wagon 20t G=20"), "en")
    assert (result["totals"]["line_class"], result["train_data"]["etcs"]["axle_load_category"]) == ("A", "D2")


def test_each_is_null_where_the_book_has_none():
    nothing = {"etcs": None, "kvb": None, "notes": []}
    assert data("loco 90t G=90", "marchandises") == data("loco 90t G=90, unknown") == nothing
    assert data("loco 90t P=90", "freight", "stop=1000")["kvb"] is None
    assert train_data(under(shipped_versions()["rfn"][1], "loco 90t G=90")) == (None, None)


def test_a_refused_train_is_given_no_speed_and_no_coefficient():
    found = data("loco 90t G=90, wagon 20t G=20 isolated")
    assert (found["etcs"]["speed_kmh"], found["kvb"]["speed_kmh"], found["kvb"]["deceleration"]) == (None, None, None)


def test_each_leg_of_a_crossing_train_has_its_own():
    border = {"before": 2, "rulebook": "cz-173-1995", "category": "freight"}
    result = with_train_data(judged("loco 90t GP=90", route="forfaitaire, stop=1000 80km/h", borders=[border]), "en")
    assert [leg["train_data"]["kvb"] is None for leg in result["legs"]] == [False, True]
    assert result["train_data"] == result["legs"][0]["train_data"]


def test_a_train_that_is_refused_beyond_the_border_is_given_no_coefficient():
    border = {"before": 2, "rulebook": "cz-173-1995", "category": "freight"}
    train = judged("loco 90t GP=90, wagon 90t GP=80", route="forfaitaire, stop=1000 80km/h class=A", borders=[border])
    assert [leg.verdict for leg in train.parts] == ["compliant", "refused"]
    assert with_train_data(train, "en")["train_data"]["kvb"]["deceleration"] is None
