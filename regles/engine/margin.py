"""The margin of a train: how many of its best brakes it can lose before its speed falls.

The brakes are those of the hauled vehicles, the strongest first in each measure that the train's method uses, or
the strongest of the second half first where that is worse. The speed falls
when it is lower on any section. Only amounts are judged: the percentage, arrêt, dérive and its second half, or the
share of axles. Where else the lost brakes stand is left aside, since losing the last brake, or a few in a row, stops
or slows a train however well it is braked.
"""

from bisect import bisect_left
from collections.abc import Collection
from dataclasses import replace
from itertools import product

from regles.engine.braking.measures import Measure
from regles.engine.codes import Trait
from regles.engine.counting import Counted
from regles.engine.findings import Findings
from regles.engine.formation import Formation
from regles.engine.methods.interface import Judge
from regles.engine.result import Assessment


def spare_brakes(assessment: Assessment) -> int | None:
    """None for a refused train."""
    if assessment.verdict == "refused":
        return None
    if assessment.legs:
        return min(spare_brakes(leg) or 0 for leg in assessment.legs)

    def spare(best: tuple[int, ...]) -> int:
        return bisect_left(range(len(best)), True, key=lambda last: _slows(assessment, set(best[: last + 1])))

    return min(map(spare, _rankings(assessment)))


def one_failure_slows(assessment: Assessment) -> bool:
    """Whether `spare_brakes` is 0. Most trains are settled by a subtraction."""
    if assessment.verdict == "refused":
        return False
    if assessment.legs:
        return any(map(one_failure_slows, assessment.legs))
    if all(_has_surplus(assessment, measure) for measure in assessment.train.method.measures):
        return False
    return any(not best or _slows(assessment, best) for best in {each[:1] for each in _rankings(assessment)})


def _rankings(assessment: Assessment) -> set[tuple[int, ...]]:
    """Positions in each order of loss that may be the worst: by strength, or with those of a second half first."""
    method, rankings = assessment.train.method, set()
    for order, measure in product(assessment.orders, method.measures):
        brakes = [(measure.strength(item), item.position) for item in _hauled_brakes(order)]
        best = tuple(position for _, position in sorted(brakes, reverse=True))
        rankings.add(best)
        if method.weighs_second_half:
            half = {item.position for item in method.second_half(order)}
            rankings.add(tuple(sorted(best, key=lambda position: position not in half)))
    return rankings


def _has_surplus(assessment: Assessment, measure: Measure) -> bool:
    """Whether every section can plainly spare the strongest brake."""
    strength = max([max(map(measure.strength, _hauled_brakes(order)), default=0) for order in assessment.orders])
    category = assessment.train.category
    return strength > 0 and all(
        row.runs_as == category and measure.surplus(row) >= strength for row in assessment.sections
    )


def _hauled_brakes(order: list[Counted]) -> list[Counted]:
    return [item for item in order if item.braked_t and not item.vehicle.working]


def _slows(assessment: Assessment, lost: Collection[int]) -> bool:
    findings = Findings(assessment.train)
    judges = [_judge_without(lost, order, assessment, findings) for order in assessment.orders]
    judge, other = judges[0], judges[-1]
    for row in assessment.sections:
        if row.section.reverses:
            judge, other = other, judge
        if judge.settle(row.section, row.speed_kmh or 0, findings).speed_kmh != row.speed_kmh:
            return True
    return any(Trait.DERIVE in finding.code.traits for finding in findings.all)


def _judge_without(lost: Collection[int], order: list[Counted], assessment: Assessment, findings: Findings) -> Judge:
    """The lost brakes count 0, but where they stand is left aside: they make no unbraked run and no unbraked tail."""
    train, totals, braking = assessment.train, assessment.makeup, assessment.braking
    assert totals is not None
    assert braking is not None
    left = [replace(item, braked_t=0, derive_t=0) if item.position in lost else item for item in order]
    braked_t, tail_braked = sum([item.braked_t for item in left]), order[-1].braked_t > 0
    formation = Formation(train, totals, braking, findings, left, braked_t, unbraked=[], tail_braked=tail_braked)
    return train.method.judge(formation)
