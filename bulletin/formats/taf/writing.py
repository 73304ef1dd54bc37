"""The message for a judged train, in schema 3.5."""

import datetime
import math
import re
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any

from lxml import etree
from pydantic import Field, StringConstraints, WrapValidator

from bulletin.formats.taf import codes
from bulletin.formats.taf.declared import Location
from regles.engine import labels
from regles.engine.document import VehicleEntry
from vehicles import numbers
from vehicles.i18n import Message, phrase
from vehicles.markings import Markings
from vehicles.reading.faults import quote, refusal
from vehicles.reading.fields import Strict
from vehicles.reading.validation import validate

_COMPANY = "^[0-9A-Z]{4}$"
_LOCATION = "^[A-Z]{2}[0-9]{1,5}$"
_EUROPEAN = re.compile(r"[0-9]{12}")
_UNWRITABLE = re.compile("[\ufffe\uffff]")
_PASSENGER, _FREIGHT, _LIGHT_ENGINE, _MIXED = 1, 2, 3, 6
_LOCOMOTIVE_OF_UNSTATED_POWER = "01"

Tree = list[tuple[str, Any]]
"""Each element's name, with its text or its own tree. One whose value is None is left out."""


def _company(value: object, _: object) -> str:
    if isinstance(value, str) and re.fullmatch(_COMPANY, value):
        return value
    raise refusal(Message("Expected a company code of four digits or capitals, found {value}.", value=quote(value)))


def _location(value: object, _: object) -> str:
    if isinstance(value, str) and re.fullmatch(_LOCATION, value) and int(value[2:]):
        return value
    raise refusal(Message("Expected a country and a location code, as FR00318, found {value}.", value=quote(value)))


Company = Annotated[str, StringConstraints(pattern=_COMPANY), WrapValidator(_company)]
LocationCode = Annotated[str, StringConstraints(pattern=_LOCATION), WrapValidator(_location)]


class Addressing(Strict):
    """The codes that a message needs and a bulletin doesn't hold."""

    sender: Company = Field(description=phrase("The company code of the railway undertaking that runs the train."))
    recipient: Company = Field(description=phrase("The company code of the infrastructure manager."))
    origin: LocationCode = Field(description=phrase("The ISO country, then the primary location code: FR00318."))
    destination: LocationCode = Field(description=phrase("The ISO country, then the primary location code."))
    via: list[LocationCode] = Field(
        default_factory=list,
        max_length=200,
        description=phrase(
            "For a train of several legs, the code of each place between two of them, in order; repeat it."
        ),
    )


@dataclass(frozen=True)
class SentLeg:
    """What one bulletin gives to a message: a journey section."""

    seal: str
    """The bulletin's hash, from which the message's identifier is derived."""
    ends: tuple[str, str]
    continues: bool
    """It starts where the message's previous section ends."""
    train: dict[str, Any]
    """A train document with every marking spelled out."""
    result: dict[str, Any]


@dataclass(frozen=True)
class Sending:
    """What a train's bulletins say to the infrastructure manager."""

    reference: str
    status: str
    at: datetime.datetime
    departure: datetime.datetime
    legs: list[SentLeg]
    follows: str = ""
    """The hash of a withdrawn bulletin whose leg it leaves out: the same legs may have been sent before that one."""

    @property
    def cancels(self) -> bool:
        return self.status == codes.DELETION

    @property
    def places(self) -> list[str]:
        """Where its sections start and end, in order. A place where two of them meet stands once."""
        return [place for leg in self.legs for place in (leg.ends[1:] if leg.continues else leg.ends)]


@dataclass(frozen=True)
class _Vehicle:
    entry: VehicleEntry
    markings: Markings
    counted: dict[str, Any]

    @property
    def key(self) -> str:
        return numbers.key(self.entry.number)

    @property
    def pulls(self) -> bool:
        return self.markings.kind == "locomotive" and self.entry.working is not False


def _vehicles(leg: SentLeg) -> list[_Vehicle]:
    entries = [validate(VehicleEntry, each) for each in leg.train["vehicles"]]
    pairs = zip(entries, leg.result["vehicles"], strict=True)
    return [_Vehicle(entry, validate(Markings, entry.markings), counted) for entry, counted in pairs]


def write_message(sending: Sending, addressing: Addressing) -> bytes:
    """The same bytes each time, for a train with no `obstacles`."""
    seals = " ".join(leg.seal for leg in sending.legs)
    name = f"{seals} {sending.status} {addressing.model_dump_json(exclude_defaults=True)}"
    if sending.follows:
        name += f" {sending.follows}"
    reference: Tree = [
        ("MessageType", codes.MESSAGE_TYPE),
        ("MessageTypeVersion", codes.VERSION),
        ("MessageIdentifier", uuid.uuid5(uuid.NAMESPACE_OID, name)),
        ("MessageDateTime", sending.at.isoformat(timespec="seconds")),
    ]
    header: Tree = [
        ("MessageReference", reference),
        ("SenderReference", sending.reference),
        ("Sender", addressing.sender),
        ("Recipient", addressing.recipient),
    ]
    train: Tree = [
        ("OperationalTrainNumber", sending.legs[0].train["number"]),
        ("ScheduledTimeAtHandover", sending.departure.isoformat(timespec="seconds")),
    ]
    root = etree.fromstring(f'<{codes.ROOT} xmlns="{codes.NAMESPACE}"/>')
    _grow(
        root,
        [
            ("MessageHeader", header),
            ("MessageStatus", sending.status),
            ("OperationalTrainNumberIdentifier", train),
            *(("TrainCompositionJourneySection", section) for section in _journey_sections(sending, addressing)),
        ],
    )
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _grow(parent: etree._Element, tree: Tree) -> None:
    for name, value in tree:
        if value is not None:
            element = etree.SubElement(parent, f"{{{codes.NAMESPACE}}}{name}")
            if isinstance(value, list):
                _grow(element, value)
            else:
                element.text = _UNWRITABLE.sub("\ufffd", str(value))


def obstacles(sending: Sending) -> list[Message]:
    """What the schema can't carry."""
    return [cause for leg in sending.legs for cause in _obstacles_of(leg)]


def _obstacles_of(leg: SentLeg) -> list[Message]:
    if untared := [each["number"] for each in leg.train["vehicles"] if "markings" not in each]:
        return [Message("TAF TSI needs the tare of each vehicle; {number} has none.", number=quote(untared[0]))]
    vehicles = _vehicles(leg)
    causes = [
        Message(
            "TAF TSI needs a 12-digit number for each hauled vehicle; {number} has none.",
            number=quote(each.entry.number),
        )
        for each in vehicles
        if not each.pulls and not _EUROPEAN.fullmatch(each.key)
    ]
    totals = leg.result["totals"]
    bounded = [
        ("OperationalTrainNumber", len(leg.train["number"]), 8),
        ("LocoIdent", sum(each.pulls for each in vehicles), codes.MOST_IN_A_ROLE),
        ("TrainLength", totals["length_m"], 9999),
        ("TrainWeight", totals["mass_t"], 99_999),
    ]
    causes += [
        Message(
            "TAF TSI has no room for this train's {name}: {size} against at most {most}.",
            name=name,
            size=size,
            most=most,
        )
        for name, size, most in bounded
        if size > most
    ]
    return causes


def _place(location: Location) -> Tree:
    return [
        ("CountryCodeISO", location.country),
        ("LocationPrimaryCode", location.code),
        ("PrimaryLocationName", location.name or None),
    ]


def _journey_sections(sending: Sending, addressing: Addressing) -> Iterator[Tree]:
    between = sending.places[1:-1]
    if len(addressing.via) != len(between):
        if not between:
            raise refusal(Message("This message has one section, so it takes no place in between."), "via")
        raise refusal(Message("Give one location code for each of these, in order: {places}.", places=between), "via")
    given = zip((addressing.origin, *addressing.via, addressing.destination), sending.places, strict=True)
    places = (_place(Location(code[:2], code[2:], name)) for code, name in given)
    destination: Tree = []
    for leg in sending.legs:
        origin = destination if leg.continues else next(places)
        destination = next(places)
        yield _journey_section(leg, origin, destination, addressing)


def _journey_section(leg: SentLeg, origin: Tree, destination: Tree, addressing: Addressing) -> Tree:
    responsible = [("ResponsibleRU", addressing.sender), ("ResponsibleIM", addressing.recipient)]
    result, totals, vehicles = leg.result, leg.result["totals"], _vehicles(leg)
    hauled = [each for each in vehicles if not each.pulls]
    figures: Tree = [
        ("TrainType", _train_type(hauled)),
        ("TrainWeight", totals["mass_t"]),
        ("TrainLength", totals["length_m"]),
        ("TrainMaxSpeed", max(section["speed_kmh"] for section in result["sections"])),
        # A train in LL is braked in P; each wagon gives its own regime.
        ("BrakeType", codes.REGIME_CODES["G" if result["braking"] == "G" else "P"] if result["braking"] else None),
        ("BrakeWeight", totals["braked_t"]),
        ("NumberOfVehicles", totals["vehicles"]),
        ("NumberOfAxles", sum(each.markings.axles for each in vehicles)),
    ]
    running: Tree = [
        ("TrainRunningTechData", figures),
        ("ExceptionalGaugingInd", str(any(each.entry.exceptional for each in vehicles)).lower()),
        ("DangerousGoodsIndicator", str(any(_goods(each.entry) for each in vehicles)).lower()),
    ]
    ends = [("JourneySectionOrigin", origin), ("JourneySectionDestination", destination)]
    # A bulletin is only issued with every working locomotive at the head.
    locomotives = [each for each in vehicles if each.pulls]
    return [
        ("JourneySection", [*ends, ("ResponsibilityActualSection", responsible)]),
        ("TrainRunningData", running),
        *(("LocoIdent", _locomotive(each, rank)) for rank, each in enumerate(locomotives, start=1)),
        *(("WagonData", _wagon(each, rank, addressing)) for rank, each in enumerate(hauled, start=1)),
    ]


def _train_type(hauled: list[_Vehicle]) -> int:
    kinds = {each.markings.kind for each in hauled} - {"locomotive"}
    if "coach" in kinds:
        return _MIXED if "wagon" in kinds else _PASSENGER
    return _FREIGHT if kinds else _LIGHT_ENGINE


def _locomotive(vehicle: _Vehicle, rank: int) -> Tree:
    return [
        ("TractionType", _LOCOMOTIVE_OF_UNSTATED_POWER),
        ("LocoNumber", vehicle.key if 4 <= len(vehicle.key) <= 12 else None),
        ("TractionMode", f"{codes.AT_HEAD}{rank}"),
    ]


def _goods(entry: VehicleEntry) -> list[Tree]:
    """A bulletin doesn't say which label goes with which UN number, so beside several numbers they stand apart."""
    if not (entry.un_numbers or entry.danger_labels):
        return []
    written = list(dict.fromkeys(each for label in entry.danger_labels or () for each in _as_coded(label)))
    most = codes.MOST_LABELS_OF_GOODS
    by_label: list[Tree] = [
        [("DangerLabel", label) for label in written[start : start + most]] for start in range(0, len(written), most)
    ]
    by_number: list[Tree] = [[("UN_Number", each if int(each) else None)] for each in entry.un_numbers or ()]
    parts = {part for label in entry.danger_labels or () for part in labels.parts_of(label)}
    # Goods with nothing to tell them by are read back as a missing label.
    unknown: list[Tree] = [[]] if parts - labels.KNOWN else []
    if len(by_number) == 1 and by_label:
        return [by_number[0] + by_label[0], *by_label[1:], *unknown]
    return by_number + by_label + unknown or [[]]


def _as_coded(label: str) -> list[str]:
    """The schema has no value for a label that isn't known."""
    parts = labels.parts_of(label)
    whole = "+".join(parts)
    return [whole] if whole in codes.COMPOUND_LABELS else [part for part in parts if part in labels.KNOWN]


def _wagon(vehicle: _Vehicle, position: int, addressing: Addressing) -> Tree:
    entry, markings, counted = vehicle.entry, vehicle.markings, vehicle.counted
    unbraked = next((code for code, device in codes.UNBRAKED.items() if device == markings.brake.device), None)
    brake_type = codes.REGIME_CODES.get(counted["regime"]) if counted["braked_t"] else codes.ISOLATED_CODE
    # The reference is the infrastructure manager's own, of at most 24 characters; a longer one is not cut.
    reference = entry.exceptional if len(entry.exceptional or "") <= 24 else None
    gauging = [("IM_Partner", addressing.recipient), ("ExceptionalGaugingCode", reference)]
    today: Tree = [
        ("BrakeType", None if unbraked else brake_type),
        ("BrakeWeight", counted["braked_t"]),
        ("WagonMaxSpeed", counted.get("max_speed_kmh", markings.max_speed_kmh)),
        ("ExceptionalGaugingIdent", gauging if reference else None),
        *(("DangerousGoodsIndication", goods) for goods in _goods(entry)),
        ("TotalLoadWeight", entry.load_kg or 0),
    ]
    hand_brake_t = None if "hand-brake" in (entry.defects or ()) else markings.hand_brake_t
    built: Tree = [
        ("LengthOverBuffers", math.ceil(markings.length_m * 100)),
        ("WagonNumberOfAxles", markings.axles),
        ("AirBrakeType", unbraked),
        (
            "BrakingPowerVariationDevice",
            codes.CONTINUOUS_VARIATION if markings.brake.device == "proportional" else None,
        ),
        ("HandBrakeBrakedWeight", math.floor(hand_brake_t) if hand_brake_t else None),
        ("WagonWeightEmpty", markings.tare_kg),
    ]
    return [
        ("WagonNumberFreight", vehicle.key),
        ("WagonTrainPosition", position),
        ("WagonOperationalData", today),
        ("WagonTechData", built),
    ]
