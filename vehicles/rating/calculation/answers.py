"""What a calculation answers, in no language yet."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from typing import Generic, Literal, TypeVar

from pydantic import BaseModel

from vehicles.i18n import Message, format_number, render
from vehicles.markings import Kind, Regime
from vehicles.rating.calculation.labels import Mark, Slot, slots
from vehicles.rating.calculation.working import Working
from vehicles.rating.rounding import settled

Figures = TypeVar("Figures", bound=BaseModel, covariant=True)
Point = tuple[float, float]
Cell = float | Decimal | str | Message | Mark | None

CURVE_POINTS = 60


def cell(slot: Slot, value: float | str | None) -> Cell:
    if value in slot.label.choices:
        return slot.label.choices[value]
    if isinstance(value, bool):
        return Message("yes") if value else Message("no")
    return value


def shown(value: Cell, language: str) -> str:
    """For reading: a float has two decimals, or four digits under 10. JSON keeps them all."""
    if value is None:
        return "—"
    if isinstance(value, Mark):
        return value.text.render(language)
    if isinstance(value, float):
        value = Decimal(f"{value:.2f}" if abs(value) >= 10 else f"{settled(value) + 0:.4g}")
    if isinstance(value, (int, Decimal)):
        return format_number(value, language).replace("-", "−")
    return render(value, language)


@dataclass(frozen=True)
class Table:
    title: Message
    headings: Sequence[Message]
    rows: Sequence[Sequence[Cell]]

    @classmethod
    def of(cls, title: Message, rows: Sequence[BaseModel]) -> "Table":
        columns = slots(type(rows[0]))
        cells = [[cell(slot, getattr(row, slot.key)) for slot in columns] for row in rows]
        return cls(title, [slot.label.heading for slot in columns], cells)

    @property
    def figure_columns(self) -> list[int]:
        """Those to be aligned right."""
        return [index for index, value in enumerate(self.rows[0]) if not isinstance(value, (str, Message, Mark))]


@dataclass(frozen=True)
class Series:
    name: Message | str
    points: Sequence[Point]
    style: Literal["line", "dashed", "dots", "crosses"] = "line"

    @classmethod
    def curve(cls, name: Message | str, low: float, high: float, function: Callable[[float], float]) -> "Series":
        xs = [low + (high - low) * step / CURVE_POINTS for step in range(CURVE_POINTS)] + [high]
        return cls(name, [(x, function(x)) for x in xs])

    @classmethod
    def case(cls, points: Iterable[Point]) -> "Series":
        return cls(Message("This case"), list(points), "dots")


@dataclass(frozen=True)
class Band:
    """The values of y that are acceptable."""

    name: Message
    low: float
    high: float


@dataclass(frozen=True)
class Plot:
    x: Message
    y: Message
    series: Sequence[Series]
    band: Band | None = None
    x_counts: bool = False
    """x is a rank, and has no fractions."""


@dataclass(frozen=True)
class Rating:
    """A result that may become an inscription."""

    weights_t: tuple[float, ...]
    """One, or the empty and the loaded positions'."""
    regimes: tuple[Regime, ...]
    """None of them for the screw brake."""
    kinds: tuple[Kind, ...]
    up_to_kmh: int | None = None
    tested_t: float | None = None
    """The mass of the vehicle, where the result comes from a trial."""


@dataclass(frozen=True)
class Answer(Generic[Figures]):
    figures: Figures
    working: Working
    _: KW_ONLY
    conclusion: Mark | None = None
    notes: Sequence[Message] = ()
    plot: Plot | None = None
    tables: Sequence[Table] = ()
    rating: Rating | None = None

    def headline(self) -> list[tuple[Slot, Cell]]:
        """The single results that have a value."""
        single = [(slot, getattr(self.figures, slot.key)) for slot in slots(type(self.figures)) if not slot.columns]
        return [(slot, cell(slot, value)) for slot, value in single if value is not None]
