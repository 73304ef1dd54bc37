import datetime
import io
import re
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bulletin.formats.sheets import (
    Amount,
    Column,
    Limits,
    at,
    cells,
    place,
    read_grid,
    read_sheet,
    write_grid,
    write_sheet,
)
from tests.support.files import as_xlsx, refusal_of, with_part, with_shared_texts
from vehicles.reading.faults import TooLargeError

DAY = datetime.date(2027, 1, 12)
SHEET = "xl/worksheets/sheet1.xml"
COLUMNS = [
    Column("train", "N° train", "Train number", required=True),
    Column("date", "Date", "Date", cells.date),
    Column("time", "Heure", "Time", cells.time),
    Column("mass_t", "Masse", "Mass", Amount("t")),
    Column("slope", "Pente", "Slope", Amount("‰")),
]


def values(content, key, **options):
    return [row.values[key] for row in read_sheet(content, COLUMNS, **options).rows()]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1 227,5", "1227.5"),
        ("1,227.5", "1227.5"),
        ("1.227,5", "1227.5"),
        ("1'227", "1227"),
        ("1,227,000", "1227000"),
        ("0,125", "0.125"),
        ("−20,1", "-20.1"),
        (",5", "0.5"),
        ("1,5E3", "1500"),
    ],
)
def test_a_number_is_read_exactly(cell, value):
    assert cells.number(cell) == Decimal(value)


@pytest.mark.parametrize(
    "cell", ["5O", "12 5", "1,2,3", "1.250", "12,34.5", "NaN", "1e999", "1_000", "٣", "--1", True, None, DAY]
)
def test_half_a_number_is_never_read(cell):
    assert refusal_of(cells.number, cell)


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-01-12", "2027/1/12", "20270112", "12/01/2027", "12-1-27", "12.01.2027", "2027-01-12 00:00:00", DAY),
        *("12 janv. 2027", "mardi 12 janvier 2027", "12-Jan-27", "January 12th, 2027"),
    ],
)
def test_dates_are_read_in_their_usual_spellings(cell):
    assert cells.date(cell) == DAY


@pytest.mark.parametrize("cell", ["31/02/2027", "12 jui 2027", "46399", "9999-01-01", "2027-01-12 23:50", "12/01"])
def test_an_impossible_or_partial_date_is_refused(cell):
    assert "Expected a date" in refusal_of(cells.date, cell)


def test_the_order_within_a_date_comes_from_the_sheet_and_is_never_guessed():
    assert values("N° train;Date\n1;12/01/2027", "date") == [DAY]
    assert values("Train number,Date\n1,12/01/2027\n2,13/01/2027", "date")[0] == DAY
    assert values("Train number,Date\n1,01/12/2027\n2,01/13/2027", "date")[0] == DAY
    assert "the day or the month could come first" in refusal_of(values, "Train number,Date\n1,12/01/2027", "date")
    assert "row 3, column B" in refusal_of(values, "N° train;Date\n1;12/01/2027\n2;12/13/2027", "date")


@pytest.mark.parametrize(
    ("cell", "hour", "minute"), [("23:50", 23, 50), ("6h05", 6, 5), ("6 h", 6, 0), ("12:10 AM", 0, 10)]
)
def test_times_are_read(cell, hour, minute):
    assert cells.time(cell) == datetime.time(hour, minute)


def test_a_column_s_habit_settles_three_decimals_only_where_it_shows():
    assert values("N° train;Masse\n1;1,250\n2;12,5", "mass_t") == [Decimal("1.25"), Decimal("12.5")]
    assert "could be 1,25 or 1250" in refusal_of(values, "N° train;Masse\n1;1,250\n2;1,400", "mass_t")


def test_a_number_format_makes_no_other_train_of_a_number():
    written = ["04712", "41100,0", "41\u00a0100", "41\u202f100,00", "41100/1", 41100]
    assert [cells.reference(each) for each in written] == ["04712", "41100", "41100", "41100", "41100/1", "41100"]
    for each in ("41,100", "41.100", "4.11E+04"):
        assert "damaged by the spreadsheet" in refusal_of(cells.reference, each)


def test_one_stray_byte_does_not_turn_utf_8_into_windows_1252():
    content = "Origine\nBrévaux\n".encode() + "Montlézan\n".encode("cp1252")
    assert refusal_of(read_grid, content).startswith("line 3: The file is in UTF-8, but this line is not.")


def test_leading_zeros_are_kept():
    assert values("N° train\n04712", "train") == ["04712"]
    assert values(as_xlsx([["N° train"], ["04712"], [318]], formats={"A3": "00000"}), "train") == ["04712", "00318"]


def test_a_workbook_s_own_types_are_read_as_they_show():
    grid = [[DAY, datetime.time(23, 50), 0.1 + 0.2, True, 0.012]]
    [line] = read_grid(as_xlsx(grid, formats={"E1": "0.0%"}))
    assert line.cells == [DAY, datetime.time(23, 50), Decimal("0.3"), True, "1.2 %"]


def test_a_formula_gives_its_saved_result():
    saved = with_part(as_xlsx([["=1+1"]]), SHEET, lambda xml: re.sub(rb"</f>.*?</c>", b"</f><v>2</v></c>", xml))
    assert next(read_grid(saved)).cells == [2]


def test_a_gradient_in_percent_becomes_permille():
    assert values("N° train;Pente (%)\n1;1,2", "slope") == [12]


def test_a_row_whose_key_is_the_word_total_is_data():
    columns = [Column("code", "Code", "Code"), Column("start", "Origine", "Start")]
    assert len(list(read_sheet("Code;Origine\nA;Amont\nTOTAL;Feyzin", columns).rows())) == 2


def test_a_grid_gives_its_cells_with_their_places():
    first, second = read_grid("‰;40;60\n\n5;12,5;x;\n")
    assert (first.cells, second) == (["‰", "40", "60"], (3, ["5", "12,5", "x"]))

    def parse():
        with at(place(second.number, 2)):
            cells.number(second.cell(2))

    assert refusal_of(parse) == 'row 3, column C: Expected a number, found "x".'


def test_rows_come_before_the_rest_of_the_sheet_is_read():
    rows = read_sheet("N° train\n" + "1\n" * 1000 + '"', COLUMNS).rows()
    assert next(rows).values == {"train": "1"}
    assert "row 1002" in refusal_of(list, rows)


def test_reading_stops_after_more_faults_than_anyone_reads():
    assert len(refusal_of(values, "N° train;Masse\n" + "1;x\n" * 5000, "train").splitlines()) == 201


FORMULAS = ["=1+1", "+33 1", "-A", "@SUM(A1)", "'=quoted", '="04712"', "#N/A or so"]


def test_no_text_is_exported_as_a_formula():
    grid = [[text] for text in FORMULAS]
    assert not any(line.lstrip('"')[0] in "=+-@" for line in write_grid(grid, "csv").decode("utf-8-sig").splitlines())
    sheet = openpyxl.load_workbook(io.BytesIO(write_grid(grid, "xlsx"))).active
    assert [(row[0].data_type, row[0].value) for row in sheet.rows] == [("s", text) for text in FORMULAS]


@pytest.mark.parametrize("format", ["csv", "xlsx"])
@settings(max_examples=25)
@given(
    text=st.sampled_from(FORMULAS) | st.text("=+-@'\";,|_x0é ", min_size=1).map(str.strip).filter(bool),
    mass=st.decimals(-2000, 2000, places=3),
    language=st.sampled_from(["fr", "en"]),
)
def test_an_export_imports_again_unchanged(format, text, mass, language):
    row = {"train": text, "date": DAY, "time": datetime.time(23, 50), "mass_t": mass, "slope": None}
    assert [each.values for each in read_sheet(write_sheet(COLUMNS, [row], format, language), COLUMNS).rows()] == [row]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (lambda: b"x" * (2**20 + 1), "larger than 1 MB"),
        (
            lambda: with_part(as_xlsx([[1]]), SHEET, lambda xml: xml + b" " * 2**21),
            "Unpacked, the file is larger than 2 MB",
        ),
        (lambda: "N° train\n" + "1\n" * 11, "more than 10 rows"),
        (lambda: b"Never understood\n" + b"1\n" * 61, "more than 10 rows"),
        (lambda: "N° train\n" + "1;" * 300, "at most 256 columns"),
        (lambda: as_xlsx([[1] * 300]), "at most 256 columns"),
        (lambda: "N° train\n" + "1" * 200_000, "at most 100,000 characters"),
        (lambda: as_xlsx(*[[[1]]] * 51), "at most 50 sheets"),
    ],
)
def test_each_limit_refuses(content, words):
    limits = Limits(rows=10, megabytes=1, unpacked_megabytes=2)
    assert words in refusal_of(values, content(), "train", limits=limits, error=TooLargeError)


@pytest.mark.parametrize(("cell", "saved"), [(7, bytes), ("W7", bytes), ("W7", with_shared_texts)])
def test_a_workbook_with_too_many_rows_is_refused_long_before_its_last(cell, saved):
    read = []
    lines = read_grid(saved(as_xlsx([[cell]] * 3100)), Limits(rows=3000))
    assert "more than 3,000 rows" in refusal_of(read.extend, lines, error=TooLargeError)
    assert len(read) == 1000


@pytest.mark.parametrize("saved", [bytes, with_shared_texts])
def test_blank_rows_and_other_sheets_do_not_count_against_a_workbook(saved):
    trains = [["N° train"], *[["1"]] * 1100, *[[" "]] * 200]
    assert len(values(saved(as_xlsx(trains, [["a note"]] * 1300)), "train", limits=Limits(rows=1100))) == 1100


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml[xml.index(b"<worksheet") :],
        lambda xml: xml.replace(b"<sheetData>", b"<a>" * 50_000 + b"</a>" * 50_000 + b"<sheetData>"),
        lambda xml: xml.replace(b"<sheetData>", b"<a b='" + b"c" * 2**21 + b"'/><sheetData>"),
    ],
    ids=["a DTD", "deep nesting", "an endless tag"],
)
def test_a_workbook_that_no_spreadsheet_wrote_is_refused(change):
    assert "damaged" in refusal_of(read_grid, with_part(as_xlsx([[1]]), SHEET, change))


def test_rows_that_were_only_formatted_count_for_no_limit():
    content = "N° train;Date\n" + ";\n" * 100 + "1;\n" * 10
    assert len(values(content.encode(), "train", limits=Limits(rows=10))) == 10


def test_csv_may_have_a_lower_limit_than_a_workbook():
    limits = Limits(megabytes=10, most_csv_megabytes=1)
    assert "larger than 1 MB" in refusal_of(read_grid, b"1\n" * 2**20, limits, error=TooLargeError)
