"""What each message says. These functions give deliveries that are not saved yet."""

import datetime
import hashlib
from typing import Any

from django.conf import settings
from django.utils import timezone, translation

from bulletin.issued import shapes
from bulletin.issued.models import Event
from bulletin.timetables.models import Run
from bulletin.timetables.report import run_data
from bulletin.webhooks.models import TEST, Delivery, Receiver
from vehicles.reading import exact_json


def of_event(receiver: Receiver, event: Event) -> Delivery:
    data = shapes.event(event)
    return _delivery(receiver, f"bulletin.{event.kind}", event.at, data, event.bulletin.reference, event.position)


def of_run(receiver: Receiver, run: Run) -> Delivery:
    assert run.ended_at is not None
    with translation.override(receiver.language):
        return _delivery(receiver, f"run.{run.state}", run.ended_at, run_data(run), str(run), run.pk)


def of_restore(receiver: Receiver, at: datetime.datetime, backup_taken_at: datetime.datetime) -> Delivery:
    return _delivery(receiver, "site.restored", at, {"backup_taken_at": timezone.localtime(backup_taken_at)})


def of_test(receiver: Receiver) -> Delivery:
    return _delivery(receiver, TEST, timezone.now(), {"site": settings.PUBLIC_URL or None, "name": receiver.name})


def _delivery(
    receiver: Receiver, type_: str, at: datetime.datetime, data: dict[str, Any], subject: str = "", key: int = 0
) -> Delivery:
    # Not random: a restored site must give an event the id that it had. With the time, no later event can have that id.
    identity = f"{type_} {key} {at.astimezone(datetime.UTC).isoformat()}"
    return Delivery(
        receiver=receiver,
        message_id=f"msg_{hashlib.sha256(identity.encode()).hexdigest()[:32]}",
        type=type_,
        subject=subject,
        body=exact_json.dumps({"type": type_, "timestamp": timezone.localtime(at), "data": data}).decode(),
        happened_at=at,
    )
