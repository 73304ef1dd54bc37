"""Judges each trial under the draft and under the reference, and words the trains that the draft favours."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache
from itertools import chain, zip_longest
from typing import NamedTuple

from bulletin.books.sweep.likeness import nearest_category
from bulletin.books.sweep.trains import Shape, Trial
from bulletin.books.sweep.trials import Plan, brakings
from bulletin.books.sweep.wording import Before, eased_train
from bulletin.books.sweep.yardstick import with_yardstick
from regles.engine import Assessment, Book
from regles.engine.tables import StopTable
from vehicles.i18n import Message
from vehicles.reading import exact_json
from vehicles.reading.faults import Fault
from vehicles.reading.validation import validate

# A count and not a time, so that the remarks are the same at each reading.
MOST_JUDGED = 8000
MOST_TOLD = 20
# A train below the likely percentage makes a poor example, so those are tried last, and only of the ordinary shape.
WEAKEST_PERCENT, LIKELY_PERCENT, STRONGEST_PERCENT = 1, 20, 140


class Comparison(NamedTuple):
    trials: list[Trial]
    before: Callable[[Trial], Callable[[int], Before]]
    """For a trial, what its train was allowed at each percentage."""


def eased_trains(book: Book, reference: Book) -> tuple[Fault, ...]:
    """Trains that `book` clears and `reference` refuses, or that it lets run faster."""
    return _eased_trains(*(exact_json.dumps(each.as_data()).decode() for each in (book, reference)))


@lru_cache(maxsize=16)
def _eased_trains(book: str, reference: str) -> tuple[Fault, ...]:
    """Remembered by content: every answer about a draft gives its remarks."""
    return tuple(Sweep(*(validate(Book, exact_json.parse(each)) for each in (book, reference))).remarks())


class Sweep:
    def __init__(self, book: Book, reference: Book) -> None:
        self.book, self.reference, self.plan = book, reference, Plan(book, reference)
        self.nearest = {name: nearest_category(name, book, reference) for name in book.categories}
        self.judged = 0
        # Beyond what the draft finds plausible, it refuses a train for having too much brake.
        plausible = min(book.general.wagon_plausible.value, book.general.other_plausible.value)
        self.strongest = max(min(STRONGEST_PERCENT, int(100 * plausible)), LIKELY_PERCENT + 1)

    def remarks(self) -> Iterator[Fault]:
        comparisons = [*(Comparison(trials, self._as_before) for trials in self.plan.groups()), *self._new_g_tables()]
        found: dict[int, Fault] = {}
        is_cut_short = False
        # In turns, so that a book too large to try in full still has each of its categories tried.
        for turn in zip_longest(*(each.trials for each in comparisons)):
            for rank, trial in enumerate(turn):
                if trial is None or rank in found:
                    continue
                if self.judged > MOST_JUDGED:
                    is_cut_short = True
                elif remark := self._first_eased(trial, comparisons[rank].before(trial)):
                    found[rank] = remark
        yield from (found[rank] for rank in sorted(found)[:MOST_TOLD])
        if len(found) > MOST_TOLD:
            yield Fault("", Message("Other kinds of train are eased too: {count}.", count=len(found) - MOST_TOLD))
        if is_cut_short:
            yield Fault("", Message("The draft changes too much for every kind of train to be tried on it."))

    def _judge(self, trial: Trial, book: Book, percent: int) -> Assessment:
        self.judged += 1
        return trial.under(book, percent)

    def _first_eased(self, trial: Trial, before: Callable[[int], Before]) -> Fault | None:
        """More brakes never slow a train, so an easing shows at a percentage where the draft's speed steps up."""
        after = cache(lambda percent: self._judge(trial, self.book, percent))

        def steps(low: int, high: int) -> Iterator[int]:
            if after(low).speed_kmh != after(high).speed_kmh:
                middle = (low + high) // 2
                yield from [high] if middle == low else chain(steps(low, middle), steps(middle, high))

        likely = chain([LIKELY_PERCENT], steps(LIKELY_PERCENT, self.strongest))
        weak = chain([WEAKEST_PERCENT], steps(WEAKEST_PERCENT, LIKELY_PERCENT)) if trial.shape == Shape() else ()
        for percent in chain(likely, weak):
            if (speed_kmh := after(percent).speed_kmh) and speed_kmh > ((was := before(percent)).speed_kmh or 0):
                return eased_train(trial, after(percent), was)
        return None

    def _as_before(self, trial: Trial) -> Callable[[int], Before]:
        reference = self.reference
        name = self.nearest[trial.category]
        alike = trial._replace(category=name)
        measured = cache(lambda: with_yardstick(reference, self.book, trial.section))
        lacks_tables = self._lacks_tables(alike)

        def judge(percent: int) -> Before:
            result = self._judge(alike, reference, percent)
            if result.speed_kmh is None and lacks_tables:
                return Before(self._judge(alike, measured(), percent).speed_kmh, "yardstick", reference, name)
            return Before(result.speed_kmh, "book", reference, name)

        return judge

    def _lacks_tables(self, trial: Trial) -> bool:
        """Whether the draft has the tables for this trial, and the reference neither them nor formulas."""

        def has_tables(book: Book) -> bool:
            return bool(book.tables.stop_table(trial.braking, trial.section.stopping_distance_m))

        reference = self.reference
        if reference.method(trial.category).needs_tables:
            return has_tables(self.book) and not (has_tables(reference) and reference.tables.derive)
        return has_tables(self.book) and bool(reference.tables.stop) and not has_tables(reference)

    def _new_g_tables(self) -> Iterable[Comparison]:
        """G is the slower brake. Where both tables are new, only the draft's general one shows a slip in G's."""
        tables = self.book.tables
        general = {table.stopping_distance_m for table in tables.stop if table.regime is None}

        def is_doubted(table: StopTable) -> bool:
            distance_m = table.stopping_distance_m
            is_new = self.reference.tables.stop_table("G", distance_m) is None
            return table.regime == "G" and is_new and not general.isdisjoint({distance_m, None})

        kept = [table for table in tables.stop if not is_doubted(table)]
        in_g = [name for name in self.book.categories if "G" in brakings(self.book, name)]
        if len(kept) == len(tables.stop) or not in_g:
            return []
        without = self.book.model_copy(update={"tables": tables.model_copy(update={"stop": kept})})
        name = max(in_g, key=lambda name: self.book.categories[name].speed.value)

        def before(trial: Trial) -> Callable[[int], Before]:
            return lambda percent: Before(self._judge(trial, without, percent).speed_kmh, "general", without, name)

        return [Comparison(list(self.plan.on_gradients(name, "G")), before)]
