"""The work of a run. Any process may try any step at any time: the database decides whose outcome counts.

A message to a worker only says where to look. Losing one costs a delay, and getting one twice costs nothing.
"""

import datetime
import logging
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache

from django.conf import settings
from django.db import transaction
from django.db.models import Exists, Q, QuerySet
from django.utils import timezone

from bulletin.timetables import causes, checking, clashes, digest
from bulletin.timetables.models import ACTIVE, RECHECKS, Clash, Frozen, Result, Run, State, Step
from bulletin.timetables.planned import running_ids
from bulletin.timetables.rechecks import judging, queueing
from bulletin.timetables.sources import Snapshot, pack, take_copy, unpack
from bulletin.timetables.tables import batches, insert_rows, one_moment, refresh_statistics

MOST_ATTEMPTS = 6
BASELINES_CONSIDERED = 50

logger = logging.getLogger(__name__)


class _TooLateError(Exception):
    """Another process completed this step first, or the run was cancelled."""


def free_steps() -> QuerySet[Step]:
    """Those that nobody holds, or whose holder is taken for dead. A backlog waits while a run is under way."""
    unheld = Step.objects.filter(Q(held_until=None) | Q(held_until__lte=timezone.now()))
    return unheld.exclude(Exists(Run.objects.filter(state__in=ACTIVE)), kind=Step.Kind.BACKLOG)


def perform(step_id: int) -> list[int]:
    """Do this step if it is free. Gives the steps that it has made ready."""
    step = _claim(step_id)
    if step is None:
        return []
    try:
        ready = [each.pk for each in _WORK[step.kind](step)]
        # What changed while the run was under way has waited for its end.
        return ready + queueing.queue_rechecks() if step.kind == Step.Kind.FINISH else ready
    except (_TooLateError, Frozen.DoesNotExist):
        return []
    except Exception:
        logger.exception("Step %s failed, and will be tried again", step)
        return []


def _claim(step_id: int) -> Step | None:
    step = free_steps().select_related("run").filter(pk=step_id).first()
    if step is None:
        return None
    # A re-check is never given up: the report would pass for up to date.
    if step.attempts >= MOST_ATTEMPTS and step.kind not in RECHECKS:
        _give_up(step)
        return None
    # Each attempt gets twice the time of the last, in case the step is merely long.
    now = timezone.now()
    until = now + datetime.timedelta(seconds=settings.RUN_RECOVERY_SECONDS * 2 ** min(step.attempts, MOST_ATTEMPTS))
    if not Step.objects.filter(pk=step.pk, attempts=step.attempts).update(attempts=step.attempts + 1, held_until=until):
        return None
    Run.objects.filter(pk=step.run_id).update(moved_at=now)
    return step


@transaction.atomic
def _give_up(step: Step) -> None:
    logger.error("Step %s is given up after %s attempts", step, step.attempts)
    run = Run.objects.select_for_update().get(pk=step.run_id)
    if Step.objects.filter(pk=step.pk).delete()[0] and run.is_active:
        end(run, State.FAILED)


def end(run: Run, state: State) -> None:
    """Of a run that is locked."""
    run.state, run.ended_at = state, timezone.now()
    run.save()
    run.steps.all().delete()
    Frozen.objects.filter(run=run).delete()


@contextmanager
def _completing(step: Step) -> Iterator[Run]:
    """The transaction that stores a step's outcome, with its run locked."""
    with transaction.atomic():
        run = Run.objects.select_for_update().get(pk=step.run_id)
        if not Step.objects.filter(pk=step.pk).delete()[0]:
            raise _TooLateError
        yield run
        run.moved_at = timezone.now()
        run.save()


def _finish_if_last(run: Run) -> list[Step]:
    return [] if run.steps.exists() else [Step.objects.create(run=run, kind=Step.Kind.FINISH)]


def _add_to_tally(run: Run, counts: Mapping[str, int]) -> None:
    run.tally = dict(Counter(run.tally) + Counter(counts))


def store_results(run: Run, rows: Sequence[checking.Row]) -> None:
    insert_rows(Result, checking.COLUMNS, [row.cells(run.pk) for row in rows])
    _add_to_tally(run, checking.tally((row.outcome.verdict, row.change, row.outcome.fragile) for row in rows))


def _prepare(step: Step) -> list[Step]:
    days, left_out = step.run.dates, {day: set(ids) for day, ids in step.given.get("left_out", {}).items()}
    sweeps, chunks = [], []
    # A worker would otherwise hold last night's register while it copies tonight's.
    forget_snapshot()
    queueing.share_out()
    in_the_copy = list(step.run.touches.values_list("pk", flat=True))
    with one_moment():
        packed = pack(take_copy(days))
        for day in days:
            ids = [pk for pk in running_ids(day) if pk not in left_out.get(day.isoformat(), ())]
            if ids:
                given = {"overnight": clashes.overnight_ids(day), "plans": ids}
                sweeps.append(Step(run=step.run, kind=Step.Kind.CLASHES, day=day, given=given))
            for batch in batches(ids, settings.RUN_CHUNK_TRAINS):
                chunks.append(Step(run=step.run, kind=Step.Kind.TRAINS, day=day, given={"plans": batch}))
    with _completing(step) as run:
        run.state, run.baseline = State.RUNNING, _baseline(run)
        run.total += sum(len(chunk.given["plans"]) for chunk in chunks)
        queueing.drop_touches(in_the_copy)
        Frozen.objects.create(run=run, packed=packed)
        return Step.objects.bulk_create([*sweeps, *chunks], batch_size=200) or _finish_if_last(run)


def _baseline(run: Run) -> Run | None:
    """The last of the finished runs that have most days in common with this one."""
    earlier: Iterable[Run] = Run.objects.filter(state=State.FINISHED)[:BASELINES_CONSIDERED]
    # Each night adds a day. Counting it would prefer any old run that looked further ahead to last night's.
    days = set(run.days[:-1] if run.night else run.days)
    return max(earlier, key=lambda each: (len(days.intersection(each.days)), each.pk), default=None)


@lru_cache(maxsize=1)
def _snapshot(run_id: int, started_at: datetime.datetime) -> Snapshot:
    """The start is in the key since, after a restore, a number may stand for another run."""
    forget_snapshot()
    return Snapshot(unpack(bytes(Frozen.objects.get(run=run_id).packed)))


def forget_snapshot() -> None:
    _snapshot.cache_clear()


def _check_trains(step: Step) -> list[Step]:
    assert step.day is not None
    sources = _snapshot(step.run_id, step.run.started_at)
    rows = checking.check_trains(step.run, step.day, step.given["plans"], sources)
    with _completing(step) as run:
        store_results(run, rows)
        return _finish_if_last(run)


def _find_clashes(step: Step) -> list[Step]:
    assert step.day is not None
    rows = clashes.find_clashes(step.day, step.given["overnight"], step.given["plans"])
    with _completing(step) as run:
        _store_clashes(run, rows)
        return _finish_if_last(run)


def _store_clashes(run: Run, rows: Sequence[clashes.ClashRow]) -> None:
    insert_rows(Clash, ("run_id", *clashes.COLUMNS), ((run.pk, *row) for row in rows))
    _add_to_tally(run, {"clashes": len(rows)})


def _finish(step: Step) -> list[Step]:
    refresh_statistics(Result)
    main_causes = causes.main_causes(step.run)
    with _completing(step) as run:
        run.main_causes = main_causes
        end(run, State.FINISHED if run.checked == run.total else State.FAILED)
        return [Step.objects.create(run=run, kind=Step.Kind.DIGEST)] if run.night and digest.is_wanted() else []


def _send_digest(step: Step) -> list[Step]:
    digest.send(step.run)
    with _completing(step):
        return []


def _is_followed(step: Step) -> bool:
    """Its day may have passed, or a later run have covered it."""
    return step.day in queueing.followed_days().get(step.run_id, ())


def _check_again(step: Step) -> list[Step]:
    assert step.day is not None
    judged = judging.judge_again(step.run, step.day, step.given["numbers"]) if _is_followed(step) else None
    with _completing(step) as run:
        if judged:
            judging.store(run, judged)
    backlog = free_steps().filter(kind=Step.Kind.BACKLOG).defer("given")
    return list(backlog[: queueing.BACKLOG_AHEAD]) if step.kind == Step.Kind.BACKLOG else []


def _sweep_again(step: Step) -> list[Step]:
    assert step.day is not None
    rows = None
    if _is_followed(step):
        with one_moment():
            rows = clashes.find_clashes(step.day, clashes.overnight_ids(step.day), running_ids(step.day))
    with _completing(step) as run:
        if rows is not None:
            _add_to_tally(run, {"clashes": -run.clashes.filter(day=step.day).delete()[0]})
            _store_clashes(run, rows)
            run.rechecked_at = timezone.now()
        return []


_WORK: dict[str, Callable[[Step], list[Step]]] = {
    Step.Kind.PREPARE: _prepare,
    Step.Kind.TRAINS: _check_trains,
    Step.Kind.CLASHES: _find_clashes,
    Step.Kind.FINISH: _finish,
    Step.Kind.DIGEST: _send_digest,
    Step.Kind.RECHECK: _check_again,
    Step.Kind.BACKLOG: _check_again,
    Step.Kind.RESWEEP: _sweep_again,
}
