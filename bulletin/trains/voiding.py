"""Taking a brake test back. It stays on record, with the reason, and counts for nothing."""

from django.db import transaction
from django.shortcuts import get_object_or_404
from django.utils import timezone

from bulletin.accounts.models import User
from bulletin.journal.recording import actor_name
from bulletin.trains.changes import lock, log
from bulletin.trains.models import BrakeTest, Train
from bulletin.web.conflicts import ConflictError
from vehicles.i18n import Message, in_each_language
from vehicles.reading.fields import Sentence, Strict
from vehicles.reading.validation import validate

TOO_EARLY = Message("It was recorded before the train left its origin.")


class VoidingRecord(Strict):
    reason: Sentence


@transaction.atomic
def void_test(user: User | None, train_id: int, test_id: int, reason: str) -> BrakeTest:
    """The lesser tests that rested on it go with it. Asking twice for the same reason voids once."""
    train = lock(user, train_id)
    test = get_object_or_404(train.brake_tests, pk=test_id)
    reason = validate(VoidingRecord, {"reason": reason}).reason.strip()
    if test.voided_at:
        if test.void_reason == reason:
            return test
        raise ConflictError(Message("{actor} has already voided this test.", actor=test.voided_by))
    mark_void(user, test, reason)
    for later in _resting_on(test):
        mark_void(user, later, Message("It rested on a test that was voided: {reason}", reason=reason))
    return test


def mark_void(user: User | None, test: BrakeTest, reason: Message | str) -> None:
    test.voided_at, test.voided_by, test.void_reasons = timezone.now(), actor_name(user), in_each_language(reason)
    test.save(update_fields=["voided_at", "voided_by", "void_reasons"])
    log(user, test.train, Message("{test} voided: {reason}", test=test.label, reason=reason))


def void_those_ahead(train: Train, from_section: int = 1) -> None:
    """For a train that is found to be still at its origin: the tests of its later legs can't have been made there."""
    for test in train.brake_tests.filter(leg_start__gte=from_section, voided_at=None):
        mark_void(None, test, TOO_EARLY)


def void_all(reason: Message) -> int:
    """Every test of a train that has not arrived. Gives their number."""
    standing = BrakeTest.objects.filter(train__arrived_at=None, voided_at=None)
    return standing.update(voided_at=timezone.now(), voided_by=actor_name(None), void_reasons=in_each_language(reason))


def _resting_on(test: BrakeTest) -> list[BrakeTest]:
    """A lesser test takes the rest of the train on trust, unless a later full test has seen it all again."""
    resting: list[BrakeTest] = []
    seen_again_from: list[int] = []
    for later in test.train.brake_tests.filter(pk__gt=test.pk, leg_start__gte=test.leg_start, voided_at=None):
        if later.kind == "complet":
            seen_again_from.append(later.leg_start)
        elif all(later.leg_start < start for start in seen_again_from):
            resting.append(later)
    return resting
