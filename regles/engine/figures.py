"""The figures of a rule book: each a value with its unit, its source and its basis."""

from enum import Enum, auto
from typing import Annotated, Literal, TypeVar

from pydantic import Field

from vehicles.i18n import Message
from vehicles.markings import Speed
from vehicles.reading.fields import Exact, Identifier, Name, Number, Sentence, Strict, Whole

Basis = Literal["S", "R", "U", "C", "O"]

BASES: dict[Basis, Message] = {
    "S": Message("stated in the source"),
    "R": Message("read from a damaged scan"),
    "U": Message("unofficial source"),
    "C": Message("chosen where the sources are silent"),
    "O": Message("the operator's own rule"),
}

Percent = Annotated[Exact, Number(0, 250, "%")]
StatedPercent = Annotated[int, Whole(1, 250, "%")]
Gradient = Annotated[Exact, Number(0, 60, "‰")]
StoppingDistance = Annotated[int, Whole(200, 3000, "m")]
TrainLength = Annotated[int, Whole(10, 36_000, "m")]
TrainMass = Annotated[int, Whole(0, 300_000, "t")]


class Stricter(Enum):
    """Which way a figure asks more of a train. Publishing points out a figure that has moved the other way."""

    LOWER = auto()
    HIGHER = auto()


Figure = TypeVar("Figure")
LowerIsStricter = Annotated[Figure, Stricter.LOWER]
HigherIsStricter = Annotated[Figure, Stricter.HIGHER]


class Wording(Strict):
    """A text of the book itself, in both languages."""

    fr: Sentence
    en: Sentence

    def render(self, language: str) -> str:
        return self.fr if language == "fr" else self.en


class Worded(Message):
    """A text of the book, where a message is expected."""

    def __init__(self, wording: Wording) -> None:
        super().__init__(wording.en)
        self.wording = wording

    def render(self, language: str) -> str:
        return self.wording.render(language)


class Citation(Strict):
    """Where a rule or a figure comes from. `source` is a key of the book's `sources`; `at` is the place in it."""

    source: Identifier
    at: Name | None = None
    basis: Basis


class PercentFigure(Citation):
    value: Percent
    unit: Literal["%"]


class ShareFigure(Citation):
    value: Annotated[Exact, Number(0, 100, "%")]
    unit: Literal["%"]


class SpeedFigure(Citation):
    value: Speed
    unit: Literal["km/h"]


class MassFigure(Citation):
    value: TrainMass
    unit: Literal["t"]


class AxleLoadFigure(Citation):
    value: Annotated[Exact, Number(1, 50, "t")]
    unit: Literal["t"]


class MetreLoadFigure(Citation):
    value: Annotated[Exact, Number(1, 50, "t/m")]
    unit: Literal["t/m"]


class LengthFigure(Citation):
    value: TrainLength
    unit: Literal["m"]


class DistanceFigure(Citation):
    value: StoppingDistance
    unit: Literal["m"]


class GradientFigure(Citation):
    value: Gradient
    unit: Literal["‰"]


class VehiclesFigure(Citation):
    value: Annotated[int, Whole(0, 1800)]
    unit: Literal["vehicles"]


class AxlesFigure(Citation):
    value: Annotated[int, Whole(0, 9600)]
    unit: Literal["axles"]


class HoursFigure(Citation):
    value: Annotated[int, Whole(1, 720, "h")]
    unit: Literal["h"]


class Coefficient(Citation):
    value: Annotated[Exact, Number(0, 100)]
    unit: Name


class NamesFigure(Citation):
    """Several codes, as of labels or of categories."""

    value: list[Identifier] = Field(min_length=1, max_length=50)
    unit: Literal["names"]


class PercentsFigure(Citation):
    value: list[Percent] = Field(min_length=1, max_length=50)
    unit: Literal["%"]


class MassesFigure(Citation):
    value: list[TrainMass] = Field(min_length=2, max_length=500)
    unit: Literal["t"]


class DecelerationsFigure(Citation):
    value: list[Annotated[Exact, Number(0, 3, "m/s²")]] = Field(min_length=1, max_length=50)
    unit: Literal["m/s²"]
