"""When each night's run is due."""

import datetime

from django.conf import settings
from django.utils import timezone

from bulletin.timetables.models import Plan, Run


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
