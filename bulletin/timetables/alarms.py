"""One e-mail for each night whose run broke off or was missed."""

import datetime
import logging
import threading
import time
from typing import Any

from django.conf import settings
from django.core.signals import request_started
from django.db import connection
from django.urls import reverse
from django.utils import timezone

from bulletin.monitoring.models import BadNight
from bulletin.timetables import digest, health
from bulletin.timetables.models import Run

# How long a process has to send it, before another may try.
SENDING_TIME = datetime.timedelta(minutes=5)

logger = logging.getLogger(__name__)


def raise_if_due() -> None:
    """Any number of processes may call this at once: the database lets one of them send."""
    nightly = health.nightly_state()
    # Once the next night's run has started, it is too late to be of use.
    if not nightly.is_bad or Run.objects.filter(night__gt=nightly.night).exists():
        return
    bad_night, is_new = BadNight.objects.get_or_create(night=nightly.night)
    if is_new:
        logger.error("The nightly run of %s: %s", nightly.night, nightly.state)
    now, stored = timezone.now(), BadNight.objects.filter(pk=bad_night.pk)
    if not (digest.is_wanted() and stored.filter(mail_due_at__lte=now).update(mail_due_at=now + SENDING_TIME)):
        return
    page = nightly.run.get_absolute_url() if nightly.run else reverse("timetables:report")
    try:
        digest.mail("timetables/alarm.txt", {"nightly": nightly}, page)
    except OSError as error:
        logger.error("The e-mail on the nightly run of %s failed, and will be tried again: %s", nightly.night, error)
    else:
        stored.update(mail_due_at=None)


def watch_from_the_web() -> None:
    """A night is missed because the scheduler or the workers have stopped, so they can't be the only ones to tell."""
    if digest.is_wanted():
        # Not before a request: a thread doesn't survive gunicorn's fork.
        request_started.connect(_start_watching)


def _start_watching(**signal: Any) -> None:
    if request_started.disconnect(_start_watching):
        threading.Thread(target=_watch, name="nightly watch", daemon=True).start()


def _watch() -> None:
    while True:
        try:
            raise_if_due()
        except Exception:
            logger.exception("The watch on the nightly run failed, and will try again")
        connection.close()
        time.sleep(settings.RUN_TICK_SECONDS)
