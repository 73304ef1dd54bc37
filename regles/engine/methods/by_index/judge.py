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
from regles.engine.findings import Breach, Findings
from regles.engine.formation import Formation, positions_of, second_half
from regles.engine.methods.by_index.falling_back import conditions_missed, fall_back, forfait_tables
from regles.engine.methods.by_index.reporting import IndicesTried, Reporter
from regles.engine.methods.by_index.schema import IndexRules
from regles.engine.methods.interface import Judge
from regles.engine.result import SectionResult
from regles.engine.rounding import percent_up
from regles.engine.rules import ends, regimes, size
from regles.engine.tables import ForfaitUse, GradientTable
from vehicles.i18n import Message


class JudgeByIndex(Judge):
    def __init__(self, formation: Formation, rules: IndexRules) -> None:
        self.formation, self.rules = formation, rules
        self.tables = formation.train.book.tables
        self.own_index = rules.categories[formation.train.category]
        self.factor = length_factor_of(formation)
        self.stopping = Balance(formation.totals.mass_t, self.factor(formation.braked_t))
        self._percent = self.stopping.percent
        self._tried: dict[tuple[ForfaitUse, ...], IndicesTried] = {}
        self._reporter = Reporter(rules)

    def breaches(self) -> Iterator[Breach]:
        """These refuse the train whatever its index: there is no falling back from them."""
        formation, rules = self.formation, self.rules
        yield from regimes.braking_is_allowed(formation, self.own_index.brakings, rules.regime)
        yield from ends.last_vehicle_is_braked(formation, rules.tail)
        if formation.totals.length_m > rules.long_above.value:
            yield from size.long_train_is_on_bogies(formation, rules.long_above)
            yield from size.long_train_fits_a_format(formation, rules.long_above, rules.long_formats)
        if rules.marked_length:
            yield from size.marked_weights_hold_for_length(formation, rules.marked_length)
        yield from self.factor.breaches

    def judge_section(self, section: Section, speed_kmh: int, findings: Findings) -> SectionResult:
        """A section is forfaitaire if it is marked so, and is no steeper than the book's limit either way."""
        rules = self.rules
        findings.report(size.train_fits_section(self.formation, section, rules.line_length), section)
        row = SectionResult(section, None, None)
        row.available_t, row.working = self.stopping.available_t, [*self.factor.working]
        row.available_percent = self._percent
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
        tried = self._indices_tried_on(section)
        own, last = tried.attempts[0], tried.attempts[-1]
        row.method, row.required_t, row.required_percent = "forfaitaire", own.need_t, own.percent
        row.working += tried.working
        if last.is_met:
            row.runs_as, row.speed_kmh = last.name, min(speed_kmh, rules.categories[last.name].speed.value)
            if last is not own:
                row.met_t = last.need_t
                self._reporter.index_lowered(tried, section, findings)
        elif last.lacks_only_weight and self.tables.stop and self.tables.derive:
            self._judge_by_tables(row, speed_kmh, findings)
            return
        else:
            self._reporter.no_index_met(tried, section, findings)
        if rules.forfait_distance and section.stopping_distance_m:
            findings.report(short_distance_is_pointed_out(section, rules.forfait_distance), section)

    def _judge_by_tables(self, row: SectionResult, speed_kmh: int, findings: Findings) -> None:
        """The train runs as the index that the book names, under that index's conditions and at most at its speed.

        It must meet arrêt and dérive by the operator's tables. With no table it is refused: no formula stands in.
        """
        rules, section = self.rules, row.section
        name, index = rules.under_tables, rules.categories[rules.under_tables]
        row.method, row.required_t, row.required_percent = "arret-derive", None, None
        self._reporter.conditions_missed(name, self._missed_under_tables, None, findings)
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
        self.judge_derive_by_table(row, self.tables.derive, findings)

    def judge_derive_by_table(self, row: SectionResult, table: GradientTable, findings: Findings) -> None:
        """The whole train has the dérive weight, and its second half has its share of it."""
        ratio = DeriveRatio.from_table(table, row.section)
        judge_derive(row, ratio, self._for_derive, surplus=False, findings=findings)
        if ratio.percent is not None:
            whole_t = percent_up(ratio.percent, self.formation.totals.mass_t)
            judge_second_half(row, whole_t, self.rules.second_half, self._second_half, findings)

    def judge_derive_alone(self, section: Section, findings: Findings) -> SectionResult | None:
        # With no length factor for this train, the weight that it has available isn't known.
        if self.tables.derive is None or self.factor.breaches:
            return None
        row = SectionResult(section, "arret-derive", None)
        self.judge_derive_by_table(row, self.tables.derive, findings)
        return row

    def _indices_tried_on(self, section: Section) -> IndicesTried:
        """Sections that the same forfaitaire tables serve, or none, have the same outcome. It is worked out once."""
        tables = forfait_tables(self.formation, self.rules, section) if self.tables.forfait else {}
        uses = tuple([table.use for table in tables.values()]) if tables else ()
        if uses not in self._tried:
            attempts = fall_back(self.formation, self.rules, self.stopping, tables)
            is_local = bool(tables) and any(table.sections for table in tables.values())
            self._tried[uses] = IndicesTried(attempts, [attempt.working for attempt in attempts], is_local)
        return self._tried[uses]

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
    def _for_derive(self) -> Balance:
        held_t = sum(item.derive_t for item in self.formation.vehicles)
        return Balance(self.formation.totals.mass_t, self.factor(held_t))

    @cached_property
    def _second_half(self) -> RearPart:
        half = second_half(self.formation.vehicles)
        return RearPart(self.factor(sum(item.derive_t for item in half)), positions_of(half))
