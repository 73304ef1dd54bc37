"""How a receiver is doing, as its pages show it."""

import datetime
from dataclasses import dataclass

from django.utils import timezone

from bulletin.webhooks.backlog import Backlog, backlog_of
from bulletin.webhooks.models import Delivery, Receiver, queued, waiting_tests

LONGEST_QUIET = datetime.timedelta(minutes=1)


@dataclass(frozen=True)
class Standing:
    receiver: Receiver
    backlog: Backlog
    stuck: Delivery | None
    """The head of the queue, if it has been tried in vain."""


def standing_of(receiver: Receiver) -> Standing:
    head = queued().filter(receiver=receiver).first()
    return Standing(receiver, backlog_of(receiver), head if head and head.attempts else None)


def seems_unattended(standing: Standing) -> bool:
    """Something has long been due, and nothing was tried: no courier is running."""
    receiver, long_ago = standing.receiver, timezone.now() - LONGEST_QUIET
    if waiting_tests().filter(receiver=receiver, happened_at__lt=long_ago).exists():
        return True
    if receiver.is_paused or receiver.deliveries.filter(tried_at__gte=long_ago).exists():
        return False
    due_at = standing.stuck.retry_at if standing.stuck else standing.backlog.oldest_at
    return due_at is not None and due_at < long_ago
