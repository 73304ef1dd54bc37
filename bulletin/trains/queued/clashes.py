"""Whether a queued change clashes with what was done to the train while its device knew nothing of it.

A brake that anyone isolated stays isolated, and a vehicle that anyone saw stays in the list, until someone decides.
"""

from collections.abc import Sequence
from typing import NamedTuple

from bulletin.trains.alterations import EVERYTHING, ORDER, brake_of, figures_of
from bulletin.trains.core.queued import Change, index_in
from bulletin.trains.models import QueuedChange, Train
from bulletin.trains.ticking import from_ms
from regles.engine.figures import Worded, Wording
from vehicles import numbers
from vehicles.i18n import Message, in_sequence

MOST_NAMED = 3
_REORDERING = ("add", "up", "down", "remove", "turn", "remedy")


class Clash(NamedTuple):
    reason: Message
    is_applied: bool = False
    """The change is made all the same, as the safer side."""


class Unseen(NamedTuple):
    """Something that happened to the train, and that the device had not been told."""

    touched: Sequence[str]
    told: Message


def clash_of(change: Change, train: Train, device: str) -> Clash | None:
    # Ticks and tests say which composition they are for, and Undo which change.
    if change.do in ("tick", "test", "undo") or not (unseen := _unseen(change, train, device)):
        return None
    index = index_in(train.vehicles, change.vehicle, change.vehicle_id)
    entry = {} if index is None else train.vehicles[index]
    key = numbers.key(entry.get("number", ""))
    touching = {
        "add": [ORDER],
        "isolate": [brake_of(key)],
        "restore": [brake_of(key)],
        "correct": [figures_of(key)],
        "remove": [ORDER, brake_of(key), figures_of(key)],
    }.get(change.do, [ORDER])
    if change.do != "remedy":
        unseen = [each for each in unseen if {*touching, EVERYTHING}.intersection(each.touched)]
    is_already_so = entry.get("brake_state", "on") == {"isolate": "isolated", "restore": "on"}.get(change.do)
    if not unseen or is_already_so:
        return None
    meanwhile = in_sequence(*(each.told for each in unseen[-MOST_NAMED:]))
    if change.do == "isolate":
        return Clash(in_sequence(meanwhile, Message("The brake is counted as isolated.")), is_applied=True)
    if change.do == "add":
        return None if _is_order_questioned(train, device) else _order_question(meanwhile)
    return Clash(meanwhile)


def question_after_keeping(receipt: QueuedChange, train: Train) -> Clash | None:
    """A vehicle that was held goes into a list that may have grown since, and so perhaps to the wrong place."""
    if receipt.change["do"] != "add" or _is_order_questioned(train, receipt.device):
        return None
    since = train.alterations.filter(revision__gt=receipt.change["revision"], logged__at__gt=receipt.received_at)
    others = since.exclude(revision=receipt.revision or 0).values_list("touched", flat=True)
    if any(ORDER in touched for touched in others):
        return _order_question(Message("The order changed while it was held."))
    return None


def _order_question(meanwhile: Message) -> Clash:
    question = Message("The vehicle is in the list. Check the order against the train.")
    return Clash(in_sequence(meanwhile, question), is_applied=True)


def _is_order_questioned(train: Train, device: str) -> bool:
    """One question does for all the vehicles that a device adds."""
    return train.queued_changes.filter(device=device, state=QueuedChange.State.QUESTIONED, change__do="add").exists()


def _unseen(change: Change, train: Train, device: str) -> list[Unseen]:
    receipts = train.queued_changes.all()
    own = receipts.filter(device=device, revision__gt=change.revision).values("revision")
    altered = train.alterations.filter(revision__gt=change.revision).exclude(revision__in=own).select_related("logged")
    unseen = [
        Unseen(each.touched, _meanwhile(each.logged.actor, _worded(fr=each.logged.text_fr, en=each.logged.text_en)))
        for each in altered
    ]
    # These two left the list as it was, and so made no revision.
    since = receipts.filter(received_at__gte=from_ms(change.as_of_ms), revision=None)
    for each in since.filter(change__do="isolate").exclude(device=device).exclude(state=QueuedChange.State.DROPPED):
        touched = [brake_of(numbers.key(each.change.get("vehicle", "")))]
        unseen.append(Unseen(touched, _meanwhile(each.made_by, _worded(**each.titles))))
    for each in since.filter(change__do__in=_REORDERING, device=device, state=QueuedChange.State.HELD):
        title = _worded(**each.titles)
        unseen.append(Unseen([ORDER], Message("An earlier change was not made: {change}.", change=title)))
    return unseen


def _meanwhile(actor: str, did: Message) -> Message:
    return Message("Meanwhile, by {actor}: {change}.", actor=actor, change=did)


def _worded(fr: str, en: str) -> Message:
    """A line of the log may be longer than a book's wording."""
    return Worded(Wording.model_construct(fr=fr, en=en))
