"""Recording brake tests, and telling whether a leg's test still holds."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

from django.db import transaction
from django.utils import timezone

from bulletin.accounts.models import User
from bulletin.conflicts import ConflictError
from bulletin.journal.recording import actor_name
from bulletin.trains.changes import lock, log
from bulletin.trains.coupling import coupled, turned
from bulletin.trains.journeys import Journey, Leg, judge, leg_of
from bulletin.trains.models import BrakeTest
from bulletin.trains.records import BrakeTestRecord
from regles.engine.brake_tests import Change, Coupled, Due, due_test, watched
from vehicles.i18n import Message
from vehicles.reading.faults import refusal


@dataclass(frozen=True)
class Standing:
    last: BrakeTest | None
    """The test that the leg rests on. It may be that of an earlier leg."""
    due: Due | None

    @property
    def is_valid(self) -> bool:
        return self.last is not None and self.due is None


def standing(
    journey: Journey, leg: Leg, tests: Sequence[BrakeTest] | None = None, at: datetime.datetime | None = None
) -> Standing:
    """`tests` are all the train's, oldest first, for a caller that has them. Their age is counted `at`, or now."""
    tests = list(journey.stored.brake_tests.all()) if tests is None else tests
    rules, now = leg.train.book.brake_tests, _consist(leg)
    if not now:
        return Standing(None, None)
    events: list[Change] = []
    # A train that is tested for an earlier leg has not come this far, whatever was recorded for this one before.
    starts = {each.start for each in journey.legs[: leg.number]}
    last = next((test for test in reversed(tests) if test.leg_start in starts), None)
    tested: list[Coupled] = []
    if last and last.leg_start == leg.start:
        tested = [Coupled(*vehicle) for vehicle in last.consist]
    elif last:
        previous = journey.legs[leg.number - 2]
        if not standing(journey, previous, tests, at).is_valid:
            return Standing(None, due_test(rules, None, now))
        tested = _consist(previous) if previous.turned == leg.turned else turned(_consist(previous))
        if any(section.reverses for section in journey.sections[previous.start + 1 : leg.start + 1]):
            events.append("locomotive_changed")
    if last:
        untested = {vehicle_id for vehicle_id, moment in leg.put_back.items() if moment > last.at}
        tested = [each._replace(halves_braking=0) if each.id in untested else each for each in tested]
        if journey.stored.cock_revision > last.revision:
            events.append("cock_closed")
        # The train stands until it leaves, so a test that would lapse by then is void already.
        stood = max(at or timezone.now(), journey.stored.departure) - last.at
        if stood > datetime.timedelta(hours=float(rules.longest_stand.value)):
            events.append("lapsed")
    return Standing(last, due_test(rules, tested, now, events))


def narrow(test: BrakeTest, leg: Leg) -> None:
    """A bulletin attests that what the leg has lost since its test is really gone: it can't come back untested."""
    if test.leg_start == leg.start:
        BrakeTest.objects.filter(pk=test.pk).update(consist=_consist(leg))


@transaction.atomic
def record_test(
    user: User | None, train_id: int, revision: int | None, given: BrakeTestRecord, leg_number: int = 1
) -> BrakeTest:
    journey = judge(lock(user, train_id, revision))
    leg = leg_of(journey, leg_number)
    consist, due = _consist(leg), standing(journey, leg).due
    if not consist or any(finding.code == "pipe-broken" for finding in leg.assessment.findings):
        raise ConflictError(Message("A test needs every vehicle known, and a brake pipe that is whole."))
    if due and given.kind not in due.met_by:
        raise refusal(Message("This is not enough: a {test} is due.", test=due.label), "kind")
    positions = sorted({*watched(given.kind, consist), *(due.positions if due else ())})
    test = BrakeTest.objects.create(
        train=journey.stored,
        leg_start=leg.start,
        revision=journey.stored.revision,
        consist=consist,
        watched=[leg.train.vehicles[position - 1].number for position in positions],
        recorded_by=actor_name(user),
        **dict(given),
    )
    text = Message(
        "{test}, applied by {one}, watched by {other}", test=test.label, one=test.applied_by, other=test.watched_by
    )
    log(user, journey.stored, text)
    return test


def _consist(leg: Leg) -> list[Coupled]:
    """Empty where a vehicle is unknown."""
    return [coupled(id_, item) for id_, item in zip(leg.ids, leg.assessment.vehicles, strict=False)]
