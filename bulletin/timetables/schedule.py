"""What is done by the clock. `tick` may be called as often, and by as many schedulers, as you like."""

import datetime
from contextlib import suppress

from django.conf import settings
from django.db import IntegrityError, transaction
from django.db.models import Exists
from django.utils import timezone

from bulletin.accounts import sign_ins
from bulletin.timetables import dispatch, runs, steps
from bulletin.timetables.models import ACTIVE, RECHECKS, Plan, Run, State
from bulletin.timetables.rechecks.queueing import queue_rechecks


def tick() -> None:
    start_nightly_run()
    _send_again()
    _follow_changes()
    prune()
    sign_ins.clear_expired()


def due_at(night: datetime.date) -> datetime.datetime:
    """In UTC. An hour that the clocks skip comes an hour later; one that they repeat, the first time."""
    local = datetime.datetime.combine(night, settings.NIGHTLY_AT or datetime.time.min, timezone.get_default_timezone())
    return local.astimezone(datetime.UTC)


def last_night_due(moment: datetime.datetime) -> datetime.date | None:
    """The last night whose run was due by then. None if the schedule is off, or there was no timetable to check."""
    if settings.NIGHTLY_AT is None:
        return None
    night = timezone.localdate(moment)
    if due_at(night) > moment:
        night -= datetime.timedelta(days=1)
    stored_at = Plan.objects.current().order_by("pk").values_list("stored_at", flat=True).first()
    # A timetable that is loaded afresh each day has only young plans: the earlier runs show that it was there.
    if stored_at and (stored_at <= due_at(night) or Run.objects.filter(started_at__lte=due_at(night)).exists()):
        return night
    return None


def start_nightly_run() -> None:
    """Late rather than never: a scheduler that was down at the hour starts the run when it comes back."""
    night = last_night_due(timezone.now())
    if night and not Run.objects.filter(night=night).exists():
        with suppress(IntegrityError):
            runs.start_run(None, night=night)


def _send_again() -> None:
    standing = Run.objects.filter(moved_at__lt=runs.standing_since())
    for run_id in set(steps.free_steps().filter(run__in=standing).values_list("run", flat=True)):
        if standing.filter(pk=run_id).update(moved_at=timezone.now()):
            dispatch.send(list(steps.free_steps().filter(run=run_id).values_list("pk", flat=True)))


def _follow_changes() -> None:
    """For those whose message was lost, and for the backlog that waited for a run."""
    queue_rechecks()
    dispatch.send(list(steps.free_steps().filter(kind__in=RECHECKS).values_list("pk", flat=True)))


def prune() -> None:
    """Drop one run that is past its time, but never the last finished; and the plans that no run can still read."""
    old = Run.objects.filter(ended_at__lt=timezone.now() - datetime.timedelta(days=settings.RUN_KEEP_DAYS))
    last_finished = Run.objects.filter(state=State.FINISHED).first()
    with transaction.atomic():
        if run := old.exclude(pk=last_finished.pk if last_finished else 0).select_for_update().last():
            run.delete()
    Plan.objects.filter(~Exists(Run.objects.filter(state__in=ACTIVE)), retired=True).delete()
