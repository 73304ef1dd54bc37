"""Dangerous goods and restrictions, wherever a message puts them under a vehicle."""

import re
from dataclasses import dataclass, field

from bulletin.formats.lists import parsers
from bulletin.formats.taf import codes
from bulletin.formats.taf.elements import Node
from regles.engine.document import MOST_GOODS
from regles.engine.labels import UNREAD
from vehicles.i18n import Message
from vehicles.reading.faults import InputError, quote

_UN_NUMBER = re.compile(r"\d{4}", re.ASCII)


@dataclass
class Consignment:
    un_numbers: list[str] = field(default_factory=list)
    danger_labels: list[str] = field(default_factory=list)
    exceptional: str | None = None
    brake_forbidden: bool = False
    brake_faulty: bool = False
    cautions: list[Message] = field(default_factory=list)


def consignment_of(vehicle: Node) -> Consignment:
    """Goods in a container count as the wagon's."""
    found = Consignment(_un_numbers(vehicle))
    gauging = [*vehicle.descendants("ExceptionalGaugingCode"), *vehicle.descendants("ExceptionalGaugingProfile")]
    found.exceptional = gauging[0].text(120) if gauging else None
    _take_labels(vehicle, found)
    for node in (*vehicle.descendants("RestrictionsDueToLoadOrDamage"), *vehicle.descendants("TechnicalRestrictions")):
        _take_restriction((node.text(20) or "").zfill(2), found)
    return found


def _un_numbers(vehicle: Node) -> list[str]:
    found: dict[str, None] = {}
    for node in vehicle.descendants("UN_Number"):
        if (text := node.text()) and not _UN_NUMBER.fullmatch(text):
            node.refuse(Message('Expected a UN number of four digits, as "1203", found {value}.', value=quote(text)))
        found[text or ""] = None
    if len(found) > MOST_GOODS:
        vehicle.refuse(Message("At most {most} UN numbers expected, found {count}.", most=MOST_GOODS, count=len(found)))
    return list(found)


def _take_labels(vehicle: Node, found: Consignment) -> None:
    labels = []
    for node in vehicle.descendants("DangerLabel"):
        text = node.text(40) or ""
        try:
            labels += parsers.danger_labels(text)
        except InputError:
            labels.append(UNREAD)
            found.cautions.append(Message("The danger label {value} is not known.", value=quote(text)))
    if labels and _has_goods_with_no_label(vehicle):
        labels.append(UNREAD)
    for node in vehicle.descendants("InfoOnGoodsShapeTypeDanger"):
        code = (node.text(20) or "").zfill(2)
        if code in codes.LABELS_OF_LOADS:
            labels.append(codes.LABELS_OF_LOADS[code])
        elif code not in codes.HARMLESS_LOADS:
            found.cautions.append(Message("TAF TSI load code {code}.", code=code))
    found.danger_labels = list(dict.fromkeys(labels))
    if (count := len(found.danger_labels)) > MOST_GOODS:
        vehicle.refuse(Message("At most {most} danger labels expected, found {count}.", most=MOST_GOODS, count=count))
    if vehicle.descendants("DangerousGoodsIndication") and not (found.un_numbers or labels):
        found.danger_labels = [UNREAD]
        found.cautions.append(Message("Dangerous goods are declared, with no UN number and no label."))


def _has_goods_with_no_label(vehicle: Node) -> bool:
    """The label of one container must not pass for that of another. Labels that stand alone may be for any."""
    kinds = {
        (bool(goods.descendants("UN_Number")), bool(goods.descendants("DangerLabel")))
        for goods in vehicle.descendants("DangerousGoodsIndication")
    }
    return (False, False) in kinds or ((True, False) in kinds and (False, True) not in kinds)


def _take_restriction(code: str, found: Consignment) -> None:
    if code == codes.BRAKE_FORBIDDEN:
        found.brake_forbidden = True
    elif code == codes.BRAKE_FAULT:
        found.brake_faulty = True
    elif code == codes.SPECIAL_CONSIGNMENT:
        found.exceptional = found.exceptional or f"TAF TSI {code}"
    if code in codes.RESTRICTIONS:
        found.cautions.append(
            Message("TAF TSI restriction {code}: {cause}.", code=code, cause=codes.RESTRICTIONS[code])
        )
    elif code not in (codes.BRAKE_FAULT, codes.SPECIAL_CONSIGNMENT):
        found.cautions.append(Message("TAF TSI restriction {code}.", code=code))
