"""Networks, sections, routes and limits as a form, a program or a file gives them."""

from typing import Annotated, Self

from pydantic import Field, StringConstraints, model_validator

from bulletin.register.changes import Note
from regles.engine.document import MOST_SECTIONS, Date
from regles.engine.figures import Gradient, StatedPercent, StoppingDistance, TrainLength
from regles.models import LineSection, RailNetwork, Route
from vehicles.i18n import Message
from vehicles.line_classes import LineClass
from vehicles.markings import Speed
from vehicles.reading.faults import refusal
from vehicles.reading.fields import Identifier, Name, Strict, Whole

LONGEST_SECTION_M = 2_000_000
MOST_VIAS = 30
_STAYS_IF_LEFT_OUT = "Left out, it stays as it is stored. Null takes it away."

Point = Annotated[Name, StringConstraints(max_length=58)]


class Entering(Strict):
    rulebook: Identifier
    category: Identifier


class NetworkRecord(Strict):
    code: Identifier
    name: Name
    books: list[Identifier] = Field(min_length=1, max_length=50, description="The ids of those that may judge on it.")
    entering: Entering | None = Field(
        default=None, description="How a train runs that enters from another network, unless it says."
    )

    @classmethod
    def of(cls, network: RailNetwork) -> Self:
        entering = None
        if network.entry_rulebook:
            entering = Entering(rulebook=network.entry_rulebook, category=network.entry_category)
        return cls(code=network.code, name=network.name, books=network.books, entering=entering)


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
    required_percent: StatedPercent | None = Field(default=None, description=_STAYS_IF_LEFT_OUT)
    line_class: LineClass | None = Field(default=None, description=_STAYS_IF_LEFT_OUT)
    network: Identifier | None = Field(default=None, description=f"The code of its network. {_STAYS_IF_LEFT_OUT}")

    @classmethod
    def of(cls, section: LineSection) -> Self:
        columns = {name: getattr(section, name) for name in cls.model_fields if name != "network"}
        blanks = {name: columns[name] or None for name in ("reverse_code", "line_class")}
        return cls.model_validate({**columns, **blanks, "network": section.network_id})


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
