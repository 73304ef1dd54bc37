"""What looks like a slip in a table that can still be read: cells that break its order, and gaps between bands."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice, pairwise
from typing import NamedTuple

from bulletin.books.grids import Grid, Placed, Value, tables_of
from regles.engine import Book
from regles.engine.tables import Band, ForfaitTable, GradientTable, LengthTable, LineTable
from vehicles.i18n import Message
from vehicles.reading.faults import Fault

MOST_TOLD = 50


class Slip(NamedTuple):
    row: int
    column: int
    message: Message


def flagged_grid(placed: Placed) -> Grid:
    grid = placed.grid()
    grid.flagged = {(slip.row, slip.column) for slip in _slips(placed, grid)}
    return grid


def table_remarks(placed: Placed) -> list[Fault]:
    slips = _slips(placed, placed.grid())
    remarks = [Fault(placed.title, slip.message) for slip in islice(slips, MOST_TOLD)]
    if more := sum(1 for _ in slips):
        remarks.append(Fault(placed.title, Message("{count} more cells are out of order.", count=more)))
    return remarks


def order_remarks(book: Book) -> list[Fault]:
    return [remark for placed in tables_of(book) for remark in table_remarks(placed)]


def _slips(placed: Placed, grid: Grid) -> Iterator[Slip]:
    table = placed.table
    if isinstance(table, ForfaitTable):
        yield from _gaps([(band.from_t, band.up_to_t) for band in table.bands], "t")
        for row, (lighter, heavier) in enumerate(pairwise(table.bands), start=1):
            if _need_t(heavier, lighter.up_to_t or 0) < _need_t(lighter, lighter.up_to_t or 0):
                message = Message("The band above {mass} t asks for less than the one below.", mass=lighter.up_to_t)
                yield Slip(row, 0, message)
    elif isinstance(table, LengthTable):
        yield from _gaps([(row.from_m, row.up_to_m) for row in table.rows], "m")
        for row, (shorter, longer) in enumerate(pairwise(table.rows), start=1):
            if longer.factor > shorter.factor:
                message = Message("The factor for {length} m is above that of a shorter train.", length=longer.up_to_m)
                yield Slip(row, len(grid.columns) - 1, message)
    else:
        yield from _easier_cells(placed, grid)


def _need_t(band: Band, mass_t: int) -> Fraction:
    return Fraction(band.need_t or 0) if band.percent is None else Fraction(band.percent) * mass_t / 100


def _gaps(bands: Sequence[tuple[int | None, int | None]], unit: str) -> Iterator[Slip]:
    """Masses and lengths are whole, so 401 follows 400 with no gap."""
    for row, ((_, end), (start, _)) in enumerate(pairwise([(None, 0), *bands])):
        if start is not None and end is not None and start > end + 1:
            message = Message(
                "No band covers the gap between {end} and {start} {unit}; it is read in the band above.",
                end=end,
                start=start,
                unit=unit,
            )
            yield Slip(row, 1, message)


def _easier_cells(placed: Placed, grid: Grid) -> Iterator[Slip]:
    unit_of_rows = "m" if isinstance(placed.table, LineTable) else "‰"
    by_speed = not isinstance(placed.table, GradientTable)
    # A steeper rise helps a train to stop, and hinders it from holding, so those rows may go either way.
    rows_harden = placed.kind != "rise"

    def place(row: int, column: int) -> Message:
        heading = Message("{value} {unit}", value=grid.rows[row][0], unit=unit_of_rows)
        return Message("{value}", value=[heading, grid.columns[column]]) if by_speed else heading

    for row, values in enumerate(grid.rows):
        for column, value in enumerate(values[1:], start=1):
            neighbours = [(row - 1, column)] * (row > 0 and rows_harden) + [(row, column - 1)] * (column > 1)
            for other in neighbours:
                if message := _against(value, grid.rows[other[0]][other[1]]):
                    message.figures.update(cell=place(row, column), other=place(*other))
                    yield Slip(row, column, message)
                    break


def _against(harder: Value, easier: Value) -> Message | None:
    if harder is None:
        return None
    if easier is None:
        return Message("{cell} has a figure, though {other} is forbidden.")
    if harder < easier:
        return Message("{cell} asks for {less} %, less than the {more} % of {other}.", less=harder, more=easier)
    return None
