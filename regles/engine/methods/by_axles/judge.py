"""Judging by axles. The train runs as the first category, from its own downwards, whose share of axles it brakes.

Axles say nothing of how hard they brake, so a book may also hold the train to arrêt, on its whole mass.
"""

from collections.abc import Iterator
from typing import NamedTuple

from regles.engine.braking.arret import judge_arret, stop_curve
from regles.engine.braking.length_factor import LengthFactor, length_factor_of
from regles.engine.braking.weights import Balance
from regles.engine.codes import Code
from regles.engine.document import Section
from regles.engine.findings import Breach, Findings
from regles.engine.formation import Formation
from regles.engine.methods.by_axles.schema import AxleRules
from regles.engine.methods.categories import downwards, runs_lower
from regles.engine.methods.interface import Judge
from regles.engine.result import SectionResult
from regles.engine.rounding import percent_up
from regles.engine.rules import ends, envelope, loads, locomotives, size, unbraked_runs
from vehicles.i18n import Message


class Attempt(NamedTuple):
    """The train, held against one category."""

    name: str
    need_axles: int
    is_met: bool
    working: Message


class JudgeByAxles(Judge):
    def __init__(self, formation: Formation, rules: AxleRules) -> None:
        self.formation, self.rules, self.book = formation, rules, formation.train.book
        self.braked_axles = sum([item.braked_axles for item in formation.hauled if item.regime != "G"])
        self.attempts = list(self._fall_back())
        self.factor = length_factor_of(formation) if rules.arret else LengthFactor()
        self.stopping = Balance(formation.totals.mass_t, self.factor(formation.braked_t))

    def breaches(self) -> Iterator[Breach]:
        formation, rules = self.formation, self.rules
        yield from locomotives.something_is_hauled(formation, self.book.general.counting)
        yield from ends.last_vehicle_is_braked(formation, rules.tail)
        yield from loads.heavy_loads_are_braked(formation, rules.load_limit)
        yield from envelope.axles_within_envelope(formation, rules.envelope_axles)
        yield from unbraked_runs.unbraked_runs_within(formation, rules.envelope_run, Code.BEYOND_BRAKE_ENVELOPE)
        yield from self._own_share_is_met()
        yield from self.factor.breaches

    def judge_section(self, section: Section, speed_kmh: int, findings: Findings) -> SectionResult:
        findings.report(size.section_length_is_pointed_out(self.formation, section), section)
        findings.report(self._gradient_is_pointed_out(section), section)
        own, last = self.attempts[0], self.attempts[-1]
        row = SectionResult(section, "axles", None, working=[attempt.working for attempt in self.attempts])
        row.required_axles, row.available_axles = own.need_axles, self.braked_axles
        if not last.is_met:
            return row
        row.runs_as, row.met_axles = last.name, last.need_axles
        speed_kmh = min(speed_kmh, self.rules.categories[last.name].speed.value)
        goods = self.book.goods
        if not (self.rules.arret and goods):
            row.speed_kmh = speed_kmh
        elif curve := stop_curve(self.formation, section, goods.formulas, goods.stopping_distance, findings):
            row.working += self.factor.working
            judge_arret(row, speed_kmh, curve, self.stopping, surplus=False, findings=findings)
        return row

    def _fall_back(self) -> Iterator[Attempt]:
        """A category needs its share of the hauled axles, rounded up, to be braked in P."""
        axles = self.formation.totals.hauled_axles
        for name, category in downwards(self.rules.categories, self.formation.train.category):
            need = percent_up(category.braked_axles.value, axles)
            line = Message(
                "{category}: {percent} % of {axles} hauled axles is {need}; {available} are braked in P.",
                category=name,
                percent=category.braked_axles.value,
                axles=axles,
                need=need,
                available=self.braked_axles,
            )
            yield Attempt(name, need, self.braked_axles >= need, line)
            if self.braked_axles >= need:
                return

    def _own_share_is_met(self) -> Iterator[Breach]:
        """Meeting only a lower category is a restriction, and meeting none is an error."""
        own, last = self.attempts[0], self.attempts[-1]
        category = self.rules.categories[last.name]
        if not last.is_met:
            yield Breach(Code.BRAKING_INSUFFICIENT, last.working, category.braked_axles)
        elif not own.is_met:
            yield Breach(Code.INDEX_LOWERED, runs_lower(last.name, category, own.working), self.rules.fall_back)

    def _gradient_is_pointed_out(self, section: Section) -> Iterator[Breach]:
        """This method doesn't judge dérive, so a section on which a goods train would need it gets a warning."""
        goods = self.book.goods
        if section.forfaitaire and not (goods and section.steepest_permille > goods.forfait_steepest.value):
            return
        if self.rules.arret:
            message = Message(
                "{section} isn't forfaitaire. This category is held to arrêt there, but dérive isn't judged.",
                section=section.name,
            )
        else:
            message = Message(
                "{section} isn't forfaitaire, but this category is judged by axles alone, whatever the gradient.",
                section=section.name,
            )
        yield Breach(Code.GRADIENT_NOT_JUDGED, message, self.rules.regime)
