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
from django.db.models import Q, QuerySet
from django.utils import timezone

from bulletin.timetables import causes, checking, clashes, digest
from bulletin.timetables.models import Change, Clash, Frozen, Result, Run, State, Step
from bulletin.timetables.planned import running_ids
from bulletin.timetables.sources import Snapshot, pack, take_copy, unpack
from bulletin.timetables.tables import batches, insert_rows, one_moment, refresh_statistics

MOST_ATTEMPTS = 6
BASELINES_CONSIDERED = 50

logger = logging.getLogger(__name__)


class _TooLateError(Exception):
    """Another process completed this step first, or the run was cancelled."""


def free_steps() -> QuerySet[Step]:
    """Those that nobody holds, or whose holder is taken for dead."""
    return Step.objects.filter(Q(held_until=None) | Q(held_until__lte=timezone.now()))


def perform(step_id: int) -> list[int]:
    """Do this step if it is free. Gives the steps that it has made ready."""
    step = _claim(step_id)
    if step is None:
        return []
    try:
        return [each.pk for each in _WORK[step.kind](step)]
    except (_TooLateError, Frozen.DoesNotExist):
        return []
    except Exception:
        logger.exception("Step %s failed, and will be tried again", step)
        return []


def _claim(step_id: int) -> Step | None:
    step = free_steps().select_related("run").filter(pk=step_id).first()
    if step is None:
        return None
    if step.attempts >= MOST_ATTEMPTS:
        _give_up(step)
        return None
    # Each attempt gets twice the time of the last, in case the step is merely long.
    now = timezone.now()
    until = now + datetime.timedelta(seconds=settings.RUN_RECOVERY_SECONDS * 2**step.attempts)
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
    counts = Counter([row.outcome.verdict for row in rows])
    counts.update({change.key: count for change, count in Counter([row.change for row in rows]).items()})
    counts["fragile"] = sum([row.outcome.fragile for row in rows])
    del counts[Change.NONE.key]
    _add_to_tally(run, counts)


def _prepare(step: Step) -> list[Step]:
    days, left_out = step.run.dates, {day: set(ids) for day, ids in step.given.get("left_out", {}).items()}
    sweeps, chunks = [], []
    # A worker would otherwise hold last night's register while it copies tonight's.
    forget_snapshot()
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
        insert_rows(Clash, ("run_id", *clashes.COLUMNS), ((run.pk, *row) for row in rows))
        _add_to_tally(run, {"clashes": len(rows)})
        return _finish_if_last(run)


def _finish(step: Step) -> list[Step]:
    refresh_statistics(Result)
    main_causes = list(causes.group(step.run.results.all())[: causes.MAIN_CAUSES])
    with _completing(step) as run:
        run.main_causes = main_causes
        end(run, State.FINISHED if run.checked == run.total else State.FAILED)
        return [Step.objects.create(run=run, kind=Step.Kind.DIGEST)] if run.night and digest.is_wanted() else []


def _send_digest(step: Step) -> list[Step]:
    digest.send(step.run)
    with _completing(step):
        return []


_WORK: dict[str, Callable[[Step], list[Step]]] = {
    Step.Kind.PREPARE: _prepare,
    Step.Kind.TRAINS: _check_trains,
    Step.Kind.CLASHES: _find_clashes,
    Step.Kind.FINISH: _finish,
    Step.Kind.DIGEST: _send_digest,
}
