"""A book's tables as rows and columns, to show, compare, print and export."""

import hashlib
from dataclasses import dataclass, field
from typing import Literal

from regles.engine import Book
from regles.engine.methods.baremes import GRADIENT, HOW_TO_READ_ARRET, HOW_TO_READ_DERIVE, PERCENT, speed_columns
from regles.engine.tables import ForfaitTable, GradientTable, LengthTable, LineTable, StopTable, Table
from vehicles.i18n import Message
from vehicles.reading.fields import Exact

TableKind = Literal["stop", "rise", "line", "derive", "holding", "forfait", "length"]
Value = Exact | None

TABLE_KINDS: dict[TableKind, Message] = {
    "stop": Message("Arrêt table"),
    "rise": Message("Table for rises"),
    "line": Message("Table by speed and length"),
    "derive": Message("Dérive table"),
    "holding": Message("Holding table"),
    "forfait": Message("Forfaitaire table"),
    "length": Message("Length factors"),
}
ONE_TO_A_BOOK = ("derive", "holding")
HOW_TO_READ: dict[TableKind, Message] = {
    "stop": HOW_TO_READ_ARRET,
    "rise": Message(
        "The braked percentage needed, besides that for the fall. Take the first rampe and the first speed at or above "
        "the real ones. An empty cell, or none, forbids the speed."
    ),
    "line": Message(
        "The braked percentage needed, in place of that for the fall. Take the first length and the first speed at or "
        "above the train's. An empty cell, or none, forbids the speed."
    ),
    "derive": HOW_TO_READ_DERIVE,
    "holding": Message(
        "The percentage of the rake's mass that screw brakes must hold. "
        "Take the first gradient at or above the real one."
    ),
    "forfait": Message(
        "Take the first band that reaches the mass of the train. Past the last one, the train may not run."
    ),
    "length": Message(
        "Multiply the available braked weight by the factor of the first length at or above the train's, "
        "and round down. Past the last one, the train is too long."
    ),
}
ROWS_IN_A_BLOCK = 13


@dataclass
class Grid:
    title: Message
    how_to_read: Message
    columns: list[Message]
    rows: list[list[Value]]
    """The first value of a row is that by which it is looked up."""
    flagged: set[tuple[int, int]] = field(default_factory=set)

    @property
    def blocks(self) -> list[list[list[tuple[Value, bool]]]]:
        """The rows, each cell with its flag. A long table of two columns is cut to stand side by side."""
        rows = [
            [(value, (row, column) in self.flagged) for column, value in enumerate(values)]
            for row, values in enumerate(self.rows)
        ]
        height = ROWS_IN_A_BLOCK if len(self.columns) == 2 else len(rows)
        return [rows[start : start + height] for start in range(0, len(rows), height)]


@dataclass(frozen=True)
class Placed:
    """A table, and where its book keeps it."""

    kind: TableKind
    index: int
    table: Table

    @property
    def key(self) -> str:
        """For addresses. It follows from the use, so it stays the same when another table is removed."""
        return f"{self.kind}-{hashlib.sha256(repr(self.use).encode()).hexdigest()[:10]}"

    @property
    def path(self) -> str:
        return f"tables.{self.kind}" if self.kind in ONE_TO_A_BOOK else f"tables.{self.kind}[{self.index}]"

    @property
    def use(self) -> tuple[object, ...]:
        """Two tables with the same use can't stand in one book."""
        said = [getattr(self.table, name, None) for name in ("regime", "stopping_distance_m", "category")]
        return (self.kind, *said, *sorted(set(getattr(self.table, "sections", ()))))

    @property
    def title(self) -> Message:
        return Message("{kind} “{name}”", kind=TABLE_KINDS[self.kind], name=self.table.name)

    @property
    def serves(self) -> Message:
        table = self.table
        cases: list[object] = []
        if isinstance(table, (StopTable, LineTable, LengthTable)):
            cases.append(Message("{braking} braking", braking=table.regime) if table.regime else Message("any braking"))
        if isinstance(table, StopTable):
            distance_m = table.stopping_distance_m
            within = Message("stopping within {distance} m", distance=distance_m)
            cases.append(within if distance_m else Message("any stopping distance"))
        if isinstance(table, ForfaitTable):
            cases.append(table.category)
        if isinstance(table, (ForfaitTable, LineTable)):
            cases.append(table.sections or Message("the whole network"))
        return Message("{value}", value=cases or Message("the whole network"))

    def grid(self) -> Grid:
        return Grid(self.title, HOW_TO_READ[self.kind], *_laid_out(self.table))


def tables_of(book: Book) -> list[Placed]:
    found = []
    for kind in TABLE_KINDS:
        held = getattr(book.tables, kind)
        tables = held if isinstance(held, list) else [held] if held else []
        found += [Placed(kind, index, table) for index, table in enumerate(tables)]
    return found


def _figure(cell: Exact | str) -> Value:
    return None if isinstance(cell, str) else cell


def _laid_out(table: Table) -> tuple[list[Message], list[list[Value]]]:
    if isinstance(table, StopTable):
        return speed_columns(table.speeds_kmh), [[row.permille, *map(_figure, row.percents)] for row in table.rows]
    if isinstance(table, LineTable):
        heads = [Message("Up to (m)"), *speed_columns(table.speeds_kmh)[1:]]
        return heads, [[row.up_to_m, *map(_figure, row.percents)] for row in table.rows]
    if isinstance(table, GradientTable):
        return [GRADIENT, PERCENT], [[row.permille, _figure(row.percent)] for row in table.rows]
    columns: dict[Message, list[Value]] = {}
    if isinstance(table, ForfaitTable):
        columns = {
            Message("Up to (t)"): [band.up_to_t for band in table.bands],
            Message("From (t)"): [band.from_t for band in table.bands],
            Message("Braked weight (t)"): [band.need_t for band in table.bands],
            PERCENT: [band.percent for band in table.bands],
        }
    elif isinstance(table, LengthTable):
        columns = {
            Message("Up to (m)"): [row.up_to_m for row in table.rows],
            Message("From (m)"): [row.from_m for row in table.rows],
            Message("Factor"): [row.factor for row in table.rows],
        }
    limits, *others = columns
    shown = [limits, *(title for title in others if any(value is not None for value in columns[title]))]
    return shown, [list(row) for row in zip(*(columns[title] for title in shown), strict=True)]
