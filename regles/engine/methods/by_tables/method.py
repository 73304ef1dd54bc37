"""The method by tables: the regimes that it asks for, and its answers to the rest of the engine."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from regles.engine.counting import RegimePlan
from regles.engine.document import Braking, Section
from regles.engine.formation import Formation
from regles.engine.methods.baremes import Bareme
from regles.engine.methods.by_tables.baremes import weight_by_percentage
from regles.engine.methods.by_tables.judge import JudgeByTables
from regles.engine.methods.by_tables.schema import PercentageRules, TableCategory
from regles.engine.methods.interface import Method
from regles.engine.totals import Totals
from regles.engine.train import Train

if TYPE_CHECKING:
    from regles.engine.book import Book


@dataclass
class ByTables(Method):
    key = "percentages"
    book: "Book"
    rules: PercentageRules

    reads_rise_and_line_tables = True
    section_fields = ("stopping_distance_m", "max_length_m")
    is_slowed_by_mixed_regimes = True

    @property
    def categories(self) -> Mapping[str, TableCategory]:
        return self.rules.categories

    def brakings(self, category: str) -> Sequence[Braking]:
        return self.rules.categories[category].brakings

    def braking_of(self, train: Train) -> Braking:
        """The one that the train states, or else the usual one of its category."""
        return train.braking or self.brakings(train.category)[0]

    def regime_plan(self, braking: Braking, totals: Totals) -> RegimePlan:
        """A brake takes the train's braking. Unless the book has `one_regime`, it may act in the other regime.

        A P train's hauled mass may put its locomotives and its first vehicles in G, and those must be in G.
        A vehicle that is in G in a P train may count only a share of its braked weight.
        """
        rules = self.rules
        citation = rules.one_regime or rules.regime
        if braking == "G":
            allowance = self.book.composition.most_in_p if self.book.composition else None
            return RegimePlan("G", "G", citation, most_in_p=allowance, only_preferred=None if rules.one_regime else "G")

        plan = RegimePlan("P", "P", citation, only_preferred=None if rules.one_regime else "P")
        if band := rules.band_for(totals.hauled_mass_t):
            plan.locomotives = "G" if band.locomotives_in_g else "P"
            plan.leading_units_in_g = band.units_in_g.value if band.units_in_g else 0
            plan.citation = band.units_in_g or band.locomotives_in_g or citation
        if rules.g_counts:
            plan.g_percent, plan.g_percent_for_locomotives = rules.g_counts.value, bool(rules.g_counts_for_locomotives)
        return plan

    def judge(self, formation: Formation) -> JudgeByTables:
        return JudgeByTables(formation, self.rules)

    @property
    def has_rule_on_regimes(self) -> bool:
        composition = self.book.composition
        return bool(self.rules.one_regime or self.rules.by_mass or (composition and composition.most_in_p))

    @property
    def stopping_distances_m(self) -> Sequence[int]:
        tables = self.book.tables
        distances_m = {table.stopping_distance_m or 0 for table in tables.stop}
        if self.takes_stated_percent or tables.line or 0 in distances_m:
            return ()
        return sorted(distances_m)

    def lacks_table_for(self, section: Section) -> bool:
        if not self.stopping_distances_m:
            return False
        gradient = section.steepest_permille if self.rules.rise_speed else section.down_permille
        tables = [self.book.tables.stop_table(braking, section.stopping_distance_m) for braking in ("G", "P")]
        return not any(table and gradient <= table.rows[-1].permille for table in tables)

    @property
    def takes_stated_percent(self) -> bool:
        return self.rules.stated_percent is not None

    @property
    def weighs_second_half(self) -> bool:
        return False

    def other_brakings(self, category: str) -> Iterator[tuple[Braking, str]]:
        return ((braking, category) for braking in self.brakings(category))

    def baremes(self, stopping_distances_m: Collection[int]) -> list[Bareme]:
        return [weight_by_percentage(self.rules)]
