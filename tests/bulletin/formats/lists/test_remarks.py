"""What people write in and around a list, beside its figures."""

import io

import openpyxl
import pytest
from openpyxl.comments import Comment

from tests.bulletin.formats.lists.support import (
    HEADER,
    LOAD,
    NUMBER,
    ONE,
    ROWS,
    SPEED,
    THREE,
    TOTALS,
    TWO,
    asked,
    changed,
    grid,
    judged,
    read,
    text,
    totals,
    with_column,
)
from tests.support.railway import locomotive_number

UNRANKED = [line[NUMBER:] for line in grid()]


def under(remark):
    return f"{text(grid())}\n\n{remark}"


def of_each(reading, key):
    return [entry.get(key) for entry in reading.vehicles()]


def workbook(change):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for line in grid():
        book.active.append(line)
    change(book)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        with_column("Bremse", "", "", "keine"),
        with_column("Frein", "oui", "oui", "-"),
        with_column("Freno", "SI", "SI", ""),
        *(with_column("Obs.", "", "", said) for said in ("Br. aus", "luchtrem defect", "piped only")),
        f"{text(UNRANKED)}\n\nWagon {THREE} frein isolé",
        workbook(lambda book: book.create_sheet("Remarques").append([f"Wagon {THREE} : frein isolé"])),
        workbook(lambda book: setattr(book.active.oddFooter.center, "text", f"Wagon {THREE} : frein isolé")),
    ],
    ids=range(9),
)
def test_any_doubt_about_a_brake_is_asked(content):
    assert asked(read(content)) == ["remark-4"]
    assert of_each(read(content, remark_4="isolated"), "brake_state") == [None, None, "isolated"]


def test_a_dash_among_isolated_brakes_asks_nothing_and_a_tick_under_brake_asks_what_it_means():
    assert of_each(read(with_column("Frein", "-", "isolé", "-")), "brake_state") == [None, "isolated", None]
    ticked = with_column("Bremse", "x", "", "x")
    assert asked(read(ticked)) == ["column-J"]
    assert of_each(read(ticked, column_J="brake_on"), "brake_state") == [None, "isolated", None]


@pytest.mark.parametrize("ditto", ["idem", "=", "〃"])
def test_a_ditto_mark_stands_for_the_cell_above(ditto):
    assert of_each(read(changed(2, LOAD, ditto)), "load_kg") == [56_000, 56_000, 28_000]
    remarked = read(with_column("Obs.", "", "frein isolé", ditto), remark_3="isolated")
    assert of_each(remarked, "brake_state") == [None, "isolated", "isolated"]


@pytest.mark.parametrize(
    ("content", "key"),
    [
        *(
            (with_column("Obs.", "", said, ""), "speed-3")
            for said in ("limité à 80", "80km/h", "Vmax80", "V max 80", "Hg 80", "max. 80 km/u")
        ),
        (with_column("Hg lt. Frachtbrief", "", 80, ""), "speed-3"),
        (under("Vitesse limitée à 80 km/h"), "speed-6"),
        (f"Zug 1;Vmax 80 km/h\n{text(grid())}", "speed-1"),
    ],
    ids=range(9),
)
def test_a_lower_speed_in_a_remark_is_asked_about_and_then_holds(content, key):
    assert asked(read(content)) == [key]
    assert [judged(read(content, **{key: answer})).speed_kmh for answer in ("limit", "none")] == [80, 100]


def test_of_two_speeds_in_a_cell_the_lower_counts():
    assert judged(read(changed(1, SPEED, "120/90"))).speed_kmh == 90


@pytest.mark.parametrize(
    "remark", ["Vmax 100 km/h", "Nombre de wagons : 3", "Tous en régime G", "Gefahrgut: ja / nein", "Masse : 144 t"]
)
def test_a_remark_that_agrees_with_the_rows_asks_nothing(remark):
    assert (totals(read(under(remark))), judged(read(under(remark))).findings) == (TOTALS, [])


@pytest.mark.parametrize(
    ("content", "key"),
    [
        (under(f"PS : wagon {TWO} chargé à 62 t"), "change-6"),
        (under("Le wagon 2 est retiré"), "change-6"),
        (under("Achtung: Wagen 2 Br. aus"), "change-6"),
        (under("Tous les wagons en régime P"), "change-6"),
        (with_column("Bemerkung", "", "nur P", ""), "change-3"),
        (workbook(lambda book: setattr(book.active["G2"], "comment", Comment("nur 29 t", "Sender"))), "change-2"),
        (under("Anzahl Wagen: 4"), "total-6"),
        (with_column("Obs.", "", "bleibt stehen", ""), "row-3"),
        (changed(2, LOAD, "n/a"), "all-load"),
        (f"Bruttogewichte:\n{ONE} 78 t\n{TWO} 24 t", "column-B"),
    ],
    ids=range(10),
)
def test_what_contradicts_the_rows_is_asked_about(content, key):
    assert asked(read(content)) == [key]


def test_a_list_from_the_tail_is_turned_round():
    content = under("Wagons listés de la queue vers la tête")
    assert asked(read(content)) == ["order"]
    assert of_each(read(content, order="tail"), "load_kg") == [28_000, 0, 56_000]


def test_a_locomotive_said_to_be_dead_is_asked_about():
    content = f"Wagon;Load (t);Remarks\n{locomotive_number(2)};;kalt\n{ONE};56;"
    assert (asked(read(content)), of_each(read(content, working_2="no"), "working")) == (["working-2"], [False, None])


@pytest.mark.parametrize(
    "content",
    [
        with_column("Marchandise", "bois", "bois", "UN 1017 CHLORE"),
        with_column("Obs.", "", "", "RID 265/1017"),
        with_column("Code ONU", "", "", "UN 1017, 2.3, chlore"),
        [*with_column("ONU", "", "", ""), [""] * len(HEADER) + [1017]],
        under(f"Wagon {THREE} : UN 1017"),
    ],
    ids=range(5),
)
def test_a_un_number_counts_wherever_it_is_written(content):
    assert of_each(read(content), "un_numbers") == [None, None, ["1017"]]


@pytest.mark.parametrize(
    "content",
    [
        with_column("RID-Klasse", "", 1, ""),
        with_column("RID", "", "+", ""),
        with_column("Obs.", "", "transport exceptionnel", "non RID"),
    ],
    ids=range(3),
)
def test_any_other_sign_of_special_goods_stays_as_a_warning(content):
    found = [(each.code, list(each.positions)) for each in judged(read(content)).findings]
    assert found in ([("not-judged", [3])], [("not-judged", [3]), ("labels-missing", [3])])


@pytest.mark.parametrize(
    ("header", "cell", "labels"),
    [
        ("Classe RID", 1, ["1"]),
        ("Classe de danger", "1,1 D", ["1"]),
        ("RID-Klasse", "1.4S / 3", ["1.4", "?"]),
        ("Obs.", "RID class 8", ["?"]),
        ("Étiquettes de danger", "1.1 D / 1,4S / 4,1", ["1", "1.4", "4.1"]),
        ("Obs.", "classe 1", None),
        ("Obs.", "transport exceptionnel de classe 1", None),
    ],
)
def test_a_class_of_goods_counts_for_the_protective_distance(header, cell, labels):
    assert of_each(read(with_column(header, "", cell, "")), "danger_labels") == [None, labels, None]


def test_goods_that_are_only_ticked_are_kept_from_explosives_too():
    assert "labels-missing" in [each.code for each in judged(read(with_column("RID", "", "+", ""))).findings]


def test_a_second_container_is_added_to_its_wagon_once_that_is_said():
    further = ["" if index != LOAD else 4 for index in range(len(HEADER))]
    lines = [HEADER, ROWS[0], further, *ROWS[1:]]
    assert asked(read(lines)) == ["row-3"]
    assert of_each(read(lines, row_3="above"), "load_kg") == [60_000, 0, 28_000]


def test_a_last_wagon_with_no_number_is_not_taken_for_text_or_for_a_sum():
    lines = [["Type", *UNRANKED[0]], ["Eanos", *UNRANKED[1]], ["Eanos", "", *UNRANKED[1][1:]]]
    assert asked(read(lines)) == ["row-3"]


def test_a_row_of_sums_or_a_signature_is_never_a_vehicle():
    sums = [10, 38.66, 60, 84, 105]
    assert totals(read([*UNRANKED, ["Gesamtgewicht", *sums]])) == TOTALS
    assert totals(read([*UNRANKED, ["3 wagons", *sums]], row_5="leave")) == TOTALS
    assert "row-5" in asked(read([*UNRANKED, ["3 wagons", *sums]]))
    signature = "\n\nCordialement\n06 12 34 56 78\n59140 Dunkerque"
    assert totals(read(text(UNRANKED, "\t") + signature)) == TOTALS


def test_a_typed_sum_is_not_cut_short():
    assert "50 t + 12" in str(read(f"{ONE} 50 t + 12 t").dialogue.faults[0])


def test_a_row_of_units_may_repeat_those_of_the_header():
    assert totals(read([HEADER, ["", "", "", "m", "t", "t", "t", "", "km/h"], *ROWS])) == TOTALS
