"""A planned train as a file or a program gives it. A plain train document is one."""

import datetime
import re
from collections.abc import Iterator
from typing import Annotated, Any, Self

import orjson
from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    GetCoreSchemaHandler,
    GetJsonSchemaHandler,
    PlainSerializer,
    WithJsonSchema,
    model_validator,
)
from pydantic_core import CoreSchema, core_schema

from bulletin.trains.records import YEARS
from regles.engine import Section, VehicleEntry
from regles.engine.document import MOST_SECTIONS, MOST_VEHICLES, Borders, Braking, Date, PathPercent, RouteItem
from vehicles.i18n import Message
from vehicles.markings import Speed
from vehicles.reading.faults import Fault, InputError, quote, refusal
from vehicles.reading.fields import Identifier, Strict, Whole
from vehicles.reading.validation import validate

MOST_TRAINS = 500_000
MOST_EXCEPTIONS = 400
EVERY_DAY = [1, 2, 3, 4, 5, 6, 7]

_USUAL_KEYS = {"number", "load_kg"}
_CLOCK = r"^([01][0-9]|2[0-3]):[0-5][0-9]$"


def plausible_day(day: datetime.date) -> datetime.date:
    if day.year not in YEARS:
        years = {"first": str(YEARS[0]), "last": str(YEARS[-1])}
        raise refusal(Message("Expected a year from {first} to {last}, found {day}.", day=day.isoformat(), **years))
    return day


def _clock(value: object) -> datetime.time:
    if isinstance(value, datetime.time):
        return datetime.time(value.hour, value.minute)
    if isinstance(value, str) and re.fullmatch(_CLOCK, value):
        return datetime.time.fromisoformat(value)
    raise refusal(Message("Expected a time as 06:45, found {value}.", value=quote(value)))


Day = Annotated[Date, AfterValidator(plausible_day)]
Clock = Annotated[
    datetime.time,
    BeforeValidator(_clock),
    PlainSerializer(lambda time: f"{time:%H:%M}", when_used="json"),
    WithJsonSchema({"type": "string", "pattern": _CLOCK}),
]
_Sections = Annotated[list[RouteItem], Field(min_length=1, max_length=MOST_SECTIONS)]


class _CodeOrSections:
    """Chooses by the type of the value, so that a fault is reported once and at its own path."""

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_wrap_validator_function(
            lambda value, as_list: value if isinstance(value, str) else as_list(value),
            handler.generate_schema(_Sections),
            serialization=core_schema.simple_ser_schema("any"),
        )

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return {"anyOf": [{"type": "string", "description": "The code of a stored route."}, handler(schema["schema"])]}


class PlannedVehicle(VehicleEntry):
    """A vehicle by its `number`, or `count` vehicles of a `type`, each with this load and these settings."""

    number: Identifier = ""
    type: Identifier | None = None
    count: Annotated[int, Whole(1, MOST_VEHICLES)] = 1


class PlanRecord(Strict):
    """For one `date`, or for a period from `first_day`. It replaces the plan of its number that starts alike."""

    number: Identifier
    date: Day | None = Field(default=None, description="With neither this nor `first_day`, today.")
    first_day: Day | None = None
    last_day: Day | None = Field(default=None, description="By default, the period has no end.")
    # Factories, since a default list would be deep-copied for each train of a run.
    weekdays: list[Annotated[int, Whole(1, 7)]] = Field(
        default_factory=EVERY_DAY.copy, max_length=7, description="1 is Monday. By default, every day."
    )
    except_days: list[Day] = Field(
        default_factory=list, max_length=MOST_EXCEPTIONS, description="It doesn't run on these."
    )
    extra_days: list[Day] = Field(
        default_factory=list, max_length=MOST_EXCEPTIONS, description="It runs on these as well."
    )
    departure: Clock | None = Field(default=None, description="In the site's time zone.")
    arrival: Clock | None = Field(default=None, description="On the next day, unless it is later than the departure.")
    yard: Identifier | None = Field(default=None, description="The code of the yard that forms the train.")
    rulebook: Identifier
    category: Identifier
    speed_kmh: Speed | None = None
    braking: Braking | None = None
    required_percent: PathPercent = None
    borders: Borders = Field(default_factory=list, description="Where it has none, the sections' networks decide.")
    route: Annotated[str | list[str | Section], _CodeOrSections()]
    vehicles: list[PlannedVehicle] = Field(min_length=1, max_length=MOST_VEHICLES, description="From head to tail.")

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        if faults := [*self._calendar_faults(), *self._consist_faults()]:
            raise InputError(faults)
        return self

    def _calendar_faults(self) -> Iterator[Fault]:
        if self.arrival is not None and self.departure is None:
            yield Fault("departure", Message("An arrival needs a departure."))
        if self.first_day is None:
            if self.last_day or self.weekdays != EVERY_DAY or self.except_days or self.extra_days:
                yield Fault("first_day", Message("A last day, running days and exceptions need a first day."))
            return
        if self.date:
            yield Fault("date", Message("Give either a date or a first day."))
        if self.last_day and self.last_day < self.first_day:
            yield Fault("last_day", Message("The period ends before it starts."))
        if not self.weekdays and not self.extra_days:
            yield Fault("weekdays", Message("This train would never run."))
        for day in sorted(set(self.except_days) & set(self.extra_days)):
            yield Fault("extra_days", Message("{day} is also a day on which it doesn't run.", day=day.isoformat()))

    def _consist_faults(self) -> Iterator[Fault]:
        # Asking which keys were given is quicker than reading three fields of each vehicle.
        unusual = [
            (index, each)
            for index, each in enumerate(self.vehicles)
            if each.__pydantic_fields_set__ != _USUAL_KEYS and (each.type or each.count > 1 or not each.number)
        ]
        for index, each in unusual:
            if bool(each.number) == bool(each.type):
                yield Fault(f"vehicles[{index}].number", Message("Give either a number or a type."))
            elif each.number:
                yield Fault(f"vehicles[{index}].count", Message("Only vehicles planned by type have a count."))
            elif each.markings:
                yield Fault(f"vehicles[{index}].markings", Message("A type brings its own markings."))
        if unusual and self.vehicle_count > MOST_VEHICLES:
            yield Fault("vehicles", Message("A train has at most {most} vehicles.", most=MOST_VEHICLES))

    @property
    def vehicle_count(self) -> int:
        return sum([each.count for each in self.vehicles])


def from_content(content: str) -> PlanRecord:
    """The record of a stored plan."""
    return validate(PlanRecord, orjson.loads(content))
