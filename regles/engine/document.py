"""The train document: what a person, a program or a file says of a train."""

import datetime
import re
from typing import Annotated, Any, Literal

from pydantic import (
    BeforeValidator,
    Field,
    GetCoreSchemaHandler,
    GetJsonSchemaHandler,
    StringConstraints,
    WrapValidator,
)
from pydantic_core import CoreSchema, core_schema

from regles.engine.figures import Gradient, StatedPercent, StoppingDistance, TrainLength
from vehicles.declared import Declared
from vehicles.i18n import Message
from vehicles.line_classes import LineClass
from vehicles.markings import DefectKind, Lever, Load, Markings, Regime, Speed
from vehicles.reading.faults import quote, refusal
from vehicles.reading.fields import Exact, Identifier, Name, Sentence, Strict, Whole

MOST_VEHICLES = 300
MOST_SECTIONS = 500
MOST_BYTES = 1024 * 1024
MOST_BORDERS = 10
MOST_GOODS = 20
MOST_CAUTIONS = 30

Braking = Literal["G", "P", "LL"]
BrakeState = Literal["on", "half", "isolated"]

_ISO_DATE = re.compile(r"\d{4}-\d{2}-\d{2}", re.ASCII)
_UN_NUMBER = re.compile(r"\d{4}", re.ASCII)


def _date(value: object) -> object:
    if type(value) is datetime.date:
        return value
    try:
        if isinstance(value, str) and _ISO_DATE.fullmatch(value):
            return datetime.date.fromisoformat(value)
    except ValueError:
        pass
    raise refusal(Message("Expected a date as 2027-01-12, found {value}.", value=quote(value)))


def _un_number(value: object, _: object) -> str:
    if isinstance(value, str) and _UN_NUMBER.fullmatch(value):
        return value
    raise refusal(Message('Expected a UN number of four digits, as "1203", found {value}.', value=quote(value)))


Date = Annotated[datetime.date, BeforeValidator(_date)]
UnNumber = Annotated[str, StringConstraints(pattern=r"^[0-9]{4}$"), WrapValidator(_un_number)]


class Section(Strict):
    """A line section, in the direction of travel."""

    name: Name
    forfaitaire: bool
    down_permille: Gradient
    up_permille: Gradient
    speed_kmh: Speed
    stopping_distance_m: StoppingDistance | None = None
    max_length_m: TrainLength | None = None
    locomotive_surplus: bool = False
    reverses: bool = False
    code: Identifier | None = Field(
        default=None, description="The stored section that this one spells out. The stricter figures count."
    )
    mountain: bool = Field(default=False, description="The plaine-montagne handles go to montagne.")
    temporary_speed_kmh: Speed | None = Field(default=None, description="A temporary limit on the day of the train.")
    required_percent: StatedPercent | None = Field(
        default=None, description="The braked percentage that the infrastructure manager states for it."
    )
    line_class: LineClass | None = Field(default=None, description="The heaviest vehicles that it takes.")

    @property
    def steepest_permille(self) -> Exact:
        """The steeper of its fall and its rise."""
        down, up = self.down_permille, self.up_permille
        return up if up > down else down


class _CodeOrSection:
    """Chooses by the type of the value, so that a fault is reported once and at its own path."""

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        section = handler.generate_schema(Section)
        return core_schema.no_info_wrap_validator_function(
            lambda value, as_section: value if isinstance(value, str) else as_section(value),
            section,
            serialization=core_schema.simple_ser_schema("any"),
        )

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return {
            "anyOf": [
                {"type": "string", "description": "The code of a stored section."},
                handler(schema["schema"]),
            ]
        }


RouteItem = Annotated[str | Section, _CodeOrSection()]


class VehicleEntry(Strict):
    """One vehicle of a train, with its load and settings."""

    number: Identifier
    load_kg: Load | None = Field(default=None, description="Required for a wagon, unless its gross mass is declared.")
    markings: Markings | None = Field(default=None, description="Beside the register's: the safer figures count.")
    declared: Declared | None = Field(default=None, description="Today's figures, as a wagon list gives them.")
    max_speed_kmh: Speed | None = Field(default=None, description="With this load. It can only lower the marking's.")
    regime: Regime | None = Field(default=None, description="By default, the one that the rules prescribe.")
    lever: Lever | None = Field(default=None, description="By default, the position due for the gross mass.")
    brake_state: BrakeState = "on"
    hand_brake_manned: bool = False
    pipe_closed_behind: bool = False
    working: bool | None = Field(default=None, description="By default, true for a locomotive.")
    defects: list[DefectKind] | None = Field(default=None, max_length=5, description="Beside those of the register.")
    un_numbers: list[UnNumber] | None = Field(default=None, max_length=MOST_GOODS, description="Dangerous goods.")
    danger_labels: list[Identifier] | None = Field(
        default=None, max_length=MOST_GOODS, description="As `3` or `2.2+5.1`. One that isn't known counts as missing."
    )
    exceptional: Name | None = Field(default=None, description="The reference of an exceptional consignment.")
    note: Sentence | None = Field(default=None, description="Printed, and not judged.")
    cautions: list[Sentence] | None = Field(
        default=None,
        max_length=MOST_CAUTIONS,
        description="What a list or a message said that could not be judged. Each stays a warning.",
    )


class BorderEntry(Strict):
    """From one section of the route on, another book applies."""

    before: Annotated[int, Whole(2, MOST_SECTIONS)] = Field(description="That section's rank in the route, from 1.")
    rulebook: Identifier
    category: Identifier
    braking: Braking | None = Field(default=None, description="By default, the one that spares turning the handles.")


Borders = Annotated[list[BorderEntry], Field(max_length=MOST_BORDERS)]
PathPercent = Annotated[
    StatedPercent | None, Field(description="The braked percentage stated for the whole path of this train.")
]


class TrainDocument(Strict):
    number: Identifier
    date: Date | None = Field(default=None, description="By default, today.")
    rulebook: Identifier
    category: Identifier
    speed_kmh: Speed | None = None
    braking: Braking | None = None
    required_percent: PathPercent = None
    borders: Borders = Field(default_factory=list)
    route: list[RouteItem] = Field(min_length=1, max_length=MOST_SECTIONS)
    vehicles: list[VehicleEntry] = Field(min_length=1, max_length=MOST_VEHICLES, description="From head to tail.")
