"""Starting a run, waiting for it, and cancelling it."""

import datetime
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Annotated

from django.conf import settings
from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import Q
from django.utils import timezone
from pydantic import Field

from bulletin.accounts.models import User
from bulletin.journal.recording import actor_name, record
from bulletin.timetables import dispatch, steps
from bulletin.timetables.checking import Row
from bulletin.timetables.models import ACTIVE, Plan, Run, State, Step
from bulletin.timetables.records import Day
from bulletin.timetables.tables import batches
from bulletin.web.conflicts import ConflictError
from vehicles.i18n import Message
from vehicles.reading.faults import refusal
from vehicles.reading.fields import Strict, Whole

JOURNAL_KIND = "run"
MOST_DAYS_ASKED = 31
# A file given to the command may name more.
MOST_DAYS = 400
POLL_SECONDS = 0.2
DATABASE_PATIENCE_SECONDS = 120


class RunRecord(Strict):
    first_day: Day | None = Field(default=None, description="By default, today.")
    days: Annotated[int, Whole(1, MOST_DAYS_ASKED)] | None = Field(
        default=None, description="By default, as many as a nightly run."
    )

    @property
    def dates(self) -> list[datetime.date]:
        return coming_days(self.first_day, self.days)


def coming_days(first: datetime.date | None = None, count: int | None = None) -> list[datetime.date]:
    """By default, those of a nightly run: from today."""
    first = first or timezone.localdate()
    return [first + datetime.timedelta(days=offset) for offset in range(count or settings.RUN_DAYS)]


def start_run(
    user: User | None,
    days: Iterable[datetime.date] | None = None,
    *,
    night: datetime.date | None = None,
    unread: Sequence[Row] = (),
    superseded: Iterable[tuple[str, datetime.date]] = (),
) -> Run:
    """Queue a check of these days, by default the coming ones. Follow it with `wait` to have its results.

    `unread` are the lines of a file that couldn't be loaded, and `superseded` the trains that they were to replace.
    """
    listed = sorted({day.isoformat() for day in (coming_days() if days is None else days)})
    if not 1 <= len(listed) <= MOST_DAYS:
        raise refusal(Message("A run covers 1 to {most} days, not {count}.", most=MOST_DAYS, count=len(listed)))
    with transaction.atomic():
        if user is not None and any(run.days == listed for run in Run.objects.filter(state__in=ACTIVE)):
            raise ConflictError(Message("These days are already being checked."))
        run = Run.objects.create(days=listed, night=night, started_by=actor_name(user), total=len(unread))
        if unread:
            steps.store_results(run, unread)
            run.save()
        step = Step.objects.create(run=run, kind=Step.Kind.PREPARE, given={"left_out": _plan_ids(superseded, listed)})
        record(user, JOURNAL_KIND, run.pk, Message("Started the run {run}", run=str(run)))
        transaction.on_commit(lambda: dispatch.send([step.pk]))
    return run


def _plan_ids(trains: Iterable[tuple[str, datetime.date]], days: list[str]) -> dict[str, list[int]]:
    by_day: dict[datetime.date, list[str]] = {}
    for number, day in trains:
        by_day.setdefault(day, []).append(number)
    return {
        day.isoformat(): [
            pk
            for batch in batches(train_numbers, 500)
            for pk in Plan.objects.running_on(day).filter(number__in=batch).values_list("pk", flat=True)
        ]
        for day, train_numbers in by_day.items()
        if day.isoformat() in days
    }


@transaction.atomic
def cancel_run(user: User | None, run_id: int) -> Run:
    """The results so far are kept, and no later run is compared with them."""
    run = Run.objects.select_for_update().get(pk=run_id)
    if not run.is_active:
        raise ConflictError(Message("This run has already ended."))
    steps.end(run, State.CANCELLED)
    record(user, JOURNAL_KIND, run.pk, Message("Cancelled the run {run}", run=str(run)))
    return run


def wait(run: Run, watch: Callable[[Run], None] = lambda run: None, *, here: bool | None = None) -> Run:
    """The run, once it has ended. `watch` sees it as it goes.

    This process does the work if `here`: by default, where there is no broker or the workers leave the run standing.
    """
    working, reached_at = not settings.REDIS_URL if here is None else here, time.monotonic()
    try:
        while True:
            try:
                run.refresh_from_db()
                reached_at = time.monotonic()
                watch(run)
                if not run.is_active:
                    return run
                working = working or (here is None and run.moved_at < standing_since())
                if working and perform_next(run):
                    continue
            except (OperationalError, InterfaceError):
                if time.monotonic() > reached_at + DATABASE_PATIENCE_SECONDS:
                    raise
                connection.close()
            time.sleep(POLL_SECONDS)
    finally:
        steps.forget_snapshot()


def standing_since() -> datetime.datetime:
    """A run that hasn't moved since then has lost a worker or a message."""
    return timezone.now() - datetime.timedelta(seconds=settings.RUN_RECOVERY_SECONDS)


def perform_next(run: Run | None = None) -> bool:
    """Do the oldest free step, of this run or of any, a backlog last. False if there is none."""
    free = steps.free_steps().filter(run=run) if run else steps.free_steps()
    in_turn = free.alias(is_backlog=Q(kind=Step.Kind.BACKLOG)).order_by("is_backlog", "pk")
    step_id = in_turn.values_list("pk", flat=True).first()
    if step_id is not None:
        dispatch.send(steps.perform(step_id))
    return step_id is not None
