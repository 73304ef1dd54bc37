"""Whether the nightly run took place."""

import datetime
from dataclasses import dataclass
from typing import Literal

from django.conf import settings
from django.utils import timezone

from bulletin.monitoring.models import BadNight
from bulletin.timetables import nights, runs
from bulletin.timetables.models import Run, State

NightlyState = Literal["none", "ok", "made-up", "missed", "failed"]


@dataclass(frozen=True)
class Nightly:
    state: NightlyState
    """`none` where no run was due; `failed` where it broke off, and no retry has finished; `made-up` where it failed or
    was missed, but a run on demand has since covered its days."""
    night: datetime.date | None = None
    run: Run | None = None
    """That night's, in whatever state."""

    @property
    def is_bad(self) -> bool:
        return self.state in ("missed", "failed")


def nightly_state() -> Nightly:
    """Of the last night whose run has broken off, or has had its time to finish."""
    now = timezone.now()
    night = nights.last_night_due(now)
    if night is None:
        return Nightly("none")
    has_broken_off = _has_broken_off(night)
    overdue = now - datetime.timedelta(minutes=settings.NIGHTLY_GRACE_MINUTES)
    if not has_broken_off and nights.due_at(night) > overdue:
        night = nights.last_night_due(overdue)
        if night is None:
            return Nightly("none")
        has_broken_off = _has_broken_off(night)
    if run := Run.objects.filter(state=State.FINISHED, night__gte=night).first():
        return Nightly("ok", run.night, run)
    run = Run.objects.filter(night=night).first()
    if _is_made_up(night):
        return Nightly("made-up", night, run)
    return Nightly("failed" if has_broken_off else "missed", night, run)


def _has_broken_off(night: datetime.date) -> bool:
    return (
        Run.objects.filter(night=night, state=State.FAILED).exists()
        or BadNight.objects.filter(night=night, retries__gt=0).exists()
    )


def _is_made_up(night: datetime.date) -> bool:
    days = {day.isoformat() for day in runs.coming_days(night) if day >= timezone.localdate()}
    since = Run.objects.filter(state=State.FINISHED, started_at__gte=nights.due_at(night))
    return any(days <= set(covered) for covered in since.values_list("days", flat=True))
