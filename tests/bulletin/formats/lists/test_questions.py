"""What is doubtful in a list is asked, never passed over, and each answer does what it says."""

import io

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font

from tests.bulletin.formats.lists.support import (
    BRAKED,
    HEADER,
    KEYS,
    LOAD,
    NUMBER,
    ONE,
    REGIME,
    ROWS,
    SPEED,
    THREE,
    TOTALS,
    TWO,
    WITHOUT_THE_LAST,
    asked,
    changed,
    grid,
    judged,
    read,
    text,
    totals,
    with_column,
)
from tests.support.files import as_xlsx, refusal_of
from tests.support.sheets import WORKBOOKS, ods, pdf, xlsx

every_workbook = pytest.mark.parametrize("save", WORKBOOKS.values(), ids=WORKBOOKS)
every_format = pytest.mark.parametrize("save", [*WORKBOOKS.values(), pdf], ids=[*WORKBOOKS, "pdf"])


def states(reading):
    return [entry.get("brake_state", "on") for entry in reading.vehicles()]


def without(column):
    return [line[:column] + line[column + 1 :] for line in grid()]


def edited(content, edit):
    book, file = openpyxl.load_workbook(io.BytesIO(content)), io.BytesIO()
    edit(book.active)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "save", [*WORKBOOKS.values(), pdf, lambda *a, **o: pdf(*a, ruled=False, **o)], ids=[*WORKBOOKS, "pdf", "unruled"]
)
def test_a_struck_through_row_is_left_out_and_named(save):
    reading = read(save(grid(["Total", "", 10]), struck_rows=[2]))
    assert [entry["number"] for entry in reading.vehicles()] == [KEYS[0], KEYS[2]]
    assert [str(each).partition(": ")[2] for each in reading.left_out] == [f"{TWO} is left out: struck through."]


@every_format
def test_a_merged_cell_holds_for_all_its_rows(save):
    assert states(read(save(with_column("Brake", "", "isolated", ""), merges=[(2, 3, 9, 9)]))) == [
        "on",
        *["isolated"] * 2,
    ]


@every_workbook
def test_one_figure_that_is_struck_through_is_refused_and_a_number_alone_is_asked(save):
    assert 'column G "Braked weight (t)": This cell is struck' in refusal_of(
        read(save(grid(), struck_cells=[(1, BRAKED)])).vehicles
    )
    assert asked(read(save(grid(), struck_cells=[(3, NUMBER)]))) == ["row-4"]


def test_a_figure_that_is_struck_within_its_cell_or_by_a_rule_is_not_passed_over():
    def correct(sheet):
        sheet["G2"] = CellRichText(TextBlock(InlineFont(strike=True), "5"), "26")

    def add_rule(sheet):
        sheet.conditional_formatting.add("A2:I4", FormulaRule(["$F2=0"], font=Font(strike=True)))

    assert "This cell is struck" in refusal_of(read(edited(xlsx(grid()), correct)).vehicles)
    assert asked(read(edited(xlsx(grid()), add_rule))) == ["formats"]


@every_workbook
def test_a_hidden_row_is_in_the_train_or_not_as_answered(save):
    content = save(grid(), hidden_rows=[3])
    assert asked(read(content)) == ["row-4"]
    assert (totals(read(content, row_4="keep")), totals(read(content, row_4="leave"))) == (TOTALS, WITHOUT_THE_LAST)


@every_workbook
def test_a_hidden_column_is_read_or_not_as_answered(save):
    content = save(with_column("Brake", "", "", "isolated"), hidden_columns=[9])
    assert asked(read(content)) == ["hidden-J"]
    assert (states(read(content, hidden_J="read"))[2], states(read(content, hidden_J="leave"))[2]) == ("isolated", "on")


@pytest.mark.parametrize(
    "content",
    [
        *(
            with_column("Remarks", "", "", said)
            for said in ("frein HS", "Bremse aus", "rem afgesloten", "freno escluso")
        ),
        with_column("# Client", "", "", "isolé"),
        grid([], [f"Attention : le {THREE} a le frein isolé"]),
        xlsx(grid(), comments={(3, BRAKED): "brake cut out"}),
        ods(grid(), comments={(3, BRAKED): "brake cut out"}),
    ],
    ids=range(8),
)
def test_a_remark_that_speaks_of_a_brake_is_asked_about(content):
    assert asked(read(content)) == ["remark-4"]
    assert (states(read(content, remark_4="isolated")), states(read(content, remark_4="on"))) == (
        ["on", "on", "isolated"],
        ["on"] * 3,
    )


def test_a_remark_on_a_brake_that_names_no_vehicle_can_stay_as_a_warning():
    lines = f"{text(grid())}\n\nLe frein du dernier wagon est à vérifier."
    assert asked(read(lines)) == ["change-6"]
    [finding] = judged(read(lines, change_6="warn")).findings
    assert (finding.code, "à vérifier" in str(finding.message)) == ("not-judged", True)


def test_a_remark_that_cancels_a_vehicle_is_asked_about():
    cancelled = with_column("Obs.", "", "", "annulé")
    assert (asked(read(cancelled)), totals(read(cancelled, row_4="leave"))) == (["row-4"], WITHOUT_THE_LAST)


@pytest.mark.parametrize(
    ("lines", "key", "answer"),
    [
        ([HEADER, *([20 + row[0], *row[1:]] for row in ROWS)], "ranks", "whole"),
        (changed(3, 0, 5), "gaps", "whole"),
        (grid(["", "", "", "", 84, 112]), "total-5", "whole"),
        (with_column("Gross mass (t)", 80.5, 23.5, 47), "mass-4", "sum"),
        (with_column("État de charge", "vide", "vide", "chargé"), "load-2", "figure"),
        (without(SPEED), "all-max_speed", "100"),
        (without(REGIME), "all-regime", "G"),
        (changed(2, LOAD, ""), "all-load", "0"),
        (grid(header=[*HEADER[:LOAD], "Poids", *HEADER[LOAD + 1 :]]), "column-F", "load:t"),
        (grid(header=[*HEADER[:LOAD], "Load", *HEADER[LOAD + 1 :]]), "column-F", "load:t"),
        ([HEADER, ROWS[0], ["", "", 4, 14, 20, 20, 30], *ROWS[1:]], "row-3", "leave"),
        (grid([], ["Ajouter aussi le 31 80 4850 082-7 en queue"]), "row-6", "leave"),
        (as_xlsx(grid(), grid()[:3]), "tab", "Sheet"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_doubt_is_one_question_whose_answer_lets_the_list_through(lines, key, answer):
    assert asked(read(lines)) == [key]
    assert totals(read(lines, **{key.replace("-", "_", 1): answer})) == TOTALS


def test_of_two_masses_that_contradict_each_other_the_one_that_is_chosen_counts():
    assert totals(read(with_column("Gross mass (t)", 80.5, 23.5, 47), mass_4="gross"))[0] == TOTALS[0] + 7


def test_a_gross_mass_rounded_to_the_tonne_is_no_contradiction():
    assert totals(read(with_column("Gross mass (t)", 81, 23, 40))) == TOTALS


def test_a_braked_weight_under_another_regime_than_the_one_that_is_set_is_asked():
    lines = changed(0, BRAKED, "Braked weight P")
    assert asked(read(lines)) == ["regime-2", "regime-3", "regime-4"]


def test_a_blank_braked_weight_is_asked_and_a_dash_is_an_unbraked_wagon():
    assert asked(read(changed(2, BRAKED, ""))) == ["braked-3"]
    assert (
        totals(read(changed(2, BRAKED, ""), braked_3="unbraked"))
        == totals(read(changed(2, BRAKED, "-")))
        == (234, 59, 149)
    )


def test_figures_that_differ_between_wagons_can_wait_and_leave_them_unknown():
    assert {each.code for each in judged(read(without(SPEED), all_max_speed="later")).findings} == {"vehicle-unknown"}


@pytest.mark.parametrize("gap", ["    ", " "])
def test_axles_and_a_length_are_never_one_load(gap):
    assert asked(read(f"{ONE} 4{gap}140\n{TWO} 6{gap}296")) == ["column-B", "column-C"]


def test_a_row_of_units_that_is_not_understood_is_not_dropped():
    assert asked(read([HEADER[:5], ["", "", "", "(ft)", ""], *(row[:5] for row in ROWS)])) == ["column-D"]


def test_a_refusal_names_the_answer_and_a_wrong_answer_is_refused():
    assert refusal_of(read(without(REGIME)).vehicles, "--answer ").endswith("--answer all-regime=P|G")
    assert "column-Z: The sheet has no such column" in refusal_of(read(grid(), column_Z="note").vehicles)
    assert 'found "weight"' in refusal_of(read(grid(), column_F="weight").vehicles)
    assert "Expected a number" in refusal_of(read(without(SPEED), all_max_speed="fast").vehicles)
