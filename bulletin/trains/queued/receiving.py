"""Taking in a device's queue, and deciding on what could not simply be applied."""

import datetime
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from bulletin.accounts.models import User
from bulletin.trains import changes
from bulletin.trains.core.queued import Change
from bulletin.trains.journeys import Journey, judge
from bulletin.trains.models import QueuedChange, Train
from bulletin.trains.queued.applying import apply
from bulletin.trains.queued.clashes import Clash, clash_of, question_after_keeping
from bulletin.trains.queued.titles import title_of
from bulletin.trains.ticking import from_ms
from bulletin.web.conflicts import ConflictError
from vehicles.i18n import Message, in_each_language, in_sequence
from vehicles.reading.faults import InputError
from vehicles.reading.validation import validate

CLOCKS_AGREE_WITHIN = datetime.timedelta(minutes=1)

State = QueuedChange.State


@transaction.atomic
def receive(user: User, train_id: int, device: str, sent: Sequence[Mapping[str, Any]]) -> None:
    """In their order. Each has an `id`, and one whose id has a receipt is passed over."""
    changes.lock(user, train_id)
    received = set(_receipts(train_id).filter(token__in=[each["id"] for each in sent]).values_list("token", flat=True))
    for data in sent:
        if data["id"] not in received:
            received.add(data["id"])
            _receive_one(user, Train.objects.get(pk=train_id), device, data)
    _count_undecided(train_id)


@transaction.atomic
def once(
    user: User, train_id: int, seen_revision: int, device: str, token: str, make: Callable[[], Journey | None]
) -> Journey | None:
    """For a change that the composer sends at once. If the answer is lost, its queue sends it again.

    Should both arrive together, the receipt's constraint rolls the second back.
    """
    if _receipts(train_id).filter(token=token).exists():
        return judge(changes.lock(user, train_id))
    journey = make()
    if journey:
        made = journey.stored.revision if journey.stored.revision != seen_revision else None
        QueuedChange.objects.create(train_id=train_id, token=token, device=device, made_by=str(user), revision=made)
    return journey


@transaction.atomic
def decide(user: User, train_id: int, receipt_ids: Collection[int], *, keeps: bool) -> None:
    """To keep a change that is held is to apply it, whatever it clashed with. One that is refused again stays held."""
    changes.lock(user, train_id)
    for receipt in _receipts(train_id).filter(pk__in=receipt_ids, state__in=QueuedChange.UNDECIDED):
        train = Train.objects.get(pk=train_id)
        if not receipt.is_held:
            receipt.state, text = State.APPLIED, Message("clash looked at: {change}", change=title_of(receipt.change))
        elif not keeps:
            receipt.state, text = State.DROPPED, Message("change dropped: {change}", change=title_of(receipt.change))
        elif still := _try(user, train, receipt, timezone.now()) or question_after_keeping(receipt, train):
            _leave_undecided(user, train, receipt, still)
            continue
        else:
            receipt.state, text = State.APPLIED, Message("change kept: {change}", change=title_of(receipt.change))
        receipt.save()
        changes.log(user, train, text)
    _count_undecided(train_id)


def _receive_one(user: User, train: Train, device: str, data: Mapping[str, Any]) -> None:
    receipt = QueuedChange(train=train, token=data["id"], device=device, change=dict(data), made_by=str(user))
    receipt.titles = in_each_language(title_of(data))
    try:
        change = validate(Change, data)
    except InputError as error:
        _leave_undecided(user, train, receipt, _refused(error))
        return
    receipt.made_at = _time_of(change)
    if change.do == "tick":
        receipt.made_at = _after_its_last_tick(train, device, receipt.made_at)
    clash = clash_of(change, train, device)
    takes_a_tick_back = change.do == "tick" and not change.shown
    if change.user != user.pk and not takes_a_tick_back:
        author = User.objects.filter(pk=change.user).first()
        receipt.made_by = str(author or "?")
        if change.do == "tick":
            # Nobody's tick is recorded on another person's word.
            receipt.state = State.DROPPED
            receipt.save()
            return
        reason = Message("It was left unsent on a device where {actor} then signed in.", actor=str(user))
        clash = Clash(reason, is_applied=change.do == "isolate")
    if clash is None or clash.is_applied:
        clash = _try(user, train, receipt, receipt.made_at) or clash
    if clash:
        _leave_undecided(user, train, receipt, clash)
    else:
        receipt.save()


def _try(user: User, train: Train, receipt: QueuedChange, made_at: datetime.datetime) -> Clash | None:
    """Apply it, or say why that is refused."""
    try:
        with transaction.atomic():
            apply(user, train, validate(Change, receipt.change), made_at)
    except InputError as error:
        return _refused(error)
    except ConflictError as error:
        return Clash(error.message)
    revision = Train.objects.values_list("revision", flat=True).get(pk=train.pk)
    receipt.revision = revision if revision != train.revision else None
    return None


def _refused(error: InputError) -> Clash:
    return Clash(in_sequence(*(fault.message for fault in error.faults[:5])))


def _leave_undecided(user: User, train: Train, receipt: QueuedChange, clash: Clash) -> None:
    receipt.state = State.QUESTIONED if clash.is_applied else State.HELD
    receipt.reasons = in_each_language(clash.reason)
    receipt.save()
    text = Message("to decide: {change}. {reason}", change=title_of(receipt.change), reason=clash.reason)
    changes.log(user, train, text)


def _time_of(change: Change) -> datetime.datetime:
    """Reckoned twice: forwards from the device's last contact, and backwards from now.

    The two differ where its clock was set in between. A tick then takes the earlier time, so that it ages sooner,
    and a brake that is put back on takes the later, so that no earlier tick vouches for it.
    """
    now = timezone.now()
    contact = min(from_ms(change.as_of_ms), now)
    forwards = from_ms(change.at_ms)
    waited = min(max(change.age_ms, 0), (now - contact) // datetime.timedelta(milliseconds=1))
    backwards = now - datetime.timedelta(milliseconds=waited)
    if abs(forwards - backwards) > CLOCKS_AGREE_WITHIN:
        forwards = min(forwards, backwards) if change.do == "tick" else max(forwards, backwards)
    return min(max(forwards, contact), now)


def _after_its_last_tick(train: Train, device: str, made_at: datetime.datetime) -> datetime.datetime:
    """Whatever became of its clock, a device's ticks keep their order: a brake is applied before it is released."""
    last = train.queued_changes.filter(device=device, change__do="tick").values_list("made_at", flat=True).last()
    return max(made_at, last + datetime.timedelta(milliseconds=1)) if last else made_at


def _receipts(train_id: int) -> QuerySet[QueuedChange]:
    return QueuedChange.objects.filter(train=train_id)


def _count_undecided(train_id: int) -> None:
    count = _receipts(train_id).filter(state__in=QueuedChange.UNDECIDED).count()
    Train.objects.filter(pk=train_id).exclude(undecided_changes=count).update(
        undecided_changes=count, changed_at=timezone.now()
    )
