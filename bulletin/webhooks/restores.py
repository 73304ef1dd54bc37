"""What becomes of webhooks after a restore that may have lost work."""

import datetime

from bulletin.webhooks import changes, payloads, queueing
from bulletin.webhooks.models import Receiver, State, queued, waiting_tests

# Each says that a bulletin is valid, and a restore leaves none valid.
_NO_LONGER_TRUE = ("bulletin.issued", "bulletin.reinstated")


def allow_for_losses(now: datetime.datetime, backup_taken_at: datetime.datetime) -> None:
    """Receivers are paused: this may be a trial copy, and an address may have been removed since the backup."""
    for receiver in Receiver.objects.all():
        queueing.queue_news(receiver)
        payloads.of_restore(receiver, now, backup_taken_at).save()
        changes.pause(None, receiver)
    for withheld in (queued().filter(type__in=_NO_LONGER_TRUE), waiting_tests()):
        withheld.update(state=State.WITHHELD, settled_at=now, retry_at=None)
    Receiver.objects.update(held_until=None)
