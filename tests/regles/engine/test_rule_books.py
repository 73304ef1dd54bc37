from decimal import Decimal
from functools import reduce
from importlib.resources import files
from operator import getitem

import pytest

from regles.engine import Book, assess
from regles.engine.book import citations
from regles.engine.findings import Findings
from regles.rulebooks import parse_toml, read_book, shipped_books
from tests.support.notation import codes, document, judged, read, with_tables
from vehicles.reading.faults import InputError
from vehicles.reading.validation import validate

MA90 = ("indices", "categories", "MA90")
FORFAIT = {"name": "Invented", "source": "project", "basis": "O", "category": "MA90", "bands": [{"percent": 70}]}


def edited(book_id, path, value):
    data = parse_toml(files("regles.rulebooks").joinpath(f"{book_id}.toml").read_bytes())
    reduce(getitem, path[:-1], data)[path[-1]] = value
    return validate(Book, data)


def judged_under(book, *arguments, **others):
    train = read(document(*arguments, **others))
    train.book = book
    return assess(train)


def test_no_shipped_book_claims_to_be_validated_or_to_be_an_operators():
    assert {book.id: book.status for book in shipped_books().values()} == {
        "cz-173-1995": "official",
        "rfn": "indicative",
        "sncf-1947": "historical",
    }
    assert {each.basis for book in shipped_books().values() for _, each in citations(book)} == set("SRUC")


def test_a_finding_names_its_rule_source_and_basis_and_a_section_shows_its_working():
    result = judged("loco 100t G=100, wagon 20t pipe").as_dict("en")
    assert result["findings"][0]["rule"] == (
        "Last vehicle unbraked — Regulation (EU) 2019/773, TSI OPE, 4.2.2.6.1 [S] stated in the source"
    )
    assert result["sections"][0]["working"] == ["MA100: 57 % × 120 t → 69 t needed, 100 t available."]


def test_the_working_shows_a_locomotives_balance():
    row = judged("loco 100t G=10, 10 × wagon 100t G=27", "marchandises", "down=12").as_dict("en")["sections"][0]
    assert row["working"] == [
        "Arrêt from 70 km/h on a fall of 12 ‰, formula for 1,000 m: "
        "26.9 % × (1,000 t + 100 t of locomotives) − their 10 t → 286 t needed, 270 t available.",
        "Arrêt from 65 km/h on a fall of 12 ‰, formula for 1,000 m: "
        "24.4 % × (1,000 t + 100 t of locomotives) − their 10 t → 259 t needed, 270 t available.",
        "Dérive on 12 ‰, formula: 9.2 % × 1,000 t → 92 t needed, 270 t available.",
        "Second half: 50 % of 92 t → 46 t needed, 135 t available.",
    ]


@pytest.mark.parametrize(
    ("route", "tail", "lines"),
    [
        ("forfaitaire", "G=50", ["Forfait: 25.5 % × 100 t → 26 t needed, 100 t available."]),
        ("forfaitaire up=11", "G=50", ["Steeper than 10 ‰, so not forfaitaire."]),
        (
            "forfaitaire up=10",
            "pipe screw=9 manned",
            [
                "The last vehicle isn't braked, so the forfait doesn't apply.",
                "Screw brakes behind the last braked vehicle: 7 % × 50 t → 4 t needed, 9 t available.",
            ],
        ),
    ],
)
def test_the_working_says_why_the_forfait_applies_or_not(route, tail, lines):
    (row,) = judged(f"loco 100t G=50, wagon 50t G=50, wagon 50t {tail}", "marchandises", route).sections
    assert set(lines) <= set(map(str, row.working))


def test_a_result_grows_with_vehicles_plus_sections_not_with_their_product():
    assessment = judged("loco 100t G=50 3m, 299 × wagon 20t pipe 3m", "marchandises", ", ".join(["up=20"] * 500))
    assert sum(len(finding.positions) for finding in assessment.findings) < 3 * 300
    assert max(len(finding.message.render("en")) for finding in assessment.findings) < 400


def test_the_figures_come_from_the_book():
    book = edited("rfn", (*MA90, "percents", 0, "percent", "value"), 56)
    assert judged_under(book, "loco 100t G=55", "MA90").speed_kmh == 80


def test_a_share_with_decimals_is_applied_exactly():
    book = edited("rfn", ("indices", "g_counts", "value"), Decimal("72.5"))
    assert judged_under(book, "loco 100t G=100, wagon 80t GP=79.9995", braking="LL").vehicles[1].braked_t == 57


def test_a_books_own_stopping_distance_chooses_the_table_where_a_section_states_none():
    book = edited(
        "rfn", ("indices", "stopping_distance"), {"value": 700, "unit": "m", "source": "project", "basis": "O"}
    )
    stop = {"stopping_distance_m": 700, "speeds_kmh": [80], "rows": [{"permille": 0, "percents": [70]}]}
    book = with_tables(book, {"stop": [stop], "derive": {"rows": [{"permille": 0, "percent": 0}]}})
    assert judged_under(book, "loco 100t G=100", "MA80", "level").sections[0].required_t == 70


def test_a_forfait_table_finds_its_sections_by_code_or_name_and_each_is_named():
    data = document("loco 50t G=30, wagon 50t G=30", "MA90", "forfaitaire, forfaitaire, forfaitaire")
    data["route"][1]["code"] = "A-B"
    train = read(data)
    train.book = edited("rfn", ("tables",), {"forfait": [{**FORFAIT, "sections": ["A-B", "S3"]}]})
    assessment = assess(train)
    assert [row.speed_kmh for row in assessment.sections] == [90, 80, 80]
    assert [(found.section, str(found.message)[:2]) for found in assessment.findings] == [("S2", "S2"), ("S3", "S3")]


@pytest.mark.parametrize(("braked_t", "code"), [(55, "index-lowered"), (45, "braking-insufficient")])
def test_what_holds_for_the_whole_route_is_said_once(braked_t, code):
    assessment = judged(f"loco 100t G={braked_t}", route="forfaitaire, forfaitaire, forfaitaire reverses")
    assert [found.code for found in assessment.findings] == ["light-engine", code]


def test_a_wrong_regime_is_told_the_right_one():
    (found,) = judged("loco 100t GP=100 set=P, wagon 20t G=20").findings
    assert str(found.message).startswith("Must brake in G")


def test_many_vehicles_are_named_by_the_first_few_or_by_their_spans():
    findings = Findings(read(document("loco 100t G=100, 11 × wagon 20t G=20")))
    assert str(findings.every([3, 5, 6, 8, 9, 10])) == "vehicles 3, 5, 6, 8 to 10"
    assert str(findings.names(range(1, 6))).endswith("no. V5")
    assert str(findings.names(range(1, 7))).endswith("no. V5 and 1 more")


def test_an_index_is_no_fall_back_for_a_braking_that_it_forbids():
    assessment = judged_under(edited("rfn", (*MA90, "brakings"), ["P"]), "loco 50t G=25, wagon 50t G=30")
    assert (assessment.speed_kmh, codes(assessment)) == (80, {"index-lowered"})


@pytest.mark.parametrize(
    ("book_id", "path", "value", "cause"),
    [
        ("rfn", (*MA90, "falls_back_to"), "MA100", "lead back"),
        ("rfn", (*MA90, "falls_back_to"), "MA70", "Expected one of"),
        ("rfn", (*MA90, "speed", "value"), 70, "to a faster one"),
        ("rfn", (*MA90, "speed", "unit"), "mph", "km/h"),
        ("rfn", (*MA90, "speed", "source"), "hearsay", "not among the book's"),
        ("rfn", (*MA90, "percents", 1, "up_to", "value"), 800, "more than 800"),
        ("rfn", (*MA90, "percents", 1, "up_to"), None, "Only the last band"),
        ("rfn", ("indices", "under_tables"), "MA70", "Expected one of"),
        ("rfn", ("indices",), None, "at least one category"),
        ("sncf-1947", ("axles", "categories", "voyageurs", "falls_back_to"), "c140", "lead back"),
        ("sncf-1947", ("goods", "formulas", "f2", "falls", 1, "above", "value"), 5, "more than 5"),
        ("sncf-1947", ("tables",), {"forfait": [{**FORFAIT, "category": "express"}]}, "judged by weight"),
        ("sncf-1947", ("goods", "formulas", "rounding", "value"), 0, "more than 0"),
        ("sncf-1947", ("goods", "formulas", "f1", "falls", 0, "by", "value"), 1, "must stay above 0"),
    ],
)
def test_an_unsound_book_is_refused(book_id, path, value, cause):
    with pytest.raises(InputError, match=cause):
        edited(book_id, path, value)


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"stop": [{"speeds_kmh": [50, 50], "rows": [{"permille": 0, "percents": [1, 2]}]}]}, "more than 50"),
        ({"stop": [{"speeds_kmh": [50, 60], "rows": [{"permille": 0, "percents": [1]}]}]}, "a cell for each"),
        ({"stop": [{"speeds_kmh": [50], "rows": [{"permille": 5, "percents": [1]}] * 2}]}, "more than 5"),
        ({"stop": [{"speeds_kmh": [50], "rows": [{"permille": 0, "percents": [1]}]}] * 2}, "the same case"),
        ({"derive": {"rows": [{"permille": 5, "percent": 1}, {"permille": 4, "percent": 1}]}}, "more than 5"),
        ({"forfait": [{"category": "MA80", "bands": [{"up_to_t": 100}]}]}, "either a braked weight"),
        ({"forfait": [{"category": "MA80", "bands": [{"need_t": 100}]}]}, "up to a stated mass"),
        ({"forfait": [{"category": "MA80", "bands": [{"percent": 50}] * 2}]}, "Only the last band"),
        ({"forfait": [{"category": "MA80", "bands": [{"up_to_t": 9, "percent": 50}] * 2}]}, "more than 9"),
        ({"forfait": [FORFAIT, FORFAIT]}, "the same case"),
        ({"forfait": [{**FORFAIT, "bands": [{"up_to_t": 9, "percent": 5}, {"from_t": 8, "percent": 6}]}]}, "overlaps"),
        ({"forfait": [{**FORFAIT, "bands": [{"from_t": 10, "up_to_t": 9, "percent": 5}]}]}, "starts after its end"),
        ({"length": [{"rows": [{"up_to_m": 500, "factor": 1}] * 2}]}, "more than 500"),
        ({"length": [{"rows": [{"up_to_m": 500, "factor": 1.1}]}]}, "from 0 to 1"),
    ],
)
def test_an_unsound_table_is_refused(tables, cause):
    with pytest.raises(InputError, match=cause):
        with_tables(shipped_books()["rfn"], tables)


@pytest.mark.parametrize(
    ("source", "cause"), [(b"id = ", "not valid TOML"), (b" " * 2**22, "at most 2 MB")], ids=range(2)
)
def test_what_is_no_book_is_refused(source, cause):
    with pytest.raises(InputError, match=cause):
        read_book(source)
