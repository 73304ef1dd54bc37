"""The margin of a train: how many of its best brakes it can lose before its speed falls.

The brakes are those of the hauled vehicles, the strongest first (by axles, in a category judged by axles), or the
strongest of the second half first where that is worse. The speed falls when it is lower on any section. Only amounts
are judged: the percentage, arrêt, dérive and its second half, or the share of axles. Where else the lost brakes stand
is left aside, since losing the last brake, or a few in a row, stops or slows a train however well it is braked.
"""

from bisect import bisect_left
from collections.abc import Collection
from dataclasses import replace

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
    strength = max([strength for order in assessment.orders for strength, _ in _brakes(assessment, order)], default=0)
    category = assessment.train.category
    if strength and all(row.runs_as == category and _surplus(row) >= strength for row in assessment.sections):
        return False
    return any(not best or _slows(assessment, makeup, best) for best in {each[:1] for each in _rankings(assessment)})


def _rankings(assessment: Assessment) -> set[tuple[int, ...]]:
    """Positions in each order of loss that may be the worst: by strength, or with those of a second half first."""
    train, rankings = assessment.train, set()
    for order in assessment.orders:
        best = tuple(position for _, position in sorted(_brakes(assessment, order), reverse=True))
        rankings.add(best)
        if train.book.tables.derive or train.book.judges_as_goods(train.category):
            half = {item.position for item in assessment.second_half(order)}
            rankings.add(tuple(sorted(best, key=lambda position: position not in half)))
    return rankings


def _brakes(assessment: Assessment, order: list[Counted]) -> list[tuple[int, int]]:
    """The strength and the position of each hauled brake."""
    by_axles = assessment.sections[0].method == "axles"
    return [
        (item.braked_axles if by_axles else item.braked_t, item.position)
        for item in order
        if item.braked_t and not item.vehicle.working
    ]


def _surplus(row: SectionResult) -> int:
    """What a section leaves over, where one subtraction tells."""
    if row.method == "axles":
        return (row.available_axles or 0) - (row.required_axles or 0)
    return (row.available_t or 0) - (row.required_t or 0) if row.method == "forfaitaire" else 0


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
