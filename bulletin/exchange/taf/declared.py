"""What a message says, checked but not yet set against the register."""

import datetime
import re
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from bulletin.exchange.taf import codes
from bulletin.exchange.taf.elements import Node, parse
from regles.engine.document import MOST_VEHICLES
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.markings import Device, Regime
from vehicles.reading.faults import Fault, InputError, quote

MOST_JOURNEY_SECTIONS = 99
MOST_UN_NUMBERS = 20

_UN_NUMBER = re.compile(r"\d{4}", re.ASCII)
# Any other element under a wagon's two groups is named to the user, since it could restrict the wagon.
_READ_OR_HARMLESS = frozenset(
    {
        *("BrakeType", "BrakeWeight", "WagonMaxSpeed", "TotalLoadWeight", "InfoOnGoodsShapeTypeDanger"),
        *("ExceptionalGaugingProfile", "ExceptionalGaugingIdent", "DangerousGoodsDetails", "DangerousGoodsIndication"),
        *("LengthOverBuffers", "WagonNumberOfAxles", "WagonWeightEmpty", "HandBrakeType", "HandBrakeBrakedWeight"),
        *("AirBrakeType", "BrakingPowerVariationDevice", "AirBrakeSpecialCharacteristic", "ParkingBrakeForce"),
        *("NormalLoadingGauge", "CouplingType"),
    }
)


@dataclass(frozen=True)
class Location:
    country: str
    code: str
    """As text, with its leading zeros."""
    name: str = ""

    def __str__(self) -> str:
        return self.name or f"{self.country} {self.code}"


@dataclass(frozen=True)
class Locomotive:
    number: str | None
    mode: str | None
    after_wagon: int | None


@dataclass(frozen=True)
class Wagon:
    number: str
    position: int
    markings: dict[str, Any]
    """Those that the message gives, by the keys of `Markings`."""
    load_kg: int | None
    regime: Regime | None
    isolated: bool
    braked_t: int | None
    unbraked: Device | None
    proportional: bool
    un_numbers: list[str]
    exceptional: str | None
    unread: list[str]


@dataclass
class JourneySection:
    origin: Location
    destination: Location
    speed_kmh: int | None
    regime: Regime | None
    totals: dict[str, int | None]
    dangerous_goods: bool
    locomotives: list[Locomotive] = field(default_factory=list)
    wagons: list[Wagon] = field(default_factory=list)


@dataclass(frozen=True)
class Declared:
    number: str
    version: str | None
    departure: datetime.datetime | None
    date: datetime.date | None
    sections: list[JourneySection]


def read_declared(content: bytes | str) -> Declared:
    faults: list[Fault] = []
    root = Node(parse(content), faults)
    if root.name != codes.ROOT:
        root.refuse(Message("Expected {expected}, found {value}.", expected=codes.ROOT, value=quote(root.name)))
        raise InputError(faults)
    status = root.child("MessageStatus")
    if status.code((codes.CREATION, codes.MODIFICATION, codes.DELETION)) == codes.DELETION:
        status.refuse(Message("This message cancels a composition; it gives none."))
    identifier = root.child("OperationalTrainNumberIdentifier")
    number = (identifier or root).child("OperationalTrainNumber", required=True).text(40)
    departure = _moment(identifier.child("ScheduledTimeAtHandover"))
    start = departure or next(map(_moment, root.descendants("StartDate")), None)
    version = root.child("MessageHeader").child("MessageReference").child("MessageTypeVersion").text()
    nodes = root.children("TrainCompositionJourneySection")
    if not 1 <= len(nodes) <= MOST_JOURNEY_SECTIONS:
        message = Message(
            "Expected 1 to {most} journey sections, found {count}.", most=MOST_JOURNEY_SECTIONS, count=len(nodes)
        )
        root.refuse(message)
        raise InputError(faults)
    sections = [_journey_section(node) for node in nodes]
    if faults:
        raise InputError(faults)
    return Declared(number or "", version, departure, start.date() if start else None, sections)


def _moment(node: Node) -> datetime.datetime | None:
    text = node.text()
    if text is None:
        return None
    try:
        # A date may carry a zone, which is not a time of day.
        moment = datetime.datetime.fromisoformat(text if "T" in text else text[:10])
        if 1900 <= moment.year < 2200:
            return moment
    except ValueError:
        pass
    node.refuse(Message("Expected a date and time as 2027-01-12T23:50+01:00, found {value}.", value=quote(text)))
    return None


def _location(node: Node) -> Location:
    country, code = (node.child(name, required=True).text(10) for name in ("CountryCodeISO", "LocationPrimaryCode"))
    return Location(country or "", code or "", node.child("PrimaryLocationName").text() or "")


def _journey_section(node: Node) -> JourneySection:
    ends, running = node.child("JourneySection", required=True), node.child("TrainRunningData")
    figures = running.child("TrainRunningTechData")
    section = JourneySection(
        origin=_location(ends.child("JourneySectionOrigin", required=True)),
        destination=_location(ends.child("JourneySectionDestination", required=True)),
        speed_kmh=figures.child("TrainMaxSpeed").whole(5, 350, "km/h"),
        regime=codes.REGIMES.get(figures.child("BrakeType").code(codes.REGIMES) or ""),
        totals={
            "vehicles": figures.child("NumberOfVehicles").whole(0, 9999),
            "axles": figures.child("NumberOfAxles").whole(0, 9999),
            "length_m": figures.child("TrainLength").whole(0, 9999, "m"),
            "mass_t": figures.child("TrainWeight").whole(0, 99_999, "t"),
            "braked_t": figures.child("BrakeWeight").whole(0, 99_999, "t"),
        },
        dangerous_goods=running.child("DangerousGoodsIndicator").code(("true", "false", "1", "0")) in ("true", "1"),
    )
    locomotives, wagons = node.children("LocoIdent"), node.children("WagonData")
    if not 1 <= len(locomotives) + len(wagons) <= MOST_VEHICLES:
        count = len(locomotives) + len(wagons)
        node.refuse(Message("Expected 1 to {most} vehicles, found {count}.", most=MOST_VEHICLES, count=count))
        return section
    section.locomotives = [_locomotive(each, len(wagons)) for each in locomotives]
    taken = set()
    for each in wagons:
        wagon = _wagon(each, len(wagons))
        if wagon.position and wagon.position in taken:
            each.child("WagonTrainPosition").refuse(
                Message("Another wagon has the position {rank}.", rank=wagon.position)
            )
        taken.add(wagon.position)
        section.wagons.append(wagon)
    section.wagons.sort(key=lambda wagon: wagon.position)
    return section


def _locomotive(node: Node, wagon_count: int) -> Locomotive:
    mode = node.child("TractionMode").code(codes.TRACTION_MODES)
    is_intermediate = bool(mode and mode.startswith(codes.INTERMEDIATE))
    after = node.child("TractionPositionInTrain", required=True).whole(1, wagon_count) if is_intermediate else None
    return Locomotive(node.child("LocoNumber").text(40), mode, after)


def _wagon(node: Node, wagon_count: int) -> Wagon:
    today, built = node.child("WagonOperationalData", required=True), node.child("WagonTechData", required=True)
    brake = today.child("BrakeType").code([*codes.REGIMES, *codes.ISOLATED])
    length_cm = built.child("LengthOverBuffers", required=True).whole(300, 12_000, "cm")
    has_no_hand_brake = built.child("HandBrakeType").code(("0", "1", "2")) == "0"
    markings = {
        "tare_kg": built.child("WagonWeightEmpty", required=True).whole(1000, 500_000, "kg"),
        "length_m": length_cm and Decimal(length_cm) / 100,
        "axles": built.child("WagonNumberOfAxles", required=True).whole(2, 32),
        "max_speed_kmh": today.child("WagonMaxSpeed").whole(5, 350, "km/h"),
        "hand_brake_t": 0 if has_no_hand_brake else built.child("HandBrakeBrakedWeight").whole(0, 999, "t"),
    }
    gauging = [*today.descendants("ExceptionalGaugingCode"), *today.children("ExceptionalGaugingProfile")]
    unread = {each.name for each in [*today.children(), *built.children()]} - _READ_OR_HARMLESS
    return Wagon(
        number=numbers.key(node.child("WagonNumberFreight", required=True).text(40) or ""),
        position=node.child("WagonTrainPosition", required=True).whole(1, wagon_count) or 0,
        markings={key: value for key, value in markings.items() if value is not None},
        load_kg=today.child("TotalLoadWeight").whole(200, 500_000, "kg", or_zero=True),
        regime=codes.REGIMES.get(brake or ""),
        isolated=brake in codes.ISOLATED,
        braked_t=today.child("BrakeWeight").whole(0, 999, "t"),
        unbraked=codes.UNBRAKED.get(built.child("AirBrakeType").code(codes.AIR_BRAKE_TYPES) or ""),
        proportional=built.child("BrakingPowerVariationDevice").code(codes.VARIATION_DEVICES)
        == codes.CONTINUOUS_VARIATION,
        un_numbers=_un_numbers(today),
        exceptional=gauging[0].text(120) if gauging else None,
        unread=[quote(name) for name in sorted(unread)[:10]],
    )


def _un_numbers(today: Node) -> list[str]:
    found: dict[str, None] = {}
    for node in today.descendants("UN_Number"):
        if (text := node.text()) and not _UN_NUMBER.fullmatch(text):
            node.refuse(Message('Expected a UN number of four digits, as "1203", found {value}.', value=quote(text)))
        found[text or ""] = None
    if len(found) > MOST_UN_NUMBERS:
        today.refuse(Message("At most {most} expected, found {count}.", most=MOST_UN_NUMBERS, count=len(found)))
    return list(found)
