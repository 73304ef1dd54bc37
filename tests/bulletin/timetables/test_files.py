import json

import pytest

from bulletin.exchange.kinds import kind_named
from bulletin.timetables import changes
from bulletin.timetables.files import shorthand
from bulletin.timetables.models import Plan
from tests.support.railway import WAGON, locomotive_number, wagon_number
from tests.support.timetables import MONDAY, by_type, consist, day, plan, store_plans
from vehicles.reading.faults import InputError, TooLargeError

pytestmark = pytest.mark.usefixtures("railway")

HEADER = (
    "N° train;Premier jour;Dernier jour;Jours;Sauf;Départ;Arrivée;Chantier;Règlement;Catégorie;Itinéraire;Composition"
)
ROW = '04712;11/01/2027;30/06/2027;lun-ven;2027-05-06;23h50;2:10;VIL;rfn;MA100;flat;"BB; 22 × Eaos, 55,5 t chacun"'
BY_VEHICLE = "Train,Date,Rule book,Category,Sections,Vehicle,Type,Count,Load (t),Brake state\n"


def load(content, dry_run=False):
    return kind_named("timetable").load(None, content, dry_run)


def faults_of(content):
    with pytest.raises(InputError) as caught:
        load(content)
    assert not Plan.objects.exists()
    return [str(fault) for fault in caught.value.faults]


def stored():
    return [json.loads(each.content) for each in Plan.objects.current().order_by("number")]


def lines(*plans):
    return "".join(json.dumps(each, default=str) + "\n" for each in plans)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_a_row_of_a_french_sheet_is_a_planned_train(encoding):
    load(f"{HEADER}\r\n{ROW}\r\n".encode(encoding))
    calendar = {"last_day": "2027-06-30", "weekdays": [1, 2, 3, 4, 5], "except_days": ["2027-05-06"]}
    vehicles = [{"type": "BB"}, {"type": "Eaos", "count": 22, "load_kg": 55_500}]
    assert stored() == [plan("04712", **calendar, departure="23:50", arrival="02:10", yard="VIL", vehicles=vehicles)]


def test_a_train_may_take_a_row_for_each_vehicle():
    load(
        f'{BY_VEHICLE}1,2027-01-11,rfn,MA100,"A-B, B-C",{locomotive_number()},,,,\n'
        f"1,,,,,{wagon_number(1)},,,56,isolated\n1,2027-01-11,rfn,,,,Eaos,4,0,\n2,2027-01-11,rfn,MA90,A-B,,BB,,,\n"
    )
    first, second = stored()
    assert first["route"] == ["A-B", "B-C"]
    assert first["vehicles"][1:] == [
        {"number": wagon_number(1), "load_kg": 56_000, "brake_state": "isolated"},
        {"type": "Eaos", "count": 4, "load_kg": 0},
    ]
    assert second["vehicles"] == [{"type": "BB"}]


@pytest.mark.parametrize(
    ("written", "changed", "fault"),
    [
        ("flat", "nowhere", 'row 3, column K "Itinéraire": No route has the code "nowhere".'),
        ("Eaos", "Zans", 'row 3, column L "Composition", item 2: No type has the code "Zans".'),
        (", 55,5 t chacun", "", 'row 3, column L "Composition", item 2: A wagon needs its load'),
        ("55,5 t", "55", 'row 3, column L "Composition": Expected vehicles as'),
        (", 55,5 t", " 55 t", 'row 3, column L "Composition": Expected vehicles as'),
        ("55,5 t", "1,250 t", 'row 3, column L "Composition": "1,250" could be'),
        ("2027-05-06", "31/06/2027", 'row 3, column E "Sauf": '),
        ("30/06/2027", "30/06/2026", 'row 3, column C "Dernier jour": The period ends before it starts.'),
        ("BB; 22 × Eaos, 55,5 t chacun", "", 'row 3, column L "Composition": This train has no vehicle.'),
        ("4713", "04712", 'row 3, column A "N° train": The train 04712 is given twice'),
    ],
)
def test_one_bad_cell_refuses_the_whole_sheet_and_is_named(written, changed, fault):
    second = ROW.replace("04712", "4713").replace(written, changed)
    (found,) = faults_of(f"{HEADER}\n{ROW}\n{second}\n")
    assert found.startswith(fault)


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("1,,,MA90,,,Eaos,4,0,", 'row 3, column D "Category": Row 2, of the same train, says otherwise.'),
        ("1,,,,,,Eaos,4,,", 'row 3, column I "Load (t)": A wagon needs its load: 0 if it is empty.'),
        (",,,,,,Eaos,4,0,", 'row 3, column A "Train": This cell is empty, and a value is required.'),
    ],
)
def test_a_bad_vehicle_row_is_named(row, fault):
    assert faults_of(f"{BY_VEHICLE}1,2027-01-11,rfn,MA100,A-B,,BB,,,\n{row}\n") == [fault]


@pytest.mark.parametrize(
    "written", ["12345", 12345, "1-5", "1111100", "12345..", "LMMJV--", "lun. à ven.", "Mon, Tue, Wed-Fri", "1 2 3 4 5"]
)
def test_running_days_are_read_as_timetables_write_them(written):
    assert shorthand.weekdays(written) == [1, 2, 3, 4, 5]


@pytest.mark.parametrize("written", ["M", "8", "0", "111", "1-3-5", "sauf dimanche", "-"])
def test_running_days_that_could_mean_anything_are_refused(written):
    with pytest.raises(InputError, match="days of the week"):
        shorthand.weekdays(written)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_json_lines_take_plans_and_plain_train_documents(encoding):
    section = {"name": "Côte", "forfaitaire": True, "down_permille": 8.5, "up_permille": 2, "speed_kmh": 80}
    vehicles = [*consist(1), {"number": "W", "load_kg": 0, "markings": WAGON}]
    plans = [plan("1", weekdays=[6]), plan("2", date="2027-01-12", route=["A-B", section], vehicles=vehicles)]
    assert load(lines(*plans).encode(encoding)).counts()["created"] == 2
    assert stored() == plans


def test_an_import_of_json_lines_names_every_bad_line_and_stores_none():
    repeated = lines(plan("4")).replace('"rfn"', '"rfn", "rulebook": "rfn"')
    assert faults_of(lines(plan("1"), plan("2", rulebok="x")) + "\n{oops\n" + repeated + "[]") == [
        'line 2, rulebok: Unknown key. Did you mean "rulebook"?',
        'line 4: This is not valid JSON, near "oops\\n".',
        "line 5, rulebook: This key is repeated; give it once.",
        "line 6: Expected an object, found [].",
    ]


def test_a_json_list_is_told_how_to_become_json_lines():
    (fault,) = faults_of(json.dumps([plan("1"), plan("2")], indent=2))
    assert fault.startswith("This is a JSON list.")


def test_a_file_with_too_many_trains_is_refused(monkeypatch):
    monkeypatch.setattr(changes, "MOST_TRAINS", 2)
    with pytest.raises(TooLargeError):
        load("{}\n" * 3)


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_an_export_imports_again_unchanged(format):
    section = {"name": "=A; B", "forfaitaire": True, "down_permille": 8.5, "up_permille": 2, "speed_kmh": 80}
    odd = {"number": "BB", "load_kg": 12_345, "markings": WAGON, "regime": "G", "un_numbers": ["1203", "1017"]}
    store_plans(
        plan("=1", departure="00:00", arrival="04:30", yard="VIL", braking="LL", speed_kmh=90, last_day=day(40)),
        plan("02", weekdays=[], extra_days=[day(1), day(3)], route=["A-B", "B-C"], vehicles=consist(1, 2)),
        plan("02", date=MONDAY, route=["A-B", section], vehicles=[*by_type(3), odd]),
        plan("3", weekdays=[1, 7], except_days=[MONDAY], vehicles=[{"type": "Eaos", "load_kg": 12_345}]),
        plan("4", vehicles=[{"number": "Eaos"}, {"number": "2 x 2; a"}]),
    )
    exported = kind_named("timetable").export(format)
    assert load(exported).counts() == {"created": 0, "updated": 0, "unchanged": 5}
