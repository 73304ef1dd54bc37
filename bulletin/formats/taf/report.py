"""What REST and the command say of a message."""

from dataclasses import asdict
from typing import Annotated, Any

from pydantic import BaseModel, Field

from bulletin.formats.taf.compositions import Composition, TrainMessage
from bulletin.formats.taf.declared import MOST_JOURNEY_SECTIONS
from regles.engine.document import MOST_SECTIONS, Braking, VehicleEntry
from vehicles.i18n import Message
from vehicles.reading.faults import refusal
from vehicles.reading.fields import Identifier, Strict, Whole


class TafChoices(Strict):
    """What no message says. With a rule book, a category and sections, `train` is a whole train document."""

    rulebook: Identifier | None = None
    category: Identifier | None = None
    braking: Braking | None = Field(default=None, description="By default, what the wagons' regimes show.")
    section: list[Identifier] = Field(
        default_factory=list, max_length=MOST_SECTIONS, description="The code of a stored section; repeat it, in order."
    )
    journey_section: Annotated[int, Whole(1, MOST_JOURNEY_SECTIONS)] | None = Field(
        default=None, description="Only this journey section, counted from 1."
    )


class TafLocation(BaseModel):
    country: str
    code: str
    name: str


class TafWagonSums(BaseModel):
    count: int
    tare_kg: int
    load_kg: int | None
    length_m: float
    with_dangerous_goods: int


class TafTotal(BaseModel):
    name: str = Field(description="vehicles, axles, length_m, mass_t or braked_t.")
    declared: int
    ours: int | None = Field(description="Null where a vehicle's figure is unknown.")
    differs: bool


class TafTrain(BaseModel):
    """A train document, less what neither the message nor the query gives."""

    number: str
    date: str | None = None
    speed_kmh: int | None = None
    braking: Braking | None = None
    rulebook: str | None = None
    category: str | None = None
    route: list[str] | None = None
    vehicles: list[VehicleEntry]


class TafJourneySection(BaseModel):
    origin: TafLocation
    destination: TafLocation
    wagons: TafWagonSums
    totals: list[TafTotal]
    remarks: list[str]
    train: TafTrain


class TafReport(BaseModel):
    number: str
    version: str | None
    journey_sections: list[TafJourneySection]


def chosen(message: TrainMessage, choices: TafChoices) -> list[Composition]:
    if choices.journey_section:
        return [message.composition(choices.journey_section, "journey_section")]
    if choices.section and len(message.compositions) > 1:
        raise refusal(
            Message("The message has several journey sections. Say which one this route is for."), "journey_section"
        )
    return message.compositions


def report(message: TrainMessage, choices: TafChoices) -> dict[str, Any]:
    """A `TafReport`, with exact numbers."""
    sections = [
        {
            "origin": asdict(each.section.origin),
            "destination": asdict(each.section.destination),
            "wagons": each.wagon_sums,
            "totals": [
                {"name": total.key, "declared": total.declared, "ours": total.ours, "differs": total.differs}
                for total in each.totals
            ],
            "remarks": [str(remark) for remark in each.remarks],
            "train": message.document(
                each,
                rulebook=choices.rulebook,
                category=choices.category,
                braking=choices.braking or each.braking,
                route=choices.section,
            ),
        }
        for each in chosen(message, choices)
    ]
    return {"number": message.number, "version": message.version, "journey_sections": sections}
