"""Classes and functions of release 1.0.0 that took other arguments. They hold no rule: each calls today's engine."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

from regles.engine.assessing import judge_for_order
from regles.engine.braking.derive import RearPart
from regles.engine.braking.length_factor import LengthFactor, length_factor_of
from regles.engine.codes import Code
from regles.engine.counting import Counted, RegimePlan, count_vehicles
from regles.engine.document import Braking, Section
from regles.engine.figures import Citation
from regles.engine.findings import Breach, Findings
from regles.engine.formation import Formation, positions_of
from regles.engine.methods.by_axles.method import ByAxles
from regles.engine.methods.by_hauled_weight.method import ByHauledWeight
from regles.engine.methods.by_index.falling_back import conditions
from regles.engine.methods.by_index.method import ByIndex
from regles.engine.methods.by_index.schema import Index
from regles.engine.result import SectionResult
from regles.engine.rules import composition, ends, general, loads, locomotives, numbers, size, speed, unbraked_runs
from regles.engine.tables import GradientTable
from regles.engine.totals import Totals, total_up
from regles.engine.train import Order, Train, Vehicle
from vehicles.i18n import Message
from vehicles.reading.fields import Exact

KINDS = {code.value: (code.severity, code.heading) for code in Code}


@dataclass(slots=True)
class Consist:
    """Now `Formation`."""

    vehicles: list[Counted]
    braked_t: int
    tail_braked: bool
    run_units: int
    run_positions: list[int]


@dataclass(slots=True)
class Descent:
    """Now the list of attempts that `fall_back` gives."""

    runs_as: str | None = None
    required_t: int | None = None
    working: list[Message] = field(default_factory=list)
    missed: list[tuple[str, list[Breach]]] = field(default_factory=list)
    reported: bool = False


class Part(RearPart):
    def positions_once(self) -> Sequence[int]:
        """Now `Findings.add_recurring`."""
        positions, self.positions = self.positions, ()
        return positions


class Judge(ABC):
    """Now a `Method` and its `Judge`, in `regles.engine.methods.interface`."""

    braking: Braking
    consist: Consist

    def __init__(self, train: Train, makeup: Totals, findings: Findings) -> None:
        self.train, self.makeup, self.findings = train, makeup, findings

    @abstractmethod
    def plan(self) -> RegimePlan: ...

    @abstractmethod
    def take(self, consist: Consist) -> None: ...

    @abstractmethod
    def section(self, section: Section, speed_kmh: int) -> SectionResult: ...

    def warn_of_length(self, section: Section) -> None:
        formation = Formation(self.train, self.makeup, self.braking, self.findings, [], 0, [], tail_braked=False)
        self.findings.report(size.section_length_is_pointed_out(formation, section), section)


class _ByMethod(Judge):
    kind: ClassVar[Any]
    judge: Any

    def __init__(self, train: Train, makeup: Totals, findings: Findings, rules: Any) -> None:
        super().__init__(train, makeup, findings)
        self.rules, self.method = rules, self.kind(train.book, rules)
        self.braking = self.method.braking_of(train)

    def plan(self) -> RegimePlan:
        plan: RegimePlan = self.method.regime_plan(self.braking, self.makeup)
        return plan

    def take(self, consist: Consist) -> None:
        self.consist = consist
        self.judge = self.method.judge(_formation_of(self))
        self.findings.report(self.judge.breaches())
        if switched_on := self.train.book.composition:
            self.findings.report(composition.breaches(self.judge.formation, switched_on))

    def section(self, section: Section, speed_kmh: int) -> SectionResult:
        if switched_on := self.train.book.composition:
            self.findings.report(composition.breaches_on_section(self.judge.formation, section, switched_on), section)
        row: SectionResult = self.judge.judge_section(section, speed_kmh, self.findings)
        return row


class AxleJudge(_ByMethod):
    kind = ByAxles


class GoodsJudge(_ByMethod):
    kind = ByHauledWeight


class IndexJudge(_ByMethod):
    kind = ByIndex

    def derive(self, row: SectionResult, table: GradientTable) -> None:
        self.judge.judge_derive_by_table(row, table, self.findings)


def choose_judge(train: Train, makeup: Totals, findings: Findings) -> _ByMethod:
    """Now `train.method.judge`."""
    key = train.method.key
    judge = {each.kind.key: each for each in (AxleJudge, GoodsJudge, IndexJudge)}[key]
    return judge(train, makeup, findings, getattr(train.book, key))


def judge_order(train: Train, order: Order, makeup: Totals, findings: Findings, turned: bool = False) -> Judge:
    chosen = choose_judge(train, makeup, findings)
    chosen.judge = judge_for_order(train, chosen.method, order, makeup, findings, turned)
    chosen.consist = _consist_of(chosen.judge.formation)
    return chosen


def count(order: Order, plan: RegimePlan, rules: general.GeneralRules, findings: Findings) -> list[Counted]:
    return count_vehicles(order, plan, findings)


def form(order: Order, plan: RegimePlan, rules: general.GeneralRules, findings: Findings) -> Consist:
    totals, counted = total_up([vehicle for _, vehicle in order]), count_vehicles(order, plan, findings)
    formation = Formation.of(findings.train, totals, "G" if plan.hauled == "G" else "P", findings, counted)
    findings.report(general.breaches_as_counted(formation, plan, rules))
    return _consist_of(formation)


def check_head(head: Counted, rules: general.GeneralRules, findings: Findings) -> None:
    findings.report(ends.first_vehicle_is_braked(head, rules.head, findings))


def check_tail(consist: Consist, citation: Citation, findings: Findings) -> None:
    totals = total_up([item.vehicle for item in consist.vehicles])
    findings.report(ends.last_vehicle_is_braked(_formation(consist, totals, "G", findings), citation))


def run_message(consist: Consist, most: int, findings: Findings) -> Message:
    return unbraked_runs.too_many_in_a_row(consist.run_units, most, consist.run_positions, findings)


def check_numbers(train: Train, known: Sequence[Vehicle], findings: Findings) -> None:
    findings.report(numbers.each_vehicle_is_identified(train, known, train.book.general.counting, findings))


def add_up(train: Train, vehicles: Sequence[Vehicle], findings: Findings) -> Totals:
    findings.report(loads.each_vehicle_is_fit(vehicles, train.book.general.counting, findings))
    return total_up(vehicles)


def check_traction(train: Train, vehicles: Sequence[Vehicle], findings: Findings) -> None:
    totals, rule = total_up(vehicles), train.book.general.counting
    findings.report(locomotives.working_locomotives_lead(vehicles, totals, rule, findings))


def running_speed(train: Train, vehicles: Sequence[Vehicle], makeup: Totals, findings: Findings) -> int:
    return speed.running_speed(train, vehicles, makeup, findings)


def shortfalls(index: Index, judge: Judge) -> list[Breach]:
    rules = judge.train.book.indices
    assert rules is not None
    return list(conditions(_formation_of(judge), rules, index))


def length_factor(judge: Judge) -> LengthFactor:
    factor = length_factor_of(Formation(judge.train, judge.makeup, judge.braking, judge.findings, [], 0, [], False))
    judge.findings.report(factor.breaches)
    return factor


def steepest(section: Section) -> Exact:
    return section.steepest_permille


def screw_brake_t(item: Counted) -> int:
    return item.vehicle.screw_brake_t


def _consist_of(formation: Formation) -> Consist:
    run = unbraked_runs.longest_unbraked_run(formation.vehicles)
    units = unbraked_runs.units_of(run)
    return Consist(formation.vehicles, formation.braked_t, formation.tail_braked, units, positions_of(run))


def _formation_of(judge: Judge) -> Formation:
    return _formation(judge.consist, judge.makeup, judge.braking, judge.findings)


def _formation(consist: Consist, totals: Totals, braking: Braking, findings: Findings) -> Formation:
    vehicles, braked_t = consist.vehicles, consist.braked_t
    unbraked = [item for item in vehicles if not item.braked_t] if consist.run_units else []
    return Formation(findings.train, totals, braking, findings, vehicles, braked_t, unbraked, consist.tail_braked)
