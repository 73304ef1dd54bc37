"""Every change that an administrator makes to webhooks. None of them calls a receiver."""

from typing import Annotated, Literal

from django.db import IntegrityError, transaction
from django.shortcuts import get_object_or_404
from django.utils import timezone
from pydantic import Field, StringConstraints

from bulletin.accounts.models import User
from bulletin.issued import feed
from bulletin.journal.recording import record
from bulletin.web.conflicts import ConflictError
from bulletin.webhooks import addresses, payloads, queueing, signing
from bulletin.webhooks.models import Delivery, Receiver, State, queued, waiting_tests
from vehicles.i18n import Message
from vehicles.reading.faults import refusal
from vehicles.reading.fields import Name, Strict

JOURNAL_KIND = "webhook"


class ReceiverRecord(Strict):
    name: Name
    address: Annotated[str, StringConstraints(max_length=addresses.LONGEST)] = Field(repr=False)
    language: Literal["fr", "en"] = "fr"


@transaction.atomic
def add_receiver(user: User | None, given: ReceiverRecord) -> Receiver:
    """It is told of what happens from now on."""
    receiver = Receiver(secret=signing.new_secret(), feed_position=feed.last_position())
    _store(receiver, given)
    queueing.mark_as_known(receiver, queueing.unqueued_runs(receiver))
    _log(user, receiver, Message("added, for {site}", site=addresses.origin(receiver.address)))
    return receiver


@transaction.atomic
def change_receiver(user: User | None, receiver: Receiver, given: ReceiverRecord) -> None:
    """What waits goes to the new address."""
    receiver, changes = _locked(receiver), []
    if given.name != receiver.name:
        changes.append(Message("formerly {name}", name=receiver.name))
    if given.language != receiver.language:
        changes.append(Message("language set to {language}", language=given.language))
    has_moved = given.address != receiver.address
    _store(receiver, given)
    if has_moved:
        changes.append(Message("new address, at {site}", site=addresses.origin(receiver.address)))
        retry_now(receiver)
    if changes:
        _log(user, receiver, changes)


@transaction.atomic
def pause(user: User | None, receiver: Receiver) -> None:
    if Receiver.objects.filter(pk=receiver.pk, is_paused=False).update(is_paused=True):
        _log(user, receiver, Message("paused"))


@transaction.atomic
def resume(user: User | None, receiver: Receiver) -> None:
    if Receiver.objects.filter(pk=receiver.pk, is_paused=True).update(is_paused=False):
        retry_now(receiver)
        _log(user, receiver, Message("resumed"))


@transaction.atomic
def remove_receiver(user: User | None, receiver: Receiver) -> None:
    receiver = _locked(receiver)
    undelivered = queued().filter(receiver=receiver).count()
    _log(user, receiver, Message("removed; messages not delivered: {count}", count=undelivered))
    receiver.delete()


@transaction.atomic
def rotate_secret(user: User | None, receiver: Receiver) -> Receiver:
    """The former secret signs too for a while, so that the receiver can change over when it likes."""
    receiver = _locked(receiver)
    receiver.former_secret, receiver.secret = receiver.secret, signing.new_secret()
    receiver.secret_made_at = timezone.now()
    receiver.save()
    _log(user, receiver, Message("new secret"))
    return receiver


@transaction.atomic
def queue_test(receiver: Receiver) -> None:
    receiver = _locked(receiver)
    if not waiting_tests().filter(receiver=receiver).exists():
        payloads.of_test(receiver).save()


def retry_now(receiver: Receiver) -> None:
    queued().filter(receiver=receiver, retry_at__isnull=False).update(retry_at=None)


@transaction.atomic
def skip(user: User | None, delivery: Delivery) -> None:
    """The way past a message that a receiver will never take."""
    receiver = _locked(delivery.receiver)
    if not queued().filter(pk=delivery.pk).update(state=State.SKIPPED, settled_at=timezone.now(), retry_at=None):
        raise ConflictError(Message("This message is no longer waiting."))
    _log(user, receiver, Message("{message} skipped", message=str(delivery)))


def _store(receiver: Receiver, given: ReceiverRecord) -> None:
    addresses.check(given.address)
    receiver.name, receiver.address, receiver.language = given.name, given.address, given.language
    try:
        receiver.save()
    except IntegrityError:
        raise refusal(Message("A webhook already has this name."), "name") from None


def _locked(receiver: Receiver) -> Receiver:
    return get_object_or_404(Receiver.objects.select_for_update(), pk=receiver.pk)


def _log(user: User | None, receiver: Receiver, change: Message | list[Message]) -> None:
    record(user, JOURNAL_KIND, receiver.pk, Message("Webhook {name}: {change}", name=receiver.name, change=change))
