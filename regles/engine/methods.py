"""What a rule book says for each of the three ways of judging a train: by axles, by hauled weight, by index."""

from typing import Annotated, Self

from pydantic import Field, StringConstraints, model_validator

from regles.engine.document import Braking
from regles.engine.figures import (
    AxlesFigure,
    Citation,
    DistanceFigure,
    GradientFigure,
    LengthFigure,
    MassFigure,
    PercentFigure,
    ShareFigure,
    SpeedFigure,
    VehiclesFigure,
    Wording,
)
from regles.engine.formulas import Formulas
from regles.engine.tables import require_rising
from vehicles.i18n import Message, phrase
from vehicles.reading.faults import Fault, InputError, quote
from vehicles.reading.fields import Identifier, Strict

CategoryId = Annotated[str, StringConstraints(max_length=40, pattern=r"^[A-Za-z0-9][A-Za-z0-9_+-]*$")]


class Category(Strict):
    title: Wording = Field(title=phrase("Name"))
    speed: SpeedFigure = Field(title=phrase("Speed"))


class FallingCategory(Category):
    falls_back_to: Identifier | None = Field(default=None, title=phrase("Falls back to"))


def _check_fall_backs(categories: "dict[str, AxleCategory] | dict[str, Index]") -> None:
    faults = []
    for name, category in categories.items():
        seen, lower = {name}, category.falls_back_to
        while lower and lower in categories and lower not in seen:
            seen.add(lower)
            lower = categories[lower].falls_back_to
        path = f"categories.{name}.falls_back_to"
        if category.falls_back_to is None:
            continue
        if category.falls_back_to not in categories:
            faults.append(Fault(path, _no_such_category(category.falls_back_to, list(categories))))
        elif lower == name:
            faults.append(Fault(path, Message("The fall-backs lead back to this category.")))
        elif categories[category.falls_back_to].speed.value > category.speed.value:
            faults.append(Fault(path, Message("A category can't fall back to a faster one.")))
    if faults:
        raise InputError(faults)


def _no_such_category(name: str, known: list[str]) -> Message:
    return Message(
        "Expected {expected}, found {value}.", expected=Message("one of {choices}", choices=known), value=quote(name)
    )


class AxleCategory(FallingCategory):
    braked_axles: ShareFigure = Field(title=phrase("Hauled axles braked in P"))


class AxleRules(Strict):
    categories: dict[CategoryId, AxleCategory] = Field(min_length=1, max_length=50, title=phrase("Categories"))
    regime: Citation = Field(title=phrase("No brake acts in G"))
    tail: Citation = Field(title=phrase("The last vehicle is braked"))
    fall_back: Citation = Field(title=phrase("Falling back to a lower category"))
    arret: Citation | None = Field(default=None, title=phrase("Also held to arrêt, on the whole train's weight"))
    load_limit: MassFigure = Field(title=phrase("Most load on a wagon that isn't braked for its load"))
    envelope_axles: AxlesFigure = Field(title=phrase("Warn above this many axles"))
    envelope_run: VehiclesFigure = Field(title=phrase("Warn above this many unbraked in a row"))

    @model_validator(mode="after")
    def _falls_back_soundly(self) -> Self:
        _check_fall_backs(self.categories)
        return self


class OffThePlain(Strict):
    above: GradientFigure = Field(title=phrase("Above this gradient"))
    envelope_axles: AxlesFigure = Field(title=phrase("Warn above this many axles"))


class PartLoaded(Strict):
    envelope_hauled: MassFigure = Field(title=phrase("Warn above this hauled mass"))
    above: AxlesFigure = Field(title=phrase("With no empty wagon, a train counts as such above"))


class GoodsRules(Strict):
    categories: dict[CategoryId, Category] = Field(min_length=1, max_length=50, title=phrase("Categories"))
    tail: Citation = Field(title=phrase("The last vehicle is braked"))
    most_in_p: MassFigure = Field(title=phrase("Most hauled braked weight in P"))
    most_in_p_behind_p: MassFigure = Field(title=phrase("The same, behind a locomotive in P"))
    unbraked_run: VehiclesFigure = Field(title=phrase("Most unbraked in a row"))
    envelope_axles: AxlesFigure = Field(title=phrase("Warn above this many axles"))
    envelope_axles_loaded: AxlesFigure = Field(title=phrase("The same, with any load"))
    envelope_hauled: MassFigure = Field(title=phrase("Warn above this hauled mass"))
    off_the_plain: OffThePlain | None = Field(default=None, title=phrase("Off the plain"))
    part_loaded: PartLoaded | None = Field(default=None, title=phrase("A part-loaded train"))
    forfait: PercentFigure = Field(title=phrase("Freinage forfaitaire"))
    forfait_steepest: GradientFigure = Field(title=phrase("Steepest forfaitaire section"))
    stopping_distance: DistanceFigure = Field(title=phrase("Stopping distance where a section states none"))
    second_half: ShareFigure = Field(title=phrase("Share of the dérive weight in the second half"))
    formulas: Formulas = Field(title=phrase("Formulas"))


class PercentBand(Strict):
    up_to: LengthFigure | None = Field(default=None, title=phrase("Up to this length"))
    percent: PercentFigure = Field(title=phrase("Braked percentage"))


class RunBand(Strict):
    above: LengthFigure = Field(title=phrase("Above this length"))
    unbraked_run: VehiclesFigure = Field(title=phrase("Most unbraked in a row"))


class HauledLimit(Strict):
    plain: MassFigure = Field(title=phrase("Most hauled mass"))
    on_bogies: MassFigure | None = Field(default=None, title=phrase("The same, all on bogies"))
    in_ll: MassFigure | None = Field(default=None, title=phrase("The same, in locomotive longue"))


class Index(FallingCategory):
    brakings: list[Braking] = Field(min_length=1, max_length=3, title=phrase("Brakings allowed, the usual one first"))
    percents: list[PercentBand] = Field(min_length=1, max_length=20, title=phrase("Percentage by length"))
    unbraked_run: VehiclesFigure = Field(title=phrase("Most unbraked in a row"))
    long_run: RunBand | None = Field(default=None, title=phrase("In a long train"))
    head_locomotives: VehiclesFigure = Field(title=phrase("Most locomotives at the head"))
    longest: LengthFigure | None = Field(default=None, title=phrase("Greatest length"))
    hauled: HauledLimit | None = Field(default=None, title=phrase("Hauled mass"))
    fewest_hauled: VehiclesFigure | None = Field(default=None, title=phrase("Fewest hauled, locomotives aside"))
    locomotives_at_head_only: Citation | None = Field(default=None, title=phrase("No locomotive but at the head"))

    @model_validator(mode="after")
    def _bands_rise(self) -> Self:
        limits = [band.up_to.value for band in self.percents if band.up_to]
        if any(band.up_to is None for band in self.percents[:-1]):
            raise InputError([Fault("percents", Message("Only the last band may have no limit."))])
        require_rising(limits, "percents[{}].up_to.value")
        return self

    def percent_for(self, length_m: int) -> PercentFigure:
        """Past the last band, that band's: the train then fails on its length."""
        for band in self.percents:
            if not band.up_to or band.up_to.value >= length_m:
                break
        return band.percent


class LongFormat(Strict):
    longest: LengthFigure = Field(title=phrase("Greatest length"))
    hauled: MassFigure = Field(title=phrase("Most hauled mass"))


class IndexRules(Strict):
    categories: dict[CategoryId, Index] = Field(min_length=1, max_length=50, title=phrase("Categories"))
    tail: Citation = Field(title=phrase("The last vehicle is braked"))
    regime: Citation = Field(title=phrase("Regimes of the train"))
    fall_back: Citation = Field(title=phrase("Falling back to a lower category"))
    most_in_p: MassFigure = Field(title=phrase("Most hauled braked weight in P"))
    locomotive_in_p_up_to: MassFigure = Field(title=phrase("Locomotives brake in P up to this hauled mass"))
    ll_units_in_g: VehiclesFigure = Field(title=phrase("Hauled vehicles in G, in locomotive longue"))
    g_counts: ShareFigure = Field(title=phrase("A hauled vehicle in G counts, in a P or LL train"))
    line_length: LengthFigure = Field(title=phrase("Greatest length where a section states none"))
    long_above: LengthFigure = Field(title=phrase("A train is long, and all on bogies, above"))
    long_formats: list[LongFormat] = Field(max_length=20, title=phrase("Formats of a long train"))
    forfait_steepest: GradientFigure = Field(title=phrase("Steepest forfaitaire section"))
    forfait_distance: DistanceFigure | None = Field(
        default=None, title=phrase("Warn of a forfaitaire section with less than this to stop")
    )
    marked_length: LengthFigure | None = Field(
        default=None, title=phrase("With no length factors, warn of a P train that hauls more than")
    )
    tables: Citation = Field(title=phrase("Other sections need the operator's tables"))
    under_tables: Identifier = Field(title=phrase("Under the tables a train runs as"))
    stopping_distance: DistanceFigure | None = Field(
        default=None, title=phrase("Stopping distance where a section states none")
    )
    second_half: ShareFigure = Field(title=phrase("Share of the dérive weight in the second half"))
    last_resort_speed: SpeedFigure | None = Field(default=None, title=phrase("Last resort on the line"))

    @model_validator(mode="after")
    def _falls_back_soundly(self) -> Self:
        _check_fall_backs(self.categories)
        if self.under_tables not in self.categories:
            raise InputError([Fault("under_tables", _no_such_category(self.under_tables, list(self.categories)))])
        return self
