"""Where a train is in its life, and which days choose its rules. It has left or arrived only when someone says so."""

import datetime
from typing import Literal

from django.conf import settings
from django.db.models import Q
from django.utils import timezone

from bulletin.trains.models import Train
from bulletin.web.conflicts import ConflictError
from regles.network import last_day_under_way, longest_journey
from vehicles.i18n import Message

Life = Literal["forming", "issued", "departed", "ended"]


def leaves_at(train: Train) -> datetime.datetime:
    """As it was said, or else as planned."""
    return train.departed_at or train.departure


def is_over(departure: datetime.datetime) -> bool:
    """Whether a journey that began then must have ended by now."""
    return departure < timezone.now() - longest_journey()


def has_ended(train: Train) -> bool:
    return train.arrived_at is not None or is_over(leaves_at(train))


def live(path: str = "") -> Q:
    """The trains that have not ended. From another model, give the `path` to its train, as `train__`."""
    since = timezone.now() - longest_journey()
    as_said = Q(**{f"{path}departed_at__gte": since})
    as_planned = Q(**{f"{path}departed_at": None, f"{path}departure__gte": since})
    return Q(**{f"{path}arrived_at": None}) & (as_said | as_planned)


def rules_day(train: Train) -> datetime.date:
    """A late train runs under today's book, and not under that of the day for which it was planned."""
    return max(train.date, timezone.localdate())


def days_under_way(train: Train) -> tuple[datetime.date, datetime.date]:
    """The first and the last day on which it may be running: the limits of all of them count."""
    now = timezone.now()
    if train.departed_at:
        earliest, latest = sorted((train.departure, train.departed_at))
    else:
        earliest, latest = max(train.departure, now - longest_journey()), max(train.departure, now)
    return timezone.localdate(earliest), last_day_under_way(latest)


def require_not_arrived(train: Train) -> None:
    if train.arrived_at:
        raise ConflictError(Message("This train has arrived, so it takes no more changes. Copy it to form another."))


def require_live(train: Train) -> None:
    require_not_arrived(train)
    if has_ended(train):
        message = Message(
            "This train's departure was over {hours} hours ago, so it has ended. "
            "If it is yet to run, correct that time.",
            hours=settings.JOURNEY_HOURS,
        )
        raise ConflictError(message)
