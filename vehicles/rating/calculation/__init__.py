"""How a calculation is declared once, so that its page, its REST endpoint and its command follow from it."""

from vehicles.rating.calculation.answers import Answer, Band, Plot, Rating, Series, Table
from vehicles.rating.calculation.declaring import Calculation, calculation
from vehicles.rating.calculation.labels import Label, Mark, Pair, Quantity, Slot, slots
from vehicles.rating.calculation.working import Step, Working

__all__ = [
    "Answer",
    "Band",
    "Calculation",
    "Label",
    "Mark",
    "Pair",
    "Plot",
    "Quantity",
    "Rating",
    "Series",
    "Slot",
    "Step",
    "Table",
    "Working",
    "calculation",
    "slots",
]
