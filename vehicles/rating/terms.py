"""Constants, sources and labels that several calculations share."""

from typing import Annotated

from vehicles.i18n import Message, phrase
from vehicles.markings import Kind
from vehicles.rating.calculation import Label, Mark, Plot, Quantity, Series

GRAVITY = 9.81
KMH_PER_MS = 3.6

THEORIE = "SNCF 1947, Théorie du freinage"
TYPES_DE_FREINS = "SNCF 1947, Types de freins, annexe"
OTIF = "OTIF, PTU WAG, annexe S"

HAULED: tuple[Kind, ...] = ("wagon", "van", "coach")

BRAKED = Label(phrase("Braked weight"), "t")
STOP = Label(phrase("Stopping distance"), "m")
SPEED_AXIS = Message("Speed (km/h)")
DISTANCE_AXIS = Message("Distance (m)")
NEVER_STOPS = Mark("error", Message("It never stops: the brakes and the resistances don't outweigh the gradient."))

Braked = Annotated[float, BRAKED]
Blocks = Annotated[int, Quantity(phrase("Number of blocks"), symbol="n", within=(1, 128))]
StartSpeed = Annotated[float, Quantity(phrase("Initial speed"), "km/h", symbol="V", within=(0, 350))]
Fall = Annotated[
    float, Quantity(phrase("Pente"), "‰", symbol="i", within=(-60, 60), help=phrase("Negative for a rampe."))
]


def speed_plot(points: list[tuple[float, float]]) -> Plot:
    return Plot(DISTANCE_AXIS, SPEED_AXIS, [Series(Message("Speed"), points)])
