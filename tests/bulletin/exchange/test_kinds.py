from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import translation

from bulletin.exchange.kinds import kind_named
from bulletin.journal.models import Entry
from bulletin.register.changes import VehicleRecord, save_vehicles
from regles.models import LineSection
from tests.support.files import STRANGER, refusal_of
from tests.support.railway import WAGON, store_section, wagon_number
from vehicles.models import Vehicle, VehicleType

pytestmark = pytest.mark.usefixtures("railway")


def load(name, text, dry_run=False):
    return kind_named(name).load(None, text, dry_run)


@pytest.mark.parametrize(("format", "language"), [("csv", "fr"), ("csv", "en"), ("xlsx", "fr")])
@pytest.mark.parametrize("name", ["vehicles", "types", "sections"])
def test_an_export_imports_again_unchanged(name, format, language):
    steps = [{"R": "tare"}, *({"from_t": 30.125 + rank, "R": 31.5 + rank} for rank in range(9))]
    markings = {**WAGON, "length_m": 14.045, "hand_brake_t": None, "brake": {"device": "automatic", "steps": steps}}
    save_vehicles(None, [VehicleRecord.model_validate({"number": "=K 1", "markings": markings})])
    store_section("@Est", "+Ouest", down_permille=Decimal("12.345"), length_m=400, max_length_m=750)
    with translation.override(language):
        changes = load(name, kind_named(name).export(format))
    count = {"vehicles": 24, "types": 2, "sections": 4}[name]
    assert changes.counts() == {"created": 0, "updated": 0, "unchanged": count}


def test_a_filled_template_creates_a_vehicle():
    header = kind_named("vehicles").template("csv").decode("utf-8-sig")
    load("vehicles", f"{header}{STRANGER},,wagon,24000,14.04,4,yes,1,100,66000,20,manual,26,26,44,52,52")
    assert Vehicle.objects.get(key=STRANGER).markings == VehicleType.objects.get(code="Eaos").markings


def test_a_column_that_the_sheet_lacks_is_left_as_stored():
    assert load("vehicles", f"Wagon;Tare (t)\n{wagon_number(1)};24,5").updated == {
        wagon_number(1): {"tare_kg": (24_000, 24_500)}
    }
    assert load("types", "Code;Nom\nEaos;Tombereau").updated == {"Eaos": {"name": ("", "Tombereau")}}
    assert load("sections", "Code;Vitesse\nC-D;60").updated == {"C-D": {"speed_kmh": (70, 60)}}


def test_a_blank_cell_clears_what_is_optional_and_is_refused_elsewhere():
    changes = load("vehicles", f"Wagon;Essieux;Frein à vis\n{wagon_number(1)};4;")
    assert changes.updated == {wagon_number(1): {"hand_brake_t": (20, None)}}
    assert 'row 2, column B "Pente": This value is required' in refusal_of(load, "sections", "Code;Pente;Rampe\nC-D;;5")


def test_a_new_vehicle_starts_from_its_type_and_a_stored_one_keeps_its_own_markings():
    load("vehicles", f"Wagon;Type;Tare (kg)\n{STRANGER};Eaos;23500")
    assert load("vehicles", f"Wagon;Type;Tare (kg)\n{STRANGER};Eaos;").unchanged == 1
    assert Vehicle.objects.get(key=STRANGER).markings.as_data() == WAGON | {"tare_kg": 23_500}


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("vehicles", "Wagon;Type\nK 1;Eaos\n\nK 2;Zans", 'row 4, column B "Type": No type has the code "Zans"'),
        ("vehicles", "Wagon;Type\nK 1;Eaos\nk1;Eaos", 'row 3, column A "Wagon": "K1" stands twice'),
        ("vehicles", "Wagon;Type\nK 1;Eaos\n318048500828;Eaos", 'row 3, column A "Wagon": "318048500828" is mistyped'),
        ("vehicles", "Wagon;Type\nK 1;Eaos\nK 2;", "row 3: Give the markings, or a type"),
        (
            "vehicles",
            "Wagon;Type;Change weight (t)\nK 1;Eaos;0",
            'row 2, column C "Change weight (t)": Expected a change',
        ),
        ("types", "Code;Essieux\nEaos;4\nBB;1", 'row 3, column B "Essieux": Expected a whole number from 2 to 32'),
        ("sections", "Code;Code inverse\nA-B;X\nB-C;C-D", 'row 3, column B "Code inverse": The code "C-D" already'),
        ("sections", "Code;Vitesse\nA-B;50\nX-Y;50", "row 3, missing column Down gradient (‰): This value is required"),
    ],
)
def test_one_fault_names_its_cell_and_nothing_is_stored(name, text, words):
    logged = Entry.objects.count()
    assert words in refusal_of(load, name, text)
    assert (Entry.objects.count(), Vehicle.objects.count()) == (logged, 23)
    assert LineSection.objects.get(code="A-B").speed_kmh == 120


def test_a_dry_run_stores_nothing():
    assert load("vehicles", "Wagon;Type\nK 1;Eaos", dry_run=True).created == ["K1"]
    assert not Vehicle.objects.filter(key="K1").exists()


def test_queries_do_not_grow_with_each_row():
    def queries(count):
        with CaptureQueriesContext(connection) as captured:
            load("vehicles", "Wagon;Type\n" + "".join(f"K {rank};Eaos\n" for rank in range(count)), dry_run=True)
        return len(captured)

    assert queries(200) == queries(2)
