"""A yard's train as a form, a program or a file gives it."""

import datetime
from typing import Annotated, Any

from django.utils import timezone
from pydantic import BeforeValidator, Field, StringConstraints

from bulletin.trains.core.entries import TrainVehicle as TrainVehicle
from bulletin.trains.models import Train
from regles.engine.book import BrakeTestKind
from regles.engine.document import MOST_SECTIONS, MOST_VEHICLES, Borders, Braking, PathPercent, RouteItem
from vehicles.i18n import Message
from vehicles.markings import Speed
from vehicles.reading.faults import quote, refusal
from vehicles.reading.fields import Identifier, Name, Strict, Whole

YEARS = range(1900, 2200)


def _moment(value: object) -> datetime.datetime:
    try:
        moment = datetime.datetime.fromisoformat(value) if isinstance(value, str) and ":" in value else value
    except ValueError:
        moment = None
    if not isinstance(moment, datetime.datetime) or moment.year not in YEARS:
        raise refusal(Message("Expected a date and time as 2027-01-12T23:50+01:00, found {value}.", value=quote(value)))
    return moment if timezone.is_aware(moment) else timezone.make_aware(moment)


Moment = Annotated[datetime.datetime, BeforeValidator(_moment)]


class TrainRecord(Strict):
    """Give either `route` or `sections`."""

    yard: Identifier = Field(description="The code of the yard that forms the train.")
    number: Identifier
    departure: Moment = Field(description="With no offset, in the site's time zone.")
    rulebook: Identifier
    category: Identifier
    speed_kmh: Speed | None = None
    braking: Braking | None = None
    required_percent: PathPercent = None
    route: Identifier | None = Field(default=None, description="The code of a stored route.")
    sections: list[RouteItem] = Field(default_factory=list, max_length=MOST_SECTIONS)
    borders: Borders = Field(default_factory=list, description="Where it has none, the sections' networks decide.")
    vehicles: list[TrainVehicle] = Field(
        default_factory=list,
        max_length=MOST_VEHICLES,
        description="From head to tail, as the train faces at departure.",
    )


class BrakeTestRecord(Strict):
    kind: BrakeTestKind
    applied_by: Name = Field(description="Who applied the brake.")
    watched_by: Name = Field(description="Who watched it at the tail.")
    seen: Annotated[str, StringConstraints(pattern=r"^([0-9]{1,18}-){3}[0-2]{1,300}$")] | None = Field(
        default=None,
        description="The leg's `brake_test.shown`, as read before the walk. A brake repaired since then stays due.",
    )


class IncidentRecord(Strict):
    vehicle: Identifier = Field(description="The number of the vehicle whose brake is isolated.")
    section: Annotated[int, Whole(1, MOST_SECTIONS)] = Field(description="From this section of the route on, from 1.")
    record_defect: bool = Field(default=True, description="Also record it in the register, for the next trains.")


def as_data(train: Train) -> dict[str, Any]:
    """Plain values that validate as a `TrainRecord`."""
    return {
        "yard": train.yard.code,
        "number": train.number,
        "departure": timezone.localtime(train.departure).isoformat(),
        "rulebook": train.rulebook,
        "category": train.category,
        "speed_kmh": train.speed_kmh,
        "braking": train.braking or None,
        "required_percent": train.required_percent,
        "route": train.route.code if train.route else None,
        "sections": train.sections,
        "borders": train.borders,
        "vehicles": train.entries(),
    }
