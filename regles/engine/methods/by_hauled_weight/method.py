"""The method by hauled weight: the regimes that it asks for, and its answers to the rest of the engine."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from regles.engine.braking.formulas import Formulas
from regles.engine.counting import Counted, RegimePlan
from regles.engine.document import Braking
from regles.engine.figures import DistanceFigure, GradientFigure
from regles.engine.formation import Formation, second_half
from regles.engine.methods.baremes import Bareme
from regles.engine.methods.by_hauled_weight.baremes import baremes
from regles.engine.methods.by_hauled_weight.judge import JudgeByHauledWeight
from regles.engine.methods.by_hauled_weight.schema import GoodsRules
from regles.engine.methods.categories import Category
from regles.engine.methods.interface import Method
from regles.engine.totals import Totals
from vehicles.i18n import Message
from vehicles.reading.fields import Exact

if TYPE_CHECKING:
    from regles.engine.book import Book


@dataclass
class ByHauledWeight(Method):
    key = "goods"
    book: "Book"
    rules: GoodsRules

    section_fields = (*Method.section_fields, "locomotive_surplus")
    counts_screw_brakes = True
    locomotives_choose_regime = True
    note_on_bulletin = Message("In this category, only the hauled vehicles' braked weight is available.")

    @property
    def categories(self) -> Mapping[str, Category]:
        return self.rules.categories

    def brakings(self, category: str) -> Sequence[Braking]:
        return ("G",)

    def regime_plan(self, braking: Braking, totals: Totals) -> RegimePlan:
        """Every brake is in G, but for an allowance of hauled weight in P. A locomotive in P lowers that allowance."""
        rules = self.rules
        return RegimePlan(
            "G",
            "G",
            rules.most_in_p,
            locomotives_free=True,
            most_in_p=rules.most_in_p,
            most_in_p_behind_p=rules.most_in_p_behind_p,
        )

    def judge(self, formation: Formation) -> JudgeByHauledWeight:
        return JudgeByHauledWeight(formation, self.rules)

    def forfait_percents(self, category: str) -> Sequence[Exact]:
        return [self.rules.forfait.value]

    @property
    def forfait_steepest(self) -> GradientFigure:
        return self.rules.forfait_steepest

    @property
    def usual_stopping_distance(self) -> DistanceFigure:
        return self.rules.stopping_distance

    @property
    def weighs_second_half(self) -> bool:
        return True

    def second_half(self, order: list[Counted]) -> list[Counted]:
        """Of the hauled vehicles alone."""
        return second_half([item for item in order if not item.vehicle.working])

    @property
    def formulas(self) -> Formulas:
        return self.rules.formulas

    def baremes(self, stopping_distances_m: Collection[int]) -> Iterator[Bareme]:
        return baremes(self.rules, self.book.tables, stopping_distances_m)
