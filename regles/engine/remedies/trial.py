"""A plan with the engine's judgement of it, and the count that bounds how many are tried."""

from bisect import bisect_left
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property

from regles.engine.assessing import assess
from regles.engine.codes import Code
from regles.engine.counting import Counted
from regles.engine.findings import Finding
from regles.engine.remedies.plan import Plan
from regles.engine.result import Assessment
from regles.engine.train import Train

# Work in the yard, where turning one handle is 1. These rank the offers and are no rule of any book.
PAPERWORK, COCK, BRAKESMAN, SHUNT, CUT, WAGON_LEFT = 2, 2, 8, 12, 12, 8
_WORK_OF_HANDLE = {"pipe_closed_behind": COCK, "hand_brake_manned": BRAKESMAN}

# The search judges this many vehicles in all, where a section costs as much as a few. No clock, so no two answers.
EFFORT, SECTION_EFFORT, FEWEST_TRIALS = 12_000, 4, 40


@dataclass
class Trial:
    plan: Plan
    assessment: Assessment
    before: Assessment

    @cached_property
    def faults(self) -> list[Finding]:
        """The errors, or if there is none the restrictions."""
        severity = "error" if self.assessment.verdict == "refused" else "restriction"
        return [found for found in self.assessment.findings if found.severity == severity]

    @cached_property
    def codes(self) -> frozenset[Code]:
        return frozenset(found.code for found in self.faults)

    @property
    def hauled(self) -> list[Counted]:
        return [item for item in self.assessment.vehicles if not item.vehicle.working]

    def listed(self, item: Counted) -> int:
        return self.plan.order[item.position - 1]

    def named(self, codes: Collection[Code]) -> list[int]:
        """The listed positions that the findings with these codes point to."""
        findings = [found for found in self.assessment.findings if found.code in codes]
        return sorted({self.plan.order[position - 1] for found in findings for position in found.positions})

    @cached_property
    def speeds(self) -> list[int]:
        return [row.speed_kmh or 0 for row in self.assessment.sections]

    def as_fast_as(self, other: "Trial") -> bool:
        return all(mine >= theirs for mine, theirs in zip(self.speeds, other.speeds, strict=True))

    @cached_property
    def represcribed(self) -> list[int]:
        """Vehicles with no stated regime, for which the setting list changes."""
        was = {item.position: (item.regime, item.brake_state) for item in self.before.vehicles}
        turned = {position for position, handle, _ in self.plan.settings if handle in ("regime", "brake_state")}
        return sorted(
            position
            for position, item in zip(self.plan.order, self.assessment.vehicles, strict=False)
            if was and position not in turned and was[position] != (item.regime, item.brake_state)
        )

    @cached_property
    def hauled_off(self) -> int:
        return sum(not item.vehicle.working for item in self.before.vehicles) - len(self.hauled)

    @property
    def splits(self) -> bool:
        """Most of what was hauled stays behind, so that this is hardly the same train."""
        return self.hauled_off > len(self.hauled)

    @cached_property
    def work(self) -> int:
        plan = self.plan
        handles = sum(_WORK_OF_HANDLE.get(handle, 1) for _, handle, _ in plan.settings) + len(self.represcribed)
        shunting = SHUNT * len(plan.moved) + CUT * plan.cuts + WAGON_LEFT * len(plan.off)
        return handles + shunting + PAPERWORK * len(plan.train_changes)


class ExhaustedError(Exception):
    """The search has had its share of trials."""


class Trials:
    """Judges plans for one train, each once.

    On the line, `as_set` has the handles where they stand, and `judge` knows which way the train faces.
    """

    def __init__(
        self,
        assessment: Assessment,
        as_set: Assessment | None = None,
        judge: Callable[[Train], Assessment] | None = None,
    ) -> None:
        train = assessment.train
        self._assess = judge or assess
        self.start = Trial(Plan(tuple(range(1, len(train.vehicles) + 1))), assessment, as_set or assessment)
        self.allowance = max(EFFORT // (len(train.vehicles) + SECTION_EFFORT * len(train.sections) + 10), FEWEST_TRIALS)
        self.left = self.allowance
        self._judged = {self.start.plan: self.start}

    def judge(self, plan: Plan) -> Trial:
        if plan not in self._judged:
            if self.left <= 0:
                raise ExhaustedError
            self.left -= 1
            before = self.start.before
            self._judged[plan] = Trial(plan, self._assess(plan.apply(before.train)), before)
        return self._judged[plan]

    def fewest(self, most: int, first: Callable[[int], Plan], enough: Callable[[Trial], bool]) -> Plan | None:
        """`first(count)` for the least count, from 1 to `most`, that is enough. It doubles, then halves."""
        failed, count = 0, 1
        while failed < most and not enough(self.judge(first(count))):
            failed, count = count, min(2 * count, most)
        if failed >= most:
            return None
        between = range(failed + 1, count)
        return first(between.start + bisect_left(between, True, key=lambda each: enough(self.judge(first(each)))))
