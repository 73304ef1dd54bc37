"""A book as ready reckoners, with which a train can be judged on paper when the system is down."""

from collections.abc import Collection, Iterable, Iterator

from bulletin.books.grids import GRADIENT, HOW_TO_READ, PERCENT, Grid, Value, speed_columns, tables_of
from regles.engine import Book
from regles.engine.formulas import STEEPEST_PERMILLE
from regles.engine.methods import AxleRules, Category, GoodsRules, IndexRules
from regles.engine.rounding import percent_up
from regles.engine.tables import ForfaitTable
from vehicles.i18n import Message

MASSES_T = [*range(100, 2000, 50), *range(2000, 4001, 200)]
GRADIENTS = [*range(30), *range(30, STEEPEST_PERMILLE + 1, 5)]
MOST_AXLES = 100
# What fits across a sheet of A4.
MOST_COLUMNS = 18


def baremes(book: Book, stopping_distances_m: Collection[int] = ()) -> list[Grid]:
    """Formulas are worked out for the book's own stopping distance, and for those given."""
    grids: list[Grid] = []
    if book.indices:
        grids += _by_index(book, book.indices)
    if book.goods:
        grids += _by_hauled_weight(book, book.goods, stopping_distances_m)
    if book.axles:
        grids += _by_axles(book, book.axles, stopping_distances_m)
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


def _forfait_tables(book: Book, category: str) -> list[ForfaitTable]:
    return [table for table in book.tables.forfait if table.category == category]


def _has_network_table(book: Book, category: str) -> bool:
    return any(not table.sections for table in _forfait_tables(book, category))


def _with_cautions(book: Book, categories: Collection[str], how_to_read: Message) -> Message:
    if any(_forfait_tables(book, name) for name in categories):
        caution = Message("Where a forfaitaire table below serves the category and the section, use it instead.")
        how_to_read = Message("{first} {second}", first=how_to_read, second=caution)
    if book.tables.length:
        caution = Message("Apply the length factor to the available weight first.")
        how_to_read = Message("{first} {second}", first=how_to_read, second=caution)
    return how_to_read


def _by_index(book: Book, rules: IndexRules) -> Iterator[Grid]:
    columns, percents = [Message("Mass of the train (t)")], []
    for name, index in rules.categories.items():
        for band in () if _has_network_table(book, name) else index.percents:
            column = Message("{category} {percent} %", category=name, percent=band.percent.value)
            if band.up_to:
                column = Message("{column} up to {length}\N{NO-BREAK SPACE}m", column=column, length=band.up_to.value)
            columns.append(column)
            percents.append(band.percent.value)
    how_to_read = Message(
        "The braked weight needed, in tonnes, on forfaitaire sections up to {gradient} ‰. Take the first mass, "
        "locomotives included, and the first length at or above the train's. The index's other conditions still hold.",
        gradient=rules.forfait_steepest.value,
    )
    rows: list[list[Value]] = [[mass_t, *(percent_up(percent, mass_t) for percent in percents)] for mass_t in MASSES_T]
    yield Grid(Message("Braked weight by index"), _with_cautions(book, rules.categories, how_to_read), columns, rows)


def _by_hauled_weight(book: Book, rules: GoodsRules, distances_m: Collection[int]) -> Iterator[Grid]:
    locomotives = Message(
        "The ratio applies to the hauled mass. Locomotives must reach it on their own mass: add what they lack."
    )
    if names := [name for name in rules.categories if not _has_network_table(book, name)]:
        how_to_read = Message(
            "The braked weight needed on forfaitaire sections up to {gradient} ‰, with the last vehicle braked. "
            "Take the first mass at or above the real one. {locomotives}",
            gradient=rules.forfait_steepest.value,
            locomotives=locomotives,
        )
        yield Grid(
            Message("Freinage forfaitaire at {percent} %: {names}", percent=rules.forfait.value, names=names),
            _with_cautions(book, names, how_to_read),
            [Message("Hauled mass (t)"), Message("Braked weight (t)")],
            [[mass_t, percent_up(rules.forfait.value, mass_t)] for mass_t in MASSES_T],
        )
    formulas = rules.formulas
    if not book.tables.stop:
        for distance_m, columns, rows in _by_the_formula(rules, rules.categories.values(), distances_m):
            yield Grid(
                Message("Arrêt within {distance} m, by the formula", distance=distance_m),
                _with_cautions(book, (), Message("{first} {second}", first=HOW_TO_READ["stop"], second=locomotives)),
                columns,
                rows,
            )
    if not book.tables.derive:
        yield Grid(
            Message("Dérive, by the formula"),
            _with_cautions(book, (), Message("{first} {second}", first=HOW_TO_READ["derive"], second=locomotives)),
            [GRADIENT, PERCENT],
            [[gradient, formulas.derive_percent(gradient)] for gradient in GRADIENTS],
        )


def _by_axles(book: Book, rules: AxleRules, distances_m: Collection[int]) -> Iterator[Grid]:
    how_to_read = Message("The hauled axles that must brake in P. Take the first count at or above the real one.")
    whole_train = Message("Arrêt must be met too, on every section, by the whole train with its locomotives.")
    if rules.arret:
        how_to_read = Message("{first} {second}", first=how_to_read, second=whole_train)
    shares = [category.braked_axles.value for category in rules.categories.values()]
    yield Grid(
        Message("Braked axles by category"),
        how_to_read,
        [Message("Hauled axles"), *(Message("{value}", value=name) for name in rules.categories)],
        [[axles, *(percent_up(share, axles) for share in shares)] for axles in range(2, MOST_AXLES + 1, 2)],
    )
    if rules.arret and book.goods and not book.tables.stop:
        for distance_m, columns, rows in _by_the_formula(book.goods, rules.categories.values(), distances_m):
            how_to_read = Message("{first} {second}", first=HOW_TO_READ["stop"], second=whole_train)
            title = Message("Trains judged by axles: arrêt within {distance} m", distance=distance_m)
            yield Grid(title, _with_cautions(book, (), how_to_read), columns, rows)


def _by_the_formula(
    rules: GoodsRules, categories: Iterable[Category], distances_m: Collection[int]
) -> Iterator[tuple[int, list[Message], list[list[Value]]]]:
    """For each stopping distance, the columns and rows of arrêt, up to the speed of these categories."""
    formulas, top_speeds = rules.formulas, {category.speed.value for category in categories}
    speeds = sorted({*top_speeds, *formulas.speeds_below(max(top_speeds))})
    for distance_m in sorted({rules.stopping_distance.value, *distances_m}):
        rows: list[list[Value]] = [
            [fall, *(formulas.arret_percent(fall, speed, distance_m) for speed in speeds)] for fall in GRADIENTS
        ]
        yield distance_m, speed_columns(speeds), rows
