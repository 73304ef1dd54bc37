"""The method by axles: the regimes that it asks for, and its answers to the rest of the engine.

It borrows the arrêt formula and the steepest forfaitaire gradient from the book's goods trains.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from regles.engine.braking.measures import AXLES, TONNES, Measure, most_unbraked_axles_first, worst_braked_first
from regles.engine.counting import Counted, RegimePlan
from regles.engine.document import Braking
from regles.engine.formation import Formation
from regles.engine.methods.baremes import Bareme
from regles.engine.methods.by_axles.baremes import baremes
from regles.engine.methods.by_axles.judge import JudgeByAxles
from regles.engine.methods.by_axles.schema import AxleCategory, AxleRules
from regles.engine.methods.categories import downwards
from regles.engine.methods.interface import Method
from regles.engine.totals import Totals
from vehicles.i18n import Message
from vehicles.reading.faults import Fault

if TYPE_CHECKING:
    from regles.engine.book import Book


@dataclass
class ByAxles(Method):
    key = "axles"
    book: "Book"
    rules: AxleRules

    @property
    def categories(self) -> Mapping[str, AxleCategory]:
        return self.rules.categories

    def brakings(self, category: str) -> Sequence[Braking]:
        return ("P",)

    def regime_plan(self, braking: Braking, totals: Totals) -> RegimePlan:
        """Every brake is in P."""
        return RegimePlan("P", "P", self.rules.regime)

    def judge(self, formation: Formation) -> JudgeByAxles:
        return JudgeByAxles(formation, self.rules)

    def faults(self) -> Iterator[Fault]:
        if self.rules.arret and not self.book.goods:
            message = Message("Arrêt is worked out as for trains judged by hauled weight, and the book has none.")
            yield Fault("axles.arret", message)

    def fall_backs(self, category: str) -> list[str]:
        return [name for name, _ in downwards(self.categories, category)]

    @property
    def measures(self) -> Sequence[Measure]:
        return (AXLES, TONNES) if self.rules.arret else (AXLES,)

    def weakest_first(self, hauled: list[Counted]) -> list[list[Counted]]:
        return [most_unbraked_axles_first(hauled), worst_braked_first(hauled)]

    def slower_alternatives(self, category: str, vehicles: list[Counted]) -> list[str]:
        """A train with no coach may run slower, as goods. Never the reverse: axles ignore dérive."""
        if not self.book.goods or any(item.vehicle.markings.kind == "coach" for item in vehicles):
            return []
        own_kmh = self.categories[category].speed.value
        return [name for name, goods in self.book.goods.categories.items() if goods.speed.value <= own_kmh]

    def baremes(self, stopping_distances_m: Collection[int]) -> Iterator[Bareme]:
        return baremes(self.rules, self.book, stopping_distances_m)
