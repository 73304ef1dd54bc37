"""The book's `[percentages]` table. A rule is on where the book has its entry. The tables are in `[tables]`."""

from typing import Literal, Self

from pydantic import Field, model_validator

from regles.engine.figures import (
    Citation,
    HigherIsStricter,
    LowerIsStricter,
    MassFigure,
    ShareFigure,
    SpeedFigure,
    VehiclesFigure,
)
from regles.engine.methods.categories import Category, CategoryId
from regles.engine.tables import require_rising
from vehicles.i18n import Message, phrase
from vehicles.reading.faults import refusal
from vehicles.reading.fields import Strict


class TableCategory(Category):
    brakings: list[Literal["G", "P"]] = Field(
        min_length=1, max_length=2, title=phrase("Brakings allowed, the usual one first")
    )


class MassBand(Strict):
    """How a P train is braked up to a hauled mass. What isn't said to be in G is in P."""

    up_to: LowerIsStricter[MassFigure | None] = Field(default=None, title=phrase("Up to this hauled mass"))
    locomotives_in_g: Citation | None = Field(default=None, title=phrase("The locomotives brake in G"))
    units_in_g: VehiclesFigure | None = Field(default=None, title=phrase("First hauled vehicles that brake in G"))
    lightest_wagon: HigherIsStricter[MassFigure | None] = Field(default=None, title=phrase("Least mass of a wagon"))


class PercentageRules(Strict):
    categories: dict[CategoryId, TableCategory] = Field(min_length=1, max_length=50, title=phrase("Categories"))
    required: Citation = Field(title=phrase("The whole train has the table's percentage, after its length factor"))
    reading: Citation = Field(
        title=phrase("The percentage is rounded down once, screw brakes count 0, and no table is interpolated")
    )
    regime: Citation = Field(title=phrase("A brake takes the train's braking, unless its regime is stated"))
    reduced_speed: Citation | None = Field(
        default=None, title=phrase("A train short of the figure takes the highest listed speed that it meets")
    )
    rise_speed: HigherIsStricter[SpeedFigure | None] = Field(
        default=None, title=phrase("On a rise, the train meets the figure of a fall as steep at this speed")
    )
    stated_percent: Citation | None = Field(
        default=None, title=phrase("A percentage stated for the section or the path takes the table's place")
    )
    section_length: Citation | None = Field(
        default=None, title=phrase("The train is within the greatest length that a section states")
    )
    both_modes: Citation | None = Field(
        default=None, title=phrase("A train with brakes in both G and P meets the tables of both")
    )
    one_regime: Citation | None = Field(default=None, title=phrase("Every brake acts in the regime asked for"))
    g_counts: LowerIsStricter[ShareFigure | None] = Field(
        default=None, title=phrase("A hauled vehicle in G counts, in a P train")
    )
    g_counts_for_locomotives: Citation | None = Field(default=None, title=phrase("So does a locomotive in G"))
    by_mass: list[MassBand] = Field(
        default_factory=list, max_length=20, title=phrase("Regimes of a P train by hauled mass")
    )

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        if any(band.up_to is None for band in self.by_mass[:-1]):
            raise refusal(Message("Only the last band may have no limit."), "by_mass")
        require_rising([band.up_to.value for band in self.by_mass if band.up_to], "by_mass[{}].up_to.value")
        if self.g_counts_for_locomotives and not self.g_counts:
            raise refusal(Message("First give the share that a vehicle in G counts."), "g_counts_for_locomotives")
        # With none of these, a train braked in G would pass on the tables for P.
        if not (self.both_modes or self.one_regime or self.g_counts):
            message = Message(
                "Say how a brake in G is judged in a P train: by the tables of both regimes, "
                "for a share of its weight, or not allowed."
            )
            raise refusal(message, "both_modes")
        return self

    def band_for(self, hauled_mass_t: int) -> MassBand | None:
        """The first that reaches this mass. Past the last, the train fails on its mass."""
        for band in self.by_mass:
            if not band.up_to or band.up_to.value >= hauled_mass_t:
                return band
        return self.by_mass[-1] if self.by_mass else None
