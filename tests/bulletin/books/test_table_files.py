import csv
from decimal import Decimal

import pytest
from django.utils import translation

from bulletin.books.grids import TABLE_KINDS
from bulletin.books.order import flagged_grid, table_remarks
from bulletin.books.table_files import read_table, template, write_table
from bulletin.books.trial import remarks, with_tables
from regles.engine import Book
from tests.bulletin.books.builders import (
    ABOUT,
    DERIVE,
    RFN,
    SAMPLE_TABLES,
    SNCF_1947,
    STOP,
    codes,
    document,
    faults,
    judged,
    table,
)
from vehicles.reading.faults import InputError


def test_every_cell_and_blank_of_the_czech_table_comes_back_through_the_engine(reference_dir):
    path = reference_dir / "public/cz-brake-tables/mode-II-1000m.csv"
    data = SNCF_1947.as_data()
    data["goods"]["categories"]["marchandises"]["speed"]["value"] = 100
    book = with_tables(Book.model_validate(data), path.read_bytes(), None)
    (_, *speeds), *rows = csv.reader(path.read_text().splitlines())
    filled = blank = 0
    for permille, *cells in rows:
        for speed, cell in zip(speeds, cells, strict=True):
            train = document(120, "sncf-1947", "marchandises", int(permille), False, speed_kmh=int(speed))
            result = judged(book, train)
            if cell:
                assert (result.sections[0].required_t, result.speed_kmh) == (10 * int(cell), int(speed))
                filled += 1
            else:
                assert result.sections[0].required_t is None
                assert result.speed_kmh == int(speeds[cells.index("") - 1])
                assert "speed-reduced" in codes(result)
                blank += 1
    assert (filled, blank) == (417, 25)
    assert remarks(book) == []
    assert judged(book, document(120, "sncf-1947", "marchandises", 25.1, False)).verdict == "refused"


def test_a_sheet_of_several_series_of_length_factors_asks_which(reference_dir):
    content = (reference_dir / "public/cz-brake-tables/length-factors.csv").read_bytes()
    with pytest.raises(InputError, match='"passenger_I", "freight_I", "freight_II"'):
        table("length", content)
    factors = read_table("length", content, ABOUT, "freight_II").table
    assert [factors.factor(length) for length in (700, 701, 1000, 1001)] == [1, Decimal("0.992"), Decimal("0.82"), None]


@pytest.mark.parametrize("braking", ["G", "P", "LL"])
def test_tried_tables_serve_every_braking_and_never_pass_for_the_published_book(braking):
    published = RFN.model_copy(update={"status": "validated", "validated_by": "rules-manager"})
    tried = with_tables(published, STOP, DERIVE)
    result = judged(tried, document(80, down_permille=22, forfaitaire=False, braking=braking))
    assert result.speed_kmh == 60
    assert result.as_dict("en")["rulebook"] == {"id": "rfn", "version": "2+trial", "status": "draft"}
    assert tried.validated_by is None
    assert Book.model_validate(tried.as_data()) == tried
    assert not published.tables.stop
    assert with_tables(published, None, None) is published


def test_faults_of_both_tried_tables_come_together():
    with pytest.raises(InputError) as caught:
        with_tables(RFN, b"permille,40,60\n0,1O,20\n5,15,300\n", b"permille,percent\n5,4\n5,6\n")
    assert [fault.split(":")[0] for fault in faults(caught)] == [
        "Arrêt table, row 2, column B",
        "Arrêt table, row 3, column C",
        'Dérive table, row 3, column A "permille"',
    ]


@pytest.mark.parametrize(
    "content",
    [
        "Barème d'arrêt\n\nPente (‰);40 km/h;60 km/h;80 km/h\n0;10,0;20;40\n10;15;30;50\n25;30;55;-\n".encode("cp1252"),
        "\t80\t60\t40\r\n25 ‰\tinterdit\t55 %\t30 %\r\n10\t50\t30\t15\r\n0\t40\t20\t10".encode("utf-16"),
        "i \\ V;V=40;V=60;V=80\n0;10;20;40\n10;15;30;50\ni \\ V;V=40;V=60;V=80\n25;30;55\n",
    ],
)
def test_a_grid_as_people_save_it_reads_as_the_clean_one(content):
    assert table("stop", content) == table("stop", STOP)


@pytest.mark.parametrize(
    ("kind", "content", "said"),
    [
        ("stop", "0,10,20\n5,15,30\n", "No row of speeds"),
        ("stop", "permille,40,40\n0,10,20\n", "row 1, column C: Expected more than 40"),
        ("stop", "permille,40,60\n0,10,20\n0,15,30\n", "row 3, column A: Expected more than 0"),
        ("stop", "permille,40,60\n0,10,20,30\n", "row 2, column D: This cell is under no speed"),
        ("stop", "permille,40,60\n,10,20\n", "row 2, column A: This cell is empty"),
        ("stop", "permille,40,60\n5,-10,20\n", "row 2, column B"),
        ("stop", "permille,40,60\n0,0.1,0.57\n", "look like ratios"),
        ("stop", "vitesse,5,10,20\n20,8,12,22\n40,12,18,30\n", "speeds seem to run down"),
        ("stop", "pente (%),40,60\n1,10,20\n", "in ‰, not in %"),
        ("stop", "permille,40\n", "The sheet: At least 1"),
        ("derive", "permille\n5\n", "no percentage"),
        ("derive", "permille,percent,note\n5,4,a\n", "not understood"),
        ("forfait", "from,to,braked weight\n0,400,240\n350,800,470\n", 'row 3, column A "from": This band overlaps'),
        ("forfait", "to,braked weight,percent\n400,240,57\n", "row 2: Give either"),
        ("forfait", "to,braked weight\n,240\n", "holds only up to a stated mass"),
        ("length", "length,factor\n500,1.2\n", "row 2, column B"),
    ],
)
def test_a_bad_table_is_refused_with_its_place(kind, content, said):
    with pytest.raises(InputError, match=said):
        table(kind, content, **SAMPLE_TABLES[kind][1])


@pytest.mark.parametrize("language", ["fr", "en"])
@pytest.mark.parametrize("format", ["csv", "xlsx"])
@pytest.mark.parametrize("kind", TABLE_KINDS)
def test_an_export_loads_again_unchanged_and_a_template_holds_no_figure(kind, format, language):
    content, about = SAMPLE_TABLES[kind]
    loaded = table(kind, content, **about)
    with translation.override(language):
        exported, empty = write_table(loaded, format), template(kind, format)
    assert table(kind, exported, **about) == loaded
    with pytest.raises(InputError, match=r"no row under the header|no percentage"):
        table(kind, empty, **about)


@pytest.mark.parametrize(
    ("kind", "content", "cell", "said"),
    [
        ("stop", "‰,40,60\n0,10,20\n5,15,19\n", (1, 2), "5 ‰, 60 km/h asks for 19 %, less than the 20 % of 0 ‰, 60"),
        ("stop", "‰,40,60\n0,10,9\n", (0, 2), "0 ‰, 60 km/h asks for 9 %, less than the 10 % of 0 ‰, 40 km/h"),
        ("stop", "‰,40,60\n0,10,\n5,15,30\n", (1, 2), "5 ‰, 60 km/h has a figure, though 0 ‰, 60 km/h is forbidden"),
        ("derive", "permille,percent\n5,8\n10,7\n", (1, 1), "10 ‰ asks for 7 %"),
        ("forfait", "to,braked weight\n400,240\n800,47\n", (1, 0), "above 400 t asks for less"),
        ("forfait", "to,braked weight,percent\n400,240,\n,,59\n", (1, 0), "above 400 t asks for less"),
        ("forfait", "from,to,percent\n0,400,57\n450,800,57\n", (1, 1), "gap between 400 and 450 t"),
        ("length", "length,factor\n500,0.9\n600,0.95\n", (1, 1), "factor for 600 m"),
    ],
)
def test_a_cell_out_of_order_or_a_gap_is_pointed_out(kind, content, cell, said):
    loaded = table(kind, content, **SAMPLE_TABLES[kind][1])
    [remark] = table_remarks(loaded)
    assert said in str(remark)
    assert flagged_grid(loaded).flagged == {cell}


@pytest.mark.parametrize("kind", TABLE_KINDS)
def test_a_table_in_order_draws_no_remark(kind):
    assert table_remarks(table(kind, SAMPLE_TABLES[kind][0], **SAMPLE_TABLES[kind][1])) == []


@pytest.mark.parametrize("corner", ["", "V"])
def test_a_grid_with_its_speeds_down_the_side_is_refused_unless_its_corner_says_otherwise(corner):
    cells = ";5;10;20\n20;6;10;20\n40;12;20;30\n60;30;40;50\n"
    with pytest.raises(InputError, match="run down the sheet"):
        table("stop", corner + cells)
    assert table("stop", "‰" + cells).table.speeds_kmh == [5, 10, 20]
