"""What is yet to be delivered."""

import datetime
from typing import NamedTuple

from django.db.models import Count, Min
from django.utils import timezone

from bulletin.webhooks.models import Receiver, queued
from bulletin.webhooks.queueing import unqueued_events, unqueued_runs


class Backlog(NamedTuple):
    messages: int
    oldest_at: datetime.datetime | None

    @property
    def age_seconds(self) -> float:
        """Of the oldest; 0 if there is none."""
        return max((timezone.now() - self.oldest_at).total_seconds(), 0) if self.oldest_at else 0


def backlog() -> Backlog:
    """Of all receivers, even those that are paused."""
    return _sum([backlog_of(receiver) for receiver in Receiver.objects.all()])


def backlog_of(receiver: Receiver) -> Backlog:
    """With what is not queued yet, so that it grows when no courier runs."""
    parts = [
        queued().filter(receiver=receiver).aggregate(messages=Count("pk"), oldest_at=Min("happened_at")),
        unqueued_events(receiver).aggregate(messages=Count("pk"), oldest_at=Min("at")),
        unqueued_runs(receiver).aggregate(messages=Count("pk"), oldest_at=Min("ended_at")),
    ]
    return _sum([Backlog(**part) for part in parts])


def _sum(parts: list[Backlog]) -> Backlog:
    oldest_at = min((part.oldest_at for part in parts if part.oldest_at), default=None)
    return Backlog(sum(part.messages for part in parts), oldest_at)
