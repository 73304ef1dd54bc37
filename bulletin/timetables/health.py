"""Whether the nightly work can happen, and whether it did."""

import datetime
from dataclasses import dataclass
from typing import Literal

import redis
from django.conf import settings
from django.utils import timezone

from bulletin.timetables import runs, schedule
from bulletin.timetables.models import Run, State

BROKER_PATIENCE_SECONDS = 1


def broker_state() -> Literal["none", "ok", "down"]:
    """`none` where no broker is set, and the work is done inside the server."""
    if not settings.REDIS_URL:
        return "none"
    patience = {"socket_connect_timeout": BROKER_PATIENCE_SECONDS, "socket_timeout": BROKER_PATIENCE_SECONDS}
    try:
        with redis.Redis.from_url(settings.REDIS_URL, retry=None, **patience) as client:
            client.ping()
    except (redis.RedisError, OSError, ValueError):
        return "down"
    return "ok"


@dataclass(frozen=True)
class Nightly:
    state: Literal["none", "ok", "made-up", "missed"]
    """`none` where no run was due; `made-up` where it was missed, but a run on demand has since covered its days."""
    night: datetime.date | None = None
    run: Run | None = None
    """That night's, in whatever state."""


def nightly_state() -> Nightly:
    """Of the last night whose run has had its time to finish."""
    night = schedule.last_night_due(timezone.now() - datetime.timedelta(minutes=settings.NIGHTLY_GRACE_MINUTES))
    if night is None:
        return Nightly("none")
    finished = Run.objects.filter(state=State.FINISHED)
    if run := finished.filter(night__gte=night).first():
        return Nightly("ok", run.night, run)
    days = {day.isoformat() for day in runs.coming_days(night) if day >= timezone.localdate()}
    since = finished.filter(started_at__gte=schedule.due_at(night)).values_list("days", flat=True)
    made_up = any(days <= set(covered) for covered in since)
    return Nightly("made-up" if made_up else "missed", night, Run.objects.filter(night=night).first())
