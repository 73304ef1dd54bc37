"""Page 1 is enough to drive by."""

import pytest

from bulletin.formats.taf import read_message
from bulletin.issued.content import KeptStop
from bulletin.issued.pdf import issued_pdf
from regles.engine import assess
from tests.bulletin.issued.test_pdf import STAMPED
from tests.support import notation
from tests.support.bulletins import pdf_pages
from tests.support.files import DOCUMENT, REGISTER
from tests.support.notation import judged

LOCO, WAGON = "loco 90t G=70", "wagon 80t G=52 14m"


def first_page(assessment, language="en", **particulars):
    return pdf_pages(issued_pdf(assessment, language, STAMPED.model_copy(update=particulars)))[0]


def missing(page, *parts):
    return [part for part in parts if part not in page]


def test_train_40030_from_its_real_message(reference_dir):
    message = read_message((reference_dir / "public/taf-tsi/train-40030.xml").read_bytes(), lambda keys: REGISTER)
    listed = message.document(message.compositions[0])["vehicles"]
    # The message has no air-brake markings, so these are the sample's.
    vehicles = [
        entry | {"markings": sample["markings"]} for entry, sample in zip(listed, DOCUMENT["vehicles"], strict=True)
    ]
    assessment = assess(notation.read(DOCUMENT | {"vehicles": vehicles}))
    page = first_page(assessment)
    assert assessment.verdict == "compliant"
    assert missing(page, "Line class D2", "97 %", "444 m", "0.82", "one unofficial source", "Signature") == []
    goods = page.partition("Dangerous goods Rank")[2].partition("If a brake fails")[0]
    assert goods.count("UN ") == 5
    assert missing(goods, "UN 2794 · label 8", "UN 1247 · label 3", "UN 1972 · label 2.1") == []


def test_the_cab_figures_stand_in_the_order_of_their_screens():
    page = first_page(assess(notation.read(DOCUMENT)))
    etcs = "ETCS Train category FP Length 444 m Brake percentage 97 % Maximum speed 100 km/h Axle load category D2"
    assert missing(page, etcs, "KVB Maximum speed 100 km/h Length 500 m Deceleration (m/s²) 0.82") == []


def test_a_lowered_train_is_headed_by_its_index_with_the_need_that_it_meets_and_its_isolated_brake():
    assessment = judged(f"{LOCO}, {WAGON}, {WAGON} isolated, 3 × {WAGON}")
    heading = "Runs as MA90(planned as MA100) Need that is met 245 t(the train has 278 t) Maximum speed 90 km/h"
    assert missing(first_page(assessment), heading, "Isolated brakes Rank 3 V3 brake isolated", "245 t 278 t 90") == []
    french = first_page(assessment, "fr")
    assert ("Freins isolés Rang 3" in french, "Observations" in french) == (True, False)


def test_every_vehicle_that_does_not_brake_in_full_is_listed():
    page = first_page(judged(f"{LOCO}, {WAGON} half, wagon 10t pipe, wagon 10t P=5 isolated, 9 × {WAGON}"))
    assert "Rank 2 V2 half the brake isolated Rank 3 V3 through pipe Rank 4 V4 brake isolated" in page


def test_it_says_what_to_do_if_each_brake_fails():
    page = first_page(judged(f"{LOCO}, 2 × wagon 20t G=10, 5 × {WAGON}"))
    orders = (
        "Rank 1, 8 Stop.",
        "Rank 2, 3 Go on: same speeds. ETCS 64 % · KVB 0.54",
        "Rank 4–7 Go on as MA90: at most 90 km/h. ETCS 56 % · KVB 0.47 · 90 km/h",
    )
    assert missing(page, *orders) == []


def test_a_speed_reduced_for_the_brakes_is_printed_beside_the_one_to_type():
    assessment = judged("loco 90t P=80, 9 × wagon 80t P=48", "freight", "stop=1000 60km/h, stop=700 down=12")
    speed_kmh = assessment.sections[1].speed_kmh
    parts = (
        "Maximum speed 120 km/h",
        f"The brakes allow less: {speed_kmh} km/h on S2.",
        f"S1: 60 km/h. S2: {speed_kmh} km/h.",
    )
    assert missing(first_page(assessment), *parts) == []


@pytest.mark.parametrize(
    ("train", "route", "said"),
    [
        (f"{WAGON} un=1203 label=3", "forfaitaire", "any rule of RID other than the protective distance"),
        (WAGON, "forfaitaire", "Line classes: no section states one"),
        (WAGON, "forfaitaire class=D4, forfaitaire", "Line classes where none is stated: S2"),
        (WAGON, "forfaitaire class=D4", "line class of a working locomotive"),
        (WAGON, "forfaitaire stop=700", "the forfait ignores that"),
    ],
)
def test_it_says_what_was_not_judged(train, route, said):
    assert said in first_page(judged(f"{LOCO}, {train}", route=route)).partition("Not judged")[2]


def test_sixty_wagons_with_much_to_say_still_fit_and_their_numbers_follow():
    train = f"{LOCO}, " + ", ".join(
        ["3 × wagon 40t G=34 un=1203 label=3, wagon 20t G=20 isolated, 2 × wagon 40t G=34"] * 10
    )
    assessment = judged(train, route=", ".join(f"forfaitaire temporary={40 + rank}" for rank in range(6)))
    stop = KeptStop(place="Bourg", is_at_start=False, set_down=["V59", "V60", "V61"], picked_up=["X1"])
    first, *others = pdf_pages(issued_pdf(assessment, "en", STAMPED.model_copy(update={"stops": [stop]})))
    parts = [
        *("Rank 5, 11, 17, 23, 29, 35, 41, 47, 53, 59 brake isolated", "56–58 UN 1203 · label 3", "Deceleration"),
        *("Set down at Bourg: 3 vehicles (rank 59–61).", "Pick up at Bourg: 1 vehicle (X1).", "Rank 1, 61 Stop."),
        *("S6: a temporary limit of 45 km/h", "Not judged"),
    ]
    assert missing(first, *parts) == []
    assert "Rank 58 V58 UN 1203 · label 3" in " ".join(others)


def test_a_reversal_is_told_before_any_rank():
    page = first_page(judged(f"{LOCO}, 7 × {WAGON}", route="forfaitaire, forfaitaire reverses"))
    assert "once reversed, rank 8 is next to the locomotive" in page.partition("Isolated brakes")[0]
