import datetime
import json
import re
import subprocess
import sys

import pytest
from reportlab.graphics.barcode.qr import QrCode

from bulletin.issued.content import KeptLeg, KeptTest, Stamped
from bulletin.issued.pdf import draft_pdf, front, issued_pdf
from bulletin.issued.pdf.briefing import briefing_of
from bulletin.issued.pdf.sheet import Sheet
from regles.engine import assess
from regles.engine.reading import read_data
from regles.rulebooks import ShippedSources
from tests.support.bulletins import pdf_pages
from tests.support.processes import ROOT, SAMPLES
from tests.support.railway import LOCOMOTIVE, WAGON

LATE = datetime.datetime.fromisoformat("2027-01-12T23:50+01:00")
SECTION = {"name": "A – B", "forfaitaire": True, "down_permille": 5, "up_permille": 4, "speed_kmh": 120}
STAMPED = Stamped(
    yard_code="VIL",
    yard_name="Villeneuve",
    departure=LATE,
    leg=KeptLeg(number=2, count=3, start=1, name="Łódź → Świnoujście"),
    brake_test=KeptTest(kind="complet", at=LATE, applied_by="Driver", watched_by="Tail agent", watched=[]),
    number=123,
    reference="VIL-000123",
    issued_at=LATE,
    issued_by="agent",
    supersedes="VIL-000120",
    state_url="https://bulletin.example/b/code",
)


def judged(wagons=5, by_rank=None, **changes):
    hauled = [
        {"number": f"W{rank}", "load_kg": 56_000, "markings": WAGON, **(by_rank or {}).get(rank, {})}
        for rank in range(1, wagons + 1)
    ]
    heading = {"number": "04712", "date": "2027-01-12", "rulebook": "rfn", "category": "MA100", "route": [SECTION]}
    document = {**heading, "vehicles": [{"number": "BB 1", "markings": LOCOMOTIVE}, *hauled], **changes}
    return assess(read_data(document, ShippedSources())[1])


def printed(assessment, language="en"):
    return " ".join(pdf_pages(issued_pdf(assessment, language, STAMPED)))


def test_train_40030_has_its_figures_on_the_first_page_in_both_languages():
    assessment = assess(read_data(json.loads((SAMPLES / "40030.json").read_text()), ShippedSources())[1])
    expected = {
        "en": ["MAY LEAVE", "1,221 t", "1,185 t", "rfn v2 (indicative)", "12 Jan 2027, 23:50", "of the driver"],
        "fr": ["PEUT PARTIR", "1 221 t", "1 185 t", "rfn v2 (indicatif)", "12 janv. 2027, 23:50", "du conducteur"],
    }
    for language, parts in expected.items():
        first = pdf_pages(issued_pdf(assessment, language, STAMPED))[0]
        assert [part for part in (*parts, "Train 40030", "444 m", "733 t", "100 km/h") if part not in first] == []


def test_it_prints_the_leg_the_test_the_goods_the_limits_and_what_it_replaces():
    assessment = judged(
        by_rank={2: {"un_numbers": ["1203", "1017"]}, 3: {"exceptional": "ATE <b>12</b>"}},
        route=[{**SECTION, "temporary_speed_kmh": 40, "mountain": True}],
    )
    parts = [
        *(
            "Łódź → Świnoujście · leg 2 of 3",
            "Cancels and replaces VIL-000120",
            "Rank 3 W2 UN 1203, 1017",
            "ATE <b>12</b>",
        ),
        *("Applied by Driver; watched at the tail by Tail agent", "handles on montagne"),
        "▲ A – B: a temporary limit of 40 km/h applies.",
    ]
    assert [part for part in parts if part not in printed(assessment)] == []


def test_the_qr_code_holds_the_address_of_the_state_and_a_draft_has_none(monkeypatch):
    drawn = []
    monkeypatch.setattr(QrCode, "draw", lambda code: drawn.append(code.value))
    printed(judged())
    draft_pdf(judged(), "en")
    assert drawn == [STAMPED.state_url]


def test_a_restriction_is_in_large_type_and_its_reason_is_not():
    sheet = Sheet(judged(by_rank={2: {"brake_state": "isolated"}}), "en", STAMPED)
    _, order, reason = front.restrictions(sheet, briefing_of(sheet, None))
    assert (order.text.strip(), order.style.fontSize) == ("Runs as MA90, at most 90 km/h.", 14)
    assert "MA100" in reason.text
    assert reason.style.fontSize < 12


def test_a_section_shows_the_need_that_is_met_at_its_speed():
    slowed = judged(
        rulebook="sncf-1947",
        category="marchandises",
        route=[{**SECTION, "forfaitaire": False, "stopping_distance_m": 200}],
    )
    (row,) = slowed.sections
    assert row.met_t <= row.available_t < row.required_t
    assert f"5 / 4 {row.met_t} t 260 t" in printed(slowed)


@pytest.mark.parametrize("wagons", [0, 59, 299])
def test_the_column_of_braked_weights_adds_up_under_a_head_on_every_page(wagons):
    assessment = judged(
        wagons, {1: {"brake_state": "half"}, 2: {"load_kg": 0}}, rulebook="sncf-1947", category="marchandises"
    )
    pages = [
        page for page in pdf_pages(issued_pdf(assessment, "en", STAMPED)) if re.search(r" G (loaded|empty|70)", page)
    ]
    assert all("Braked weight (t)" in page and "VIL-000123" in page for page in pages)
    text = " ".join(pages).partition("from head to tail")[2]
    column = [int(weight) for weight in re.findall(r" G (?:loaded |empty )?(\d+)", text)]
    total = re.search(r"rounded up [\d,]+ [\d,]+ [\d,]+ ([\d,]+)", text)[1]
    assert len(column) == wagons + 1
    assert sum(column) == int(total.replace(",", "")) == assessment.braked_t


def test_arret_and_derive_axles_and_a_reversal_each_show_their_figures():
    steep = {**SECTION, "forfaitaire": False, "down_permille": 18, "speed_kmh": 70, "reverses": True}
    goods = judged(rulebook="sncf-1947", category="marchandises", route=[SECTION, steep])
    row = goods.sections[1]
    assert f"{row.required_t} t 260 t {row.derive_required_t} t 260 t 70" in printed(goods)
    assert re.search(r"After the reversal.* 1 BB 1 .* 6 W5 .* 2 W1 ", printed(goods))
    assert "16 axles 20 axles" in printed(judged(rulebook="sncf-1947", category="messageries"))


def test_a_draft_says_so_on_every_page_and_never_gives_leave():
    pages = pdf_pages(draft_pdf(judged(40), "en"))
    assert len(pages) > 1
    assert all("DRAFT" in page and "not a leave to run" in page for page in pages)
    assert not re.search("may leave|signature", " ".join(pages), re.IGNORECASE)


@pytest.mark.parametrize("last", [{"brake_state": "isolated"}, {"markings": None, "un_numbers": ["1203"]}])
def test_a_refused_train_is_barred_on_every_page_and_shown_no_speed(last):
    refused = judged(40, {40: last})
    pages = pdf_pages(draft_pdf(refused, "en"))
    assert all("MAY NOT LEAVE" in page for page in pages)
    assert "W40" in pages[0].partition("Why the train is refused")[2]
    assert not re.search("Maximum speed|Restrictions|Signature", " ".join(pages))
    with pytest.raises(ValueError, match="refused"):
        issued_pdf(refused, "en", STAMPED)


@pytest.mark.parametrize("letter", ["W", "\u6771"])
def test_the_longest_names_still_fit(letter):
    name = letter * 120
    assessment = judged(
        1, {1: {"number": name[:40], "exceptional": name}}, number=name[:40], route=[SECTION | {"name": name}]
    )
    leg = KeptLeg(number=1, count=1, start=0, name=f"{name} → {name}")
    stamped = STAMPED.model_copy(update={"yard_name": name, "issued_by": letter * 320, "leg": leg})
    assert "MAY LEAVE" in " ".join(pdf_pages(issued_pdf(assessment, "en", stamped)))


def test_a_draft_needs_no_django():
    code = "import sys, bulletin.issued.pdf; sys.exit('django' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
