"""The margin of a train: how many of its best brakes it can lose before its speed falls.

The brakes are those of the hauled vehicles, the strongest first (by axles, in a category judged by axles, and by
weight too if it is held to arrêt), or the strongest of the second half first where that is worse. The speed falls
when it is lower on any section. Only amounts are judged: the percentage, arrêt, dérive and its second half, or the
share of axles. Where else the lost brakes stand is left aside, since losing the last brake, or a few in a row, stops
or slows a train however well it is braked.
"""

from bisect import bisect_left
from collections.abc import Collection
from dataclasses import replace
from itertools import product

from regles.engine.consist import Consist
from regles.engine.counting import Counted
from regles.engine.findings import Findings
from regles.engine.judge import Judge
from regles.engine.judging import choose_judge
from regles.engine.makeup import Makeup
from regles.engine.result import Assessment, SectionResult

_DERIVE_FAILS = frozenset({"derive-insufficient", "derive-second-half"})


def spare_brakes(assessment: Assessment) -> int | None:
    """None for a refused train."""
    makeup = assessment.makeup
    if assessment.verdict == "refused" or makeup is None:
        return None

    def spare(best: tuple[int, ...]) -> int:
        return bisect_left(range(len(best)), True, key=lambda last: _slows(assessment, makeup, set(best[: last + 1])))

    return min(map(spare, _rankings(assessment)))


def one_failure_slows(assessment: Assessment) -> bool:
    """Whether `spare_brakes` is 0. Most trains are settled by a subtraction."""
    makeup = assessment.makeup
    if assessment.verdict == "refused" or makeup is None:
        return False
    if all(_has_surplus(assessment, in_axles) for in_axles in _measures(assessment)):
        return False
    return any(not best or _slows(assessment, makeup, best) for best in {each[:1] for each in _rankings(assessment)})


def _rankings(assessment: Assessment) -> set[tuple[int, ...]]:
    """Positions in each order of loss that may be the worst: by strength, or with those of a second half first."""
    train, rankings = assessment.train, set()
    for order, in_axles in product(assessment.orders, _measures(assessment)):
        best = tuple(position for _, position in sorted(_brakes(order, in_axles), reverse=True))
        rankings.add(best)
        if train.book.tables.derive or train.book.judges_as_goods(train.category):
            half = {item.position for item in assessment.second_half(order)}
            rankings.add(tuple(sorted(best, key=lambda position: position not in half)))
    return rankings


def _measures(assessment: Assessment) -> tuple[bool, ...]:
    """For each amount that is judged, whether it is in axles rather than tonnes."""
    first = assessment.sections[0]
    if first.method != "axles":
        return (False,)
    return (True,) if first.available_t is None else (True, False)


def _has_surplus(assessment: Assessment, in_axles: bool) -> bool:
    """Whether every section can plainly spare the strongest brake."""
    strength = max([strength for order in assessment.orders for strength, _ in _brakes(order, in_axles)], default=0)
    category = assessment.train.category
    return strength > 0 and all(
        row.runs_as == category and _surplus(row, in_axles) >= strength for row in assessment.sections
    )


def _brakes(order: list[Counted], in_axles: bool) -> list[tuple[int, int]]:
    """The strength and the position of each hauled brake."""
    return [
        (item.braked_axles if in_axles else item.braked_t, item.position)
        for item in order
        if item.braked_t and not item.vehicle.working
    ]


def _surplus(row: SectionResult, in_axles: bool) -> int:
    """What a section leaves over, where one subtraction tells."""
    if in_axles:
        return (row.available_axles or 0) - (row.required_axles or 0)
    if row.method == "arret-derive" or row.required_t is None:
        return 0
    return (row.available_t or 0) - row.required_t


def _slows(assessment: Assessment, makeup: Makeup, lost: Collection[int]) -> bool:
    findings = Findings(assessment.train)

    def judge_without(counted: list[Counted]) -> Judge:
        left = [replace(item, braked_t=0, derive_t=0) if item.position in lost else item for item in counted]
        judge = choose_judge(assessment.train, makeup, findings)
        judge.take(Consist(left, sum([item.braked_t for item in left]), counted[-1].braked_t > 0, 0, []))
        return judge

    judge = judge_without(assessment.vehicles)
    other = judge_without(assessment.after_reversal) if assessment.after_reversal else judge
    for row in assessment.sections:
        if row.section.reverses:
            judge, other = other, judge
        if judge.section(row.section, row.speed_kmh or 0).speed_kmh != row.speed_kmh:
            return True
    return any(finding.code in _DERIVE_FAILS for finding in findings.all)
