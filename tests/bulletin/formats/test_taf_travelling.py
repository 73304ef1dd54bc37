"""TAF TSI as it travels, and what a message says that the engine can't judge."""

import datetime
from xml.sax.saxutils import escape
from zoneinfo import ZoneInfo

import pytest

from bulletin.formats.taf import read_message
from tests.support.files import (
    REGISTER,
    STRANGER,
    elements,
    refusal_of,
    taf_locomotive,
    taf_message,
    taf_section,
    taf_wagon,
)
from tests.support.railway import locomotive_number

MESSAGE = taf_message(taf_section(taf_locomotive(), taf_wagon(1)))
OTHER_LABELS = ("2.1", "2.2", "2.3", "4.1", "4.2", "4.3", "5.1")


def read(content, zone=None):
    return read_message(content, lambda keys: REGISTER, zone)


def entry_of(vehicle):
    return read(taf_message(taf_section(vehicle))).compositions[0].vehicles[0]


def enveloped(message, header=""):
    body = f"<e:Header>{header}</e:Header><e:Body><UICMessage><message>{message}</message></UICMessage></e:Body>"
    return f'<e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/">{body}</e:Envelope>'


@pytest.mark.parametrize(
    "content",
    [
        enveloped(MESSAGE),
        enveloped(escape(MESSAGE), "<compressed>false</compressed>"),
        enveloped(f"<![CDATA[{MESSAGE}]]>"),
        *(MESSAGE.replace("TAFTSI/3.5", f"TAFTSI/{version}") for version in ("3.0", "3.1", "4.0")),
    ],
    ids=["SOAP", "escaped", "CDATA", "3.0", "3.1", "4.0"],
)
def test_a_message_is_the_same_in_its_envelope_and_in_other_schemas(content):
    assert read(content).compositions[0].vehicles == read(MESSAGE).compositions[0].vehicles


def test_the_real_message_is_the_same_in_its_envelope(reference_dir):
    bare, wrapped = (
        read((reference_dir / f"public/taf-tsi/train-40030{end}.xml").read_bytes()) for end in ("", "-soap")
    )
    assert wrapped.compositions[0].vehicles == bare.compositions[0].vehicles


def test_an_envelope_that_hides_its_message_says_so():
    assert "compressed or encrypted" in refusal_of(read, enveloped("H4sI", "<compressed>true</compressed>"))
    assert 'found "TrainReadyMessage"' in refusal_of(read, enveloped("<TrainReadyMessage/>"))


@pytest.mark.parametrize(("moment", "day"), [("12T23:30:00Z", 13), ("13T00:30:00+02:00", 12), ("12T23:30:00", 12)])
def test_the_day_of_the_train_is_that_of_the_site(moment, day):
    content = MESSAGE.replace("12T23:50:00+01:00", moment)
    assert read(content, ZoneInfo("Europe/Paris")).date == datetime.date(2027, 1, day)


@pytest.mark.parametrize("check_digit", [locomotive_number()[-1], None])
def test_a_locomotives_number_is_put_together_from_its_parts(check_digit):
    parts = elements(
        TypeCode1=9, TypeCode2=1, CountryCode=87, SeriesNumber=27, SerialNumber=1, ControlDigit=check_digit
    )
    assert entry_of(elements(LocoIdent=elements(LocoTypeNumber=parts, TractionMode=11))) == {
        "number": locomotive_number()
    }


def test_dangerous_goods_and_labels_are_found_wherever_they_stand():
    oxygen = elements(UN_Number="1073", DangerLabel="2.2+5.1 (+13)")
    container = elements(
        IntermodalTransportData=elements(DangerousGoodsIndication=elements(UN_Number="0027", DangerLabel="1.1D"))
    )
    wagon = taf_wagon(1, DangerousGoodsIndication=oxygen, InfoOnGoodsShapeTypeDanger="61")
    entry = entry_of(wagon.replace("</WagonData>", f"{container}</WagonData>"))
    assert (entry["un_numbers"], entry["danger_labels"]) == (["1073", "0027"], ["2.2+5.1", "1", "6.1"])
    assert "cautions" not in entry


@pytest.mark.parametrize(
    ("element", "values", "named"),
    [
        ("UN_Number", [str(number) for number in range(1201, 1222)], "UN numbers"),
        ("DangerLabel", [f"{main}+{other}" for main in (3, 8, 9) for other in OTHER_LABELS], "danger labels"),
    ],
)
def test_too_many_goods_on_a_wagon_are_named_and_each_is_counted_once(element, values, named):
    goods = "".join(elements(**{element: value}) for value in values * 2)
    assert f"At most 20 {named} expected, found 21." in refusal_of(
        entry_of, taf_wagon(1, DangerousGoodsIndication=goods)
    )


def test_a_note_on_the_train_stays_even_with_a_character_that_cannot_be_printed():
    note = elements(Notes=elements(Note="Max 60 km/h\u200b on the bridge"))
    [_, wagon] = read(MESSAGE.replace("</TrainRunningData>", f"{note}</TrainRunningData>")).compositions[0].vehicles
    assert wagon["cautions"] == ["The message notes: “Max 60 km/h on the bridge”."]


def test_blocks_and_holding_force_are_kept_within_a_group_too():
    built = {"AirBrakeSpecialCharacteristic": 6, "HandBrake": elements(HandBrakeType=1, ParkingBrakeForce="28.5")}
    declared = entry_of(taf_wagon(1, STRANGER, built))["declared"]
    assert (declared["blocks"], declared["holding_kn"]) == ("LL", 28.5)


@pytest.mark.parametrize("code", [18, 31])
@pytest.mark.parametrize("where", ["today", "built"])
def test_a_restriction_on_the_brake_isolates_it(code, where):
    wagon = (
        taf_wagon(1, RestrictionsDueToLoadOrDamage=code)
        if where == "today"
        else taf_wagon(1, built={"TechnicalRestrictions": code})
    )
    assert entry_of(wagon)["brake_state"] == "isolated"
