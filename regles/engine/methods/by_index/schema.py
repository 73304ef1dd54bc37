"""The book's `[indices]` table."""

from typing import Self

from pydantic import Field, model_validator

from regles.engine.document import Braking
from regles.engine.figures import (
    Citation,
    DistanceFigure,
    GradientFigure,
    HigherIsStricter,
    LengthFigure,
    LowerIsStricter,
    MassFigure,
    PercentFigure,
    ShareFigure,
    SpeedFigure,
    VehiclesFigure,
)
from regles.engine.methods.categories import CategoryId, FallingCategory, check_fall_backs, no_such_category
from regles.engine.rules.size import LongFormat
from regles.engine.tables import require_rising
from vehicles.i18n import Message, phrase
from vehicles.reading.faults import Fault, InputError
from vehicles.reading.fields import Identifier, Strict


class PercentBand(Strict):
    up_to: LowerIsStricter[LengthFigure | None] = Field(default=None, title=phrase("Up to this length"))
    percent: HigherIsStricter[PercentFigure] = Field(title=phrase("Braked percentage"))


class RunBand(Strict):
    above: LowerIsStricter[LengthFigure] = Field(title=phrase("Above this length"))
    unbraked_run: LowerIsStricter[VehiclesFigure] = Field(title=phrase("Most unbraked in a row"))


class HauledLimit(Strict):
    plain: LowerIsStricter[MassFigure] = Field(title=phrase("Most hauled mass"))
    on_bogies: LowerIsStricter[MassFigure | None] = Field(default=None, title=phrase("The same, all on bogies"))
    in_ll: LowerIsStricter[MassFigure | None] = Field(default=None, title=phrase("The same, in locomotive longue"))


class Index(FallingCategory):
    brakings: list[Braking] = Field(min_length=1, max_length=3, title=phrase("Brakings allowed, the usual one first"))
    percents: list[PercentBand] = Field(min_length=1, max_length=20, title=phrase("Percentage by length"))
    unbraked_run: LowerIsStricter[VehiclesFigure] = Field(title=phrase("Most unbraked in a row"))
    long_run: RunBand | None = Field(default=None, title=phrase("In a long train"))
    head_locomotives: LowerIsStricter[VehiclesFigure] = Field(title=phrase("Most locomotives at the head"))
    longest: LowerIsStricter[LengthFigure | None] = Field(default=None, title=phrase("Greatest length"))
    hauled: HauledLimit | None = Field(default=None, title=phrase("Hauled mass"))
    fewest_hauled: HigherIsStricter[VehiclesFigure | None] = Field(
        default=None, title=phrase("Fewest hauled, locomotives aside")
    )
    locomotives_at_head_only: Citation | None = Field(default=None, title=phrase("No locomotive but at the head"))

    @model_validator(mode="after")
    def _bands_rise(self) -> Self:
        limits = [band.up_to.value for band in self.percents if band.up_to]
        if any(band.up_to is None for band in self.percents[:-1]):
            raise InputError([Fault("percents", Message("Only the last band may have no limit."))])
        require_rising(limits, "percents[{}].up_to.value")
        return self

    def percent_for(self, length_m: int) -> PercentFigure:
        """That of the first band that reaches this length. Past the last band, the train fails on its length."""
        for band in self.percents:
            if not band.up_to or band.up_to.value >= length_m:
                return band.percent
        return self.percents[-1].percent


class IndexRules(Strict):
    categories: dict[CategoryId, Index] = Field(min_length=1, max_length=50, title=phrase("Categories"))
    tail: Citation = Field(title=phrase("The last vehicle is braked"))
    regime: Citation = Field(title=phrase("Regimes of the train"))
    fall_back: Citation = Field(title=phrase("Falling back to a lower category"))
    most_in_p: LowerIsStricter[MassFigure] = Field(title=phrase("Most hauled braked weight in P"))
    locomotive_in_p_up_to: MassFigure = Field(title=phrase("Locomotives brake in P up to this hauled mass"))
    ll_units_in_g: VehiclesFigure = Field(title=phrase("Hauled vehicles in G, in locomotive longue"))
    g_counts: LowerIsStricter[ShareFigure] = Field(title=phrase("A hauled vehicle in G counts, in a P or LL train"))
    line_length: LowerIsStricter[LengthFigure] = Field(title=phrase("Greatest length where a section states none"))
    long_above: LowerIsStricter[LengthFigure] = Field(title=phrase("A train is long, and all on bogies, above"))
    long_formats: list[LongFormat] = Field(max_length=20, title=phrase("Formats of a long train"))
    forfait_steepest: LowerIsStricter[GradientFigure] = Field(title=phrase("Steepest forfaitaire section"))
    forfait_distance: HigherIsStricter[DistanceFigure | None] = Field(
        default=None, title=phrase("Warn of a forfaitaire section with less than this to stop")
    )
    marked_length: LowerIsStricter[LengthFigure | None] = Field(
        default=None, title=phrase("With no length factors, warn of a P train that hauls more than")
    )
    tables: Citation = Field(title=phrase("Other sections need the operator's tables"))
    under_tables: Identifier = Field(title=phrase("Under the tables a train runs as"))
    stopping_distance: LowerIsStricter[DistanceFigure | None] = Field(
        default=None, title=phrase("Stopping distance where a section states none")
    )
    second_half: HigherIsStricter[ShareFigure] = Field(title=phrase("Share of the dérive weight in the second half"))
    last_resort_speed: LowerIsStricter[SpeedFigure | None] = Field(
        default=None, title=phrase("Last resort on the line")
    )

    @model_validator(mode="after")
    def _falls_back_soundly(self) -> Self:
        check_fall_backs(self.categories)
        if self.under_tables not in self.categories:
            raise InputError([Fault("under_tables", no_such_category(self.under_tables, list(self.categories)))])
        return self
