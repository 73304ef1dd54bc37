"""Doing to a stored train what a queued change says."""

import datetime
from functools import partial

from bulletin.accounts.models import User
from bulletin.trains import changes
from bulletin.trains.brake_tests import record_test, standing
from bulletin.trains.core.matching import Match
from bulletin.trains.core.queued import Change, apply_to_list
from bulletin.trains.core.remedying import NO_LONGER_OFFERED, carry_over, named_remedy
from bulletin.trains.core.ticks import Ticked
from bulletin.trains.journeys import Journey, Leg, judge
from bulletin.trains.lookup import look_up
from bulletin.trains.models import QueuedChange, Train
from bulletin.trains.queued.titles import title_of
from bulletin.trains.records import BrakeTestRecord
from bulletin.trains.remedies import remedies_for
from bulletin.trains.ticking import keep_tick, to_ms, use_up_ticks
from bulletin.web.conflicts import ConflictError
from regles.sources import StoredSources
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.markings import Markings
from vehicles.models import VehicleType
from vehicles.reading.validation import validate

LONGEST_KEY = 120


class Register(StoredSources):
    """A `core.queued.Stock`."""

    def match(self, typed: str) -> tuple[Match, str]:
        found = look_up(typed)
        return found.kind, str(found.vehicles[0]) if found.kind == "one" else numbers.display(found.number)

    def markings_of_type(self, code: str) -> Markings | None:
        chosen = VehicleType.objects.filter(code=code).first() if code else None
        return chosen.markings if chosen else None


def apply(user: User, train: Train, change: Change, made_at: datetime.datetime) -> None:
    """The caller holds the train's lock. A refusal is an `InputError` or a `ConflictError`."""
    if change.do == "tick":
        key = numbers.key(change.vehicle)[:LONGEST_KEY]
        tick = Ticked(change.leg_start, change.tick, key, change.composition, change.shown, to_ms(made_at), str(user))
        keep_tick(train, tick)
    elif change.do == "test":
        _record_test(user, train, change)
    elif change.do == "undo":
        _undo(user, train, change)
    else:
        changes.change_train(user, train.pk, None, partial(_edit, change), made_at=made_at)
        if change.do == "isolate" and Train.objects.filter(pk=train.pk, revision=train.revision).exists():
            _second_isolation(user, train, change)


def _record_test(user: User, train: Train, change: Change) -> None:
    """One that another test overtook is not held, or it would outdate the bulletin that rests on that other."""
    journey = judge(train)
    leg = _leg(journey, change)
    if standing(journey, leg).is_valid:
        use_up_ticks(leg)
        changes.log(user, train, Message("a test from a device was not recorded, since none is due"))
    else:
        record_test(user, train.pk, None, validate(BrakeTestRecord, change.typed), leg.number, from_ticks=True)


def _second_isolation(user: User, train: Train, change: Change) -> None:
    """A brake that two people isolated was no slip, so Undo must not put it back on."""
    train.undo_steps.all().delete()
    changes.log(user, train, Message("brake of {number} isolated", number=numbers.display(change.vehicle)))


def _edit(change: Change, train: Train) -> Message:
    if change.do != "remedy":
        return apply_to_list(change, train.vehicles, Register())
    journey = judge(train)
    leg = _leg(journey, change)
    is_as_shown = change.composition == train.composition
    remedy = named_remedy(remedies_for(journey, leg), change.shown) if is_as_shown else None
    if remedy is None:
        raise ConflictError(NO_LONGER_OFFERED)
    carry_over(remedy, train, journey.legs, leg)
    return Message("remedy applied: {remedy}", remedy=remedy.summary)


def _leg(journey: Journey, change: Change) -> Leg:
    if leg := journey.leg_from(change.leg_start):
        return leg
    raise ConflictError(Message("The train's journey no longer has this leg."))


def _undo(user: User, train: Train, change: Change) -> None:
    """It takes back the change that it names, and never another."""
    undone = train.queued_changes.filter(token=change.undoes or "").first()
    if undone is None:
        raise ConflictError(Message("There is nothing to undo."))
    if undone.revision:
        step = train.undo_steps.first()
        if step is None or step.revision != undone.revision - 1:
            message = Message(
                "The train has changed since, so this can no longer be undone: {change}.",
                change=title_of(undone.change),
            )
            raise ConflictError(message)
        changes.undo(user, train.pk, None)
    undone.state = QueuedChange.State.DROPPED
    undone.save(update_fields=["state"])
