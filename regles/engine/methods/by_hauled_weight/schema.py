"""The book's `[goods]` table."""

from pydantic import Field

from regles.engine.braking.formulas import Formulas
from regles.engine.figures import (
    AxlesFigure,
    Citation,
    DistanceFigure,
    GradientFigure,
    HigherIsStricter,
    LowerIsStricter,
    MassFigure,
    PercentFigure,
    ShareFigure,
    VehiclesFigure,
)
from regles.engine.methods.categories import Category, CategoryId
from regles.engine.rules.envelope import OffThePlain, PartLoaded
from vehicles.i18n import phrase
from vehicles.reading.fields import Strict


class GoodsRules(Strict):
    categories: dict[CategoryId, Category] = Field(min_length=1, max_length=50, title=phrase("Categories"))
    tail: Citation = Field(title=phrase("The last vehicle is braked"))
    most_in_p: LowerIsStricter[MassFigure] = Field(title=phrase("Most hauled braked weight in P"))
    most_in_p_behind_p: LowerIsStricter[MassFigure] = Field(title=phrase("The same, behind a locomotive in P"))
    unbraked_run: LowerIsStricter[VehiclesFigure] = Field(title=phrase("Most unbraked in a row"))
    envelope_axles: LowerIsStricter[AxlesFigure] = Field(title=phrase("Warn above this many axles"))
    envelope_axles_loaded: LowerIsStricter[AxlesFigure] = Field(title=phrase("The same, with any load"))
    envelope_hauled: LowerIsStricter[MassFigure] = Field(title=phrase("Warn above this hauled mass"))
    off_the_plain: OffThePlain | None = Field(default=None, title=phrase("Off the plain"))
    part_loaded: PartLoaded | None = Field(default=None, title=phrase("A part-loaded train"))
    forfait: HigherIsStricter[PercentFigure] = Field(title=phrase("Freinage forfaitaire"))
    forfait_steepest: LowerIsStricter[GradientFigure] = Field(title=phrase("Steepest forfaitaire section"))
    stopping_distance: LowerIsStricter[DistanceFigure] = Field(
        title=phrase("Stopping distance where a section states none")
    )
    second_half: HigherIsStricter[ShareFigure] = Field(title=phrase("Share of the dérive weight in the second half"))
    formulas: Formulas = Field(title=phrase("Formulas"))
