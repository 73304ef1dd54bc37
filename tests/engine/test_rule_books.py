from functools import reduce
from importlib.resources import files
from operator import getitem

import pytest

from regles.engine import Book, assess
from regles.engine.book import citations
from regles.rulebooks import parse_toml, read_book, shipped_books
from tests.support.notation import codes, document, judged, read, with_tables
from vehicles.reading.faults import InputError
from vehicles.reading.validation import validate

MA90 = ("indices", "categories", "MA90")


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
        "rfn": "indicative",
        "sncf-1947": "historical",
    }
    assert {each.basis for book in shipped_books().values() for _, each in citations(book)} == set("SRUC")


def test_a_finding_names_its_rule_source_and_basis_and_a_section_shows_its_working():
    result = judged("loco 100t G=100, wagon 20t pipe").as_dict("en")
    assert result["findings"][0]["rule"] == (
        "Last vehicle unbraked — Arrêté of 19 March 2012, art. 63 [S] stated in the source"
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


def test_a_result_grows_with_vehicles_plus_sections_not_with_their_product():
    assessment = judged("loco 100t G=50 3m, 299 × wagon 20t pipe 3m", "marchandises", ", ".join(["up=20"] * 500))
    assert sum(len(finding.positions) for finding in assessment.findings) < 3 * 300
    assert max(len(finding.message.render("en")) for finding in assessment.findings) < 400


def test_the_figures_come_from_the_book():
    book = edited("rfn", (*MA90, "percents", 0, "percent", "value"), 56)
    assert judged_under(book, "loco 100t G=55", "MA90").speed_kmh == 80


def test_an_index_is_no_fall_back_for_a_braking_that_it_forbids():
    assessment = judged_under(edited("rfn", (*MA90, "brakings"), ["P"]), "loco 100t G=55")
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
