"""Seeded damage to sound files gives a result or a refusal that can be shown, never anything else."""

import os
import random
import re

import pytest

from bulletin.exchange.kinds import kind_named
from bulletin.exchange.pasting.preview import Preview
from bulletin.formats.lists import read_list as read_list_asking
from bulletin.formats.taf import read_message
from bulletin.formats.taf.report import TafChoices, TafReport, report
from bulletin.formats.wagon_lists import read_wagon_list
from regles.engine import VehicleEntry
from tests.bulletin.formats.lists.support import HEADER, ROWS, text
from tests.support.files import (
    REGISTER,
    STRANGER,
    as_csv,
    as_xlsx,
    sample_grid,
    taf_locomotive,
    taf_message,
    taf_section,
    taf_wagon,
    with_part,
    with_shared_texts,
)
from tests.support.sheets import ods, pdf, xls, xlsx
from vehicles.reading.exact_json import dumps
from vehicles.reading.faults import InputError

ROUNDS = int(os.environ.get("BULLETIN_FUZZ_ROUNDS", "200"))
PIECES = [
    *("", " ", "0", "1", "2", "8", "-1", "1,250", "1e99", "1E+11", "9" * 5000, "0." + "3" * 30, "NaN", "²", "٣"),
    *(";", ",", "\t", "\n", "\r", '"', "'", "=", "#", "{0}", "%s", "<", "&", "\0", "\x85", "\ufeff", "\uffff"),
    *("\udc80", "é", "tare", "Total", "oui", "G", "X", "5 t", "12/01/2027", "0001-01-01T00:00:00+14:00"),
    *("XFD9", "s", "d", "b", "<a/>", "x" * 300),
]
_TOKEN = re.compile(rb'<[^<>/]*>[^<>]*</[^<>]*>|(?<=>)[^<>]+|[^;,\r\n<>="]+')
_VALUE = re.compile(rb'(?<=>)[^<>]+|(?<==")[^"]*|(?<=[;,])[^;,\r\n]*')


def damaged(content, chance):
    for _ in range(chance.choice([1, 1, 2, 4])):
        spans = [found.span() for found in chance.choice([_TOKEN, _VALUE]).finditer(content)] or [(0, 0)]
        start, end = chance.choice(spans)
        piece = chance.choice(PIECES).encode(errors="surrogateescape")
        other = content[slice(*chance.choice(spans))]
        put = chance.choice([piece, piece, piece, other, content[start:end] + piece, chance.randbytes(2)])
        content = content[:start] + put + (content[end:] if chance.random() < 0.97 else b"")
    return content


def outcomes(read, spoil, rounds=ROUNDS):
    found = set()
    for seed in range(rounds):
        try:
            read(spoil(random.Random(seed)))
        except InputError as error:
            shown = [fault.render("fr").encode() for fault in error.faults]
            found.add("refused" if shown and max(map(len, shown)) < 1000 else f"refused unreadably at seed {seed}")
        else:
            found.add("read")
    return found


def read_list(content):
    for entry in read_wagon_list(content, "t"):
        VehicleEntry.model_validate(entry)


GRID = [*sample_grid()[:4], ["Total", "", "", "141 240"]]


@pytest.mark.parametrize(
    "content", [as_csv(GRID), b"918061890938\n31 80 4850 082-7 43,5\nK 1;2\n"], ids=["CSV", "lines"]
)
@pytest.mark.slow
def test_a_damaged_list(content):
    assert outcomes(read_list, lambda chance: damaged(content, chance)) == {"read", "refused"}


def test_a_damaged_workbook():
    grid = [["Wagon", "Load (kg)", "# Day"], [318048500827, 43000.0, 46399], ["K 1", 0, True]]
    workbook = with_shared_texts(as_xlsx(grid, formats={"C2": "dd/mm/yy"}))
    parts = ["worksheets/sheet1.xml"] * 4 + [
        "workbook.xml",
        "_rels/workbook.xml.rels",
        "styles.xml",
        "sharedStrings.xml",
    ]

    def spoil(chance):
        if chance.random() < 0.3:
            at = chance.randrange(len(workbook))
            return workbook[:at] + chance.randbytes(1) + workbook[at + 1 :]
        return with_part(workbook, f"xl/{chance.choice(parts)}", lambda xml: damaged(xml, chance))

    assert outcomes(read_list, spoil) == {"read", "refused"}


def test_a_damaged_message():
    goods, built = (
        "<UN_Number>1203</UN_Number><DangerLabel>3</DangerLabel>",
        {"AirBrakeType": 3, "HandBrakeBrakedWeight": 20, "ParkingBrakeForce": 28.5},
    )
    wagons = [
        taf_wagon(1, built=built, BrakeWeight=40, DangerousGoodsIndication=goods),
        taf_wagon(
            2,
            STRANGER,
            BrakeWeight=52,
            WagonMaxSpeed=90,
            RestrictionsDueToLoadOrDamage=18,
            InfoOnGoodsShapeTypeDanger=23,
            ExceptionalGaugingProfile="P400",
        ),
    ]
    content = taf_message(
        taf_section(taf_locomotive(), taf_locomotive(2, 21, 1), *wagons, TrainWeight=340, BrakeWeight=92)
    )

    def read(content):
        TafReport.model_validate_json(dumps(report(read_message(content, lambda keys: REGISTER), TafChoices())))

    assert outcomes(read, lambda chance: damaged(content.encode(), chance), 2 * ROUNDS) == {"read", "refused"}


@pytest.mark.parametrize("name", ["vehicles", "types", "sections"])
def test_a_damaged_sheet_for_the_database(railway, name):
    kind = kind_named(name)
    content = b"\n".join(kind.export("csv").splitlines()[:3])
    found = outcomes(lambda sheet: kind.load(None, sheet, False), lambda chance: damaged(content, chance), ROUNDS // 2)
    assert found == {"read", "refused"}


LIST = [HEADER, *ROWS, ["Total", "", 10], ["Frein du dernier wagon vérifié"]]
LOOK = {"struck_rows": [2], "merges": [(1, 2, 7, 7)], "hidden_columns": [9]}


def preview_list(content):
    """All that the composer does with a list, whatever is still to be asked."""
    # The remark is one row lower in a PDF, which has a title.
    reading = read_list_asking(content, {"change-6": "none", "change-7": "none"}, lambda keys: REGISTER)
    assert Preview(reading).rows is not None
    for entry in reading.vehicles():
        VehicleEntry.model_validate(entry)


def with_random_bytes(content, chance, start=0):
    spoiled = bytearray(content)
    for _ in range(chance.choice([1, 1, 3, 10])):
        spoiled[chance.randrange(start, len(spoiled))] = chance.randrange(256)
    return bytes(spoiled)


@pytest.mark.parametrize("separator", [";", "\t", "    "], ids=["CSV", "pasted", "aligned"])
@pytest.mark.slow
def test_a_damaged_list_of_todays_figures(separator):
    def spoil(chance):
        lines = [list(line) for line in LIST]
        for _ in range(chance.choice([1, 2, 5])):
            line, other = chance.choice(lines), chance.choice(LIST)
            line[chance.randrange(len(line))] = chance.choice([*PIECES, *other, *other])
        return text(lines, separator)

    assert outcomes(preview_list, spoil, 2 * ROUNDS) == {"read", "refused"}


@pytest.mark.parametrize(
    ("save", "part"), [(ods, "content.xml"), (xlsx, "xl/worksheets/sheet1.xml")], ids=["ODS", "XLSX"]
)
def test_a_damaged_workbook_with_merged_and_struck_cells(save, part):
    workbook = save(LIST, comments={(1, 1): "seen"}, **LOOK)
    assert outcomes(preview_list, lambda chance: with_part(workbook, part, lambda xml: damaged(xml, chance))) == {
        "read",
        "refused",
    }


@pytest.mark.slow
@pytest.mark.parametrize("save", [xls, pdf], ids=["XLS", "PDF"])
def test_a_damaged_binary_file(save):
    content = save(LIST, **LOOK)
    assert outcomes(preview_list, lambda chance: with_random_bytes(content, chance, 8), ROUNDS // 8) == {
        "read",
        "refused",
    }
