"""Freight trains of today: the first index whose conditions the whole train meets, or the operator's tables."""

import math
from dataclasses import dataclass, field
from functools import cached_property

from regles.engine.arret_derive import (
    DeriveRatio,
    Part,
    StopCurve,
    judge_arret,
    judge_derive,
    judge_second_half,
    on_section,
    steepest,
)
from regles.engine.consist import Consist, check_tail, second_half
from regles.engine.counting import RegimePlan
from regles.engine.document import Section
from regles.engine.figures import LengthFigure
from regles.engine.findings import Findings
from regles.engine.forfait import table_need
from regles.engine.index_conditions import Shortfall, shortfalls
from regles.engine.judge import Judge, downwards
from regles.engine.makeup import Makeup
from regles.engine.methods import Index, IndexRules
from regles.engine.missing_tables import no_stop_table, past_the_last_band, too_steep, unticked
from regles.engine.result import SectionResult
from regles.engine.rounding import percent_up
from regles.engine.tables import ForfaitTable, GradientTable
from regles.engine.train import Train
from regles.engine.weights import Balance, length_factor
from vehicles.i18n import Message


@dataclass(slots=True)
class Descent:
    """The way down the indices on a forfaitaire section."""

    runs_as: str | None = None
    required_t: int | None = None
    """For the timetabled index."""
    working: list[Message] = field(default_factory=list)
    missed: list[tuple[str, list[Shortfall]]] = field(default_factory=list)
    reported: bool = False


class IndexJudge(Judge):
    def __init__(self, train: Train, makeup: Makeup, findings: Findings, rules: IndexRules) -> None:
        super().__init__(train, makeup, findings)
        self.rules = rules
        self.index = rules.categories[train.category]
        self.braking = train.braking or self.index.brakings[0]
        self._descents: dict[tuple[int, ...], Descent] = {}
        self._shortfalls: dict[str, list[Shortfall]] = {}
        self._reported: set[int] = set()

    def plan(self) -> RegimePlan:
        rules = self.rules
        if self.braking == "G":
            return RegimePlan("G", "G", rules.regime, most_in_p=rules.most_in_p)
        in_ll = self.braking == "LL"
        heavy = self.makeup.hauled_mass_t > rules.locomotive_in_p_up_to.value
        return RegimePlan(
            "G" if in_ll or heavy else "P",
            "P",
            rules.regime,
            leading_units_in_g=rules.ll_units_in_g.value if in_ll else 0,
            g_percent=rules.g_counts.value,
        )

    def take(self, consist: Consist) -> None:
        self.consist = consist
        if self.braking not in self.index.brakings:
            message = Message(
                "A train of index {category} can't brake in {braking}, only in {known}.",
                category=self.train.category,
                braking=self.braking,
                known=self.index.brakings,
            )
            self.findings.add("regime-not-allowed", message, self.rules.regime)
        check_tail(consist, self.rules.tail, self.findings)
        if self.makeup.length_m > self.rules.long_above.value:
            self._check_long_train()
        if self.braking == "P" and self.rules.marked_length and not self.train.book.tables.length:
            self._warn_of_marked_length(self.rules.marked_length)
        self.factor = length_factor(self)
        self.stopping = Balance(self.makeup.mass_t, self.factor(consist.braked_t))

    def section(self, section: Section, speed_kmh: int) -> SectionResult:
        self._check_length(section)
        row = SectionResult(section, "forfaitaire", None, None, self.stopping.available_t, [*self.factor.working])
        if not section.forfaitaire:
            self._under_tables(row, speed_kmh)
        elif steepest(section) > self.rules.forfait_steepest.value:
            row.working.append(
                Message("Steeper than {limit} ‰, so not forfaitaire.", limit=self.rules.forfait_steepest.value)
            )
            self._under_tables(row, speed_kmh)
        else:
            self._forfaitaire(row, speed_kmh)
        return row

    def _forfaitaire(self, row: SectionResult, speed_kmh: int) -> None:
        section, tables = row.section, self.train.book.tables
        forfaits = self._forfait_tables(section) if tables.forfait else {}
        key = tuple(map(id, forfaits.values())) if forfaits else ()
        descent = self._descents.get(key) or self._descents.setdefault(key, self._descend(forfaits))
        row.required_t, row.runs_as = descent.required_t, descent.runs_as
        row.working += descent.working
        local = section if forfaits and any(table.sections for table in forfaits.values()) else None
        if descent.runs_as is not None:
            row.speed_kmh = min(speed_kmh, self.rules.categories[descent.runs_as].speed.value)
            if descent.missed and (local or not descent.reported):
                self._report_lowered(descent, local)
        elif tables.stop and tables.derive and _short_of_weight_alone(descent):
            self._under_tables(row, speed_kmh)
            return
        else:
            self._report(descent.missed[-1][1], local)
        descent.reported = True
        if self.rules.forfait_distance:
            self.warn_of_distance(section, self.rules.forfait_distance)

    def _forfait_tables(self, section: Section) -> dict[str, ForfaitTable]:
        return {
            name: table
            for name, _ in downwards(self.rules.categories, self.train.category)
            if (table := self.train.book.tables.forfait_table(name, section.code, section.name))
        }

    def _descend(self, forfaits: dict[str, ForfaitTable]) -> Descent:
        descent = Descent()
        for name, index in downwards(self.rules.categories, self.train.category):
            table = forfaits.get(name)
            percent = index.percent_for(self.makeup.length_m)
            need_t: int | None
            if table:
                need_t, figures = table_need(table, self.makeup.mass_t, self.stopping)
            else:
                need_t = self.stopping.need(percent.value)
                figures = self.stopping.working(percent.value, need_t)
            line = Message("{category}: {figures}.", category=name, figures=figures)
            descent.working.append(line)
            if name == self.train.category:
                descent.required_t = need_t
            missed = self._shortfalls_of(name, index)
            if need_t is None:
                descent.missed.append((name, [Shortfall("table-missing", past_the_last_band(line), table or percent)]))
                break
            if need_t > self.stopping.available_t:
                missed = [Shortfall("braking-insufficient", line, table or percent), *missed]
            if not missed:
                descent.runs_as = name
                break
            descent.missed.append((name, missed))
        return descent

    def _shortfalls_of(self, name: str, index: Index) -> list[Shortfall]:
        if name not in self._shortfalls:
            self._shortfalls[name] = found = shortfalls(index, self)
            for shortfall in found:
                shortfall.message = Message("{category}: {finding}", category=name, finding=shortfall.message)
        return self._shortfalls[name]

    def _report(self, missed: list[Shortfall], section: Section | None = None) -> None:
        """Make errors of these, each once."""
        for shortfall in missed:
            if id(shortfall) not in self._reported:
                self._reported.add(id(shortfall))
                message = on_section(section, shortfall.message) if section else shortfall.message
                self.findings.add(shortfall.code, message, shortfall.citation, shortfall.positions, section)

    def _report_lowered(self, descent: Descent, section: Section | None) -> None:
        missed = [shortfall for _, found in descent.missed for shortfall in found]
        reason = missed[0].message
        for shortfall in missed[1:]:
            reason = Message("{first} {second}", first=reason, second=shortfall.message)
        message = Message(
            "Runs as {category}, at most {speed} km/h. {reason}",
            category=descent.runs_as,
            speed=self.rules.categories[descent.runs_as or ""].speed.value,
            reason=reason,
        )
        positions = () if descent.reported else sorted({at for shortfall in missed for at in shortfall.positions})
        message = on_section(section, message) if section else message
        self.findings.add("index-lowered", message, self.rules.fall_back, positions, section)

    def _under_tables(self, row: SectionResult, speed_kmh: int) -> None:
        rules, tables, section = self.rules, self.train.book.tables, row.section
        name, index = rules.under_tables, rules.categories[rules.under_tables]
        row.method, row.required_t, row.runs_as = "arret-derive", None, None
        self._report(self._shortfalls_of(name, index))
        distance_m = section.stopping_distance_m or (rules.stopping_distance.value if rules.stopping_distance else None)
        table = tables.stop_table(self.braking, distance_m)
        if table is None or tables.derive is None:
            message = self._why_no_table(section, distance_m)
            row.working.append(message)
            self.findings.add("table-missing", message, rules.tables, section=section)
            return
        row.runs_as = name
        if index.speed.value < self.index.speed.value:
            message = Message(
                "{section}: under the tables the train runs as {category}, at most {speed} km/h.",
                section=section.name,
                category=name,
                speed=index.speed.value,
            )
            self.findings.add("index-lowered", message, rules.tables, section=section)
        curve = StopCurve.from_table(table, section)
        judge_arret(row, min(speed_kmh, index.speed.value), curve, self.stopping, False, self.findings)
        self.derive(row, tables.derive)

    def _why_no_table(self, section: Section, distance_m: int | None) -> Message:
        tables, limit = self.train.book.tables, self.rules.forfait_steepest.value
        no_case = no_stop_table(section, tables, self.braking, distance_m) if tables.stop and tables.derive else None
        if not section.forfaitaire and steepest(section) <= limit:
            return unticked(section, tables, no_case)
        return no_case or too_steep(section, steepest(section), limit, tables)

    def derive(self, row: SectionResult, table: GradientTable) -> None:
        """The dérive weight of the whole train, and that of its second half."""
        ratio = DeriveRatio.from_table(table, row.section)
        judge_derive(row, ratio, self._holding, False, self.findings)
        if ratio.percent is not None:
            whole_t = percent_up(ratio.percent, self.makeup.mass_t)
            judge_second_half(row, whole_t, self.rules.second_half, self._second_half, self.findings)

    @cached_property
    def _holding(self) -> Balance:
        return Balance(self.makeup.mass_t, self.factor(sum(item.derive_t for item in self.consist.vehicles)))

    @cached_property
    def _second_half(self) -> Part:
        half = second_half(self.consist.vehicles)
        return Part(self.factor(sum(item.derive_t for item in half)), sorted(item.position for item in half))

    def _check_length(self, section: Section) -> None:
        most_m = section.max_length_m or self.rules.line_length.value
        if self.makeup.length_m > most_m:
            line = Message("{length} m, where {most} m is the most.", length=self.makeup.length_m, most=most_m)
            self.findings.add("too-long", on_section(section, line), self.rules.line_length, section=section)

    def _warn_of_marked_length(self, most: LengthFigure) -> None:
        if self.makeup.length_m <= most.value:
            return
        vehicles = [item.vehicle for item in self.consist.vehicles]
        hauled_m = math.ceil(sum([vehicle.markings.length_m for vehicle in vehicles if not vehicle.working]))
        if hauled_m > most.value:
            message = Message(
                "{length} m are hauled in P. Marked weights hold up to {most} m, and the book has no length factors.",
                length=hauled_m,
                most=most.value,
            )
            self.findings.add("length-not-weighted", message, most)

    def _check_long_train(self) -> None:
        rules, makeup = self.rules, self.makeup
        if not makeup.hauled_on_bogies:
            positions = sorted(
                item.position
                for item in self.consist.vehicles
                if not (item.vehicle.working or item.vehicle.markings.bogies)
            )
            message = Message(
                "Above {limit} m every hauled vehicle must be on bogies: {vehicles}.",
                limit=rules.long_above.value,
                vehicles=self.findings.names(positions),
            )
            self.findings.add("too-long", message, rules.long_above, positions)
        formats = [(each.longest.value, each.hauled.value) for each in rules.long_formats]
        if not any(makeup.length_m <= length_m and makeup.hauled_mass_t <= mass_t for length_m, mass_t in formats):
            known = [Message("{length} m with {mass} t", length=length, mass=mass) for length, mass in formats]
            message = Message(
                "{length} m and {mass} t hauled fit no format of long train: {formats}.",
                length=makeup.length_m,
                mass=makeup.hauled_mass_t,
                formats=known,
            )
            self.findings.add("too-long", message, rules.long_above)


def _short_of_weight_alone(descent: Descent) -> bool:
    return all(shortfall.code == "braking-insufficient" for shortfall in descent.missed[-1][1])
