"""A book as ready reckoners, with which a train can be judged on paper when the system is down."""

from collections.abc import Collection, Iterator

from bulletin.books.grids import Grid, tables_of
from regles.engine import Book
from vehicles.i18n import Message

# What fits across a sheet of A4.
MOST_COLUMNS = 18


def baremes(book: Book, stopping_distances_m: Collection[int] = ()) -> list[Grid]:
    """Formulas are worked out for the book's own stopping distance, and for those given."""
    grids = [Grid(*bareme) for method in book.methods for bareme in method.baremes(stopping_distances_m)]
    for placed in tables_of(book):
        grid = placed.grid()
        grid.title = Message("{place}: {cause}", place=placed.title, cause=placed.serves)
        grids.append(grid)
    return [sheet for grid in grids for sheet in _cut_to_width(grid)]


def _cut_to_width(grid: Grid) -> Iterator[Grid]:
    for start in range(1, len(grid.columns), MOST_COLUMNS):
        kept = slice(start, start + MOST_COLUMNS)
        rows = [[row[0], *row[kept]] for row in grid.rows]
        yield Grid(grid.title, grid.how_to_read, [grid.columns[0], *grid.columns[kept]], rows)
