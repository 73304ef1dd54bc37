import re

import pytest

from bulletin.issued import verifying
from bulletin.issued.content import sha256
from bulletin.issued.models import InternationalSheet
from bulletin.issued.pdf import draft_pdf, international_pdf, stretches
from regles.engine import assess
from tests.bulletin.issued.test_pdf import STAMPED
from tests.support import notation
from tests.support.bulletins import issue_tested, pdf_pages
from tests.support.files import DOCUMENT
from tests.support.notation import judged
from tests.support.people import signed_in
from tests.support.sealed import unsealed


def sheet_of(assessment):
    return pdf_pages(international_pdf(assessment, STAMPED))


def test_train_40030_fills_one_page_with_every_field_in_both_languages():
    (page,) = sheet_of(assess(notation.read(DOCUMENT)))
    assert [field for field in (*map(str, range(1, 45)), "36a") if not re.search(rf"(^| ){field} [A-ZÉ]", page)] == []
    parts = [
        *("Laid out after UIC 472", "Train number 40030", "FR ME100 100", "ETCS FP 100", "Line class required D2"),
        *(
            "Vehicles 1 16 17 20",
            "Length (m) 20 424 444",
            "deductions (t) 79 1106 1185",
            "Gross weight (t) 87 1134 1221",
        ),
        *(
            "Percentage available 97",
            "Percentage required 60",
            "Percentage missing 0",
            "1 91 80 6189 093-8 4 19.58 87 G 79",
        ),
        # What isn't known is blank: here the undertaking, and the share of cast iron.
        *("Issuing undertaking 2 ", "cast iron (%) 28 "),
    ]
    assert [part for part in parts if part not in page] == []


def test_a_reversal_is_a_second_stretch_with_its_own_ends_and_highest_requirement():
    route = "stop=1000 60km/h, stop=1000 80km/h reverses, stop=1000 50km/h, stop=1000 40km/h reverses"
    assessment = judged("loco 90t P=90, 3 × wagon 80t P=70", "freight", route)
    first, second = stretches.stretches_of(assessment)
    assert [(each.way, each.order[-1].position) for each in (first, second)] == [("S1; S4", 4), ("S2 → S3", 2)]
    assert [first.required_percent, second.required_percent] == [
        row.required_percent for row in assessment.sections[:2]
    ]


def test_a_lowered_train_shows_its_index_and_what_it_misses():
    (page,) = sheet_of(judged("loco 100t G=54, wagon 100t G=54"))
    assert [part for part in ("FR MA90 90", "required 57", "missing 3", "Runs as MA90") if part not in page] == []


@pytest.mark.parametrize(
    ("blocks", "share"), [(("disc", "cast-iron", "K"), 24), (("disc", "K", "LL"), 0), (("disc", None, "K"), None)]
)
def test_the_share_on_cast_iron_is_known_only_where_every_block_is(blocks, share):
    document = notation.document("loco 90t G=80, wagon 40t G=30, wagon 20t G=20")
    for vehicle, kind in zip(document["vehicles"], blocks, strict=True):
        vehicle["markings"]["blocks"] = kind
    assert stretches.stretches_of(assess(notation.read(document)))[0].cast_iron_percent == share


def test_the_holding_force_keeps_each_unit_and_leaves_out_a_defective_brake():
    document = notation.document(
        "loco 90t G=80, 3 × wagon 40t G=30 screw=20, wagon 40t G=30 screw=20 defect=hand-brake"
    )
    document["vehicles"][1]["markings"]["holding_kn"] = 31.5
    (stretch,) = stretches.stretches_of(assess(notation.read(document)))
    assert list(map(stretches.holding_force, stretch.columns)) == [None, "40 t + 31 kN", "40 t + 31 kN"]


@pytest.mark.parametrize(
    ("wagons", "braking", "position"), [(2, "G", "G"), (2, "P", "P"), (11, "P", "G+P"), (11, "LL", "LL+P")]
)
def test_the_brake_position(wagons, braking, position):
    assert stretches.brake_position(judged(f"loco 90t GP=90, {wagons} × wagon 80t GP=70", braking=braking)) == position


def test_what_its_box_cannot_hold_is_attached():
    first, attached = sheet_of(judged("loco 90t G=90, 40 × wagon 20t G=20 un=1203 label=3"))
    assert ("See the attached page" in first, attached.count("UN 1203")) == (True, 40)


@pytest.mark.parametrize("last", ["wagon 20t G=20 isolated", "unknown"])
def test_a_refused_train_has_only_a_barred_draft(last):
    refused = judged(f"loco 90t G=90, {last}")
    assert "MAY NOT LEAVE" in pdf_pages(draft_pdf(refused, "en", layout="international"))[0]
    with pytest.raises(ValueError, match="refused"):
        international_pdf(refused, STAMPED)


def test_it_is_sealed_with_the_bulletin_and_given_by_page_and_by_rest(train, agent, api, settings):
    settings.UNDERTAKING = "Fret de Valbrenne"
    bulletin = issue_tested(train, agent)
    by_rest = api.get(f"/api/v1/bulletins/{bulletin.pk}/pdf/?layout=international")
    assert by_rest.content == signed_in(agent).get(f"/bulletins/{bulletin.pk}/pdf/?layout=international").content
    assert sha256(by_rest.content) == api.get(f"/api/v1/bulletins/{bulletin.pk}/").json()["sheet_sha256"]
    assert "Issuing undertaking Fret de Valbrenne" in pdf_pages(by_rest.content)[0]
    assert list(verifying.faults()) == []


@pytest.mark.django_db(transaction=True)
def test_verifying_finds_one_that_was_altered(bulletin):
    with unsealed(InternationalSheet):
        InternationalSheet.objects.update(pdf=b"another")
    assert ["international brake sheet" in str(fault) for fault in verifying.faults()] == [True]
