"""Judging by index. Percentages apply to the whole train, locomotives included.

On a forfaitaire section, the train runs at the speed of the first index that it meets: see `falling_back.py`.
On any other section, the operator's arrêt and dérive tables decide.
`method.py` says in which regimes the vehicles were counted.
"""

from collections.abc import Iterator
from functools import cached_property

from regles.engine.braking import missing_tables
from regles.engine.braking.arret import StopCurve, judge_arret
from regles.engine.braking.derive import DeriveRatio, RearPart, judge_derive, judge_second_half
from regles.engine.braking.forfait import short_distance_is_pointed_out, too_steep_for_forfait
from regles.engine.braking.length_factor import length_factor_of
from regles.engine.braking.weights import Balance
from regles.engine.codes import Code
from regles.engine.document import Section
from regles.engine.findings import Breach, Findings, on_section
from regles.engine.formation import Formation, positions_of, second_half
from regles.engine.methods.by_index.falling_back import Attempt, conditions_missed, fall_back
from regles.engine.methods.by_index.schema import IndexRules
from regles.engine.methods.categories import downwards, runs_lower
from regles.engine.methods.interface import Judge
from regles.engine.result import SectionResult
from regles.engine.rounding import percent_up
from regles.engine.rules import ends, regimes, size
from regles.engine.tables import ForfaitTable, ForfaitUse, GradientTable
from vehicles.i18n import Message, in_sequence


class JudgeByIndex(Judge):
    def __init__(self, formation: Formation, rules: IndexRules) -> None:
        self.formation, self.rules = formation, rules
        self.tables = formation.train.book.tables
        self.own_index = rules.categories[formation.train.category]
        self.factor = length_factor_of(formation)
        self.stopping = Balance(formation.totals.mass_t, self.factor(formation.braked_t))
        # Sections that the same forfaitaire tables serve have the same outcome, which is worked out and told once.
        self._attempts: dict[tuple[ForfaitUse, ...], list[Attempt]] = {}
        self._conditions_reported: set[str] = set()

    def breaches(self) -> Iterator[Breach]:
        """These refuse the train whatever its index: there is no falling back from them."""
        formation, rules = self.formation, self.rules
        yield from regimes.braking_is_allowed(formation, self.own_index.brakings, rules.regime)
        yield from ends.last_vehicle_is_braked(formation, rules.tail)
        yield from size.long_train_is_on_bogies(formation, rules.long_above)
        yield from size.long_train_fits_a_format(formation, rules.long_above, rules.long_formats)
        if rules.marked_length:
            yield from size.marked_weights_hold_for_length(formation, rules.marked_length)
        yield from self.factor.breaches

    def judge_section(self, section: Section, speed_kmh: int, findings: Findings) -> SectionResult:
        """A section is forfaitaire if it is marked so, and is no steeper than the book's limit either way."""
        rules = self.rules
        findings.report(size.train_fits_section(self.formation, section, rules.line_length), section)
        row = SectionResult(section, "forfaitaire", None, None, self.stopping.available_t, [*self.factor.working])
        if not section.forfaitaire:
            self._judge_by_tables(row, speed_kmh, findings)
        elif section.steepest_permille > rules.forfait_steepest.value:
            row.working.append(too_steep_for_forfait(rules.forfait_steepest))
            self._judge_by_tables(row, speed_kmh, findings)
        else:
            self._judge_by_forfait(row, speed_kmh, findings)
        return row

    def _judge_by_forfait(self, row: SectionResult, speed_kmh: int, findings: Findings) -> None:
        """Its own index met: no finding. A lower one: a restriction. None: what it misses of the lowest are errors.

        A train that only lacks weight for the lowest index is judged by the tables instead, if the book has them.
        """
        section, rules = row.section, self.rules
        forfaits = self._forfait_tables(section) if self.tables.forfait else {}
        uses = tuple([table.use for table in forfaits.values()]) if forfaits else ()
        is_new = uses not in self._attempts
        if is_new:
            self._attempts[uses] = fall_back(self.formation, rules, self.stopping, forfaits)
        attempts = self._attempts[uses]
        own, last = attempts[0], attempts[-1]
        row.required_t = own.need_t
        row.working += [attempt.working for attempt in attempts]

        # A finding names the section only where a table was made for that section.
        named = section if forfaits and any(table.sections for table in forfaits.values()) else None
        if last.is_met:
            row.runs_as, row.speed_kmh = last.name, min(speed_kmh, rules.categories[last.name].speed.value)
            if last is not own and (is_new or named):
                _report([self._lowered(attempts, with_positions=is_new)], named, findings)
        elif last.lacks_only_weight and self.tables.stop and self.tables.derive:
            self._judge_by_tables(row, speed_kmh, findings)
            return
        elif is_new:
            _report(last.of_weight, named, findings)
            self._report_conditions_once(last.name, last.of_conditions, named, findings)
        if rules.forfait_distance and section.stopping_distance_m:
            findings.report(short_distance_is_pointed_out(section, rules.forfait_distance), section)

    def _judge_by_tables(self, row: SectionResult, speed_kmh: int, findings: Findings) -> None:
        """The train runs as the index that the book names, under that index's conditions and at most at its speed.

        It must meet arrêt and dérive by the operator's tables. With no table it is refused: no formula stands in.
        """
        rules, section = self.rules, row.section
        name, index = rules.under_tables, rules.categories[rules.under_tables]
        row.method, row.required_t = "arret-derive", None
        self._report_conditions_once(name, self._missed_under_tables, None, findings)
        distance_m = section.stopping_distance_m or (rules.stopping_distance.value if rules.stopping_distance else None)
        table = self.tables.stop_table(self.formation.braking, distance_m)
        if table is None or self.tables.derive is None:
            message = self._why_no_table(section, distance_m)
            row.working.append(message)
            findings.add(Code.TABLE_MISSING, message, rules.tables, section=section)
            return
        row.runs_as = name
        if index.speed.value < self.own_index.speed.value:
            message = Message(
                "{section}: under the tables the train runs as {category}, at most {speed} km/h.",
                section=section.name,
                category=name,
                speed=index.speed.value,
            )
            findings.add(Code.INDEX_LOWERED, message, rules.tables, section=section)
        curve = StopCurve.from_table(table, section)
        judge_arret(row, min(speed_kmh, index.speed.value), curve, self.stopping, surplus=False, findings=findings)
        self.judge_derive(row, self.tables.derive, findings)

    def judge_derive(self, row: SectionResult, table: GradientTable, findings: Findings) -> None:
        """The whole train has the dérive weight, and its second half has its share of it."""
        ratio = DeriveRatio.from_table(table, row.section)
        judge_derive(row, ratio, self._holding, surplus=False, findings=findings)
        if ratio.percent is not None:
            whole_t = percent_up(ratio.percent, self.formation.totals.mass_t)
            judge_second_half(row, whole_t, self.rules.second_half, self._second_half, findings)

    def judge_derive_alone(self, section: Section, findings: Findings) -> SectionResult | None:
        # With no length factor for this train, the weight that it has available isn't known.
        if self.tables.derive is None or self.factor.breaches:
            return None
        row = SectionResult(section, "arret-derive", None)
        self.judge_derive(row, self.tables.derive, findings)
        return row

    def _forfait_tables(self, section: Section) -> dict[str, ForfaitTable]:
        """By index, for the train's own and those below it."""
        return {
            name: table
            for name, _ in downwards(self.rules.categories, self.formation.train.category)
            if (table := self.tables.forfait_table(name, section.code, section.name))
        }

    def _lowered(self, attempts: list[Attempt], with_positions: bool) -> Breach:
        missed = [breach for attempt in attempts for breach in (*attempt.of_weight, *attempt.of_conditions)]
        name = attempts[-1].name
        message = runs_lower(name, self.rules.categories[name], in_sequence(*(breach.message for breach in missed)))
        positions = sorted({at for breach in missed for at in breach.positions}) if with_positions else ()
        return Breach(Code.INDEX_LOWERED, message, self.rules.fall_back, positions)

    def _report_conditions_once(
        self, name: str, missed: list[Breach], section: Section | None, findings: Findings
    ) -> None:
        if missed and name not in self._conditions_reported:
            self._conditions_reported.add(name)
            _report(missed, section, findings)

    def _why_no_table(self, section: Section, distance_m: int | None) -> Message:
        tables, limit = self.tables, self.rules.forfait_steepest.value
        none_fits = None
        if tables.stop and tables.derive:
            none_fits = missing_tables.no_stop_table(section, tables, self.formation.braking, distance_m)
        if not section.forfaitaire and section.steepest_permille <= limit:
            return missing_tables.unticked(section, tables, none_fits)
        return none_fits or missing_tables.too_steep(section, section.steepest_permille, limit, tables)

    @cached_property
    def _missed_under_tables(self) -> list[Breach]:
        return conditions_missed(self.formation, self.rules, self.rules.under_tables)

    @cached_property
    def _holding(self) -> Balance:
        held_t = sum(item.derive_t for item in self.formation.vehicles)
        return Balance(self.formation.totals.mass_t, self.factor(held_t))

    @cached_property
    def _second_half(self) -> RearPart:
        half = second_half(self.formation.vehicles)
        return RearPart(self.factor(sum(item.derive_t for item in half)), positions_of(half))


def _report(breaches: list[Breach], section: Section | None, findings: Findings) -> None:
    for breach in breaches:
        message = on_section(section, breach.message) if section else breach.message
        findings.add(breach.code, message, breach.citation, breach.positions, section)
