import csv
from decimal import Decimal

import pytest

from bulletin.formats.wagon_lists import read_wagon_list, write_wagon_list
from regles.engine import assess
from regles.engine.reading import read_data
from regles.rulebooks import ShippedSources
from tests.support.files import (
    DOCUMENT,
    ENTRIES,
    LENGTH,
    LOAD,
    NUMBER,
    RANK,
    TARE,
    as_csv,
    as_xlsx,
    refusal_of,
    sample_grid,
    with_shared_texts,
)
from tests.support.railway import LOCOMOTIVE, WAGON
from vehicles.reading.faults import TooLargeError

ENGLISH = (
    "RANK;Vehicle No.;kind;tare_kg;Load [kg];Length in m;Number of axles;Bogies;Units;Maximum speed km/h;Device;"
    "Braked weight G (t);Braked weight P (t);Hand brake (t);Regime"
)
TOTAL = ["Total", "", "", "484 230", "736 000", "443,54", "90"]


def restyled(columns, style, headers=None):
    grid = sample_grid()
    for column, header in zip(columns, headers or [None] * len(columns), strict=True):
        grid[0][column] = header or grid[0][column]
        for line in grid[1:]:
            line[column] = style(line[column])
    return grid


def spoiled(row, column, cell, grid=None):
    grid = grid or sample_grid()
    grid[row - 1][column] = cell
    return as_csv(grid)


def in_tonnes(pattern="{}"):
    headers = ["Tare (t)", "Chargement en tonnes"]
    return restyled([TARE, LOAD], lambda kg: pattern.format(Decimal(kg) / 1000).replace(".", ","), headers)


def grouped(mark):
    return as_csv(restyled([TARE, LOAD], lambda kg: f"{int(kg):,}".replace(",", mark)))


def typed():
    grid = restyled([RANK, NUMBER, TARE, LOAD], lambda text: int(text.replace(" ", "").replace("-", "")))
    for line in grid[1:]:
        line[LENGTH] = float(line[LENGTH].replace(",", "."))
    return grid


HEADER, *ROWS = GRID = sample_grid()
FORMS = {
    **{name: as_csv(GRID, encoding=name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")},
    **{f"split at {each!r}": as_csv(GRID, each) for each in ",\t|"},
    **{f"{mark!r} in thousands": grouped(mark) for mark in " \xa0\u202f,."},
    "pasted": as_csv(GRID, "\t").decode(),
    "all quoted": as_csv(GRID, quoting=csv.QUOTE_ALL),
    "old line ends": as_csv(GRID, lineterminator="\r"),
    "a declared separator": b"sep=;\r\n" + as_csv(GRID),
    "decimal points": as_csv(restyled([LENGTH], lambda text: text.replace(",", ".")), ","),
    "three decimals": as_csv(restyled([LENGTH], lambda text: text + "0")),
    "tonnes": as_csv(in_tonnes()),
    "tonnes to the kg": as_csv(in_tonnes("{:.3f}")),
    "units in the cells": as_csv(restyled([TARE, LOAD], lambda kg: f"{kg} kg", ["Tare", "Charge"])),
    "centimetres": as_csv(restyled([LENGTH], lambda text: text.replace(",", ""), ["Longueur (cm)"])),
    "English headers": as_csv([ENGLISH.split(";"), *ROWS]),
    "capitals": as_csv(GRID).decode().upper(),
    "columns reversed": as_csv([line[::-1] for line in GRID]),
    "M and V": as_csv(GRID).decode().replace(" G (", " M (").replace(";P\r", ";V\r").replace(";G\r", ";m\r"),
    "true for oui": as_csv(GRID).replace(b"oui", b"TRUE"),
    "a title": as_csv([["Relevé, train 40030"], ["Train", "40030"], [], *GRID]),
    "blank rows": as_csv([HEADER, [], *ROWS[:5], [""] * 15, *ROWS[5:], [], []]),
    "a header on each page": as_csv([HEADER, *ROWS[:5], HEADER, *ROWS[5:]]),
    "a total": as_csv([*GRID, TOTAL]),
    "rows out of order": as_csv([HEADER, *ROWS[::-1]]),
    "a skipped column": as_csv([[*HEADER, "# Client"], *([*line, "a; b\nc"] for line in ROWS)]),
    "a workbook of texts": as_xlsx(GRID),
    "a workbook of numbers": as_xlsx(typed()),
    "a workbook with shared texts": with_shared_texts(as_xlsx(typed())),
    "a workbook with a margin and notes": as_xlsx([["Notes"]], [[], *(["", *line] for line in typed())]),
}


def result_of(vehicles):
    return assess(read_data({**DOCUMENT, "date": "2027-01-12", "vehicles": vehicles}, ShippedSources())[1]).as_dict()


@pytest.mark.parametrize("form", FORMS)
def test_a_list_as_people_save_it_gives_the_result_of_the_document(form):
    vehicles = read_wagon_list(FORMS[form])
    assert vehicles == ENTRIES
    assert result_of(vehicles) == result_of(DOCUMENT["vehicles"])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (spoiled(3, LOAD, ""), 'row 3, column E "Chargement (kg)": A wagon needs its load'),
        ("Wagon;Load (t)\n91 80 6189 093-8;\n31 80 4850 082-7;", 'row 3, column B "Load (t)": A wagon needs its load'),
        (spoiled(3, LOAD, "5O"), 'row 3, column E "Chargement (kg)": Expected a number, found "5O"'),
        (spoiled(3, LOAD, "1,250"), 'row 3, column E "Chargement (kg)": "1,250" could be 1,25 or 1250'),
        (spoiled(3, LOAD, "1,250", in_tonnes()), '"1,250" could be 1,25 or 1250'),
        (spoiled(3, LOAD, "84000", in_tonnes()), 'column E "Chargement en tonnes": "84000" looks like kg'),
        (spoiled(3, LOAD, "24"), 'column E "Chargement (kg)": "24" looks like tonnes'),
        (spoiled(3, LOAD, "-500"), "Expected a number from 200 to 500,000 kg"),
        (spoiled(3, LOAD, "43000,5"), "Expected a whole number of kg"),
        (spoiled(3, LENGTH, "2959"), '"2959" looks like cm'),
        (spoiled(3, NUMBER, "3,18049E+11"), 'row 3, column B "N° véhicule": "3,18049E+11" is a number damaged by'),
        (spoiled(3, NUMBER, "#REF!"), 'Expected a text, found "#REF!"'),
        (spoiled(3, TARE, ""), 'row 3, column D "Tare (kg)": This value is required'),
        (spoiled(3, 14, "P?"), 'column O "Régime": Expected one of G, P, R, P+E'),
        (spoiled(1, LOAD, "Chargement", in_tonnes()), 'The unit of "43" is not stated'),
        (spoiled(1, LOAD, "Chargement (lb)"), 'column E "Chargement (lb)": This column is not understood'),
        (spoiled(1, 14, "Regim"), 'The nearest name is "Regime"'),
        (spoiled(1, LOAD, "Tare (t)"), 'This column repeats "Tare (kg)"'),
        (spoiled(1, LOAD, ""), "row 2, column E: This cell is under no header"),
        (spoiled(4, RANK, "2"), 'row 4, column A "Rang": Row 3 has the rank 2 too'),
        (spoiled(4, RANK, ""), 'row 4, column A "Rang": This cell is empty'),
        (as_csv([HEADER, *ROWS[:4], *ROWS[5:]]), "No row has the rank 5"),
        (as_csv([HEADER, *ROWS[:-1], TOTAL]), 'The total is "736 000", but the rows above add up to 708,000 kg'),
        (as_csv([*GRID, TOTAL, ROWS[0]]), "row 20: Nothing may follow the total row"),
        (as_csv([ROWS[0], HEADER, *ROWS[1:]]), "row 1: This row looks like data"),
        (as_csv([HEADER]), "There is no row under the header"),
        ("Wagon,Load (t)\n318048500827,43,5", "row 2, column C: This cell is under no header"),
        ('Wagon;# Note\n318048500827;"\n318048500828;"\n', "row 2: A quotation mark is not closed"),
        ('Wagon;# Note\n318048500827;"open\n318048500828;x\n', "row 2: A quotation mark is not closed"),
        (as_xlsx(typed(), typed()), "Several sheets could be meant"),
        (as_xlsx([["Wagon", "Frein"], [318048500827, "=A1"]]), "row 2, column B: This formula has no saved result"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "Save the sheet as XLSX or CSV"),
        (as_xlsx(typed())[:3000], "This workbook is damaged"),
        (" \n\n", "The sheet is empty"),
        ("318048500827 43", 'row 1, column B: The unit of "43" is not stated'),
        ("318048500827;43;P", "row 1: With no header, each row gives a vehicle number"),
        ("3,18049E+11", "damaged by the spreadsheet"),
    ],
    ids=lambda value: value[:50] if isinstance(value, str) else "",
)
def test_what_is_doubtful_is_refused_with_its_place_and_cause(content, words):
    assert words in refusal_of(read_wagon_list, content)


def test_every_faulty_cell_is_named_at_once():
    grid = sample_grid()
    grid[2][LOAD], grid[5][TARE], grid[9][LENGTH] = "", "x", "0,5"
    assert [line[:6] for line in refusal_of(read_wagon_list, as_csv(grid)).splitlines()] == [
        "row 3,",
        "row 6,",
        "row 10",
    ]


@pytest.mark.parametrize("cell", ["31 80 4850 082-7", "318048500827", 318048500827, 318048500827.0, '="318048500827"'])
def test_every_spelling_of_a_number_is_one_vehicle(cell):
    save = as_csv if isinstance(cell, str) else as_xlsx
    assert read_wagon_list(save([["N° wagon"], [cell]])) == [{"number": "318048500827"}]


@pytest.mark.parametrize(
    ("line", "unit", "entry"),
    [
        ("31 80 4850 082-7", None, {}),
        ("31 80 4850 082-7 43,5", "t", {"load_kg": 43_500}),
        ("318048500827,43,5", "t", {"load_kg": 43_500}),
        ("318048500827\t43 500", None, {"load_kg": 43_500}),
        ("318048500827 43.5 t", "kg", {"load_kg": 43_500}),
        ("318048500827 ; 0", None, {"load_kg": 0}),
        ("141 C 100", "t", {"number": "141 C 100"}),
        ("K 1234 12 t", None, {"number": "K 1234", "load_kg": 12_000}),
        ("K 1234;12", "t", {"number": "K 1234", "load_kg": 12_000}),
    ],
)
def test_lines_need_no_header(line, unit, entry):
    expected = [{"number": "918061890938"}, {"number": "318048500827", **entry}]
    assert read_wagon_list(f"918061890938\n\n{line}\n", unit) == expected


def test_a_stated_unit_never_overrides_the_header():
    assert read_wagon_list("Wagon;Load (kg)\nK 1;400", "t") == [{"number": "K 1", "load_kg": 400}]


def test_a_column_of_isolated_brakes_wins_over_the_brake_state():
    assert read_wagon_list("Wagon;Frein;Frein isolé\nK 1;en service;oui")[0]["brake_state"] == "isolated"


def test_a_list_has_at_most_as_many_vehicles_as_a_train():
    assert len(read_wagon_list("K 1\n" * 300)) == 300
    assert "more than 300 rows" in refusal_of(read_wagon_list, "K 1\n" * 301, error=TooLargeError)


@pytest.mark.parametrize("language", ["fr", "en"])
@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_an_exported_list_imports_again_unchanged(format, language):
    steps = [{"G": "tare"}, {"from_t": 30.125, "G": 31}, {"from_t": 50, "G": 52}]
    entries = [
        {
            "number": "=1+1",
            "markings": LOCOMOTIVE,
            "regime": "P+E",
            "working": False,
            "defects": ["hand-brake", "brake"],
        },
        {"number": "318048500827", "load_kg": 1250, "un_numbers": ["0004", "1203"], "exceptional": "-ATE 7"},
        {"number": "04712", "load_kg": 0, "lever": "part", "brake_state": "half", "hand_brake_manned": True}
        | {"markings": {**WAGON, "length_m": 14.045, "brake": {"device": "manual", "steps": steps}}},
    ]
    assert read_wagon_list(write_wagon_list(entries, format, language)) == entries


def test_a_wagon_with_no_load_yet_is_not_exported_as_empty():
    exported = write_wagon_list([{"number": "318048500827"}, {"number": "K 1", "load_kg": 0}], "csv")
    assert "A wagon needs its load" in refusal_of(read_wagon_list, exported)
