"""How the sheets of a register, sections, a timetable or a profile go wrong."""

import datetime

import pytest

from bulletin.exchange import downloads, previews
from bulletin.exchange.kinds import kind_named
from bulletin.formats.wagon_lists import read_wagon_list
from bulletin.lines.surveys import read_survey
from bulletin.lines.surveys.sheet import write_profile_sheet
from bulletin.timetables.models import Plan
from bulletin.timetables.records import from_content
from regles.models import LineSection
from tests.support.files import refusal_of
from tests.support.railway import european, locomotive_number, wagon_number
from tests.support.sheets import WORKBOOKS, xlsx
from tests.support.timetables import plan, store_plans
from tests.support.trains import consist, make_train
from vehicles.models import Vehicle
from vehicles.numbers import display

pytestmark = pytest.mark.usefixtures("railway")
every_workbook = pytest.mark.parametrize("save", WORKBOOKS.values(), ids=WORKBOOKS)

TIMETABLE = {
    "N° train": "47100",
    "Premier jour": "2027-01-04",
    "Règlement": "rfn",
    "Catégorie": "MA100",
    "Itinéraire": "flat",
    "Composition": "BB + 5 × Eaos, 56 t",
}


def load(kind, content):
    return kind_named(kind).load(None, content, False)


def timetable(*rows):
    filled = [TIMETABLE | row for row in rows]
    return "\n".join(";".join(line) for line in (filled[0], *(row.values() for row in filled)))


def planned():
    return {each.number: from_content(each.content) for each in Plan.objects.current()}


@every_workbook
def test_a_register_leaves_out_and_names_a_struck_row_and_a_merged_cell_holds(save):
    numbers = [wagon_number(rank) for rank in (31, 32, 33)]
    grid = [
        ["Number", "Type", "Max speed"],
        [numbers[0], "Eaos", 80],
        [numbers[1], "Eaos", ""],
        [numbers[2], "Eaos", 90],
    ]
    changes = load("vehicles", save(grid, merges=[(1, 2, 2, 2)], struck_rows=[3]))
    assert dict(Vehicle.objects.filter(key__in=numbers).values_list("key", "max_speed_kmh")) == dict.fromkeys(
        numbers[:2], 80
    )
    assert previews.result(changes, False)["remarks"] == [f'row 4: Struck through, so it is left out: "{numbers[2]}".']


@every_workbook
def test_so_do_sections(save):
    grid = [["Code", "Pente"], ["A-B", 9], ["B-C", ""], ["C-D", 1]]
    changes = load("sections", save(grid, merges=[(1, 2, 1, 1)], struck_rows=[3]))
    assert dict(LineSection.objects.values_list("code", "down_permille")) == {"A-B": 9, "B-C": 9, "C-D": 18}
    assert len(changes.remarks) == 1


@every_workbook
def test_so_does_a_timetable_and_it_refuses_a_hidden_wagon(save):
    heading = list(TIMETABLE.values())[:-1]
    wagons = [[*[""] * 5, wagon_number(rank), 56, "isolé" if rank == 2 else ""] for rank in range(1, 5)]
    grid = [
        [*list(TIMETABLE)[:-1], "N° wagon", "Charge (t)", "Frein"],
        [*heading, locomotive_number(), "", ""],
        *wagons,
    ]
    merges = [*((1, 5, column, column) for column in range(5)), (3, 4, 7, 7)]
    changes = load("timetable", save(grid, merges=merges, struck_rows=[5]))
    assert [each.brake_state for each in planned()["47100"].vehicles] == ["on", "on", "isolated", "isolated"]
    assert wagon_number(4) in str(changes.remarks[0])
    assert "row 6: This row is hidden" in refusal_of(load, "timetable", save(grid, merges=merges, hidden_rows=[5]))


def test_one_struck_cell_is_refused_and_so_is_a_struck_row_of_a_profile():
    assert "This cell is struck" in refusal_of(
        load, "sections", xlsx([["Code", "Pente"], ["A-B", 9]], struck_cells=[(1, 1)])
    )
    profile = xlsx([["Start", "End", "Gradient"], [0, 900, 5], [900, 1800, 8]], struck_rows=[2])
    assert "row 3, column A" in refusal_of(read_survey, profile)


def test_running_days_that_lost_their_zeros_are_sunday_among_masks_and_a_question_among_both_kinds():
    rows = [
        {"N° train": str(rank), "Jours": days} for rank, days in enumerate(["1111100", "1", "11", "12345"], start=1)
    ]
    load("timetable", timetable(*rows[:3]))
    assert [each.weekdays for _, each in sorted(planned().items())] == [[1, 2, 3, 4, 5], [7], [6, 7]]
    assert "Is 1 Monday" in refusal_of(load, "timetable", timetable(*rows))
    load("timetable", timetable(rows[1], rows[3]))
    assert planned()["2"].weekdays == [1]


def test_a_gradient_that_is_a_ratio_is_refused():
    assert "looks like a ratio" in refusal_of(load, "sections", "Code;Pente\nA-B;0,0125")


def test_a_count_before_a_type_needs_no_sign_and_its_load_is_asked_for():
    assert "item 2: A wagon needs its load" in refusal_of(load, "timetable", timetable({"Composition": "BB + 18 Eaos"}))
    load("timetable", timetable({"Composition": "BB + 18 Eaos, 56 t"}))
    assert [(each.type, each.count) for each in planned()["47100"].vehicles] == [("BB", 1), ("Eaos", 18)]


def test_names_in_another_case_and_french_dates_are_read():
    load("timetable", timetable({"Règlement": "RFN", "Catégorie": "MA 100", "Chantier": "vil", "Sauf": "06/05/2027"}))
    record = planned()["47100"]
    assert (record.rulebook, record.category, record.yard) == ("rfn", "MA100", "VIL")
    assert record.except_days == [datetime.date(2027, 5, 6)]


def test_a_networks_profile_is_read_from_before_its_origin():
    sheet = (
        "CODE_LIGNE;NOM_VOIE;PKD;PKF;TYPE;VALEUR\n570000;V1;000-450;000+600;Pente;5\n570000;V1;000+600;002+000;Rampe;8"
    )
    profile = read_survey(sheet).profile
    assert (profile.start_m, profile.length_m) == (-450, 2450)
    assert read_survey(write_profile_sheet(profile.stretches, "csv", "fr")).profile.stretches == profile.stretches
    assert "one track of one line" in refusal_of(read_survey, sheet.replace("V1;000+600", "V2;000+600"))


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_an_exported_timetable_is_unchanged_whatever_its_numbers_spelling_or_figures(format):
    today = {"gross_kg": 80_000, "length_m": 14.04, "axles": 4, "braked_t": 52, "regime": "G", "bogies": False}
    foreign = {
        "number": european(33807929409),
        "declared": today,
        "max_speed_kmh": 100,
        "note": "Acme",
        "cautions": ["a", "b"],
    }
    spaced = [{**each, "number": display(each["number"])} for each in consist(3)]
    store_plans(plan("1", vehicles=spaced), plan("2", vehicles=[*spaced, foreign]))
    assert load("timetable", kind_named("timetable").export(format)).counts() == {
        "created": 0,
        "updated": 0,
        "unchanged": 2,
    }


def test_a_train_that_lost_its_zero_is_a_question():
    load("timetable", timetable({"N° train": "04712"}))
    assert "Is this train 04712" in refusal_of(load, "timetable", timetable({"N° train": "4712"}))
    assert list(planned()) == ["04712"]


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_the_list_of_a_train_with_two_legs_has_every_vehicle_and_where_it_joins_or_leaves(format):
    stale = {"tare_kg": 24_000, "gross_kg": 90_000, "length_m": 14.04, "axles": 4, "braked_t": 52, "regime": "P"}
    foreign = {"number": european(33807929409), "declared": stale, "max_speed_kmh": 90, "danger_labels": ["2.1", "3"]}
    train = make_train(
        vehicles=consist(4, w1={"leaves_after": "A-B"}, w2={"joins_before": "B-C"}, w3=foreign | {"note": "Acme"})
    )
    assert read_wagon_list(downloads.wagon_list(train, format).content) == train.entries()


@pytest.mark.parametrize("header", ["Masse brute", "Masse freinée", "Tare (lb)"])
def test_no_suggestion_changes_a_meaning_or_a_unit(header):
    words = refusal_of(load, "vehicles", f"Number;{header}\n{wagon_number(1)};20")
    assert "not understood" in words
    assert "nearest" not in words


def test_a_hand_brake_in_kilonewtons_is_a_holding_force_and_is_exported_again():
    load("vehicles", f"Number;Hand brake (kN);Semelles\n{wagon_number(1)};28,5;LL")
    markings = Vehicle.objects.get(key=wagon_number(1)).markings
    assert (float(markings.holding_kn), markings.hand_brake_t, markings.blocks) == (28.5, 20, "LL")
    assert b"28.5,LL" in kind_named("vehicles").export("csv")
