"""Filling a receiver's queue from the feed and the runs. Neither knows of webhooks, so neither waits for them."""

import datetime
import heapq
from collections.abc import Iterable

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from bulletin.issued import feed
from bulletin.issued.models import Event
from bulletin.timetables.models import ACTIVE, Run
from bulletin.webhooks import payloads
from bulletin.webhooks.models import Delivery, KnownEnding, Receiver

PAGE = 200
KEPT_FOR = datetime.timedelta(days=30)
PRUNED_AT_ONCE = 5000


def unqueued_events(receiver: Receiver) -> QuerySet[Event]:
    return Event.objects.filter(position__gt=receiver.feed_position)


def unqueued_runs(receiver: Receiver) -> QuerySet[Run]:
    known = receiver.known_endings.filter(run=OuterRef("pk"), ended_at=OuterRef("ended_at"))
    return Run.objects.exclude(state__in=ACTIVE).filter(~Exists(known), ended_at__isnull=False).order_by("ended_at")


def queue_news(receiver: Receiver) -> None:
    """It takes no lock unless there is news, and then one page at a time."""
    while unqueued_events(receiver).exists() or unqueued_runs(receiver).exists():
        with transaction.atomic():
            locked = Receiver.objects.select_for_update().filter(pk=receiver.pk).first()
            if locked is None:
                return
            _queue_page(locked)
        receiver = locked


def mark_as_known(receiver: Receiver, runs: Iterable[Run]) -> None:
    endings = [KnownEnding(receiver=receiver, run=run, ended_at=run.ended_at) for run in runs if run.ended_at]
    KnownEnding.objects.bulk_create(endings)


def prune() -> None:
    """What waits is kept, however old."""
    old = Delivery.objects.filter(settled_at__lt=timezone.now() - KEPT_FOR).order_by("settled_at")
    if ids := list(old.values_list("pk", flat=True)[:PRUNED_AT_ONCE]):
        Delivery.objects.filter(pk__in=ids).delete()


def _queue_page(receiver: Receiver) -> None:
    events, ended = feed.announced_after(receiver.feed_position, PAGE), unqueued_runs(receiver)
    # A run must not overtake the events of the next page.
    runs = list(ended.filter(ended_at__lte=events[-1].at) if len(events) == PAGE else ended)
    of_events = [payloads.of_event(receiver, event) for event in events]
    of_runs = [payloads.of_run(receiver, run) for run in runs]
    # Merging keeps the feed's own order, even where its times are out of step.
    Delivery.objects.bulk_create(heapq.merge(of_events, of_runs, key=lambda each: each.happened_at))
    mark_as_known(receiver, runs)
    receiver.feed_position += len(events)
    receiver.save(update_fields=["feed_position"])
