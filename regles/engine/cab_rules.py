"""The book's `[etcs]` and `[kvb]` tables: how the figures that a driver types in the cab are found."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from regles.engine.figures import (
    Citation,
    Coefficient,
    DecelerationsFigure,
    LengthFigure,
    MassesFigure,
    NamesFigure,
    PercentFigure,
    PercentsFigure,
    SpeedFigure,
)
from regles.engine.tables import require_rising
from vehicles.i18n import Message, phrase
from vehicles.reading.faults import quote, refusal
from vehicles.reading.fields import Strict, Whole


class DigitFigure(Citation):
    value: Annotated[int, Whole(1, 4)]
    unit: Literal["digit"]


class EtcsRules(Strict):
    category_digit: DigitFigure | None = Field(default=None, title=phrase("The digit after FP or FG, from 1 to 4"))
    least_percent: PercentFigure = Field(title=phrase("Lowest brake percentage that can be entered"))
    most_percent: PercentFigure = Field(title=phrase("Highest brake percentage that can be entered"))
    speed_step: SpeedFigure = Field(title=phrase("The speed is rounded down to a multiple of"))
    speed_factor: Coefficient = Field(title=phrase("Safe deceleration: the factor for speed"))
    length_factor: Coefficient = Field(title=phrase("Safe deceleration: the factor for length"))
    time_factor: Coefficient = Field(title=phrase("Safe build-up time: the factor"))


class KvbTable(Strict):
    categories: NamesFigure = Field(title=phrase("For trains that run as"))
    percents: PercentsFigure = Field(title=phrase("Percentage of each step"))
    decelerations: DecelerationsFigure = Field(title=phrase("Deceleration of each step"))
    bands: MassesFigure = Field(title=phrase("Top of each band of mass; the first has no coefficient"))

    @model_validator(mode="after")
    def _steps_rise(self) -> Self:
        for name in ("percents", "decelerations", "bands"):
            require_rising(getattr(self, name).value, f"{name}.value")
        if len(self.percents.value) != len(self.decelerations.value):
            raise refusal(Message("Give one deceleration for each percentage."), "decelerations.value")
        return self


class KvbRules(Strict):
    length_step: LengthFigure = Field(title=phrase("The length is rounded up to a multiple of"))
    tables: list[KvbTable] = Field(min_length=1, max_length=20, title=phrase("Coefficients"))

    @model_validator(mode="after")
    def _one_table_for_a_category(self) -> Self:
        for index, table in enumerate(self.tables):
            if twice := [name for name in table.categories.value if self.table_for(name) is not table]:
                message = Message("An earlier table already serves {name}.", name=quote(twice[0]))
                raise refusal(message, f"tables[{index}].categories.value")
        return self

    def table_for(self, category: str) -> KvbTable | None:
        return next((table for table in self.tables if category in table.categories.value), None)
