"""Which trains to try: ordinary ones, and those at the limits that the two books name."""

from collections.abc import Iterable, Iterator
from itertools import product
from typing import TypeVar

from bulletin.books.sweep.likeness import figures
from bulletin.books.sweep.trains import FASTEST_KMH, LOCOMOTIVE_T, Shape, Trial
from regles.engine import Book, Section
from regles.engine.document import Braking
from regles.engine.tables import ForfaitTable, GradientTable, LengthTable, StopTable, Table
from vehicles.reading.fields import Exact

Item = TypeVar("Item")
Figure = TypeVar("Figure", bound=Exact)

USUAL_DISTANCE_M = 1000
GRADIENTS = (0, 10, 25)
UNBRAKED = (1, 2, 3, 4, 11, 16)
# What the generated wagons can make up.
MASSES_T, LENGTHS_M = range(200, 10_001), range(100, 3001)
MOST_VALUES = 6


def thinned(items: list[Item], most: int) -> list[Item]:
    """Evenly spread, with the first and the last."""
    if len(items) <= most:
        return items
    return [items[rank * (len(items) - 1) // (most - 1)] for rank in range(most)]


def _some(values: Iterable[Figure]) -> list[Figure]:
    return thinned(sorted(set(values)), MOST_VALUES)


def section(
    down: Exact = 0, up: Exact = 0, *, forfaitaire: bool, distance_m: int | None = None, code: str | None = None
) -> Section:
    return Section.model_construct(
        name=code or "",
        forfaitaire=forfaitaire,
        down_permille=down,
        up_permille=up,
        speed_kmh=FASTEST_KMH,
        stopping_distance_m=distance_m or USUAL_DISTANCE_M,
        # A section's own limit would otherwise hide what the book asks of long trains.
        max_length_m=LENGTHS_M[-1],
    )


def _tables(book: Book) -> list[Table]:
    tables = book.tables
    return [*tables.stop, *tables.rise, *tables.line, *filter(None, [tables.derive]), *tables.forfait, *tables.length]


def brakings(book: Book, category: str) -> list[Braking]:
    return list(book.method(category).brakings(category))


class Plan:
    """One thing varies at a time from an ordinary train, since every combination would take minutes."""

    def __init__(self, book: Book, reference: Book) -> None:
        self.book, self.reference = book, reference
        both = [(figures(table), table) for each in (book, reference) for table in _tables(each)]
        own = len(_tables(book))
        shared = {said for said, _ in both[:own]} & {said for said, _ in both[own:]}
        self.changed = [table for said, table in both if said not in shared]
        self.differing = {path for path, _ in figures(book) ^ figures(reference) if not path.startswith(".tables")}

    def groups(self) -> Iterator[list[Trial]]:
        """Trials that tell the same story. One train is shown for each group."""
        concerned = [name for name in self.book.categories if self._is_concerned(name)]
        for name in concerned:
            yield list(self._on_forfaitaire(name))
            yield list(self._on_named_sections(name))
        for name, braking in self._to_try_on_gradients(concerned):
            yield list(self.on_gradients(name, braking))

    def _chain(self, name: str) -> list[str]:
        return self.book.method(name).fall_backs(name)

    def _is_concerned(self, name: str) -> bool:
        """Whether anything that its trains are judged by differs."""
        read = set(self.book.method(name).may_run_as(name))
        steps = [path.split(".") for path in self.differing if not path.startswith(".brake_tests")]
        return any(each[2:3] != ["categories"] or not read.isdisjoint(each[3:4]) for each in steps) or any(
            not isinstance(table, ForfaitTable) or table.category in read for table in self.changed
        )

    def _forfait_tables(self, name: str) -> list[ForfaitTable]:
        chain = self._chain(name)
        return [table for table in self.changed if isinstance(table, ForfaitTable) and table.category in chain]

    def _on_forfaitaire(self, name: str) -> Iterator[Trial]:
        level, allowed = section(forfaitaire=True), brakings(self.book, name)
        yield from (Trial(name, braking, Shape(), level) for braking in allowed)
        usual = allowed[0]
        yield from (Trial(name, usual, shape, level) for shape in self._shapes(name))
        if (in_ll := self.book.method(name).conditions(name).hauled_in_ll) and "LL" in allowed:
            mass_t = min(max(in_ll.value + LOCOMOTIVE_T, MASSES_T[0]), MASSES_T[-1])
            yield Trial(name, "LL", Shape(mass_t=mass_t), level)
        by_length = [table for table in self.changed if isinstance(table, LengthTable)]
        for braking, table in product(allowed, by_length):
            if table.regime in (braking, None):
                lengths = _some(row.up_to_m for row in table.rows if row.up_to_m in LENGTHS_M)
                yield from (Trial(name, braking, Shape(length_m=length_m), level) for length_m in lengths)
        steepest = {method.forfait_steepest.value for method in self.book.methods if method.forfait_steepest}
        yield from (Trial(name, usual, Shape(), section(each, forfaitaire=True)) for each in sorted(steepest))

    def _shapes(self, name: str) -> Iterator[Shape]:
        lengths, masses = set(), set()
        for book in (self.book, self.reference):
            for lower in self._chain(name):
                if lower in book.categories:
                    limits = book.method(lower).conditions(lower)
                    lengths |= {each.value for each in limits.lengths}
                    masses |= {each.value + LOCOMOTIVE_T for each in (limits.hauled, limits.hauled_on_bogies) if each}
        yield from (Shape(length_m=each) for each in _some(each for each in lengths if each in LENGTHS_M))
        masses |= _band_ends(table for table in self._forfait_tables(name) if not table.sections)
        for mass_t in _some(each for each in {*masses, 3100} if each in MASSES_T):
            yield Shape(mass_t=mass_t)
        yield Shape(mass_t=1400, on_bogies=False)
        yield from (Shape(unbraked=count) for count in UNBRAKED)

    def _on_named_sections(self, name: str) -> Iterator[Trial]:
        """Of the sections that the same tables serve, one stands for all."""
        tables, usual = self._forfait_tables(name), brakings(self.book, name)[0]
        serving: dict[str, list[int]] = {}
        for rank, table in enumerate(tables):
            for code in table.sections:
                serving.setdefault(code, []).append(rank)
        for ranks, code in {tuple(ranks): code for code, ranks in reversed(serving.items())}.items():
            masses = _some(each for each in _band_ends(tables[rank] for rank in ranks) if each in MASSES_T)
            for shape in (Shape(), *map(Shape, masses)):
                yield Trial(name, usual, shape, section(forfaitaire=True, code=code))

    def _to_try_on_gradients(self, concerned: list[str]) -> list[tuple[str, Braking]]:
        """Off the forfait, the categories of one method differ only by speed: the fastest stands for them."""
        categories = self.book.categories
        fastest = {
            (self.book.method(name).key, braking): name
            for name in sorted(concerned, key=lambda name: categories[name].speed.value)
            for braking in brakings(self.book, name)
        }
        return [(name, braking) for (_, braking), name in sorted(fastest.items())]

    def on_gradients(self, name: str, braking: Braking) -> Iterator[Trial]:
        stop = [table for table in self.changed if isinstance(table, StopTable) and table.regime in (braking, None)]
        derive = [table for table in self.changed if isinstance(table, GradientTable)]
        distances = _some(table.stopping_distance_m or USUAL_DISTANCE_M for table in stop)
        usual = [table.stopping_distance_m or USUAL_DISTANCE_M for table in self.book.tables.stop]
        falls = _some(row.permille for table in stop for row in table.rows) or GRADIENTS
        rises = _some(row.permille for table in derive for row in table.rows) or GRADIENTS[1:]
        longest_m = max(usual, default=USUAL_DISTANCE_M)
        for distance_m, down in product(distances or [longest_m], falls):
            yield Trial(name, braking, Shape(), section(down, forfaitaire=False, distance_m=distance_m))
        # On a rise, only dérive asks anything.
        for up in rises:
            yield Trial(name, braking, Shape(), section(0, up, forfaitaire=False, distance_m=longest_m))


def _band_ends(tables: Iterable[ForfaitTable]) -> set[int]:
    """A band in tonnes asks least at its top, and one past the last band is refused."""
    return {band.up_to_t for table in tables for band in table.bands if band.up_to_t}
