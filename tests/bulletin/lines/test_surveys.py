import json
import random
from decimal import Decimal

import pytest

from bulletin.lines.drawing import profile_picture
from bulletin.lines.profiles import Placing, placed
from bulletin.lines.surveys import LIMITS, Survey, read_survey
from bulletin.lines.surveys.kilometre_points import kilometre_point, read_position
from bulletin.lines.surveys.sheet import write_profile_sheet
from regles.physics.profile import Stretch
from vehicles.reading.faults import InputError, TooLargeError

STRETCHES = (Stretch(19_663, 20_400, Decimal("-12.5")), Stretch(20_400, 21_050, 4), Stretch(21_050, 22_000, 0))
PENTE_AND_RAMPE = "PK début;PK fin;Pente;Rampe\n019+663;020+400;12,5;\n020+400;021+050;;4\n021+050;022+000;0;\n"
SIGNED = "Position (m),Gradient (‰)\n19663,-12.5\n20400,+4\n21050,0\n22000,\n"
TRACK = {
    "metadata": {"id": "invented"},
    "stops": {"unit": "m", "values": [19663.0, 21000.0, 22000.0]},
    "speed limits": {"units": {"position": "m", "velocity": "km/h"}, "values": [[0, 90], [20000, 60], [21000, 40]]},
    "gradients": {"units": {"position": "m", "slope": "permil"}, "values": [[19663, -12.5], [20400, 4], [21050, 0]]},
}
DOCUMENT = json.dumps({"stretches": [stretch._asdict() for stretch in STRETCHES]}, default=float)


def track(key, **changed):
    return json.dumps({**TRACK, key: {**TRACK[key], **changed}})


@pytest.mark.parametrize(
    "content",
    [
        PENTE_AND_RAMPE,
        PENTE_AND_RAMPE.encode("utf-16"),
        f"Ligne 1\n\n{PENTE_AND_RAMPE}".replace(";", "\t").encode("cp1252"),
        SIGNED.replace("22000", "2.2E+04"),
        "PK (km);Déclivité (%)\n19,663;-1,25\n20,4;0,4\n21,050;0\n22;\n",
        "PKD;PKF;Déclivité;Sens\nPK 21+050;22+000;;palier\n19+663;20+400;12,5;P\n20+400;21+050;4;rampe\n",
        "PK;Longueur;Pente (mm/m);Rampe (mm/m)\n19+663;737;12,5;0\n20+400;650;0;4\n21+050;950;0;0\nTotal;2337\n",
        write_profile_sheet(STRETCHES, "xlsx", "fr"),
        write_profile_sheet(STRETCHES, "csv", "en"),
        json.dumps(TRACK).encode("utf-8-sig"),
        DOCUMENT,
    ],
    ids=range(11),
)
def test_every_layout_gives_the_same_profile(content):
    assert read_survey(content).profile.stretches == STRETCHES


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        (PENTE_AND_RAMPE.replace("020+400;021", "020+450;021"), "row 3, column A.*A gap.*20,400 m to 20,450 m"),
        (PENTE_AND_RAMPE.replace("020+400;021", "020+350;021"), "row 3, column A.*An overlap"),
        (PENTE_AND_RAMPE.replace(";;4", ";;"), "row 3, column C.*No gradient is given"),
        (PENTE_AND_RAMPE.replace(";;4", ";2;4"), "row 3.*not both"),
        (PENTE_AND_RAMPE.replace("12,5", "-12,5"), "row 2, column C"),
        (PENTE_AND_RAMPE.replace("12,5", "125"), "row 2, column C.*0 to 60"),
        (PENTE_AND_RAMPE.replace("019+663", "19+66"), "row 2, column A.*019\\+663"),
        (PENTE_AND_RAMPE.replace("022+000", ""), "row 4, column B.*empty"),
        ("PK;Pente\n0;-5\n2000;\n", "both a Pente and a Rampe column"),
        (SIGNED.replace("22000,\n", ""), "row 4.*Add a last row"),
        (SIGNED.replace("20400", "19000"), "row 2.*not beyond its start"),
        ("PK;Déclivité\n19,6;-25\n21,5;3\n52;\n", "positions are in km"),
        ("PK;Déclivité\n0;-0,025\n2000;0,003\n4000;\n", "look like ratios"),
        ("PK;Fin;Longueur;Déclivité\n0;900;800;4\n", "column C.*900 m apart"),
        ("PK;Fin;Déclivité;Sens\n0;900;-4;rampe\n", "column D.*contradicts"),
        ("PK;Fin;Déclivité;Sens\n0;900;4;\n", "column D.*missing"),
        (track("gradients", units={"position": "km", "slope": "permil"}), "gradients.units.position"),
        (track("gradients", values=[[19700, 1]]), r"gradients.values\[0\]: A gap"),
        (track("gradients", values=[[19663, 1], [22000, 2]]), r"gradients.values\[1\].*not beyond"),
        (track("stops", values=[19663, 19663, 22000]), r"stops.values\[1\]"),
        (DOCUMENT.replace("21050", "21000", 1), r"stretches\[2\]: A gap"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_profile_is_refused_with_place_and_cause(content, fault):
    with pytest.raises(InputError, match=fault):
        read_survey(content)


def test_every_fault_of_a_sheet_is_named_at_once():
    with pytest.raises(InputError) as refused:
        read_survey(PENTE_AND_RAMPE.replace("12,5", "x").replace(";;4", ";;"))
    assert [str(fault)[:5] for fault in refused.value.faults] == ["row 2", "row 3"]


def test_a_file_past_either_limit_is_refused():
    for content in ("PK;Déclivité\n" + "1;1\n" * (LIMITS.rows + 1), b"{" * (LIMITS.most_bytes + 1)):
        with pytest.raises(TooLargeError):
            read_survey(content)


def test_a_section_takes_the_highest_speed_on_it_and_none_from_beyond():
    survey = Survey.from_texts(read_survey(json.dumps(TRACK)).as_texts())
    assert [survey.highest_speed(*ends) for ends in ((19_663, 21_000), (20_000, 21_000), (21_000, 22_000))] == [
        90,
        60,
        40,
    ]


@pytest.mark.parametrize(("metres", "written"), [(19_663, "019+663"), (5, "000+005"), (Decimal("1200.5"), "001+200.5")])
def test_a_kilometre_point_is_read_as_it_is_written(metres, written):
    assert (kilometre_point(metres), read_position(written)) == (written, metres)


ODD = [
    *(b"", b"-", b"+", b";", b",", b".", b'"', b"\n", b"\0", b"\xff", b"0", b"9" * 30, b"e-99", b"e99", b"e-400"),
    *(b"NaN", b"null", b"true", b"[", b"]", b"{", b"[]", b"\\ud800", b"\xd9\xa3", b" km", b"%", b"Total", b".0001"),
]


@pytest.mark.parametrize(
    "sample",
    [each.encode() for each in (PENTE_AND_RAMPE, SIGNED, json.dumps(TRACK), DOCUMENT)]
    + [write_profile_sheet(STRETCHES, "xlsx", "fr")],
    ids=["pente-rampe", "signed", "track", "document", "xlsx"],
)
def test_a_damaged_file_is_either_refused_in_words_or_gives_a_profile_that_can_be_drawn(sample):
    dice, refused = random.Random(8), 0
    for _ in range(400):
        content = bytearray(sample)
        for _ in range(dice.randint(1, 3)):
            at = dice.randrange(len(content) + 1)
            content[at : at + dice.choice([0, 0, 1, 4])] = dice.choice(ODD)
        try:
            stored = placed(read_survey(bytes(content)).profile, Placing())
        except InputError as error:
            refused += all(fault.render("fr").encode() for fault in error.faults)
        else:
            assert 0 <= stored.down_permille <= 60
            assert profile_picture(stored).outline
    assert refused > 200
