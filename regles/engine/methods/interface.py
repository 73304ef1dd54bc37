"""What a way of judging must answer. Nothing outside `methods/` tests which one is in use: it asks."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from regles.engine.braking.formulas import Formulas
from regles.engine.braking.measures import TONNES, Measure, worst_braked_first
from regles.engine.braking.stated import judge_stated_percent
from regles.engine.counting import Counted, RegimePlan
from regles.engine.document import Braking, Section
from regles.engine.figures import DistanceFigure, GradientFigure, LengthFigure, MassFigure, SpeedFigure, VehiclesFigure
from regles.engine.findings import Breach, Findings
from regles.engine.formation import Formation, second_half
from regles.engine.methods.baremes import Bareme
from regles.engine.methods.categories import Category
from regles.engine.result import SectionResult
from regles.engine.totals import Totals
from regles.engine.train import Train
from vehicles.i18n import Message
from vehicles.reading.faults import Fault
from vehicles.reading.fields import Exact

if TYPE_CHECKING:
    from regles.engine.book import Book


class Judge(ABC):
    """Judges one order of one train. Work that grows with the vehicles is done once, not for each section."""

    formation: Formation

    @abstractmethod
    def breaches(self) -> Iterable[Breach]:
        """Of the method's rules that no section changes."""

    @abstractmethod
    def judge_section(self, section: Section, speed_kmh: int, findings: Findings) -> SectionResult:
        """`speed_kmh` is what all but the brakes allow. A row with no speed needs an error, here or earlier."""

    def settle(self, section: Section, speed_kmh: int, findings: Findings) -> SectionResult:
        """`judge_section`, and the percentage that is stated for the section, if there is one."""
        row = self.judge_section(section, speed_kmh, findings)
        if section.required_percent:
            judge_stated_percent(row, section.required_percent, self.formation, findings)
        return row

    @property
    def braking(self) -> Braking:
        """The braking that the result reports."""
        return self.formation.braking

    def judge_derive_alone(self, section: Section, findings: Findings) -> SectionResult | None:
        """For the last resort on the line. None where the book lacks a table for it."""
        return None


class Conditions(NamedTuple):
    """Limits past which a train loses its category, and falls back to a lower one."""

    unbraked_run: VehiclesFigure | None = None
    head_locomotives: VehiclesFigure | None = None
    lengths: Sequence[LengthFigure] = ()
    """Its greatest length, and each length at which its percentage steps up."""
    hauled: MassFigure | None = None
    hauled_on_bogies: MassFigure | None = None
    hauled_in_ll: MassFigure | None = None


class Method(ABC):
    """A way of judging, as one book states it. Each answer that isn't abstract defaults to “no such thing”."""

    key: ClassVar[str]
    """The table of a book that holds its rules."""
    book: "Book"

    # Judging

    @property
    @abstractmethod
    def categories(self) -> Mapping[str, Category]: ...

    @abstractmethod
    def brakings(self, category: str) -> Sequence[Braking]:
        """Those that it allows, the usual one first."""

    def braking_of(self, train: Train) -> Braking:
        """The braking that this train is judged in."""
        return self.brakings(train.category)[0]

    @abstractmethod
    def regime_plan(self, braking: Braking, totals: Totals) -> RegimePlan: ...

    @abstractmethod
    def judge(self, formation: Formation) -> Judge: ...

    # The rule book

    def faults(self) -> Iterable[Fault]:
        """What the method needs of the rest of the book, and doesn't find."""
        return ()

    def fall_backs(self, category: str) -> list[str]:
        """The category, then each that it falls back to."""
        return [category]

    def may_run_as(self, category: str) -> list[str]:
        """Every category that a result can name for a train of this one."""
        return self.fall_backs(category)

    def conditions(self, category: str) -> Conditions:
        return Conditions()

    def forfait_percents(self, category: str) -> Sequence[Exact]:
        """What a forfaitaire table would replace, that of the shortest train first."""
        return ()

    @property
    def forfait_steepest(self) -> GradientFigure | None:
        return None

    @property
    def needs_tables(self) -> bool:
        """Whether it has no formula for arrêt and dérive, so that the operator's tables alone can judge them."""
        return False

    reads_rise_and_line_tables: ClassVar[bool] = False

    @property
    def has_rule_on_regimes(self) -> bool:
        """Whether anything limits the mixing of G and P."""
        return True

    # Sections

    section_fields: ClassVar[Sequence[str]] = ("forfaitaire", "stopping_distance_m", "max_length_m", "mountain")
    """What a form asks of a section, besides its gradients and its speed."""

    @property
    def stopping_distances_m(self) -> Sequence[int]:
        """Those of its tables, where it can't judge a section that states none."""
        return ()

    def lacks_table_for(self, section: Section) -> bool:
        """True only where it is plain from the section alone that no train can pass."""
        return False

    @property
    def takes_stated_percent(self) -> bool:
        """Whether a percentage that is stated for a section takes the place of its tables."""
        return False

    @property
    def usual_stopping_distance(self) -> DistanceFigure | None:
        return None

    @property
    def usual_line_length(self) -> LengthFigure | None:
        return None

    # The margin

    @property
    def measures(self) -> Sequence[Measure]:
        return (TONNES,)

    @property
    def weighs_second_half(self) -> bool:
        """Whether losing a brake at the rear can be worse than losing a stronger one in front."""
        return self.book.tables.derive is not None

    def second_half(self, order: list[Counted]) -> list[Counted]:
        return second_half(order)

    # Remedies

    counts_screw_brakes: ClassVar[bool] = False
    """Whether a manned screw brake counts for dérive."""
    locomotives_choose_regime: ClassVar[bool] = False
    is_slowed_by_mixed_regimes: ClassVar[bool] = False
    """Whether a train may gain by putting all its brakes in one regime, where the rules don't oblige it to."""

    def weakest_first(self, hauled: list[Counted]) -> list[list[Counted]]:
        """Each order in which to try setting vehicles off, for a train that is short of brakes."""
        return [worst_braked_first(hauled)]

    def other_brakings(self, category: str) -> Iterable[tuple[Braking, str]]:
        """Each braking that the yard may choose, with the first category downwards that allows it."""
        return ()

    def slower_alternatives(self, category: str, vehicles: list[Counted]) -> Iterable[str]:
        """Categories of another method in which the yard may run these vehicles instead."""
        return ()

    # Incidents and holding

    @property
    def last_resort_speed(self) -> SpeedFigure | None:
        """At which a train that meets only dérive may reach the next station."""
        return None

    @property
    def formulas(self) -> Formulas | None:
        """Its own for arrêt and dérive. That for dérive also holds a standing rake, where the book has no table."""
        return None

    # Paper

    @abstractmethod
    def baremes(self, stopping_distances_m: Collection[int]) -> Iterable[Bareme]:
        """Formulas are worked out for the book's own stopping distance, and for those given."""

    note_on_bulletin: ClassVar[Message | None] = None
    """Printed under the braked weights by section."""
