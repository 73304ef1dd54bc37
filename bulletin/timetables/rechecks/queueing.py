"""From noted changes to the steps that check their trains again. Any process may do it, at any time."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterable

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from bulletin.timetables.models import ACTIVE, RECHECKS, Run, State, Step, Touch
from bulletin.timetables.rechecks.finding import BATCH, Trains, touched_trains
from bulletin.timetables.tables import batches

RUNS_CONSIDERED = 50
STEP_TRAINS = 250
MOST_URGENT = 2000
"""A change that touches more trains waits while a run is under way, since that run will likely check them."""
BACKLOG_AHEAD = 2
"""Steps of a backlog that are sent at a time, so that a defect never queues behind all of them."""

_OF_TRAINS = (Step.Kind.RECHECK, Step.Kind.BACKLOG)


def last_runs() -> dict[datetime.date, int]:
    """For each day, the last finished run that covers it."""
    finished = Run.objects.filter(state=State.FINISHED).values_list("pk", "days")[:RUNS_CONSIDERED]
    return {datetime.date.fromisoformat(day): pk for pk, days in reversed(finished) for day in days}


def followed_days() -> dict[int, list[datetime.date]]:
    """By run, the days on which it is kept up to date: those still to come for which it is the last."""
    days, today = defaultdict(list), timezone.localdate()
    for day, run_id in sorted(last_runs().items()):
        if day >= today:
            days[run_id].append(day)
    return dict(days)


def is_behind(run: Run) -> bool:
    """Whether a change has yet to reach this run, which is one of those that are followed."""
    # In the order in which the work moves, so that none slips between the two questions.
    return Touch.objects.filter(Q(run=None) | Q(run=run)).exists() or run.steps.filter(kind__in=RECHECKS).exists()


def queue_rechecks() -> list[int]:
    """Gives the steps to send. A run that is under way keeps its changes until it has finished."""
    if not Touch.objects.exists():
        return []
    share_out()
    ended = list(Run.objects.filter(pk__in=Touch.objects.values("run")).exclude(state__in=ACTIVE))
    followed = followed_days()
    return [step.pk for step in next_to_send(step for run in ended for step in _queue(run, followed.get(run.pk, [])))]


def next_to_send(steps: Iterable[Step]) -> list[Step]:
    """Each step of a backlog sends the next ones when it is done."""
    urgent, backlog = list[Step](), list[Step]()
    for step in steps:
        (backlog if step.kind == Step.Kind.BACKLOG else urgent).append(step)
    return urgent + backlog[:BACKLOG_AHEAD]


def share_out() -> None:
    """Give each new change to the runs that must follow it. A run that starts later sees it anyway."""
    with transaction.atomic():
        touches = list(Touch.objects.filter(run=None).select_for_update().order_by("pk"))
        # The active ones first: one that finishes meanwhile is then among the others.
        run_ids = {*Run.objects.filter(state__in=ACTIVE).values_list("pk", flat=True), *followed_days()}
        copies = [Touch(run_id=pk, kind=each.kind, names=each.names) for pk in run_ids for each in touches]
        Touch.objects.bulk_create(copies, batch_size=100)
        drop_touches([each.pk for each in touches])


def drop_touches(touch_ids: Collection[int]) -> int:
    return sum(Touch.objects.filter(pk__in=batch).delete()[0] for batch in batches(touch_ids, 500))


def _queue(run: Run, days: list[datetime.date]) -> list[Step]:
    touches = list(run.touches.all())
    trains = touched_trains(days, touches) if days else {}
    with transaction.atomic():
        # The lock keeps a step from being stored while it is replaced.
        is_kept = bool(Run.objects.select_for_update().filter(pk=run.pk))
        if not (is_kept and drop_touches([each.pk for each in touches])):
            return []
        replanned = {number for each in touches if each.kind == Touch.Kind.PLAN for number in each.names}
        for day, numbers in trains.items():
            numbers |= _in_the_report(run, day, replanned - numbers)
        steps = _rechecks(run, trains)
        if replanned:
            run.steps.filter(kind=Step.Kind.RESWEEP).delete()
            steps += [Step(run=run, kind=Step.Kind.RESWEEP, day=day) for day in days]
        return Step.objects.bulk_create(steps, batch_size=200)


def _in_the_report(run: Run, day: datetime.date, numbers: set[str]) -> set[str]:
    """Those of these trains that have a result that day, or are about to get one."""
    pending = run.steps.filter(kind__in=_OF_TRAINS, day=day) if numbers else []
    found = numbers.intersection(number for step in pending for number in step.given["numbers"])
    for batch in batches(numbers, BATCH):
        found.update(run.results.filter(day=day, number__in=batch, line=0).values_list("number", flat=True))
    return found


def _rechecks(run: Run, trains: Trains) -> list[Step]:
    """A train is in one step at a time, so that an older judgment is never stored over a newer one."""
    steps = []
    for older in run.steps.filter(kind__in=_OF_TRAINS):
        assert older.day is not None
        again = trains.get(older.day, set())
        if not again.isdisjoint(older.given["numbers"]):
            steps += _steps(run, older.kind, older.day, set(older.given["numbers"]) - again)
            older.delete()
    kind = Step.Kind.BACKLOG if sum(map(len, trains.values())) > MOST_URGENT else Step.Kind.RECHECK
    return [step for day, numbers in trains.items() for step in _steps(run, kind, day, numbers)] + steps


def _steps(run: Run, kind: str, day: datetime.date, numbers: set[str]) -> list[Step]:
    return [
        Step(run=run, kind=kind, day=day, given={"numbers": batch}) for batch in batches(sorted(numbers), STEP_TRAINS)
    ]
