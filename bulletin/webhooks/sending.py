"""Emptying a receiver's queue. Any process may try at any time: the database lets one send at once."""

import datetime
import logging
import time

from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from bulletin import __version__
from bulletin.webhooks import posting, signing
from bulletin.webhooks.models import TEST, Delivery, Receiver, State, queued, waiting_tests

ATTEMPT_SECONDS = 10
HELD_SECONDS = 30
# A sender stops this long before its hold runs out, so that clocks may differ between machines.
MARGIN_SECONDS = 10
RETRY_SECONDS = (5, 10, 20, 40, 80, 160, 300)
HEADERS = {"Content-Type": "application/json", "User-Agent": f"bulletin/{__version__}"}

logger = logging.getLogger(__name__)


def next_due(receiver: Receiver) -> Delivery | None:
    """A test goes at once, even to a receiver that is paused. Nothing else overtakes the head of the queue."""
    if test := waiting_tests().filter(receiver=receiver).first():
        return test
    head = None if receiver.is_paused else queued().filter(receiver=receiver).first()
    return head if head and (head.retry_at is None or head.retry_at <= timezone.now()) else None


def send_due(receiver_id: int) -> None:
    """Until nothing is due, or another process is sending."""
    while _send_next(receiver_id):
        pass


def _send_next(receiver_id: int) -> bool:
    latest = time.monotonic() + HELD_SECONDS - MARGIN_SECONDS
    until = timezone.now() + datetime.timedelta(seconds=HELD_SECONDS)
    if not _free().filter(pk=receiver_id).update(held_until=until):
        return False
    held = Receiver.objects.filter(pk=receiver_id, held_until=until)
    receiver = held.first()
    delivery = next_due(receiver) if receiver else None
    if receiver is None or delivery is None:
        held.update(held_until=None)
        return False
    headers = HEADERS | signing.signed_headers(receiver, delivery)
    deadline = min(time.monotonic() + ATTEMPT_SECONDS, latest)
    answer = posting.post(receiver.address, headers, delivery.body.encode(), deadline)
    with transaction.atomic():
        # Otherwise another has taken over and sends it again, or the receiver was removed.
        if held.update(held_until=None):
            _record(delivery, answer)
    if not answer.is_success:
        cause = answer.problem or f"HTTP {answer.status}"
        logger.warning("The webhook %s did not take %s (%s): %s", receiver, delivery.message_id, delivery, cause)
    return True


def _free() -> QuerySet[Receiver]:
    return Receiver.objects.filter(Q(held_until=None) | Q(held_until__lte=timezone.now()))


def _record(delivery: Delivery, answer: posting.Answer) -> None:
    now, row = timezone.now(), Delivery.objects.filter(pk=delivery.pk)
    row.update(attempts=F("attempts") + 1, tried_at=now, status=answer.status, problem=answer.problem or "")
    if answer.is_success:
        row.update(state=State.DELIVERED, settled_at=now, retry_at=None)
    elif delivery.type == TEST:
        row.update(state=State.FAILED, settled_at=now)
    else:
        wait = RETRY_SECONDS[min(delivery.attempts, len(RETRY_SECONDS) - 1)]
        row.filter(state=State.WAITING).update(retry_at=now + datetime.timedelta(seconds=wait))
