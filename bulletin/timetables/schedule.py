"""What is done by the clock. `tick` may be called as often, and by as many schedulers, as you like."""

import datetime
import logging
from contextlib import suppress

from django.conf import settings
from django.db import IntegrityError, transaction
from django.db.models import Exists
from django.utils import timezone

from bulletin.accounts import sign_ins
from bulletin.monitoring.models import BadNight
from bulletin.timetables import alarms, dispatch, health, nights, runs, steps
from bulletin.timetables.models import ACTIVE, RECHECKS, Plan, Run, State
from bulletin.timetables.rechecks.queueing import next_to_send, queue_rechecks

# The wait before each retry of a night, in units of RUN_RECOVERY_SECONDS: as shipped, 1, 5 and 30 minutes.
RETRY_WAITS = (2, 10, 60)

logger = logging.getLogger(__name__)


def tick() -> None:
    of_the_night = (start_nightly_run, _send_again, alarms.raise_if_due, retry_nightly_run)
    for duty in (*of_the_night, _follow_changes, prune, sign_ins.clear_expired):
        try:
            duty()
        except Exception:
            # The others still run: a night that can't start needs its alarm most.
            logger.exception("The scheduler's %s failed, and will be tried again", duty.__name__)


def start_nightly_run() -> None:
    """Late rather than never: a scheduler that was down at the hour starts the run when it comes back."""
    night = nights.last_night_due(timezone.now())
    if night and not Run.objects.filter(night=night).exists():
        with suppress(IntegrityError):
            runs.start_run(None, night=night)


def retry_nightly_run() -> None:
    """A new run takes the night over from the one that broke off, which stays in the list."""
    nightly, now = health.nightly_state(), timezone.now()
    broken = nightly.run
    if nightly.state != "failed" or broken is None or broken.state != State.FAILED:
        return
    if broken.night != nights.last_night_due(now):
        return
    bad_night, _ = BadNight.objects.get_or_create(night=broken.night)
    if bad_night.retries >= len(RETRY_WAITS):
        return
    wait = datetime.timedelta(seconds=settings.RUN_RECOVERY_SECONDS * RETRY_WAITS[bad_night.retries])
    if now < (broken.ended_at or broken.moved_at) + wait:
        return
    with transaction.atomic():
        # Of several schedulers, only the first finds the night still there to take.
        if Run.objects.filter(pk=broken.pk, night=bad_night.night).update(night=None):
            BadNight.objects.filter(pk=bad_night.pk).update(retries=bad_night.retries + 1)
            run = runs.start_run(None, night=bad_night.night)
            logger.warning("The nightly run %s broke off, and is tried again as %s", broken, run)


def _send_again() -> None:
    standing = Run.objects.filter(moved_at__lt=runs.standing_since())
    free = steps.free_steps().exclude(kind__in=RECHECKS)
    for run_id in set(free.filter(run__in=standing).values_list("run", flat=True)):
        if standing.filter(pk=run_id).update(moved_at=timezone.now()):
            dispatch.send(list(free.filter(run=run_id).values_list("pk", flat=True)))


def _follow_changes() -> None:
    """For those whose message was lost, and for the backlog that waited for a run."""
    queue_rechecks()
    dispatch.send([step.pk for step in next_to_send(steps.free_steps().filter(kind__in=RECHECKS).defer("given"))])


def prune() -> None:
    """Drop one run that is past its time, but never the last finished; and the plans that no run can still read."""
    old = Run.objects.filter(ended_at__lt=timezone.now() - datetime.timedelta(days=settings.RUN_KEEP_DAYS))
    last_finished = Run.objects.filter(state=State.FINISHED).first()
    with transaction.atomic():
        if run := old.exclude(pk=last_finished.pk if last_finished else 0).select_for_update().last():
            run.delete()
    Plan.objects.filter(~Exists(Run.objects.filter(state__in=ACTIVE)), retired=True).delete()
