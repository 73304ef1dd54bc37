"""What a sheet shows beyond its values: cells that are merged, struck through, hidden or commented."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from bulletin.formats.sheets.cells import Cell
from bulletin.formats.sheets.lines import MOST_COLUMNS, Line, too_large
from vehicles.i18n import Message

MOST_MERGES = 500_000
UNCOMPUTED = "#FORMULA?"
"""Stands for a formula that was saved with no result. Every parser refuses it."""


class Merge(NamedTuple):
    """Rows as the spreadsheet numbers them, and columns from 0. Both ends are included."""

    first_row: int
    last_row: int
    first_column: int
    last_column: int


@dataclass
class Layout:
    """What concerns a row is here by the time that its line is given."""

    merges: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: dict[int, set[int]] = field(default_factory=dict)
    """By row, the columns whose text is all struck through."""
    partly_struck: dict[int, set[int]] = field(default_factory=dict)
    shared: dict[int, set[int]] = field(default_factory=dict)
    """For a row with something struck through: the columns whose cell it shares with other rows."""
    comments: dict[int, list[str]] = field(default_factory=dict)
    strikes_by_rule: bool = False
    """Conditional formatting may strike cells through, which only a spreadsheet program can tell."""

    def merge(self, merge: Merge) -> None:
        if len(self.merges) >= MOST_MERGES:
            raise too_large(Message("A sheet has at most {most} merged cells.", most=MOST_MERGES))
        if merge.first_column < MOST_COLUMNS:
            self.merges.append(merge)

    def strike(self, row: int, column: int, *, wholly: bool = True) -> None:
        (self.struck if wholly else self.partly_struck).setdefault(row, set()).add(column)

    def touched(self, row: int) -> set[int]:
        """The columns of this row in which anything is struck through."""
        return self.struck.get(row, set()) | self.partly_struck.get(row, set())

    def is_struck_out(self, line: Line, columns: Collection[int]) -> bool:
        """Whether all that the row itself has in these columns is struck through."""
        if not (struck := self.struck.get(line.number)):
            return False
        own = {index for index in columns if line.cell(index) is not None} - self.shared.get(line.number, set())
        return bool(own) and own <= struck


class Table(NamedTuple):
    """A sheet that was read whole."""

    name: str
    lines: list[Line]
    layout: Layout


class _Held(NamedTuple):
    merge: Merge
    value: Cell


def with_merged_cells(lines: Iterable[Line], layout: Layout) -> Iterator[Line]:
    """A merged cell holds for all its rows. A row that has nothing else is no line."""
    coming: list[Merge] | None = None
    held: dict[int, _Held] = {}
    for line in lines:
        if coming is None:
            coming = sorted((merge for merge in layout.merges if merge.last_row > merge.first_row), reverse=True)
        while coming and coming[-1].first_row <= line.number:
            merge = coming.pop()
            if merge.first_row == line.number and (value := line.cell(merge.first_column)) is not None:
                held[merge.first_column] = _Held(merge, value)
        if held:
            held = {column: each for column, each in held.items() if each.merge.last_row >= line.number}
            _fill(line, held, layout)
        yield line


def _fill(line: Line, held: dict[int, _Held], layout: Layout) -> None:
    for column, (merge, value) in held.items():
        line.cells.extend([None] * (column + 1 - len(line.cells)))
        line.cells[column] = value
        if column in layout.touched(merge.first_row):
            layout.strike(line.number, column, wholly=column in layout.struck.get(merge.first_row, ()))
    if line.number in layout.struck:
        layout.shared[line.number] = set(held)
