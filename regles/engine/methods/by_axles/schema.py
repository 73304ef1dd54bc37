"""The book's `[axles]` table."""

from typing import Self

from pydantic import Field, model_validator

from regles.engine.figures import (
    AxlesFigure,
    Citation,
    HigherIsStricter,
    LowerIsStricter,
    MassFigure,
    ShareFigure,
    VehiclesFigure,
)
from regles.engine.methods.categories import CategoryId, FallingCategory, check_fall_backs
from vehicles.i18n import phrase
from vehicles.reading.fields import Strict


class AxleCategory(FallingCategory):
    braked_axles: HigherIsStricter[ShareFigure] = Field(title=phrase("Hauled axles braked in P"))


class AxleRules(Strict):
    categories: dict[CategoryId, AxleCategory] = Field(min_length=1, max_length=50, title=phrase("Categories"))
    regime: Citation = Field(title=phrase("No brake acts in G"))
    tail: Citation = Field(title=phrase("The last vehicle is braked"))
    fall_back: Citation = Field(title=phrase("Falling back to a lower category"))
    arret: Citation | None = Field(default=None, title=phrase("Also held to arrêt, on the whole train's weight"))
    load_limit: LowerIsStricter[MassFigure] = Field(title=phrase("Most load on a wagon that isn't braked for its load"))
    envelope_axles: LowerIsStricter[AxlesFigure] = Field(title=phrase("Warn above this many axles"))
    envelope_run: LowerIsStricter[VehiclesFigure] = Field(title=phrase("Warn above this many unbraked in a row"))

    @model_validator(mode="after")
    def _falls_back_soundly(self) -> Self:
        check_fall_backs(self.categories)
        return self
