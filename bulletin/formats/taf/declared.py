"""What a message says, checked but not yet set against the register."""

import datetime
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from bulletin.formats.lists.parsers import one_line
from bulletin.formats.taf import codes
from bulletin.formats.taf.elements import Node, parse
from bulletin.formats.taf.envelope import unwrapped
from bulletin.formats.taf.goods import Consignment, consignment_of
from regles.engine.document import MOST_VEHICLES
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.markings import Device, Regime
from vehicles.reading.faults import Fault, InputError, quote

MOST_JOURNEY_SECTIONS = 99

_NUMBER_PARTS = {"TypeCode1": 1, "TypeCode2": 1, "CountryCode": 2, "SeriesNumber": 4, "SerialNumber": 3}
# Any other element under a wagon, or about the whole train, stays as a caution, since it could be a restriction.
_READ_OR_HARMLESS = frozenset(
    {
        *("WagonNumberFreight", "WagonTrainPosition", "WagonOperationalData", "WagonTechData"),
        *("BrakeType", "BrakeWeight", "WagonMaxSpeed", "TotalLoadWeight", "InfoOnGoodsShapeTypeDanger"),
        *("ExceptionalGaugingProfile", "ExceptionalGaugingIdent", "DangerousGoodsDetails", "DangerousGoodsIndication"),
        *("LengthOverBuffers", "WagonNumberOfAxles", "WagonWeightEmpty", "HandBrakeType", "HandBrakeBrakedWeight"),
        *("AirBrakeType", "BrakingPowerVariationDevice", "AirBrakeSpecialCharacteristic", "ParkingBrakeForce"),
        *("NormalLoadingGauge", "CouplingType", "RestrictionsDueToLoadOrDamage", "TechnicalRestrictions"),
        *("IntermodalTransportData", "HandBrake"),
        *("JourneySection", "TrainRunningData", "LocoIdent", "WagonData", "LivestockOrPeopleIndicator"),
        *("TrainRunningTechData", "ExceptionalGaugingInd", "DangerousGoodsIndicator", "Activities", "Notes"),
        *("TrainType", "TrainWeight", "TrainLength", "TrainCC_System", "TrainRadioSystem", "TrainMaxSpeed"),
        *("MaxAxleWeight", "BrakingRatio", "NumberOfVehicles", "NumberOfAxles"),
        *("TractionType", "TypeOfUsedHybridPowerunit", "LocoTypeNumber", "LocoNumber", "TractionMode"),
        *("RegenerativeBrake", "DriverIndication", "TractionPositionInTrain"),
    }
)
_FLAGS = ("true", "false", "1", "0")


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
    consignment: Consignment = field(default_factory=Consignment)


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
    only_regime: Regime | None
    """Where its brake is of a kind that has no other."""
    consignment: Consignment

    @property
    def un_numbers(self) -> list[str]:
        return self.consignment.un_numbers

    @property
    def exceptional(self) -> str | None:
        return self.consignment.exceptional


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
    cautions: list[Message] = field(default_factory=list)
    """About the whole train."""


@dataclass(frozen=True)
class Declared:
    number: str
    version: str | None
    departure: datetime.datetime | None
    date: datetime.date | None
    sections: list[JourneySection]


def read_declared(content: bytes | str, zone: datetime.tzinfo | None = None) -> Declared:
    """A departure that states its own time zone is given in `zone`, which decides the day of the train."""
    faults: list[Fault] = []
    root = unwrapped(Node(parse(content), faults), faults)
    if faults:
        raise InputError(faults)
    if root.name != codes.ROOT:
        root.refuse(Message("Expected {expected}, found {value}.", expected=codes.ROOT, value=quote(root.name)))
        raise InputError(faults)
    status = root.child("MessageStatus")
    if status.code((codes.CREATION, codes.MODIFICATION, codes.DELETION)) == codes.DELETION:
        status.refuse(Message("This message cancels a composition; it gives none."))
    identifier = root.child("OperationalTrainNumberIdentifier")
    number = (identifier or root).child("OperationalTrainNumber", required=True).text(40)
    departure = _moment(identifier.child("ScheduledTimeAtHandover"))
    if zone and departure and departure.tzinfo:
        departure = departure.astimezone(zone)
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
        dangerous_goods=_is_set(running.child("DangerousGoodsIndicator")),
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
    section.cautions = _cautions_of_train(node, section)
    return section


def _is_set(flag: Node) -> bool:
    return flag.code(_FLAGS) in ("true", "1")


def _cautions_of_train(node: Node, section: JourneySection) -> list[Message]:
    running = node.child("TrainRunningData")
    vehicles: list[Locomotive | Wagon] = [*section.locomotives, *section.wagons]
    consignments = [each.consignment for each in vehicles]
    cautions = _unread(node, running, running.child("TrainRunningTechData"))
    if section.dangerous_goods and not any(each.un_numbers for each in consignments):
        cautions.append(Message("The message declares dangerous goods, but no wagon has a UN number."))
    if _is_set(running.child("ExceptionalGaugingInd")) and not any(each.exceptional for each in consignments):
        cautions.append(Message("The message declares an exceptional gauge for the train, but names no vehicle."))
    if _is_set(node.child("LivestockOrPeopleIndicator")):
        cautions.append(Message("The message declares livestock or people on the train."))
    notes = [one_line(note.content())[:255] for note in running.descendants("Note")]
    return cautions + [Message("The message notes: “{value}”.", value=note) for note in notes]


def _unread(*groups: Node) -> list[Message]:
    names = sorted({each.name for group in groups for each in group.children()} - _READ_OR_HARMLESS)
    message = Message("Not read; see whether it is a restriction: {names}.", names=[quote(name) for name in names[:10]])
    return [message] if names else []


def _locomotive(node: Node, wagon_count: int) -> Locomotive:
    mode = node.child("TractionMode").code(codes.TRACTION_MODES)
    is_intermediate = bool(mode and mode.startswith(codes.INTERMEDIATE))
    after = node.child("TractionPositionInTrain", required=True).whole(1, wagon_count) if is_intermediate else None
    consignment = consignment_of(node)
    consignment.cautions += _unread(node)
    whole, in_parts = node.child("LocoNumber").text(40), _number_in_parts(node.child("LocoTypeNumber"))
    if whole and in_parts and numbers.is_european(numbers.key(whole)) and numbers.key(whole) != in_parts:
        message = Message("The message gives it a second number, {number}.", number=numbers.display(in_parts))
        consignment.cautions.append(message)
    number = whole if whole and (in_parts is None or numbers.is_european(numbers.key(whole))) else in_parts
    return Locomotive(number, mode, after, consignment)


def _number_in_parts(node: Node) -> str | None:
    """None where the parts name a series and no single locomotive."""
    parts = [node.child(name).content() for name in _NUMBER_PARTS]
    if not all(part.isascii() and part.isdigit() for part in parts):
        return node.content() if not node.children() and numbers.is_european(node.content()) else None
    digits = "".join(map(str.zfill, parts, _NUMBER_PARTS.values()))
    check = node.child("ControlDigit").content() or (str(numbers.check_digit(digits)) if len(digits) == 11 else "")
    return digits + check if numbers.is_european(digits + check) else None


def _wagon(node: Node, wagon_count: int) -> Wagon:
    today, built = node.child("WagonOperationalData", required=True), node.child("WagonTechData", required=True)
    brake = today.child("BrakeType").code([*codes.REGIMES, *codes.ISOLATED])
    length_cm = built.child("LengthOverBuffers", required=True).whole(300, 12_000, "cm")
    has_no_hand_brake = built.anywhere("HandBrakeType").code(("0", "1", "2")) == "0"
    markings = {
        "tare_kg": built.child("WagonWeightEmpty", required=True).whole(1000, 500_000, "kg"),
        "length_m": length_cm and Decimal(length_cm) / 100,
        "axles": built.child("WagonNumberOfAxles", required=True).whole(2, 32),
        "max_speed_kmh": today.child("WagonMaxSpeed").whole(5, 350, "km/h"),
        "hand_brake_t": 0 if has_no_hand_brake else built.anywhere("HandBrakeBrakedWeight").whole(0, 999, "t"),
        "holding_kn": built.anywhere("ParkingBrakeForce").figure(999, "kN"),
        "blocks": codes.BLOCKS.get(built.child("AirBrakeSpecialCharacteristic").content()),
    }
    air_brake = built.child("AirBrakeType").code(codes.AIR_BRAKE_TYPES) or ""
    consignment = consignment_of(node)
    consignment.cautions += _unread(node, today, built, built.child("HandBrake"))
    return Wagon(
        number=numbers.key(node.child("WagonNumberFreight", required=True).text(40) or ""),
        position=node.child("WagonTrainPosition", required=True).whole(1, wagon_count) or 0,
        markings={key: value for key, value in markings.items() if value is not None},
        load_kg=today.child("TotalLoadWeight").whole(200, 500_000, "kg", or_zero=True),
        regime=codes.REGIMES.get(brake or ""),
        isolated=brake in codes.ISOLATED,
        braked_t=today.child("BrakeWeight").whole(0, 999, "t"),
        unbraked=codes.UNBRAKED.get(air_brake),
        proportional=built.child("BrakingPowerVariationDevice").code(codes.VARIATION_DEVICES)
        == codes.CONTINUOUS_VARIATION,
        only_regime=codes.ONLY_REGIMES.get(air_brake),
        consignment=consignment,
    )
