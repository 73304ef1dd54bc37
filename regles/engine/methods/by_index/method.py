"""The method by index: the regimes that it asks for, and its answers to the rest of the engine."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, get_args

from regles.engine.counting import RegimePlan
from regles.engine.document import Braking
from regles.engine.figures import DistanceFigure, GradientFigure, LengthFigure, SpeedFigure
from regles.engine.formation import Formation
from regles.engine.methods.baremes import Bareme
from regles.engine.methods.by_index.baremes import weight_by_index
from regles.engine.methods.by_index.judge import JudgeByIndex
from regles.engine.methods.by_index.schema import Index, IndexRules
from regles.engine.methods.categories import downwards
from regles.engine.methods.interface import Conditions, Method
from regles.engine.totals import Totals
from regles.engine.train import Train
from vehicles.reading.fields import Exact

if TYPE_CHECKING:
    from regles.engine.book import Book


@dataclass
class ByIndex(Method):
    key = "indices"
    book: "Book"
    rules: IndexRules

    @property
    def categories(self) -> Mapping[str, Index]:
        return self.rules.categories

    def brakings(self, category: str) -> Sequence[Braking]:
        return self.rules.categories[category].brakings

    def braking_of(self, train: Train) -> Braking:
        """The one that the train states, or else the usual one of its index."""
        return train.braking or self.brakings(train.category)[0]

    def regime_plan(self, braking: Braking, totals: Totals) -> RegimePlan:
        """G: every brake is in G, but for an allowance of hauled weight in P.

        P: every brake is in P, but the locomotives of a heavy train are in G.
        LL (locomotive longue): the locomotives and the first few hauled vehicles are in G, and the rest in P.
        In P and LL, a hauled vehicle in G counts only a share of its braked weight. In P it is also an error.
        """
        rules = self.rules
        if braking == "G":
            return RegimePlan("G", "G", rules.regime, most_in_p=rules.most_in_p)
        share = rules.g_counts.value
        if braking == "LL":
            return RegimePlan("G", "P", rules.regime, leading_units_in_g=rules.ll_units_in_g.value, g_percent=share)
        is_heavy = totals.hauled_mass_t > rules.locomotive_in_p_up_to.value
        return RegimePlan("G" if is_heavy else "P", "P", rules.regime, g_percent=share)

    def judge(self, formation: Formation) -> JudgeByIndex:
        return JudgeByIndex(formation, self.rules)

    def fall_backs(self, category: str) -> list[str]:
        return [name for name, _ in downwards(self.categories, category)]

    def may_run_as(self, category: str) -> list[str]:
        return [*self.fall_backs(category), self.rules.under_tables]

    def conditions(self, category: str) -> Conditions:
        index = self.categories[category]
        lengths = [each for each in (index.longest, *(band.up_to for band in index.percents)) if each]
        hauled = index.hauled
        masses = (hauled.plain, hauled.on_bogies, hauled.in_ll) if hauled else (None, None, None)
        return Conditions(index.unbraked_run, index.head_locomotives, lengths, *masses)

    def forfait_percents(self, category: str) -> Sequence[Exact]:
        return [band.percent.value for band in self.categories[category].percents]

    @property
    def forfait_steepest(self) -> GradientFigure:
        return self.rules.forfait_steepest

    @property
    def needs_tables(self) -> bool:
        return True

    @property
    def usual_stopping_distance(self) -> DistanceFigure | None:
        return self.rules.stopping_distance

    @property
    def usual_line_length(self) -> LengthFigure:
        return self.rules.line_length

    def other_brakings(self, category: str) -> Iterator[tuple[Braking, str]]:
        for braking in get_args(Braking):
            if allowing := [name for name in self.fall_backs(category) if braking in self.brakings(name)]:
                yield braking, allowing[0]

    @property
    def last_resort_speed(self) -> SpeedFigure | None:
        return self.rules.last_resort_speed

    def baremes(self, stopping_distances_m: Collection[int]) -> list[Bareme]:
        return [weight_by_index(self.rules, self.book.tables)]
