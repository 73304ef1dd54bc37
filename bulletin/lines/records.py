"""Sections, routes and limits as a form, a program or a file gives them."""

from typing import Annotated, Self

from pydantic import Field, StringConstraints, model_validator

from bulletin.register.changes import Note
from regles.engine.document import MOST_SECTIONS, Date
from regles.engine.figures import Gradient, StoppingDistance, TrainLength
from regles.models import LineSection, Route
from vehicles.i18n import Message
from vehicles.markings import Speed
from vehicles.reading.faults import refusal
from vehicles.reading.fields import Identifier, Name, Strict, Whole

LONGEST_SECTION_M = 2_000_000
MOST_VIAS = 30

Point = Annotated[Name, StringConstraints(max_length=58)]


class SectionRecord(Strict):
    """The gradients are those from start to end. With no `reverse_code`, the section is run that way only."""

    code: Identifier
    reverse_code: Identifier | None = None
    start: Point
    end: Point
    length_m: Annotated[int, Whole(1, LONGEST_SECTION_M, "m")] | None = None
    forfaitaire: bool
    down_permille: Gradient
    up_permille: Gradient
    derived: bool | None = Field(
        default=None,
        description="The gradients follow the section's profile. By default they do until they are changed.",
    )
    speed_kmh: Speed
    stopping_distance_m: StoppingDistance | None = None
    max_length_m: TrainLength | None = None
    locomotive_surplus: bool = False
    mountain: bool = False

    @classmethod
    def of(cls, section: LineSection) -> Self:
        columns = {name: getattr(section, name) for name in cls.model_fields}
        return cls.model_validate({**columns, "reverse_code": section.reverse_code or None})


class StepRecord(Strict):
    section: Identifier = Field(description="The code of a section, or its reverse code.")
    reverses: bool = Field(
        default=False, description="The train reverses before this section. A turn-back always does."
    )


class RouteRecord(Strict):
    code: Identifier
    name: Name
    steps: list[StepRecord] = Field(min_length=1, max_length=MOST_SECTIONS)

    @classmethod
    def of(cls, route: Route) -> Self:
        """Prefetch `steps__section`."""
        steps = [StepRecord(section=step.code, reverses=step.reverses) for step in route.steps.all()]
        return cls(code=route.code, name=route.name, steps=steps)


class LimitRecord(Strict):
    """It holds on the whole section, both ways, for the trains that may be under way on one of its days."""

    section: Identifier = Field(description="The code of a section, or its reverse code.")
    speed_kmh: Speed
    first_day: Date
    last_day: Date
    reason: Note | None = None

    @model_validator(mode="after")
    def _days_in_order(self) -> Self:
        if self.last_day < self.first_day:
            raise refusal(Message("The last day comes before the first."), "last_day")
        return self
