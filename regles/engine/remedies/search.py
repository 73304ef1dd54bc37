"""The search for remedies: cure one fault at a time, then take back whatever proves needless."""

import heapq
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count

from regles.engine.remedies.plan import Plan
from regles.engine.remedies.proposals import propose
from regles.engine.remedies.questions import in_question
from regles.engine.remedies.remedy import Remedy
from regles.engine.remedies.trial import ExhaustedError, Trial, Trials
from regles.engine.result import Assessment
from regles.engine.train import Vehicle

# For speed alone, no more than this part of a train is set off.
MOST_OFF_FOR_SPEED = 4


def find_remedies(
    assessment: Assessment, most: int = 3, accept: Callable[[Remedy], bool] | None = None
) -> list[Remedy]:
    """Up to `most` remedies, the least work first. `accept` may veto any of them.

    Splitting the train is offered only where nothing else is found.

    The engine has judged each: a refused train may then run, and a restricted one is faster on some section and
    slower on none. The same train always gets the same answer.
    """
    if assessment.verdict == "compliant" or most < 1:
        return []
    return [Remedy.of(trial) for trial in best_cures(Trials(assessment), most, accept)]


def best_cures(trials: Trials, most: int, accept: Callable[[Remedy], bool] | None = None) -> list[Trial]:
    search = _Search(trials, most, accept or (lambda remedy: True))
    with suppress(ExhaustedError):
        search.run()
    return search.best()


class _Search:
    def __init__(self, trials: Trials, most: int, accept: Callable[[Remedy], bool]) -> None:
        self.trials, assessment = trials, trials.start.assessment
        self.in_question = in_question(assessment)
        self.most, self.accept = most, accept
        self.refused = assessment.verdict == "refused"
        vehicles = assessment.train.vehicles
        self.working = {at for at, each in enumerate(vehicles, start=1) if isinstance(each, Vehicle) and each.working}
        hauled = len(vehicles) - len(self.working)
        self.most_off = (
            max(hauled - 1, 0) if self.refused else min(-(-hauled // MOST_OFF_FOR_SPEED), max(hauled - 1, 0))
        )
        self.cures: dict[Plan, Trial] = {}

    def run(self) -> None:
        """Trains with the fewest faults left go first, so that some cure is found early."""
        start, arrival = self.trials.start, count()
        queue, seen = [(0, 0, next(arrival), start)], {start.plan}
        while queue:
            trial = heapq.heappop(queue)[-1]
            if self._outdone(trial):
                continue
            for plan in propose(trial, self.trials):
                if plan is None or plan in seen or not self._sensible(plan):
                    continue
                seen.add(plan)
                tried = self.trials.judge(plan)
                if self._cures(tried):
                    self._keep(tried)
                else:
                    heapq.heappush(queue, (len(tried.codes), tried.work, next(arrival), tried))

    def best(self) -> list[Trial]:
        ranked = sorted(self.cures.values(), key=lambda trial: (trial.work, -sum(trial.speeds)))
        chosen: list[Trial] = []
        for trial in [trial for trial in ranked if not trial.splits] or ranked[:1]:
            if len(chosen) < self.most and not any(_adds_nothing(trial, better) for better in chosen):
                chosen.append(trial)
        return chosen

    def _sensible(self, plan: Plan) -> bool:
        """A locomotive stays and something is hauled. No locomotive is given up for speed."""
        if not plan.off.isdisjoint(self.in_question):
            return False
        locomotives_off = plan.off & self.working
        if locomotives_off and (locomotives_off == self.working or not self.refused):
            return False
        return len(plan.off - self.working) <= self.most_off and bool(plan.order)

    def _cures(self, trial: Trial) -> bool:
        start = self.trials.start
        return trial.assessment.verdict != "refused" and trial.as_fast_as(start) and not start.as_fast_as(trial)

    def _outdone(self, trial: Trial) -> bool:
        best = self.best()
        return len(best) == self.most and not best[-1].splits and trial.work >= best[-1].work

    def _keep(self, found: Trial) -> None:
        """Keep the smallest form of this cure that is accepted, also if the trials run out on the way."""
        forms = [found]
        try:
            if not self._outdone(found) or found.plan.off:
                forms.extend(self._shrinking(found))
        finally:
            if kept := next((form for form in reversed(forms) if self.accept(Remedy.of(form))), None):
                self.cures[kept.plan] = kept

    def _shrinking(self, found: Trial) -> Iterator[Trial]:
        """Ever smaller cures. A quarter of the trials at most go to this, or a long one would starve the others."""
        trial, skipped = found, 0
        for _ in range(self.trials.allowance // 4):
            plan = next((plan for rank, plan in enumerate(trial.plan.smaller()) if rank == skipped), None)
            if plan is None:
                return
            tried = self.trials.judge(plan)
            if self._cures(tried) and tried.work <= trial.work and (self.refused or tried.as_fast_as(found)):
                trial = tried
                yield trial
            else:
                skipped += 1


def _adds_nothing(trial: Trial, better: Trial) -> bool:
    """Whether an offer is pointless beside one that takes less work."""
    plan, other = trial.plan, better.plan
    if len(plan.off) > 2 * len(other.off) + 2 and (better.as_fast_as(trial) or better.before.verdict == "refused"):
        return True
    holds_it = other.off <= plan.off and set(other.settings) <= set(plan.settings)
    same_order = not other.moved or other.order == plan.order
    return holds_it and same_order and other.train_changes in ((), plan.train_changes) and better.as_fast_as(trial)
