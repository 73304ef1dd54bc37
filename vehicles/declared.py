"""Today's figures for a vehicle, as a wagon list gives them: enough to judge it, though less than its markings."""

from typing import Self

from pydantic import Field, model_validator

from vehicles.i18n import Message
from vehicles.markings import (
    LIGHTEST_LOAD_KG,
    Axles,
    Blocks,
    Kilonewtons,
    Kind,
    Length,
    Load,
    Regime,
    Tare,
    Tonnes,
    Units,
)
from vehicles.reading.faults import Fault, InputError
from vehicles.reading.fields import Strict

FIGURE_NAMES = {
    "kind": Message("kind"),
    "tare_kg": Message("tare (kg)"),
    "gross_kg": Message("gross mass (kg)"),
    "length_m": Message("length (m)"),
    "axles": Message("axles"),
    "bogies": Message("on bogies"),
    "units": Message("units"),
    "max_speed_kmh": Message("top speed (km/h)"),
    "max_load_kg": Message("load limit (kg)"),
    "hand_brake_t": Message("screw brake (t)"),
    "holding_kn": Message("holding force (kN)"),
    "blocks": Message("brake blocks"),
    "load_table": Message("load table"),
    "line_class": Message("line class"),
    "braked_t": Message("braked weight (t)"),
}


def implied_load_kg(gross_kg: int, tare_kg: int) -> int:
    """The gross mass less the tare, rounded up to the lightest load that can be stated."""
    return max(gross_kg - tare_kg, LIGHTEST_LOAD_KG) if gross_kg > tare_kg else 0


class Declared(Strict):
    kind: Kind | None = Field(default=None, description="By default, what the number's first digit shows.")
    tare_kg: Tare | None = None
    gross_kg: Tare | None = Field(default=None, description="Its mass when these figures were declared.")
    length_m: Length | None = None
    axles: Axles | None = None
    bogies: bool | None = None
    units: Units | None = None
    max_load_kg: Load | None = None
    braked_t: Tonnes | None = Field(
        default=None, description="Before any deduction. Unless it is 0, it needs `regime` and `gross_kg`."
    )
    regime: Regime | None = Field(default=None, description="The one in which it brakes `braked_t`.")
    hand_brake_t: Tonnes | None = None
    holding_kn: Kilonewtons | None = None
    blocks: Blocks | None = None

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        faults = []
        if self.braked_t and self.regime is None:
            faults.append(Fault("regime", Message("A braked weight needs the regime that it is for.")))
        if self.braked_t and self.gross_kg is None:
            faults.append(Fault("gross_kg", Message("A braked weight needs the gross mass that it is for.")))
        if self.tare_kg and self.gross_kg and self.gross_kg < self.tare_kg:
            faults.append(Fault("gross_kg", Message("The gross mass is less than the tare.")))
        if faults:
            raise InputError(faults)
        return self
